"""What each changed movement buys: the new plan, against the same with that one movement as it was."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hscp_excel import words
from hscp_excel.features.replan.changes import changed_movements
from hscp_excel.model.deadline import Deadline
from hscp_excel.plan.audit import audit
from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.ledger import Ledger
from hscp_excel.plan.plan import Plan
from hscp_excel.problem.problem import Floats
from hscp_excel.questions.history.holdups import by_site, cut_back, lacking_at
from hscp_excel.questions.history.last_plan import LastPlan
from hscp_excel.questions.starts import as_candidate, carrying_on

_ALWAYS_WEIGHED = 10


class Reason(NamedTuple):
    route: int
    period: int
    gain: float  # in the score
    text: str


def reasons_for(plan: Plan, last: LastPlan, deadline: Deadline) -> list[Reason]:
    """The greatest gain first. If time is short, the latest movements are left out."""
    problem, baseline, reasons = plan.problem, Baseline(plan.problem), list[Reason]()
    for period, route in np.argwhere(changed_movements(problem, last, plan.decisions).T).tolist():
        if len(reasons) >= _ALWAYS_WEIGHED and deadline.passed:
            break
        reasons.append(Reason(route, period, *_weighed(plan, last, baseline, route, period)))
    return sorted(reasons, key=lambda reason: -reason.gain)


def _weighed(plan: Plan, last: LastPlan, baseline: Baseline, route: int, period: int) -> tuple[float, str]:
    problem, shipments = plan.problem, plan.decisions.shipments.copy()
    if not problem.route_open[route, period]:
        return 0.0, "The route is closed, or now too slow."
    was, now = last.decisions.shipments[route, :, period], plan.decisions.shipments[route, :, period]
    shipments[route, :, period] = was
    wished = shipments.sum()
    # What was to be drawn for it is drawn again.
    supply, at = (
        plan.decisions.supply.copy(),
        (problem.origin[route], was > now, slice(problem.first_period, period + 1)),
    )
    supply[at] = np.maximum(supply[at], np.minimum(last.decisions.supply[at], problem.supply[at]))
    _as_far_as_goods_go(plan, shipments, (supply - plan.decisions.supply).sum(axis=2), period)
    undone = carrying_on(problem, replace(as_candidate(plan), shipments=shipments, supply=supply))
    ledger, breaches = audit(problem, undone, baseline)
    gain = ledger.objective - plan.objective
    if gain > 1e-9 * plan.objective and (bought := _bought(plan.ledger, ledger)):
        return gain, "What it frees goes further elsewhere. " * bool((now <= was).all()) + bought
    if breaches:
        broken = breaches[0]
        what = "The area has no need or room for it" if broken.rule == "backlog" else "It would break a limit"
        return 0.0, f"{what} as it was ({broken.message})."
    if (was > now).any() and shipments.sum() < wished:
        return 0.0, "The goods are not there, or are needed elsewhere."
    return 0.0, _bought(plan.ledger, ledger) or "Nothing alone: it goes with other changes."


def _as_far_as_goods_go(plan: Plan, shipments: Floats, more: Floats, since: int) -> None:
    """Cuts whatever the stores would no longer have the goods for. They start with `more` [site, item]."""
    problem, planned = plan.problem, plan.decisions.shipments
    at_once = (problem.transit == 0)[:, None]
    routes, may_cut = np.arange(len(problem.routes)), np.ones(shipments.shape[:2], dtype=bool)
    for period in range(since, problem.periods):
        left_in, leaving = period - problem.transit, shipments[:, :, period]
        came = (
            shipments[routes, :, left_in.clip(min=0)] - planned[routes, :, left_in.clip(min=0)]
        ) * ~at_once
        more += by_site(problem, problem.destination, came * (left_in >= since)[:, None])
        had = plan.ledger.closing[:, :, period] + plan.ledger.dispatches[:, :, period] + more
        while True:
            passing = by_site(problem, problem.destination, (leaving - planned[:, :, period]) * at_once)
            if not (
                cut := cut_back(problem, leaving, may_cut, lacking_at(problem, had + passing, leaving))
            ).any():
                break
            leaving -= cut
        more += passing - by_site(problem, problem.origin, leaving - planned[:, :, period])


def _bought(new: Ledger, old: Ledger) -> str:
    problem, more = new.problem, (old.never_met - new.never_met).sum(axis=0)
    goods = [words.amount_of(more[item], problem.items[item]) for item in np.flatnonzero(more > 0.005)]
    saving = old.money - new.money
    money = words.money(abs(saving), problem.settings.currency)
    if goods:
        relief = f"People get a further {words.listed(goods, 3)}"
    elif old.deprivation > new.deprivation * (1 + 1e-9):
        relief = "Need is met sooner, or more evenly"
    else:
        return f"Saves {money}." * (saving >= 0.005)
    return relief + ("." if abs(saving) < 0.005 else f", for {money} {'less' if saving > 0 else 'more'}.")
