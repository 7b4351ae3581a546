"""Changing orders that partners already hold has a cost of its own, so each change must buy something.

This runs the search's loop once more, with that price as a term of the score.
"""

import contextlib
from collections.abc import Callable
from dataclasses import replace
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from hscp_excel.features.replan.changes import changed_movements, rerouted_stops
from hscp_excel.model.deadline import Deadline, OutOfTime
from hscp_excel.operation.last_plan import LastPlan
from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.decisions import Decisions
from hscp_excel.plan.ledger import Ledger
from hscp_excel.plan.plan import Plan
from hscp_excel.plan.timetable import make_timetable
from hscp_excel.problem.problem import Flags, Floats, Problem, Slot
from hscp_excel.problem.schema.choices import Objective
from hscp_excel.questions.starts import carrying_on
from hscp_excel.search import tuning
from hscp_excel.search.annealing import Annealing
from hscp_excel.search.finishing import Finisher
from hscp_excel.search.goals import goal_of
from hscp_excel.search.hours_worked import with_no_more_trips, within_hours_worked
from hscp_excel.search.incumbent import Candidate, Incumbent, rounding_error
from hscp_excel.search.kernel.inputs import ReplanTerms
from hscp_excel.search.loop import improve
from hscp_excel.search.on_time import must_fit_timetable


class SteadyChoice(Incumbent):
    """Of the plans within Steadiness of the `optimum`, holds the best, at a price for each change."""

    best: Candidate

    def __init__(self, optimum: Plan, last: LastPlan, steadiness: float) -> None:
        problem = optimum.problem
        self.optimum, self.last, self.steadiness = optimum, last, steadiness
        # Twice as firm in the first period as far ahead. Periods that the last plan did not reach are free.
        period = np.arange(problem.periods)
        self.firmness = (1 + 0.5 ** (period - problem.first_period).clip(min=0)) / 2 * (period < last.periods)
        self.at_stake = max(optimum.ledger.to_come.objective, _least_at_stake(problem))
        self.price = tuning.CHANGE_PRICE * steadiness * self.at_stake
        self.price_in_money = tuning.CHANGE_PRICE * steadiness * optimum.ledger.to_come.money
        self.slots = WeakKeyDictionary[Candidate, tuple[Slot, ...]]()
        self.within_hours = problem
        self.too_poor: list[Candidate] = []
        self.prices = optimum.prices  # the kernel's, handed on from move to move
        super().__init__(
            Baseline(problem), goal_of(problem), 0.0, Candidate(optimum.decisions, optimum.ledger)
        )

    def changes(self, candidate: Candidate) -> float:
        """A further truck on a movement counts as half a change, and so does another next stop."""
        changed = changed_movements(self.optimum.problem, self.last, candidate.decisions)
        further = (candidate.decisions.trips - self.last.decisions.trips.clip(min=1)).clip(min=0)
        rerouted = rerouted_stops(self.optimum.problem, self.last, candidate.decisions)
        return float(((changed * (1 + further / 2) + rerouted / 2) * self.firmness).sum())

    def rank(self, candidate: Candidate) -> tuple[float, ...]:
        changes = self.changes(candidate)
        return candidate.ledger.objective + self.price * changes, changes, candidate.ledger.money

    def consider(self, candidate: Candidate | None, *, wins_ties: bool = False) -> bool:
        if candidate and not self.is_near(candidate.ledger):
            self.too_poor.append(candidate)
            return False
        if candidate and self.is_better(candidate, self.best) and self.is_later(candidate):
            return False
        return super().consider(candidate)

    def is_later(self, candidate: Candidate) -> bool:
        """More of its trips are late than of the optimum's. The next plans are then given fewer hours."""
        if not must_fit_timetable(self.optimum.problem):
            return False
        most, figures = len(self.optimum.dispatch.late), (candidate.decisions, candidate.ledger)
        timetable = make_timetable(*figures, tried=self.slots_of(self.best), drops_late=not most)
        self.slots[candidate] = timetable.slots
        if is_later := len(timetable.late) > most:
            self.within_hours = within_hours_worked(self.within_hours, timetable)
        return is_later

    def slots_of(self, candidate: Candidate) -> tuple[Slot, ...]:
        return self.slots.get(candidate, self.optimum.slots)

    def scores_well(self, ledger: Ledger) -> bool:
        best = self.optimum.objective
        return ledger.objective - best <= self.steadiness * self.at_stake + rounding_error(best)

    def is_near(self, ledger: Ledger) -> bool:
        return (
            self.scores_well(ledger)
            and self.coverage_lost(ledger) <= self.steadiness + 1e-7
            and not self.leaves_more_without(ledger)
            and not self.is_too_dear(ledger)
        )

    def leaves_more_without(self, ledger: Ledger) -> bool:
        best = self.optimum.ledger
        return bool(_goes_without(ledger, best).sum() > _goes_without(best, ledger).sum())

    def is_too_dear(self, ledger: Ledger) -> bool:
        """Under needs first, money counts only where the deprivation is the same."""
        best = self.optimum.ledger
        is_tie = abs(ledger.objective - best.objective) <= rounding_error(best.objective)
        needs_first = ledger.problem.settings.objective is Objective.NEEDS_FIRST
        return (
            needs_first and is_tie and ledger.money > best.money + self.steadiness * best.to_come.money + 1e-6
        )

    def coverage_lost(self, ledger: Ledger) -> float:
        """Beside food, the score hardly feels even a third of the tarpaulins."""
        need = ledger.problem.need.sum(axis=(0, 2))
        less = (_lacking(ledger) - _lacking(self.optimum.ledger)).sum(axis=0)
        return float((less[need > 0] / need[need > 0]).mean()) if need.any() else 0.0


def steadied(optimum: Plan, last: LastPlan, steadiness: float, deadline: Deadline) -> SteadyChoice:
    choice = SteadyChoice(optimum, last, steadiness)
    choice.offer(carrying_on(optimum.problem, last.decisions))
    if not steadiness:
        return choice
    moves = [
        _Mending("Mending the last plan", choice, last.decisions, tuning.MENDING_HEAT),
        _Mending("Undoing changes", choice, None, tuning.MENDING_HEAT),
    ]

    def is_done() -> bool:
        return not choice.changes(choice.best) or min(move.idle_turns for move in moves) >= tuning.IDLE_TURNS

    if not is_done():
        with choice.step("Repairing the last plan"):
            moves[0].repair(deadline)
    afresh = _Mending("Planning afresh", choice, last.decisions, 1)
    afresh.annealing.growth = tuning.GROWTH
    with contextlib.suppress(OutOfTime):
        improve(choice, [*moves, afresh], deadline, is_done)
    if choice.best.decisions is not optimum.decisions:
        with choice.step("Using leftovers"):
            fuller, rank = _with_leftovers_in_time(choice), choice.goal.rank
            if fuller and choice.is_near(fuller.ledger) and rank(fuller.ledger) < rank(choice.best.ledger):
                choice.best = fuller
    return choice


class _Mending:
    """Anneals a plan, with a price on each change. With no `start`, that is the best plan.

    Where the result is too poor, changes become cheaper, or an area left without its ration counts for more.
    """

    def __init__(self, name: str, choice: SteadyChoice, start: Decisions | None, heat: float) -> None:
        self.name, self.choice, self.idle_turns = name, choice, 0
        self.terms = ReplanTerms(choice.last.decisions, choice.price * choice.firmness)
        finisher = Finisher(choice.baseline, self.terms)
        self.annealing = Annealing(name, finisher, heat, tuning.MENDING_GROWTH, start=start)

    def repair(self, deadline: Deadline) -> None:
        """Only makes the last plan fit, and fills it up. The first try is made whatever the deadline."""
        for _ in range(tuning.REPAIR_TRIES):
            poor = self._too_poor(
                lambda: self.annealing.finisher.offer(self.choice.last.decisions, self.choice)
            )
            if not (poor and self.choice.scores_well(poor) and self._weigh_rations(poor)) or deadline.passed:
                return

    def seconds_needed(self, seconds_left: float) -> float:
        return self.annealing.seconds_needed(seconds_left) or tuning.MOMENT

    def make(self, incumbent: Incumbent, deadline: Deadline) -> None:
        choice, before = self.choice, self.choice.best
        if choice.within_hours is not self.annealing.finisher.baseline.problem:
            self._change()
        if choice.prices is not None:
            self.annealing.finisher.kernel.prices = choice.prices
        poor = self._too_poor(lambda: self.annealing.make(choice, deadline))
        choice.prices = self.annealing.finisher.prices
        self.idle_turns = 0 if choice.gain_since(before) > tuning.LEAST_STEP_GAP else self.idle_turns + 1
        if choice.within_hours is not self.annealing.finisher.baseline.problem:
            self.idle_turns = 0  # it found a better plan, which may fit the next time
        if not poor or (self._weigh_rations(poor) and choice.scores_well(poor)):
            return
        if choice.is_too_dear(poor) and not self.terms.is_in_money:
            self._change(change_price=choice.price_in_money * choice.firmness, is_in_money=True)
        else:
            self._change(change_price=self.terms.change_price * tuning.PRICE_CUT)

    def _too_poor(self, attempt: Callable[[], None]) -> Ledger | None:
        """The attempt's plan, if it is not within Steadiness even with the leftovers."""
        choice, known = self.choice, len(self.choice.too_poor)
        attempt()
        if len(choice.too_poor) == known:
            return None
        poor = choice.too_poor[-1]
        if choice.scores_well(poor.ledger) and (fuller := _with_leftovers(choice, poor)):
            choice.consider(poor := fuller)
        return None if choice.is_near(poor.ledger) else poor.ledger

    def _weigh_rations(self, ledger: Ledger) -> bool:
        """Makes each area that goes without its ration worth several changes. False if there is none."""
        best, price = self.choice.optimum.ledger, tuning.CHANGES_FOR_A_RATION * self.choice.price
        harm = ((ledger.deprivation_at - best.deprivation_at).sum(axis=1) * _goes_without(ledger, best)).max(
            axis=1
        )
        if not harm.any() or not self.choice.leaves_more_without(ledger):
            return False
        weight = np.divide(price, harm, out=np.zeros_like(harm), where=harm > 0)
        self._change(area_weight=np.maximum(self.terms.area_weight * np.where(harm > 0, 2, 1), weight))
        return True

    def _change(self, **terms: Any) -> None:
        self.terms = replace(self.terms, **terms)
        self.annealing.finisher = Finisher(Baseline(self.choice.within_hours), self.terms)


def _with_leftovers_in_time(choice: SteadyChoice) -> Candidate | None:
    """If more trips would be late, there may still be room on those that are made."""
    fuller = _with_leftovers(choice, choice.best)
    if not (fuller and choice.is_later(fuller)):
        return fuller
    same_trips = with_no_more_trips(choice.optimum.problem, choice.best.decisions)
    fuller = _with_leftovers(choice, choice.best, same_trips)
    return None if fuller and choice.is_later(fuller) else fuller


def _with_leftovers(
    choice: SteadyChoice, plan: Candidate, baseline: Baseline | None = None
) -> Candidate | None:
    """The score hardly feels money or a minor item, so idle goods have their own measure.

    With no area losing anything, a change may bring one the Steadiness of its need for an item, or save its
    price in money.
    """
    need, price = choice.optimum.problem.need.sum(axis=2), choice.price_in_money or 1.0
    worth = np.divide(price / choice.steadiness, need, out=np.zeros_like(need), where=need > 0)
    terms = ReplanTerms(choice.last.decisions, price * choice.firmness, is_in_money=True, worth_of_aid=worth)
    finisher = Finisher(baseline or choice.baseline, terms)
    finisher.kernel.adopt(plan.decisions)
    return finisher.finished(choice)


def _lacking(ledger: Ledger) -> Floats:
    """[site, item]: never met. Where need carries over, half of it counts by how long it waits."""
    waiting = ledger.unmet[:, :, ledger.problem.first_period :].mean(axis=2)
    return np.where(ledger.problem.carries_over, (ledger.never_met + waiting) / 2, ledger.never_met)


def _goes_without(ledger: Ledger, other: Ledger) -> Flags:
    """[site, period]: the other plan gives at least half of the ration, and this one under half of that."""
    own, theirs = _ration_share(ledger), _ration_share(other)
    return (theirs >= 0.5) & (own < theirs / 2) & ledger.problem.is_to_come


def _ration_share(ledger: Ledger) -> Floats:
    problem = ledger.problem
    needed = _recurring_rates(problem) @ problem.need
    return np.divide(
        _recurring_rates(problem) @ ledger.delivered, needed, out=np.ones_like(needed), where=needed > 0
    )


def _recurring_rates(problem: Problem) -> Floats:
    return np.array([item.deprivation_rate for item in problem.items]) * ~problem.carries_over


def _least_at_stake(problem: Problem) -> float:
    """A share of next to no hardship would send a truck for one bag."""
    a_period = np.sort(problem.need.mean(axis=2) @ _recurring_rates(problem))
    a_period, weight = a_period[a_period > 0], problem.settings.deprivation_in_score
    return (
        tuning.LEAST_AT_STAKE * weight * float(a_period[(len(a_period) - 1) // 2]) if len(a_period) else 0.0
    )
