"""Eq. 7: a site holds at most its Storage at the end of a period."""

from collections.abc import Iterator

import numpy as np

from hscp_excel.plan.baseline import Baseline
from hscp_excel.reading.records.tables import Tables
from hscp_excel.rules.ideas import Idea, raise_capacities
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
        name = usage.problem.sites[quota.site].name
        return f"{name} has no Storage left in period {period + 1}, and no other way has room."

    def loosen(self, usage: Usage, tables: Tables) -> Iterator[Idea]:
        return raise_capacities(usage.problem, tables, "Storage", usage.ledger.closing)


LIMIT = Storage()
