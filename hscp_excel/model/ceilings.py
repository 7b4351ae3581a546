"""The most that each shipment could usefully be.

These stand in for the paper's big B. Where a ceiling is 0 no variable is made at all. A ceiling may rule
out a plan only if it leaves one that is at least as good, or the bound would not be valid.
"""

import numpy as np

from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.decisions import holds
from hscp_excel.problem.problem import Floats, Problem
from hscp_excel.problem.schema.choices import Measure


def shipment_ceilings(baseline: Baseline) -> Floats:
    """[route, item, dispatch period], in units."""
    problem = baseline.problem
    most = np.minimum(_available(baseline), _throughput(problem))[problem.origin]
    most = np.minimum(most, _route_limit(problem)[:, :, None]) * problem.route_open[:, None, :]
    most *= baseline.reach[problem.origin]
    most = np.minimum(most, _wanted(baseline, most))
    pack = problem.pack[:, None]
    packs = np.floor(np.divide(most, pack, out=np.zeros_like(most), where=pack > 0) + 1e-7)
    return np.where(pack > 0, packs * pack, most)


def _available(baseline: Baseline) -> Floats:
    """[site, item, period]: all that can have got to a site by then."""
    problem = baseline.problem
    offered = problem.supply * (np.arange(problem.periods) >= problem.first_period)
    own = np.maximum.accumulate(baseline.idle.closing, axis=2) + offered.cumsum(axis=2)
    is_fed = np.isin(np.arange(len(problem.sites)), problem.destination)
    return np.where(is_fed[:, None, None], own.sum(axis=0), own)


def _per_unit(limit: Floats, size: Floats) -> Floats:
    limit, size = np.broadcast_arrays(limit, size)
    return np.divide(limit, size, out=np.full(limit.shape, np.inf), where=size > 0)


def _throughput(problem: Problem) -> Floats:
    most = np.full_like(problem.supply, np.inf)
    for capacity in problem.capacities:
        limit = _per_unit(capacity.throughput, problem.counted_by(capacity)[:, None])
        most[capacity.site] = np.minimum(most[capacity.site], limit)
    return most


def _route_limit(problem: Problem) -> Floats:
    """[route, item]"""
    most = _per_unit(problem.max_kg[:, None], problem.size_in(Measure.KG))
    trips = problem.trips_allowed[problem.vehicle]
    for measure, hold in holds(problem).items():
        room = np.multiply(hold, trips, out=np.zeros_like(hold), where=(hold > 0) & (trips > 0))
        most = np.minimum(most, _per_unit(room[:, None], problem.size_in(measure)))
    return np.where(trips[:, None] > 0, most, 0.0)


def _wanted(baseline: Baseline, most: Floats) -> Floats:
    """[route, item, dispatch period]: what the destination can use, or pass on to areas that can."""
    problem, periods = baseline.problem, baseline.problem.periods
    owed = baseline.idle.unmet
    arrival = (np.arange(periods) + problem.transit[:, None]).clip(max=periods - 1)[:, None, :]
    total_need = baseline.idle.never_met.sum(axis=0)[:, None]
    takes = np.where(problem.is_area[:, None, None], owed, total_need)
    throughput = _throughput(problem)
    # Each pass carries the limit one leg further upstream. Stopping early leaves it loose, never wrong.
    for _ in range(4):
        onward = np.zeros_like(owed)
        np.add.at(onward, problem.origin, np.minimum(most, _on_arrival(problem, takes, arrival)))
        later = np.minimum(onward, throughput)[:, :, ::-1].cumsum(axis=2)[:, :, ::-1]
        takes = np.where(problem.is_area[:, None, None], owed, np.minimum(later, total_need))
    # Stock that no area will get may still be worth moving, to stay within Storage or to save holding cost.
    holding = np.array([item.holding_cost > 0 for item in problem.items])
    limited = np.zeros(len(problem.items), dtype=bool)
    for capacity in problem.capacities:
        limited |= (problem.counted_by(capacity) > 0) & np.isfinite(capacity.storage).any()
    held = baseline.idle.closing.max(axis=2)
    spare = (held + problem.pack * (held > 0)).sum(axis=0) * (holding | limited)  # topped up to a whole pack
    takes[~problem.is_area] += spare[:, None]
    return _on_arrival(problem, takes, arrival)


def _on_arrival(problem: Problem, at_sites: Floats, arrival: np.ndarray) -> Floats:
    return np.take_along_axis(at_sites[problem.destination], arrival, axis=2)
