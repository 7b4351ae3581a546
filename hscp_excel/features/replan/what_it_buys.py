"""What each changed movement buys: the new plan, against the same with that one movement as it was."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hscp_excel import words
from hscp_excel.features.replan.changes import changed_movements, unit_sizes
from hscp_excel.features.replan.trimming import as_far_as_goods_go
from hscp_excel.model.deadline import Deadline
from hscp_excel.operation.last_plan import LastPlan
from hscp_excel.plan.audit import audit
from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.decisions import Decisions
from hscp_excel.plan.ledger import Ledger
from hscp_excel.plan.plan import Plan
from hscp_excel.problem.problem import Floats, Ints, Round
from hscp_excel.questions.starts import as_candidate

_ALWAYS_WEIGHED = 10


class Reason(NamedTuple):
    route: int
    period: int
    gain: float  # in the score
    text: str


def reasons_for(plan: Plan, last: LastPlan, deadline: Deadline) -> list[Reason]:
    """Of the changes that have a reason of their own, the greatest gain first.

    If time is short, the latest movements are left out.
    """
    problem, baseline, reasons = plan.problem, Baseline(plan.problem), list[Reason]()
    changed = changed_movements(problem, last, plan.decisions)[:, : last.periods]
    for period, route in np.argwhere(changed.T).tolist():
        if len(reasons) >= _ALWAYS_WEIGHED and deadline.passed:
            break
        # Goods that only change trucks are one change, which the route that gains most stands for.
        leg = (problem.origin == problem.origin[route]) & (problem.destination == problem.destination[route])
        routes = np.flatnonzero(leg & changed[:, period] & problem.route_open[:, period])
        more = (plan.decisions.shipments - last.decisions.shipments)[routes, :, period] @ unit_sizes(problem)
        if not problem.route_open[route, period]:
            reasons.append(Reason(route, period, 0.0, "The route is closed, or now too slow."))
        elif route == routes[more.argmax()]:
            gain, text = _weighed(plan, last, baseline, routes, period)
            together = "With the other vehicles on this road: " * (len(routes) > 1 and bool(text))
            reasons.append(Reason(route, period, gain, together + text))
    return sorted((reason for reason in reasons if reason.text), key=lambda reason: -reason.gain)


def _weighed(plan: Plan, last: LastPlan, baseline: Baseline, routes: Ints, period: int) -> tuple[float, str]:
    """`routes` have the same two ends."""
    problem, shipments, route = plan.problem, plan.decisions.shipments.copy(), routes[0]
    was, now = (each.shipments[routes, :, period].sum(axis=0) for each in (last.decisions, plan.decisions))
    shipments[routes, :, period] = last.decisions.shipments[routes, :, period]
    wished = shipments.sum()
    supply = _drawn(plan, last, problem.origin[route], period, now - was)
    # An area that gets its goods back hands them out.
    handed_out = np.array(as_candidate(plan).handed_out)
    given = handed_out[problem.destination[route]]
    if last.handed_out is not None:
        more = np.maximum(given, last.handed_out[problem.destination[route]])
        given[:] = np.where((was > now)[:, None], more, given)
    given[was > now, -1] = np.inf
    undone = as_far_as_goods_go(
        problem,
        Decisions(
            shipments,
            plan.decisions.trips,
            supply,
            handed_out,
            _rounds(plan, last, routes, period, shipments),
            plan.decisions.picks,
            plan.decisions.orders,
        ),
    )
    ledger, breaches = audit(problem, undone, baseline)
    if (was > now).any() and any(breach.rule == "backlog" for breach in breaches):
        return 0.0, "The area no longer has the need or the room for all of it."
    gain = ledger.objective - plan.objective
    if gain > 1e-9 * plan.objective and (bought := _bought(plan.ledger, ledger)):
        is_cut = (now - was) @ unit_sizes(problem) < 0
        return gain, "What it frees is needed more elsewhere. " * bool(is_cut) + bought
    if breaches:
        return 0.0, f"As it was, it would break a limit ({breaches[0].message})."
    if (was > now).any() and undone.shipments.sum() < wished * (1 - 1e-12):
        return 0.0, "The goods are not there, or are needed elsewhere."
    return 0.0, _bought(plan.ledger, ledger)


def _rounds(plan: Plan, last: LastPlan, routes: Ints, period: int, shipments: Floats) -> tuple[Round, ...]:
    """The new plan's, with these routes' stops as they were loaded.

    One that was dropped is back on its old round.
    """
    rounds = []
    for each in plan.decisions.rounds:
        is_undone = (
            np.isin(each.routes, routes)
            & (each.period == period)
            & ~plan.decisions.trips[each.routes, each.period].astype(bool)
        )
        rounds.append(
            replace(
                each, loads=np.where(is_undone[:, None], shipments[each.routes, :, each.period], each.loads)
            )
        )
    dropped = {route for route in routes.tolist() if not plan.decisions.visits[route, period]}
    for old in (old for old in last.decisions.rounds if old.period == period and dropped & {*old.routes}):
        loads = {
            route: load
            for each in rounds
            if each.name == old.name
            for route, load in zip(each.routes, each.loads, strict=True)
        }
        loads |= {route: shipments[route, :, period] for route in dropped}
        rounds.insert(
            0, replace(old, loads=np.array([loads.get(route, 0 * old.loads[0]) for route in old.routes]))
        )
    return tuple(rounds)


def _drawn(plan: Plan, last: LastPlan, site: int, period: int, more: Floats) -> Floats:
    """The supply drawn if `more` [item] did not leave: as far back towards the last plan's as that allows."""
    supply, offered = plan.decisions.supply.copy(), plan.problem.supply
    for earlier in range(period, plan.problem.first_period - 1, -1):
        at = site, slice(None), earlier
        changed = supply[at] - np.minimum(last.decisions.supply[at], offered[at])
        undone = changed.clip(np.minimum(more, 0), np.maximum(more, 0))
        supply[at], more = supply[at] - undone, more - undone
    return supply


def _bought(new: Ledger, old: Ledger) -> str:
    problem, more = new.problem, (old.never_met - new.never_met).sum(axis=0)
    goods = [words.amount_of(more[item], problem.items[item]) for item in np.flatnonzero(more > 0.005)]
    fewer = [words.amount_of(-more[item], problem.items[item]) for item in np.flatnonzero(more < -0.005)]
    saving = old.money - new.money
    money = words.money(abs(saving), problem.settings.currency)
    if goods:
        relief = f"Avoids a shortfall of {words.listed(goods, 3, 'other items')}"
        relief += f", at the price of {words.listed(fewer, 2, 'other items')}" * bool(fewer)
    elif old.deprivation > new.deprivation * (1 + 1e-9):
        relief = "Need is met sooner, or more evenly"
    else:
        return f"Saves {money}." * (saving >= 0.005)
    return relief + ("." if abs(saving) < 0.005 else f", for {money} {'less' if saving > 0 else 'more'}.")
