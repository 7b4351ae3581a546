"""Eq. 7: a site holds at most its Storage, and its Cold m3, at the end of a period."""

from collections.abc import Iterator

import numpy as np

from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.causes import Cause
from hscp_excel.problem.schema.choices import ColdSpace
from hscp_excel.reading.records.tables import Tables
from hscp_excel.rules.ideas import Idea, pressure, raise_capacities, raise_limit
from hscp_excel.rules.limit import Limit
from hscp_excel.rules.quota import Counts, Quota
from hscp_excel.rules.usage import Usage


class Storage(Limit):
    name = "storage"

    def quotas(self, baseline: Baseline) -> Iterator[Quota]:
        for capacity in baseline.problem.capacities:
            if np.isfinite(capacity.storage).any():
                sizes = baseline.problem.counted_by(capacity)
                yield Quota(self.name, Counts.STOCK, baseline.storage(capacity), sizes, site=capacity.site)

    def blame_quota(self, usage: Usage, quota: Quota, route: int, period: int) -> str:
        problem = usage.problem
        is_cold = problem.is_cold.any() and np.array_equal(quota.weight, problem.size_in(ColdSpace.M3))
        name, column = problem.sites[quota.site].name, "Cold m3" if is_cold else "Storage"
        return f"{name} has no {column} left in period {period + 1}, and no other way has room."

    def loosen(self, usage: Usage, tables: Tables) -> Iterator[Idea]:
        problem, closing = usage.problem, usage.ledger.closing
        yield from raise_capacities(problem, tables, "Storage", closing)
        for row, kept in zip(tables["Sites"], problem.size_in(ColdSpace.M3) @ closing, strict=True):
            if room := row["Cold m3"]:
                promise = pressure(kept[problem.is_to_come], room)
                yield from raise_limit(Cause.CAPACITY, f"Cold m3 at {row['Site']}", row, "Cold m3", promise)


LIMIT = Storage()
