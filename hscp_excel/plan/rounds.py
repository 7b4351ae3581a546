"""Making rounds: their cost and hours, and fitting those of another plan to these inputs."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

import numpy as np

from hscp_excel.problem.problem import Floats, Problem, Round

_SLACK = 1 + 1e-7  # a solver fills a trip, or a day, only to within its own tolerance


def make_round(
    problem: Problem, period: int, routes: Sequence[int], loads: Floats, name: str = ""
) -> Round | None:
    """None if no open hop joins two of its stops."""
    first, last = problem.routes[routes[0]], problem.routes[routes[-1]]
    cost = (first.cost_per_trip + last.cost_per_trip) / 2
    hours = float(problem.route_hours[routes[0]] + problem.route_hours[routes[-1]]) / 2
    for route, following in pairwise(routes):
        hop = problem.next_stops.get(route, {}).get(following)
        if hop is None or hop.is_shut(period, period + first.transit):
            return None
        cost, hours = cost + hop.cost, hours + hop.hours
    return Round(period, tuple(routes), loads, cost, hours, name)


def fullness(problem: Problem, route: int, load: Floats) -> Floats:
    """[space]: the share of one trip that a load [item] takes."""
    return load @ problem.trip_shares[route]


def fitted(problem: Problem, rounds: Iterable[Round], shipments: Floats) -> Iterator[Round]:
    """Those still to come, with no more aboard than `shipments` has.

    A stop that gets nothing is left out. A round that can no longer be made is dropped, and its goods
    go on plain trips.
    """
    left = shipments.copy() if rounds else shipments
    most_stops, longest = (problem.column("Vehicles", name) for name in ("Stops", "Longest round hours"))
    for old in (old for old in rounds if problem.first_period <= old.period < problem.periods):
        loads = np.minimum(old.loads, left[old.routes, :, old.period]).clip(min=0)
        has_load, vehicle = loads.any(axis=1), problem.vehicle[old.routes[0]]
        routes = np.array(old.routes)[has_load].tolist()
        if (
            not 2 <= len(routes) <= most_stops[vehicle]
            or fullness(problem, routes[0], loads.sum(axis=0)).max() > _SLACK
        ):
            continue
        new = make_round(problem, old.period, routes, loads[has_load], old.name)
        if new and new.hours <= longest[vehicle] * _SLACK:
            left[new.routes, :, new.period] -= new.loads
            yield new


def stops_of(problem: Problem, trip: Round) -> list[str]:
    return [problem.sites[problem.destination[route]].name for route in trip.routes]
