"""Quantities and dates as partners type them. The waybill's own figures settle what could mean two things."""

import datetime
import math
from collections.abc import Iterable

from hscp_excel import words
from hscp_excel.problem.cells import Value
from hscp_excel.problem.problem import Item, Problem
from hscp_excel.reading import dates
from hscp_excel.reading.numbers import read_numeral
from hscp_excel.reading.text import CellError, as_text, quoted, western_digits, word_key

_FAR = 10  # times the waybill's figure, from which one is a slip of the finger
_LATEST = 26  # periods after the plan in which a load may still be expected


def quantity(value: Value, item: Item, planned: float) -> float:
    """Raises CellError rather than guess."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        readings = {float(value)}
    elif isinstance(value, str) and (numeral := read_numeral(value)):
        if (
            word_key(numeral.label).removesuffix("s") not in ("", word_key(item.unit).removesuffix("s"))
            or "%" in numeral.label
        ):
            raise CellError(
                f"{quoted(value)} is not in the unit of {item.name}, {item.unit or 'which has none'}."
            )
        readings = set(numeral.readings.values())
    else:
        raise CellError(f"{quoted(value)} is not a quantity.")
    if min(readings) < 0:
        raise CellError(f"{quoted(value)} is below 0.")
    if len(readings) > 1 and not planned:
        raise CellError(f"{quoted(value)} could be {' or '.join(map(as_text, sorted(readings)))}.")
    figure = min(readings, key=lambda each: abs(math.log(each / planned)) if each and planned else 0)
    against = f"The waybill has {words.amount_of(planned, item)}."
    if planned and figure >= _FAR * planned:
        raise CellError(f"{quoted(value)} is far too much. {against}")
    if (
        figure
        and (item.pack_size or 0) > 1
        and figure % (item.pack_size or 1)
        and math.isclose(figure * (item.pack_size or 0), planned)
    ):
        raise CellError(f"{quoted(value)} looks like a count of packs. {against}")
    if figure % 1 and planned / 2 <= figure * 1000 <= planned * 2:
        raise CellError(f"{quoted(value)} looks like thousands or tonnes. {against}")
    # The sheet shows a divisible load rounded, and that is the figure that comes back.
    shown = round(planned, 2 if planned < 1000 else 0)
    return planned if figure and figure in (shown, round(planned, 2)) else figure


def date_order(values: Iterable[Value]) -> str | None:
    """Day or month first, if the dates of one file prove it."""
    proven = {next(iter(found)) for value in values if len(found := dates.date_readings(value)) == 1}
    return proven.pop() if len(proven) == 1 else None


def period(value: Value, problem: Problem, planned: int, order: str | None = None) -> int:
    """Counted from 1, as `planned` is. Raises CellError rather than guess."""
    due = problem.timeline.first_day(planned - 1)
    if days := _days(value, due, order):
        if not due:
            raise CellError(f"{quoted(value)} is a date, but the plan has no Start date.")
        number = problem.timeline.period_of(min(days, key=lambda day: abs(day - due))) + 1
        number = number or 1  # it left on the eve of the plan
    elif (label := dates.period_label(value)) and not (due and western_digits(as_text(value)).isdigit()):
        number = label.number
    else:
        raise CellError(f"{quoted(value)} is not a {'date' if due else 'period'}.")
    if not 1 <= number <= problem.periods + _LATEST:
        raise CellError(f"{quoted(value)} is outside the plan's {words.horizon(problem)}.")
    return number


def _days(value: Value, due: datetime.date | None, order: str | None) -> list[datetime.date]:
    readings = dates.date_readings(value)
    if readings or not due:
        return [readings[order]] if order in readings else list(readings.values())
    if serial := dates.date_from_serial(value):
        return [serial]
    text = as_text(value).rstrip(".") if isinstance(value, str) else ""
    with_year = (f"{text}{mark}{due.year + n}" for n in (-1, 0, 1) for mark in "/.- ")
    return [day for each in with_year for day in dates.date_readings(each).values()]
