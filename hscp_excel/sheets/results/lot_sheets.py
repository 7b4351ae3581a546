"""Which lots travel where, and what will expire unused."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hscp_excel import words
from hscp_excel.plan.plan import Plan
from hscp_excel.problem.lots import Lot
from hscp_excel.problem.reach import can_reach
from hscp_excel.sheets.layout import Column, Entry, Kind, Paragraph, Sheet, Tone
from hscp_excel.sheets.results.long_tables import (
    Filled,
    figures,
    if_any,
    in_currency,
    legs,
    table_of,
    when,
)

LOTS_SHEET, EXPIRY_SHEET = "Shipments by lot", "Expiry"
_TOO_LATE = "No. It cannot be handed out in any period of this plan."
_OPENED = "No. It is the rest of an opened pack."
_NO_NEED = "No. The areas that may have it can use no more of it in time."
_NO_WAY = (
    "Not by these routes. Areas could use {amount} in time, but no open route brings it to them by then."
)
_FROM_AREA = "Yes, up to {amount}. The plan sends nothing out of an area, so move it yourself, as to {area}."
_COSTS_MORE = (
    "Perhaps, up to {amount}, as at {area}. The plan found no way to do so in whole packs without more cost "
    "or less aid."
)


class Loss(NamedTuple):
    site: int
    lot: int
    period: int
    quantity: float
    worth: float | None
    if_moved: str


def _about(lots: list[Lot]) -> list[Filled]:
    use_by: list[Entry] = [lot.use_by or lot.expiry for lot in lots]
    return [
        (Column("Item"), [lot.item for lot in lots]),
        *if_any((Column("Lot"), [lot.name for lot in lots])),
        *if_any((Column("Use by", Kind.DATE if any(lot.use_by for lot in lots) else Kind.TEXT), use_by)),
        *if_any((Column("Donor"), [lot.donor for lot in lots])),
        *if_any((Column("Only for"), [lot.only_for for lot in lots])),
    ]


def lots_sheet(plan: Plan) -> Sheet:
    problem, sent = plan.problem, np.array(plan.by_lot.shipments()).reshape(-1, 4)
    period, route, lot = sent[:, :3].T.astype(np.intp)
    filled = [
        *when(problem, period),
        *legs(problem, route),
        *_about([problem.all_lots[at] for at in lot.tolist()]),
        figures("Quantity", sent[:, 3]),
    ]
    note = "The goods on Shipments, lot by lot. Filter by Lot to see where one goes."
    tones = [Tone.NOTE if each < problem.first_period else Tone.PLAIN for each in period.tolist()]
    table = table_of(filled, main=True, tones=tones, if_empty="Nothing is shipped.")
    return Sheet(LOTS_SHEET, [Paragraph(note, Tone.NOTE), table], landscape=True)


@lru_cache(maxsize=1)
def losses_of(plan: Plan) -> list[Loss]:
    """The soonest first. Goods are worth the item's average price on Supply, if it has one."""
    problem, losses = plan.problem, []
    if not plan.ledger.expired.any():
        return []
    expired, items = plan.by_lot.ledger.expired, plan.by_lot.goods.item
    priced = problem.supply * (problem.supply_cost > 0)
    offered, money = priced.sum(axis=(0, 2)), (priced * problem.supply_cost).sum(axis=(0, 2))
    for period, site, lot in np.argwhere(expired.transpose(2, 0, 1)).tolist():
        quantity, item = float(expired[site, lot, period]), items[lot]
        worth = float(quantity * money[item] / offered[item]) if offered[item] else None
        losses.append(Loss(site, lot, period, quantity, worth, _if_moved(plan, site, lot, period, quantity)))
    return losses


def _if_moved(plan: Plan, site: int, lot: int, period: int, quantity: float) -> str:
    """It could meet need that goes unmet by then, or that is met by goods which keep longer."""
    ledger, typed = plan.by_lot.ledger, plan.problem
    problem, uses = ledger.problem, ledger.problem.uses
    if uses.last[lot] < max(period, problem.first_period):
        return _TOO_LATE
    if problem.is_area[site] and quantity < problem.pack[lot]:
        return _OPENED
    keeps = (uses.last > uses.last[lot])[:, None]
    unmet = ledger.unmet * (~problem.carries_over[:, None] | (np.arange(problem.periods) == period))
    open_to_it = uses.to_meet(unmet + uses.met_by(ledger.given * keeps, ledger.instead * keeps))[:, lot]
    open_to_it = open_to_it * problem.is_to_come * (np.arange(len(problem.sites)) != site)[:, None]
    if not open_to_it.any():
        return _NO_NEED
    if not problem.is_area[site]:
        there = np.zeros(ledger.closing.shape, dtype=bool)
        there[site, lot] = ledger.lying[site, lot] > 0
        in_reach = open_to_it * np.logical_or.accumulate(can_reach(problem, there)[:, lot], axis=1)
        if not in_reach.any():
            return _NO_WAY.format(amount=words.number(min(quantity, open_to_it.sum())))
        open_to_it = in_reach
    return (_FROM_AREA if problem.is_area[site] else _COSTS_MORE).format(
        amount=words.rounded(min(quantity, open_to_it.sum())),
        area=typed.sites[open_to_it.sum(axis=1).argmax()].name,
    )


def expiry_sheet(plan: Plan) -> Sheet:
    losses = losses_of(plan)
    problem, note = (
        plan.problem,
        "What is written off at the end of each period, because it cannot be used in the next.",
    )
    note += " It is valued at the item's price on Supply. Take it off the shelf, so that no one hands it out."
    filled: list[Filled] = [
        *when(problem, np.array([loss.period for loss in losses], dtype=np.intp))[:1],
        (Column("Site"), [problem.sites[loss.site].name for loss in losses]),
        *_about([problem.all_lots[loss.lot] for loss in losses]),
        (Column("Quantity", Kind.QUANTITY), [loss.quantity for loss in losses]),
        *if_any((Column(in_currency("Worth", problem), Kind.MONEY), [loss.worth for loss in losses])),
        (Column("Would moving it save it?", width=52), [loss.if_moved for loss in losses]),
    ]
    return Sheet(EXPIRY_SHEET, [Paragraph(note, Tone.NOTE), table_of(filled, main=True)], landscape=True)


def none_expires(plan: Plan) -> str:
    """For Summary. Empty unless a lot has its Use by within the plan and all of them are used in time."""
    is_at_risk = any(lot.last_period < plan.problem.periods for lot in plan.problem.lots)
    return "Every lot is used before it expires." if is_at_risk and not plan.ledger.expired.any() else ""
