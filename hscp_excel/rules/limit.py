"""A rule that only caps a sum in each period. It states its quotas, and the rest follows from them."""

from collections.abc import Iterator
from typing import ClassVar

import numpy as np

from hscp_excel.model.formulation import Formulation, Terms
from hscp_excel.model.network import Network, measured
from hscp_excel.plan.baseline import Baseline
from hscp_excel.rules.quota import Counts, Quota
from hscp_excel.rules.rule import Rule
from hscp_excel.rules.usage import Usage


class Limit(Rule):
    name: ClassVar[str]  # of its constraints

    def quotas(self, baseline: Baseline) -> Iterator[Quota]:
        raise NotImplementedError

    def blame_quota(self, usage: Usage, quota: Quota, route: int, period: int) -> str:
        """The sentence for a delivery that this quota has no room for. `route` is -1 for goods in store."""
        raise NotImplementedError

    def constrain(self, f: Formulation, network: Network) -> None:
        past = f.baseline.decisions, f.baseline.idle
        for quota in self.quotas(f.baseline):
            about = {"site": quota.site, "vehicle": quota.vehicle, "route": quota.route}
            is_trips = quota.counts is Counts.TRIPS
            # In a re-plan, a trip that has already left may still be under way.
            left = (quota.allowed - quota.used(*past)).clip(min=0) if is_trips else quota.allowed
            for period in range(f.problem.first_period, f.problem.periods):
                terms = _terms(network, quota, period)
                if not is_trips:
                    f.at_most(self.name, terms, left[period], period=period, **about)
                elif terms:
                    f.within_limit(self.name, terms, left[period], period=period, **about)


def _terms(network: Network, quota: Quota, period: int) -> Terms:
    if quota.counts is Counts.STOCK:
        places = (((quota.site, item, period), size) for item, size in enumerate(quota.weight.tolist()))
        return [(network.closing[place], size) for place, size in places if size and place in network.closing]
    if quota.counts is Counts.LOADS:
        sent = [s for route in quota.routes.tolist() for s in network.loads.get((route, period), ())]
        return measured(sent, quota.weight.tolist())
    return [
        (trips[0], float(quota.weight[row, lag]))
        for row, lag in np.argwhere(quota.weight).tolist()
        if (trips := network.trips.get((int(quota.routes[row]), period - lag)))
    ]
