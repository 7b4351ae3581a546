"""Every round that a best plan could need, where there are few enough."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.rounds import make_round
from hscp_excel.problem.problem import Problem, Round
from hscp_excel.rules.ceilings import shipment_ceilings

MOST_LOADS = 4000  # variables: with more, HiGHS proves less in a minute than the relaxation does at once

_Course = tuple[float, float, tuple[int, ...]]  # cost and hours so far, and the routes of its stops


def all_rounds(baseline: Baseline, most_loads: int = MOST_LOADS) -> list[Round] | None:
    """For each set of stops, each order that no other beats in cost and hours. None if too many."""
    problem, rounds, loads = baseline.problem, [], 0
    if not problem.next_stops:
        return []
    carried = (shipment_ceilings(baseline) > 0).sum(axis=1)
    for period in range(problem.first_period, problem.periods):
        for each in _rounds_in(problem, period, set(np.flatnonzero(carried[:, period]).tolist()), most_loads):
            if each is None or (loads := loads + carried[each.routes, period].sum()) > most_loads:
                return None
            rounds.append(each)
    return rounds


def _rounds_in(problem: Problem, period: int, usable: set[int], most_courses: int) -> Iterator[Round | None]:
    """Grows courses by one stop at a time. Yields None if they become too many."""
    hours, nothing = problem.route_hours, np.zeros((0, len(problem.items)))
    most_stops, longest = (
        problem.column("Vehicles", name)[problem.vehicle] for name in ("Stops", "Longest round hours")
    )
    courses: list[_Course] = [
        (problem.routes[r].cost_per_trip / 2, hours[r] / 2, (r,)) for r in sorted(usable)
    ]
    while courses:
        longer: dict[tuple[frozenset[int], int], list[_Course]] = defaultdict(list)
        for cost, taken, routes in (
            course for course in courses if len(course[2]) < most_stops[course[2][0]]
        ):
            for route, hop in problem.next_stops.get(routes[-1], {}).items():
                is_open = route in usable and not hop.is_shut(period, period + problem.transit[route])
                if is_open and route not in routes and taken + hop.hours <= longest[route] + 1e-9:
                    longer[frozenset((*routes, route)), route].append(
                        (cost + hop.cost, taken + hop.hours, (*routes, route))
                    )
            if len(longer) > most_courses:
                yield None
                return
        courses = [course for alike in longer.values() for course in _unbeaten(alike)]
        closed: dict[frozenset[int], list[_Course]] = defaultdict(list)
        for cost, taken, routes in courses:
            if (whole := taken + hours[routes[-1]] / 2) <= longest[routes[0]] + 1e-9:
                closed[frozenset(routes)].append(
                    (cost + problem.routes[routes[-1]].cost_per_trip / 2, whole, routes)
                )
        yield from (
            make_round(problem, period, c[2], nothing) for alike in closed.values() for c in _unbeaten(alike)
        )


def _unbeaten(courses: list[_Course]) -> Iterator[_Course]:
    quickest = np.inf
    for course in sorted(courses, key=lambda course: (round(course[0], 9), round(course[1], 9), course[2])):
        if course[1] < quickest - 1e-9:
            quickest = course[1]
            yield course
