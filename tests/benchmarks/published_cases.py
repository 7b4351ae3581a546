"""The published rules on the reference cases, and beside the literal equations in SCIP.

python -m tests.benchmarks.published_cases [CASE ...]
"""

import multiprocessing
import sys
import time
from statistics import median

from hscp_excel import read_workbook
from hscp_excel.search.find_plan import find_plan
from hscp_excel.watch import Watch
from tests.benchmarks.cases import FOLDER, references
from tests.benchmarks.literal_equations import literal_optimum
from tests.benchmarks.random_books import random_published
from tests.benchmarks.whole_command import print_header, print_row, run_solve

SECONDS = 60
SEEDS = 90


def scip_on(case: str, best_known: float) -> str:
    """In a process of its own, since SCIP can crash on the larger cases."""
    problem = read_workbook(FOLDER / f"{case}.xlsx")
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        job = pool.apply_async(literal_optimum, (problem, SECONDS, problem.settings.gap))
        job.wait(SECONDS + 15)
        if not job.ready():
            return "crashed or hung"
        objective = job.get()[0]
    return f"{objective / best_known - 1:+.2%}" if objective < float("inf") else "no plan"


def reference_cases(cases: list[str]) -> None:
    print_header("Case", "Took", "Against best known", "Proven gap", "SCIP took", "SCIP against best known")
    for case in cases:
        best_known = references()[case].best_known
        run, started = run_solve(FOLDER / f"{case}.xlsx", SECONDS), time.monotonic()
        theirs = scip_on(case, best_known)
        print_row(
            *(f"`{case}`", f"{run.seconds:.1f} s", f"{run.plan['objective'] / best_known - 1:+.2%}"),
            *(f"{run.plan['gap']:.2%}", f"{time.monotonic() - started:.1f} s", theirs),
        )


def tiny_instances() -> None:
    ours, theirs, differences = [], [], []
    for seed in range(SEEDS):
        problem, started = random_published(seed), time.monotonic()
        plan, between = find_plan(problem, Watch(), gap=1e-5), time.monotonic()
        differences.append(abs(plan.objective / literal_optimum(problem, SECONDS)[0] - 1))
        ours.append(between - started)
        theirs.append(time.monotonic() - between)
    print_header("Tiny instances", "Largest difference", "HSCP median, longest", "SCIP median, longest")
    print_row(
        SEEDS, f"{max(differences):.4%}", *(f"{median(t):.2f} s, {max(t):.1f} s" for t in (ours, theirs))
    )


if __name__ == "__main__":
    reference_cases(sys.argv[1:] or [case for case in references() if case.startswith("paper-")])
    tiny_instances()
