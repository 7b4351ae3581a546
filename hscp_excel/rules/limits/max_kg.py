"""A route takes at most Max kg in a period."""

from collections.abc import Iterator

import numpy as np

from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.causes import Cause
from hscp_excel.problem.schema.choices import Measure
from hscp_excel.reading.records.tables import Tables
from hscp_excel.rules.ideas import Idea, pressure, raise_limit
from hscp_excel.rules.limit import Limit
from hscp_excel.rules.quota import Counts, Quota
from hscp_excel.rules.usage import Usage
from hscp_excel.words import number


class MaxKg(Limit):
    name = "max_kg"

    def quotas(self, baseline: Baseline) -> Iterator[Quota]:
        problem = baseline.problem
        weights = problem.size_in(Measure.KG)
        for route, most in enumerate(problem.column("Routes", "Max kg")):
            if most < np.inf:
                allowed = np.full(problem.periods, most)
                yield Quota(self.name, Counts.LOADS, allowed, weights, np.array([route]), route=route)

    def blame_quota(self, usage: Usage, quota: Quota, route: int, period: int) -> str:
        return (
            f"{usage.problem.route_name(route)} is at its Max kg of {number(quota.allowed[period])} in "
            f"period {period + 1}, and no other way has room."
        )

    def loosen(self, usage: Usage, tables: Tables) -> Iterator[Idea]:
        problem = usage.problem
        for quota in usage.quotas_of(self.name):
            route, row = quota.route, tables["Routes"].rows[quota.route]
            promise = pressure(usage.used(quota)[problem.route_open[route]], row["Max kg"])
            promise *= usage.suffering_beyond[problem.destination[route]]
            subject = f"Max kg on {problem.route_name(route)}"
            yield from raise_limit(Cause.CAPACITY, subject, row, "Max kg", promise)


LIMIT = MaxKg()
