"""Each movement's load, how full it is and what it costs."""

from dataclasses import dataclass

import numpy as np

from hscp_excel.plan.decisions import Decisions, holds
from hscp_excel.problem.problem import Floats, Ints, Problem
from hscp_excel.problem.schema.choices import Measure

NEARLY_EMPTY = 0.25


@dataclass(frozen=True, eq=False)
class Haulage:
    """One entry a movement, by period and then route. NaN is a figure that cannot be known."""

    period: Ints
    route: Ints
    trips: Floats
    load: dict[Measure, Floats]
    fullness: Floats  # by weight or by volume, whichever is more
    cost: Floats


def haulage_of(problem: Problem, decisions: Decisions) -> Haulage:
    period, route = np.nonzero(decisions.trips.T)
    trips, aboard = decisions.trips[route, period], decisions.shipments[route, :, period]
    load, fullness = {}, np.full(len(trips), np.nan)
    for measure, hold in holds(problem).items():
        sizes, room = known_sizes(problem, measure), hold[route] * trips
        load[measure] = np.where(aboard > 0, aboard * sizes, 0).sum(axis=1)  # part of a load would mislead
        has_room = (room > 0) & np.isfinite(room)
        fullness = np.fmax(fullness, load[measure] / np.where(has_room, room, np.nan))
    cost = (aboard * problem.unit_transport_cost[route]).sum(axis=1)
    cost += trips * np.array([r.cost_per_trip for r in problem.routes])[route]
    if problem.past and (then := problem.past.terms):
        by_load = then["cost_per_unit"][route, period] * aboard.sum(axis=1)
        by_load += then["cost_per_tonne"][route, period] * (aboard @ problem.size_in(Measure.KG)) / 1000
        cost = np.where(
            period < problem.first_period, by_load + then["cost_per_trip"][route, period] * trips, cost
        )
    return Haulage(period, route, trips, load, fullness, cost)


def known_sizes(problem: Problem, measure: Measure) -> Floats:
    """[item]: NaN where the size is not known."""
    sizes = [item.weight_kg if measure is Measure.KG else item.volume_m3 for item in problem.items]
    return np.array(sizes, dtype=float)
