"""The last pass: take out whatever is drawn or moved to no purpose, even where that was free."""

from dataclasses import replace

import numpy as np

from hscp_excel.model.deadline import Deadline
from hscp_excel.model.formulation import Part
from hscp_excel.model.program import Role, merged
from hscp_excel.search.highs import Highs
from hscp_excel.search.incumbent import Candidate, Incumbent, rounding_error


def tidied(candidate: Candidate, incumbent: Incumbent, deadline: Deadline) -> Candidate:
    """The same deliveries, with upstream quantities only ever reduced. That keeps the program tiny."""
    model, x = candidate.model, candidate.x
    if model is None or x is None:
        return candidate
    labels = model.labels
    upstream = (labels.site >= 0) & ~model.problem.is_area[labels.site]
    moved = upstream & np.isin(labels.role, (Role.SHIPMENT, Role.DRAW)) & (x > 0)
    free = moved | (labels.role == Role.STOCK)
    money = model.cost[Part.LOGISTICS][free]
    cost = moved[free] + (
        money * min(1e3 / money[money > 0].min(), 1e9 / money.max()) if money.any() else 0.0
    )
    part = model.program.part(free, x)
    part = replace(
        part, cost=cost, upper=np.where(moved[free], np.minimum(x[free], part.upper), part.upper), offset=0.0
    )
    answer = Highs(part, deadline, mip_rel_gap=0.0, mip_max_nodes=50).solve()
    neater = None if answer.x is None else incumbent.audited(model, merged(x, free, answer.x))
    before = incumbent.goal.rank(candidate.ledger)[0]
    return (
        neater
        if neater and incumbent.goal.rank(neater.ledger)[0] <= before + rounding_error(before)
        else candidate
    )
