"""What one more delivery would cost along its way. Arrays are over spots (see `steps`)."""

import numpy as np

from hscp_excel.problem.grants import OTHER
from hscp_excel.problem.problem import Floats, Ints
from hscp_excel.rules.budget import period_money_left
from hscp_excel.rules.delivery_cost import cost_of_delivering
from hscp_excel.rules.extra_delivery import Price
from hscp_excel.rules.pools import pools_left
from hscp_excel.rules.usage import Usage
from hscp_excel.shortfalls.ways import Ways


def price_of(usage: Usage, item: int, ways: Ways, quantity: Floats) -> Price:
    steps, step, periods = ways.steps, ways.step, usage.problem.periods
    load, money_left = quantity[ways.spot], period_money_left(usage)
    paid_for = np.maximum(load, steps.least_paid[step])
    moving = steps.unit_cost[step] * paid_for + _trips(ways, quantity) * steps.trip_cost[step]
    fleet = steps.fixed_cost[step] / _sum_by_vehicle_and_period(usage, ways, np.ones(len(step)))
    handling, visit = cost_of_delivering(usage, item, ways.total(steps.handling[step] * load))

    # Each period's own Budget must cover the steps taken in it, and the last must cover the delivery too.
    delivers = (steps.end[step] == ways.spot) & (steps.period[step] == ways.spot % periods)
    _, period = np.unique(ways.spot * periods + steps.period[step], return_inverse=True)
    spent = np.bincount(period, moving + fleet + (handling + visit)[ways.spot] * delivers)[period]
    step_over = ways.step_where(spent > money_left[steps.period[step]] + 1e-9)
    arrival = np.arange(len(quantity)) % periods
    arrival_over = np.where(handling + visit > money_left[arrival] + 1e-9, arrival, -1)

    logistics = ways.total(moving) + handling + visit
    full_trips = (load - steps.aboard[step]).clip(min=0) / steps.trip_holds[step].clip(min=1e-12)
    return Price(
        logistics,
        ways.total(fleet),
        ways.total(steps.unit_cost[step] * load + full_trips * steps.trip_cost[step]) + handling,
        (handling + visit) * periods if usage.is_published else logistics + ways.total(fleet),
        np.where(step_over >= 0, np.append(steps.period, -1)[step_over], arrival_over),
        *_funding(usage, ways, moving + fleet, handling + visit),
    )


def _funding(usage: Usage, ways: Ways, by_step: Floats, on_arrival: Floats) -> tuple[Floats, Ints]:
    """The last two figures of a Price."""
    periods, kinds, every = usage.problem.periods, len(usage.problem.items) + 2, np.arange(len(on_arrival))
    spot, money = np.append(ways.spot, every), np.append(by_step, on_arrival)
    kind = np.append(ways.steps.kind[ways.step], np.full(len(every), OTHER)) % kinds
    cost = kind * periods + np.append(ways.steps.period[ways.step], every % periods)
    funded, largest = np.full(len(every), np.inf), np.zeros(len(every), dtype=np.intp)
    rising = np.argsort(money, kind="stable")
    for pool, left in pools_left(usage):
        own = rising[pool.covers.ravel()[cost[rising]]]
        total = np.bincount(spot[own], money[own], len(every))
        times = np.divide(left + 1e-9, total, out=np.full(len(every), np.inf), where=total > 0)
        own = own[(times < funded)[spot[own]]]
        largest[spot[own]], funded = cost[own], np.minimum(funded, times)
    return funded, largest


def short_of_trips(usage: Usage, ways: Ways, quantity: Floats) -> Ints:
    """A step whose vehicle type could make any one leg of the way, but not all of them; or -1."""
    share = _trips(ways, quantity) / ways.steps.trips_left[ways.step].clip(min=1e-9)
    return ways.step_where(_sum_by_vehicle_and_period(usage, ways, share) > 1 + 1e-7)


def _trips(ways: Ways, quantity: Floats) -> Floats:
    steps = ways.steps
    return np.where(steps.trip_holds[ways.step] > 0, steps.trips_for(ways.step, quantity[ways.spot]), 1)


def _sum_by_vehicle_and_period(usage: Usage, ways: Ways, values: Floats) -> Floats:
    """Two legs of a way, by one vehicle type in one period, share its Fixed cost and its trips."""
    problem, vehicles = usage.problem, len(usage.problem.vehicles)
    vehicle = np.append(problem.vehicle, vehicles)[ways.steps.route[ways.step]]
    when = ways.spot * problem.periods + ways.steps.period[ways.step]
    _, group = np.unique(when * (vehicles + 1) + vehicle, return_inverse=True)
    return np.bincount(group, values)[group].astype(float)
