"""Follows the goods of the past through every site but the areas. What is not at a store cannot leave it."""

from collections.abc import Sequence

import numpy as np

from hscp_excel.operation.last_plan import LastPlan
from hscp_excel.operation.replay import Actuals
from hscp_excel.plan.areas import without_dust
from hscp_excel.plan.ledger import by_site
from hscp_excel.problem.offers import Order, added_up
from hscp_excel.problem.problem import Flags, Floats, Problem


class Stores:
    def __init__(
        self,
        problem: Problem,
        last: LastPlan,
        actuals: Actuals,
        orders: Sequence[Order],
        first: int,
        apart: Floats,
    ) -> None:
        self.problem, self.due, self.counts, self.apart = problem, last.due, actuals.counts, apart
        has_passed = np.arange(problem.periods) < first
        self.planned = last.ordered.shipments * has_passed
        self.shipments = self.planned.copy()
        self.shipments[:, :, sorted(actuals.complete_periods)] = 0
        self.is_assumed = self.shipments > 0
        self.receipts, self.held_up = np.zeros((2, *self.planned.shape))
        for shipment, quantity in actuals.dispatched.items():
            self.shipments[shipment], self.is_assumed[shipment] = quantity, False
            for arrival, received in actuals.receipts[shipment]:
                self.receipts[shipment[0], shipment[1], arrival : arrival + 1] += received
        self.supply = added_up(problem, orders) * has_passed
        # More can have been drawn only where that takes no notice, and no one has said what came.
        self.on_call = problem.supply * ~problem.on_offer.has_terms
        for order in (order for order in orders if order.is_reported):
            self.on_call[order.site, order.item, order.due : order.due + 1] = 0
        self.recounted, self.unexplained = np.zeros((2, *self.supply.shape))
        self.held = problem.stock + 0.0
        self.beyond_plan = np.zeros_like(self.held)  # sent, and not yet drawn for
        for period in range(first):
            self._go_through(period)

    def _go_through(self, period: int) -> None:
        problem, leaving = self.problem, self.shipments[:, :, period]
        is_assumed, due = self.is_assumed[:, :, period], self.due[:, :, period]
        self.held += problem.incoming[:, :, period] + self.supply[:, :, period]
        self.held += by_site(problem, problem.destination, self.receipts[:, :, period])
        self.beyond_plan += by_site(problem, problem.origin, leaving - self.planned[:, :, period])

        def there() -> Floats:
            return self.held + by_site(problem, problem.destination, leaving * (is_assumed & (due == period)))

        def lacking() -> Floats:
            return lacking_at(problem, there(), leaving)

        self.beyond_plan -= self._draw(np.minimum(lacking(), self.beyond_plan.clip(min=0)), period)
        # A load that is cut may itself have been meant to go on in the same period.
        while (cut := cut_back(problem, leaving, is_assumed, lacking())).any():
            leaving -= cut
            self.held_up[:, :, period] += cut
        self._draw(lacking(), period)
        self.unexplained[:, :, period] = unexplained = lacking()
        is_offered = self.on_call[:, :, period] > 0
        self.supply[:, :, period] += unexplained * is_offered  # and so it is paid for
        self.recounted[:, :, period] = unexplained * ~is_offered
        self.held = (there() - by_site(problem, problem.origin, leaving)).clip(min=0)
        self.held = (self.held + self.apart[:, :, period]).clip(min=0)
        route, item = np.nonzero(is_assumed & (due < problem.periods))
        self.receipts[route, item, due[route, item]] += leaving[route, item]
        for (site, goods, when), counted in self.counts.items():
            if when == period and not problem.is_area[site]:
                found = without_dust(counted - self.held[site, goods], np.array(counted))
                self.recounted[site, goods, period] += found
                self.held[site, goods] = counted

    def _draw(self, wanted: Floats, period: int) -> Floats:
        """From the latest offers that were left. Returns what they gave."""
        drawn = np.zeros_like(wanted)
        for earlier in range(period, -1, -1) if wanted.any() else ():
            left = self.on_call[:, :, earlier] - self.supply[:, :, earlier]
            more = np.minimum(wanted - drawn, left).clip(min=0)
            self.supply[:, :, earlier] += more
            drawn += more
        self.held += drawn
        return drawn


def lacking_at(problem: Problem, held: Floats, leaving: Floats) -> Floats:
    """[site, item]: how far stores that had `held` are overdrawn by `leaving` [route, item]."""
    sent = by_site(problem, problem.origin, leaving)
    return np.where(sent - held > 1e-6 * (1 + sent), sent - held, 0)


def cut_back(problem: Problem, leaving: Floats, may_cut: Flags, lacking: Floats) -> Floats:
    """[route, item]: what to take off one period's loads. The largest go first, and packs stay whole."""
    cut = np.zeros_like(leaving)
    for site, item in np.argwhere(lacking).tolist():
        short, pack = lacking[site, item], problem.pack[item]
        routes = np.flatnonzero((problem.origin == site) & may_cut[:, item] & (leaving[:, item] > 0)).tolist()
        for route in sorted(routes, key=lambda route: (-leaving[route, item], problem.route_name(route))):
            if short > 1e-9 * lacking[site, item]:
                wanted = np.ceil(short / pack - 1e-9) * pack if pack else short
                is_all = wanted >= leaving[route, item] * (1 - 1e-9)
                cut[route, item] = leaving[route, item] if is_all else wanted
                short -= cut[route, item]
    return cut
