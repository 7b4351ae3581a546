"""What Grants comes to: limits on the costs that only some of the grants may pay."""

from dataclasses import dataclass

import numpy as np

from hscp_excel.plan.baseline import Baseline
from hscp_excel.problem.grants import sharing_sets
from hscp_excel.problem.problem import Flags, Floats
from hscp_excel.rules.usage import Usage, once_for_each_plan


@dataclass(frozen=True, eq=False)
class Pool:
    grants: tuple[int, ...]  # none for the costs that no grant may pay
    covers: Flags  # [kind, period]
    amount: float

    def left_after(self, costs: Floats) -> float:
        """`costs` is [kind, period]."""
        return max(0.0, self.amount - float(costs[self.covers].sum()))


def pools_of(baseline: Baseline) -> list[Pool]:
    if not baseline.problem.grants:
        return []
    (allowed, amounts), pools = baseline.grants, []
    for payers in sharing_sets(allowed):
        covers = ~np.delete(allowed, payers, axis=0).any(axis=0) & baseline.problem.is_to_come
        grants = tuple(grant for grant in payers if grant < len(baseline.problem.grants))
        pools.append(Pool(grants, covers, float(amounts[list(payers)].sum())))
    return pools


@once_for_each_plan
def pools_left(usage: Usage) -> list[tuple[Pool, float]]:
    spending = usage.ledger.spending
    return [(pool, pool.left_after(spending)) for pool in pools_of(usage.baseline)]


@once_for_each_plan
def grant_money_left(usage: Usage) -> Floats:
    """[kind, period]: the most that one cost could rise by."""
    most = np.full(usage.ledger.spending.shape, np.inf)
    for pool, left in pools_left(usage):
        most[pool.covers] = np.minimum(most[pool.covers], left)
    return most
