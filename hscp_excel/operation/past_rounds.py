"""The rounds that were made: the waybills of one round that left in one period went together."""

from collections import defaultdict

import numpy as np

from hscp_excel.operation.last_plan import LastPlan
from hscp_excel.operation.replay import Actuals
from hscp_excel.plan.rounds import make_round
from hscp_excel.problem.problem import Floats, Problem, Round


def rounds_made(problem: Problem, last: LastPlan, actuals: Actuals, shipments: Floats) -> list[Round]:
    """`shipments` is what left.

    A stop that got nothing was not made, so a round may be left with only one.
    """
    stops: dict[tuple[int, str], dict[tuple[int, int], Floats]] = defaultdict(dict)
    has_plain_trip = np.zeros_like(last.ordered.trips, dtype=bool)
    for (route, item, period), accounts in actuals.accounts.items():
        for account in accounts if min(route, item) >= 0 and period < problem.periods else ():
            if name := account.waybill.round:
                load = stops[period, name].setdefault(
                    (account.waybill.stop, route), np.zeros(len(problem.items))
                )
                load[item] += account.dispatched
            else:
                has_plain_trip[route, period] = True
    left, made = shipments.copy(), list[Round]()
    for period, name in sorted(stops):
        for (_, route), load in stops[period, name].items():
            np.minimum(load, left[route, :, period], out=load)
            left[route, :, period] -= load
    for (period, name), loads in sorted(stops.items()):
        for (_, route), load in loads.items():
            if not has_plain_trip[route, period]:  # whatever more went on that road went on this round
                load += left[route, :, period]
                left[route, :, period] = 0
        if served := [stop for stop in sorted(loads) if loads[stop].any()]:
            is_again = any(each.name == name for each in made)  # some of its stops were put off
            routes, aboard = tuple(route for _, route in served), np.array([loads[stop] for stop in served])
            cost, hours = _figures(problem, last, name, period, routes, aboard)
            made.append(
                Round(period, routes, aboard, cost, hours, f"{name} ({period + 1})" if is_again else name)
            )
    return made


def _figures(
    problem: Problem, last: LastPlan, name: str, period: int, routes: tuple[int, ...], loads: Floats
) -> tuple[float, float]:
    """As planned, if it went so.

    Without a stop it takes today's hops, or if there are none, the planned way.
    """
    planned = next((each for each in last.decisions.rounds if each.name == name), None)
    known = (
        planned
        if planned and planned.routes == routes
        else make_round(problem, period, routes, loads) or planned
    )
    if known:
        return known.cost, known.hours
    plain = [each for route in routes if (each := make_round(problem, period, [route], loads))]
    return max(each.cost for each in plain), max(each.hours for each in plain)
