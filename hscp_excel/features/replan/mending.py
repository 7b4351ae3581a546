"""Ways to mend the last plan, with the price that Steadiness puts on a change."""

import contextlib
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hscp_excel.features.replan.trimming import trimmed
from hscp_excel.model.deadline import Deadline, OutOfTime
from hscp_excel.model.formulation import Model
from hscp_excel.model.program import Program
from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.decisions import Decisions
from hscp_excel.plan.ledger import Ledger, tally
from hscp_excel.plan.plan import Plan
from hscp_excel.problem.problem import Floats, Problem
from hscp_excel.problem.schema.choices import Objective
from hscp_excel.questions.history.last_plan import LastPlan
from hscp_excel.questions.starts import carrying_on
from hscp_excel.rules.ceilings import area_stock_ceilings
from hscp_excel.rules.rulebook import build_field
from hscp_excel.search.goals import LeastDeprivation, Weighted, price_of_a_point
from hscp_excel.search.repairing import Repair

# What one change must buy, as a share of all that may be given up. Each is tried until a plan is good enough.
PRICES = (0.1, 0.02, 0.004, 0.0008)
HAND_OUT_PRICE = 0.01  # the same, for changing what one area hands out of one item
_BEFORE_THE_BEST = 0.5  # of all that may be given up: the mended plan is already some way from the best
_BEFORE_PACKS = 0.9  # of the same: rounding to packs takes the rest
_LEAST_PERIODS = (
    4  # of the middle area's need: a change must then buy 2% of one period's at a Steadiness of 5%
)
_FOR_BUILDING, _UNHURRIED = 0.5, 0.7  # of the time left


def _least_at_stake(problem: Problem) -> float:
    """Deprivation. A share of next to no hardship would send a truck for one bag."""
    rates = np.array([item.deprivation_rate for item in problem.items]) * ~problem.carries_over
    a_period = np.sort(problem.need.mean(axis=2) @ rates)
    a_period = a_period[a_period > 0]
    return _LEAST_PERIODS * float(a_period[(len(a_period) - 1) // 2]) if len(a_period) else 0.0


class Mending:
    def __init__(self, problem: Problem, last: LastPlan, steadiness: float) -> None:
        self.problem, self.last, self.steadiness = problem, last, steadiness
        self.baseline = Baseline(problem)
        self.needs_first = problem.settings.objective is Objective.NEEDS_FIRST
        self.goal = LeastDeprivation() if self.needs_first else Weighted()
        # Twice as firm in the first period as far ahead. Periods that the last plan did not reach are free.
        period = np.arange(problem.periods)
        self.firmness = (1 + 0.5 ** (period - problem.first_period).clip(min=0)) / 2 * (period < last.periods)
        self.least = _least_at_stake(problem) * (
            1 if self.needs_first else problem.settings.deprivation_weight
        )
        self.plans = [carrying_on(problem, last.decisions)]  # not audited
        self.is_mended = self.dives = False
        self._built: tuple[Model, Program] | None = None

    def hold_to(self, problem: Problem) -> None:
        """Takes the rules that the search kept: once it has restored equity, the past is no excuse."""
        if problem is not self.problem:
            self.problem, self.baseline, self._built = problem, Baseline(problem), None

    def at_stake(self, ledger: Ledger) -> float:
        """What Steadiness is a share of, in the score."""
        return max(ledger.to_come.objective, self.least)

    def before_search(self, hurry: Deadline, deadline: Deadline) -> None:
        """Adds to `plans`. After `hurry` it only finishes what it has begun."""
        last = self.last.decisions
        self.plans.append(trimmed(self.baseline, last))
        with contextlib.suppress(OutOfTime):
            repair = Repair(*self._model(hurry.share(_FOR_BUILDING)), last, last)
            # The best plan is not known yet, so one with divisible goods and trips stands in for it.
            ledger = tally(self.problem, self.plans[-1])
            future = self._value(ledger.to_come)
            if (value := repair.estimate(self._prices(PRICES[0] * self._allowance(future)), hurry)) is None:
                return
            allowance = self._allowance(value - self._value(ledger) + future)
            prices, room = self._prices(PRICES[0] * allowance), _BEFORE_THE_BEST * allowance
            mended = self._ways(repair.mended(prices, room, np.inf, hurry, deadline))
            self.plans += mended
            self.is_mended = bool(mended)
            if (rounded := self._least_value(mended)) > value + allowance:
                dived = self._ways(repair.dived(prices, room, np.inf, hurry, deadline))
                self.plans += dived
                self.is_mended |= bool(dived)
                self.dives = self._least_value(dived) < rounded

    def undone(self, plan: Decisions, best: Ledger, in_money: bool, deadline: Deadline) -> list[Decisions]:
        """`plan` with those of its changes undone that buy little. Raises OutOfTime.

        `in_money` says that deprivation is the same either way.
        """
        repair = Repair(*self._model(deadline), self.last.decisions, plan)
        allowance, ceiling = self._limits(best, in_money)
        prices, hurry = self._prices(PRICES[0] * allowance), deadline.share(_UNHURRIED)
        return self._ways(repair.undone(prices, ceiling, hurry, deadline))

    def at_lower_prices(self, best: Plan, in_money: bool, deadline: Deadline) -> Iterator[list[Decisions]]:
        """The last plan mended again and again, now with the routes of the best. Raises OutOfTime."""
        repair = Repair(*self._model(deadline), self.last.decisions, best.decisions)
        allowance, ceiling = self._limits(best.ledger, in_money)
        mend = repair.dived if self.dives else repair.mended
        for share in PRICES:
            prices, hurry = self._prices(share * allowance), deadline.share(_UNHURRIED)
            yield self._ways(mend(prices, allowance, ceiling, hurry, deadline))

    def _least_value(self, plans: list[Decisions]) -> float:
        return min((self._value(tally(self.problem, plan)) for plan in plans), default=np.inf)

    def _limits(self, best: Ledger, in_money: bool) -> tuple[float, float]:
        """What may be given up, and the most that a plan's value may then be."""
        if in_money:
            return self.steadiness * best.to_come.money, np.inf
        allowance = self._allowance(self._value(best.to_come))
        return allowance, self._value(best) + _BEFORE_PACKS * allowance

    def _model(self, deadline: Deadline) -> tuple[Model, Program]:
        if self._built is None:
            model = build_field(self.baseline, deadline)
            self._built = model, self.goal.guide(model)
        return self._built

    def _allowance(self, future: float) -> float:
        return self.steadiness * max(future, self._rate() * self.least)

    def _value(self, ledger: Ledger) -> float:
        """In the guide's units, which under needs first are money."""
        return ledger.money + self._rate() * ledger.deprivation if self.needs_first else ledger.objective

    def _rate(self) -> float:
        """The guide's units for a point of the score."""
        if not self.needs_first:
            return 1.0
        assert self._built
        return price_of_a_point(*self._built)

    def _prices(self, price: float) -> Floats:
        return np.broadcast_to((price or PRICES[0]) * self.firmness, self.last.decisions.trips.shape)

    def _ways(self, mended: Decisions | None) -> list[Decisions]:
        """With each area handing out as it was to, where that costs little; and as suits the new loads."""
        if mended is None:
            return []
        problem, as_before = self.problem, replace(mended, handed_out=self.last.handed_out)
        new, old = tally(problem, mended), tally(problem, carrying_on(problem, as_before))
        loss = (old.deprivation_at - new.deprivation_at).sum(axis=2)
        keeps = loss <= HAND_OUT_PRICE * self.steadiness * max(new.to_come.deprivation, self.least)
        keeps &= (old.closing <= np.maximum(new.closing, area_stock_ceilings(self.baseline))).all(axis=2)
        return [replace(mended, handed_out=np.where(keeps[:, :, None], old.delivered, new.delivered)), mended]
