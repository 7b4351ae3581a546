"""The most that each shipment could usefully be.

These stand in for the paper's big B. Where a ceiling is 0 no variable is made at all. A ceiling may rule
out a plan only if it leaves one that is at least as good, or the bound would not be valid.
"""

import numpy as np

from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.decisions import units_a_trip
from hscp_excel.problem.problem import Floats, Problem
from hscp_excel.rules.limits import all_quotas
from hscp_excel.rules.quota import Counts, OfRound, Quota, Room, whole_trips


def shipment_ceilings(baseline: Baseline) -> Floats:
    """[route, item, dispatch period], in units."""
    problem = baseline.problem
    quotas = all_quotas(baseline)
    room, trips, each = (
        Room(problem, quotas),
        most_trips(baseline)[:, None],
        units_a_trip(problem)[:, :, None],
    )
    most = np.stack([room.for_loads(item).room for item in range(len(problem.items))], axis=1)
    carried = np.multiply(each, trips, out=np.zeros_like(most), where=(each > 0) & (trips > 0))
    most = np.minimum(np.minimum(most, carried), _available(baseline)[problem.origin])
    most *= problem.route_open[:, None, :] & baseline.reach[problem.origin]
    most *= np.arange(problem.periods) + problem.transit[:, None, None] <= problem.uses.last[:, None]
    return problem.in_packs(np.minimum(most, _wanted(baseline, quotas, most)))


def most_trips(baseline: Baseline) -> Floats:
    """[route, dispatch period]: if the route had every limit to itself."""
    problem, quotas = baseline.problem, all_quotas(baseline)
    most = Room(problem, quotas).for_trips().room
    if problem.hops:  # a round may be quicker than the trip to one of its stops
        untimed = (
            Room(problem, [quota for quota in quotas if quota.of_round is not OfRound.HOURS]).for_trips().room
        )
        most = np.where(
            problem.makes_rounds[:, None] & (problem.fleet_hours > 0)[problem.vehicle], untimed, most
        )
    return whole_trips(most)


def area_stock_ceilings(baseline: Baseline) -> Floats:
    """[site, item, period]: the most that an area may hold at the period's end. 0 for other sites."""
    problem = baseline.problem
    most = problem.buffer + problem.spare_pack[:, :, None]
    for later in range(1, min(problem.periods - 1, problem.periods_ahead.max()) + 1):
        most[:, :, :-later] += problem.need[:, :, later:] * (problem.periods_ahead >= later)[:, :, None]
    return np.maximum(most, baseline.may_keep) * problem.is_area[:, None, None]


def waste_ceilings(baseline: Baseline) -> Floats:
    """[site, item, period]: the most that may expire in an area: its own Stock, and the rest of a pack."""
    return baseline.idle.expired + baseline.problem.pack[:, None]


def delivery_ceilings(baseline: Baseline) -> Floats:
    """[site, item, period]: what an area would lack if nothing were sent, and what more it may hold."""
    problem, idle, may_hold = baseline.problem, baseline.idle, area_stock_ceilings(baseline)
    most = (idle.unmet + may_hold - idle.closing).clip(min=0)
    return most if problem.uses.are_plain else _if_tied(problem, problem.need_to_date + may_hold, most)


def _if_tied(problem: Problem, room: Floats, otherwise: Floats) -> Floats:
    """What tied goods would do if nothing were sent says nothing of what could be useful."""
    return np.where(problem.uses.is_tied[:, None], problem.uses.to_meet(room), otherwise)


def _available(baseline: Baseline) -> Floats:
    """[site, item, period]: all that can have got to a site by then."""
    problem = baseline.problem
    offered = problem.on_offer.at_sites(problem.on_offer.in_time)
    own = np.maximum.accumulate(baseline.idle.lying, axis=2) + offered.cumsum(axis=2)
    own[problem.is_area] = 0
    return np.where(problem.has_route_in[:, None, None], own.sum(axis=0), own)


def _most_dispatched(problem: Problem, quotas: list[Quota]) -> Floats:
    """[site, item, period]: under the quotas that count all that leaves one site."""
    most = np.full_like(problem.supply, np.inf)
    for quota in quotas:
        if quota.counts is Counts.LOADS and len(quota.routes):
            site, counted = problem.origin[quota.routes[0]], quota.weight > 0
            if np.array_equal(quota.routes, np.flatnonzero(problem.origin == site)):
                most[site, counted] = np.minimum(
                    most[site, counted], quota.allowed / quota.weight[counted, None]
                )
    return most


def _wanted(baseline: Baseline, quotas: list[Quota], most: Floats) -> Floats:
    """[route, item, dispatch period]: what the destination can use, or pass on to areas that can."""
    problem, periods = baseline.problem, baseline.problem.periods
    # An area that may stock ahead can be left with a pack when the plan ends.
    in_all = baseline.idle.never_met + problem.spare_pack + problem.buffer.max(axis=2)
    in_all += baseline.rest_of_pack[:, :, -1]
    if not problem.uses.are_plain:
        whole = problem.need.sum(axis=2) + area_stock_ceilings(baseline).max(axis=2)
        in_all = _if_tied(problem, whole[:, :, None] * np.ones(periods), in_all[:, :, None]).max(axis=2)
    owed = np.minimum(delivery_ceilings(baseline), np.maximum(baseline.idle.unmet, in_all[:, :, None]))
    arrival = (np.arange(periods) + problem.transit[:, None]).clip(max=periods - 1)[:, None, :]
    total_need = in_all.sum(axis=0)[:, None]
    takes = np.where(problem.is_area[:, None, None], owed, total_need)
    throughput = _most_dispatched(problem, quotas)
    # Each pass carries the limit one leg further upstream. Stopping early leaves it loose, never wrong.
    for _ in range(4):
        onward = np.zeros_like(owed)
        np.add.at(onward, problem.origin, np.minimum(most, _on_arrival(problem, takes, arrival)))
        later = np.minimum(onward, throughput)[:, :, ::-1].cumsum(axis=2)[:, :, ::-1]
        takes = np.where(problem.is_area[:, None, None], owed, np.minimum(later, total_need))
    # Stock that no area will get may still be worth moving, to stay within Storage or to save holding cost.
    holding = problem.holding_cost.any(axis=0)
    limited = np.zeros(len(problem.items), dtype=bool)
    for quota in quotas:
        if quota.counts is Counts.STOCK:
            limited |= quota.weight > 0
    held = baseline.idle.lying[~problem.is_area].max(axis=2)
    spare = (held + problem.pack * (held > 0)).sum(axis=0) * (holding | limited)  # topped up to a whole pack
    offers = problem.on_offer  # a Minimum order can bring such stock too
    spare += offers.at_sites(offers.least * (offers.most > 0)).sum(axis=(0, 2)) * (holding | limited)
    takes[~problem.is_area] += spare[:, None]
    # A Minimum load or an override can force goods on a store that no area will get.
    is_forced = any(
        override.least and not problem.is_area[override.destination] for override in problem.overrides
    )
    if is_forced or problem.least_kg[~problem.is_area[problem.destination]].any():
        takes[~problem.is_area] = np.inf
    return _on_arrival(problem, takes, arrival)


def _on_arrival(problem: Problem, at_sites: Floats, arrival: np.ndarray) -> Floats:
    return np.take_along_axis(at_sites[problem.destination], arrival, axis=2)
