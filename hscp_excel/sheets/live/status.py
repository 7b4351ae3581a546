"""What a button's user sees of a run: the status bar while it works, and the status cell afterwards."""

import contextlib
import math
import time
from collections.abc import Iterator
from typing import Any

from hscp_excel.log import LOGGER
from hscp_excel.sheets import styles
from hscp_excel.sheets.layout import Tone
from hscp_excel.sheets.live.patience import Patience, Patient
from hscp_excel.sheets.live.ranges import as_text
from hscp_excel.sheets.template.contract import STATUS_NAME
from hscp_excel.watch import Progress, Watch

_SECONDS_BETWEEN = 1.0
_LONGEST_BAR = 250  # Excel refuses more than 255 characters
_LOWEST_ROW = 64
# Start keeps its top rows in view. On a small screen, a taller status there would hide the buttons for good.
_FROZEN_ROWS, _TALLEST_FROZEN_ROW = 3, 190


def status_cell(book: Any) -> Any:
    """`book` is Excel's own object. Raises if the name is missing, or points at a deleted cell."""
    return book.Names(STATUS_NAME).RefersToRange


def show_status(book: Any, text: str, tone: Tone) -> bool:
    """`book` is an xlwings Book. The words go first, since the macro takes their absence for a failure."""
    patience = Patience()
    workbook = Patient(book.api, patience)

    def dress() -> None:
        cell, style = status_cell(workbook), styles.toned(styles.BODY, tone)
        shade(cell, style)
        needed = styles.text_height(text, cell.ColumnWidth, style) + 6
        tallest = _TALLEST_FROZEN_ROW if cell.Row <= _FROZEN_ROWS else styles.TALLEST_ROW
        cell.RowHeight = min(max(_LOWEST_ROW, needed), tallest)

    if not patience.insist(lambda: setattr(status_cell(workbook), "Value", as_text(text)), "take the status"):
        return False
    patience.insist(dress, "format the status cell")
    return True


def shade(cell: Any, style: styles.Style) -> None:
    if style.fill:
        cell.Interior.Color = _rgb(style.fill)
    cell.Font.Color = _rgb(style.colour)


def _rgb(colour: str) -> int:
    """ "#RRGGBB" as COM wants it, with blue in the high byte."""
    return int.from_bytes(bytes.fromhex(colour[1:]), "little")


@contextlib.contextmanager
def status_bar(book: Any, watch: Watch) -> Iterator[Watch]:
    """Shows there whatever `watch` is told."""
    patience, shown_at = Patience(), -math.inf
    app = Patient(book.api, patience).Application
    at_once = Patient(Patience().call(lambda: book.api.Application), Patience(seconds=0))

    def show(progress: Progress) -> None:
        nonlocal shown_at
        watch.report(progress)
        if progress.share_done is not None and time.monotonic() - shown_at < _SECONDS_BETWEEN:
            return
        shown_at = time.monotonic()
        done = "" if progress.share_done is None else f" {min(progress.share_done, 1):.0%}"
        try:
            at_once.StatusBar = f"HSCP{done}: {progress.message}"[:_LONGEST_BAR]
        except Exception:  # progress is never worth waiting for, or losing the plan for
            LOGGER.debug("The status bar was not set", exc_info=True)

    try:
        yield Watch(show, watch.stop)
    finally:
        patience.insist(lambda: setattr(app, "StatusBar", False), "clear its status bar")
