"""What any rounds must at least cost and take. It gives a bound, and no plan.

A round goes at least to its farthest stop and back, so each load pays its share of a trip by the shortest
chain of hops. Or else each stop pays its shortest hop, and the load pays for what is then left of that chain.
Shares count by weight or by volume, but not by the larger, since heavy and bulky goods can share a vehicle.
"""

import heapq
from collections import defaultdict
from collections.abc import Callable

import numpy as np

from hscp_excel.model.formulation import CostPart, Formulation, LinearTerms, Variable, times
from hscp_excel.model.network import Network, measured
from hscp_excel.model.program import Role
from hscp_excel.problem.problem import Floats, Hop, Problem
from hscp_excel.rules.rule import Rule


class RelaxedRounds(Rule):
    def constrain(self, f: Formulation, network: Network) -> None:
        problem, fleets = f.problem, defaultdict(list)
        f.is_relaxed = True
        for route, period in [movement for movement in network.loads if problem.makes_rounds[movement[0]]]:
            network.stop_loads[route, period] = network.loads.pop((route, period))
            fleets[int(problem.origin[route]), int(problem.vehicle[route]), period].append(route)
        costs = _least(problem, problem.column("Routes", "Cost per trip"), lambda hop: hop.cost)
        hours, most_stops = (
            _least(problem, problem.route_hours, lambda hop: hop.hours),
            problem.column("Vehicles", "Stops"),
        )
        shift = problem.trip_hours_a_period[problem.vehicle]
        hours[0][1], within = np.minimum(hours[0][1], shift), _share_within_a_period(problem)
        hours[1] = [within * each for each in hours[1]]
        for (_, vehicle, period), routes in fleets.items():
            stops = [_stops(f, network, route, period) for route in routes]
            fills = [_fills(problem, network, route, period) for route in routes]
            ones = np.ones(len(problem.routes))
            trips = [[0 * ones, ones], [ones / most_stops[vehicle], 0 * ones]]
            cost, taken, made = (f.variable(Role.BALANCE, vehicle=vehicle, period=period) for _ in range(3))
            for total, bounds in (cost, costs), (taken, hours), (made, trips):
                for a_stop, a_load in bounds:
                    for measure in range(len(fills[0])):
                        terms = [(stop, a_stop[route]) for route, stop in zip(routes, stops, strict=True)]
                        terms += [
                            t
                            for route, of in zip(routes, fills, strict=True)
                            for t in times(a_load[route], of[measure])
                        ]
                        f.at_most("rounds", [*terms, (total, -1)], 0, vehicle=vehicle, period=period)
            f.charge(CostPart.LOGISTICS, [(cost, 1)], period)
            network.round_hours[vehicle, period].append((taken, 1))
            network.round_trips[vehicle, period].append((made, 1))


def _fills(problem: Problem, network: Network, route: int, period: int) -> list[LinearTerms]:
    """The share of a trip that the load takes, in each measure that the vehicle has."""
    load, limits = network.stop_loads[route, period], problem.limits_on_a_trip(route)
    return [measured(load, [size / hold for size in sizes]) for hold, sizes in limits] or [[]]


def _stops(f: Formulation, network: Network, route: int, period: int) -> Variable:
    """How many times the area is visited. One visit brings no more than the area can take."""
    about, load = {"route": route, "period": period}, network.stop_loads[route, period]
    stops = f.variable(Role.BALANCE, np.inf, "stops", site=int(f.problem.destination[route]), **about)
    network.stops[route, period].append((stops, 1))
    for fill in filter(None, _fills(f.problem, network, route, period)):
        most = {s.variable.name: s.most / s.unit for s in load}
        fullest = min(1.0, sum(size * most[variable.name] for variable, size in fill))
        f.at_most("stop_needed", [*times(1 / fullest, fill), (stops, -1)], 0, **about)
    return stops


def _least(problem: Problem, direct: Floats, of_hop: Callable[[Hop], float]) -> list[list[Floats]]:
    """Two bounds, each as what a stop pays and what a full load pays, by route."""
    legs = [(a, b, of_hop(hop)) for a, onward in problem.next_stops.items() for b, hop in onward.items()]
    shortest = direct.copy()
    for a, b, length in legs:
        shortest[a], shortest[b] = min(shortest[a], length), min(shortest[b], length)
    bounds = []
    for a_stop in 0 * shortest, shortest:
        rest = [(a, b, length - (a_stop[a] + a_stop[b]) / 2) for a, b, length in legs]
        ends = (direct - a_stop) / 2
        bounds.append(
            [a_stop, _chains(ends, rest) + _chains(ends, [(b, a, length) for a, b, length in rest])]
        )
    return bounds


def _chains(ends: Floats, legs: list[tuple[int, int, float]]) -> Floats:
    """[route]: the shortest way from the store, by Dijkstra's method."""
    onward, reached = defaultdict(list), ends.tolist()
    for a, b, length in legs:
        onward[a].append((b, length))
    queue = sorted((reached[route], route) for route in onward)
    while queue:
        far, route = heapq.heappop(queue)
        for other, length in onward[route] if far <= reached[route] else ():
            if far + length < reached[other]:
                reached[other] = far + length
                heapq.heappush(queue, (far + length, other))
    return np.array(reached)


def _share_within_a_period(problem: Problem) -> Floats:
    """[route]: the least share of a round's hours that falls in the period in which it leaves."""
    longest_hop, longest_trip = np.zeros((2, len(problem.vehicles)))
    np.maximum.at(longest_hop, [hop.vehicle for hop in problem.hops], [hop.hours for hop in problem.hops])
    np.maximum.at(longest_trip, problem.vehicle, problem.route_hours)
    longest = longest_trip + (problem.column("Vehicles", "Stops") - 1) * longest_hop
    longest = np.minimum(longest, np.maximum(longest_trip, problem.column("Vehicles", "Longest round hours")))
    return np.minimum(1, problem.trip_hours_a_period / longest.clip(min=1e-9))[problem.vehicle]
