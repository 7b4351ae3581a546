"""Inequalities that every plan keeps and the relaxation does not: an area cannot be served by part of a truck.

Take any tenths of an area's need up to some period. If they weigh two and a quarter truckloads, then either three
trucks have come, or at least a quarter of a load goes unmet. These are known as residual capacity inequalities.
"""

from dataclasses import dataclass

import numpy as np

from hscp_excel.model.formulation import Model
from hscp_excel.model.program import Role
from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.decisions import holds
from hscp_excel.problem.problem import Floats, Ints
from hscp_excel.problem.schema.choices import Measure
from hscp_excel.search import tuning


@dataclass(frozen=True)
class Cut:
    """values @ x[columns] >= 1"""

    columns: Ints
    values: Floats


class Cuts:
    def __init__(self, model: Model, baseline: Baseline) -> None:
        problem, labels, idle = model.problem, model.labels, baseline.idle
        self.model, kg = model, problem.size_in(Measure.KG)
        self.unit_kg = (kg * model.lot)[labels.item]
        self.payload = holds(problem)[Measure.KG][labels.route].clip(max=1e15)
        self.arrival = labels.period + problem.transit[labels.route] * (labels.route >= 0)
        # [site, period]: what an area has had by then with no further trip.
        self.own_kg = np.einsum("sit,i->st", idle.arrivals + problem.comes_regardless, kg).cumsum(axis=1)
        has_trips = np.zeros((len(problem.routes), problem.periods), dtype=bool)
        is_trips = labels.role == Role.TRIPS
        has_trips[labels.route[is_trips], labels.period[is_trips]] = True
        uncounted = (labels.role == Role.SHIPMENT) & ~has_trips[labels.route, labels.period]
        is_unmet = (labels.role == Role.UNMET) & (self.unit_kg > 0)
        self.areas = [
            (area, np.flatnonzero(is_unmet & (labels.site == area)), np.flatnonzero(is_trips & (labels.site == area)))
            for area in np.setdiff1d(np.flatnonzero(problem.is_area), labels.site[uncounted])
        ]

    def broken_by(self, x: Floats) -> list[Cut]:
        problem, labels, found = self.model.problem, self.model.labels, []
        for area, unmet, trips in self.areas:
            carries, period = problem.carries_over[labels.item[unmet]], labels.period[unmet]
            for t in range(problem.first_period, problem.periods):
                come = trips[self.arrival[trips] <= t]
                tenths = unmet[np.where(carries, period == t, period <= t)]
                if len(come) and len(tenths):
                    if (cut := self._most_broken(x, tenths, come, self.own_kg[area, t])): found.append(cut)
                    if not self.own_kg[area, t] and x[come].sum() < 1 - 1e-3:
                        found += self._first_truck(x, unmet[period == t], come)
        return found

    def _first_truck(self, x, tenths, trips):
        cost, upper = self.model.program.cost[tenths], self.model.program.upper[tenths]
        short = x[tenths] / upper < (1 - x[trips].sum()) * (1 - 1e-3)
        whole = cost[short] @ upper[short]
        if whole <= 0 or cost[short] @ x[tenths[short]] / whole + x[trips].sum() > 0.99:
            return []
        return [Cut(np.append(tenths[short], trips), np.append(cost[short] / whole, np.ones(len(trips))))]

    def _most_broken(self, x: Floats, tenths: Ints, trips: Ints, own_kg: float) -> Cut | None:
        upper, payload = self.model.program.upper[tenths], self.payload[trips]
        order = np.lexsort((-self.model.program.cost[tenths] / self.unit_kg[tenths], (x[tenths] / upper.clip(min=1e-12)).round(6)))
        tenths, kg = tenths[order], self.unit_kg[tenths[order]]
        # Axes: the truck to count in, and how many of the best-served tenths are taken.
        needed, unmet = (kg * upper[order]).cumsum() - own_kg, (kg * x[tenths]).cumsum()
        sizes, size_of = np.unique(payload, return_inverse=True)
        made, load = np.bincount(size_of, x[trips]), sizes.clip(min=1e-9)[:, None]
        loads = np.ceil(needed / load)
        rest = needed - (loads - 1) * load
        worth = rest[..., None] * (sizes // load)[:, None] + np.minimum((sizes % load)[:, None], rest[..., None])
        short = np.where((needed > 0) & (rest > 1e-3 * np.minimum(load, needed)), rest * loads - unmet - worth @ made, 0)
        truck, last = np.unravel_index(short.argmax(), short.shape)
        if short[truck, last] <= tuning.LEAST_CUT * rest[truck, last] + 1e-6:
            return None
        values = np.append(kg[: last + 1], worth[truck, last, size_of]) / (rest * loads)[truck, last]
        return Cut(np.append(tenths[: last + 1], trips), values)
