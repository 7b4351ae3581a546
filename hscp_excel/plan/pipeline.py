"""Each item's goods against its need, all sites together, if everyone got all that they need."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hscp_excel.plan.causes import Cause
from hscp_excel.plan.ledger import Cost, Ledger
from hscp_excel.plan.plan import Shortfall
from hscp_excel.problem.problem import Floats, Problem
from hscp_excel.problem.reach import reach_from
from hscp_excel.problem.schema.choices import Measure

_FOR_WANT_OF_GOODS = {Cause.SUPPLY, Cause.LEAD_TIME, Cause.BUDGET, Cause.GRANTS}


@dataclass(frozen=True)
class Ask:
    """What would prevent as much of a shortage as can still be prevented."""

    site: int
    period: int  # in which it must be there
    day: int  # by which it must be ordered
    quantity: float
    purchase: float | None  # None if Supply has no price for it
    delivery: float  # at the plan's average for a kilogram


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
        """From the cheapest source that is in time, or failing that from the quickest."""
        asks = [self._ask_of(*source) for source in self._sources()] if self.never_met else []
        best = min(filter(None, asks), key=lambda found: found[0], default=None)
        return best and best[1]

    def _sources(self) -> list[tuple[int, int, float, float | None]]:
        """Site, lead time, minimum and price. With no offer, it is the store that handles the most."""
        problem = self.problem
        is_own = problem.on_offer.item[:, 0] == self.item
        if offers := [offer for offer, own in zip(problem.offers, is_own, strict=True) if own]:
            return [(offer.site, offer.lead_days, offer.minimum, offer.price or None) for offer in offers]
        outlets = np.bincount(problem.origin, minlength=len(problem.sites))
        return [
            (int(np.lexsort((outlets, self.ledger.dispatches[:, self.item].sum(axis=1)))[-1]), 0, 0, None)
        ]

    def _ask_of(
        self, site: int, lead_days: int, minimum: float, price: float | None
    ) -> tuple[tuple[int, float], Ask] | None:
        problem, item = self.problem, self.item
        days, is_short = problem.days_before, self.ledger.unmet[:, item, problem.first_period :].any(axis=1)
        arrives = _arrivals_from(problem, site)[:, item]
        if not (is_short & (arrives < problem.periods)).any():
            return None
        transit = int(arrives[is_short & (arrives < problem.periods)].max()) - problem.first_period
        soonest = int(np.searchsorted(days, days[problem.first_period] + lead_days)) + transit
        if not (later := np.flatnonzero(self.shortage[soonest:])).size:
            return None
        quantity = self.never_met if problem.carries_over[item] else float(self.shortage[soonest:].sum())
        pack, period = problem.pack[item] or 1, soonest + int(later[0]) - transit
        quantity = float(np.ceil(max(quantity, minimum) / pack - 1e-9) * pack)
        purchase, delivery = price and quantity * price, quantity * _cost_of_delivering(self.ledger)[item]
        return (period + transit, purchase or 0), Ask(
            site, period, int(days[period]) - lead_days, quantity, purchase, delivery
        )


def pipelines(ledger: Ledger, causes: Sequence[Shortfall]) -> list[Pipeline]:
    """Of the items that are still needed."""
    problem, first = ledger.problem, ledger.problem.first_period
    others = {
        (c.area, c.item) for c in causes if c.is_remainder or _FOR_WANT_OF_GOODS.isdisjoint(c.obstacles)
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


def _arrivals_from(problem: Problem, site: int) -> Floats:
    """[site, item]: the first period in which goods from there could come; the plan's length if never."""
    if (key := f"arrivals from {site}") not in problem.derived:
        source = np.zeros(problem.need.shape, dtype=bool)
        source[site, :, problem.first_period] = True
        reach = reach_from(problem, source)
        problem.derived[key] = np.where(reach.any(axis=2), reach.argmax(axis=2), problem.periods)
    arrivals: Floats = problem.derived[key]
    return arrivals


def _cost_of_delivering(ledger: Ledger) -> Floats:
    """[item]: of one unit. With no weights, all units count alike."""
    kg, to_come = ledger.problem.size_in(Measure.KG), ledger.to_come
    sizes = kg if kg.any() else np.ones_like(kg)
    moved = sizes @ ledger.arrivals[ledger.problem.is_area][:, :, ledger.problem.is_to_come].sum(axis=(0, 2))
    return sizes * (to_come.money - to_come.costs[Cost.SUPPLY].sum()) / (moved or np.inf)
