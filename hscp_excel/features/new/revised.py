"""Writes a copy of a workbook in which some input sheets have new or changed rows."""

import datetime
from collections.abc import Iterator, Sequence
from pathlib import Path
from xml.parsers.expat import ExpatError
from zipfile import is_zipfile

from hscp_excel.errors import InputError
from hscp_excel.features.new.create import check_new_name, save_new, write_workbook
from hscp_excel.problem.cells import Cells, Unreadable
from hscp_excel.reading.files import read_cells, read_workbook_bytes
from hscp_excel.reading.reader import read_tables, refuse_other_workbooks
from hscp_excel.reading.table import Table, address
from hscp_excel.reading.tables import Tables
from hscp_excel.reading.text import listed, row_ranges
from hscp_excel.reading.text_grid import TextGrid
from hscp_excel.sheets.editing.edited_file import edited_file
from hscp_excel.sheets.editing.edits import CannotEdit, SheetEdits, applied
from hscp_excel.sheets.editing.table_edits import edits_for
from hscp_excel.sheets.ownership import is_ours


def tables_to_revise(book: Path) -> Tables:
    return tables_of(read_cells(book))


def tables_of(cells: Cells) -> Tables:
    """Mistakes are no bar: a workbook that lacks its areas or its routes cannot pass Check yet."""
    tables = read_tables(cells)
    refuse_other_workbooks(tables)
    return tables


def write_revised(
    path: Path, book: Path, tables: Tables, *revised: Table, more: Sequence[SheetEdits] = ()
) -> tuple[Path, list[str]]:
    """`tables` were read from `book`, and `more` changes other sheets.

    Returns where it was written, and in plain words whatever the user should know of the copy.
    """
    check_new_name(path)
    try:
        return write_edited(path, book, tables.source, [*edits_for(tables, revised), *more])
    except CannotEdit as why:
        # A CSV file's numbers are text, which Excel could not add up.
        tidied = {n: t for n, t in tables.by_name.items() if isinstance(t.grid, TextGrid) and not t.errors}
        tidied |= {table.spec.name: table for table in revised}
        of_grid = {id(tables[name].grid): table for name, table in tidied.items()}
        cells = [of_grid[id(grid)].to_grid() if id(grid) in of_grid else grid for grid in tables.source]
        cells += [table.to_grid() for name, table in tidied.items() if not tables[name].grid]
        written = write_workbook(path, applied(cells, more))
        return written, [*[str(why)] * book.is_file(), *not_carried(tables, list(tidied.values()))]


def write_edited(path: Path, book: Path, cells: Cells, edits: Sequence[SheetEdits]) -> tuple[Path, list[str]]:
    """As `write_revised`, but raises CannotEdit where it would have to copy values alone."""
    if not book.is_file() or not is_zipfile(book):
        raise CannotEdit("Only .xlsx and .xlsm workbooks can be changed cell by cell.")
    try:
        edited = edited_file(book.read_bytes(), edits, path.suffix.lower())
        is_right = _filled(read_workbook_bytes(path.name, edited.content), edits) == _filled(
            applied(cells, edits), edits
        )
    except (InputError, UnicodeError, LookupError, ExpatError):
        is_right = False
    if not is_right:
        raise CannotEdit(f'"{book.name}" is saved in a way that could not be changed cell by cell.')
    notes = []
    if edited.lost_macros:
        notes.append(
            "An .xlsx cannot hold macros, so its buttons do nothing. End the name in .xlsm to keep them."
        )
    elif path.suffix.lower() == ".xlsm" and not edited.has_macros:
        notes.append(f'Like "{book.name}", the new workbook has no buttons.')
    if edited.sheets_to_recalculate:
        notes.append(
            f"Formulas on {listed(edited.sheets_to_recalculate)} keep their old results "
            "until you open the new workbook and save it."
        )
    return save_new(path, lambda: edited.content), notes


def _filled(cells: Cells, edits: Sequence[SheetEdits]) -> dict[tuple[str, int, int], object]:
    changed = {change.sheet for change in edits}
    return {
        (grid.name, row, column): value.toordinal() if isinstance(value, datetime.date) else value
        for grid in cells
        if grid.name in changed
        for row, values in enumerate(grid.rows)
        for column, value in enumerate(values)
        if value not in (None, "")
    }


def not_carried(tables: Tables, tidied: list[Table]) -> Iterator[str]:
    yield "The new workbook holds values: formulas, formatting, cell comments and charts stay in the old one."
    for table in tidied:
        if table.left_out:
            rows = row_ranges([index + 1 for index in table.left_out])
            yield f"Not copied from {table.name}, as they are not records (titles, totals, remarks): {rows}."
    if results := [grid.name for grid in tables.source if is_ours(grid)]:
        yield f"Earlier results are not copied, as they no longer fit the inputs: {listed(results)}."
    unsaved = [
        f"{grid.name}!{address(index, place)}"
        for grid in tables.source
        for index, row in enumerate(grid.rows)
        for place, cell in enumerate(row)
        if isinstance(cell, Unreadable) and cell.is_unsaved_formula
    ]
    if unsaved:
        yield f"These formulas had no saved result, and show #N/A: {listed(unsaved)}."
