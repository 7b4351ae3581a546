"""An audited plan, with how good it is known to be."""

import datetime
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from hscp_excel.plan.decisions import Decisions
from hscp_excel.plan.funding import Funding
from hscp_excel.plan.ledger import Ledger
from hscp_excel.plan.lot_ledger import LotLedger
from hscp_excel.plan.order_book import drawn_without_order, order_book
from hscp_excel.plan.possible_gain import PossibleGain
from hscp_excel.plan.waybill_register import Register
from hscp_excel.problem.offers import Order
from hscp_excel.problem.problem import Floats, Problem, Slot

if TYPE_CHECKING:
    import pandas as pd

    from hscp_excel.plan.timetable.duties import Timetable


class Status(StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"


@dataclass(frozen=True)
class Shortfall:
    area: str
    item: str
    quantity: float
    cause: str
    reason: str  # a sentence that names the site, route or setting
    obstacles: tuple[str, ...] = ()  # every cause that `reason` speaks of
    is_remainder: bool = False  # too slight to be worth a longer search

    @property
    def labels(self) -> tuple[str, ...]:
        """Each cause, for people. To programs, need that lapsed before a re-plan is `several`."""
        if self.is_remainder:
            return ("rounding",)
        if len(self.obstacles) < 2 and self.cause not in self.obstacles:
            return (self.cause,)  # no one limit was found, or an earlier release saved no more than this
        names = {"several": "already missed", "time limit": "other" if self.obstacles[1:] else "time limit"}
        return tuple(names.get(cause, str(cause)) for cause in self.obstacles)


_COLUMNS = {
    "shipments": ("from", "to", "vehicle", "item", "period", "quantity"),
    "trips": ("from", "to", "vehicle", "period", "trips"),
    "rounds": ("round", "from", "vehicle", "period", "stop", "to", "item", "quantity"),
    "timetable": ("vehicle", "number", "from", "stops", "period", "leaves", "ends", "ends_at"),
    "supply": ("site", "item", "period", "quantity"),
    "orders": ("site", "item", "period", "order_by", "quantity", "cost"),
    "grants": ("grant", "period", "for", "amount"),
    "handed_out": ("area", "item", "period", "quantity", "meets"),
    "lots": ("from", "to", "vehicle", "item", "lot", "period", "quantity"),
    "expired": ("site", "item", "lot", "period", "quantity"),
    "coverage": ("area", "item", "period", "needed", "delivered", "unmet", "share"),
    "inventory": ("site", "item", "period", "opening", "drawn", "arrived", "dispatched", "closing"),
    "shortfalls": ("area", "item", "quantity", "cause"),
}


@dataclass(frozen=True, eq=False, repr=False)
class Plan:
    """Get one from `solve`. Its tables are pandas frames, with periods counted from 1."""

    problem: Problem
    decisions: Decisions
    ledger: Ledger
    status: Status
    bound: float  # proven: no valid plan has a lower objective
    made_at: datetime.datetime  # local time, with its offset
    stopped_by_user: bool = False
    warnings: tuple[str, ...] = ()
    causes: tuple[Shortfall, ...] = ()
    has_stopped_gaining: bool = False  # it has no proof, but the search had long gained next to nothing
    given_up: str = ""  # in a re-plan: a sentence on the better plan that was passed over for a steady one
    overrides_cost: str = ""  # a sentence on the plan that was found without Overrides
    waybills: Register | None = None  # of a re-plan or a saved plan; `register_of` gives any plan's
    is_approved: bool = False  # by the coordinator, who has then accepted it even if it is far from proven
    cannot_be_followed: bool = False  # an earlier release made it, and it breaks a rule since corrected
    is_fitted: bool = False  # it is noticeably worse than a plan whose trips did not fit their timetable
    is_first_try: bool = False  # there was no time to improve on the first plan, or to prove it
    slots: tuple[Slot, ...] = ()  # its timetable, once that is made; see `dispatch`
    prices: Floats | None = None  # of goods, hours and money where the search left them, to start another

    def __repr__(self) -> str:
        return f"<Plan: {self.status}, objective {self.objective:,.2f}, gap {self.gap:.2%}>"

    @property
    def objective(self) -> float:
        return self.ledger.objective

    @property
    def gap(self) -> float:
        return self.possible_gain.gap

    @property
    def possible_gain(self) -> PossibleGain:
        return PossibleGain(self.ledger, self.bound)

    @property
    def is_draft(self) -> bool:
        """Far from proven: it keeps every rule, but a much better plan may exist."""
        return self.possible_gain.is_large and not self.is_approved

    @property
    def costs(self) -> dict[str, float]:
        ledger = self.ledger
        return {"logistics": ledger.logistics, "fleet": ledger.fleet, "deprivation": ledger.deprivation}

    @property
    def shipments(self) -> "pd.DataFrame":
        return self._frame("shipments")

    @property
    def trips(self) -> "pd.DataFrame":
        return self._frame("trips")

    @property
    def rounds(self) -> "pd.DataFrame":
        return self._frame("rounds")

    @property
    def timetable(self) -> "pd.DataFrame":
        return self._frame("timetable")

    @cached_property
    def dispatch(self) -> "Timetable":
        from hscp_excel.plan.timetable import timetable_of  # it needs the plan's waybills, and those its id

        return timetable_of(self)

    @property
    def supply(self) -> "pd.DataFrame":
        return self._frame("supply")

    @property
    def orders(self) -> "pd.DataFrame":
        return self._frame("orders")

    @cached_property
    def order_book(self) -> list[Order]:
        return [*order_book(self.ledger), *drawn_without_order(self.ledger)]

    @property
    def grants(self) -> "pd.DataFrame":
        return self._frame("grants")

    @cached_property
    def funding(self) -> Funding:
        return Funding(self.ledger)

    @property
    def handed_out(self) -> "pd.DataFrame":
        return self._frame("handed_out")

    @property
    def lots(self) -> "pd.DataFrame":
        return self._frame("lots")

    @property
    def expired(self) -> "pd.DataFrame":
        return self._frame("expired")

    @cached_property
    def by_lot(self) -> LotLedger:
        return LotLedger(self.problem, self.decisions, self.slots)

    @property
    def coverage(self) -> "pd.DataFrame":
        return self._frame("coverage")

    @property
    def inventory(self) -> "pd.DataFrame":
        return self._frame("inventory")

    @property
    def shortfalls(self) -> "pd.DataFrame":
        return self._frame("shortfalls")

    def to_dict(self) -> dict[str, Any]:
        """The object that `hscp solve --json` prints."""
        return {
            "status": str(self.status),
            "objective": self.objective,
            "bound": self.bound,
            "gap": self.gap,
            "draft": self.is_draft,
            "costs": self.costs,
            **{
                table: [dict(zip(_COLUMNS[table], row, strict=True)) for row in self._rows(table)]
                for table in _COLUMNS
                if table not in ("coverage", "inventory")
            },
            "warnings": [*self.warnings, *map(str, self.problem.warnings)],
        }

    def _frame(self, table: str) -> "pd.DataFrame":
        import pandas as pd  # a third of a second that the command does not need

        return pd.DataFrame(self._rows(table), columns=list(_COLUMNS[table]))

    def _rows(self, table: str) -> list[tuple[Any, ...]]:
        problem, decisions, ledger = self.problem, self.decisions, self.ledger
        if table == "shortfalls":
            return [(s.area, s.item, s.quantity, s.cause) for s in self.causes]
        sites, items = [site.name for site in problem.sites], [item.name for item in problem.items]
        legs = [
            (sites[r.origin], sites[r.destination], problem.vehicles[r.vehicle].name) for r in problem.routes
        ]
        if table == "shipments":
            return [
                (*legs[route], items[item], period + 1, float(decisions.shipments[route, item, period]))
                for period, route, item in np.argwhere(decisions.shipments.transpose(2, 0, 1)).tolist()
            ]
        if table == "orders":
            return [
                (sites[o.site], items[o.item], o.period + 1, o.day + 1, o.quantity, o.cost)
                for o in sorted(self.order_book, key=lambda order: order.day)
                if o.quantity and o.period < problem.periods
            ]
        if table == "grants":
            return [(p.grant, p.period + 1, p.kind, p.amount) for p in self.funding.payments]
        if table == "lots":
            lots = problem.all_lots
            return [
                (*legs[route], lots[lot].item, lots[lot].label, period + 1, quantity)
                for period, route, lot, quantity in self.by_lot.shipments()
            ]
        if table == "expired":
            lots, expired = problem.all_lots, self.by_lot.ledger.expired
            return [
                (sites[site], lots[lot].item, lots[lot].label, period + 1, float(expired[site, lot, period]))
                for site, lot, period in np.argwhere(expired).tolist()
            ]
        if table == "handed_out":
            both, meets = (
                np.stack([ledger.given, ledger.instead], axis=-1),
                (range(len(items)), problem.uses.replaces),
            )
            return [
                (
                    sites[area],
                    items[item],
                    period + 1,
                    float(both[area, item, period, way]),
                    items[meets[way][item]],
                )
                for area, item, period, way in np.argwhere(both > 0).tolist()
            ]
        if table == "timetable":
            return self.dispatch.rows()
        if table == "rounds":
            return [
                (
                    each.name,
                    legs[route][0],
                    legs[route][2],
                    each.period + 1,
                    stop,
                    legs[route][1],
                    items[item],
                    float(load[item]),
                )
                for each in decisions.rounds
                for stop, (route, load) in enumerate(zip(each.routes, each.loads, strict=True), 1)
                for item in np.flatnonzero(load).tolist()
            ]
        if table == "trips":
            return [
                (*legs[route], period + 1, int(decisions.trips[route, period]))
                for period, route in np.argwhere(decisions.trips.T).tolist()
            ]
        if table == "supply":
            figures, shown = [decisions.supply], decisions.supply > 0
        elif table == "coverage":
            figures, shown = (
                [problem.need, ledger.delivered, ledger.unmet, ledger.coverage],
                problem.need_to_date > 0,
            )
        else:
            arrived = ledger.arrivals + problem.incoming
            figures = [ledger.opening, decisions.supply, arrived, ledger.dispatches, ledger.closing]
            shown = np.any(figures, axis=0) & ~problem.is_area[:, None, None]
        values = np.stack(figures, axis=-1)[shown].tolist()
        return [
            (sites[site], items[item], period + 1, *row)
            for (site, item, period), row in zip(np.argwhere(shown).tolist(), values, strict=True)
        ]
