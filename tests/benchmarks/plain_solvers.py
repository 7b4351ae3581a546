"""The model typed straight into PuLP, on CBC and on HiGHS, for comparison. It needs PuLP 3, which brings CBC.

    python -m tests.benchmarks.plain_solvers cbc|highs BOOK SECONDS

Prints the seconds and the objective of each better plan. The plans are taken on trust: they are not audited.
"""

import contextlib
import os
import pty
import re
import signal
import subprocess
import sys
import tempfile
import time

import pulp

from hscp_excel import read_workbook
from tests.benchmarks.plain_formulation import plain_model

SOLVERS = {"cbc": "CBC", "highs": "HiGHS"}
_FOUND = re.compile(
    r"(?:Integer solution of|Solution found of|improved solution from \S+ to|Rounding solution of) (\S+)"
)


def plain_plans(book, seconds):
    """For each solver, its (seconds, objective) pairs. They run side by side, on a core each."""
    command = [sys.executable, "-m", "tests.benchmarks.plain_solvers"]
    ends, plans = time.monotonic() + seconds + 2, {}
    options = {"stdout": subprocess.PIPE, "text": True, "start_new_session": True}
    running = {
        name: subprocess.Popen([*command, key, book, str(seconds)], **options)
        for key, name in SOLVERS.items()
    }
    for name, process in running.items():
        with contextlib.suppress(subprocess.TimeoutExpired):
            if process.wait(max(0, ends - time.monotonic())):
                raise SystemExit(f"The plain model failed on {name} for {book}")
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        found = [tuple(map(float, line.split())) for line in process.communicate()[0].splitlines()]
        plans[name] = [(at, objective) for at, objective in found if at <= seconds]
    return plans


def _on_highs(lp, seconds, report):
    solver = pulp.HiGHS(msg=False, timeLimit=seconds, gapRel=0)
    solver.createAndConfigureSolver(lp)
    solver.buildSolverModel(lp)
    lp.solverModel.cbMipImprovingSolution.subscribe(
        lambda event: report(event.data_out.objective_function_value)
    )
    lp.solverModel.run()


def _on_cbc(lp, seconds, report):
    with tempfile.TemporaryDirectory() as folder:
        lp.writeMPS(f"{folder}/plain.mps", rename=True)
        log, terminal = pty.openpty()  # CBC flushes its log line by line only to a terminal
        command = [pulp.PULP_CBC_CMD().path, f"{folder}/plain.mps", "-sec", str(seconds), "-solve"]
        subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=terminal)
        os.close(terminal)
        with contextlib.suppress(OSError), os.fdopen(log) as lines:  # an error is how a terminal ends
            for match in filter(None, map(_FOUND.search, lines)):
                report(float(match[1]))


if __name__ == "__main__":
    started, run = time.monotonic(), {"cbc": _on_cbc, "highs": _on_highs}[sys.argv[1]]
    model = plain_model(read_workbook(sys.argv[2]))[0]
    run(model, float(sys.argv[3]), lambda value: print(time.monotonic() - started, value, flush=True))
