"""Builds long tables a column at a time, straight from the plan's arrays."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hscp_excel import words
from hscp_excel.plan.name_lookup import axis_names
from hscp_excel.problem.problem import Floats, Ints, Problem
from hscp_excel.sheets.layout import Column, Kind, Link, Table

Filled = tuple[Column, Sequence[Any]]
_FIRST_RECORD = 6  # under the title, the stamp, a note, a gap and the header


def table_of(filled: Sequence[Filled], **options: Any) -> Table:
    rows = list(zip(*(values for _, values in filled), strict=True))
    return Table([column for column, _ in filled], rows, **options)


def link_to_record(sheet: str, record: int) -> Link:
    """For a sheet that is one note and one table."""
    row = _FIRST_RECORD + int(record)
    return Link(f"{sheet}, row {row}", sheet, f"A{row}")


def pick(choices: Sequence[Any], positions: Ints) -> list[Any]:
    return [choices[position] for position in positions.tolist()]


def figures(header: str, values: Floats, kind: Kind = Kind.QUANTITY, **options: Any) -> Filled:
    """NaN leaves the cell empty."""
    return Column(header, kind, **options), values.tolist()


def if_any(filled: Filled) -> list[Filled]:
    """A column that would be empty all the way down is left out."""
    return [filled] if any(value and value == value for value in filled[1]) else []


def when(problem: Problem, periods: Ints, header: str = "Period", date_header: str = "Date") -> list[Filled]:
    """The period and, where Start date is set, its first day. An index of -1 leaves both empty."""
    indexes = range(int(np.max(periods, initial=0)) + 1)
    filled: list[Filled] = [(Column(header, Kind.WHOLE), pick([*(i + 1 for i in indexes), None], periods))]
    if problem.settings.start_date:
        filled.append((Column(date_header, Kind.DATE), pick([*map(problem.date_of, indexes), None], periods)))
    return filled


def on_days(problem: Problem, header: str, days: Sequence[int | None]) -> Filled:
    """Dates, or with no Start date the days' numbers."""
    if problem.settings.start_date:
        return Column(header, Kind.DATE), [None if n is None else problem.timeline.date_on(n) for n in days]
    return Column(f"{header} (day)", Kind.WHOLE), [None if n is None else n + 1 for n in days]


def period_header(problem: Problem, period: int) -> str:
    date = problem.date_of(period)
    lines = [f"Period {period + 1}", words.day(date).rpartition(" ")[0] if date else ""]
    return "\n".join(filter(None, [*lines, "(past)" * (period < problem.first_period)]))


def legs(problem: Problem, routes: Ints) -> list[Filled]:
    names = axis_names(problem)["route"]
    return [
        (Column(header), pick([leg[part] for leg in names], routes))
        for part, header in enumerate(("From", "To", "Vehicle"))
    ]


def sites(problem: Problem, positions: Ints, header: str = "Site") -> Filled:
    return Column(header), pick([site.name for site in problem.sites], positions)


def items(problem: Problem, positions: Ints) -> Filled:
    return Column("Item"), pick([item.name for item in problem.items], positions)


def units(problem: Problem, positions: Ints) -> list[Filled]:
    return if_any((Column("Unit"), pick([item.unit for item in problem.items], positions)))


def ratio(part: Floats, whole: Floats) -> Floats:
    return np.divide(part, whole, out=np.full(np.shape(part), np.nan), where=whole > 0)


def in_currency(header: str, problem: Problem) -> str:
    return f"{header} ({problem.settings.currency})" if problem.settings.currency else header
