"""A saved workbook is never changed, so its plan lies in another file. This reads the two as one."""

import contextlib
import datetime
from pathlib import Path
from typing import Any, NamedTuple

from hscp_excel import words
from hscp_excel.errors import InputError, refusal
from hscp_excel.problem.cells import Cells, Value
from hscp_excel.reading.files import read_cells
from hscp_excel.sheets.file.seal import is_replaceable
from hscp_excel.sheets.ownership import is_ours
from hscp_excel.sheets.results.plan_record import RECORD_SHEET
from hscp_excel.sheets.saved_plan import has_plan
from hscp_excel.sheets.saved_plan.earlier_plans import files_beside, records_in
from hscp_excel.sheets.saved_plan.unpacking import read_record, unpacked


class _Made(NamedTuple):
    at: datetime.datetime
    is_replan: bool


def with_latest_plan(book: Path, cells: Cells, chosen: Path | None) -> tuple[Cells, str, list[str]]:
    """The workbook's inputs with the plan; a sentence on which that is, if any; and warnings."""
    plans = {} if chosen else _plans_beside(book)
    latest = _latest(plans)
    if not chosen and has_plan(cells):
        is_behind = False
        with contextlib.suppress(InputError, KeyError, ValueError):
            is_behind = latest is not None and plans[latest].at > _made(read_record(cells)).at
        later = [f'"{latest.name}" holds a later plan, which was not used.'] if latest and is_behind else []
        return cells, f'Used the plan in "{book.name}".', later
    if not (file := chosen or latest):
        return cells, "", []
    theirs, warnings = cells_with_plan(file), []
    if not is_replaceable(file, by_plan=True) and typed_inputs(theirs) != typed_inputs(cells):
        warnings.append(f'Inputs were read from "{book.name}" only. Anything typed in "{file.name}" was not.')
    if file in plans and not plans[file].is_replan and (others := [f for f in plans if plans[f].is_replan]):
        warnings.append(
            f'The latest plan was made by Solve, and has no past. "{others[0].name}" holds a re-plan: '
            "if that is the one being followed, pick it with Choose a plan in the window, or with --plan."
        )
    joined = [*(grid for grid in cells if not is_ours(grid)), *filter(is_ours, theirs)]
    when = f", made on {words.moment(plans[file].at)}" if file in plans else ""
    return joined, f'Used the plan in "{file.name}"{when}.', warnings


def cells_with_plan(file: Path) -> Cells:
    if not has_plan(cells := read_cells(file)):
        raise refusal(f'"{file.name}" holds no plan.', "Give a file that Solve or Re-plan wrote.")
    return cells


def latest_plan_beside(book: Path) -> Path | None:
    return _latest(_plans_beside(book))


def _latest(plans: dict[Path, _Made]) -> Path | None:
    """By the time on record: opening and saving an older plan does not make it the latest."""
    return max(plans, key=lambda file: (plans[file].at, file.stat().st_mtime), default=None)


def typed_inputs(cells: Cells) -> dict[tuple[str, int, int], Value]:
    """What was typed, which merely saving a file again does not change."""
    return {
        (grid.name, r, c): value
        for grid in cells
        if not is_ours(grid)
        for r, row in enumerate(grid.rows)
        for c, value in enumerate(row)
        if value not in (None, "")
    }


def _made(record: dict[str, Any]) -> _Made:
    return _Made(datetime.datetime.fromisoformat(record["made_at"]), bool(record["past_periods"]))


def _plans_beside(book: Path) -> dict[Path, _Made]:
    plans = {}
    for file in files_beside(book, plans_only=True):
        for name, values in records_in(file):
            with contextlib.suppress(InputError, KeyError, ValueError):
                if name == RECORD_SHEET:
                    plans[file] = _made(unpacked(values))
    return plans
