"""Writes a workbook, or a copy of it, in which some input sheets have new or changed rows."""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from hscp_excel.errors import InputError
from hscp_excel.features.new.create import check_new_name, save_new, workbook_bytes
from hscp_excel.operation.operation_log import Log
from hscp_excel.operation.reading_log import record_grid
from hscp_excel.problem.cells import Cells, Unreadable
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.formats.text_grid import TextGrid
from hscp_excel.reading.parsing.text import listed, row_ranges
from hscp_excel.reading.reader import read_tables, refuse_other_workbooks
from hscp_excel.reading.records.table import InputTable, address
from hscp_excel.reading.records.tables import Tables
from hscp_excel.sheets.editing.edited_copy import edited_copy, putting_in
from hscp_excel.sheets.editing.edited_file import edited_file
from hscp_excel.sheets.editing.edits import CannotEdit, SheetEdits
from hscp_excel.sheets.editing.table_edits import edits_for
from hscp_excel.sheets.file.atomic import NotInPlace
from hscp_excel.sheets.file.history import replace_workbook
from hscp_excel.sheets.file.plan_beside import as_grid, with_latest_plan
from hscp_excel.sheets.ownership import is_ours
from hscp_excel.sheets.results.plan_record import record_sheet


def tables_to_revise(book: Path) -> Tables:
    return tables_of(read_cells(book))


def tables_of(cells: Cells) -> Tables:
    """Mistakes are no bar: a workbook that lacks its areas or its routes cannot pass Check yet."""
    tables = read_tables(cells)
    refuse_other_workbooks(tables)
    return tables


def write_revised(
    path: Path | None,
    book: Path,
    tables: Tables,
    *revised: InputTable,
    step: str = "",
    log: Log | None = None,
) -> tuple[Path, list[str]]:
    """`tables` were read from `book`. With no `path` that is changed in place, and `step` names the change.

    Returns where it was written, and in plain words whatever the user should know of it.
    """

    def values_alone() -> tuple[Cells, list[InputTable]]:
        # A CSV file's numbers are text, which Excel could not add up.
        tidied = {n: t for n, t in tables.by_name.items() if isinstance(t.grid, TextGrid) and not t.errors}
        tidied |= {table.spec.name: table for table in revised}
        of_grid = {id(tables[name].grid): table for name, table in tidied.items()}
        cells = [of_grid[id(grid)].to_grid() if id(grid) in of_grid else grid for grid in tables.source]
        return cells + [t.to_grid() for name, t in tidied.items() if not tables[name].grid], list(
            tidied.values()
        )

    return write_edited(path, book, tables, lambda: edits_for(tables, revised), values_alone, step, log)


def write_edited(
    path: Path | None,
    book: Path,
    tables: Tables,
    edits: Callable[[], Sequence[SheetEdits]],
    values_alone: Callable[[], tuple[Cells, list[InputTable]]],
    step: str = "",
    log: Log | None = None,
) -> tuple[Path, list[str]]:
    """As `write_revised`. A copy holds `log`, or else the workbook's latest, so it is enough alone."""
    cells, suffix, record = tables.source, (path or book).suffix.lower(), None
    if path:
        check_new_name(path)
        with contextlib.suppress(InputError):  # Re-plan will say what is wrong with it
            record = (
                as_grid(record_sheet(log), cells)
                if log
                else record_grid(with_latest_plan(book, cells, None)[0])
            )
    try:
        more = [putting_in(record, cells)] if record and record is not record_grid(cells) else []
        edited = edited_copy(book, cells, [*edits(), *more], suffix)
    except CannotEdit as why:
        if not path:
            raise NotInPlace(
                str(why), "Leave out --in-place, and name a copy of its values with -o."
            ) from None
        values, tidied = values_alone()
        content = workbook_bytes(values, suffix)
        content = edited_file(content, [putting_in(record, ())], suffix).content if record else content
        return save_new(path, lambda: content), [*[str(why)] * book.is_file(), *not_carried(tables, tidied)]
    notes = []
    if edited.lost_macros:
        notes.append(
            "An .xlsx cannot hold macros, so its buttons do nothing. End the name in .xlsm to keep them."
        )
    elif path and suffix == ".xlsm" and not edited.has_macros:
        notes.append(f'Like "{book.name}", the new workbook has no buttons.')
    notes += edited.notes
    if path:
        return save_new(path, lambda: edited.content), notes
    replace_workbook(book, edited.content, step)
    return book, notes


def not_carried(tables: Tables, tidied: list[InputTable]) -> Iterator[str]:
    yield "The new workbook holds values: formulas, formatting, cell comments and charts stay in the old one."
    for table in tidied:
        if table.left_out:
            rows = row_ranges([index + 1 for index in table.left_out])
            yield f"Not copied from {table.name}, as they are not records (titles, totals, remarks): {rows}."
    record = record_grid(tables.source)
    if results := [grid.name for grid in tables.source if is_ours(grid) and grid is not record]:
        yield f"The plan's record is copied, but these result sheets are not: {listed(results)}."
    unsaved = [
        f"{grid.name}!{address(index, place)}"
        for grid in tables.source
        for index, row in enumerate(grid.rows)
        for place, cell in enumerate(row)
        if isinstance(cell, Unreadable) and cell.is_unsaved_formula
    ]
    if unsaved:
        yield f"These formulas had no saved result, and show #N/A: {listed(unsaved)}."
