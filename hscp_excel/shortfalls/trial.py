"""Tries one more delivery of an item to every spot that lacks it, and asks each rule whether it objects."""

from dataclasses import dataclass

import numpy as np

from hscp_excel.plan.causes import MINOR, Cause
from hscp_excel.problem.problem import Flags, Floats, Ints
from hscp_excel.rules.deprivation import relief_of
from hscp_excel.rules.extra_delivery import ExtraDelivery, Hurdle
from hscp_excel.rules.rulebook import field_rules
from hscp_excel.rules.usage import Usage
from hscp_excel.shortfalls.pricing import price_of, short_of_trips
from hscp_excel.shortfalls.steps import Steps, steps_for
from hscp_excel.shortfalls.ways import find_ways

# From the obstacle that a delivery meets first to the one that it meets last.
_OBSTACLES = (
    Cause.CAPACITY,
    Cause.FLEET,
    Cause.NOT_WORTH,
    Cause.BUDGET,
    Cause.GRANTS,
    Cause.MINIMUM_SERVICE,
    Cause.EQUITY,
    Cause.TIME_LIMIT,
)


@dataclass(frozen=True)
class Trial:
    """Arrays are over spots (see `steps`). TIME_LIMIT here means that nothing was found in the way."""

    extra: ExtraDelivery
    steps: Steps
    has_way: Flags
    stopped_by: dict[Cause, Flags]
    # Need that carries over can be met in any later period, so it is judged by the delivery that passes the
    # most obstacles: a tent is not short for want of trucks in week 1 if trucks stand idle in week 3.
    judged_by: Ints
    full_step: Ints  # a step of the way that has no room, or -1
    fleet_step: Ints  # a step of the way that has no vehicle, or -1
    narrows: Floats  # what the narrowest steps of the unstopped ways could take, each step counted once


def try_deliveries(usage: Usage, item: int, least: float, imagined: bool) -> Trial:
    """From the goods that lie idle or, if `imagined`, from as many as could be wished for."""
    problem, never_met = usage.problem, usage.never_met[:, item]
    wanted = np.where(never_met > 0, never_met, usage.ledger.unmet[:, item]).ravel()
    steps = steps_for(usage, item, least, imagined)
    ways = find_ways(usage, steps, wanted, least)
    passable = np.minimum(steps.room, steps.carried)
    width = np.minimum(steps.goods, passable)
    quantity = np.minimum(wanted, ways.least(width).clip(min=least))
    smallest = np.zeros_like(never_met)
    for rule in field_rules():
        smallest = np.maximum(smallest, rule.smallest_delivery(usage.ledger, item))
    token = np.minimum(quantity, np.maximum(np.maximum(least, MINOR * quantity), smallest.ravel()))

    enough = np.minimum(least, wanted * (1 - MINOR))[ways.spot]
    full_step = ways.step_where(steps.room[ways.step] < enough)
    fleet_step = ways.step_where(steps.carried[ways.step] < enough)
    fleet_step = np.where(fleet_step >= 0, fleet_step, short_of_trips(usage, ways, token))
    inflow = np.bincount(steps.end, passable, minlength=len(wanted))
    extra = ExtraDelivery(
        usage,
        item,
        imagined,
        quantity,
        token,
        smallest.ravel(),
        np.minimum(np.minimum(wanted, inflow), usage.idle_total[item]),
        ways.dearest_route,
        price_of(usage, item, ways, quantity),
        price_of(usage, item, ways, token),
        *relief_of(usage, item, quantity),
        unstopped=ways.found & (full_step < 0) & (fleet_step < 0),
    )
    stopped_by = {Cause.CAPACITY: full_step >= 0, Cause.FLEET: fleet_step >= 0, **_objections(extra)}
    judged_by = _most_promising(stopped_by, problem.periods, bool(problem.carries_over[item]))
    narrowest = ways.step_where(width[ways.step] == ways.least(width)[ways.spot])[extra.unstopped]
    narrows = width[np.unique(narrowest)]
    return Trial(extra, steps, ways.found, stopped_by, judged_by, full_step, fleet_step, narrows)


def _objections(extra: ExtraDelivery) -> dict[Cause, Flags]:
    rules = {rule.cause: rule for rule in field_rules()}
    stopped_by = {cause: np.zeros_like(extra.unstopped) for cause in _OBSTACLES if cause in rules}
    for hurdle in Hurdle:
        # That the best plan makes no token delivery shows that only a full one would pay.
        if hurdle is not Hurdle.IN_FULL or (extra.usage.is_proven and not extra.is_imagined):
            for cause, stopped in stopped_by.items():
                stopped |= extra.unstopped & rules[cause].stops(extra, hurdle)
                extra.unstopped[stopped] = False
    return {**stopped_by, Cause.TIME_LIMIT: extra.unstopped}


def _most_promising(stopped_by: dict[Cause, Flags], periods: int, carries_over: bool) -> Ints:
    """Of each spot and the later ones at its site, the earliest of those that pass the most obstacles."""
    spot = np.arange(len(stopped_by[Cause.CAPACITY]))
    if not carries_over:
        return spot
    passed = np.max([stopped_by[cause] * n for n, cause in enumerate(_OBSTACLES, 1)], axis=0)
    order = (passed * periods + periods - 1 - spot % periods).reshape(-1, periods)
    best = np.maximum.accumulate(order[:, ::-1], axis=1)[:, ::-1].ravel()
    return spot - spot % periods + periods - 1 - best % periods
