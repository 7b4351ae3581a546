"""`hscp doctor --excel`: tries the buttons in a real Excel, and writes a report that can be sent to us."""

import datetime
import itertools
import queue
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from hscp_excel.apps.desktop import doctor
from hscp_excel.apps.desktop.doctor import Check, State
from hscp_excel.apps.desktop.excel_checklist import Checklist, Wrong
from hscp_excel.apps.desktop.worker import Worker
from hscp_excel.folders import documents_folder, temporary_folder
from hscp_excel.log import LOGGER, cause_of, last_record, log_path
from hscp_excel.outcome import Outcome
from hscp_excel.sheets.file.atomic import write_atomically
from hscp_excel.sheets.live.own_excel import own_excel
from hscp_excel.watch import Watch

_REPORT = "HSCP Excel test.txt"
_NEEDED_BY_THE_REST = ("Files", "Solve")
_NOT_REGISTERED = (-2147221005, -2147221164)  # COM knows no such program
_SECONDS_FOR_A_STEP = 400.0
_SECONDS_TO_CLOSE = 30.0
_STUCK = "Excel stopped answering. If the Excel that this test opened shows a message, send us its words."


def as_outcome(watch: Watch) -> Outcome:
    """For the window. `data["failed"]` is true unless every step passed."""
    return run(watch, lambda check: watch.say(f"Tested: {check.name}"))


def run(watch: Watch, show: Callable[[Check], None]) -> Outcome:
    logged_before, checks = last_record(), []
    for check in itertools.chain(doctor.describe(), _examine(watch)):
        show(check)
        checks.append(check)
    if (logged := last_record()) != logged_before:
        checks.append(Check("Log", State.NOTE, f"{log_path()} (last, {logged})"))
        show(checks[-1])
    lines = [_verdict(checks), *(f"{check.name} ({check.state}): {check.detail}" for check in checks)]
    return Outcome("\n".join(lines), _save_report(checks), data={"failed": doctor.has_failed(checks)})


def _verdict(checks: Sequence[Check]) -> str:
    if failed := [check.name for check in checks if check.state is State.FAILED]:
        return (
            f"The buttons did not pass in this Excel ({', '.join(failed)}). Please send us the report. "
            "Meanwhile, save your workbook and choose it in the HSCP window."
        )
    return "The buttons work in this Excel."


def _examine(watch: Watch) -> Iterator[Check]:
    """On a thread of its own, because a call to Excel never returns while a dialog is open there."""
    found: queue.SimpleQueue[Check] = queue.SimpleQueue()

    def task(own: Watch) -> Outcome:
        for check in _steps(own):
            found.put(check)
        return Outcome("")

    worker = Worker()
    own, heard_at = worker.start(task), time.monotonic()
    try:
        while True:
            ends = list(worker.news())
            while not found.empty():
                heard_at = time.monotonic()
                yield found.get()
            if ends:
                if isinstance(ends[0], BaseException):
                    yield _failed("Excel", ends[0])
                return
            if watch.stop.wait(0.1):
                yield Check("Stopped", State.FAILED, "the test was stopped before its end")
                return
            if time.monotonic() - heard_at > _SECONDS_FOR_A_STEP:
                yield Check("Waiting", State.FAILED, _STUCK)
                return
    finally:
        own.stop.set()
        worker.close(_SECONDS_TO_CLOSE)


def _steps(watch: Watch) -> Iterator[Check]:
    with (
        tempfile.TemporaryDirectory(prefix="hscp-test-", ignore_cleanup_errors=True) as folder,
        own_excel(Path(folder)) as app,
    ):
        for name, step in Checklist(app, Path(folder)).steps().items():
            if watch.stop.is_set():
                return
            try:
                check = Check(name, *step())
            except Exception as error:
                check = _failed(name, error)
            yield check
            if check.state is State.FAILED and name in _NEEDED_BY_THE_REST:
                return


def _failed(name: str, error: BaseException) -> Check:
    if isinstance(error, Wrong):
        return Check(name, State.FAILED, str(error))
    LOGGER.warning("The Excel test failed at %s", name, exc_info=error)
    is_absent = getattr(error, "hresult", None) in _NOT_REGISTERED
    return Check(name, State.FAILED, "it is not installed, or needs repair" if is_absent else cause_of(error))


def _save_report(checks: Sequence[Check]) -> Path | None:
    heading = f"HSCP's test of Excel, {datetime.datetime.now():%Y-%m-%d %H:%M}"
    text = "\n".join([heading, _verdict(checks), "", *map(str, checks), ""])
    for folder in (documents_folder(), temporary_folder()):
        try:
            # With a mark for old Notepads, and beside any earlier report.
            return write_atomically(
                folder / _REPORT, lambda to: to.write_text(text, "utf-8-sig"), lambda _: False
            )
        except OSError:
            LOGGER.warning("The report could not be saved in %s", folder, exc_info=True)
    return None
