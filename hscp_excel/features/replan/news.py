"""The counts and edits since the last plan, which a reader of its changes cannot otherwise see."""

from collections.abc import Iterator

import numpy as np

from hscp_excel import words
from hscp_excel.operation.differences import differ
from hscp_excel.operation.last_plan import LastPlan
from hscp_excel.operation.replay import Actuals
from hscp_excel.operation.situation import Situation
from hscp_excel.plan.terms import terms_of
from hscp_excel.problem.problem import Problem

_MOST_NAMED = 3
_AT_SITES = {
    "demand_at_level": "need at",
    "supply": "supply at",
    "supply_cost": "prices at",
    "arriving": "arrivals at",
}
_ON_ROUTES = {
    ("cost_per_unit", "cost_per_tonne", "cost_per_trip"): "the cost of",
    ("transit",): "the time from",
}


def what_is_new(problem: Problem, last: LastPlan, actuals: Actuals) -> str:
    counts, edits = list(_counts(problem, last, actuals)), list(_edits(problem, last))
    told = [f"Counted: {words.listed(counts, _MOST_NAMED)}."] * bool(counts)
    return " ".join([*told, *[f"Changed since the last plan: {'; '.join(edits)}."] * bool(edits)])


def how_much_is_confirmed(now: Situation) -> str:
    past = now.problem.past
    if not past:
        return ""
    is_due = (past.shipments > 0) & (now.last.due < past.periods)
    due, assumed = int(is_due.sum()), int((now.assumed[is_due] > 0).sum())
    told = f"Shipments due so far: {due - assumed:,} confirmed, and {assumed:,} only assumed to have arrived."
    return f"{told} Reconciliation has the quantities." if due else ""


def _counts(problem: Problem, last: LastPlan, actuals: Actuals) -> Iterator[str]:
    found = np.zeros(problem.recounted.shape[:2])
    for site, item, period in actuals.counts:
        found[site, item] += problem.recounted[site, item, period] * (period >= last.past_periods)
    for site, item in np.argwhere(np.abs(found) > 0.005).tolist():
        amount = words.amount_of(abs(found[site, item]), problem.items[item])
        yield f"{amount} {'extra' if found[site, item] > 0 else 'missing'} at {problem.sites[site].name}"


def _edits(problem: Problem, last: LastPlan) -> Iterator[str]:
    if "demand" not in last.terms:
        return
    terms = terms_of(problem)

    def changed(*names: str) -> list[int]:
        differs = np.any([differ(last.terms[n], terms[n]) & problem.is_to_come for n in names], axis=0)
        return np.flatnonzero(differs.any(axis=tuple(range(1, differs.ndim)))).tolist()

    for name, what in _AT_SITES.items():
        if sites := [problem.sites[site].name for site in changed(name)]:
            yield f"{what} {words.listed(sites, _MOST_NAMED)}"
    for names, what in _ON_ROUTES.items():
        if routes := [problem.route_name(route) for route in changed(*names)]:
            yield f"{what} {words.listed(routes, _MOST_NAMED)}"
    amounts = {grant.name: grant.amount for grant in problem.grants}
    if grants := sorted({name for name, _ in amounts.items() ^ last.grants.items()}):
        yield f"the amount of {words.listed(grants, _MOST_NAMED)}"
