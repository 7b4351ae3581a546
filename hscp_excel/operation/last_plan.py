"""The plan that partners hold, fitted to the inputs as they are now."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from hscp_excel.errors import Finding, InputError
from hscp_excel.operation.operation_log import Log
from hscp_excel.operation.snapshots import ORDERS, Snapshot, figures_of, moved, saved_terms, where_kept
from hscp_excel.plan.decisions import Decisions, idle_decisions
from hscp_excel.plan.terms import Terms
from hscp_excel.plan.waybill_register import Register
from hscp_excel.problem.problem import Floats, Ints, Problem

_SHEET = {"route": "Routes", "site": "Sites", "item": "Items"}


@dataclass(frozen=True)
class Lost:
    """A shipment still to come whose route, item or period is no longer in the inputs."""

    names: tuple[str, ...]  # From, To, Vehicle, Item
    period: int  # counted from 1
    quantity: float


@dataclass(frozen=True)
class LastPlan:
    decisions: Decisions  # an area that kept nothing hands out all that it can
    ordered: Decisions  # the same, but with what was planned for its past in place of what happened
    due: Ints  # [route, item, dispatch period]: the arrival period
    periods: int  # its horizon
    past_periods: int = 0  # above 0 if it was itself a re-plan
    terms: Terms = field(default_factory=dict)  # NaN, or absent, where they are not on record
    typed_arrivals: Floats | None = None  # Stock with Arrives, as the sheet then had it
    lost: tuple[Lost, ...] = ()
    handed_out: Floats | None = None  # [site, item, period], in figures; None if it is not on record
    register: Register = Register((), "", ())  # noqa: RUF009


def usual_arrivals(problem: Problem) -> Ints:
    due = np.arange(problem.periods) + problem.transit[:, None, None]
    return due.repeat(len(problem.items), axis=1)


def last_plan(log: Log, problem: Problem) -> LastPlan:
    due = usual_arrivals(problem)
    if not log.plans:
        return LastPlan(idle_decisions(problem), idle_decisions(problem), due, 0)
    snapshot = log.held.snapshot
    figures, terms = figures_of(snapshot, problem), saved_terms(snapshot, problem)
    given = figures.get("handed_out")
    kept = None if given is None else where_kept(given, figures["kept"])
    shipments, trips, supply = (figures[name] for name in ORDERS)
    was_ordered = [figures.get(f"ordered {name}", figures[name]) for name in ORDERS]
    if "transit" in terms:
        transit = np.where(np.isnan(terms["transit"]), problem.transit[:, None], terms["transit"])
        due[:] = (np.arange(problem.periods) + transit)[:, None]
    return LastPlan(
        Decisions(shipments, trips, supply, kept),
        Decisions(was_ordered[0], was_ordered[1], was_ordered[2], kept),
        due,
        snapshot["periods"],
        snapshot["past_periods"] or 0,
        terms,
        figures.get("typed arrivals", np.nan_to_num(terms["arriving"]) if "arriving" in terms else None),
        tuple(lost for lost, _ in _unplaced(snapshot, "shipments", problem)),
        given,
        log.register(log.held),
    )


def check_nothing_is_gone(log: Log, problem: Problem, first: int) -> None:
    """Raises InputError if one of the `first` periods used a route, site or item that is gone."""
    gone = (_unplaced(log.held.snapshot, name, problem) for name in ORDERS if log.plans)
    if findings := dict.fromkeys(why for each in gone for lost, why in each if why and lost.period <= first):
        raise InputError(findings)


def _unplaced(snapshot: Snapshot, name: str, problem: Problem) -> Iterator[tuple[Lost, Finding | None]]:
    saved, now_at = snapshot["figures"][name], moved(snapshot, problem)
    for *places, period, amount in zip(*saved["at"], saved["values"], strict=True):
        along = list(zip(saved["axes"], places, strict=True))
        why = None
        for axis, at in along:
            if now_at[axis][at] < 0:
                what = (
                    f'The past uses "{", ".join(snapshot["names"][axis][at])}", which is no longer in '
                    f"{_SHEET[axis]}."
                )
                fix = (
                    "Put it back. To stop using a route, close it with Closed from. To rename something, "
                    "change only its name, on every sheet, and re-plan before you change its figures."
                )
                why = Finding(_SHEET[axis], "", what, fix)
        if why or period >= problem.periods:
            yield (
                Lost(tuple(n for axis, at in along for n in snapshot["names"][axis][at]), period + 1, amount),
                why,
            )
