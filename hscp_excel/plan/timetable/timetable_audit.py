"""Checks a timetable against the plan and the rules, whatever made it."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from hscp_excel.plan.decisions import Decisions
from hscp_excel.plan.ledger import Ledger
from hscp_excel.plan.timetable.drives import Drives
from hscp_excel.plan.timetable.duties import Delay, Duty, Timetable, arrival_days
from hscp_excel.plan.timetable.store_goods import coming_later, coming_regardless

_INSTANT = 1e-5  # of an hour, or of a day


def timetable_breaches(timetable: Timetable, decisions: Decisions, ledger: Ledger) -> Iterator[str]:
    problem, drives, by_vehicle = timetable.problem, Drives(timetable.problem), defaultdict(list)
    yield from _every_trip_once(timetable, decisions)
    for duty in timetable.duties:
        name = f"{problem.vehicles[duty.vehicle].name} {duty.number}"
        yield from (
            f"{name}, period {duty.period + 1}: {what}" for what in _by_itself(timetable, duty, drives)
        )
        if duty.number:
            by_vehicle[name].append(duty)
    last_duty = {(slot.vehicle, slot.number): slot for slot in timetable.before}
    for name, duties in by_vehicle.items():
        duties.sort(key=lambda duty: (duty.leaves, duty.ends))
        first = duties[0]
        if before := last_duty.get((first.vehicle, first.number)):
            if (
                first.origin != before.ends_at
                or timetable.days[first.vehicle].day_at(first.leaves) < before.ends - _INSTANT
            ):
                yield f"{name} does not go on from its last trip"
        elif problem.vehicles[first.vehicle].base not in (None, first.origin):
            yield f"{name} does not begin at its Base"
        for duty, following in pairwise(duties):
            if following.leaves < duty.ends - _INSTANT:
                yield f"{name} does two things at once in period {following.period + 1}"
            if following.origin != duty.ends_at:
                yield f"{name} is not where its trip starts in period {following.period + 1}"
    yield from _goods_first(timetable, ledger)


def _every_trip_once(timetable: Timetable, decisions: Decisions) -> Iterator[str]:
    planned = Counter((each.period, each.routes) for each in decisions.rounds)
    planned.update(
        {
            (t, (route,)): round(decisions.trips[route, t])
            for route, t in np.argwhere(decisions.trips).tolist()
        }
    )
    to_come = {key: count for key, count in planned.items() if key[0] >= timetable.problem.first_period}
    if Counter((duty.period, duty.trip.routes) for duty in timetable.duties if duty.trip) != to_come:
        yield "its trips are not those of the plan"


def _by_itself(timetable: Timetable, duty: Duty, drives: Drives) -> Iterator[str]:
    problem, edges, trip = timetable.problem, timetable.days[duty.vehicle].period_hours, duty.trip
    if not trip:
        needed = drives.between(duty.vehicle, duty.origin, duty.ends_at).hours
    else:
        legs = [problem.routes[route] for route in trip.routes]
        is_one_way = (duty.ends_at,) == duty.stops and not problem.is_area[duty.ends_at]
        needed = trip.hours / 2 if is_one_way else trip.hours if duty.ends_at == duty.origin else np.inf
        if [(duty.vehicle, duty.origin, stop) for stop in duty.stops] != [
            (r.vehicle, r.origin, r.destination) for r in legs
        ]:
            yield "its vehicle, store or stops are not those of its trip"
        if duty.leaves < edges[duty.period] - _INSTANT:
            yield "it leaves before its period"
        if duty.leaves >= edges[duty.period + 1] and not duty.is_late:
            yield "it leaves after its period, and that is not told"
    if duty.ends - duty.leaves < needed - _INSTANT:
        yield "it has less time than it takes"
    size = problem.fleet_size[duty.vehicle]
    is_worked = (edges[:-1] < duty.ends - _INSTANT) & (edges[1:] > duty.leaves + _INSTANT)
    if duty.number > size[is_worked].min(initial=size.max()):
        yield "that vehicle does not exist, or is out"
    if not duty.number and 0 < size.max() < np.inf and duty.delay is not Delay.NO_WAY:
        yield "it is on no vehicle"


def _goods_first(timetable: Timetable, ledger: Ledger) -> Iterator[str]:
    problem, coming, changes = timetable.problem, coming_regardless(ledger), defaultdict(list)
    for duty in timetable.duties:
        if trip := duty.trip:
            days = timetable.days[duty.vehicle]
            changes[duty.origin].append((days.day_at(duty.leaves) + _INSTANT, -trip.loads.sum(axis=0)))
            changes[duty.stops[0]].append((arrival_days(problem, days, trip, duty.leaves)[0], trip.loads[0]))
    if any(duty.delay is Delay.CIRCLE for duty in timetable.duties):
        return  # the plan is told to be impossible in this
    later, days_later = coming_later(ledger)
    for store in (site for site in changes if not problem.is_area[site]):
        for t in range(problem.periods):
            start = timetable.days[0].first_day_of(t)
            changes[store].append((start, coming[store, :, t] - later[store, :, t]))
            for day in np.unique(days_later[store, :, t]):
                changes[store].append((start + day, later[store, :, t] * (days_later[store, :, t] == day)))
        when, amounts = zip(*sorted(changes[store], key=lambda change: change[0]), strict=True)
        short = np.cumsum(amounts, axis=0) < -1e-5 * (1 + ledger.dispatches[store].sum(axis=1))
        for at, item in np.argwhere(short)[:1].tolist():
            names = problem.items[item].name, problem.sites[store].name
            yield f"{names[0]} is loaded at {names[1]} on day {int(when[at]) + 1}, before it is there"
