"""Runs a button's job beside a small window that can stop it.

The job, and with it every call to Excel, stays on the worker's thread. Tk stays on this one. They share only
the worker's queue and the stop event, so a window that cannot open, or fails, costs the job nothing.
"""

import contextlib
import time
from typing import TYPE_CHECKING, Any

from hscp_excel import words
from hscp_excel.apps.desktop.worker import Task, Worker
from hscp_excel.log import LOGGER
from hscp_excel.outcome import Outcome
from hscp_excel.plan.ledger import Ledger
from hscp_excel.plan.rations import rations_of
from hscp_excel.problem.schema.choices import Measure
from hscp_excel.sheets.results.people_served import full_rations
from hscp_excel.watch import Progress

if TYPE_CHECKING:
    from hscp_excel.apps.stop_window import StopWindow

_SECONDS_BETWEEN = 0.05


def run_stoppably(task: Task, label: str) -> Outcome:
    worker = Worker()
    watch = worker.start(task)
    root = window = None
    try:
        from hscp_excel.apps.desktop.tk_root import open_root
        from hscp_excel.apps.stop_window import StopWindow

        root = open_root()
        window = StopWindow(root, label, watch.stop.set)
    except Exception:
        LOGGER.warning("The Stop window could not open", exc_info=True)
    try:
        while True:
            news = list(worker.news())
            if news and isinstance(end := news[-1], Outcome | BaseException):
                break
            if window and not _shown(window, [item for item in news if isinstance(item, Progress)]):
                window = None
                _close(root)
            time.sleep(_SECONDS_BETWEEN)
    finally:
        _close(root)
        worker.close(1)
    if isinstance(end, BaseException):
        raise end
    return end


def _shown(window: "StopWindow", news: list[Progress]) -> bool:
    try:
        if plans := [progress.best for progress in news if progress.best]:
            window.show_plan(in_people_and_tonnes(plans[-1]))
        if news:
            window.show_progress(news[-1].message, news[-1].share_done)
        window.root.update()
    except Exception:
        LOGGER.warning("The Stop window failed", exc_info=True)
        return False
    return True


def _close(root: Any) -> None:
    with contextlib.suppress(Exception):  # it never opened, or has already gone
        root.destroy()


def in_people_and_tonnes(ledger: Ledger) -> str:
    problem = ledger.problem
    kg, need = problem.size_in(Measure.KG), problem.need.sum(axis=(0, 2))
    given = ledger.delivered.sum(axis=(0, 2))
    if kg[need > 0].all() and need.any():
        goods = f"Handed out: {words.weight(kg @ given)} of the {words.weight(kg @ need)} needed."
    else:  # items that have no weight cannot be added up
        shares = [
            f"{words.percent(given[at] / need[at])} of {problem.items[at].name}" for at in need.nonzero()[0]
        ]
        goods = f"Handed out: {words.listed(shares) if shares else 'nothing'}."
    return "\n".join(filter(None, (full_rations(rations_of(ledger)), goods)))
