"""A change that Explain can try, as the cells that a user would type in."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from hscp_excel.plan.causes import Cause
from hscp_excel.problem.problem import Floats, Problem
from hscp_excel.reading.records.table import Row
from hscp_excel.reading.records.tables import Tables
from hscp_excel.words import number

STEP = 0.25  # every limit is raised by the same share, so that gains can be set side by side
NEARLY_FULL = 0.75


@dataclass(frozen=True)
class Edit:
    sheet: str
    row: Row  # one that is not on the sheet is a new row
    column: str
    after: float | None  # None empties the cell

    @property
    def before(self) -> Any:
        return self.row.typed.get(self.column)

    @property
    def names(self) -> dict[str, Any]:
        """What tells the row from the others of its sheet."""
        return {name: self.row.typed[name] for name in self.row.spec.key if name in self.row.typed}


@dataclass(frozen=True)
class Idea:
    """Of ideas on one `subject`, only the best is shown. `promise` orders those of one `cause` for trying."""

    cause: Cause
    subject: str
    title: str
    edits: tuple[Edit, ...]
    promise: float = 0.0
    is_asked_for: bool = False  # by Pipeline


def edited(tables: Tables, idea: Idea) -> Tables:
    """An idea's edits are all in one row."""
    sheet, old = idea.edits[0].sheet, idea.edits[0].row
    new = old.changed({edit.column: edit.after for edit in idea.edits})
    rows = [new if row is old else row for row in tables[sheet]]
    return tables.with_rows(sheet, rows if old.index is not None else [*rows, new])


def round_up(value: float) -> float:
    """To two figures, as a person would type it."""
    unit = 10.0 ** (math.floor(math.log10(value)) - 1)
    return float(f"{math.ceil(value / unit - 1e-9) * unit:.3g}")


def pressure(used: Floats, limit: float) -> float:
    """0 if the limit is never near; otherwise the higher, the more often it is."""
    if not limit:
        return 0.5 * bool(len(used))
    return float((used[used >= NEARLY_FULL * limit] / limit).sum())


def periods_of(row: Row, tables: Tables, problem: Problem) -> list[int]:
    """The periods still to come in which this row counts."""
    to_come = range(problem.first_period, problem.periods)
    if row["Period"] is not None:
        return [row["Period"] - 1] if row["Period"] - 1 in to_come else []
    others = [name for name in row.spec.key if name != "Period"]
    alike = (other for other in tables[row.spec.name] if all(other[name] == row[name] for name in others))
    replaced = {other["Period"] for other in alike}
    return [period for period in to_come if period + 1 not in replaced]


def raise_limit(cause: Cause, subject: str, row: Row, column: str, promise: float) -> Iterator[Idea]:
    """Raises the cell by STEP, unless that has no `promise`. A limit of zero is lifted altogether."""
    if promise:
        limit = row[column]
        after = float(f"{limit + round_up(limit * STEP):.12g}") if limit else None
        title = f"Lift the {subject}" if after is None else f"Raise {subject} to {number(after)}"
        yield Idea(cause, subject, title, (Edit(row.spec.name, row, column, after),), promise)


def raise_capacities(problem: Problem, tables: Tables, column: str, used: Floats) -> Iterator[Idea]:
    """For each row of Capacities whose `column` is nearly reached by `used` [site, item, period]."""
    site_at = {site.name: index for index, site in enumerate(problem.sites)}
    for row in tables["Capacities"]:
        if row[column] is None:
            continue
        sizes = problem.size_in(row["Measure"]) * [row["Item"] in (None, item.name) for item in problem.items]
        promise = pressure(
            (sizes @ used[site_at[row["Site"]]])[periods_of(row, tables, problem)], row[column]
        )
        what = f" for {row['Item']}" * bool(row["Item"]) + f" in period {row['Period']}" * bool(row["Period"])
        yield from raise_limit(Cause.CAPACITY, f"{column} at {row['Site']}{what}", row, column, promise)
