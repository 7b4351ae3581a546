"""The few figures by which plans are set side by side.

Units of different items are never added. Each item's share of need met is found first; then the shares are
averaged, so that every item counts the same.
"""

from dataclasses import dataclass

import numpy as np

from hscp_excel.plan.plan import Plan
from hscp_excel.problem.problem import Floats, Problem
from hscp_excel.problem.schema.choices import Objective


def mean_share(met: Floats, need: Floats) -> Floats:
    """Over the last axis, which is the item. Items with no need are left out; with none, all need is met."""
    shares = np.divide(met, need, out=np.zeros_like(met), where=need > 0)
    items = (need > 0).sum(axis=-1)
    return np.where(items > 0, shares.sum(axis=-1) / np.maximum(items, 1), 1.0)


def gini(values: Floats) -> float:
    """0 where all are equal; towards 1 where one has everything."""
    if not values.any():
        return 0.0
    weights = 2 * np.arange(1, len(values) + 1) - len(values) - 1
    return max(0.0, float(weights @ np.sort(values) / (len(values) * values.sum())))


@dataclass(frozen=True)
class Measures:
    plan: Plan
    coverage: float
    worst_area: str
    worst_coverage: float
    gini: float
    needed: Floats  # [item]
    delivered: Floats  # [item]

    @property
    def open_gap(self) -> float:
        """How much lower the objective might yet be."""
        return max(0.0, self.plan.objective - self.plan.bound)

    @property
    def open_coverage(self) -> float:
        """About how much more of the need a better plan might yet meet."""
        return self.plan.possible_gain.of_need


def are_told_apart(one: Measures, other: Measures) -> bool:
    """They differ by more than their gaps: in score, or in coverage if they are not scored alike."""
    if are_scored_alike(one.plan.problem, other.plan.problem):
        unsure = one.open_gap + other.open_gap + 1e-7 * one.plan.objective
        return abs(one.plan.objective - other.plan.objective) > unsure
    return abs(one.coverage - other.coverage) > one.open_coverage + other.open_coverage + 1e-9


def are_scored_alike(one: Problem, other: Problem) -> bool:
    return _scoring(one) == _scoring(other)


def _scoring(problem: Problem) -> tuple[object, ...]:
    s = problem.settings
    weights = (s.logistics_weight, s.fleet_weight, s.deprivation_weight)
    return (
        None if s.objective is Objective.NEEDS_FIRST else weights,
        s.fairness,
        s.clock,
        s.rules,
        s.periods,
        [site.priority for site in problem.sites],
        [(item.deprivation_rate, item.shortfall_cost) for item in problem.items],
    )


def measure(plan: Plan) -> Measures:
    need = plan.problem.need.sum(axis=2)
    met, areas = need - plan.ledger.never_met, np.flatnonzero(need.any(axis=1))
    by_area = mean_share(met[areas], need[areas])
    return Measures(
        plan,
        float(mean_share(met.sum(axis=0), need.sum(axis=0))),
        plan.problem.sites[areas[by_area.round(9).argmin()]].name if len(areas) else "",
        float(by_area.min(initial=1.0)),
        gini(by_area),
        need.sum(axis=0),
        met.sum(axis=0),
    )
