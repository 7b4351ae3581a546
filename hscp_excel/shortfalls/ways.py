"""The best way for one more delivery to reach each spot: the least blocked, and of those the cheapest."""

from dataclasses import dataclass

import numpy as np

from hscp_excel.problem.problem import Flags, Floats, Ints
from hscp_excel.rules.budget import money_left, period_money_left
from hscp_excel.rules.pools import grant_money_left
from hscp_excel.rules.usage import Usage
from hscp_excel.shortfalls.steps import Steps

_BLOCKED, _UNAFFORDABLE = 1e6, 1e3  # against costs scaled to at most 1 a step


@dataclass(frozen=True)
class Ways:
    """The way to `spot[n]` takes `step[n]`. Results are arrays over all spots."""

    steps: Steps
    found: Flags
    spot: Ints
    step: Ints

    def total(self, on_the_way: Floats) -> Floats:
        return np.bincount(self.spot, on_the_way, minlength=len(self.found)).astype(float)

    def least(self, by_step: Floats) -> Floats:
        least = np.full(len(self.found), np.inf)
        np.minimum.at(least, self.spot, by_step[self.step])
        return least

    @property
    def dearest_route(self) -> Ints:
        """The route of each way on which a new trip costs most, and of equals the last; or -1."""
        steps, travels = self.steps, np.flatnonzero(self.steps.route[self.step] >= 0)[::-1]
        cost = (steps.trip_cost * (steps.aboard == 0))[self.step[travels]]
        in_order = travels[np.argsort(cost, kind="stable")]
        route = np.full(len(self.found), -1)
        route[self.spot[in_order]] = self.steps.route[self.step[in_order]]
        return route

    def step_where(self, on_the_way: Flags) -> Ints:
        """One step of each way for which this holds, or -1."""
        step = np.full(len(self.found), -1)
        np.maximum.at(step, self.spot[on_the_way], self.step[on_the_way])
        return step


def find_ways(usage: Usage, steps: Steps, wanted: Floats, least: float) -> Ways:
    """Ways to each spot where something is `wanted`."""
    source = len(wanted)
    typical = np.where(wanted > 0, wanted, np.median(wanted[wanted > 0]))
    length, is_too_dear = _lengths(usage, steps, typical[steps.end].clip(min=least), least)
    last_step = _shortest(steps.start, steps.end, length + _UNAFFORDABLE * is_too_dear, source)
    found = (last_step[:source] >= 0) & (wanted > 0)
    ways = Ways(steps, found, *_traced(steps, last_step, found))
    if not (lacks_money := ways.step_where(is_too_dear[ways.step]) >= 0).any():
        return ways
    # If the money would do for a truck that is not there, the obstacle is the truck and not the dear flight.
    last_step = _shortest(steps.start, steps.end, np.where(is_too_dear, np.inf, length), source)
    has_other = lacks_money & (last_step[:source] >= 0)
    spot, step, kept = *_traced(steps, last_step, has_other), ~has_other[ways.spot]
    return Ways(steps, found, np.append(ways.spot[kept], spot), np.append(ways.step[kept], step))


def _traced(steps: Steps, last_step: Ints, goals: Flags) -> tuple[Ints, Ints]:
    """Each goal with each step of its way, from the last step back."""
    spot = at = np.flatnonzero(goals)
    spots, taken = [spot[:0]], [spot[:0]]
    while len(spot):
        spots.append(spot)
        taken.append(last_step[at])
        at = steps.start[last_step[at]]
        spot, at = spot[at != len(goals)], at[at != len(goals)]
    return np.concatenate(spots), np.concatenate(taken)


def leading_to(steps: Steps, goal: Flags) -> Flags:
    """[spot]: a goal can be reached from here, with every limit ignored."""
    leads = np.append(goal, False)
    while not leads[starts := steps.start[leads[steps.end]]].all():
        leads[starts] = True
    return leads[:-1]


def _lengths(usage: Usage, steps: Steps, quantity: Floats, least: float) -> tuple[Floats, Flags]:
    """[step]: its length, and whether the money that is left is too little for it."""
    every, per_unit = np.arange(len(quantity)), steps.unit_cost + steps.handling
    blocked = (steps.room < least).astype(float) + (steps.carried < least)
    quantity = np.where(blocked, quantity, np.minimum(quantity, np.minimum(steps.room, steps.carried)))
    trips = np.where(steps.trip_holds > 0, steps.trips_for(every, quantity), 1)
    cost = per_unit + (trips * steps.trip_cost + steps.fixed_cost) / quantity
    length = cost / max(1e-12, np.abs(cost).max(initial=0)) + _BLOCKED * blocked + 1e-9
    smallest = (
        per_unit * np.maximum(least, steps.least_paid)
        + (steps.aboard < least) * steps.trip_cost
        + steps.fixed_cost
    )
    money = np.minimum(money_left(usage), period_money_left(usage))[steps.period]
    money = np.minimum(money, grant_money_left(usage)[steps.kind, steps.period])
    return length, (smallest > money) & (not usage.is_published)


def _shortest(start: Ints, end: Ints, length: Floats, source: int) -> Ints:
    """[spot]: the last step of the shortest way there, or -1. Bellman-Ford, a whole wave at a time."""
    distance, last_step = np.full(source + 1, np.inf), np.full(source + 1, -1)
    distance[source] = 0
    changed = distance == 0
    while len(step := np.flatnonzero(changed[start])):
        offered, before = distance[start[step]] + length[step], distance.copy()
        np.minimum.at(distance, end[step], offered)
        changed = distance < before
        best = step[changed[end[step]] & (offered == distance[end[step]])]
        last_step[changed] = -1
        np.maximum.at(last_step, end[best], best)
    return last_step
