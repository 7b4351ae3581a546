"""A plan cut back to what can still be done, with no solver."""

from dataclasses import replace

import numpy as np

from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.decisions import Decisions
from hscp_excel.plan.ledger import tally
from hscp_excel.problem.problem import Floats, Problem
from hscp_excel.questions.history.holdups import by_site, cut_back, lacking_at
from hscp_excel.questions.starts import carrying_on
from hscp_excel.rules.ceilings import area_stock_ceilings


def trimmed(baseline: Baseline, old: Decisions) -> Decisions:
    """Without what stores lack the goods for, or areas the room for. Other limits may still be broken."""
    problem = baseline.problem
    decisions, most = as_far_as_goods_go(problem, old), area_stock_ceilings(baseline)
    for period in range(problem.first_period, problem.periods):
        closing = tally(problem, decisions).closing[:, :, period]
        excess = (closing - most[:, :, period]) * problem.is_area[:, None]
        if not len(places := np.argwhere(excess > 1e-6 * (1 + closing))):
            continue
        shipments = decisions.shipments.copy()
        for area, item in places.tolist():
            _cut_arrivals(problem, shipments[:, item], area, period, excess[area, item], problem.pack[item])
        decisions = carrying_on(problem, replace(old, shipments=shipments))
    return decisions


def as_far_as_goods_go(problem: Problem, old: Decisions) -> Decisions:
    """Carries on with `old`, but for whatever the stores would not have the goods for."""
    decisions = carrying_on(problem, old)
    ledger, planned, shipments = tally(problem, decisions), decisions.shipments, decisions.shipments.copy()
    at_once, routes = (problem.transit == 0)[:, None], np.arange(len(problem.routes))
    may_cut, more = np.ones(shipments.shape[:2], dtype=bool), np.zeros_like(problem.stock)
    for period in range(problem.first_period, problem.periods):
        left_in, leaving = period - problem.transit, shipments[:, :, period]
        came = shipments[routes, :, left_in.clip(min=0)] - planned[routes, :, left_in.clip(min=0)]
        more += by_site(problem, problem.destination, came * ~at_once * (left_in >= 0)[:, None])
        had = ledger.closing[:, :, period] + ledger.dispatches[:, :, period] + more
        while True:
            passing = by_site(problem, problem.destination, (leaving - planned[:, :, period]) * at_once)
            cut = cut_back(problem, leaving, may_cut, lacking_at(problem, had + passing, leaving))
            if not cut.any():
                break
            leaving -= cut
        more += passing - by_site(problem, problem.origin, leaving - planned[:, :, period])
    return carrying_on(problem, replace(old, shipments=shipments)) if more.any() else decisions


def _cut_arrivals(problem: Problem, sent: Floats, area: int, by: int, excess: float, pack: float) -> None:
    """`sent` is [route, period], of one item. The latest to arrive is cut first."""
    arrival = np.arange(problem.periods) + problem.transit[:, None]
    to_cut = (sent > 0) & (problem.destination == area)[:, None] & (arrival <= by) & problem.is_to_come
    for route, period in sorted(np.argwhere(to_cut).tolist(), key=lambda at: -arrival[*at]):
        cut = min(sent[route, period], np.ceil(excess / pack - 1e-9) * pack if pack else excess)
        sent[route, period] -= cut
        if (excess := excess - cut) <= 0:
            return
