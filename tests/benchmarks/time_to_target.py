"""Seconds from reading a case to the first plan that meets its target, by one method, in this process.

    python -m tests.benchmarks.time_to_target hscp|cbc|highs CASE SECONDS

Prints the seconds, or nothing if the target is not met. The two plain methods get the benefit of every doubt:
their plans are not audited, and CBC, whose log gives only objectives, is not held to spending.
"""

import os
import pty
import re
import subprocess
import sys
import tempfile
import time
from typing import Any, NoReturn

import numpy as np
import pulp

from hscp_excel.reading.files import read_cells
from hscp_excel.reading.reader import read_problem
from hscp_excel.search.find_plan import find_plan
from hscp_excel.watch import Progress, Watch
from tests.benchmarks.cases import TARGETS, references, workbook
from tests.benchmarks.plain_formulation import plain_model


def main(method: str, case: str, allowed: float) -> None:
    reference, target, started = references()[case], TARGETS[case][0], time.monotonic()
    problem = read_problem(read_cells(workbook(case)))
    weights = problem.settings.logistics_weight, problem.settings.fleet_weight
    most_objective = reference.best_known * (1 + target.objective)
    most_spending = (weights[0] * reference.logistics + weights[1] * reference.fleet) * (1 + target.spending)

    def finish() -> NoReturn:
        print(time.monotonic() - started, flush=True)
        os._exit(0)

    def judge(objective: float, spending: float) -> None:
        if objective <= most_objective and spending <= most_spending:
            finish()

    def on_progress(progress: Progress) -> None:
        if progress.objective is not None and progress.weighted_spending is not None:
            judge(progress.objective, progress.weighted_spending)

    if method == "hscp":
        plan = find_plan(problem, Watch(on_progress), time_limit=allowed)
        judge(plan.objective, plan.ledger.weighted_spending)
        return
    lp, costs = plain_model(problem)
    if method == "cbc":
        if _cbc_reaches(lp, most_objective, allowed):
            finish()
        return
    solver = pulp.HiGHS(msg=False, timeLimit=allowed, gapRel=0)
    solver.createAndConfigureSolver(lp)
    solver.buildSolverModel(lp)
    spending = weights[0] * costs["logistics"] + weights[1] * costs["fleet"]
    prices = np.array([spending.get(variable, 0.0) for variable in lp.variables()])

    def on_solution(event: Any) -> None:
        judge(event.data_out.objective_function_value, prices @ event.data_out.mip_solution)

    lp.solverModel.cbMipImprovingSolution.subscribe(on_solution)
    lp.solverModel.run()


def _cbc_reaches(lp: pulp.LpProblem, objective: float, allowed: float) -> bool:
    found = re.compile(
        r"(?:Integer solution of|Solution found of|improved solution from \S+ to|Rounding solution of) (\S+)"
    )
    with tempfile.TemporaryDirectory() as folder:
        lp.writeMPS(f"{folder}/plain.mps", rename=True)
        log, terminal = pty.openpty()  # CBC flushes its log line by line only to a terminal
        command = [pulp.PULP_CBC_CMD().path, f"{folder}/plain.mps", "-sec", str(allowed), "-solve"]
        cbc = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=terminal)
        os.close(terminal)
        try:
            with os.fdopen(log) as lines:
                return any(float(match[1]) <= objective for line in lines if (match := found.search(line)))
        except OSError:  # how a terminal reports its end
            return False
        finally:
            cbc.kill()


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], float(sys.argv[3]))
