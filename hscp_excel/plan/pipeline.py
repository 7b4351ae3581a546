"""Each item's goods against its need, all sites together, if everyone got all that they need."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hscp_excel.plan.asks import Ask, ask_for
from hscp_excel.plan.causes import Cause
from hscp_excel.plan.ledger import Ledger, by_site
from hscp_excel.plan.plan import Shortfall
from hscp_excel.problem.problem import Floats, Ints, Problem

_FOR_WANT_OF_GOODS = {Cause.SUPPLY, Cause.LEAD_TIME, Cause.BUDGET, Cause.GRANTS}
_WHATEVER_THE_GOODS = set(Cause) - _FOR_WANT_OF_GOODS - {Cause.TIME_LIMIT, Cause.SEVERAL}


@dataclass(frozen=True, eq=False)
class Pipeline:
    """Arrays are [period], and 0 in the past."""

    ledger: Ledger
    item: int
    need: Floats  # with what is owed from the past, and without what more goods could not reach

    @property
    def problem(self) -> Problem:
        return self.ledger.problem

    @cached_property
    def _goods(self) -> Floats:
        """The stock at hand, and then what comes within reach of an area in each period."""
        problem, ledger, item, first = self.problem, self.ledger, self.item, self.problem.first_period
        coming = (problem.incoming + ledger.drawn)[:, item]
        coming += by_site(problem, problem.destination, problem.past.receipts[:, item]) if problem.past else 0
        goods, transit = np.zeros(1 + 2 * problem.periods), _transit_to_an_area(problem)
        np.add.at(goods, np.where(transit, 1 + first + transit, 0), ledger.opening[:, item, first])
        np.add.at(goods, 1 + np.arange(problem.periods) + transit[:, None], coming * problem.is_to_come)
        return goods[: 1 + problem.periods]

    @property
    def arrivals(self) -> Floats:
        return self._goods[1:]

    @cached_property
    def other_use(self) -> Floats:
        """What expires or stands in for another item, and what the plan cannot use though areas are short."""
        problem, ledger = self.problem, self.ledger
        gone = (ledger.expired + ledger.instead)[:, self.item].sum(axis=0) * problem.is_to_come
        given = ledger.given[:, self.item].sum(axis=0) @ problem.is_to_come
        there = self._goods.cumsum()[1:]
        usable = np.minimum.accumulate((there - gone.cumsum())[::-1])[::-1].clip(min=0)
        stranded = (usable - given).clip(min=0) * (given < self.need.sum() * (1 - 1e-6))
        return gone + np.diff(stranded * problem.is_to_come, prepend=0)

    @cached_property
    def _course(self) -> Floats:
        problem, course = self.problem, np.zeros((3, self.problem.periods))
        stock, owed = float(self._goods[0]), 0.0
        for period in range(problem.first_period, problem.periods):
            there = max(0.0, stock + self.arrivals[period] - self.other_use[period])
            balance = there - self.need[period] - owed
            balance *= abs(balance) > 1e-6 * self.need.sum()
            course[:, period] = stock, max(0.0, -balance), max(0.0, balance)
            stock, owed = course[2, period], course[1, period] * problem.carries_over[self.item]
        return course

    @property
    def opening(self) -> Floats:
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
        return self.never_met if self.ask is None else self.ask.too_soon

    @property
    def first_short(self) -> int | None:
        """The period in which the plan itself first leaves an area short."""
        is_short = self.ledger.unmet[:, self.item].any(axis=0) & self.problem.is_to_come
        return int(is_short.argmax()) if is_short.any() else None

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
        if cause.is_remainder
        or (_WHATEVER_THE_GOODS & {*cause.obstacles} and not _FOR_WANT_OF_GOODS & {*cause.obstacles})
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


def _transit_to_an_area(problem: Problem) -> Ints:
    """[site]: by the quickest chain of routes, and at most the plan's length."""
    transit = np.where(problem.is_area, 0, problem.periods)
    while True:
        before = transit.copy()
        np.minimum.at(transit, problem.origin, problem.transit + before[problem.destination])
        if (transit == before).all():
            return transit
