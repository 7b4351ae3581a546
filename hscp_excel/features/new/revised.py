"""Writes a copy of a workbook in which one input sheet has new rows."""

from collections.abc import Iterator
from pathlib import Path

from hscp_excel.features.new.create import write_workbook
from hscp_excel.problem.cells import Unreadable
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.reader import read_tables, refuse_other_workbooks
from hscp_excel.reading.table import Table, address
from hscp_excel.reading.tables import Tables
from hscp_excel.reading.text import listed, row_ranges
from hscp_excel.reading.text_grid import TextGrid
from hscp_excel.sheets.ownership import is_ours


def tables_to_revise(book: Path) -> Tables:
    """Mistakes are no bar: a workbook that lacks its areas or its routes cannot pass Check yet."""
    tables = read_tables(read_cells(book))
    refuse_other_workbooks(tables)
    return tables


def write_revised(path: Path, tables: Tables, revised: Table) -> tuple[Path, list[str]]:
    """Returns where it was written, and in plain words whatever the copy does not hold."""
    old = tables[revised.spec.name]
    # A CSV file's numbers are text, which Excel could not add up.
    tidied = {id(t.grid): t for t in tables.by_name.values() if isinstance(t.grid, TextGrid) and not t.errors}
    tidied[id(old.grid)] = revised
    cells = [tidied[id(grid)].to_grid() if id(grid) in tidied else grid for grid in tables.source]
    written = write_workbook(path, cells if old.grid else [*cells, revised.to_grid()])
    return written, list(_not_carried(tables, list(tidied.values())))


def _not_carried(tables: Tables, tidied: list[Table]) -> Iterator[str]:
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
