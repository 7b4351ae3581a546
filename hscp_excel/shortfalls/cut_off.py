"""Why nothing can get to an area in time: no routes, a closure, or the length of the journey."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hscp_excel.problem.problem import Flags, Problem
from hscp_excel.problem.reach import can_reach


@dataclass(frozen=True)
class CutOff:
    problem: Problem

    @cached_property
    def _reach_if_open(self) -> Flags:
        problem = self.problem
        routes = tuple(
            replace(r, closed_from=None, closed_until=None) if r.closed_from or r.closed_until else r
            for r in problem.routes
        )
        has_it = problem.supply.any(axis=2) | (problem.stock > 0)
        to_come = np.arange(problem.periods) >= problem.first_period
        return can_reach(replace(problem, routes=routes), has_it[:, :, None] & to_come)

    @cached_property
    def _routes_into(self) -> dict[int, list[int]]:
        into: dict[int, list[int]] = {}
        for index, route in enumerate(self.problem.routes):
            into.setdefault(route.destination, []).append(index)
        return into

    def sentence(self, area: int, item: int, period: int) -> str:
        problem = self.problem
        name, goods = problem.sites[area].name, problem.items[item].name
        if area not in self._routes_into:
            return f"Routes has no row that leads to {name}."
        reach = self._reach_if_open[area, item]
        in_time = reach[period:].any() if problem.carries_over[item] else reach[period]
        if in_time and (route := self._closed_route(area, item)) is not None:
            return (
                f"{problem.route_name(route)} is closed {_closure(problem, route)}, and no other way is open."
            )
        if reach.any():
            first = int(reach.argmax()) + 1
            return f"With the Transit periods on the way, nothing can reach {name} before period {first}."
        return f"No chain of routes brings {goods} to {name} in time from a site that has it."

    def _closed_route(self, area: int, item: int) -> int | None:
        """The closed route nearest to the area, among those that the item could otherwise take."""
        sites = [area]
        for site in sites:
            for index in self._routes_into.get(site, ()):
                route = self.problem.routes[index]
                if not self._reach_if_open[route.origin, item].any():
                    continue
                if route.closed_from is not None or route.closed_until is not None:
                    return index
                if route.origin not in sites:
                    sites.append(route.origin)
        return None


def _closure(problem: Problem, route: int) -> str:
    first, last = problem.routes[route].closed_from or 1, problem.routes[route].closed_until
    if last is None:
        return f"from period {first}"
    return f"in period {first}" if first == last else f"in periods {first} to {last}"
