"""Empty drives from one store to another."""

import heapq
import math
from collections import defaultdict
from functools import cache
from typing import NamedTuple

from hscp_excel.problem.problem import Problem


class Drive(NamedTuple):
    hours: float
    cost: float


NO_DRIVE = Drive(math.inf, math.inf)


class Drives:
    """By the quickest chain of routes, each taken either way, at half its Round trip hours and Cost per trip.

    A type keeps to its own routes. Where those give no chain, it may take those of like types.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem, self._from = problem, cache(self._chains)

    def between(self, vehicle: int, start: int, end: int) -> Drive:
        own = self._from(vehicle, start, False).get(end)
        return own or self._from(vehicle, start, True).get(end, NO_DRIVE)

    def _chains(self, vehicle: int, start: int, borrows: bool) -> dict[int, Drive]:
        problem, onward = self.problem, defaultdict(list)
        for route, hours in zip(
            problem.routes, problem.column("Routes", "Round trip hours").tolist(), strict=True
        ):
            is_alike = borrows and problem.vehicles[route.vehicle].way is problem.vehicles[vehicle].way
            if (route.vehicle == vehicle or is_alike) and hours < math.inf:
                for here, there in (route.origin, route.destination), (route.destination, route.origin):
                    onward[here].append((there, hours / 2, route.cost_per_trip / 2))
        reached: dict[int, Drive] = {}
        queue = [(0.0, 0.0, start)]
        while queue:
            hours, cost, site = heapq.heappop(queue)
            if site not in reached:
                reached[site] = Drive(hours, cost)
                for there, more_hours, more_cost in onward[site]:
                    heapq.heappush(queue, (hours + more_hours, cost + more_cost, there))
        return reached
