"""Each item's goods against its need, all sites together, if everyone got all that they need."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hscp_excel.plan.asks import Ask, ask_for
from hscp_excel.plan.causes import Cause
from hscp_excel.plan.ledger import Ledger
from hscp_excel.plan.plan import Shortfall
from hscp_excel.problem.problem import Floats, Problem

_FOR_WANT_OF_GOODS = {Cause.SUPPLY, Cause.LEAD_TIME, Cause.BUDGET, Cause.GRANTS}


@dataclass(frozen=True, eq=False)
class Pipeline:
    """Arrays are [period], and 0 in the past."""

    ledger: Ledger
    item: int
    need: Floats  # with what is owed from the past, and without what more goods could not reach

    @property
    def problem(self) -> Problem:
        return self.ledger.problem

    @property
    def arrivals(self) -> Floats:
        """Stock with an Arrives, and the plan's orders."""
        return (self.problem.incoming + self.ledger.drawn)[:, self.item].sum(axis=0) * self.problem.is_to_come

    @property
    def other_use(self) -> Floats:
        """What expires, or stands in for another item."""
        return (self.ledger.expired + self.ledger.instead)[:, self.item].sum(axis=0) * self.problem.is_to_come

    @cached_property
    def _course(self) -> Floats:
        problem, course = self.problem, np.zeros((3, self.problem.periods))
        stock, owed = float(self.ledger.opening[:, self.item, problem.first_period].sum()), 0.0
        stock += problem.past.receipts[:, self.item, problem.first_period :].sum() if problem.past else 0
        for period in range(problem.first_period, problem.periods):
            there = max(0.0, stock + self.arrivals[period] - self.other_use[period])
            balance = there - self.need[period] - owed
            balance *= abs(balance) > 1e-6 * self.need.sum()
            course[:, period] = stock, max(0.0, -balance), max(0.0, balance)
            stock, owed = course[2, period], course[1, period] * problem.carries_over[self.item]
        return course

    @property
    def opening(self) -> Floats:
        """With what is on the road."""
        return self._course[0]

    @property
    def shortage(self) -> Floats:
        """Where need carries over, all that is owed by then."""
        return self._course[1]

    @property
    def closing(self) -> Floats:
        return self._course[2]

    @property
    def never_met(self) -> float:
        return float(self.shortage[-1] if self.problem.carries_over[self.item] else self.shortage.sum())

    @property
    def runs_out(self) -> int | None:
        """The first day without, counted from 0."""
        if not self.shortage.any():
            return None
        period = int(np.flatnonzero(self.shortage)[0])
        lasts = (1 - self.shortage[period] / self.need[period]) * self.problem.period_days[period]
        return int(self.problem.days_before[period] + lasts * (not self.problem.items[self.item].needed_once))

    @property
    def too_soon(self) -> float:
        """The part of `never_met` that the ask would not prevent."""
        return max(0.0, self.never_met - (self.ask.quantity if self.ask else 0))

    @cached_property
    def ask(self) -> Ask | None:
        lasting = np.minimum.accumulate(self.shortage[::-1])[::-1]
        short = np.diff(lasting, prepend=0) if self.problem.carries_over[self.item] else self.shortage
        return ask_for(self.ledger, self.item, short) if self.never_met else None


def pipelines(ledger: Ledger, causes: Sequence[Shortfall]) -> list[Pipeline]:
    """Of the items that are still needed."""
    problem, first = ledger.problem, ledger.problem.first_period
    others = {
        (cause.area, cause.item)
        for cause in causes
        if cause.is_remainder or (cause.obstacles and _FOR_WANT_OF_GOODS.isdisjoint(cause.obstacles))
    }
    is_beyond_help = np.array([[(s.name, i.name) in others for i in problem.items] for s in problem.sites])
    need = (problem.need - ledger.met_by_substitutes) * problem.is_to_come
    need[:, :, first] += ledger.unmet[:, :, first - 1] * problem.carries_over * (first > 0)
    # Where need carries over, it is the latest that is never met.
    lost = np.where(
        problem.carries_over[:, None],
        np.diff(
            (need.cumsum(axis=2) - (need.sum(axis=2) - ledger.never_met)[:, :, None]).clip(min=0), prepend=0
        ),
        ledger.unmet * problem.is_to_come,
    )
    total = (need - lost * is_beyond_help[:, :, None]).sum(axis=0)
    # A substitute may meet what was owed from before, which then is not asked of the item itself.
    total = np.diff(
        np.minimum.accumulate(total.cumsum(axis=1)[:, ::-1], axis=1)[:, ::-1].clip(min=0), prepend=0
    )
    return [Pipeline(ledger, item, total[item]) for item in np.flatnonzero(need.any(axis=(0, 2))).tolist()]
