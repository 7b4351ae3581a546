"""Every plan that HSCP has left in a workbook or beside it, for a search to start from."""

import contextlib
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

from hscp_excel.errors import InputError
from hscp_excel.operation.log_storage import RECORD_SHEET, RECORD_SUFFIX, unpacked
from hscp_excel.operation.reading_log import glance_at
from hscp_excel.operation.snapshots import (
    Snapshot,
    decisions_in,
    figures_of,
    rounds_of,
    where_kept,
    with_its_orders,
)
from hscp_excel.plan.decisions import Decisions
from hscp_excel.problem.cells import Cells, Value, usual_name
from hscp_excel.problem.problem import Problem
from hscp_excel.sheets.file.files_beside import files_beside, records_in
from hscp_excel.sheets.ownership import is_ours


class Earlier(NamedTuple):
    decisions: Decisions  # placed by name; they need not keep today's rules
    source: str  # where it was found, in the user's words


def earlier_plans(cells: Cells, path: Path, problem: Problem) -> list[Earlier]:
    """The workbook's own plan comes first. A record that cannot be read is passed over: none is needed."""
    records = [
        (usual_name(grid.name), "", [value for row in grid.rows for value in row])
        for grid in cells
        if is_ours(grid) and usual_name(grid.name).endswith(RECORD_SUFFIX)
    ]
    for beside in files_beside(path):
        with contextlib.suppress(Exception):
            records += [(name, beside.name, values) for name, values in records_in(beside)]
    found: dict[bytes, Earlier] = {}
    for name, file, values in sorted(records, key=lambda record: record[0] != RECORD_SHEET):
        what = "the last plan" if name == RECORD_SHEET else f"a plan from {name.removesuffix(RECORD_SUFFIX)}"
        with contextlib.suppress(InputError, LookupError, TypeError, ValueError):
            for saved in _saved(name, values):
                figures = figures_of(saved, problem)
                source = f'{what} in "{file}"' if file else what
                decisions = decisions_in(figures, where_kept(figures), rounds_of(saved, problem))
                plan = Earlier(with_its_orders(decisions, saved, problem), source)
                found.setdefault(figures["shipments"].tobytes(), plan)  # an answer's file repeats the plan
    return list(found.values())


def _saved(name: str, values: list[Value]) -> list[Snapshot]:
    if name == RECORD_SHEET:
        return [glance_at(values)[0].latest.snapshot]
    record = unpacked(values)
    plans = zip_longest(record["plans"], record.get("rounds", ()), fillvalue=())
    return [{"names": record["names"], "figures": figures, "rounds": rounds} for figures, rounds in plans]
