"""Finds the log among a workbook's sheets."""

from collections.abc import Sequence

from hscp_excel.operation.earlier_releases import migrated, plans_in
from hscp_excel.operation.log_storage import RECORD_FORMAT, RECORD_SHEET, as_damage, from_record, unpacked
from hscp_excel.operation.operation_log import Log
from hscp_excel.problem.cells import Cells, Grid, Value, mark_row, usual_name


def record_grid(cells: Cells, name: str = RECORD_SHEET) -> Grid | None:
    named = (grid for grid in cells if usual_name(grid.name).casefold() == name.casefold())
    return next((grid for grid in named if mark_row(grid) is not None), None)


def has_plan(cells: Cells) -> bool:
    """Also if only its sheets are left, so that a log that has been deleted is missed."""
    return any(record_grid(cells, name) for name in (RECORD_SHEET, "Shipments"))


def read_log(cells: Cells) -> Log:
    """Empty if the workbook has never had a plan. Raises InputError if the log is damaged or missing."""
    if not has_plan(cells):
        return Log()
    grid = record_grid(cells)
    log, is_current = glance_at([value for row in (grid.rows if grid else ()) for value in row])
    with as_damage():
        return log if is_current else migrated(log, cells)


def glance_at(values: Sequence[Value]) -> tuple[Log, bool]:
    """From the hidden sheet alone, and whether that is all of it. An earlier release's has only its plans."""
    record = unpacked(values)
    with as_damage():
        is_current = record["format"] == RECORD_FORMAT
        return from_record(record) if is_current else plans_in(record, values), is_current
