"""A vehicle type's trips take no more hours in a period than its Number of vehicles can work."""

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
from hscp_excel.words import count, number


class VehicleHours(Limit):
    name = "vehicle_hours"

    def quotas(self, baseline: Baseline) -> Iterator[Quota]:
        problem = baseline.problem
        worked = problem.trip_hours_a_period
        for vehicle, fleet in enumerate(problem.column("Vehicles", "Number")):
            routes = np.flatnonzero(problem.vehicle == vehicle)
            if fleet < np.inf and len(routes):
                hours, each = problem.column("Routes", "Round trip hours")[routes], worked[vehicle]
                # A trip that is longer than a period's work runs on into the next ones.
                lags = np.arange(min(problem.periods, math.ceil(hours.max() / each) or 1))
                taken = (hours[:, None] - lags * each).clip(0, each)
                allowed = problem.fleet_hours[vehicle]
                yield Quota(
                    self.name, Counts.TRIPS, allowed, taken, routes, vehicle=vehicle, of_round=OfRound.HOURS
                )

    def blame_quota(self, usage: Usage, quota: Quota, route: int, period: int) -> str:
        problem = usage.problem
        taken = quota.weight[np.searchsorted(quota.routes, route)][: problem.periods - period]
        left = (quota.allowed - usage.used(quota)).clip(min=0)[period : period + len(taken)]
        lag = int(np.argmin(np.where(taken > 0, left - taken, np.inf)))
        fleet = count(problem.fleet_size[quota.vehicle, period + lag], "vehicle")
        return (
            f"A trip from {problem.route_name(route)} takes "
            f"{number(problem.column('Routes', 'Round trip hours')[route])} hours. In period "
            f"{period + lag + 1} that fleet of {fleet} has {number(round(left[lag], 1))} of its "
            f"{number(quota.allowed[period + lag])} hours left, too few for this."
        )

    def loosen(self, usage: Usage, tables: Tables) -> Iterator[Idea]:
        for quota in usage.quotas_of(self.name):
            row = tables["Vehicles"].rows[quota.vehicle]
            name, fleet, one_more_trip = row["Vehicle"], row["Number"], quota.weight.max()
            if promise := pressure(usage.used(quota)[usage.to_come] + one_more_trip, quota.allowed.min()):
                more = math.ceil(fleet * STEP) or 1
                edit = Edit("Vehicles", row, "Number", fleet + more)
                yield Idea(Cause.FLEET, f"Number of {name}", f"More {name}, +{more}", (edit,), promise)


LIMIT = VehicleHours()
