"""A command that leaves the workbook alone puts the log in the plan's file. This reads the two as one."""

from dataclasses import replace
from pathlib import Path

from hscp_excel.errors import refusal
from hscp_excel.operation.facts import Approved, Heard
from hscp_excel.operation.log_storage import RECORD_SHEET
from hscp_excel.operation.operation_log import Log
from hscp_excel.operation.reading_log import glance_at, has_plan, read_log, record_grid
from hscp_excel.problem.cells import Cells, Grid, filled
from hscp_excel.reading.files import read_cells
from hscp_excel.sheets.file.files_beside import files_beside, records_in
from hscp_excel.sheets.file.seal import is_replaceable
from hscp_excel.sheets.layout import Sheet
from hscp_excel.sheets.ownership import is_ours, named_apart
from hscp_excel.sheets.placement import place
from hscp_excel.sheets.results.plan_record import record_sheet


def with_latest_plan(book: Path, cells: Cells, chosen: Path | None) -> tuple[Cells, str, list[str]]:
    """The workbook's inputs with the plan; a sentence on which that is, if any; and warnings."""
    own = read_log(cells) if has_plan(cells) and not chosen or record_grid(cells) else None
    logs, unreadable = ({}, []) if chosen else logs_beside(book)
    warnings = [f'"{file.name}" is damaged, so the plan in it cannot be read.' for file in unreadable]
    if warnings and not own:
        fix = "Put back a sound copy. To go on from an earlier plan, delete it, or give that one with --plan."
        raise refusal(warnings[0], fix)
    file = chosen or _latest({file: log for file, log in logs.items() if not own or _goes_on_from(log, own)})
    if own and not file:
        later = [file for file, log in logs.items() if _order(log) > _order(own)]
        warnings += [f'"{file.name}" holds a later plan, which was not used.' for file in later[:1]]
        return cells, f'Used the plan in "{book.name}".', warnings
    if not file:
        return cells, "", []
    theirs = cells_with_plan(file)
    inputs, their_inputs = ([grid for grid in each if not is_ours(grid)] for each in (cells, theirs))
    if not is_replaceable(file, by_plan=True) and filled(their_inputs) != filled(inputs):
        warnings.append(f'Inputs were read from "{book.name}" only. Anything typed in "{file.name}" was not.')
    log = read_log(theirs).with_reports_of(own) if own else read_log(theirs)
    others = [file for file, other in logs.items() if other.held.snapshot["past_periods"]]
    if others and not log.has_begun:
        warnings.append(
            f'The latest plan was made by Solve, and has no past. "{others[0].name}" holds a re-plan: '
            "if that is the one being followed, pick it with Choose a plan in the window, or with --plan."
        )
    results = [grid for grid in theirs if is_ours(grid) and grid is not record_grid(theirs)]
    together = [*inputs, *results, as_grid(record_sheet(log), inputs)]
    return together, f'Used the plan in "{file.name}".', warnings


def as_grid(record: Sheet, cells: Cells) -> Grid:
    (sheet,) = named_apart([record], cells)
    return Grid(sheet.name, place(sheet).rows, hidden=True)


def cells_with_plan(file: Path) -> Cells:
    if not has_plan(cells := read_cells(file)):
        raise refusal(f'"{file.name}" holds no plan.', "Give a file that Solve or Re-plan wrote.")
    return cells


def as_the_latest(log: Log, book: Path) -> Log:
    """For a log that is about to be saved."""
    return replace(log, step=1 + max(each.step for each in (log, *logs_beside(book)[0].values())))


def logs_beside(book: Path) -> tuple[dict[Path, Log], list[Path]]:
    """And the plan files that cannot be read."""
    logs, unreadable = {}, []
    for file in files_beside(book, plans_only=True):
        try:
            if values := dict(records_in(file)).get(RECORD_SHEET):
                logs[file] = glance_at(values)[0]
            elif has_plan(read_cells(file)):
                unreadable.append(file)
        except Exception:  # an empty file only keeps the name
            unreadable += [file] * bool(file.stat().st_size)
    return logs, unreadable


def _order(log: Log) -> tuple[int, str]:
    """Earlier releases counted no steps, so only between their files does the clock decide."""
    return log.step, log.latest.snapshot["made_at"]


def _latest(logs: dict[Path, Log]) -> Path | None:
    last = max(logs, key=lambda file: _order(logs[file]), default=None)
    return last and (_latest({f: log for f, log in logs.items() if _goes_on_from(log, logs[last])}) or last)


def _goes_on_from(later: Log, earlier: Log) -> bool:
    def known(log: Log) -> set[object]:
        plans = ((plan.number, plan.plan_id) for plan in log.plans.values())
        return {*plans, *(fact for fact in log.facts if isinstance(fact, Approved | Heard))}

    return known(later) > known(earlier) and (later.step > earlier.step or not earlier.step)
