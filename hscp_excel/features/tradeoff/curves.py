"""What less money costs in deprivation, and what more even shares cost."""

from dataclasses import dataclass

from hscp_excel.errors import NoPlanError
from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.plan import Plan
from hscp_excel.problem.problem import Problem
from hscp_excel.problem.schema.choices import Objective, Rules
from hscp_excel.questions.measures import Measures, measure
from hscp_excel.questions.solves import Solves, drafts, with_settings

SHARES_OF_FULL_COST = (0.2, 0.4, 0.6, 0.8)
WEIGHT_FACTORS = (0.25, 0.5, 2, 4, 16)
TOLERANCES = (0.05, 0.15, 0.3, 0.5, 1.0)
FAIRNESSES = (0.0, 0.25, 1.0, 4.0)

_Solved = tuple[float | None, Plan]


@dataclass(frozen=True)
class CurvePoint:
    """`value` is that of the setting that is varied; None is a Budget left blank."""

    value: float | None
    measures: Measures


@dataclass(frozen=True)
class Tradeoff:
    base: Measures
    varied: str  # the setting that moves along the money curve
    money: tuple[CurvePoint, ...]
    by_fairness: bool  # the other curve varies Fairness, and not Equity tolerance
    equity: tuple[CurvePoint, ...]
    unfinished: tuple[str, ...]


def trade_off(problem: Problem, solves: Solves) -> Tradeoff:
    settings, is_field = problem.settings, problem.settings.rules is Rules.FIELD
    by_fairness = settings.equity_tolerance >= 1 and settings.fairness > 0
    own = settings.fairness if by_fairness else settings.equity_tolerance
    others = [value for value in (FAIRNESSES if by_fairness else TOLERANCES) if abs(value - own) > 1e-9]
    solves.to_come = 2 + len(SHARES_OF_FULL_COST) + len(others)
    equity: list[_Solved] = [(own, solves.solve(problem, "Solving the workbook as it is"))]
    curves = _Curves(solves, [])
    for value in others:
        if by_fairness:
            equity += curves.point(with_settings(problem, fairness=value), value, f"Fairness {value:g}")
        else:
            changed = with_settings(problem, equity_tolerance=value)
            equity += curves.point(changed, value, f"Equity tolerance {value:.0%}")
    # A tight Budget is the hardest to solve, so it comes last and has all the time that is left.
    money = _by_budget(problem, curves) if is_field else _by_weight(problem, curves)
    if curves.skipped:
        curves.notes.append(f"{curves.skipped} of the points were not tried: {solves.why_over}.")
    settled = solves.settled()
    by_money, by_equity = ([CurvePoint(v, measure(settled[plan])) for v, plan in c] for c in (money, equity))
    return Tradeoff(
        by_equity[0].measures,
        "Budget" if is_field else "Deprivation weight",
        tuple(by_money),
        by_fairness,
        tuple(sorted(by_equity, key=lambda point: point.value or 0)),
        (*curves.notes, *drafts(settled.values())),
    )


@dataclass
class _Curves:
    solves: Solves
    notes: list[str]
    skipped: int = 0

    def point(self, problem: Problem, value: float | None, name: str) -> list[_Solved]:
        """One point, or none if there is no time or no plan."""
        if self.solves.are_over:
            self.skipped += 1
            return []
        try:
            return [(value, self.solves.solve(problem, f"Trying {name}"))]
        except NoPlanError:
            self.notes.append(f"No plan was found with {name}.")
            return []


def _by_budget(problem: Problem, curves: _Curves) -> list[_Solved]:
    """The least deprivation that each Budget can buy, up to where more money buys nothing."""
    unlimited = with_settings(problem, objective=Objective.NEEDS_FIRST, budget=None)
    full = curves.point(unlimited, None, "no Budget")
    if not full:
        curves.skipped += len(SHARES_OF_FULL_COST)
        return []
    least, most = Baseline(problem).idle.money, full[0][1].ledger.money
    least = least if least < most else 0.0  # holding all the stock can cost more than sending it
    budgets = {float(f"{least + share * (most - least):.3g}") for share in SHARES_OF_FULL_COST}
    points = []
    for budget in sorted(budget for budget in budgets if least < budget < most):
        points += curves.point(with_settings(unlimited, budget=budget), budget, f"Budget {budget:,.10g}")
    return points + full


def _by_weight(problem: Problem, curves: _Curves) -> list[_Solved]:
    """The published Budget limits only delivery costs, so the curve follows the price put on deprivation."""
    points = []
    for factor in WEIGHT_FACTORS:
        weight = factor * (problem.settings.deprivation_weight or 1)
        changed = with_settings(problem, objective=Objective.WEIGHTED, deprivation_weight=weight)
        points += curves.point(changed, weight, f"Deprivation weight {weight:g}")
    return points
