"""Where a column of expiry dates is not read, the rows of Stock that expire too soon are named."""

import contextlib
import datetime
from collections.abc import Iterator, Mapping

from hscp_excel import words
from hscp_excel.problem.cells import Value
from hscp_excel.reading.parsing.context import Context
from hscp_excel.reading.parsing.expiry_reader import ExpiryReader
from hscp_excel.reading.parsing.text import CellError, listed, quoted, row_ranges
from hscp_excel.reading.records.table import Row


def expiring_stock(expiry_cells: Mapping[Row, Value], context: Context) -> Iterator[str]:
    """Whole sentences: of what has expired before the plan starts, and of what expires before it ends."""
    start, end = context.start_date, context.timeline.last_day((context.periods or 1) - 1)
    if not start or not end:
        return
    last_days = _last_good_days({row: cell for row, cell in expiry_cells.items() if row["Quantity"]})
    expired = {row: day for row, day in last_days.items() if day < start}
    expiring = {row: day for row, day in last_days.items() if start <= day < end}
    if expired:
        yield f"The plan counts goods that expire before it starts: {_named(expired)}."
    if expiring:
        yield f"Some goods expire before the plan ends: {_named(expiring)}."


def _last_good_days(cells: Mapping[Row, Value]) -> dict[Row, datetime.date]:
    reader, days = ExpiryReader(list(cells.values()), {}), {}
    for row, cell in cells.items():
        with contextlib.suppress(CellError):
            if isinstance(day := reader.read(cell), datetime.date):
                days[row] = day
    return days


def _named(last_days: Mapping[Row, datetime.date]) -> str:
    soonest_first = sorted(last_days.items(), key=lambda pair: pair[1])
    lots = listed(
        f"{quoted(row['Item'])} at {quoted(row['Site'])} on {words.day(day)}" for row, day in soonest_first
    )
    return f"{lots} ({row_ranges([row.index + 1 for row in last_days if row.index is not None])})"
