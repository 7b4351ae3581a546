"""The best way for one more delivery to reach each place: the least blocked, and of those the cheapest."""

from dataclasses import dataclass

import numpy as np

from hscp_excel.problem.problem import Flags, Floats, Ints
from hscp_excel.shortfalls.slack import Slack
from hscp_excel.shortfalls.steps import Steps

_BLOCKED, _UNAFFORDABLE = 1e6, 1e3  # against costs scaled to at most 1 a step


@dataclass(frozen=True)
class Ways:
    """The way to `place[n]` takes `step[n]`. Results are arrays over all places."""

    steps: Steps
    found: Flags
    place: Ints
    step: Ints

    def total(self, on_the_way: Floats) -> Floats:
        return np.bincount(self.place, on_the_way, minlength=len(self.found)).astype(float)

    def least(self, by_step: Floats) -> Floats:
        least = np.full(len(self.found), np.inf)
        np.minimum.at(least, self.place, by_step[self.step])
        return least

    def step_where(self, on_the_way: Flags) -> Ints:
        """One step of each way for which this holds, or -1."""
        step = np.full(len(self.found), -1)
        np.maximum.at(step, self.place[on_the_way], self.step[on_the_way])
        return step


def find_ways(slack: Slack, steps: Steps, wanted: Floats, lot: float) -> Ways:
    """Ways to each place where something is `wanted`."""
    start = len(wanted)
    typical = np.where(wanted > 0, wanted, np.median(wanted[wanted > 0]))
    length = _lengths(slack, steps, typical[steps.head].clip(min=lot), lot)
    last_step = _shortest(steps.tail, steps.head, length, start)
    found = (last_step[:start] >= 0) & (wanted > 0)
    place = at = np.flatnonzero(found)
    places, taken = [place[:0]], [place[:0]]
    while len(place):
        places.append(place)
        taken.append(last_step[at])
        at = steps.tail[last_step[at]]
        place, at = place[at != start], at[at != start]
    return Ways(steps, found, np.concatenate(places), np.concatenate(taken))


def leading_to(steps: Steps, goal: Flags) -> Flags:
    """[place]: a goal can be reached from here, with every limit ignored."""
    leads = np.append(goal, False)
    while not leads[tails := steps.tail[leads[steps.head]]].all():
        leads[tails] = True
    return leads[:-1]


def _lengths(slack: Slack, steps: Steps, quantity: Floats, lot: float) -> Floats:
    every, per_unit = np.arange(len(quantity)), steps.unit_cost + steps.handling
    blocked = (steps.room < lot).astype(float) + (steps.carried < lot)
    quantity = np.where(blocked, quantity, np.minimum(quantity, np.minimum(steps.room, steps.carried)))
    trips = np.where(steps.trip_holds > 0, steps.trips_for(every, quantity), 1)
    cost = per_unit + (trips * steps.trip_cost + steps.fixed_cost) / quantity
    length = cost / max(1e-12, np.abs(cost).max(initial=0)) + _BLOCKED * blocked + 1e-9
    if slack.is_published:
        return length
    smallest = per_unit * lot + (steps.aboard < lot) * steps.trip_cost + steps.fixed_cost
    return length + _UNAFFORDABLE * (smallest > np.minimum(slack.money, slack.period_money)[steps.period])


def _shortest(tail: Ints, head: Ints, length: Floats, start: int) -> Ints:
    """[place]: the last step of the shortest way there, or -1. Bellman-Ford, a whole wave at a time."""
    distance, last_step = np.full(start + 1, np.inf), np.full(start + 1, -1)
    distance[start] = 0
    changed = distance == 0
    while len(step := np.flatnonzero(changed[tail])):
        offered, before = distance[tail[step]] + length[step], distance.copy()
        np.minimum.at(distance, head[step], offered)
        changed = distance < before
        best = step[changed[head[step]] & (offered == distance[head[step]])]
        last_step[changed] = -1
        np.maximum.at(last_step, head[best], best)
    return last_step
