"""Mends the last plan, at a price for each movement that is changed.

That price is a fixed charge, which a linear program cannot hold. So it is spread over the units that change,
and spread again over those that did: a slight change then costs more and more, until it is given up.
"""

from dataclasses import replace

import numpy as np

from hscp_excel.model.deadline import Deadline
from hscp_excel.model.formulation import Model
from hscp_excel.model.program import Program, Role
from hscp_excel.plan.decisions import Decisions
from hscp_excel.problem.problem import Floats, Ints
from hscp_excel.search.highs import Highs
from hscp_excel.search.loading_trips import loaded
from hscp_excel.search.pack_rounding import whole_packs
from hscp_excel.search.soft_limits import SoftLimits
from hscp_excel.search.switch_rounding import within_fleet

_ROUNDS = 4
_SLIGHT = 0.05  # of a usual shipment, or of a trip
_FEW_SHIPMENTS = 2000  # with no more variables than this, every route is tried
_DRAWS = 1e-4  # of a movement's price: enough to settle ties


class Repair:
    def __init__(self, model: Model, guide: Program, last: Decisions, best: Decisions) -> None:
        """In a large model, goods move only where `last` or the `best` plan found moves some."""
        self.model, labels = model, guide.labels
        is_used = ((last.trips > 0) | (best.trips > 0))[labels.route, labels.period]
        self.free = is_used | (labels.route < 0) | ((labels.role == Role.SHIPMENT).sum() <= _FEW_SHIPMENTS)
        self.program = guide.part(self.free, np.zeros(guide.size), np.ones(len(guide.row_lower), dtype=bool))
        labels = self.program.labels
        self.goods, self.draws, self.trips = (
            np.flatnonzero(labels.role == role) for role in (Role.SHIPMENT, Role.DRAW, Role.TRIPS)
        )
        self.movement = np.where(labels.route < 0, 0, labels.route * model.problem.periods + labels.period)
        self.was = np.zeros(self.program.size)
        at = labels.of(self.goods)
        self.was[self.goods] = last.shipments[at.route, at.item, at.period] / model.unit(at.item)
        both = last.shipments + best.shipments
        shipments = ((last.shipments > 0) * 1 + (best.shipments > 0)).sum(axis=(0, 2))
        usual = np.where(shipments, both.sum(axis=(0, 2)) / shipments.clip(min=1), 1)
        self.usual = usual[at.item] / model.unit(at.item)
        at = labels.of(self.draws)
        self.was[self.draws] = last.supply[at.site, at.item, at.period] / model.lot[at.item]
        self.was[self.trips] = last.trips.ravel()[self.movement[self.trips]]
        self.was = np.minimum(np.where(self.program.whole, self.was.round(), self.was), self.program.upper)

    def at(self, prices: Floats, deadline: Deadline) -> Decisions | None:
        """`prices` is [route, period], in the guide's units. The answer has yet to be audited."""
        size, price = self.program.size, prices.ravel()[self.movement]
        goods, trips, of_goods = self.goods, self.trips, self.movement[self.goods]
        rate = np.zeros(size)
        rate[self.draws] = _DRAWS * prices.max() / self.program.upper[self.draws]
        rate[goods] = price[goods] / self.usual / np.bincount(of_goods)[of_goods] / 2
        rate[trips] = price[trips] / 2
        columns = np.concatenate([goods, self.draws, trips])
        relaxation = Highs(self._priced(columns, rate).relaxed(), deadline)
        for _ in range(_ROUNDS):
            if (x := relaxation.solve().x) is None:
                return None
            moved = np.abs(self._joined(columns, x) - self.was)
            share = np.bincount(of_goods, moved[goods] / self.usual)[of_goods]
            rate[goods] = price[goods] / self.usual / (share + _SLIGHT)
            # Part of a trip costs as much as a whole one.
            part = moved[trips].clip(_SLIGHT, 1)
            rate[trips] = price[trips] / 2 / part + self.program.cost[trips] * (1 / part - 1)
            relaxation.set_costs(self._priced(columns, rate).cost)
        assert x is not None
        made = np.zeros(prices.size)
        made[self.movement[trips]] = np.ceil(self._joined(columns, within_fleet(relaxation, x))[trips] - 1e-6)
        columns = np.concatenate([goods, self.draws])
        program = self._priced(columns, rate)
        if (x := loaded(program, made.reshape(prices.shape), deadline)) is not None:
            x = SoftLimits(program, x).within_limits(x, deadline)
        if x is None or (x := whole_packs(program, x, deadline, float(prices.max()))) is None:
            return None
        whole = np.zeros(len(self.free))
        whole[self.free] = self._joined(columns, x)
        return self.model.decisions(whole)

    def _priced(self, columns: Ints, rate: Floats) -> Program:
        """Each of these in two pieces: up to what it was, which earns `rate`, and beyond, which pays it."""
        upper = self.program.upper.copy()
        beyond, upper[columns] = upper[columns] - self.was[columns], self.was[columns]
        program = replace(self.program, upper=upper).split(columns, beyond)
        cost = program.cost.copy()
        cost[columns] -= rate[columns]
        cost[self.program.size :] += rate[columns]
        return replace(program, cost=cost, offset=program.offset + float(rate[columns] @ self.was[columns]))

    def _joined(self, columns: Ints, x: Floats) -> Floats:
        joined = x[: self.program.size].copy()
        joined[columns] += x[self.program.size :]
        return joined
