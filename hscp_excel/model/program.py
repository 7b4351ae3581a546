"""A built model as plain arrays, so that parts of it can be handed to HiGHS many times at little cost."""

from dataclasses import dataclass, fields, replace
from enum import IntEnum, auto
from functools import cached_property

import numpy as np

from hscp_excel.problem.problem import Flags, Floats, Ints


class Role(IntEnum):
    """What a variable stands for. Those from TRIPS on are the switches: whole numbers that allow a flow."""

    SHIPMENT = auto()
    DRAW = auto()
    STOCK = auto()
    UNMET = auto()  # under Fairness, one variable for each tenth
    GIVEN = auto()  # this and the next only of goods that are tied to others
    INSTEAD = auto()
    LOADING = auto()  # trips that carry one mix of large packs
    BALANCE = auto()  # whatever else follows from the decisions
    EXCESS = auto()  # always 0; it marks the row of a budget or a limit on trips
    SLACK = auto()  # makes one row a range
    TRIPS = auto()
    SERVED = auto()
    VISIT = auto()
    FLEET = auto()
    CHOICE = auto()


@dataclass(frozen=True, eq=False)
class Labels:
    """For each variable, what it is about; -1 where that does not apply."""

    role: Ints
    site: Ints  # of a shipment or its trips: the destination
    item: Ints
    period: Ints  # of a shipment or its trips: the dispatch
    route: Ints
    offer: Ints
    family: Ints  # of the item; rows join only the items of one, but for shared limits

    @cached_property
    def is_switch(self) -> Flags:
        return self.role >= Role.TRIPS

    def of(self, variables: Flags | Ints) -> "Labels":
        return Labels(*(getattr(self, label.name)[variables] for label in fields(self)))


@dataclass(frozen=True, eq=False)
class Program:
    """Minimise cost @ x + offset, with row_lower <= A x <= row_upper. A's entries are in row order."""

    labels: Labels
    cost: Floats
    lower: Floats
    upper: Floats
    whole: Flags
    row_lower: Floats
    row_upper: Floats
    entry_row: Ints
    entry_column: Ints
    entry_value: Floats
    offset: float = 0.0

    @property
    def size(self) -> int:
        return len(self.cost)

    def value(self, x: Floats) -> float:
        return float((self.cost * x).sum()) + self.offset

    def activity(self, x: Floats) -> Floats:
        return np.bincount(
            self.entry_row, self.entry_value * x[self.entry_column], len(self.row_lower)
        ).astype(float)

    def excess(self, x: Floats) -> Floats:
        """[row]: by how much x breaks it."""
        activity = self.activity(x)
        return np.maximum(activity - self.row_upper, self.row_lower - activity).clip(min=0)

    def allows(self, x: Floats) -> bool:
        """Whether x is a solution, to within a solver's tolerance."""
        whole = np.where(self.whole, x.round(), x)
        in_range = (np.abs(whole - x) <= 1e-6) & (x >= self.lower - 1e-7) & (x <= self.upper + 1e-7)
        return bool(in_range.all() and self.excess(whole).max(initial=0) <= 1e-6)

    def rows_with(self, columns: Flags) -> Flags:
        return np.bincount(self.entry_row[columns[self.entry_column]], minlength=len(self.row_lower)) > 0

    def relaxed(self, keep_whole: Flags | bool = False) -> "Program":
        return replace(self, whole=self.whole & keep_whole)

    def part(self, free: Flags, x: Floats, rows: Flags | None = None) -> "Program":
        """The program over the `free` variables alone, with the others held at x."""
        held = np.where(free, 0.0, x)
        rows = self.rows_with(free) if rows is None else rows
        taken = self.activity(held)[rows]
        kept = free[self.entry_column] & rows[self.entry_row]
        return Program(
            self.labels.of(free),
            self.cost[free],
            self.lower[free],
            self.upper[free],
            self.whole[free],
            self.row_lower[rows] - taken,
            self.row_upper[rows] - taken,
            (rows.cumsum() - 1)[self.entry_row[kept]],
            (free.cumsum() - 1)[self.entry_column[kept]],
            self.entry_value[kept],
            self.value(held),
        )

    @cached_property
    def _by_column(self) -> tuple[Ints, Ints]:
        order = np.argsort(self.entry_column, kind="stable")
        return order, np.searchsorted(self.entry_column[order], np.arange(self.size + 1))

    def entries_of(self, columns: Ints) -> tuple[Ints, Ints]:
        """For every entry of these columns: which of them it is in, and its position among all entries."""
        order, starts = self._by_column
        lengths = starts[columns + 1] - starts[columns]
        of = np.arange(len(columns)).repeat(lengths)
        return of, order[starts[columns][of] + np.arange(len(of)) - (lengths.cumsum() - lengths)[of]]

    def split(self, columns: Ints, upper: Floats) -> "Program":
        """With a copy of each of these columns at the end, so that a variable can be a sum of pieces."""
        copy, copied = self.entries_of(columns)
        entries = np.concatenate([np.arange(len(self.entry_row)), copied])
        by_row = np.argsort(self.entry_row[entries], kind="stable")
        every = np.concatenate([np.arange(self.size), columns])
        return replace(
            self,
            labels=self.labels.of(every),
            cost=self.cost[every],
            lower=self.lower[every],
            upper=np.concatenate([self.upper, upper]),
            whole=self.whole[every],
            entry_row=self.entry_row[entries][by_row],
            entry_column=np.concatenate([self.entry_column, self.size + copy])[by_row],
            entry_value=self.entry_value[entries][by_row],
        )

    def with_floors(self, rows: list[tuple[Ints, Floats]]) -> "Program":
        """With these rows too: variables, and the weights with which they add up to at least 1."""
        first, lengths = len(self.row_lower), np.array([len(columns) for columns, _ in rows], dtype=np.intp)
        return replace(
            self,
            row_lower=np.append(self.row_lower, np.ones(len(rows))),
            row_upper=np.append(self.row_upper, np.full(len(rows), np.inf)),
            entry_row=np.append(self.entry_row, first + np.arange(len(rows)).repeat(lengths)),
            entry_column=np.concatenate([self.entry_column, *(columns for columns, _ in rows)]),
            entry_value=np.concatenate([self.entry_value, *(values for _, values in rows)]),
        )

    def with_ceiling(self, cost: Floats, ceiling: float) -> "Program":
        """The same program with one more row: cost @ x <= ceiling."""
        columns = np.flatnonzero(cost)
        return replace(
            self,
            row_lower=np.append(self.row_lower, -np.inf),
            row_upper=np.append(self.row_upper, ceiling),
            entry_row=np.append(self.entry_row, np.full(len(columns), len(self.row_lower))),
            entry_column=np.append(self.entry_column, columns),
            entry_value=np.append(self.entry_value, cost[columns]),
        )


def merged(x: Floats, free: Flags, values: Floats) -> Floats:
    """x with the solution of `part(free, x)` put back."""
    x = x.copy()
    x[free] = values
    return x
