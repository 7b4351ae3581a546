"""The product beside the plain formulation on CBC and on HiGHS.

It needs PuLP 3, which brings CBC, and a quiet machine.

python -m tests.benchmarks.field_cases [CASE ...]
"""

import contextlib
import os
import signal
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import geometric_mean

from hscp_excel import read_workbook
from hscp_excel.features.new.create import create_workbook
from tests.benchmarks.cases import OTHERS, RESPONSES, TARGETS, references, workbook
from tests.benchmarks.whole_command import Run, print_header, print_row, run_solve

ALLOWED = 60.0  # seconds to reach the target, for every method; a failure counts as this
TRIVIAL = 2.0


def seconds_to_target(method: str, case: str) -> float:
    command = [sys.executable, "-m", "tests.benchmarks.time_to_target", method, case, str(ALLOWED)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, start_new_session=True) as process:
        try:
            output = process.communicate(timeout=ALLOWED + 2)[0]
        except subprocess.TimeoutExpired:
            return ALLOWED
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
    if process.returncode:
        raise SystemExit(f"{method} failed on {case}")
    return min(ALLOWED, float(output or ALLOWED))


def tonnes_handed_out(case: str, run: Run) -> float:
    kg = {item.name: item.weight_kg or 0 for item in read_workbook(workbook(case)).items}
    return sum(row["quantity"] * kg[row["item"]] for row in run.plan["handed_out"]) / 1000


def whole_commands(cases: list[str]) -> dict[str, float]:
    """Returns the tonnes of each case's last plan."""
    print_header("Case", "Limit", "Took", "Memory", "Status", "Proven gap", "Objective", "Spending", "Target")
    tonnes = {}
    for case, target in [(name, target) for name in cases for target in TARGETS[name]]:
        reference, book = references()[case], workbook(case)
        run, settings = run_solve(book, target.seconds), read_workbook(book).settings
        weights, costs = (settings.logistics_weight, settings.fleet_weight), run.plan["costs"]
        objective = run.plan["objective"] / reference.best_known - 1
        known_spending = weights[0] * reference.logistics + weights[1] * reference.fleet
        spending = (weights[0] * costs["logistics"] + weights[1] * costs["fleet"]) / known_spending - 1
        met = (
            objective <= target.objective
            and spending <= target.spending
            and run.seconds <= 1.1 * target.seconds + 2
        )
        print_row(
            *(f"`{case}`", f"{target.seconds:g} s", f"{run.seconds:.1f} s", f"{run.megabytes:.0f} MB"),
            *(run.plan["status"], f"{run.plan['gap']:.2%}", f"{objective:+.2%}"),
            *(f"{spending:+.1%}" if spending > -1 else "", "met" if met else "MISSED"),
        )
        tonnes[case] = tonnes_handed_out(case, run)
    return tonnes


def in_three_seconds(tonnes: dict[str, float]) -> None:
    print_header("Case", "Took", "Tonnes, against the plan of 60 s")
    for case, most in tonnes.items():
        run = run_solve(workbook(case), 3)
        print_row(f"`{case}`", f"{run.seconds:.1f} s", f"{tonnes_handed_out(case, run) / most:.0%}")


def examples() -> None:
    print_header("Example", "Took", "Status")
    with tempfile.TemporaryDirectory() as folder:
        for name in ("pandemic", "cyclone", "paper"):
            run = run_solve(create_workbook(Path(folder) / f"{name}.xlsx", name), 60)
            print_row(f"`{name}`", f"{run.seconds:.1f} s", run.plan["status"])


def races(cases: list[str]) -> None:
    print_header("Case", "HSCP", "Plain, CBC", "Plain, HiGHS")
    ratios: dict[str, list[float]] = {"cbc": [], "highs": []}
    for case in cases:
        ours = seconds_to_target("hscp", case)
        with ThreadPoolExecutor(2) as pool:  # each of them uses one core
            theirs = list(pool.map(seconds_to_target, ratios, [case] * 2))
        print_row(
            f"`{case}`", *(f"{seconds:.1f} s" if seconds < ALLOWED else "none" for seconds in (ours, *theirs))
        )
        for method, seconds in zip(ratios, theirs, strict=True):
            ratios[method] += [seconds / ours] * (seconds > TRIVIAL)
    print_row(
        "Times faster",
        "",
        *(f"{geometric_mean(r):.1f} ({len(r)} cases)" if r else "" for r in ratios.values()),
    )


if __name__ == "__main__":
    for group in (RESPONSES, OTHERS):
        if chosen := [case for case in group if case in (sys.argv[1:] or group)]:
            found = whole_commands(chosen)
            if group is RESPONSES:
                in_three_seconds(found)
            races(chosen)
    examples()
