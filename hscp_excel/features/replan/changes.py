"""How a re-plan differs from the last plan, in the past and from now on."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hscp_excel.plan.decisions import Decisions
from hscp_excel.plan.plan import Plan
from hscp_excel.problem.problem import Flags, Floats, Problem
from hscp_excel.questions.history.last_plan import Actuals, LastPlan
from hscp_excel.sheets.results.identity import axis_names


@dataclass(frozen=True)
class Changed:
    what: str
    period: int  # of dispatch or handing out, counted from 1
    names: tuple[str, ...]  # From, To, Vehicle, Item; or Area, Item
    before: float
    after: float


def _differ(before: float, after: float) -> bool:
    return abs(after - before) > 1e-6 * max(before, after)


def changed_movements(problem: Problem, last: LastPlan, new: Decisions) -> Flags:
    """[route, period]: still to come, and with another load or other trips than the last plan's."""
    before, after = last.decisions.shipments, new.shipments
    differs = (np.abs(after - before) > 1e-6 * np.maximum(before, after)).any(axis=1)
    return (differs | (last.decisions.trips != new.trips)) & problem.is_to_come


def changed_shipments(plan: Plan, last: LastPlan) -> list[Changed]:
    """From now on."""
    changes = [Changed("Cancelled", row.period, row.names, row.quantity, 0.0) for row in last.lost]
    listed = _differences(plan, last.decisions.shipments, ("New", "Cancelled", "More", "Less"))
    changes += [change for change in listed if change.period > plan.problem.first_period]
    return sorted(changes, key=lambda change: (change.period, change.names))


def changed_bookings(plan: Plan, last: LastPlan) -> list[Changed]:
    """Trips, and supply to be drawn, from now on. Each is named as a shipment is, with blanks."""
    names, old, new = axis_names(plan.problem), last.decisions, plan.decisions
    changes = [
        Changed("Trips", t + 1, (*names["route"][route], ""), old.trips[route, t], new.trips[route, t])
        for route, t in np.argwhere(old.trips != new.trips).tolist()
    ]
    for site, item, t in np.argwhere(old.supply != new.supply).tolist():
        named = plan.problem.sites[site].name, "", "", plan.problem.items[item].name
        changes.append(Changed("Supply", t + 1, named, old.supply[site, item, t], new.supply[site, item, t]))
    to_come = [c for c in changes if c.period > plan.problem.first_period and _differ(c.before, c.after)]
    return sorted(to_come, key=lambda change: (change.what, change.period, change.names))


def _differences(plan: Plan, old: Floats, kinds: tuple[str, str, str, str]) -> Iterator[Changed]:
    names, new = axis_names(plan.problem), plan.decisions.shipments
    for route, item, period in np.argwhere(old != new).tolist():
        before, after = float(old[route, item, period]), float(new[route, item, period])
        if _differ(before, after):
            what = kinds[0 if not before else 1 if not after else 2 if after > before else 3]
            yield Changed(what, period + 1, (*names["route"][route], *names["item"][item]), before, after)


def departures(plan: Plan, last: LastPlan, actuals: Actuals) -> list[Changed]:
    """All that has not gone as it was ordered, the latest first."""
    names = axis_names(plan.problem)
    listed = _differences(plan, last.ordered.shipments, ("Unplanned", "Not sent", "Sent more", "Sent less"))
    changes = [change for change in listed if change.period <= plan.problem.first_period]
    for (route, item, period), receipts in actuals.receipts.items():
        sent, due = actuals.dispatched[route, item, period], int(last.due[route, item, period])
        named = (*names["route"][route], *names["item"][item])
        changes += [
            Changed(what, period + 1, named, *pair) for what, *pair in _on_the_way(sent, due, receipts)
        ]
    return sorted(changes, key=lambda change: (-change.period, change.names))


def changed_hand_outs(plan: Plan, last: LastPlan) -> list[Changed]:
    """From now on. Where no area holds stock, they only repeat the shipments and are left out."""
    problem, old, new = plan.problem, last.handed_out, plan.ledger.delivered
    if old is None or last.decisions.handed_out is None:
        return []
    holds_stock = (plan.ledger.closing > 0) | np.isfinite(last.decisions.handed_out)
    if not (holds_stock[problem.is_area].any() or problem.comes_regardless[problem.is_area].any()):
        return []
    changes = []
    for site, item, period in np.argwhere(old != new).tolist():
        before, after = float(old[site, item, period]), float(new[site, item, period])
        if period >= problem.first_period and _differ(before, after):
            names = problem.sites[site].name, problem.items[item].name
            changes.append(Changed("More" if after > before else "Less", period + 1, names, before, after))
    return sorted(changes, key=lambda change: (change.period, change.names))


def _on_the_way(
    sent: float, due: int, receipts: list[tuple[int, float]]
) -> Iterator[tuple[str, float, float]]:
    received = sum(quantity for _, quantity in receipts)
    if _differ(sent, received):
        yield "Lost on the way" if received < sent else "Received more", sent, received
    for arrival, quantity in receipts:
        if arrival != due and quantity:
            yield (
                f"{'Late' if arrival > due else 'Early'}: arrival in period {arrival + 1}",
                quantity,
                quantity,
            )
