"""A plan lot by lot, for its papers."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hscp_excel.plan.decisions import Decisions
from hscp_excel.plan.goods import Goods, goods_of
from hscp_excel.plan.ledger import Ledger, tally
from hscp_excel.plan.name_lookup import Positions
from hscp_excel.plan.waybill_register import LotLoad, Register
from hscp_excel.problem.problem import Problem, Slot


@dataclass(frozen=True)
class LotLedger:
    """The item axis of its `decisions` and `ledger` is the lot axis of the problem."""

    problem: Problem
    planned: Decisions
    slots: tuple[Slot, ...] = ()

    @cached_property
    def goods(self) -> Goods:
        return goods_of(self.problem, every_lot=True)

    @cached_property
    def decisions(self) -> Decisions:
        latest_first = sorted(self.slots, key=lambda slot: -slot.leaves)
        leaves = {(route, slot.period): slot.leaves for slot in latest_first for route in slot.routes}
        return self.goods.split(self.planned, leaves)

    @cached_property
    def ledger(self) -> Ledger:
        return tally(self.goods.problem, self.decisions)

    def on_waybills(self, register: Register) -> Register:
        """Shares each movement's lots among its waybills. Those that have left stay as they were issued."""
        if not self.problem.lots:
            return register
        places, left, waybills = Positions(self.problem), self.decisions.shipments.copy(), []
        has_lots = {lot.item for lot in self.problem.lots}
        for waybill in register.waybills:
            route, period = places.of("route", *waybill.route), waybill.period - 1
            if waybill.is_live and not waybill.left_in and route >= 0 and period >= self.problem.first_period:
                aboard = self.goods.share_out(places.quantities(waybill.load), left[route, :, period])
                by_label = defaultdict[tuple[str, ...], float](float)
                for at in self.goods.problem.uses.in_turn.tolist():
                    if aboard[at] and (lot := self.goods.lots[at]).item in has_lots:
                        by_label[lot.names] += float(aboard[at])
                waybill = replace(
                    waybill, lots=tuple(LotLoad._make((*label, n)) for label, n in by_label.items())
                )
            waybills.append(waybill)
        return replace(register, waybills=tuple(waybills))

    def shipments(self) -> list[tuple[int, int, int, float]]:
        """Period, route, lot and quantity. Empty if the workbook has no lots."""
        sent = self.decisions.shipments.transpose(2, 0, 1) * bool(self.problem.lots)
        return [
            (period, route, lot, float(sent[period, route, lot]))
            for period, route, lot in np.argwhere(sent).tolist()
        ]
