"""A vehicle type makes at most Trips per period, over all its routes."""

import math
from collections.abc import Iterator

import numpy as np

from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.causes import Cause
from hscp_excel.reading.records.tables import Tables
from hscp_excel.rules.ideas import STEP, Edit, Idea, pressure
from hscp_excel.rules.limit import Limit
from hscp_excel.rules.quota import Counts, OfRound, Quota
from hscp_excel.rules.usage import Usage
from hscp_excel.words import number


class TripsPerPeriod(Limit):
    name = "trips_per_period"

    def quotas(self, baseline: Baseline) -> Iterator[Quota]:
        problem = baseline.problem
        for vehicle, most in enumerate(problem.column("Vehicles", "Trips per period")):
            if most < np.inf:
                routes, allowed = np.flatnonzero(problem.vehicle == vehicle), np.full(problem.periods, most)
                each = np.ones((len(routes), 1))
                yield Quota(
                    self.name, Counts.TRIPS, allowed, each, routes, vehicle=vehicle, of_round=OfRound.TRIP
                )

    def blame_quota(self, usage: Usage, quota: Quota, route: int, period: int) -> str:
        most, made = quota.allowed[period], usage.used(quota)[period]
        own = usage.decisions.trips[route, period]
        needs = f"{usage.problem.route_name(route)} needs more trips in period {period + 1}"
        if made == own:
            return f"{needs} than the {number(most)} Trips per period allow."
        others = number(made - own) if made < most else "the rest"
        return (
            f"{needs}. It has {number(own)} of the {number(most)} Trips per period, and other routes use "
            f"{others}."
        )

    def loosen(self, usage: Usage, tables: Tables) -> Iterator[Idea]:
        for quota in usage.quotas_of(self.name):
            row = tables["Vehicles"].rows[quota.vehicle]
            name, most = row["Vehicle"], row["Trips per period"]
            if promise := pressure(usage.used(quota)[usage.to_come] + 1, most + 1):
                more = math.ceil(most * STEP) or 1
                edit = Edit("Vehicles", row, "Trips per period", most + more)
                title = f"More trips by {name}, +{more} a period"
                yield Idea(Cause.FLEET, f"Trips by {name}", title, (edit,), promise)


LIMIT = TripsPerPeriod()
