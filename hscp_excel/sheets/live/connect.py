"""Finds the workbook in a running Excel. xlwings is imported only here."""

import atexit
import contextlib
import sys
from typing import Any

from hscp_excel.errors import refusal
from hscp_excel.sheets.live.live_book import LiveBook
from hscp_excel.sheets.live.status import status_cell
from hscp_excel.sheets.template.contract import WAITING

_ATTEMPTS_WHILE_BUSY = 20_000


def active_book() -> LiveBook:
    """The workbook in front in Excel. Call it on the thread that will use it, as COM needs."""
    try:
        return LiveBook(_active())
    except Exception as error:
        raise refusal(
            "No workbook could be reached in Excel.",
            "Open it there, press Enable Editing if that is offered, and finish typing in any cell.",
        ) from error


def excel_is_reachable() -> bool:
    """Whether Excel is running with a workbook open, and answers."""
    try:
        _active()
    except Exception:
        return False
    return True


def calling_book(name: str | None) -> Any:
    """The xlwings Book whose button was pressed."""
    with contextlib.suppress(Exception):
        book = load_xlwings().Book.caller()
        if name is None or book.name.casefold() == name.casefold():
            return book
    # xlwings cuts a name at "=", and cmd.exe rewrites one that holds %TEMP%. But the macro has left word.
    with contextlib.suppress(Exception):
        waiting = [book for app in load_xlwings().apps for book in app.books if _is_waiting(book)]
        (book,) = [book for book in waiting if book.name == name] or waiting
        return book
    raise refusal(
        f'HSCP could not reach the workbook "{name or ""}" in Excel.',
        "Save it, open HSCP from the Windows Start menu and choose the workbook there.",
    )


def _is_waiting(book: Any) -> bool:
    cell = status_cell(book)
    return cell is not None and cell.value == WAITING


def _active() -> Any:
    book = load_xlwings().apps.active.books.active
    if not book.name:
        raise LookupError("Excel has no active workbook")
    return book


def load_xlwings() -> Any:
    import xlwings

    if windows := sys.modules.get("xlwings._xlwindows"):
        # At exit xlwings kills every Excel that shows no workbook, and none of those is ours.
        atexit.unregister(windows.cleanup)
        # By default it retries for ever while a cell is being edited.
        vars(windows)["N_COM_ATTEMPTS"] = _ATTEMPTS_WHILE_BUSY
    return xlwings
