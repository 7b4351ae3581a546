"""Why the published rules ship nothing, or stop shipping an item for good."""

import numpy as np

from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.ledger import Ledger
from hscp_excel.problem.problem import Flags, Floats, Problem
from hscp_excel.problem.reach import supply_limits
from hscp_excel.problem.schema.choices import Clock, Objective
from hscp_excel.words import listed, number

_TRY_FIELD = 'Set Rules to "field" to share out what there is.'


def published_notes(ledger: Ledger, baseline: Baseline, is_proven: bool) -> list[str]:
    problem, outgrown = ledger.problem, _outgrown(ledger)
    notes = []
    if not ledger.delivered.any():
        notes.append(
            f"The published rules ship nothing here. {_why_nothing(ledger, baseline, outgrown, is_proven)}"
        )
    stops = [
        f"{item.name} after period {last}"
        for index, item in enumerate(problem.items)
        if 0 < (last := _last_delivery(ledger, index)) < problem.periods
        and outgrown[index, -1]
        and item.carry_over
    ]
    if stops:
        notes.append(
            f"The published rules stop shipping for good: {listed(stops)}. They serve every area or none, "
            "each with "
            "at least Minimum service of all it is owed, and the backlog outgrows what supply can give. "
            f"{_TRY_FIELD}"
        )
    return notes


def _last_delivery(ledger: Ledger, item: int) -> int:
    return int(np.flatnonzero(ledger.delivered[:, item].any(axis=0)).max(initial=-1)) + 1


def _outgrown(ledger: Ledger) -> Flags:
    """[item, period]: the smallest delivery that the rules allow is more than exists."""
    problem = ledger.problem
    together = problem.minimum_service > problem.settings.equity_tolerance
    smallest_owed = np.where(ledger.owed > 0, ledger.owed, np.inf).min(axis=0)
    owed = np.where(together, ledger.owed.sum(axis=0), np.nan_to_num(smallest_owed, posinf=0))
    deliverable = np.array([supply_limits(problem, item).deliverable for item in range(len(problem.items))])
    return problem.minimum_service * owed > deliverable


def _why_nothing(ledger: Ledger, baseline: Baseline, outgrown: Flags, is_proven: bool) -> str:
    problem, settings, owed = ledger.problem, ledger.problem.settings, ledger.owed > 0
    together = problem.minimum_service > settings.equity_tolerance
    if (outgrown | ~owed.any(axis=0)).all():
        return f"In every period, Minimum service asks for more than all the supply there is. {_TRY_FIELD}"
    cut_off = owed & ~baseline.reach
    if ((cut_off.any(axis=0) & together) | outgrown | ~(owed & baseline.reach).any(axis=0)).all():
        names = [problem.sites[site].name for site in np.flatnonzero(cut_off.any(axis=(1, 2)))]
        return f"They serve every area or none, and goods cannot reach {listed(names)} in time. {_TRY_FIELD}"
    costs = np.array([site.delivery_cost for site in problem.sites])[:, None, None]
    one_round = np.where(together, (costs * owed).sum(axis=0), np.where(owed, costs, np.inf).min(axis=0))
    if one_round[owed.any(axis=0)].min() > min(
        baseline.budget, problem.periods * problem.period_budget.min()
    ):
        return (
            "Budget does not cover the Delivery cost of even one round of deliveries. Raise it, or: "
            f"{_TRY_FIELD}"
        )
    if not is_proven:
        return "No delivery worth making was found in the time allowed. Raise Time limit."
    if settings.objective is Objective.NEEDS_FIRST:
        return (
            "No delivery lowers deprivation while keeping Minimum service, equity and the limits. "
            f"{_TRY_FIELD}"
        )
    advice = (
        'Set Objective to "needs first" to deliver whatever it costs, and Rules to "field" for a real '
        "operation."
    )
    cost, gain = (
        settings.logistics_weight * _cheapest_unit(problem),
        settings.deprivation_weight * _most_avoided(problem),
    )
    if settings.clock is not Clock.SINCE_DELIVERY and gain <= cost < np.inf:
        return (
            f"Moving one unit costs at least {number(cost)} after weighting, and avoids at most "
            f"{number(gain)} of "
            f"weighted deprivation. {advice}"
        )
    return (
        "Every delivery that they allow costs more, after weighting, than the deprivation it avoids. "
        f"{advice}"
    )


def _cheapest_unit(problem: Problem) -> float:
    cost: Floats = np.where(problem.supply.any(axis=2) | (problem.stock > 0), 0, np.inf)
    for _ in range(3):  # government, NGO, centre, area
        np.minimum.at(cost, problem.destination, cost[problem.origin] + problem.unit_transport_cost)
    return float(cost[problem.is_area].min())


def _most_avoided(problem: Problem) -> float:
    waited = problem.periods * (problem.periods + 1) / 2
    worst = max(item.deprivation_rate * waited + item.shortfall_cost for item in problem.items)
    return worst * max(site.priority for site in problem.sites)
