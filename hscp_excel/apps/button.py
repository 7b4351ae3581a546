"""One press of a button: runs the job, and always ends by telling the status cell what happened."""

import datetime
from typing import Any

from hscp_excel import __version__
from hscp_excel.apps.stopping import run_stoppably
from hscp_excel.errors import InputError, NoPlanError
from hscp_excel.features import BUTTONS, run_job
from hscp_excel.features.feature import BookFeature
from hscp_excel.log import LOGGER, log_fault
from hscp_excel.outcome import Outcome
from hscp_excel.sheets.layout import Tone
from hscp_excel.sheets.live.bindings import load_xlwings
from hscp_excel.sheets.live.connect import ON_A_MAC, calling_book, is_mac
from hscp_excel.sheets.live.live_book import LiveBook
from hscp_excel.sheets.live.status import show_status, status_bar
from hscp_excel.sheets.template.contract import MACRO_VERSION, STATUS_NAME
from hscp_excel.watch import Watch

_MOST_LISTED = 3


class Unreported(Exception):
    """The status cell would not take this message, so it must reach the user some other way."""


def press(workbook: str | None, job: str, macro_version: int) -> None:
    """Failures are shown in the workbook, because xlwings would put them in a bare box."""
    if is_mac():
        return _send_to_the_window()

    def task(watch: Watch) -> Outcome:
        # Excel's objects belong to the thread that reached them, so all of this runs on one.
        book = calling_book(workbook)
        text, tone = _answer(book, job, macro_version, watch)
        if not show_status(book, text, tone):
            raise Unreported(text)
        return Outcome(text)

    if job in BUTTONS and BUTTONS[job].solves:
        run_stoppably(task, BUTTONS[job].label)
    else:
        task(Watch())
    return None


def _send_to_the_window() -> None:
    """For older macros, which start us on a Mac too. There xlwings has its own words, and none of COM's."""
    try:
        load_xlwings().Book.caller().names[STATUS_NAME].refers_to_range.value = ON_A_MAC
    except Exception as error:
        LOGGER.warning("The status cell could not be reached", exc_info=error)
        raise Unreported(ON_A_MAC) from error


def _answer(book: Any, job: str, macro_version: int, watch: Watch) -> tuple[str, Tone]:
    if macro_version > MACRO_VERSION or job not in BUTTONS:
        text = (
            f"This workbook was made by a newer HSCP than the one on this computer ({__version__}), "
            "so nothing was run. Install the newer HSCP, then press the button again."
        )
        return text, Tone.BAD
    live = LiveBook(book, watch)
    text, tone = _run(book, live, job, watch)
    # Notes first: a long message is cut off by the tallest row, and one may say where the plan is.
    text = "\n".join([*dict.fromkeys(live.notes), text])
    tone = Tone.WARNING if live.notes and tone is Tone.GOOD else tone
    return f"{BUTTONS[job].label}, {datetime.datetime.now():%Y-%m-%d %H:%M}: {text}", tone


def _run(book: Any, live: LiveBook, job: str, watch: Watch) -> tuple[str, Tone]:
    try:
        if not isinstance(BUTTONS[job], BookFeature):
            return _described(_through_a_form(job, live))
        with status_bar(book, watch) as watch:
            outcome = run_job(job, live, watch)
    except InputError as error:
        return _listed([str(finding) for finding in error.findings if not finding.is_warning]), Tone.BAD
    except NoPlanError as error:
        return str(error), Tone.BAD
    except Exception as error:
        said = log_fault(error)
        if BUTTONS[job].makes_plan:
            live.mark_plan_stale()
        return said, Tone.BAD
    return _described(outcome)


def _through_a_form(job: str, live: LiveBook) -> Outcome:
    from hscp_excel.apps.desktop.look import set_look
    from hscp_excel.apps.desktop.tk_root import open_root
    from hscp_excel.apps.forms import ask_revision
    from hscp_excel.features.new.revised import tables_of

    tables = tables_of(live.cells())
    root = open_root()
    try:
        _held = set_look(root)
        root.attributes("-topmost", True)  # Excel takes no clicks meanwhile, and must not hide the form
        root.update()  # xlwings starts us hidden, and Windows applies that to the first window shown
        root.withdraw()
        revision = ask_revision(job, root, tables, live.path.parent)
    finally:
        root.destroy()
    return revision.typed_into(live) if revision else Outcome("Cancelled. Nothing was changed.")


def _described(outcome: Outcome) -> tuple[str, Tone]:
    lines = [outcome.message]
    if outcome.path:
        lines.append(f"Saved: {outcome.path}")
    if outcome.warnings:
        lines.append(_listed([f"Warning: {warning}" for warning in outcome.warnings]))
    return "\n".join(lines), Tone.WARNING if outcome.warnings else Tone.GOOD


def _listed(lines: list[str]) -> str:
    more = len(lines) - _MOST_LISTED
    return "\n".join([*lines[:_MOST_LISTED], *[f"... and {more} more."] * (more > 0)])
