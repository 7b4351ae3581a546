"""What a button's user sees of a run: the status bar while it works, and the status cell afterwards."""

import contextlib
import math
import time
from collections.abc import Iterator
from typing import Any

from hscp_excel.sheets import styles
from hscp_excel.sheets.layout import Tone
from hscp_excel.sheets.template.contract import STATUS_NAME
from hscp_excel.watch import Progress, Watch

_SECONDS_BETWEEN = 0.25
_LONGEST_BAR = 250  # Excel refuses more than 255 characters


def status_cell(book: Any) -> Any | None:
    try:
        return book.names[STATUS_NAME].refers_to_range
    except Exception:  # missing, or pointing at a deleted cell
        return None


def show_status(book: Any, text: str, tone: Tone) -> bool:
    cell = status_cell(book)
    if cell is None:
        return False
    style = styles.toned(styles.BODY, tone)
    cell.color, cell.font.color = style.fill, style.colour
    cell.row_height = max(64, styles.text_height(text, cell.column_width, style) + 6)
    cell.value = f"'{text}"
    return True


@contextlib.contextmanager
def status_bar(app: Any) -> Iterator[Watch]:
    shown_at = -math.inf

    def show(progress: Progress) -> None:
        nonlocal shown_at
        if progress.share_done is not None and time.monotonic() - shown_at < _SECONDS_BETWEEN:
            return
        shown_at = time.monotonic()
        done = "" if progress.share_done is None else f" {min(progress.share_done, 1):.0%}"
        with contextlib.suppress(Exception):  # progress is never worth losing the plan for
            app.status_bar = f"HSCP{done}: {progress.message}"[:_LONGEST_BAR]

    try:
        yield Watch(show)
    finally:
        app.status_bar = False
