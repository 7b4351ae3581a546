"""What a trial timetable says of the hours that each fleet really has."""

from dataclasses import replace

import numpy as np

from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.decisions import Decisions
from hscp_excel.plan.ledger import vehicle_hours
from hscp_excel.plan.timetable.duties import Delay, Timetable
from hscp_excel.problem.problem import Floats, Problem, Spell
from hscp_excel.search import tuning
from hscp_excel.search.ordering import Ordering


def within_hours_worked(problem: Problem, timetable: Timetable, ordering: Ordering | None = None) -> Problem:
    """In a period with late trips, a fleet has a little less than the hours of those that were on time.

    Some of the hours that were cut from `problem` earlier are given back, since goods may by now come sooner.
    The timetable is in the workbook's order, and the problem in that of `ordering`.
    """
    site_at = np.argsort(ordering.sites) if ordering else range(len(problem.sites))
    vehicle_at = np.argsort(ordering.vehicles) if ordering else range(len(problem.vehicles))
    typed, out = (ordering.problem if ordering else timetable.problem).vehicles_out, problem.vehicles_out
    problem, routes = (
        replace(problem, vehicles_out=out + tuning.HOURS_GIVEN_BACK * (typed - out)),
        list(problem.routes),
    )
    hours, is_short = np.zeros(problem.fleet_size.shape), np.zeros(problem.fleet_size.shape, dtype=bool)
    for duty in timetable.duties:
        vehicle, edges = vehicle_at[duty.vehicle], timetable.days[duty.vehicle].period_hours
        if duty.delay is Delay.NO_WAY:
            for at in np.flatnonzero((problem.origin == site_at[duty.origin]) & (problem.vehicle == vehicle)):
                routes[at] = replace(routes[at], closures=(Spell(1, None),))
        elif duty.is_late:
            is_short[vehicle, duty.period] = True
        elif duty.trip:  # as the rules count them: from the period's start, and there and back
            hours[vehicle] += np.diff(edges.clip(edges[duty.period], edges[duty.period] + duty.trip.hours))
    hours = np.where(is_short, (1 - tuning.HOURS_IN_HAND) * hours, np.inf)
    return _within(replace(problem, routes=tuple(routes)), hours)


def with_no_more_trips(problem: Problem, plan: Decisions) -> Baseline:
    """For filling up a plan's trips, with little risk to its timetable."""
    routes = []
    for route, is_unused in zip(problem.routes, (plan.visits == 0) & problem.is_to_come, strict=True):
        spells = (Spell(period, period) for period in (np.flatnonzero(is_unused) + 1).tolist())
        routes.append(replace(route, closures=Spell.joined([*route.closures, *spells])))
    return Baseline(_within(replace(problem, routes=tuple(routes)), vehicle_hours(problem, plan) + 1e-6))


def _within(problem: Problem, hours: Floats) -> Problem:
    """No counted fleet has more than these [vehicle, period]."""
    number, size = problem.column("Vehicles", "Number", blank=0)[:, None], problem.fleet_size
    out = np.where(np.isfinite(size), number - np.minimum(size, hours / problem.working_hours), 0)
    return replace(problem, vehicles_out=out)
