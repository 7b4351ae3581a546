"""Waits for an Excel that is busy. It turns every call away while a cell is being edited or a dialog is open.

xlwings retries only some of those refusals, and without a pause. So our calls go through `Patient`.
"""

import datetime
import decimal
import time
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from hscp_excel.errors import Finding, InputError
from hscp_excel.log import LOGGER
from hscp_excel.watch import Watch

Result = TypeVar("Result")

_ADVICE = "Press Esc in Excel, and close any dialog that it shows."
_BUSY_CODES = {-2147418111, -2147417846, -2146777998}  # rejected, retry later, and Excel's own 0x800AC472
_PAUSE, _SECONDS_UNSAID = 0.1, 1.0
_SECONDS, _SECONDS_TO_INSIST = 60.0, 300.0
_TRIES = 3
_PLAIN = (type(None), int, float, str, tuple, datetime.datetime, decimal.Decimal)


class ExcelBusy(InputError):
    def __init__(self) -> None:
        super().__init__([Finding("", "", "Excel is busy and does not answer.", _ADVICE)])


def _is_busy(error: Exception) -> bool:
    details = getattr(error, "excepinfo", None)
    codes = {getattr(error, "hresult", None), details[5] if details else None}
    # xlwings has an error of its own for a name that a busy Excel would not look up.
    return bool(codes & _BUSY_CODES) or type(error).__name__ == "ExcelBusyError"


class Patience:
    """The wait is counted from Excel's last answer, so once it has run out, later calls do not wait again."""

    def __init__(self, watch: Watch | None = None, seconds: float = _SECONDS) -> None:
        self._watch, self._seconds = watch or Watch(), seconds
        self._busy_since: float | None = None

    def call(self, ask: Callable[[], Result]) -> Result:
        has_said = False
        while True:
            try:
                answer = ask()
            except Exception as error:
                if not _is_busy(error):
                    self._busy_since = None
                    raise
                if self._busy_since is None:
                    self._busy_since = time.monotonic()
                waited = time.monotonic() - self._busy_since
                if waited >= self._seconds:
                    raise ExcelBusy from error
                if waited >= _SECONDS_UNSAID and not has_said:
                    has_said = True
                    self._watch.say(f"Waiting for Excel. {_ADVICE}")
                time.sleep(_PAUSE)
            else:
                self._busy_since = None
                return answer

    def insist(self, step: Callable[[], object], doing: str) -> bool:
        """For what must not be left undone: waits far longer, tries again, and never raises."""
        before = self._watch, self._seconds
        self._watch, self._seconds = Watch(), _SECONDS_TO_INSIST  # a window that has closed raises if told
        try:
            for tries_left in reversed(range(_TRIES)):
                try:
                    step()
                    return True
                except Exception as error:
                    if not tries_left or isinstance(error, ExcelBusy):
                        LOGGER.warning("Excel would not %s", doing, exc_info=error)
                        break
                    time.sleep(_PAUSE)
            return False
        finally:
            self._watch, self._seconds = before


class Patient:
    """An object of Excel's. Whatever is reached through it is as patient."""

    _target: Any
    _patience: Patience

    def __init__(self, target: Any, patience: Patience) -> None:
        vars(self).update(_target=target, _patience=patience)

    def __getattr__(self, name: str) -> Any:
        return self._ask(lambda: getattr(self._target, name))

    def __setattr__(self, name: str, value: Any) -> None:
        self._ask(lambda: setattr(self._target, name, _bare(value)))

    def __call__(self, *arguments: Any) -> Any:
        """By position only: pywin32 loses named arguments on some computers."""
        return self._ask(lambda: self._target(*map(_bare, arguments)))

    def __iter__(self) -> Iterator[Any]:
        members = self._patience.call(lambda: [*iter(self._target)])
        return (Patient(member, self._patience) for member in members)

    def _ask(self, ask: Callable[[], Any]) -> Any:
        answer = self._patience.call(ask)
        return answer if isinstance(answer, _PLAIN) else Patient(answer, self._patience)


def _bare(value: Any) -> Any:
    return value._target if isinstance(value, Patient) else value
