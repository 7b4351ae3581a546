"""Tries one more delivery of an item to every place that lacks it, and records what stands in the way."""

from dataclasses import dataclass

import numpy as np

from hscp_excel.plan.plan import Status
from hscp_excel.problem.problem import Flags, Floats, Ints
from hscp_excel.problem.schema.choices import Objective
from hscp_excel.shortfalls.causes import MINOR, Cause
from hscp_excel.shortfalls.fairness import equity_headroom
from hscp_excel.shortfalls.slack import Slack
from hscp_excel.shortfalls.steps import Steps, steps_for
from hscp_excel.shortfalls.ways import Ways, find_ways
from hscp_excel.shortfalls.worth import Price, price_of, relief_of

# How far a delivery gets before it is stopped. Of several periods to deliver in, the furthest one counts.
_PROGRESS = (
    Cause.CAPACITY,
    Cause.FLEET,
    Cause.NOT_WORTH,
    Cause.BUDGET,
    Cause.MINIMUM_SERVICE,
    Cause.EQUITY,
    Cause.TIME_LIMIT,
)


@dataclass(frozen=True)
class Trial:
    """Arrays are over places (see `steps`). TIME_LIMIT here means that nothing was found in the way."""

    steps: Steps
    found: Flags
    stopped_by: dict[Cause, Flags]
    chosen: Ints  # the place, at this area now or later, by which this need has its best chance
    full_step: Ints
    fleet_step: Ints
    quantity: Floats
    smallest: Floats  # the least that Minimum service allows
    price: Price
    period_over: Ints
    relief: Floats
    anchor: Ints


def try_deliveries(slack: Slack, item: int, lot: float, imagined: bool) -> Trial:
    """From the goods that lie idle or, if `imagined`, from as many as could be wished for."""
    problem, lasting = slack.problem, slack.lasting[:, item]
    wanted = np.where(lasting > 0, lasting, slack.plan.ledger.unmet[:, item]).ravel()
    steps = steps_for(slack, item, lot, imagined)
    ways = find_ways(slack, steps, wanted, lot)
    enough = np.minimum(lot, wanted * (1 - MINOR))[ways.place]
    full_step = ways.step_where(steps.room[ways.step] < enough)
    fleet_step = ways.step_where(steps.carried[ways.step] < enough)
    room = ways.least(np.minimum(steps.goods, np.minimum(steps.room, steps.carried)))
    quantity = np.minimum(wanted, room.clip(min=lot))
    smallest = _smallest_delivery(slack, item)
    token = np.minimum(quantity, np.maximum(np.maximum(lot, MINOR * quantity), smallest))
    price, token_price = price_of(slack, item, ways, quantity), price_of(slack, item, ways, token)
    fleet_step = np.where(fleet_step >= 0, fleet_step, token_price.short_of_trips)
    least_relief, most_relief = relief_of(slack, item, quantity)
    headroom, anchor = equity_headroom(slack, item)

    stopped_by = {Cause.CAPACITY: full_step >= 0, Cause.FLEET: fleet_step >= 0}
    going = ways.found & (full_step < 0) & (fleet_step < 0)

    def stop(cause: Cause, where: Flags) -> None:
        stopped_by[cause] = stopped_by.get(cause, False) | (going & where)
        going[where] = False

    proven = slack.plan.status is Status.OPTIMAL
    stop(Cause.NOT_WORTH, _too_dear(slack, price, most_relief, fixed_costs_count=proven and not imagined))
    stop(Cause.BUDGET, (token_price.charged > slack.money + 1e-9) | (token_price.period_over >= 0))
    if not imagined:
        stop(Cause.MINIMUM_SERVICE, _too_small(slack, item, ways, quantity, wanted, smallest))
    stop(Cause.BUDGET, going & (MINOR * _cost_of_all(slack, item, going, price, quantity) > slack.money))
    if not imagined:
        held = going & (headroom < np.maximum(token, smallest) * (1 - 1e-6))
        # Unless the plan is proven, the worst-served area must itself be stuck: otherwise all could rise.
        stop(Cause.EQUITY, held & (proven | ~going[anchor]))
    if proven and not imagined:
        # A token delivery is allowed, yet the best plan makes none: only a larger one would pay.
        stop(Cause.NOT_WORTH, _too_dear(slack, price, least_relief, fixed_costs_count=True))
        too_little = _too_dear(slack, token_price, most_relief * token / quantity.clip(min=1e-12), True)
        stop(Cause.BUDGET, too_little & ((price.charged > slack.money) | (price.period_over >= 0)))
        stop(Cause.EQUITY, too_little & (headroom < quantity))
    stopped_by[Cause.TIME_LIMIT] = going
    return Trial(
        steps,
        ways.found,
        stopped_by,
        _best_chance(stopped_by, problem.periods, bool(problem.carries_over[item])),
        full_step,
        fleet_step,
        quantity,
        smallest,
        price,
        np.where(token_price.period_over >= 0, token_price.period_over, price.period_over),
        least_relief,
        anchor,
    )


def newly_lasting(slack: Slack, item: int) -> Floats:
    """Over places: the need that is never met, by the period in which it falls due."""
    lasting = slack.lasting[:, item]
    return (np.diff(lasting, axis=1, prepend=0) if slack.problem.carries_over[item] else lasting).ravel()


def _smallest_delivery(slack: Slack, item: int) -> Floats:
    problem, ledger = slack.problem, slack.plan.ledger
    base = ledger.owed if slack.is_published else problem.need
    least = (base[:, item] * problem.minimum_service * (ledger.arrivals[:, item] == 0)).ravel()
    return np.ceil(least / pack - 1e-9) * pack if (pack := problem.pack[item]) else least


def _too_small(slack: Slack, item: int, ways: Ways, quantity: Floats, wanted: Floats, least: Floats) -> Flags:
    """One way's load is too small. Several ways together might do, unless the plan is proven."""
    if slack.plan.status is not Status.OPTIMAL:
        steps = ways.steps
        inflow = np.bincount(steps.head, np.minimum(steps.room, steps.carried), minlength=len(wanted))
        quantity = np.minimum(np.minimum(wanted, inflow), slack.idle_total[item])
    return quantity < least * (1 - 1e-6)


def _too_dear(slack: Slack, price: Price, relief: Floats, fixed_costs_count: bool) -> Flags:
    """Fixed costs might be shared with other deliveries; only a proven plan shows that it would not pay."""
    settings = slack.problem.settings
    if settings.objective is Objective.NEEDS_FIRST:
        return relief <= 0
    cost = settings.logistics_weight * (price.logistics if fixed_costs_count else price.unshared)
    cost = cost + settings.fleet_weight * price.fleet * fixed_costs_count
    return cost >= settings.deprivation_weight * relief * (1 - 1e-9)


def _cost_of_all(slack: Slack, item: int, going: Flags, price: Price, quantity: Floats) -> float:
    """What it would take to make every delivery that is still open, as far as the idle goods go."""
    need = newly_lasting(slack, item)[going]
    if not need.any():
        return 0.0
    cost = float(need @ (price.charged[going] / quantity[going]))
    return cost * min(1.0, slack.idle_total[item] / need.sum())


def _best_chance(stopped_by: dict[Cause, Flags], periods: int, carries_over: bool) -> Ints:
    place = np.arange(len(stopped_by[Cause.CAPACITY]))
    if not carries_over:
        return place
    progress = np.max([stopped_by.get(c, place < 0) * n for n, c in enumerate(_PROGRESS, 1)], axis=0)
    order = (progress * periods + periods - 1 - place % periods).reshape(-1, periods)
    best = np.maximum.accumulate(order[:, ::-1], axis=1)[:, ::-1].ravel()
    return place - place % periods + periods - 1 - best % periods
