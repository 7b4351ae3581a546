"""Solves the instances on every core, noting each result at once so that an interrupted study can resume."""

import contextlib
import json
import logging
import multiprocessing
import os
import queue
import signal
import time
from dataclasses import asdict, dataclass
from functools import partial
from logging.handlers import QueueHandler
from pathlib import Path

from hscp_excel import __version__
from hscp_excel.features.study.instances import instance_records
from hscp_excel.features.study.subsets import Instance
from hscp_excel.log import LOGGER
from hscp_excel.problem.cells import cells_from_records
from hscp_excel.reading.reader import read_problem
from hscp_excel.search.find_plan import find_plan
from hscp_excel.watch import Watch


@dataclass(frozen=True)
class InstanceResult:
    instance: Instance
    time_limit: float
    status: str
    objective: float
    gap: float
    logistics: float
    fleet: float
    deprivation: float
    share_delivered: float
    seconds: float
    version: str = __version__


def solve_instance(time_limit: float, instance: Instance) -> InstanceResult:
    problem = read_problem(cells_from_records(instance_records(instance)))
    started = time.monotonic()
    plan = find_plan(problem, Watch(), time_limit=time_limit)
    return InstanceResult(
        instance,
        time_limit,
        str(plan.status),
        plan.objective,
        plan.gap,
        plan.ledger.logistics,
        plan.ledger.fleet,
        plan.ledger.deprivation,
        share_delivered=float(plan.ledger.delivered.sum() / problem.need.sum()),
        seconds=time.monotonic() - started,
    )


def run_study(
    instances: list[Instance], time_limit: float, journal: Path, watch: Watch
) -> list[InstanceResult]:
    """The results in the order of `instances`: all of them, or those reached before the user stopped it."""
    done = {r.instance: r for r in _read(journal) if (r.time_limit, r.version) == (time_limit, __version__)}
    if waiting := [instance for instance in instances if instance not in done]:
        cores = min(os.cpu_count() or 1, len(waiting))
        pool = multiprocessing.get_context("spawn").Pool(cores, initializer=_leave_ctrl_c_to_the_parent)
        with pool, journal.open("a", encoding="utf-8") as file:
            solve = partial(_solve_in_worker, LOGGER.getEffectiveLevel(), time_limit)
            results, left = pool.imap_unordered(solve, waiting), len(waiting)
            while left and not watch.stop.is_set():
                solved = len(instances) - left
                watch.say(f"Solved {solved} of {len(instances)} instances.", solved / len(instances))
                with contextlib.suppress(multiprocessing.TimeoutError):
                    result, records = results.next(timeout=0.2)
                    for record in records:
                        logging.getLogger(record.name).handle(record)
                    done[result.instance], left = result, left - 1
                    # The line break comes first, in case a power cut left half a line.
                    print(f"\n{json.dumps(asdict(result))}", end="", file=file, flush=True)
    return [done[instance] for instance in instances if instance in done]


def _solve_in_worker(
    level: int, time_limit: float, instance: Instance
) -> tuple[InstanceResult, list[logging.LogRecord]]:
    """Log records go back with the result: only the parent knows where they should be shown."""
    records: queue.SimpleQueue[logging.LogRecord] = queue.SimpleQueue()
    LOGGER.handlers = [QueueHandler(records)]
    LOGGER.setLevel(level)
    LOGGER.info("Solving %s", instance)
    result = solve_instance(time_limit, instance)
    return result, [records.get() for _ in range(records.qsize())]


def _leave_ctrl_c_to_the_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _read(journal: Path) -> list[InstanceResult]:
    results = []
    for line in (
        journal.read_text(encoding="utf-8", errors="replace").splitlines() if journal.exists() else ()
    ):
        with contextlib.suppress(ValueError, TypeError, KeyError):
            fields = json.loads(line)
            results.append(InstanceResult(**{**fields, "instance": Instance(**fields["instance"])}))
    return results
