"""The coordinator's own bounds on what is sent to a site."""

from collections.abc import Iterator

import numpy as np

from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.causes import Cause
from hscp_excel.reading.records.tables import Tables
from hscp_excel.rules.ideas import Edit, Idea
from hscp_excel.rules.limit import Limit
from hscp_excel.rules.quota import Counts, Quota
from hscp_excel.rules.usage import Usage


class Overrides(Limit):
    name = "override"

    def quotas(self, baseline: Baseline) -> Iterator[Quota]:
        problem = baseline.problem
        for override in problem.overrides:
            routes, applies = override.routes_in(problem), override.periods_in(problem)
            counts, weight = Counts.TRIPS, np.ones((len(routes), 1))
            if override.item is not None:
                counts, weight = (
                    Counts.LOADS,
                    1.0 * (problem.uses.item == override.item) * problem.scale,
                )
            for sign, bound in (1, override.most), (-1, override.least or np.inf):
                if bound < np.inf:
                    allowed = np.where(applies, sign * bound, np.inf)
                    yield Quota(self.name, counts, allowed, sign * weight, routes, row=override.row)

    def blame_quota(self, usage: Usage, quota: Quota, route: int, period: int) -> str:
        return (
            f"Row {quota.row} of Overrides allows no more on {usage.problem.route_name(route)} in period "
            f"{period + 1}, and no other way has room."
        )

    def loosen(self, usage: Usage, tables: Tables) -> Iterator[Idea]:
        rows = {(row.index or 0) + 1: row for row in tables["Overrides"]}
        for quota in usage.quotas_of(self.name):
            if (
                quota.row in rows
                and (usage.used(quota) >= quota.allowed - 0.25 * np.abs(quota.allowed.min())).any()
            ):
                column = "At least" if quota.is_floor else "At most"
                title = f"No {column} in row {quota.row} of Overrides"
                yield Idea(
                    Cause.CAPACITY, title, title, (Edit("Overrides", rows[quota.row], column, None),), 1.0
                )


LIMIT = Overrides()
