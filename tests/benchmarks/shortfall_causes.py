"""How long shortfall causes take, and how often lifting the limit that they blame does help.

python -m tests.benchmarks.shortfall_causes [BOOK ...] [--random-cases N]
"""

import argparse
import time
from collections import Counter
from dataclasses import replace

import numpy as np

from hscp_excel import read_workbook
from hscp_excel.plan.decisions import Decisions
from hscp_excel.plan.ledger import tally
from hscp_excel.search.find_plan import find_plan
from hscp_excel.shortfalls import find_shortfalls
from hscp_excel.watch import Watch
from tests.shortfalls.lifting import verdicts


def repeated(plan, times):
    """The same operation and plan, several times over, side by side."""
    problem, count = plan.problem, len(plan.problem.sites)
    shifts = range(0, times * count, count)
    arrays = ("supply", "supply_cost", "stock", "demand", "demand_low", "demand_high")
    problem = replace(
        problem,
        sites=problem.sites * times,
        routes=tuple(
            replace(route, origin=route.origin + shift, destination=route.destination + shift)
            for shift in shifts
            for route in problem.routes
        ),
        capacities=tuple(replace(c, site=c.site + shift) for shift in shifts for c in problem.capacities),
        **{name: np.concatenate([getattr(problem, name)] * times) for name in arrays},
    )
    decisions = Decisions(**{name: np.concatenate([v] * times) for name, v in vars(plan.decisions).items()})
    return replace(plan, problem=problem, decisions=decisions, ledger=tally(problem, decisions))


def time_causes(book):
    plan = find_plan(read_workbook(book), Watch())
    for times in (1, 10):
        larger = repeated(plan, times)
        started = time.process_time()
        shortfalls = find_shortfalls(larger, Watch(), 600)
        seconds = time.process_time() - started
        print(f"{book} x {times}: {len(shortfalls):,} shortfalls in {seconds:.2f} s of processor time")


def check_causes(cases):
    found = Counter((s.cause, helps) for seed in range(cases) for s, helps in verdicts(seed)[1])
    for cause in sorted({cause for cause, _ in found}):
        total = sum(found[cause, helps] for helps in (True, False, None))
        helped = "" if found[cause, None] else f"; lifting it helps in {found[cause, True]}"
        print(f"{cause}: {total}{helped}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("books", nargs="*", metavar="BOOK")
    parser.add_argument("--random-cases", type=int, default=400, metavar="N")
    args = parser.parse_args()
    for book in args.books:
        time_causes(book)
    check_causes(args.random_cases)


if __name__ == "__main__":
    main()
