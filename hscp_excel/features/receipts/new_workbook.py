"""Saves a copy of a workbook with its new Actuals, and with its plan still at hand."""

import itertools
from collections.abc import Iterable
from pathlib import Path

from hscp_excel.errors import refusal
from hscp_excel.features.new.create import save_new
from hscp_excel.features.new.revised import write_revised
from hscp_excel.problem.cells import Cells, Value
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.table import Table
from hscp_excel.reading.tables import Tables
from hscp_excel.sheets.editing.edits import whole_sheet
from hscp_excel.sheets.ownership import find_ours, is_ours
from hscp_excel.sheets.results.plan_record import PIECE, RECORD_SHEET
from hscp_excel.sheets.saved_plan import has_plan
from hscp_excel.sheets.saved_plan.earlier_plans import files_beside, receipts_copy_of, records_in


def default_name(book: Path) -> Path:
    stem, _ = receipts_copy_of(book.name if book.is_dir() else book.stem)
    suffix = ".xlsm" if book.suffix.lower() == ".xlsm" else ".xlsx"
    names = (book.with_name(f"{stem} with receipts{f' {n}' * (n > 1)}{suffix}") for n in itertools.count(1))
    return next(name for name in names if not name.exists() and not files_beside(name))


def save_copy(new: Path, book: Path, tables: Tables, actuals: Table) -> tuple[Path, list[str]]:
    """A plan that lay beside the workbook is copied to lie beside the new one, where Re-plan will look."""
    own, plan_file, plan_sheets = read_cells(book), None, []
    if not has_plan(own):
        if not new.exists() and (others := files_beside(new, plans_only=True)):
            what = f'"{others[0].name}" would be taken for the plan of "{new.name}".'
            raise refusal(what, "Choose another name.")
        if not (plan_file := _file_of_plan(book, tables.source)):  # it was named with --plan
            plan_sheets = [whole_sheet(grid) for grid in tables.source if is_ours(grid)]
    elif _pieces_in(own) != _pieces_in(tables.source):
        raise refusal(
            f'"{book.name}" holds a plan of its own, which its copy would keep.', "Leave out --plan."
        )
    written, notes = write_revised(new, book, tables, actuals, more=plan_sheets)
    if plan_file:
        save_new(written.with_name(f"{written.stem} plan.xlsx"), plan_file.read_bytes)
    return written, notes


def _pieces(values: Iterable[Value]) -> list[str]:
    return [value for value in values if isinstance(value, str) and value.startswith(PIECE)]


def _pieces_in(cells: Cells) -> list[str]:
    grid = find_ours(cells, RECORD_SHEET)
    return _pieces(value for row in (grid.rows if grid else ()) for value in row)


def _file_of_plan(book: Path, cells: Cells) -> Path | None:
    files = files_beside(book, plans_only=True)
    return next((f for f in files if any(_pieces(v) == _pieces_in(cells) for _, v in records_in(f))), None)
