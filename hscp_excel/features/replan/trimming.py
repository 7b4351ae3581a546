"""A plan cut back to what can still be done, with no solver."""

from dataclasses import replace

import numpy as np

from hscp_excel.operation.stores import cut_back, lacking_at
from hscp_excel.plan.decisions import Decisions
from hscp_excel.plan.ledger import by_site, tally
from hscp_excel.problem.problem import Problem
from hscp_excel.questions.starts import carrying_on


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
