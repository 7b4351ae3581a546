"""How time and memory grow: a case with every area copied ten times, and with its means to match.

python -m tests.benchmarks.scaling [CASE ...]
"""

import math
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import xlsxwriter

from hscp_excel import read_workbook, write_plan
from hscp_excel.model.deadline import Deadline
from hscp_excel.plan.audit import audit
from hscp_excel.plan.baseline import Baseline
from hscp_excel.reading.files import read_cells
from hscp_excel.rules.rulebook import build_field
from hscp_excel.search.find_plan import find_plan
from hscp_excel.watch import Watch
from tests.benchmarks.cases import workbook
from tests.benchmarks.whole_command import print_header, print_row, run_solve

Result = TypeVar("Result")

_AREA_COLUMNS = {"Sites": "Site", "Routes": "To", "Demand": "Area"}
_AMOUNTS = {
    "Supply": ("Quantity",),
    "Stock": ("Quantity",),
    "Capacities": ("Storage", "Throughput"),
    "Vehicles": ("Number",),
}


def write_copy(source: Path, copies: int, path: Path) -> None:
    areas = {site.name for site in read_workbook(source).sites if site.type == "Affected area"}
    with xlsxwriter.Workbook(path) as copy:
        for grid in read_cells(source):
            header, rows = grid.rows[0], []
            for cells in grid.rows[1:]:
                row = dict(zip(header, cells, strict=False))
                row |= {
                    column: row[column] * copies for column in _AMOUNTS.get(grid.name, ()) if row.get(column)
                }
                if row.get("Setting") == "Budget":
                    row["Value"] *= copies
                column = _AREA_COLUMNS.get(grid.name)
                rows += (
                    [{**row, column: f"{row[column]}-{n}"} for n in range(copies)]
                    if row.get(column) in areas
                    else [row]
                )
            sheet = copy.add_worksheet(grid.name)
            for number, values in enumerate([header, *(row.values() for row in rows)]):
                sheet.write_row(number, 0, values)


def measure(book: Path) -> None:
    seconds = []

    def timed(step: Callable[[], Result]) -> Result:
        started = time.monotonic()
        result = step()
        seconds.append(f"{time.monotonic() - started:.2f} s")
        return result

    run = run_solve(book, 60)
    problem = timed(lambda: read_workbook(book))
    timed(lambda: build_field(Baseline(problem), Deadline(math.inf)))
    plan = find_plan(problem, Watch(), time_limit=0)
    timed(lambda: audit(problem, plan.decisions))
    timed(lambda: write_plan(plan, book.with_stem("plan")))
    print_row(
        f"`{book.stem}`",
        f"{problem.is_area.sum():,}",
        *seconds,
        f"{run.seconds:.0f} s",
        f"{run.megabytes:,.0f} MB",
        f"{run.plan['objective']:,.0f}",
        f"{run.plan['gap']:.1%}",
    )


if __name__ == "__main__":
    print_header(
        "Case",
        "Areas",
        "Read",
        "Build",
        "Audit",
        "Write",
        "Command at a 60 s limit",
        "Memory",
        "Objective",
        "Gap",
    )
    with tempfile.TemporaryDirectory() as folder:
        for case in sys.argv[1:] or ("somalia-2022", "field-200"):
            write_copy(workbook(case), 10, path := Path(folder) / f"{case} x 10.xlsx")
            measure(path)
