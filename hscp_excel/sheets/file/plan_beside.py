"""A saved workbook is never changed, so its plan lies in another file. This reads the two as one."""

import contextlib
import datetime
from pathlib import Path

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


def with_latest_plan(book: Path, cells: Cells, chosen: Path | None) -> tuple[Cells, str, list[str]]:
    """The workbook's inputs with the plan; a sentence on which that is, if any; and warnings."""
    plans = {} if chosen else _plans_beside(book)
    # By the time on record: opening and saving an older plan does not make it the latest.
    latest = max(plans, key=lambda file: (plans[file], file.stat().st_mtime), default=None)
    if not chosen and has_plan(cells):
        is_behind = False
        with contextlib.suppress(InputError, KeyError, ValueError):
            is_behind = latest is not None and plans[latest] > _made_at(read_record(cells))
        later = [f'"{latest.name}" holds a later plan, which was not used.'] if latest and is_behind else []
        return cells, f'Used the plan in "{book.name}".', later
    if not (file := chosen or latest):
        return cells, "", []
    theirs = read_cells(file)
    if not has_plan(theirs):
        raise refusal(f'"{file.name}" holds no plan.', "Give a file that Solve or Re-plan wrote.")
    warnings = []
    if not is_replaceable(file, by_plan=True) and typed_inputs(theirs) != typed_inputs(cells):
        warnings.append(f'Inputs were read from "{book.name}" only. Anything typed in "{file.name}" was not.')
    joined = [*(grid for grid in cells if not is_ours(grid)), *filter(is_ours, theirs)]
    when = f", made on {words.moment(plans[file])}" if file in plans else ""
    return joined, f'Used the plan in "{file.name}"{when}.', warnings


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


def _made_at(record: dict[str, str]) -> datetime.datetime:
    return datetime.datetime.fromisoformat(record["made_at"])


def _plans_beside(book: Path) -> dict[Path, datetime.datetime]:
    plans = {}
    for file in files_beside(book, plans_only=True):
        for name, values in records_in(file):
            with contextlib.suppress(InputError, KeyError, ValueError):
                if name == RECORD_SHEET:
                    plans[file] = _made_at(unpacked(values))
    return plans
