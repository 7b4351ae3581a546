"""Puts each trip that is still to come on a numbered vehicle, with a day and an hour."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hscp_excel.plan.decisions import Decisions
from hscp_excel.plan.ledger import Ledger
from hscp_excel.plan.plan import Plan
from hscp_excel.plan.timetable.dispatcher import dispatched
from hscp_excel.plan.timetable.dispatcher.work import Work
from hscp_excel.plan.timetable.duties import Timetable
from hscp_excel.plan.timetable.single_trips import single_trips
from hscp_excel.plan.timetable.timetable_audit import timetable_breaches
from hscp_excel.plan.waybill_numbers import register_of
from hscp_excel.plan.waybill_register import Register
from hscp_excel.problem.problem import Problem, Round, Slot

MOST_TRIPS = 20_000  # no dispatcher works from a longer list
EFFORT = 1e6  # in trips tried: about a quarter of a second


def has_timetable(problem: Problem) -> bool:
    return bool(np.isfinite(problem.fleet_size[problem.vehicle]).any() or problem.next_stops)


def timetable_effort(time_limit: float) -> float:
    """For a plan that will be issued: about a fiftieth of its time."""
    return EFFORT * float(np.clip(time_limit / 12, 0.5, 20))


def make_timetable(
    decisions: Decisions,
    ledger: Ledger,
    register: Register | None = None,
    tried: Sequence[Slot] = (),
    effort: float = EFFORT,
    drops_late: bool = False,
) -> Timetable:
    """With a `register`, each trip has its waybill's load and number. With too many trips, none is listed.

    It keeps to the timetable that partners hold where it can. One that was `tried` for a like plan is a
    start. If it `drops_late` trips, they get no vehicle, and so hold up no other.
    """
    work = Work(decisions, ledger, _listed(decisions, ledger, register), ledger.problem.issued_slots, tried)
    return dispatched(work, effort, drops_late)


def with_timetable(plan: Plan, effort: float) -> Plan:
    """Any slots that the plan has are only a start."""
    timetable = make_timetable(plan.decisions, plan.ledger, _register(plan), plan.slots, effort)
    return replace(plan, slots=timetable.slots)


def timetable_of(plan: Plan) -> Timetable:
    """Audited. One that has been made is given just as it was, with no search."""
    figures = plan.decisions, plan.ledger
    trips = _listed(*figures, _register(plan))
    timetable = dispatched(
        Work(*figures, trips, plan.slots or plan.problem.issued_slots, ()), None if plan.slots else EFFORT
    )
    if trips and (breach := next(timetable_breaches(timetable, *figures), None)):
        raise RuntimeError(f"The timetable breaks a rule: {breach}.")
    return timetable


def _register(plan: Plan) -> Register | None:
    return register_of(plan) if has_timetable(plan.problem) else None


def _listed(decisions: Decisions, ledger: Ledger, register: Register | None) -> list[Round]:
    problem = ledger.problem
    is_listed = has_timetable(problem) and decisions.trips[:, problem.first_period :].sum() <= MOST_TRIPS
    return single_trips(problem, decisions, register) if is_listed else []
