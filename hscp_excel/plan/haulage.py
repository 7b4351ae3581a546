"""Each movement's load, how full it is and what it costs."""

from dataclasses import dataclass

import numpy as np

from hscp_excel.plan.decisions import Decisions
from hscp_excel.problem.problem import Floats, Ints, Problem, Round, Space
from hscp_excel.problem.schema.choices import ColdSpace, Measure

NEARLY_EMPTY = 0.25


@dataclass(frozen=True, eq=False)
class Haulage:
    """One entry for the plain trips of each movement, and one for each round, by period and then route.

    NaN is a figure that cannot be known.
    """

    period: Ints
    route: Ints  # of a round: to its first stop
    trips: Floats
    load: dict[Space, Floats]
    fullness: Floats  # by weight or by volume, whichever is more
    cost: Floats
    rounds: list[Round | None]


def haulage_of(problem: Problem, decisions: Decisions) -> Haulage:
    period, route = np.nonzero(decisions.trips.T)
    trips, aboard = decisions.trips[route, period], decisions.direct[route, :, period]
    cost = _cost(problem, route, period, aboard, trips)
    rounds: list[Round | None] = [None] * len(route)
    if made := decisions.rounds:
        of_rounds = [
            each.cost
            + _cost(
                problem, np.array(each.routes), np.full(len(each.routes), each.period), each.loads, 0
            ).sum()
            for each in made
        ]
        period, route = (
            np.append(period, [each.period for each in made]),
            np.append(route, [each.routes[0] for each in made]),
        )
        aboard = np.vstack([aboard, *(each.loads.sum(axis=0) for each in made)])
        order = np.lexsort((route, period))
        period, route, aboard = period[order], route[order], aboard[order]
        trips, cost = np.append(trips, np.ones(len(made)))[order], np.append(cost, of_rounds)[order]
        rounds = [None if at < len(rounds) else made[at - len(rounds)] for at in order]
    load, fullness = {}, np.full(len(trips), np.nan)
    for measure, hold in problem.holds.items():
        sizes, room = known_sizes(problem, measure), hold[route] * trips
        load[measure] = np.where(aboard > 0, aboard * sizes, 0).sum(axis=1)  # part of a load would mislead
        has_room = (room > 0) & np.isfinite(room)
        fullness = np.fmax(fullness, load[measure] / np.where(has_room, room, np.nan))
    return Haulage(period, route, trips, load, fullness, cost, rounds)


def _cost(problem: Problem, route: Ints, period: Ints, aboard: Floats, trips: Floats | float) -> Floats:
    cost = (aboard * problem.unit_transport_cost[route]).sum(axis=1)
    cost += trips * problem.column("Routes", "Cost per trip")[route]
    if not (problem.past and (then := problem.past.terms)):
        return cost
    by_load = then["cost_per_unit"][route, period] * aboard.sum(axis=1)
    by_load += then["cost_per_tonne"][route, period] * (aboard @ problem.size_in(Measure.KG)) / 1000
    return np.where(
        period < problem.first_period, by_load + then["cost_per_trip"][route, period] * trips, cost
    )


def known_sizes(problem: Problem, measure: Space) -> Floats:
    """[item]: NaN where the size is not known."""
    if measure is ColdSpace.M3:
        return problem.size_in(measure)
    sizes = [item.weight_kg if measure is Measure.KG else item.volume_m3 for item in problem.items]
    return np.array(sizes, dtype=float)
