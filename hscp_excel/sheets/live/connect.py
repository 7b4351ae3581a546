"""Finds the workbook in a running Excel."""

import sys
from typing import Any

from hscp_excel.errors import InputError, refusal
from hscp_excel.log import LOGGER, cause_of, log_path
from hscp_excel.sheets.live.bindings import load_xlwings, windows_xlwings
from hscp_excel.sheets.live.live_book import LiveBook
from hscp_excel.sheets.live.patience import ExcelBusy, Patience, Patient
from hscp_excel.sheets.live.status import status_cell
from hscp_excel.sheets.template.contract import WAITING
from hscp_excel.watch import Watch

ON_A_MAC = (
    "On a Mac, HSCP cannot work in a workbook that is open in Excel. "
    "Save the workbook, run hscp window in Terminal, and choose the workbook there."
)
_SECONDS_TO_CONNECT = 3.0


def is_mac() -> bool:
    return sys.platform == "darwin"


def active_book(watch: Watch | None = None) -> LiveBook:
    """The workbook in front in Excel. Call it on the thread that will use it, as COM needs."""
    if is_mac():
        raise refusal(ON_A_MAC)
    try:
        return LiveBook(_active(), watch)
    except ExcelBusy:
        raise
    except Exception as error:
        fix = "Open it there, press Enable Editing if that is offered, and finish typing in any cell."
        raise _logged("No workbook could be reached in Excel", fix, error) from error


def book_named(name: str) -> LiveBook:
    """Found through Excel's windows, as `active_book` finds one, but never a workbook of another name."""
    books = Patience().call(lambda: [book for book, called in _open_books() if called == name])
    if not books:
        raise LookupError("no Excel window leads to the workbook")
    return LiveBook(books[0])


def _open_books() -> list[tuple[Any, str]]:
    return [(book, book.name) for app in windows_xlwings().apps for book in app.books]


def why_unreachable() -> str:
    """Empty if Excel is running with a workbook open, and answers."""
    if is_mac():
        return "HSCP drives Excel only on Windows"
    try:
        _active()
    except Exception as error:
        return cause_of(error)
    return ""


def calling_book(name: str | None) -> Any:
    """The xlwings Book whose button was pressed."""
    patience = Patience()
    try:
        return _caller(name, patience)
    except Exception as error:
        try:
            return _waiting_book(name, patience)
        except Exception:
            LOGGER.warning("No workbook that waits for HSCP was found", exc_info=True)
        what = f'HSCP could not reach the workbook "{name or ""}" in Excel'
        fix = "Save it, open HSCP from the Windows Start menu and choose the workbook there."
        raise _logged(what, fix, error) from error


def _logged(what: str, fix: str, error: Exception) -> InputError:
    LOGGER.warning(what, exc_info=error)
    return refusal(f"{what} ({cause_of(error)}).", f"{fix} Details are in {log_path()}")


def _caller(name: str | None, patience: Patience) -> Any:
    book = patience.call(load_xlwings().Book.caller)
    if name is not None and patience.call(lambda: book.name).casefold() != name.casefold():
        raise LookupError("xlwings found another workbook")
    return book


def _waiting_book(name: str | None, patience: Patience) -> Any:
    """xlwings cuts a name at "=", and cmd.exe rewrites one that holds %TEMP%. But the macro has left word."""
    books = patience.call(_open_books)
    waiting = [(book, called) for book, called in books if _is_waiting(Patient(book.api, patience))]
    found = [book for book, called in waiting if called == name] or [book for book, _ in waiting]
    if len(found) != 1:
        raise LookupError(f"{len(found)} open workbooks are waiting for HSCP")
    return found[0]


def _is_waiting(book: Any) -> bool:
    try:
        return status_cell(book).Value2 == WAITING
    except ExcelBusy:
        raise
    except Exception:  # most workbooks have no status cell
        return False


def _active() -> Any:
    def find() -> Any:
        app = windows_xlwings().apps.active
        if app is None:
            raise LookupError("Excel is not running with a workbook open")
        book = app.books.active
        if book.api is None:
            raise LookupError("Excel has no workbook open for editing")
        return book

    return Patience(seconds=_SECONDS_TO_CONNECT).call(find)
