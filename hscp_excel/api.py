"""The public calls: read a workbook or frames, solve, write the plan."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from hscp_excel.features.solve.planner import make_plan
from hscp_excel.plan.plan import Plan
from hscp_excel.problem.problem import Problem
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.reader import read_problem
from hscp_excel.sheets.file.saved_book import write_results
from hscp_excel.sheets.results import plan_sheets
from hscp_excel.watch import Watch

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["Plan", "Problem", "read_frames", "read_workbook", "solve", "write_plan"]


def read_workbook(path: str | os.PathLike[str]) -> Problem:
    """Reads and checks a workbook, or a folder of CSV files. Raises InputError with every problem found."""
    return replace(read_problem(read_cells(Path(path))), source_path=Path(path).resolve())


def read_frames(frames: Mapping[str, "pd.DataFrame"]) -> Problem:
    """Checks frames, given by sheet name, as it would a workbook. Raises InputError with every problem found.

    A finding names the cell that the value would have on a sheet, where the headers are row 1.
    """
    from hscp_excel.reading.frames import cells_from_frames  # the installed program has no pandas

    return read_problem(cells_from_frames(frames))


def solve(problem: Problem, *, time_limit: float | None = None, gap: float | None = None) -> Plan:
    """The best audited plan found. `time_limit` (seconds) and `gap` override the workbook's settings.

    Ctrl-C returns the best plan so far. Raises NoPlanError if no plan satisfies the rules.
    """
    return make_plan(problem, Watch(), time_limit=time_limit, gap=gap)


def write_plan(plan: Plan, path: str | os.PathLike[str]) -> Path:
    """Writes inputs and results as an .xlsx. Returns its path, which differs if `path` is open in Excel."""
    return write_results(Path(path), plan.problem.source, plan_sheets(plan), plan.problem.source_path)
