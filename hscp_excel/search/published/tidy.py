"""The last pass: take out whatever is drawn or moved to no purpose, even where that was free."""

from dataclasses import replace

import numpy as np

from hscp_excel.model.deadline import Deadline
from hscp_excel.model.formulation import CostPart
from hscp_excel.model.program import Role, merged
from hscp_excel.search.highs import Highs
from hscp_excel.search.incumbent import Candidate, Incumbent, rounding_error


def tidied(candidate: Candidate, incumbent: Incumbent, deadline: Deadline) -> Candidate:
    """The same hand-outs, with quantities only ever reduced. That keeps the program tiny."""
    model, x = candidate.model, candidate.x
    if model is None or x is None:
        return candidate
    labels, problem = model.labels, model.problem
    # A delivery can only be cut where the area is left with goods at the end.
    is_left_over = candidate.ledger.closing[:, :, -1] >= problem.pack.clip(min=1e-6)
    may_shrink = (labels.site >= 0) & (~problem.is_area[:, None] | is_left_over)[labels.site, labels.item]
    moved = may_shrink & np.isin(labels.role, (Role.SHIPMENT, Role.DRAW)) & (x > 0)
    free = moved | (may_shrink & (labels.role == Role.STOCK))
    money = model.cost[CostPart.LOGISTICS][free]
    cost = moved[free] + (
        money * min(1e3 / money[money > 0].min(), 1e9 / money.max()) if money.any() else 0.0
    )
    part = model.program.part(free, x)
    part = replace(
        part, cost=cost, upper=np.where(moved[free], np.minimum(x[free], part.upper), part.upper), offset=0.0
    )
    answer = Highs(part, deadline, mip_rel_gap=0.0, mip_max_nodes=50).solve()
    if answer.x is None or np.allclose(answer.x, x[free], rtol=1e-9, atol=1e-7):
        return candidate
    neater = incumbent.audited(model, merged(x, free, answer.x))
    before = incumbent.goal.rank(candidate.ledger)[0]
    is_as_good = neater and incumbent.goal.rank(neater.ledger)[0] <= before + rounding_error(before)
    return neater if neater and is_as_good else candidate
