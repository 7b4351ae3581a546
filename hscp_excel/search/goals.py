"""What a search minimises, and when its plan is good enough."""

from dataclasses import dataclass, replace
from typing import ClassVar, Protocol

import numpy as np

from hscp_excel.model.formulation import CostPart, Model
from hscp_excel.model.program import Program, Role
from hscp_excel.plan.ledger import Ledger
from hscp_excel.problem.problem import Problem
from hscp_excel.problem.schema.choices import Clock, Objective
from hscp_excel.search import tuning


class Goal(Protocol):
    leeway: ClassVar[float]  # how many times Gap a plan may be out and still count as optimal

    def rank(self, ledger: Ledger) -> tuple[float, ...]:
        """Lower is better. The first figure is the one that bounds are about."""

    def allowance(self, ledger: Ledger, gap: float) -> float:
        """How far above the bound this plan may be at this gap."""

    def at_stake(self, ledger: Ledger, model: Model) -> float:
        """What the gap is a share of, in the guide's units."""

    def exact(self, model: Model) -> Program:
        """Minimises the first figure of `rank`."""

    def guide(self, model: Model) -> Program:
        """What heuristics minimise."""


def goal_of(problem: Problem) -> Goal:
    return LeastDeprivation() if problem.settings.objective is Objective.NEEDS_FIRST else Weighted()


def is_all_spent(ledger: Ledger) -> bool:
    budget = ledger.problem.settings.budget
    return budget is not None and ledger.money > tuning.MONEY_GONE * budget


class Weighted:
    leeway: ClassVar[float] = 1

    def rank(self, ledger: Ledger) -> tuple[float, ...]:
        return (ledger.weighted_total, ledger.deprivation, ledger.money, ledger.visits, ledger.out_of_turn)

    def allowance(self, ledger: Ledger, gap: float) -> float:
        return gap * min(
            ledger.weighted_total, tuning.SPENDING_GAP_FACTOR * ledger.weighted_spending or np.inf
        )

    def at_stake(self, ledger: Ledger, model: Model) -> float:
        return self.allowance(ledger, 1.0)

    def exact(self, model: Model) -> Program:
        return model.program

    def guide(self, model: Model) -> Program:
        return _sooner_first(model, model.program, model.problem.settings.deprivation_weight)


class LeastDeprivation:
    """The first step of `needs first`."""

    leeway: ClassVar[float] = 1

    def rank(self, ledger: Ledger) -> tuple[float, ...]:
        return (ledger.deprivation, ledger.money, ledger.visits, ledger.out_of_turn)

    def allowance(self, ledger: Ledger, gap: float) -> float:
        return gap * ledger.deprivation

    def at_stake(self, ledger: Ledger, model: Model) -> float:
        """Once the Budget is spent, no saving is lost by looking at deprivation alone."""
        return ledger.money + _price_of_deprivation(model) * ledger.deprivation * is_all_spent(ledger)

    def exact(self, model: Model) -> Program:
        return model.program

    def guide(self, model: Model) -> Program:
        return _sooner_first(model, _needs_then_money(model))


@dataclass(frozen=True)
class LeastMoney:
    """The second step of `needs first`: spend less, and give up nothing of the first."""

    leeway: ClassVar[float] = tuning.SPENDING_GAP_FACTOR
    deprivation: float

    def rank(self, ledger: Ledger) -> tuple[float, ...]:
        keeps_to_it = ledger.deprivation <= self.deprivation * (1 + 1e-8) + 1e-6
        return (
            ledger.money if keeps_to_it else np.inf,
            ledger.deprivation,
            ledger.visits,
            ledger.out_of_turn,
        )

    def allowance(self, ledger: Ledger, gap: float) -> float:
        return gap * ledger.money

    def at_stake(self, ledger: Ledger, model: Model) -> float:
        return ledger.money

    def exact(self, model: Model) -> Program:
        return self._capped(model, spending(model))

    def guide(self, model: Model) -> Program:
        return self._capped(model, _sooner_first(model, _needs_then_money(model)))

    def _capped(self, model: Model, program: Program) -> Program:
        cost = model.cost[CostPart.DEPRIVATION]
        room = max(0.0, self.deprivation - model.fixed_cost[CostPart.DEPRIVATION])
        scale = float(np.median(cost[cost > 0])) if cost.any() else 1.0
        return program.with_ceiling(cost / scale, room * (1 + 1e-12) / scale)


def _sooner_first(model: Model, program: Program, weight: float = 1.0) -> Program:
    """Need that does not carry over costs the same whenever it is missed. Hold nothing back on that tie."""
    problem, labels = model.problem, model.labels
    ties = (labels.role == Role.UNMET) & ~problem.carries_over[labels.item]
    if problem.settings.clock is not Clock.WAITING_TIME or problem.periods == 1 or not ties.any():
        return program
    earliness = ties * (1 - (labels.period + 1) / problem.periods)
    return replace(
        program,
        cost=program.cost + tuning.SOONER_NUDGE * weight * earliness * model.cost[CostPart.DEPRIVATION],
    )


def spending(model: Model) -> Program:
    parts = CostPart.LOGISTICS, CostPart.FLEET
    return replace(
        model.program,
        cost=np.sum([model.cost[part] for part in parts], axis=0),
        offset=sum(model.fixed_cost[part] for part in parts),
    )


def _needs_then_money(model: Model) -> Program:
    """Money, plus deprivation at a price so high that money only breaks ties."""
    money, deprivation = spending(model), model.cost[CostPart.DEPRIVATION]
    if not deprivation.any() or not money.cost.any():
        return money if money.cost.any() else model.program
    price = _price_of_deprivation(model)
    return replace(
        money,
        cost=money.cost + price * deprivation,
        offset=money.offset + price * model.fixed_cost[CostPart.DEPRIVATION],
    )


def _price_of_deprivation(model: Model) -> float:
    money, deprivation = spending(model).cost, model.cost[CostPart.DEPRIVATION]
    if not deprivation.any() or not money.any():
        return 1.0
    # A switch's cost is shared by many units. The cap keeps the costs within what HiGHS can tell apart.
    dearest_unit = np.where(model.labels.is_switch, money / 10, money).max()
    return float(
        min(100 * dearest_unit / deprivation[deprivation > 0].min(), 1e6 * dearest_unit / deprivation.max())
    )
