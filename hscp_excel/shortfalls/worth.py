"""What one more delivery would cost, and what it would relieve. Arrays are over places (see `steps`)."""

from dataclasses import dataclass

import numpy as np

from hscp_excel.problem.problem import Floats, Ints
from hscp_excel.problem.schema.choices import Clock
from hscp_excel.shortfalls.slack import Slack
from hscp_excel.shortfalls.ways import Ways


@dataclass(frozen=True)
class Price:
    logistics: Floats
    fleet: Floats
    unshared: Floats  # the part of logistics that no other delivery could share: full trips, nothing fixed
    charged: Floats  # what counts against Budget
    period_over: Ints  # a period whose own Budget it breaks, or -1
    short_of_trips: Ints  # a step whose vehicle type cannot make all the trips of this way, or -1


def price_of(slack: Slack, item: int, ways: Ways, quantity: Floats) -> Price:
    problem, steps, step = slack.problem, ways.steps, ways.step
    periods, load = problem.periods, quantity[ways.place]
    trips = np.where(steps.trip_holds[step] > 0, steps.trips_for(step, load), 1)
    moving = steps.unit_cost[step] * load + trips * steps.trip_cost[step]

    # Two legs by one vehicle type in one period share its fixed cost and its trips.
    vehicle = np.append(problem.vehicle, len(problem.vehicles))[steps.route[step]]
    when = ways.place * periods + steps.period[step]
    _, use, legs = np.unique(
        when * (len(problem.vehicles) + 1) + vehicle, return_inverse=True, return_counts=True
    )
    fleet = steps.fixed_cost[step] / legs[use]
    short_of_trips = ways.step_where(np.bincount(use, trips)[use] > steps.trips_left[step])

    handling = ways.total(steps.handling[step] * load)
    handling, visit = _delivery_costs(slack, item, handling)
    arriving = steps.head[step] == ways.place
    on_arrival = np.where(steps.period[step] == ways.place % periods, (handling + visit)[ways.place], 0)
    _, period = np.unique(when, return_inverse=True)
    spent = np.bincount(period, moving + fleet + on_arrival * arriving)[period]
    over = ways.step_where(spent > slack.period_money[steps.period[step]] + 1e-9)
    arrival = np.arange(len(quantity)) % periods
    late = np.where(handling + visit > slack.period_money[arrival] + 1e-9, arrival, -1)

    logistics = ways.total(moving) + handling + visit
    full_trips = (load - steps.aboard[step]).clip(min=0) / steps.trip_holds[step].clip(min=1e-12)
    return Price(
        logistics,
        ways.total(fleet),
        ways.total(steps.unit_cost[step] * load + full_trips * steps.trip_cost[step]) + handling,
        (handling + visit) * periods if slack.is_published else logistics + ways.total(fleet),
        np.where(over >= 0, np.append(steps.period, -1)[over], late),
        short_of_trips,
    )


def _delivery_costs(slack: Slack, item: int, handling: Floats) -> tuple[Floats, Floats]:
    """Handling as the rule set counts it, and the cost of a visit that the plan does not already make."""
    problem, ledger = slack.problem, slack.plan.ledger
    fixed, served = np.array([site.delivery_cost for site in problem.sites]), ledger.arrivals > 0
    if not slack.is_published:
        return handling, (fixed[:, None] * ~served.any(axis=1)).ravel()
    by_route = np.einsum("rit,ir->r", ledger.receipts, problem.handling[:, problem.vehicle])
    eta = fixed + np.bincount(problem.destination, by_route, minlength=len(fixed))
    is_new = ~served[:, item]
    sigma = (served.sum(axis=(1, 2))[:, None] + is_new) / problem.periods
    return handling * sigma.ravel(), (eta[:, None] * is_new).ravel() / problem.periods


def relief_of(slack: Slack, item: int, quantity: Floats) -> tuple[Floats, Floats]:
    """The least and the most deprivation that `quantity` more would end."""
    problem, ledger = slack.problem, slack.plan.ledger
    unmet, suffered = ledger.unmet[:, item], ledger.deprivation_at[:, item]
    average = oldest = np.divide(suffered, unmet, out=np.zeros_like(unmet), where=unmet > 0)
    carries_over, clock = problem.carries_over[item], problem.settings.clock
    if carries_over and clock is Clock.WAITING_TIME:
        to_date, age = problem.need_to_date[:, item], np.zeros_like(unmet)
        met = (to_date - unmet) * (1 + 1e-9)
        for period in range(problem.periods):
            age[:, period:] += to_date[:, period, None] > met[:, period:]
        oldest = age * problem.items[item].deprivation_rate
        oldest[:, -1] += problem.items[item].shortfall_cost
        oldest *= np.array([site.priority for site in problem.sites])[:, None]
    if carries_over:
        average, oldest = _from_now_on(average), _from_now_on(oldest)
    if clock is Clock.SINCE_DELIVERY:  # a delivery also resets the clock on all that stays unmet
        return average.ravel() * quantity, _from_now_on(suffered).ravel() + oldest.ravel() * quantity
    return average.ravel() * quantity, oldest.ravel() * quantity


def _from_now_on(values: Floats) -> Floats:
    return values[:, ::-1].cumsum(axis=1)[:, ::-1]
