"""Makes what an area has been sent last until its next truck, so that it does not feast and then starve."""

from dataclasses import replace

import numpy as np

from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.decisions import Decisions
from hscp_excel.plan.ledger import tally
from hscp_excel.rules.ceilings import area_stock_ceilings


def eked_out(baseline: Baseline, decisions: Decisions) -> Decisions:
    """The same trips and loads, with recurring need met as evenly as the arrivals allow."""
    problem, ledger = baseline.problem, tally(baseline.problem, decisions)
    given, most_held = ledger.delivered.copy(), area_stock_ceilings(baseline)
    recurs = problem.is_area[:, None] & ~problem.carries_over
    put_by = np.zeros(recurs.shape)
    for period in range(problem.first_period, problem.periods):
        need = problem.need[..., period:]
        there = (
            put_by[..., None] + ledger.closing[..., period:] + ledger.delivered[..., period:].cumsum(axis=2)
        )
        share = ((there + 1e-9) / (need.cumsum(axis=2) + 1e-9)).min(axis=2)
        ration = np.maximum(share * need[..., 0], there[..., 0] - most_held[..., period])
        given[recurs, period] = np.minimum(ration, np.minimum(need, there)[..., 0])[recurs]
        put_by += ledger.delivered[..., period] - given[..., period]
    return replace(decisions, handed_out=given)
