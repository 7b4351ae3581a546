"""What to ask for, and by when, to prevent as much of a shortage as can still be prevented."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hscp_excel.plan.ledger import Cost, Ledger
from hscp_excel.problem.problem import Floats, Problem
from hscp_excel.problem.reach import reach_from
from hscp_excel.problem.schema.choices import Measure


@dataclass(frozen=True)
class Ask:
    site: int  # this and the next two are of its first order
    period: int
    day: int
    quantity: float
    not_on_offer: float  # the part for which money alone is not enough
    too_soon: float  # the shortage that no order can reach in time
    purchase: float | None  # None if Supply has no price for it
    delivery: float  # at the plan's average for a kilogram


class _Part(NamedTuple):
    day: int
    site: int
    period: int
    quantity: float
    price: float
    is_on_offer: bool


class _Source(NamedTuple):
    price: float
    site: int
    lead_days: int
    transit: int  # to the farthest area that is short
    offer: int | None


def ask_for(ledger: Ledger, item: int, short: Floats) -> Ask | None:
    """`short` is [period]. None if nothing could come in time."""
    buyer = _Buyer(ledger, item)
    if not (parts := list(buyer.parts_for(short))):
        return None
    first, quantity = min(parts), sum(part.quantity for part in parts)
    return Ask(
        first.site,
        min(part.period for part in parts),
        first.day,
        quantity,
        sum(part.quantity for part in parts if not part.is_on_offer),
        buyer.too_soon,
        sum(part.quantity * part.price for part in parts) or None,
        quantity * float(_cost_of_delivering(ledger)[item]),
    )


class _Buyer:
    """It takes what the plan leaves of the offers, the cheapest first and as late as it can."""

    def __init__(self, ledger: Ledger, item: int) -> None:
        self.problem, self.item = ledger.problem, item
        self.offers, self.orders = ledger.problem.on_offer, ledger.orders.copy()
        self.too_soon = 0.0
        self.sources = sorted(_sources(ledger, item), key=lambda source: source[:4])

    def parts_for(self, short: Floats) -> Iterator[_Part]:
        carries_over, periods = self.problem.carries_over[self.item], self.problem.periods
        lacking = 0.0  # below 0 where packs or a minimum have brought more than was short
        beyond: _Part | None = None  # when more than is on offer would first be needed
        for period in range(self.problem.first_period, periods):
            lacking += float(short[period])
            in_time = [each for each in self.sources if self._day(each, period - each.transit) is not None]
            later = float(short[period + 1 :].sum())
            while part := self._order_the_cheapest(in_time, period, lacking, later):
                lacking -= part.quantity
                yield part
            if lacking <= 1e-6 * short.sum():
                beyond = None
            elif in_time:
                source = in_time[-1]  # more is seldom to be had at the lowest price
                due = period - source.transit
                beyond = beyond or _Part(
                    self._day(source, due) or 0, source.site, due, 0, source.price, False
                )
            if carries_over and period < periods - 1:
                continue  # a later offer may still meet it
            if beyond:
                yield beyond._replace(quantity=self._in_packs(lacking))
                lacking, beyond = lacking - self._in_packs(lacking), None
            elif not in_time:
                self.too_soon, lacking = self.too_soon + lacking, 0.0

    def _day(self, source: _Source, period: int) -> int | None:
        """By which to order for that period, unless it has passed."""
        days, first = self.problem.days_before, self.problem.first_period
        day = int(days[period]) - source.lead_days
        return day if period >= first and day >= days[first] else None

    def _order_the_cheapest(
        self, sources: list[_Source], period: int, wanted: float, later: float
    ) -> _Part | None:
        """What a minimum order brings beyond all that is short, now or `later`, raises its price."""
        choices = [
            (source.offer, part)
            for source in sources
            for earlier in range(period - source.transit, -1, -1)
            if (part := self._part(source, earlier, wanted))
        ]
        if not choices:
            return None
        of_use = self._in_packs(wanted + later)
        at, part = min(choices, key=lambda each: each[1].price * max(1, each[1].quantity / of_use))
        self.orders[at, part.period] += part.quantity
        return part

    def _part(self, source: _Source, period: int, wanted: float) -> _Part | None:
        offers, at = self.offers, source.offer
        if at is None or self._in_packs(wanted) <= 0 or (day := self._day(source, period)) is None:
            return None
        has, least = self.orders[at, period], offers.least[at, period]
        room = min(offers.most[at, period] - has, offers.total_left[at] - self.orders[at].sum())
        quantity = min(max(self._in_packs(wanted), least - has), -self._in_packs(-room))
        if quantity <= 0 or has + quantity < least * (1 - 1e-9):
            return None
        return _Part(day, source.site, period, float(quantity), source.price, True)

    def _in_packs(self, amount: float) -> float:
        """Rounded up. Goods with no pack go by whole units."""
        pack = self.problem.pack[self.item] or 1
        return float(np.ceil(amount / pack - 1e-6) * pack)


def _sources(ledger: Ledger, item: int) -> Iterator[_Source]:
    """With no offer, it is the store that handles the most of the item."""
    problem = ledger.problem
    own = np.flatnonzero(problem.on_offer.item[:, 0] == item).tolist()
    found: list[tuple[float, int, int, int | None]] = [
        (problem.offers[at].price, problem.offers[at].site, problem.offers[at].lead_days, at) for at in own
    ]
    outlets = np.bincount(problem.origin, minlength=len(problem.sites))
    busiest = int(np.lexsort((outlets, ledger.dispatches[:, item].sum(axis=1)))[-1])
    is_short = ledger.unmet[:, item, problem.first_period :].any(axis=1)
    for price, site, lead_days, offer in found or [(0.0, busiest, 0, None)]:
        arrives = _arrivals_from(problem, site)[is_short, item]
        if len(arrives := arrives[arrives < problem.periods]):
            yield _Source(price, site, lead_days, int(arrives.max()) - problem.first_period, offer)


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
