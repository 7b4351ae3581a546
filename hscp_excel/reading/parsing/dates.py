"""Dates typed as text, and labels for periods such as `Week 3`."""

import contextlib
import datetime
import re
from dataclasses import dataclass

from hscp_excel.problem.cells import Formatted, Value
from hscp_excel.reading.formats.shown_numbers import shown_beside
from hscp_excel.reading.parsing.text import keys, tidy, western_digits, word_key, words_in

DAY_FIRST, MONTH_FIRST = "day first", "month first"

_MONTHS = tuple(
    keys(names)
    for names in (
        "january janvier enero يناير كانون_الثاني",
        "february février febrero فبراير شباط",
        "march mars marzo مارس آذار",
        "april avril abril أبريل نيسان",
        "may mai mayo مايو أيار",
        "june juin junio يونيو حزيران",
        "july juillet julio يوليو تموز",
        "august août agosto أغسطس آب",
        "september septembre septiembre سبتمبر أيلول",
        "october octobre octubre أكتوبر تشرين_الأول",
        "november novembre noviembre نوفمبر تشرين_الثاني",
        "december décembre diciembre ديسمبر كانون_الأول",
    )
)
_TIME = re.compile(
    r"[ T]\d\d?:\d\d(:\d\d(\.\d+)?)? ?([AP]M|Z|UTC|GMT)?(?: ?[-+]\d\d?(?::?\d\d)?)?$", re.IGNORECASE
)
_DIGITS = re.compile(r"(\d{4}|\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d?)")
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|er)?"
_MONTH = r"(?P<month>[^\W\d_]{3,10})\.?"
_YEAR = r",?[-/ ](?:de )?(?P<year>\d{4}|\d\d)"
_WORDED = (re.compile(rf"{_DAY}[-/ ](?:de )?{_MONTH}{_YEAR}"), re.compile(rf"{_MONTH}[- ]{_DAY}{_YEAR}"))
_MONTH_LABELS = (
    re.compile(r"(?P<month>[^\W\d_]+(?: [^\W\d_]{3,})?)\.?(?:,?[-/ '’]{0,2}(?:de )?(?P<year>\d{4}|\d\d))?"),
    re.compile(r"(?P<year>20\d\d)[-/ ](?P<month>\d\d?|[^\W\d_]+)"),
    re.compile(r"(?P<month>\d\d?)[-/](?P<year>20\d\d)"),
)
_PERIOD_LABEL = re.compile(
    r"(?:(?P<before>20\d\d)[-/ ]?(?=[^\W\d_]))?(?P<word>[^\W\d_]*)[ ._#-]{0,2}(?P<number>\d{1,5})"
    r"(?:[.,]0{1,2})?(?:,?[-/ ](?P<after>20\d\d))?(?: ?\(.*\))?"
)
ANY_LENGTH, WEEK, MONTH = range(1, 367), range(7, 8), range(28, 32)
_PERIOD_WORDS = {
    **dict.fromkeys(("", *keys("p t period période periodo فترة الفترة")), ANY_LENGTH),
    **dict.fromkeys(keys("d j day days jour día يوم اليوم"), range(1, 2)),
    **dict.fromkeys(keys("w s wk cw kw sem week weeks semaine semana أسبوع الأسبوع"), WEEK),
    **dict.fromkeys(keys("m month months mois mes شهر الشهر"), MONTH),
}
_SERIALS = range(30_000, 80_000)  # 1982 to 2119, as Excel counts days


@dataclass(frozen=True)
class PeriodLabel:
    """`3`, `P3`, `Week 3` or `2027-W14`."""

    number: int
    lengths: range = ANY_LENGTH  # the period lengths, in days, that its word fits
    year: int | None = None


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


def period_label(value: Value) -> PeriodLabel | None:
    if isinstance(value, int | float) and not isinstance(value, bool):
        shown = shown_beside(value.code)[0] if isinstance(value, Formatted) else ""
        return (
            PeriodLabel(int(value), lengths_named(shown))
            if abs(value) < 1e15 and value == int(value)
            else None
        )
    label = isinstance(value, str) and _PERIOD_LABEL.fullmatch(western_digits(tidy(value[:60])))
    if not label or not (label["word"] or label[0][0].isdigit()):
        return None
    lengths, year = _PERIOD_WORDS.get(word_key(label["word"])), label["before"] or label["after"]
    if lengths is None or (year and lengths not in (WEEK, MONTH)):
        return None
    return PeriodLabel(int(label["number"]), lengths, int(year) if year else None)


def lengths_named(header: str) -> range:
    """The period lengths that a header such as Month fits."""
    named = (
        _PERIOD_WORDS.get(word, ANY_LENGTH)
        for word in words_in(header)
        if len(word) > 1 or word == header.lower()
    )
    return next((lengths for lengths in named if lengths != ANY_LENGTH), ANY_LENGTH)


def month_label(value: Value) -> PeriodLabel | None:
    """`March`, `Mar 2027` or `2027-03`."""
    if not isinstance(value, str) or len(value) > 30:
        return None
    for pattern in _MONTH_LABELS:
        if found := pattern.fullmatch(western_digits(tidy(value))):
            month, year = (
                int(found["month"] if found["month"].isdecimal() else _month(found["month"])),
                found["year"],
            )
            if 1 <= month <= 12:
                return PeriodLabel(month, MONTH, int(year) + 2000 * (len(year) == 2) if year else None)
    return None


def is_dated(value: Value) -> bool:
    return bool(date_readings(value) or date_from_serial(value))


def _month(word: str) -> str:
    start = word_key(word)
    months = [
        number
        for number, names in enumerate(_MONTHS, 1)
        if start in names or (len(start) > 2 and start.isascii() and any(n.startswith(start) for n in names))
    ]
    return str(months[0]) if len(months) == 1 else "0"


def _date(year: str, month: str, day: str) -> datetime.date | None:
    with contextlib.suppress(ValueError):
        if len(year) > 1:
            return datetime.date(int(year) + 2000 * (len(year) == 2), int(month), int(day))
    return None
