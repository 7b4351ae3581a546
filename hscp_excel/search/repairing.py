"""Mends the last plan, at a price for each movement that is changed.

That price is a fixed charge, which a linear program cannot hold. So it is spread over the units that change,
and spread again over those that did: a slight change then costs more and more, until it is given up.
`sparing` then weighs the changes that are left, one by one.
"""

import contextlib
from dataclasses import replace
from typing import Any

import numpy as np

from hscp_excel.model.deadline import Deadline, OutOfTime
from hscp_excel.model.formulation import Model
from hscp_excel.model.program import Program, Role
from hscp_excel.plan.decisions import Decisions
from hscp_excel.problem.problem import Floats, Ints
from hscp_excel.search.diving import Dive
from hscp_excel.search.highs import Highs
from hscp_excel.search.loading_trips import loaded
from hscp_excel.search.pack_rounding import whole_packs
from hscp_excel.search.soft_limits import SoftLimits
from hscp_excel.search.sparing import Sparing
from hscp_excel.search.switch_rounding import within_fleet

_ROUNDS = 4
_SLIGHT = 0.05  # of a usual shipment, or of a trip
_FEW_SHIPMENTS = 2000  # with no more variables than this, every route is tried
_DRAWS = 1e-4  # of a movement's price: enough to settle ties
_WITHIN_A_CHANGE = 0.05  # once a movement has changed, a further change to it costs little
_FINEST = 1e-3  # of a usual shipment: what stands for a pack, where an item has none
_BEFORE_TRIPS = 0.5  # of what may be lost; whole trips take some of the rest
_PATIENCE = 0.4  # of a search's, as a search follows
_FIRST_STEP, _SECOND_STEP = 0.5, 0.8  # of the time left before it must hurry


class Repair:
    """Prices are [route, period]. They and other values are in the guide's units. No answer is audited yet.

    Once `hurry` has passed, no more changes are weighed, and what there is gets finished.
    """

    def __init__(self, model: Model, guide: Program, last: Decisions, other: Decisions) -> None:
        """In a large model, goods move only on the routes of `last`, or as in the `other` plan."""
        self.model, self.other, labels = model, other, guide.labels
        self.basis: Any = None
        is_used = (last.trips > 0).any(axis=1, keepdims=True) | (other.trips > 0)
        self.free = is_used[labels.route, labels.period] | (labels.route < 0)
        self.free |= (labels.role == Role.SHIPMENT).sum() <= _FEW_SHIPMENTS
        self.program = guide.part(self.free, np.zeros(guide.size), np.ones(len(guide.row_lower), dtype=bool))
        labels = self.program.labels
        self.goods, self.draws, self.trips = (
            np.flatnonzero(labels.role == role) for role in (Role.SHIPMENT, Role.DRAW, Role.TRIPS)
        )
        self.columns = np.concatenate([self.goods, self.draws, self.trips])
        self.movement = np.where(labels.route < 0, 0, labels.route * model.problem.periods + labels.period)
        self.was = np.zeros(self.program.size)
        at = labels.of(self.goods)
        unit = model.unit(at.item)
        self.was[self.goods] = last.shipments[at.route, at.item, at.period] / unit
        both = last.shipments + other.shipments
        shipments = ((last.shipments > 0) * 1 + (other.shipments > 0)).sum(axis=(0, 2))
        usual = np.where(shipments, both.sum(axis=(0, 2)) / shipments.clip(min=1), 1)
        self.usual = usual[at.item] / unit
        at = labels.of(self.draws)
        self.was[self.draws] = last.supply[at.site, at.item, at.period] / model.lot[at.item]
        self.was[self.trips] = last.trips.ravel()[self.movement[self.trips]]
        self.was = np.minimum(np.where(self.program.whole, self.was.round(), self.was), self.program.upper)
        # A load that the model has no room for has changed, whatever is done.
        possible = np.bincount(self.movement[self.goods], self.was[self.goods] * unit, last.trips.size)
        may_keep = np.isclose(possible, last.shipments.sum(axis=1).ravel(), rtol=1e-6, atol=0)
        self.singly = np.where(may_keep, np.arange(last.trips.size), -1)
        self.by_destination = np.where(may_keep, model.problem.destination.repeat(model.problem.periods), -1)

    def estimate(self, prices: Floats, deadline: Deadline) -> float | None:
        """Roughly what a mended plan's value will be."""
        relaxation = Highs(self._priced(self.columns, self._rate(prices, 1)).relaxed(), deadline)
        if (x := relaxation.solve().x) is None:
            return None
        self.basis = relaxation.basis
        return self.program.value(self._joined(self.columns, x))

    def mended(
        self, prices: Floats, room: float, ceiling: float, hurry: Deadline, deadline: Deadline
    ) -> Decisions | None:
        """Makes the changes that buy their price. Undoing some may cost `room`, but not pass `ceiling`."""
        sparing = self._sparing(prices, deadline)
        x = self._concentrated(sparing.relaxation, prices)
        if x is None or not sparing.start_from(x) or self._value(sparing) > ceiling:
            return None
        ceiling = min(ceiling, self._value(sparing) + room)
        sparing.undo(self.singly, (ceiling - self._value(sparing)) * _BEFORE_TRIPS, hurry.share(_FIRST_STEP))
        sparing.round_trips(ceiling - self._value(sparing), hurry.share(_SECOND_STEP))
        sparing.undo(self.singly, ceiling - self._value(sparing), hurry)
        sparing.x = within_fleet(sparing.relaxation, sparing.x)  # if there was no time to round them all
        return self._packed(sparing, prices, deadline)

    def dived(
        self, prices: Floats, room: float, ceiling: float, hurry: Deadline, deadline: Deadline
    ) -> Decisions | None:
        """As `mended`, for a fleet with no hours to spare. That finds them in parts of trips, and loses them
        in rounding; here whole trips are chosen before any movement is held."""
        rate = self._rate(prices, 1)
        rate[self.trips] = prices.ravel()[self.movement[self.trips]] / 2
        dive = Dive(self.model, self._priced(self.columns, rate), hurry.share(_SECOND_STEP))
        with contextlib.suppress(OutOfTime):
            if dive.afresh():
                list(dive.again(_PATIENCE))
        sparing = self._sparing(prices, deadline)
        if dive.value == np.inf or not sparing.start_on(dive.trips.ravel()):
            return None
        return self._spared(sparing, prices, min(ceiling, self._value(sparing) + room), hurry, deadline)

    def undone(self, prices: Floats, ceiling: float, hurry: Deadline, deadline: Deadline) -> Decisions | None:
        """Undoes the other plan's changes. After a great upset, a search's trips beat any rounded ones."""
        sparing = self._sparing(prices, deadline)
        if not sparing.start_on(self.other.trips.ravel()):
            return None
        return self._spared(sparing, prices, ceiling, hurry, deadline)

    def _spared(
        self, sparing: Sparing, prices: Floats, ceiling: float, hurry: Deadline, deadline: Deadline
    ) -> Decisions | None:
        # An area's deliveries depend on each other, so they are first tried together.
        sparing.undo(self.by_destination, ceiling - self._value(sparing), hurry.share(_FIRST_STEP))
        sparing.undo(self.singly, ceiling - self._value(sparing), hurry)
        return self._packed(sparing, prices, deadline)

    def _rate(self, prices: Floats, share: float) -> Floats:
        """What it costs to move each variable from what it was, with this share of the price on goods."""
        rate, of_goods = np.zeros(self.program.size), self.movement[self.goods]
        rate[self.draws] = _DRAWS * prices.max() / self.program.upper[self.draws]
        rate[self.goods] = share * prices.ravel()[of_goods] / self.usual / np.bincount(of_goods)[of_goods] / 2
        return rate

    def _sparing(self, prices: Floats, deadline: Deadline) -> Sparing:
        program = self._priced(self.columns, self._rate(prices, _WITHIN_A_CHANGE)).relaxed()
        movement = np.append(self.movement, self.movement[self.columns])
        movement[~np.isin(program.labels.role, (Role.SHIPMENT, Role.TRIPS))] = -1
        was = np.append(self.was, np.zeros(len(self.columns)))
        return Sparing(Highs(program, deadline), movement, was, prices.ravel())

    def _value(self, sparing: Sparing) -> float:
        return self.program.value(self._joined(self.columns, sparing.x))

    def _concentrated(self, relaxation: Highs, prices: Floats) -> Floats | None:
        goods, trips, of_goods = self.goods, self.trips, self.movement[self.goods]
        price, rate = prices.ravel()[self.movement], self._rate(prices, 1)
        rate[trips] = price[trips] / 2
        if self.basis is not None:
            relaxation.basis = self.basis
        for _ in range(_ROUNDS):
            relaxation.set_costs(self._priced(self.columns, rate).cost)
            if (x := relaxation.solve().x) is None:
                return None
            moved = np.abs(self._joined(self.columns, x) - self.was)
            share = np.bincount(of_goods, moved[goods] / self.usual)[of_goods]
            rate[goods] = price[goods] / self.usual / (share + _SLIGHT)
            # Part of a trip costs as much as a whole one.
            part = moved[trips].clip(_SLIGHT, 1)
            rate[trips] = price[trips] / 2 / part + self.program.cost[trips] * (1 / part - 1)
        relaxation.set_costs(relaxation.program.cost)
        return x

    def _packed(self, sparing: Sparing, prices: Floats, deadline: Deadline) -> Decisions | None:
        """In a movement that is kept, one pack more or less costs the whole price."""
        rate, of_goods = self._rate(prices, _WITHIN_A_CHANGE), self.movement[self.goods]
        least = np.where(self.program.whole[self.goods], 1, _FINEST * self.usual)
        rate[self.goods] += ~sparing.is_open[of_goods] * prices.ravel()[of_goods] / least
        columns = np.concatenate([self.goods, self.draws])
        program, trips = self._priced(columns, rate), np.ceil(sparing.trips() - 1e-6).reshape(prices.shape)
        if (x := loaded(program, trips, deadline)) is not None:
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
