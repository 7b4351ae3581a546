"""Puts each trip that is still to come on a numbered vehicle, with a day and an hour."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from hscp_excel.plan.decisions import Decisions
from hscp_excel.plan.ledger import Ledger
from hscp_excel.plan.timetable.dispatching import Dispatcher, Haste
from hscp_excel.plan.timetable.duties import Duty, Timetable
from hscp_excel.plan.timetable.single_trips import single_trips
from hscp_excel.plan.timetable.timetable_audit import timetable_breaches
from hscp_excel.plan.timetable.working_days import WorkingDays
from hscp_excel.plan.waybill_register import Register
from hscp_excel.problem.problem import Problem

MOST_TRIPS = 20_000  # no dispatcher works from a longer list


def has_timetable(problem: Problem) -> bool:
    return bool(np.isfinite(problem.fleet_size[problem.vehicle]).any() or problem.next_stops)


def make_timetable(decisions: Decisions, ledger: Ledger, register: Register | None = None) -> Timetable:
    """Each vehicle type is hurried only as far as that gets more of its trips away in their period.

    With a `register`, each trip has its waybill's load and number. There are no duties if there are too many
    trips.
    """
    problem = ledger.problem
    days = [WorkingDays(problem, vehicle) for vehicle in range(len(problem.vehicles))]
    if not has_timetable(problem) or decisions.trips[:, problem.first_period :].sum() > MOST_TRIPS:
        return Timetable(problem, (), days)
    trips, haste = single_trips(problem, decisions, register), [Haste.BY_DAY] * len(days)
    best = Dispatcher(ledger, trips, days, haste).duties()
    for faster in (Haste.BY_PERIOD, Haste.AT_ONCE):
        if not (late := _late(best)):
            break
        # Trips that bring goods to a store hold up those that take them on.
        feeders = {duty.vehicle for duty in best if duty.trip and not problem.is_area[duty.stops[0]]}
        tried = [
            faster if vehicle in late or vehicle in feeders else was for vehicle, was in enumerate(haste)
        ]
        duties = Dispatcher(ledger, trips, days, tried).duties()
        if _late(duties).total() < late.total():
            best, haste = duties, tried
    timetable = Timetable(problem, tuple(best), days)
    if breach := next(timetable_breaches(timetable, decisions, ledger), None):
        raise RuntimeError(f"The timetable breaks a rule: {breach}.")
    return timetable


def _late(duties: Sequence[Duty]) -> Counter[int]:
    return Counter(duty.vehicle for duty in duties if duty.is_late)
