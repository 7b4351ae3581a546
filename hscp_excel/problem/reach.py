"""Where each item can be, and how much of it, whatever the plan."""

from dataclasses import dataclass

import numpy as np

from hscp_excel.problem.problem import Flags, Floats, Problem
from hscp_excel.problem.schema.choices import SiteType


def can_reach(problem: Problem, stock: Flags | None = None) -> Flags:
    """[site, item, period]: the item can be at this store, or can arrive at this area, in this period.

    It starts from Supply and Stock, or in a re-plan from `stock` [site, item, period] if that is given.
    Stock that is still to arrive counts in both cases. An area's own Stock does not: it cannot be sent.
    """
    stores, offers = ~problem.is_area, problem.on_offer
    reach = (offers.at_sites(offers.in_time) > 0) | (problem.incoming > 0) & stores[:, None, None]
    reach[:, :, : problem.first_period] = False
    if stock is None:
        reach[:, :, 0] |= (problem.stock > 0) & stores[:, None]
    else:
        reach |= stock
    return reach_from(problem, reach)


def reach_from(problem: Problem, sources: Flags) -> Flags:
    """As `can_reach`, for goods that appear at these sites in these periods."""
    reach, stores, uses = sources.copy(), ~problem.is_area, problem.uses
    can_carry = ~problem.is_cold | (problem.column("Vehicles", "Cold m3", blank=0) > 0)[problem.vehicle, None]
    for period in range(problem.first_period, problem.periods):
        if period:
            reach[stores, :, period] |= reach[stores, :, period - 1]
        routes = np.flatnonzero(problem.route_open[:, period])
        origin, destination = problem.origin[routes], problem.destination[routes]
        arrival = period + problem.transit[routes]
        may_go = can_carry[routes] & uses.is_allowed[destination] & (arrival[:, None] <= uses.last)
        reached = -1
        while reached != (reached := int(reach[:, :, period].sum())):
            route, item = np.nonzero(reach[origin, :, period] & may_go)
            reach[destination[route], item, arrival[route]] = True
    return reach


@dataclass(frozen=True, eq=False)
class SupplyLimits:
    """Upper limits on one item by period, under the published rules, where only centres hold stock."""

    opening: float
    offered: Floats
    into_centres: Floats
    held: Floats  # by all centres, at the period's end
    deliverable: Floats  # to all areas together


def supply_limits(problem: Problem, item: int) -> SupplyLimits:
    storage, throughput = np.full((2, len(problem.sites), problem.periods), np.inf)
    for capacity in problem.capacities:
        if size := problem.counted_by(capacity)[item]:
            storage[capacity.site] = np.minimum(storage[capacity.site], capacity.storage / size)
            throughput[capacity.site] = np.minimum(throughput[capacity.site], capacity.throughput / size)
    opening, offered = float(problem.stock[:, item].sum()), problem.supply[:, item].sum(axis=0)
    into_centres = np.minimum(offered, throughput[problem.is_type(SiteType.NGO)].sum(axis=0))
    held = np.minimum(storage[problem.is_type(SiteType.CENTRE)].sum(axis=0), opening + into_centres.cumsum())
    # With transit, goods may also be on the road, which no Storage limits.
    deliverable = (
        opening + offered.cumsum() if problem.transit.any() else offered + np.append(opening, held[:-1])
    )
    return SupplyLimits(opening, offered, into_centres, held, deliverable)
