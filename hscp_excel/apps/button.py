"""One press of a button: runs the job, and always ends by telling the status cell what happened."""

import contextlib
import datetime
from typing import Any

from hscp_excel import __version__
from hscp_excel.errors import InputError, NoPlanError
from hscp_excel.features import BUTTONS, run_job
from hscp_excel.log import log_fault, log_path
from hscp_excel.outcome import Outcome
from hscp_excel.sheets.layout import Tone
from hscp_excel.sheets.live.live_book import LiveBook
from hscp_excel.sheets.live.status import show_status, status_bar
from hscp_excel.sheets.template.contract import MACRO_VERSION

_MOST_LISTED = 3


def press(book: Any, job: str, macro_version: int) -> None:
    """`book` is an xlwings Book. Failures are shown in it, because xlwings would put them in a bare box."""
    if macro_version > MACRO_VERSION or job not in BUTTONS:
        text = (
            f"This workbook was made by a newer HSCP than the one on this computer ({__version__}), "
            "so nothing was run. Install the newer HSCP, then press the button again."
        )
        tone = Tone.BAD
    else:
        text, tone = _run(book, job)
        text = f"{BUTTONS[job].label}, {datetime.datetime.now():%Y-%m-%d %H:%M}: {text}"
    if not show_status(book, text, tone):
        print(text)


def _run(book: Any, job: str) -> tuple[str, Tone]:
    live = LiveBook(book)
    try:
        with status_bar(book.app) as watch:
            outcome = run_job(job, live, watch)
    except InputError as error:
        return _listed([str(finding) for finding in error.findings if not finding.is_warning]), Tone.BAD
    except NoPlanError as error:
        return str(error), Tone.BAD
    except Exception as error:
        if BUTTONS[job].makes_plan:
            with contextlib.suppress(Exception):
                live.mark_plan_stale()
        return log_fault(error), Tone.BAD
    return _described(outcome, live.refused_formatting)


def _described(outcome: Outcome, refused: list[str]) -> tuple[str, Tone]:
    lines = [outcome.message]
    if outcome.path:
        lines.append(f"Saved: {outcome.path}")
    if outcome.warnings:
        lines.append(_listed([f"Warning: {warning}" for warning in outcome.warnings]))
    if refused:
        lines.append(f"The figures are complete, but Excel refused: {', '.join(refused)}. See {log_path()}")
    return "\n".join(lines), Tone.WARNING if outcome.warnings or refused else Tone.GOOD


def _listed(lines: list[str]) -> str:
    more = len(lines) - _MOST_LISTED
    return "\n".join([*lines[:_MOST_LISTED], *[f"... and {more} more."] * (more > 0)])
