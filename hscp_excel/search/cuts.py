"""Inequalities that every plan keeps and the relaxation does not: part of a truck serves no one.

Take any tenths of an area's need up to some period. If they weigh two and a quarter truckloads, then either
three trucks have come, or at least a quarter of a load goes unmet. These are known as residual capacity
inequalities.
"""

from collections.abc import Callable

import numpy as np

from hscp_excel.model.deadline import Deadline
from hscp_excel.model.formulation import Model
from hscp_excel.model.program import Program, Role
from hscp_excel.plan.baseline import Baseline
from hscp_excel.problem.problem import Floats, Ints
from hscp_excel.problem.schema.choices import Measure
from hscp_excel.search import tuning
from hscp_excel.search.highs import Highs, Solution

Cut = tuple[Ints, Floats]  # variables, and the weights with which they add up to at least 1


def tightened(
    model: Model,
    program: Program,
    baseline: Baseline,
    deadline: Deadline,
    on_answer: Callable[[Solution], None],
) -> Program:
    """With the inequalities that raise the bound of its relaxation."""
    relaxation, cuts = Highs(program.relaxed(), deadline), Cuts(model, baseline)
    added: list[Cut] = []
    before = -np.inf
    while True:
        answer = relaxation.solve()
        on_answer(answer)
        if answer.x is None:
            return program
        if answer.bound - before < tuning.LEAST_RISE * abs(answer.bound) or not (
            broken := cuts.broken_by(answer.x)
        ):
            binding = relaxation.row_prices[len(program.row_lower) :] != 0
            return program.with_floors([cut for cut, binds in zip(added, binding, strict=True) if binds])
        relaxation.add_floors(broken)
        added, before = added + broken, answer.bound


class Cuts:
    def __init__(self, model: Model, baseline: Baseline) -> None:
        problem, labels, idle = model.problem, model.labels, baseline.idle
        self.model, kg = model, problem.size_in(Measure.KG)
        lightest, uses = kg.copy(), problem.uses  # of the goods that meet a unit of each need
        np.minimum.at(lightest, uses.replaces[uses.replaces >= 0], (kg / uses.rate)[uses.replaces >= 0])
        self.unit_kg = (lightest * model.scale)[labels.item]
        self.payload = problem.holds[Measure.KG][labels.route].clip(max=1e15)
        self.arrival = labels.period + problem.transit[labels.route] * (labels.route >= 0)
        # [site, period]: what an area has had by then with no further trip.
        self.own_kg = np.einsum("sit,i->st", idle.arrivals + problem.comes_regardless, kg).cumsum(axis=1)
        has_trips = np.zeros((len(problem.routes), problem.periods), dtype=bool)
        is_trips = labels.role == Role.TRIPS
        has_trips[labels.route[is_trips], labels.period[is_trips]] = True
        uncounted = (labels.role == Role.SHIPMENT) & ~has_trips[labels.route, labels.period]
        uncounted |= (labels.role == Role.SHIPMENT) & problem.makes_rounds[
            labels.route
        ]  # part of a truck can come
        is_unmet = (labels.role == Role.UNMET) & (self.unit_kg > 0)
        self.areas = [
            (
                area,
                np.flatnonzero(is_unmet & (labels.site == area)),
                np.flatnonzero(is_trips & (labels.site == area)),
            )
            for area in np.setdiff1d(np.flatnonzero(problem.is_area), labels.site[uncounted])
        ]

    def broken_by(self, x: Floats) -> list[Cut]:
        problem, labels, found = self.model.problem, self.model.labels, []
        for area, unmet, trips in self.areas:
            carries, period = problem.carries_over[labels.item[unmet]], labels.period[unmet]
            for t in range(problem.first_period, problem.periods):
                come = trips[self.arrival[trips] <= t]
                tenths = unmet[np.where(carries, period == t, period <= t)]
                if not len(come) or not len(tenths):
                    continue
                found.append(self._most_broken(x, tenths, come, self.own_kg[area, t]))
                if not self.own_kg[area, t]:
                    found.append(self._before_the_first_trip(x, unmet[period == t], come))
        return [cut for cut in found if cut]

    def _before_the_first_trip(self, x: Floats, tenths: Ints, trips: Ints) -> Cut | None:
        """Each tenth stays unmet until a whole trip has come. Those that do not are summed by cost."""
        cost, upper, made = self.model.program.cost[tenths], self.model.program.upper[tenths], x[trips].sum()
        served = x[tenths] < upper * (1 - made) * (1 - 1e-3)
        whole = cost[served] @ upper[served]
        if whole <= 0 or cost[served] @ x[tenths[served]] / whole + made > 1 - tuning.LEAST_CUT:
            return None
        weights = (cost[served] / whole).clip(min=1e-8)
        return np.append(tenths[served], trips), np.append(weights, np.ones(len(trips)))

    def _most_broken(self, x: Floats, tenths: Ints, trips: Ints, own_kg: float) -> Cut | None:
        upper, payload = self.model.program.upper[tenths], self.payload[trips]
        share_unmet = (x[tenths] / upper.clip(min=1e-12)).round(6)
        order = np.lexsort((-self.model.program.cost[tenths] / self.unit_kg[tenths], share_unmet))
        tenths, kg = tenths[order], self.unit_kg[tenths[order]]
        # Axes: the truck to count in, and how many of the best-served tenths are taken.
        needed, unmet = (kg * upper[order]).cumsum() - own_kg, (kg * x[tenths]).cumsum()
        sizes, size_of = np.unique(payload, return_inverse=True)
        made, load = np.bincount(size_of, x[trips]), sizes.clip(min=1e-9)[:, None]
        loads = np.ceil(needed / load)
        rest = needed - (loads - 1) * load
        worth = rest[..., None] * (sizes // load)[:, None] + np.minimum(
            (sizes % load)[:, None], rest[..., None]
        )
        short = np.where(
            (needed > 0) & (rest > 1e-3 * np.minimum(load, needed)), rest * loads - unmet - worth @ made, 0
        )
        truck, last = np.unravel_index(short.argmax(), short.shape)
        if short[truck, last] <= tuning.LEAST_CUT * rest[truck, last] + 1e-6:
            return None
        values = np.append(kg[: last + 1], worth[truck, last, size_of]) / (rest * loads)[truck, last]
        values = values.clip(min=1e-8)  # HiGHS would drop a smaller one, and that could cut off a plan
        return (np.append(tenths[: last + 1], trips), values)
