"""What it costs to serve a site by each route, so that the cheapest can be tried first."""

import numpy as np

from hscp_excel.plan.baseline import Baseline
from hscp_excel.problem.problem import Flags, Floats
from hscp_excel.rules.ceilings import delivery_ceilings
from hscp_excel.search import tuning
from hscp_excel.search.truckloads.bundles import unit_sizes


class RouteCosts:
    """Costs are for the usual mix of items, in loads no larger than the area can take."""

    def __init__(self, baseline: Baseline, shares: Floats) -> None:
        """`shares` [route, item] is the part of a trip that a unit takes."""
        self.problem = problem = baseline.problem
        self.mix = problem.need.sum(axis=(0, 2))
        size = unit_sizes(problem)
        usual = problem.need.mean(axis=2) * (1 + problem.periods_ahead)
        load = np.minimum(delivery_ceilings(baseline).max(axis=2), usual) @ size
        load = np.where(problem.is_area, load.clip(min=1e-9), np.inf)[problem.destination]
        trips = np.maximum(shares, size / load[:, None])
        a_trip = problem.column("Routes", "Cost per trip") + 1e-9
        self.leg = problem.unit_transport_cost + a_trip[:, None] * trips
        self.fullness = shares @ self.mix

    def from_sources(self, at_hand: Floats) -> Floats:
        """[route], if a unit costs `at_hand` [site, item] where it is, and infinity where there is none."""
        problem, at_site = self.problem, np.where(self.problem.is_area[:, None], np.inf, at_hand)
        inner = np.flatnonzero(~problem.is_area[problem.destination])
        for _ in range(tuning.LONGEST_CHAIN):
            np.minimum.at(
                at_site, problem.destination[inner], at_site[problem.origin[inner]] + self.leg[inner]
            )
        dearest = np.nan_to_num(at_site, posinf=0).max(axis=0)
        return (np.minimum(at_site, dearest)[problem.origin] + self.leg) @ self.mix

    def are_dear(self) -> Flags:
        """[route]: far above the usual, as flights are."""
        problem = self.problem
        has = (problem.supply + problem.comes_regardless).any(axis=2)
        costs, cheapest = self.from_sources(np.where(has, 0, np.inf)), np.full(len(problem.sites), np.inf)
        np.minimum.at(cheapest, problem.destination, costs)
        return costs > tuning.DEAR_ROUTE * np.maximum(cheapest[problem.destination], np.median(costs))

    def cheapest_first(self, at_hand: Floats) -> list[int]:
        """At equal cost, the vehicle that would be fullest, which leaves the large ones for large loads."""
        return np.lexsort((-self.fullness, self.from_sources(at_hand))).tolist()
