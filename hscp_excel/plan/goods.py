"""A problem in which lots are items of their own, so that the rules need know nothing of lots.

The search and the audit tell apart only the kinds of lot that differ in where or until when they may be used.
Papers tell apart every lot.
"""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from hscp_excel.plan.decisions import Decisions, idle_decisions, orders_of, picks_of, spliced
from hscp_excel.plan.issuing import Departures, Issuing
from hscp_excel.plan.terms import caseload, population
from hscp_excel.problem.axes import Along, changed_arrays
from hscp_excel.problem.lots import Lot, Picks
from hscp_excel.problem.problem import Floats, Ints, Item, Problem, Round


def goods_of(problem: Problem, every_lot: bool = False) -> "Goods":
    if (key := f"goods {every_lot}") not in problem.derived:
        problem.derived[key] = Goods(problem, every_lot)
    goods: Goods = problem.derived[key]
    return goods


class Goods:
    """The first of them are the typed items, which keep their needs."""

    def __init__(self, typed: Problem, every_lot: bool) -> None:
        self.typed, self.every_lot = typed, every_lot
        kinds = [lot if every_lot else lot.limits(typed.periods) for lot in typed.all_lots]
        at = {kind: n for n, kind in enumerate(dict.fromkeys(kinds))}
        self.lots, self.of_lot = list(at), np.array([at[kind] for kind in kinds], dtype=np.intp)
        item_at = {item.name: n for n, item in enumerate(typed.items)}
        self.item: Ints = np.array([item_at[lot.item] for lot in self.lots], dtype=np.intp)
        self.are_the_items = len(self.lots) == len(typed.items)

    @cached_property
    def problem(self) -> Problem:
        typed = self.typed
        if not (typed.lots and typed.past):
            return self._without_past
        done, issuing = self._issued(idle_decisions(typed), {})
        past = replace(
            typed.past,
            shipments=done.shipments,
            supply=done.supply,
            handed_out=done.handed_out,
            rounds=done.rounds,
            picks=done.picks,
            receipts=issuing.receipts,
            recounted=issuing.recounted,
            terms={"population": population(typed), "caseload": self.padded(caseload(typed))},
            confirmed=None,
            orders=tuple(
                order
                if (lot := typed.on_offer.lot_of(order)) is None
                else replace(order, item=self.of_lot[lot])
                for order in typed.placed
            ),
        )
        return replace(self._without_past, past=past)

    @cached_property
    def _without_past(self) -> Problem:
        """With no lots, it is the typed problem itself."""
        typed, count = self.typed, len(self.typed.items)
        if not typed.lots:
            return typed

        def widened(values: Floats, along: Along) -> Floats:
            if "item" not in along.axes:
                return values
            return (
                values.take(self.item, axis=along.axes.index("item"))
                if along.units < 0
                else self.padded(values)
            )

        comes = self._shared(typed.comes_regardless, typed.lot_stock)
        arrays: dict[str, Any] = changed_arrays(typed, widened) | dict.fromkeys(
            ("lot_stock", "lot_supply", "issued_lots")
        )
        arrays["supply"] = self._shared(typed.supply, typed.lot_supply)
        arrays |= {"stock": comes[:, :, 0], "incoming": comes * (np.arange(typed.periods) > 0)}
        return replace(
            typed,
            **arrays,
            items=(
                *typed.items,
                *map(_as_item, self.lots[count:], (typed.items[n] for n in self.item[count:])),
            ),
            figures={key: row[self.item] if key[0] == "Items" else row for key, row in typed.figures.items()},
            lots=(),
            offers=tuple(replace(o, lots=tuple(self.of_lot[list(o.lots)].tolist())) for o in typed.offers),
            past=None,
        )

    def _shared(self, total: Floats, by_lot: Floats | None) -> Floats:
        """It adds up to the item's total, which in the past may not be what is typed now."""
        shared, count = self.padded(total), total.shape[1]
        typed = shared if by_lot is None else _added_up(by_lot, self.of_lot)
        for goods in sorted(range(count, len(self.lots)), key=lambda goods: self.lots[goods].last_period):
            shared[:, goods] = np.minimum(typed[:, goods], shared[:, self.item[goods]])
            shared[:, self.item[goods]] -= shared[:, goods]
        return np.where(shared > 1e-9 * total[:, self.item], shared, 0)

    def padded(self, by_item: Floats, fill: float = 0.0) -> Floats:
        """From [any, item, ...] to [any, goods, ...]."""
        more = np.full((len(by_item), len(self.lots) - by_item.shape[1], *by_item.shape[2:]), fill)
        return np.concatenate([by_item, more], axis=1)

    def by_item(self, by_goods: Floats) -> Floats:
        return _added_up(by_goods, self.item)

    def picks_of(self, decisions: Decisions) -> Picks:
        """By goods, with those of the past."""
        picks = picks_of(self.typed, decisions)
        if not self.typed.lots:
            return picks
        return replace(picks, **changed_arrays(picks, lambda values, _: _added_up(values, self.of_lot)))

    def split(self, decisions: Decisions, leaves: Departures | None = None) -> Decisions:
        return self._issued(decisions, leaves or {})[0] if self.typed.lots else decisions

    def _issued(self, decisions: Decisions, leaves: Departures) -> tuple[Decisions, Issuing]:
        typed, own = self.typed, decisions.picks
        wished = own.shipments if own and own.is_exact else typed.issued_lots
        preferred = spliced(typed, picks_of(typed, idle_decisions(typed)).shipments, wished)
        if self.every_lot:  # of the kinds that the audit saw
            decisions = (kinds := goods_of(typed)).joined(kinds.split(decisions))
        picks = self.picks_of(decisions)
        preferred = None if preferred is None else _added_up(preferred, self.of_lot)
        issuing = Issuing(
            typed, self._without_past, decisions, picks, preferred, leaves, self._ordered(decisions)
        )
        issued = Decisions(
            issuing.shipments,
            decisions.trips,
            issuing.supply,
            None if decisions.handed_out is None else self.padded(decisions.handed_out, np.inf),
            self._loaded(decisions.rounds, issuing.shipments),
            Picks(given=picks.given, instead=picks.instead),
            decisions.orders,
        )
        return issued, issuing

    def _ordered(self, decisions: Decisions) -> Floats:
        """[site, goods, period]: the part of what is drawn whose offer is known."""
        typed, offers = self.typed, self.typed.on_offer
        ordered = np.zeros(self._without_past.supply.shape)
        if decisions.orders is not None:
            orders = orders_of(typed, decisions)
            offer, period = at = np.nonzero(orders)
            np.add.at(ordered, (offers.site[offer], self.of_lot[offers.lot[at]], period), orders[at])
        for order in typed.placed:
            if (lot := offers.lot_of(order)) is not None:
                ordered[order.site, self.of_lot[lot], order.period : order.period + 1] += order.quantity
        return ordered

    def _loaded(self, rounds: tuple[Round, ...], shipments: Floats) -> tuple[Round, ...]:
        left = shipments.copy()
        return tuple(
            replace(
                each,
                loads=np.array(
                    [
                        self.share_out(load, left[route, :, each.period])
                        for route, load in zip(each.routes, each.loads, strict=True)
                    ]
                ),
            )
            for each in rounds
        )

    def share_out(self, load: Floats, left: Floats) -> Floats:
        """The goods for one load [item] of a movement, which are taken off what is `left` [goods] of it."""
        in_turn, wanted, taken = self._without_past.uses.in_turn, load.copy(), np.zeros(len(self.lots))
        for goods in in_turn[(left > 0)[in_turn]].tolist():
            taken[goods] = min(left[goods], wanted[self.item[goods]])
            wanted[self.item[goods]] -= taken[goods]
        left -= taken
        left[left < 1e-9 * load[self.item]] = 0
        taken[: len(load)] += np.where(wanted > 1e-9 * load, wanted, 0)
        return taken

    def joined(self, decisions: Decisions) -> Decisions:
        """Back to the typed items."""
        if not self.typed.lots:
            return decisions
        picks = decisions.picks or Picks()
        picks = replace(
            picks, shipments=decisions.shipments, supply=decisions.supply, is_exact=self.every_lot
        )
        return Decisions(
            self.by_item(decisions.shipments),
            decisions.trips,
            self.by_item(decisions.supply),
            None if decisions.handed_out is None else decisions.handed_out[:, : len(self.typed.items)],
            tuple(replace(each, loads=self.by_item(each.loads)) for each in decisions.rounds),
            replace(picks, **changed_arrays(picks, self._by_lot)),
            decisions.orders,
        )

    def _by_lot(self, by_goods: Floats, _: Along) -> Floats:
        """Each kind goes by its first lot."""
        by_lot = np.zeros((len(by_goods), len(self.of_lot), by_goods.shape[2]))
        by_lot[:, np.unique(self.of_lot, return_index=True)[1]] = by_goods
        return by_lot


def _as_item(lot: Lot, item: Item) -> Item:
    """No typed name has a no-break space in it."""
    name = f"{item.name}\N{NO-BREAK SPACE}({lot})"
    return replace(item, name=name, lot=lot, kit="", ration="", need_per_person=None)


def _added_up(values: Floats, position: Ints) -> Floats:
    """Along the second axis."""
    total = np.zeros((len(values), position.max() + 1, *values.shape[2:]))
    for at, to in enumerate(position.tolist()):
        total[:, to] += values[:, at]
    return total
