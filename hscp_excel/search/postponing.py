"""Sends a trip later wherever that changes nothing else: at the hub, goods can still go to another area."""

from dataclasses import replace

import numpy as np

from hscp_excel.model.deadline import Deadline
from hscp_excel.plan.audit import audit
from hscp_excel.plan.decisions import fewest_trips, units_a_trip
from hscp_excel.problem.problem import Flags, Floats, Problem
from hscp_excel.problem.schema.choices import SiteType
from hscp_excel.rules.limits import all_quotas
from hscp_excel.rules.quota import Counts, Quota
from hscp_excel.search.incumbent import Candidate, Incumbent


def postponed(candidate: Candidate, incumbent: Incumbent, deadline: Deadline) -> Candidate:
    problem, decisions, ledger = candidate.ledger.problem, candidate.decisions, candidate.ledger
    shipments, trips, held = decisions.shipments.copy(), decisions.trips.copy(), ledger.closing.copy()
    if not held[problem.is_area].any():
        return candidate
    left = {quota: quota.allowed - quota.used(decisions, ledger) for quota in all_quotas(incumbent.baseline)}
    may_wait, each = _costs_the_same_later(problem), units_a_trip(problem).clip(min=1e-9)
    for period in range(problem.first_period, problem.periods - 1):
        deadline.check()
        is_due = may_wait & problem.route_open[:, period + 1] & (trips[:, period] > 0)
        for route in np.flatnonzero(is_due).tolist():
            spare = held[problem.destination[route], :, period + problem.transit[route]]
            while trips[route, period]:
                load = _last_trip(
                    problem, shipments[route, :, period], spare, trips[route, period], each[route]
                )
                if load is None or not _book(problem, left, route, period, load):
                    break
                shipments[route, :, period : period + 2] += np.outer(load, (-1, 1))
                trips[route, period : period + 2] += (-1, 1)
                spare -= load
    if np.array_equal(trips, decisions.trips):
        return candidate
    trips = np.where(problem.route_open, fewest_trips(problem, shipments), trips)
    later = replace(decisions, shipments=shipments, trips=trips, handed_out=ledger.delivered)
    ledger, breaches = audit(problem, later, incumbent.baseline)
    return (
        candidate
        if breaches or not incumbent.is_as_good(plan := Candidate(later, ledger), candidate)
        else plan
    )


def _costs_the_same_later(problem: Problem) -> Flags:
    """[route]"""
    if problem.minimum_service.any() or np.isfinite(problem.period_budget).any():
        return np.zeros(len(problem.routes), dtype=bool)
    pays_holding = problem.is_type(SiteType.CENTRE) & problem.column("Items", "Holding cost").any()
    is_free = problem.is_area & (problem.column("Sites", "Delivery cost") == 0)
    has_no_fixed_cost = problem.column("Vehicles", "Fixed cost")[problem.vehicle] == 0
    return is_free[problem.destination] & ~pays_holding[problem.origin] & has_no_fixed_cost


def _last_trip(problem: Problem, sent: Floats, spare: Floats, trips: float, each: Floats) -> Floats | None:
    """[item]: a load that the area can do without for a period, and that saves a trip."""
    if trips == 1:
        return sent.copy() if (sent <= spare + 1e-9).all() else None
    load = np.minimum(sent, spare)
    load /= max(1.0, (load / each).sum())
    load = np.where(
        problem.pack > 0, np.floor(load / problem.pack.clip(min=1e-12) + 1e-9) * problem.pack, load
    )
    # Rounding down leaves a gap, which more packs of the largest item may fill.
    for item in np.argsort(-load / each):
        room = min((1 - (load / each).sum()) * each[item], min(sent[item], spare[item]) - load[item])
        load[item] += max(0, room // problem.pack[item]) * problem.pack[item] if problem.pack[item] else 0
    return load if load.any() and ((sent - load) / each).sum() <= trips - 1 + 1e-9 else None


def _book(problem: Problem, left: dict[Quota, Floats], route: int, period: int, load: Floats) -> bool:
    """Moves the trip's use of each quota on by a period, if all of them have room."""
    changes = {}
    for quota in left:
        change = np.zeros(2 * problem.periods + 1)
        if quota.counts is Counts.STOCK and quota.site == problem.origin[route]:
            change[period] = -quota.weight @ load
        elif route in quota.routes:
            is_trips = quota.counts is Counts.TRIPS
            use = quota.weight[np.searchsorted(quota.routes, route)] if is_trips else [quota.weight @ load]
            change[period : period + len(use)] += use
            change[period + 1 : period + 1 + len(use)] -= use
        changes[quota] = change[: problem.periods]
        if (left[quota] + changes[quota])[changes[quota] < 0].min(initial=0) < -1e-9:
            return False
    for quota, change in changes.items():
        left[quota] += change
    return True
