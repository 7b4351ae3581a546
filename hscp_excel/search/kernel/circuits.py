"""The hops, as the kernel's circuits: the routes from one store that rounds can join to each other."""

from collections import defaultdict

import numpy as np
from numpy.typing import ArrayLike

from hscp_excel.problem.problem import Ints, Problem
from hscp_excel.rules.quota import OfRound, Quota


def circuit_tables(problem: Problem, quotas: list[Quota]) -> tuple[dict[str, ArrayLike], Ints, Ints]:
    """With each route's circuit and its node there. The store is node 0."""
    members = defaultdict(list)
    for route in np.flatnonzero(problem.makes_rounds).tolist():
        leg = problem.routes[route]
        members[leg.origin, leg.vehicle, leg.transit, problem.sites[leg.destination].zone].append(route)
    quota_of = {(quota.of_round, quota.vehicle): number for number, quota in enumerate(quotas)}
    most_stops, longest = (problem.column("Vehicles", name) for name in ("Stops", "Longest round hours"))
    circuit, node, hours = *np.full((2, len(problem.routes)), -1), problem.route_hours
    circuits, legs, shut = [], [], []
    for number, ((_, vehicle, transit, _), routes) in enumerate(members.items()):
        circuit[routes], node[routes] = number, 1 + np.arange(len(routes))
        counted_by = (quota_of.get((kind, vehicle), -1) for kind in (OfRound.TRIP, OfRound.HOURS))
        limits = longest[vehicle], problem.trip_hours_a_period[vehicle]
        circuits.append((1 + len(routes), min(len(routes), most_stops[vehicle]), *counted_by, *limits))
        nodes = node.tolist()
        for route in routes:
            half = problem.routes[route].cost_per_trip / 2, hours[route] / 2
            legs += [(number, 0, nodes[route], *half), (number, nodes[route], 0, *half)]
            onward = problem.next_stops.get(route, {}).items()
            for other, hop in sorted(onward, key=lambda each: (each[1].cost, each[1].hours, each[0])):
                legs.append((number, nodes[route], nodes[other], hop.cost, hop.hours))
                periods = range(problem.periods) if hop.closures else ()
                shut += [
                    (number * problem.periods + t, nodes[route], nodes[other])
                    for t in periods
                    if hop.is_shut(t, t + transit)
                ]
    return {"circuits": circuits, "legs": legs, "shut": shut}, circuit, node
