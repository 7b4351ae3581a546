"""Dates typed as text, and labels for periods such as `Week 3`."""

import contextlib
import datetime
import re

from hscp_excel.problem.cells import Value
from hscp_excel.reading.text import tidy, western_digits, word_key

DAY_FIRST, MONTH_FIRST = "day first", "month first"

_MONTHS = (
    "january janvier enero",
    "february fevrier febrero",
    "march mars marzo",
    "april avril abril",
    "may mai mayo",
    "june juin junio",
    "july juillet julio",
    "august aout agosto",
    "september septembre septiembre",
    "october octobre octubre",
    "november novembre noviembre",
    "december decembre diciembre",
)
_TIME = re.compile(r"[ T]\d\d?:\d\d(:\d\d(\.\d+)?)? ?([AP]M|Z)?$", re.IGNORECASE)
_DIGITS = re.compile(r"(\d{4}|\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d?)")
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|er)?"
_MONTH = r"(?P<month>[^\W\d_]{3,10})\.?"
_YEAR = r",?[-/ ](?:de )?(?P<year>\d{4}|\d\d)"
_WORDED = (re.compile(rf"{_DAY}[-/ ](?:de )?{_MONTH}{_YEAR}"), re.compile(rf"{_MONTH}[- ]{_DAY}{_YEAR}"))
_PERIOD_LABEL = re.compile(r"([^\W\d_]*)[ ._#-]{0,2}(\d{1,5})(?:[.,]0{1,2})?(?: ?\(.*\))?")
_PERIOD_WORDS = {
    **dict.fromkeys(("", "p", "t", "period", "periode", "periodo"), range(1, 367)),
    **dict.fromkeys(("d", "j", "day", "jour", "dia"), range(1, 2)),
    **dict.fromkeys(("w", "s", "wk", "week", "semaine", "semana"), range(7, 8)),
    **dict.fromkeys(("m", "month", "mois", "mes"), range(28, 32)),
}
_SERIALS = range(30_000, 80_000)  # 1982 to 2119, as Excel counts days


def date_readings(value: Value) -> dict[str, datetime.date]:
    """The dates that a cell could mean, by the order that gives each. Empty if it is no date."""
    date = None
    if isinstance(value, datetime.date):
        date = datetime.date(value.year, value.month, value.day)
    elif isinstance(value, str) and len(value) < 60:
        text = _TIME.sub("", western_digits(tidy(value)))
        if digits := _DIGITS.fullmatch(text):
            first, _, second, third = digits.groups()
            if len(first) < 4:
                either = {DAY_FIRST: _date(third, second, first), MONTH_FIRST: _date(third, first, second)}
                return {order: date for order, date in either.items() if date}
            date = _date(first, second, third)
        elif worded := _WORDED[0].fullmatch(text) or _WORDED[1].fullmatch(text):
            date = _date(worded["year"], _month(worded["month"]), worded["day"])
    return {DAY_FIRST: date, MONTH_FIRST: date} if date else {}


def date_from_serial(value: Value) -> datetime.date | None:
    """The date of a cell that has lost its date format."""
    if isinstance(value, str) and re.fullmatch(r"[0-9]{5}", value.strip()):
        value = int(value)
    if isinstance(value, int | float) and _SERIALS.start <= value < _SERIALS.stop:
        return datetime.date(1899, 12, 30) + datetime.timedelta(days=int(value))
    return None


def period_label(value: Value) -> tuple[int, range] | None:
    """The number in `3`, `P3` or `Week 3`, and the period lengths in days that its word fits."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return (int(value), _PERIOD_WORDS[""]) if abs(value) < 1e15 and value == int(value) else None
    label = isinstance(value, str) and _PERIOD_LABEL.fullmatch(western_digits(tidy(value[:60])))
    if label and (label[1] or label[0][0].isdigit()) and word_key(label[1]) in _PERIOD_WORDS:
        return int(label[2]), _PERIOD_WORDS[word_key(label[1])]
    return None


def _month(word: str) -> str:
    start = word_key(word)
    months = [n for n, names in enumerate(_MONTHS, 1) if any(m.startswith(start) for m in names.split())]
    return str(months[0]) if len(months) == 1 else "0"


def _date(year: str, month: str, day: str) -> datetime.date | None:
    with contextlib.suppress(ValueError):
        if len(year) > 1:
            return datetime.date(int(year) + 2000 * (len(year) == 2), int(month), int(day))
    return None
