"""A rule that only caps a sum in each period. It states its quotas, and the rest follows from them."""

from collections.abc import Iterator
from typing import ClassVar

import numpy as np

from hscp_excel.model.formulation import Formulation, LinearTerms, summed, times
from hscp_excel.model.network import Network, measured
from hscp_excel.plan.baseline import Baseline
from hscp_excel.rules.quota import Counts, OfRound, Quota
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
        for quota in self.quotas(f.baseline):
            about = {"site": quota.site, "vehicle": quota.vehicle, "route": quota.route}
            left = quota.left(f.baseline)
            for period in range(f.problem.first_period, f.problem.periods):
                terms = _terms(network, quota, period)
                if quota.counts is not Counts.TRIPS or quota.is_floor:
                    f.at_most(self.name, terms, left[period], period=period, **about)
                elif terms and left[period] < np.inf:
                    f.within_limit(self.name, terms, left[period], period=period, **about)


def _terms(network: Network, quota: Quota, period: int) -> LinearTerms:
    if quota.counts is Counts.STOCK:
        places = (((quota.site, item, period), size) for item, size in enumerate(quota.weight.tolist()))
        return [(network.closing[place], size) for place, size in places if size and place in network.closing]
    if quota.counts is Counts.LOADS:
        sent = [s for route in quota.routes.tolist() for s in network.all_loads(route, period)]
        return measured(sent, quota.weight.tolist())
    terms: LinearTerms = []
    for row, lag in np.argwhere(quota.weight).tolist():
        movement, weight = (int(quota.routes[row]), period - lag), float(quota.weight[row, lag])
        terms += [(trips[0], weight)] if (trips := network.trips.get(movement)) else []
        terms += times(weight * (quota.of_round is OfRound.STOPS), network.stops.get(movement, ()))
    whole_rounds = {OfRound.TRIP: network.round_trips, OfRound.HOURS: network.round_hours}
    return summed([*terms, *whole_rounds.get(quota.of_round, {}).get((quota.vehicle, period), ())])
