"""Rounds and timetables against their targets, beside PyVRP alone. It needs a quiet machine.

python -m tests.benchmarks.rounds_quality [--pace 1] [--first-seed 5001] [--only routing drawn real]
"""

import argparse
import csv
import sys
import tempfile
from itertools import pairwise
from pathlib import Path

import pyvrp

from hscp_excel import read_workbook
from hscp_excel.features import upgrade
from hscp_excel.watch import Watch
from tests.benchmarks.search_quality import verdict
from tests.benchmarks.whole_command import print_header, print_row, run_solve
from tests.books import SHARED

sys.dont_write_bytecode = True
sys.path.append(str(SHARED / "tools"))

import casebook  # noqa: E402
import draw  # noqa: E402
import referee  # noqa: E402

NEAR = {"cvrp": 0.02, "irp": 0.03}
ON_TIME = 0.98
REAL = {"somalia-2022": "format-2", "zambezi-floods": "field-trials"}


def judged(book, plan):
    return referee.judge(casebook.parse(casebook.read(book)), *referee.plan_of(plan))


def timetable_cell(book, plan):
    """From the JSON alone."""
    problem, rows = read_workbook(book), plan["timetable"]
    ends = dict(zip((v.name for v in problem.vehicles), problem.working_hours.cumsum(axis=1), strict=True))
    trips = [row for row in rows if row["stops"]]
    late = sum(row["leaves"] >= ends[row["vehicle"]][row["period"] - 1] - 1e-9 for row in trips)
    in_turn = sorted(rows, key=lambda row: (row["vehicle"], row["number"], row["leaves"]))
    clashes = sum(
        (one["vehicle"], one["number"]) == (then["vehicle"], then["number"])
        and (then["leaves"] < one["ends"] - 1e-6 or then["from"] != one["ends_at"])
        for one, then in pairwise(in_turn)
    )
    return f"{late:,} of {len(trips):,}: {verdict(not clashes and late <= (1 - ON_TIME) * len(trips))}"


def routing(pace):
    print_header("Case", "Published", "HSCP", "PyVRP alone", "Target")
    for kind, near in NEAR.items():
        with (SHARED / "data" / "routing" / f"{kind}_values.csv").open() as file:
            known = {
                row["instance"]: float(row.get("value") or row["best_known"]) for row in csv.DictReader(file)
            }
        for name, best in known.items():
            if (book := SHARED / "cases" / "format-3" / f"{name}.xlsx").exists():
                score, alone = judged(book, run_solve(book, 60 * pace).plan), ""
                if kind == "cvrp":
                    data = pyvrp.read(SHARED / "data" / "routing" / f"{name}.vrp", round_func="round")
                    found = pyvrp.solve(data, pyvrp.stop.MaxRuntime(60 * pace), display=False).cost()
                    alone = f"{found / best - 1:+.1%}"
                above = score["logistics"] / best - 1
                is_met = above <= near and score["deprivation"] < 1e-6 and not score["broken"]
                print_row(f"`{name}`", f"{best:,g}", f"{above:+.1%}", alone, f"{near:.0%}: {verdict(is_met)}")


def drawn(pace, first_seed, folder):
    """Hardship is a share of that of sending nothing, and money of the rule of thumb's."""
    print_header("Operation", "Short of", "HSCP", "Rule of thumb", "Stops 1", "Late trips")
    for seed in range(first_seed, first_seed + 20):
        kind = list(draw.KINDS)[seed // 4 % len(draw.KINDS)]
        (sheets, thumb), book = draw.draw(kind, seed, True), folder / f"{seed}.xlsx"
        casebook.write(book, sheets)
        ours = judged(book, plan := run_solve(book, 30 * pace).plan) | {"idle": thumb["idle"]}
        timetable = timetable_cell(book, plan)
        for vehicle in sheets["Vehicles"]:
            vehicle.pop("Stops", None)
        casebook.write(book, sheets)
        single = judged(book, run_solve(book, 30 * pace).plan) | {"idle": thumb["idle"]}
        shown = [
            f"{each['deprivation'] / thumb['idle']:.2%} at {each['logistics'] / thumb['logistics']:.0%}"
            + f": {verdict(not draw.verdict(ours, each))}" * (each is not ours)
            for each in (ours, thumb, single)
        ]
        print_row(f"{kind} {seed}", thumb["short"], *shown, timetable)


def real(pace, folder):
    print_header("Case", "Late trips as it is", "Late trips in format 3", "Objective in format 3")
    for name, where in REAL.items():
        books = SHARED / "cases" / where / f"{name}.xlsx", folder / f"{name}.xlsx"
        upgrade.FEATURE.run(Watch(), book=books[0], output=books[1])
        before, after = plans = [run_solve(book, 60 * pace).plan for book in books]
        print_row(
            f"`{name}`",
            *map(timetable_cell, books, plans),
            f"{after['objective'] / before['objective'] - 1:+.1%}",
        )


def main(pace, first_seed, only):
    with tempfile.TemporaryDirectory() as folder:
        if "routing" in only:
            routing(pace)
        if "drawn" in only:
            drawn(pace, first_seed, Path(folder))
        if "real" in only:
            real(pace, Path(folder))


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("--pace", type=float, default=1.0, help="multiplies every time limit")
    parser.add_argument("--first-seed", type=int, default=5001)
    parser.add_argument("--only", nargs="+", default=["routing", "drawn", "real"])
    main(**vars(parser.parse_args()))
