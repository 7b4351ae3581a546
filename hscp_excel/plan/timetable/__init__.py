"""Puts each trip that is still to come on a numbered vehicle, with a day and an hour."""

from collections.abc import Sequence

import numpy as np

from hscp_excel.plan.decisions import Decisions
from hscp_excel.plan.ledger import Ledger, vehicle_hours
from hscp_excel.plan.timetable.dispatching import Dispatcher, Haste
from hscp_excel.plan.timetable.duties import Duty, Timetable
from hscp_excel.plan.timetable.feeding import latest_departures
from hscp_excel.plan.timetable.single_trips import single_trips
from hscp_excel.plan.timetable.timetable_audit import timetable_breaches
from hscp_excel.plan.timetable.working_days import WorkingDays
from hscp_excel.plan.waybill_register import Register
from hscp_excel.problem.problem import Ints, Problem

MOST_TRIPS = 20_000  # no dispatcher works from a longer list
_TOO_FULL = 0.85  # of a fleet's hours: it then has none to lose by ending each day at home
_TRIES = 2  # more, each in greater haste


def has_timetable(problem: Problem) -> bool:
    return bool(np.isfinite(problem.fleet_size[problem.vehicle]).any() or problem.next_stops)


def make_timetable(decisions: Decisions, ledger: Ledger, register: Register | None = None) -> Timetable:
    """Each vehicle type is hurried only as far as that gets more of its trips away in their period.

    With a `register`, each trip has its waybill's load and number. With too many trips, none is listed.
    """
    work = _Work(decisions, ledger, register)
    haste = np.where(work.busy > _TOO_FULL, Haste.BY_PERIOD, Haste.BY_DAY)
    best = latest = work.dispatched(haste)
    for tries_left in reversed(range(_TRIES)):
        if not latest.late:
            break
        haste = _hurried(latest.duties, haste) if tries_left else work.utmost
        latest = work.dispatched(haste)
        best = min(best, latest, key=lambda each: len(each.late))
    if best.duties and (breach := next(timetable_breaches(best, decisions, ledger), None)):
        raise RuntimeError(f"The timetable breaks a rule: {breach}.")
    return best


def trial_timetable(decisions: Decisions, ledger: Ledger) -> Timetable:
    """In all haste. A late trip gets no vehicle, so it holds up no other. If none is late, none will be."""
    work = _Work(decisions, ledger, None)
    return work.dispatched(work.utmost, drops_late=True)


class _Work:
    def __init__(self, decisions: Decisions, ledger: Ledger, register: Register | None) -> None:
        self.ledger, problem = ledger, ledger.problem
        self.days = [WorkingDays(problem, vehicle) for vehicle in range(len(problem.vehicles))]
        is_listed = has_timetable(problem) and decisions.trips[:, problem.first_period :].sum() <= MOST_TRIPS
        self.trips = single_trips(problem, decisions, register) if is_listed else []
        self.busy = vehicle_hours(problem, decisions) / problem.fleet_hours.clip(min=1e-9)
        self.latest = latest_departures(ledger, self.trips, self.busy)
        self.utmost = np.full(self.busy.shape, Haste.AT_ONCE)

    def dispatched(self, haste: Ints, drops_late: bool = False) -> Timetable:
        dispatcher = Dispatcher(self.ledger, self.trips, self.days, haste, self.latest, drops_late)
        return Timetable(self.ledger.problem, tuple(dispatcher.duties()), self.days)


def _hurried(duties: Sequence[Duty], haste: Ints) -> Ints:
    """One step more where a trip is late, in the period before, and for trips that bring its goods."""
    late = {(duty.origin, duty.period) for duty in duties if duty.is_late}
    is_slow = np.zeros(haste.shape, dtype=bool)
    for duty in duties:
        if duty.is_late or (duty.trip and (duty.stops[0], duty.period) in late):
            is_slow[duty.vehicle, max(0, duty.period - 1) : duty.period + 1] = True
    return np.minimum(haste + is_slow, Haste.AT_ONCE)
