"""The plan that partners hold, fitted to the inputs as they are now."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from hscp_excel.errors import Finding, InputError
from hscp_excel.operation import snapshots
from hscp_excel.operation.operation_log import Log
from hscp_excel.operation.snapshots import ORDERS, Snapshot, decisions_in, figures_of, where_kept
from hscp_excel.plan.decisions import Decisions, idle_decisions
from hscp_excel.plan.name_lookup import Positions
from hscp_excel.plan.terms import Terms
from hscp_excel.plan.waybill_register import Register
from hscp_excel.problem.grants import Payment
from hscp_excel.problem.offers import Order
from hscp_excel.problem.problem import Floats, Ints, Problem

_SHEET = {"route": "Routes", "site": "Sites", "item": "Items"}
_PUT_IT_BACK = (
    "Put it back. To stop using a route, close it with Closed from. To rename something, "
    "change only its name, on every sheet, and re-plan before you change its figures."
)


@dataclass(frozen=True)
class Lost:
    """A shipment still to come whose route, item or period is no longer in the inputs."""

    names: tuple[str, ...]  # From, To, Vehicle, Item
    period: int  # counted from 1
    quantity: float
    gone: list[tuple[str, str]]  # the sheet that has lost a name, and that name


@dataclass(frozen=True)
class LastPlan:
    decisions: Decisions  # an area that kept nothing hands out all that it can
    ordered: Decisions  # with what was planned for its past in place of what happened, and with no rounds
    due: Ints  # [route, item, dispatch period]: the arrival period
    periods: int  # its horizon
    past_periods: int = 0  # above 0 if it was itself a re-plan
    terms: Terms = field(default_factory=dict)  # NaN, or absent, where they are not on record
    typed_arrivals: Floats | None = None  # Stock with Arrives, as the sheet then had it
    lost: tuple[Lost, ...] = ()
    handed_out: Floats | None = None  # [site, item, period], in figures; None if it is not on record
    register: Register = Register((), "", ())  # noqa: RUF009
    orders: tuple[Order, ...] = ()
    payments: tuple[Payment, ...] = ()
    grants: Mapping[str, float] = field(default_factory=dict)  # their amounts


def usual_arrivals(problem: Problem) -> Ints:
    due = np.arange(problem.periods) + problem.transit[:, None, None]
    return due.repeat(len(problem.items), axis=1)


def last_plan(log: Log, problem: Problem) -> LastPlan:
    due = usual_arrivals(problem)
    if not log.plans:
        return LastPlan(idle_decisions(problem), idle_decisions(problem), due, 0)
    snapshot = log.held.snapshot
    figures, terms = figures_of(snapshot, problem), snapshots.saved_terms(snapshot, problem)
    if "transit" in terms:
        transit = np.where(np.isnan(terms["transit"]), problem.transit[:, None], terms["transit"])
        due[:] = (np.arange(problem.periods) + transit)[:, None]
    decisions = decisions_in(figures, where_kept(figures), snapshots.rounds_of(snapshot, problem))
    ordered = decisions_in(figures, where_kept(figures), (), "ordered ")
    return LastPlan(
        snapshots.with_its_orders(decisions, snapshot, problem),
        ordered,
        due,
        snapshot["periods"],
        snapshot["past_periods"] or 0,
        terms,
        figures.get("typed arrivals", np.nan_to_num(terms["arriving"]) if "arriving" in terms else None),
        tuple(_unplaced(snapshot, "shipments", problem)),
        figures.get("handed_out"),
        log.register(log.held),
        snapshots.orders_in(snapshot, problem)
        if "orders" in snapshot
        else _as_orders(problem, ordered.supply),
        snapshots.payments_in(snapshot),
        snapshot.get("grants", {}),
    )


def _as_orders(problem: Problem, supply: Floats) -> tuple[Order, ...]:
    """Earlier releases saved only what was drawn. The price is found among the terms of the past."""
    drawn = zip(np.argwhere(supply).tolist(), supply[supply != 0].tolist(), strict=True)
    return tuple(
        Order(site, item, period, quantity, 0.0, int(problem.days_before[period]), period, quantity)
        for (site, item, period), quantity in drawn
    )


def check_nothing_is_gone(log: Log, problem: Problem, first: int) -> None:
    """Raises InputError if one of the `first` periods used a route, site or item that is gone."""
    lost = [each for name in ORDERS if log.plans for each in _unplaced(log.held.snapshot, name, problem)]
    if findings := dict.fromkeys(
        Finding(sheet, "", f'The past uses "{name}", which is no longer in {sheet}.', _PUT_IT_BACK)
        for each in lost
        if each.period <= first
        for sheet, name in each.gone
    ):
        raise InputError(findings)


def _unplaced(snapshot: Snapshot, name: str, problem: Problem) -> Iterator[Lost]:
    saved, now_at = snapshot["figures"][name], snapshots.moved(snapshot, Positions(problem))
    for *places, period, amount in zip(*saved["at"], saved["values"], strict=True):
        along = dict(zip(saved["axes"], places, strict=True))
        names = {axis: snapshot["names"][axis][at] for axis, at in along.items()}
        gone = [(_SHEET[axis], ", ".join(names[axis])) for axis, at in along.items() if now_at[axis][at] < 0]
        if gone or period >= problem.periods:
            yield Lost(tuple(n for each in names.values() for n in each), period + 1, amount, gone[-1:])
