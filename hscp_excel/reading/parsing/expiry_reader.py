"""Use by: a date, a month or a period, in the light of the other cells of its column."""

import datetime
import re
from collections.abc import Sequence
from functools import cached_property

from hscp_excel.problem.cells import Value
from hscp_excel.reading.parsing import dates
from hscp_excel.reading.parsing.text import CellError, quoted, tidy, western_digits

_SHORT_MONTH = re.compile(r"(\d\d?)[-/.](\d\d)")  # as 14-08 or 08/14
_YEARS = range(1950, 2201)
_LAST_PERIOD = 1000  # a larger number is more likely a year


class ExpiryReader:
    """Where the column does not show which figure is the month, the earlier reading is the safe one."""

    def __init__(self, cells: Sequence[Value], doubts: dict[str, tuple[Value, str]]) -> None:
        self.cells, self.doubts = cells, doubts

    def read(self, value: Value) -> datetime.date | int:
        """The last good day, or a period counted from 1."""
        if readings := _readings(value):
            possible = {day for order, day in readings.items() if order in self._orders} or set(
                readings.values()
            )
            if len(possible) > 1:
                what = (
                    "The dates under Use by do not show which figure is the month, so the "
                    "earlier day is taken."
                )
                self.doubts.setdefault(what, (value, "Type them year first, such as 2027-03-31."))
            return min(possible)
        label = dates.period_label(value)
        if label and not label.year and label.number < _LAST_PERIOD:
            return label.number
        raise CellError(
            f"{quoted(value)} is not a date, a month with its year, or a period number.",
            "Type it year first, such as 2027-03-31, or 2027-03 for a month.",
        )

    @cached_property
    def _orders(self) -> set[str]:
        """Those that fit every cell which has them."""
        found = [set(readings) for cell in set(self.cells) if (readings := _readings(cell))]
        pairs = {dates.DAY_FIRST, dates.MONTH_FIRST}, {"year, month", "month, year"}
        return {
            order for pair in pairs for order in pair if all(order in each for each in found if each & pair)
        }


def _readings(value: Value) -> dict[str, datetime.date]:
    readings = dates.date_readings(value)
    if day := dates.date_from_serial(value):
        readings = {"": day}
    elif (month := dates.month_label(value)) and month.year in _YEARS:
        readings = {"": _before(month.year or 0, month.number)}
    elif isinstance(value, str) and (short := _SHORT_MONTH.fullmatch(western_digits(tidy(value)))):
        one, other = map(int, short.groups())
        either = {"year, month": (one, other), "month, year": (other, one)}
        readings = {order: _before(2000 + y, m) for order, (y, m) in either.items() if 1 <= m <= 12}
    return {order: day for order, day in readings.items() if day.year >= _YEARS.start - 1}


def _before(year: int, month: int) -> datetime.date:
    return datetime.date(year, month, 1) - datetime.timedelta(days=1)
