"""What we change in Excel while we write, and how each change is undone."""

from collections.abc import Callable
from typing import Any

from hscp_excel.log import LOGGER
from hscp_excel.sheets.live.patience import ExcelBusy, Patience


class Borrowed:
    """Each change is undone on leaving, even if another cannot be. The user is told of any that is not.

    Calculation is left alone: a workbook stranded in manual calculation shows wrong figures.
    """

    def __init__(self, patience: Patience, notes: list[str]) -> None:
        self._patience, self._notes = patience, notes
        self._owed: list[tuple[str, Callable[[], object]]] = []

    def __enter__(self) -> "Borrowed":
        return self

    def __exit__(self, *_: object) -> None:
        left = [what for what, undo in reversed(self._owed) if not self._patience.insist(undo, what)]
        if left:
            self._notes.append(
                f"Excel would not {', '.join(left)}. Save your workbooks, close Excel and open it again."
            )

    def owe(self, what: str, undo: Callable[[], object]) -> None:
        self._owed.append((what, undo))

    def set(self, owner: Any, name: str, value: bool, label: str) -> None:
        if (before := getattr(owner, name)) != value:
            self.owe(f"turn {label} back {'on' if before else 'off'}", lambda: setattr(owner, name, before))
            setattr(owner, name, value)

    def hold_still(self, book: Any) -> None:
        app = book.Application
        self._pause_autosave(book)
        self.set(app, "EnableEvents", False, "events")
        self.set(app, "ScreenUpdating", False, "screen updating")
        self.set(app, "DisplayAlerts", False, "alerts")

    def _pause_autosave(self, book: Any) -> None:
        """Or co-authors would be sent half-written sheets."""
        try:
            is_on = book.AutoSaveOn
        except ExcelBusy:
            raise
        except Exception:
            LOGGER.debug("This Excel has no AutoSave", exc_info=True)
            return
        if is_on:
            self.set(book, "AutoSaveOn", False, "AutoSave")
