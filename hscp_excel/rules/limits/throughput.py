"""Eq. 9: a site dispatches at most its Throughput in a period."""

from collections.abc import Iterator

import numpy as np

from hscp_excel.plan.baseline import Baseline
from hscp_excel.reading.records.tables import Tables
from hscp_excel.rules.ideas import Idea, raise_capacities
from hscp_excel.rules.limit import Limit
from hscp_excel.rules.quota import Counts, Quota
from hscp_excel.rules.usage import Usage


class Throughput(Limit):
    name = "throughput"

    def quotas(self, baseline: Baseline) -> Iterator[Quota]:
        problem = baseline.problem
        for capacity in problem.capacities:
            if np.isfinite(capacity.throughput).any():
                sizes, routes = problem.counted_by(capacity), np.flatnonzero(problem.origin == capacity.site)
                yield Quota(self.name, Counts.LOADS, capacity.throughput, sizes, routes, site=capacity.site)

    def blame_quota(self, usage: Usage, quota: Quota, route: int, period: int) -> str:
        name = usage.problem.sites[quota.site].name
        return f"{name} has no Throughput left in period {period + 1}, and no other way has room."

    def loosen(self, usage: Usage, tables: Tables) -> Iterator[Idea]:
        return raise_capacities(usage.problem, tables, "Throughput", usage.ledger.dispatches)


LIMIT = Throughput()
