"""Quantities and dates as partners type them. The waybill's own figures settle what could mean two things."""

import datetime
import math
from collections.abc import Iterable

from hscp_excel import words
from hscp_excel.problem.cells import Value
from hscp_excel.problem.problem import Item, Problem
from hscp_excel.problem.schema.synonyms import NO, YES
from hscp_excel.reading.parsing import dates
from hscp_excel.reading.parsing.numbers import read_numeral
from hscp_excel.reading.parsing.text import CellError, as_text, quoted, western_digits, word_key

_FAR = 10  # times the waybill's figure, from which one is a slip of the finger
_SMALLEST_PACK = 4  # with fewer units in one, a count of packs cannot be told from a loss
_TICKS = ("x", "ok", "✓", "✔", "√", "v")
_LATEST = 26  # periods after the plan in which a load may still be expected


def yes_or_no(value: Value) -> bool:
    text = as_text(value).strip().casefold()
    if value is True or text in _TICKS or word_key(text) in map(word_key, YES):
        return True
    if value is False or word_key(text) in map(word_key, NO):
        return False
    raise CellError(f"{quoted(value)} is neither yes nor no.")


def plain_number(value: Value) -> float:
    numeral = read_numeral(as_text(value))
    if not numeral or min(numeral.readings.values()) < 0:
        raise CellError(f"{quoted(value)} is not a number of people.")
    return max(numeral.readings.values())  # 1.200 people are not 1.2


def quantity(value: Value, item: Item, planned: float, units: Iterable[str], is_whole_load: bool) -> float:
    """`units` are what its row and its header say. Raises CellError rather than guess."""
    label = ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        readings = {float(value)}
    elif isinstance(value, str) and (numeral := read_numeral(value)):
        readings, label = set(numeral.readings.values()), numeral.label
    else:
        raise CellError(f"{quoted(value)} is not a quantity.")
    for unit in (label, *units):
        if word_key(unit).removesuffix("s") not in ("", word_key(item.unit).removesuffix("s")) or "%" in unit:
            said = quoted(value) if unit == label else f"{quoted(value)}, in {quoted(unit)},"
            raise CellError(f"{said} is not in the unit of {item.name}, {item.unit or 'which has none'}.")
    if min(readings) < 0:
        raise CellError(f"{quoted(value)} is below 0.")
    if len(readings) > 1 and not planned:
        raise CellError(f"{quoted(value)} could be {' or '.join(map(as_text, sorted(readings)))}.")
    figure = min(readings, key=lambda each: abs(math.log(each / planned)) if each and planned else 0)
    against = f"The plan has {words.amount_of(planned, item)}. If it is right, type it with its unit."
    if planned and figure >= _FAR * planned and not label:
        raise CellError(f"{quoted(value)} is far too much. {against}")
    larger_units = {"a count of packs": item.pack_size or 0, "thousands or tonnes": 1000}
    larger_units["tonnes"] = 1000 / (item.weight_kg or 1)
    for unit, size in larger_units.items() if is_whole_load and not label else ():
        if size >= _SMALLEST_PACK and planned / 2 <= figure * size <= planned * 1.25 and figure:
            raise CellError(f"{quoted(value)} looks like {unit}. {against}")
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


def period_or_date(value: Value, problem: Problem, order: str | None = None) -> int:
    """Where a bare number is a period's, although the plan has dates."""
    return period(f"P{as_text(value)}" if as_text(value).isdigit() else value, problem, 1, order)


def _days(value: Value, due: datetime.date | None, order: str | None) -> list[datetime.date]:
    readings = dates.date_readings(value)
    if readings or not due:
        return [readings[order]] if order in readings else list(readings.values())
    if serial := dates.date_from_serial(value):
        return [serial]
    text = as_text(value).rstrip(".") if isinstance(value, str) else ""
    with_year = (f"{text}{mark}{due.year + n}" for n in (-1, 0, 1) for mark in "/.- ")
    return [day for each in with_year for day in dates.date_readings(each).values()]
