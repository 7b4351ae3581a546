"""A plan exactly as it was solved, by name, so that it can be fitted to inputs that have changed since."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from hscp_excel.plan.areas import without_dust
from hscp_excel.plan.decisions import Decisions
from hscp_excel.plan.identity import Figures, handed_out, plan_figures
from hscp_excel.plan.name_lookup import Positions, axis_names
from hscp_excel.plan.plan import Plan, Shortfall
from hscp_excel.plan.terms import AXES, terms_of
from hscp_excel.problem.axes import declared
from hscp_excel.problem.grants import Payment
from hscp_excel.problem.lots import Picks
from hscp_excel.problem.offers import Order
from hscp_excel.problem.problem import Floats, Ints, Problem, Round, Slot

Snapshot = Mapping[str, Any]  # keys are only ever added
SHIPMENT, PLACE = ("route", "item"), ("site", "item")
ORDERS = {"shipments": SHIPMENT, "trips": ("route",), "supply": PLACE}
AS_THEY_ARE = (
    "bound",
    "stopped_by_user",
    "has_stopped_gaining",
    "given_up",
    "overrides_cost",
)  # fields of Plan


def snapshot_of(plan: Plan, more: Figures | None = None) -> Snapshot:
    problem, past = plan.problem, plan.problem.past
    return {
        "fingerprint": problem.fingerprint,
        **{name: getattr(plan, name) for name in (*AS_THEY_ARE, "status", "warnings")},
        "made_at": plan.made_at.isoformat(),
        "causes": [asdict(cause) for cause in plan.causes],
        "periods": problem.periods,
        "past_periods": past.periods if past else None,
        "calendar": calendar_of(problem),
        "names": axis_names(problem),
        "figures": figures_record(plan, more),
        "rounds": rounds_record(plan),
        "orders": [vars(order) for order in plan.order_book if order.number],
        "orders_placed": len(problem.placed),  # they come first
        "grants": {grant.name: grant.amount for grant in problem.grants},
        "payments": plan.funding.payments,
        "timetable": plan.dispatch.slots,
        "waits_for_dated_stock": bool(np.any(problem.late_stock)),
        "terms": terms_record(problem),
        "spent": {part: paid.tolist() for part, paid in past.spent.items()} if past else {},
    }


def calendar_of(problem: Problem) -> dict[str, str]:
    """The settings that say which days a period's number stands for. Empty with no Start date."""
    start, days = problem.settings.start_date, problem.settings.period_length_days
    length = "month" if problem.timeline.is_monthly else str(days)
    return {"Start date": start.isoformat(), "Period length days": length} if start else {}


def figures_record(plan: Plan, more: Figures | None = None) -> dict[str, Any]:
    problem = plan.problem
    found = problem.uses.pooled(problem.recounted)
    kept = without_dust(plan.ledger.cover - found, np.abs(found))
    figures = {**plan_figures(plan), **(more or {})}
    figures["handed_out"] = PLACE, handed_out(plan)
    figures["kept"] = PLACE, kept * problem.is_area[:, None, None]
    figures["closing"] = PLACE, plan.ledger.closing
    figures |= _lot_figures(plan)
    if problem.past and problem.past.confirmed is not None:
        figures["confirmed"] = SHIPMENT, problem.past.confirmed
    return {name: {"axes": axes, **sparse(values, values != 0)} for name, (axes, values) in figures.items()}


def _lot_figures(plan: Plan) -> Figures:
    if not plan.problem.lots and plan.problem.uses.are_plain:
        return {}
    decisions, ledger = plan.by_lot.decisions, plan.by_lot.ledger
    past = ledger.problem.past
    picks = Picks(decisions.shipments, decisions.supply, ledger.given, ledger.instead)
    picks = replace(picks, receipts=past.receipts, recounted=past.recounted) if past else picks
    arrays = ((name, along, getattr(picks, name)) for name, along in declared(Picks).items())
    return {f"lots {name}": (along.axes[:-1], values) for name, along, values in arrays if values is not None}


def picks_in(figures: Mapping[str, Floats]) -> Picks | None:
    arrays: dict[str, Any] = {name: figures.get(f"lots {name}") for name in declared(Picks)}
    return None if arrays["shipments"] is None else Picks(**arrays)


def rounds_record(plan: Plan) -> list[dict[str, Any]]:
    return [
        {**vars(each), "routes": list(each.routes), "loads": each.loads.tolist()}
        for each in plan.decisions.rounds
    ]


def rounds_of(snapshot: Snapshot, problem: Problem) -> tuple[Round, ...]:
    """Without the stops, items and periods that have no place in these inputs."""
    saved, rounds = snapshot.get("rounds", ()), []
    now_at = moved(snapshot, Positions(problem)) if saved else {}
    for each in (each for each in saved if each["period"] < problem.periods):
        routes, loads = (
            now_at["route"][each["routes"]],
            np.zeros((len(each["routes"]), len(problem.items) + 1)),
        )
        loads[:, now_at["item"]] = each["loads"]
        if (routes >= 0).any():
            placed = {"routes": tuple(routes[routes >= 0].tolist()), "loads": loads[routes >= 0, :-1]}
            rounds.append(Round(**{**each, **placed}))
    return tuple(rounds)


def slots_of(snapshot: Snapshot, problem: Problem) -> tuple[Slot, ...]:
    """Without the vehicles and stores that have no place in these inputs."""
    saved = [Slot(*row) for row in snapshot.get("timetable", ())]
    now_at = {axis: at.tolist() for axis, at in moved(snapshot, Positions(problem)).items()} if saved else {}
    slots = (
        slot._replace(
            vehicle=now_at["vehicle"][slot.vehicle],
            origin=now_at["site"][slot.origin],
            ends_at=now_at["site"][slot.ends_at],
            routes=tuple(now_at["route"][route] for route in slot.routes),
        )
        for slot in saved
    )
    return tuple(slot for slot in slots if min(slot.vehicle, slot.origin, slot.ends_at) >= 0)


def orders_in(snapshot: Snapshot, problem: Problem, which: slice = slice(None)) -> tuple[Order, ...]:
    """Without those whose site or item has no place in these inputs."""
    saved = [Order(**{**each, "terms": tuple(each["terms"])}) for each in snapshot.get("orders", ())][which]
    now_at = {axis: at.tolist() for axis, at in moved(snapshot, Positions(problem)).items()} if saved else {}
    orders = (replace(o, site=now_at["site"][o.site], item=now_at["item"][o.item]) for o in saved)
    return tuple(order for order in orders if min(order.site, order.item) >= 0)


def with_its_orders(decisions: Decisions, snapshot: Snapshot, problem: Problem) -> Decisions:
    to_place = orders_in(snapshot, problem, slice(snapshot.get("orders_placed"), None))
    return replace(decisions, orders=problem.on_offer.wished_by(to_place)) if to_place else decisions


def causes_in(snapshot: Snapshot) -> tuple[Shortfall, ...]:
    return tuple(Shortfall(**{**c, "obstacles": tuple(c.get("obstacles", ()))}) for c in snapshot["causes"])


def payments_in(snapshot: Snapshot) -> tuple[Payment, ...]:
    return tuple(Payment(*each) for each in snapshot.get("payments", ()))


def terms_record(problem: Problem) -> dict[str, Any]:
    """Only where a figure differs from the period before."""
    return {name: sparse(term, np.diff(term, prepend=0) != 0) for name, term in terms_of(problem).items()}


def sparse(values: Floats, wanted: Any) -> dict[str, Any]:
    return {"at": np.array(np.nonzero(wanted)).tolist(), "values": values[wanted].tolist()}


def moved(snapshot: Snapshot, here: Positions) -> dict[str, Ints]:
    """For each axis, where the snapshot's names now are."""
    saved = snapshot["names"].items()
    return {axis: np.array([here.of(axis, *name) for name in names], dtype=np.intp) for axis, names in saved}


def terms_then(snapshot: Snapshot) -> dict[str, Floats]:
    """Along the snapshot's own axes."""
    terms = {}
    for name, saved in snapshot["terms"].items():
        periods = snapshot["periods"]
        steps = np.full([*(len(snapshot["names"][axis]) for axis in AXES[name]), periods + 1], np.nan)
        steps[..., 0] = 0
        *places, period = (np.array(at, dtype=np.intp) for at in saved["at"])
        steps[(*places, period + 1)] = saved["values"]
        latest = np.maximum.accumulate(~np.isnan(steps) * np.arange(periods + 1), axis=-1)
        terms[name] = np.take_along_axis(steps, latest, axis=-1)[..., 1:]
    return terms


def saved_terms(snapshot: Snapshot, problem: Problem) -> dict[str, Floats]:
    """NaN for a name or a period that the plan did not have."""
    here, now_at, terms = axis_names(problem), moved(snapshot, Positions(problem)), {}
    for name, then in terms_then(snapshot).items():
        axes, then = AXES[name], then[..., : problem.periods]
        # What is gone lands on a spare last position.
        now = np.full([*(len(here[axis]) + 1 for axis in axes), problem.periods], np.nan)
        now[np.ix_(*(now_at[axis] for axis in axes), np.arange(then.shape[-1]))] = then
        terms[name] = now[(slice(-1),) * len(axes)]
    return terms


def figures_of(snapshot: Snapshot, problem: Problem) -> dict[str, Floats]:
    """What has no place in these inputs is left out."""
    here, now_at, figures = axis_names(problem), moved(snapshot, Positions(problem)), {}
    for name, saved in snapshot["figures"].items():
        *places, periods = (np.array(at, dtype=np.intp) for at in saved["at"])
        figures[name] = np.zeros([*(len(here[axis]) for axis in saved["axes"]), problem.periods])
        at = np.array([*(now_at[axis][p] for axis, p in zip(saved["axes"], places, strict=True)), periods])
        has_place = (at >= 0).all(axis=0) & (periods < problem.periods)
        figures[name][tuple(at[:, has_place])] = np.array(saved["values"], dtype=float)[has_place]
    return figures


def decisions_in(
    figures: Mapping[str, Floats], given: Floats | None, rounds: tuple[Round, ...], prefix: str = ""
) -> Decisions:
    shipments, trips, supply = (figures.get(prefix + name, figures[name]) for name in ORDERS)
    return Decisions(shipments, trips, supply, given, rounds, picks_in(figures))


def where_kept(figures: Mapping[str, Floats]) -> Floats | None:
    """Hand-outs to carry to other inputs: an area that kept nothing back hands out whatever it then has."""
    return np.where(figures["kept"] > 0, figures["handed_out"], np.inf) if "kept" in figures else None
