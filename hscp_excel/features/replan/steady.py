"""Changing orders that partners already hold has a cost of its own, so each change must buy something."""

import contextlib
import math
import time
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hscp_excel import words
from hscp_excel.features.replan.changes import changed_movements, differ, tally_of
from hscp_excel.features.replan.leftovers import put_to_use
from hscp_excel.features.replan.mending import HAND_OUT_PRICE, PRICES, Mending
from hscp_excel.model.deadline import Deadline, OutOfTime
from hscp_excel.plan.audit import audit
from hscp_excel.plan.decisions import Decisions
from hscp_excel.plan.ledger import Ledger
from hscp_excel.plan.notes import notes_on
from hscp_excel.plan.plan import Plan, Status
from hscp_excel.rules.causes import Cause
from hscp_excel.search.incumbent import Candidate, rounding_error
from hscp_excel.shortfalls import find_shortfalls
from hscp_excel.watch import Watch

_SECONDS_FOR_CAUSES = _SECONDS_FOR_LEFTOVERS = 1.0
_WORTH_TELLING = 5  # movements spared, and a fifth of those changed
_MOST_STEADINESS = 0.25  # no more than this is suggested


def steadied(best: Plan, mending: Mending, watch: Watch, deadline: Deadline) -> tuple[Plan, str]:
    """The steadiest plan found within Steadiness of the best, and a word on any much steadier one."""
    mending.hold_to(best.problem)
    choice = _Choice(best, mending)
    is_near = choice.offer(mending.plans) and mending.is_mended
    if mending.steadiness and choice.changes(choice.chosen().decisions):
        watch.say("Keeping to the last plan where that costs little")
        with contextlib.suppress(OutOfTime):
            in_money = choice.is_money_at_stake
            choice.offer(mending.undone(choice.chosen().decisions, best.ledger, in_money, deadline))
            if not is_near:
                any(map(choice.offer, mending.at_lower_prices(best, choice.is_money_at_stake, deadline)))
    chosen = choice.chosen()
    plan = best
    if chosen.decisions is not best.decisions:
        chosen = put_to_use(chosen, mending, Deadline(time.monotonic() + _SECONDS_FOR_LEFTOVERS, ()))
        plan = _in_place_of(best, chosen, choice, watch)
    return plan, _steadier(plan, choice) if mending.steadiness else ""


class _Choice:
    def __init__(self, best: Plan, mending: Mending) -> None:
        self.best, self.last, self.baseline = best, mending.last, mending.baseline
        self.needs_first, self.goal, self.firmness = mending.needs_first, mending.goal, mending.firmness
        self.good_enough = [Candidate(best.decisions, best.ledger)]
        self.too_poor: list[Candidate] = []
        self.is_money_at_stake = False
        self.steadiness, self.at_stake = mending.steadiness, mending.at_stake(best.ledger)
        self.in_score = mending.steadiness * self.at_stake
        self.in_money = mending.steadiness * best.ledger.to_come.money

    def changes(self, decisions: Decisions) -> float:
        return float((changed_movements(self.best.problem, self.last, decisions) * self.firmness).sum())

    def coverage_lost(self, ledger: Ledger) -> float:
        """Beside food, the score hardly feels even a third of the tarpaulins."""
        need = self.best.problem.need.sum(axis=(0, 2))
        less = (ledger.never_met - self.best.ledger.never_met).sum(axis=0)
        return float((less[need > 0] / need[need > 0]).mean()) if need.any() else 0.0

    def offer(self, plans: Sequence[Decisions]) -> bool:
        """Whether any is good enough."""
        return sum(map(self._consider, plans)) > 0

    def _consider(self, decisions: Decisions) -> bool:
        ledger, breaches = audit(self.best.problem, decisions, self.baseline)
        best = self.best.ledger
        loss, dust = ledger.objective - best.objective, rounding_error(best.objective)
        if breaches:
            return False
        if loss > self.in_score + dust or self.coverage_lost(ledger) > self.steadiness + 1e-7:
            self.too_poor.append(Candidate(decisions, ledger))
            return False
        if self.needs_first and abs(loss) <= dust and ledger.money > best.money + self.in_money + 1e-6:
            self.is_money_at_stake = True
            return False
        self.good_enough.append(Candidate(decisions, ledger))
        return True

    def chosen(self) -> Candidate:
        # Mending may itself have beaten a search that was short of time.
        least = min(candidate.ledger.objective for candidate in self.good_enough)
        worst = least + self.in_score + rounding_error(least)
        return min((c for c in self.good_enough if c.ledger.objective <= worst), key=self._rank)

    def _rank(self, candidate: Candidate) -> tuple[float, ...]:
        ledger, changes, hand_outs = candidate.ledger, self.changes(candidate.decisions), 0
        if self.last.handed_out is not None:
            is_planned = ledger.problem.is_to_come & (self.firmness > 0)
            hand_outs = (differ(self.last.handed_out, ledger.delivered) & is_planned).any(axis=2).sum()
        score = ledger.objective + self.in_score * (PRICES[0] * changes + HAND_OUT_PRICE * hand_outs)
        return float(f"{score:.9g}"), changes, hand_outs, candidate.decisions is self.best.decisions


def _in_place_of(best: Plan, chosen: Candidate, choice: _Choice, watch: Watch) -> Plan:
    """The search's bound still holds, but its proof was of another plan."""
    ledger, gap = chosen.ledger, best.problem.settings.gap
    dust = rounding_error(ledger.objective)
    is_proven = (
        best.status is Status.OPTIMAL
        and ledger.objective - best.bound <= choice.goal.allowance(ledger, gap) + dust
    )
    is_proven &= not choice.needs_first or ledger.money <= best.ledger.money + rounding_error(ledger.money)
    plan = replace(
        best,
        decisions=chosen.decisions,
        ledger=ledger,
        status=Status.OPTIMAL if is_proven else Status.FEASIBLE,
        bound=min(best.bound, ledger.objective),
        warnings=notes_on(chosen.decisions, ledger, choice.baseline, is_proven=is_proven),
        given_up=_given_up(best, ledger, choice),
    )
    causes = find_shortfalls(plan, watch, _SECONDS_FOR_CAUSES)
    if plan.given_up:
        hint = " It may have been left so as to change fewer movements: lower Steadiness."
        causes = tuple(replace(c, reason=c.reason + hint * (Cause.TIME_LIMIT in c.obstacles)) for c in causes)
    return replace(plan, causes=causes)


def _steadier(plan: Plan, choice: _Choice) -> str:
    def changes(candidate: Candidate | Plan) -> int:
        return tally_of(plan.problem, choice.last, candidate.decisions).changes

    most = min(0.8 * changes(plan), changes(plan) - _WORTH_TELLING)
    for other in sorted(choice.too_poor, key=lambda candidate: candidate.ledger.objective):
        loss = other.ledger.objective - choice.best.objective
        needed = max(loss / max(choice.at_stake, 1e-9), choice.coverage_lost(other.ledger))
        if changes(other) <= most and needed <= _MOST_STEADINESS:
            lost = _goods_lacking(other.ledger, plan.ledger)
            return (
                f"A steadier plan would change {words.count(changes(other), 'movement')}, not "
                f"{changes(plan):,}{f', and go without {lost}' * bool(lost)}. "
                f"It needs a Steadiness of about {math.ceil(100 * needed)}%."
            )
    return ""


def _goods_lacking(ledger: Ledger, better: Ledger) -> str:
    problem, less = ledger.problem, (ledger.never_met - better.never_met).sum(axis=0)
    most_first = np.argsort(-less / problem.need.sum(axis=(0, 2)).clip(min=1e-9), kind="stable")
    goods = [words.amount_of(less[item], problem.items[item]) for item in most_first if less[item] > 0.005]
    return words.listed(goods, 3, "other items") if goods else ""


def _given_up(best: Plan, ledger: Ledger, choice: _Choice) -> str:
    problem, loss = best.problem, ledger.objective - best.objective
    dearer, dust = ledger.money - best.ledger.money, rounding_error(best.objective)
    if loss < -dust or (loss <= dust and dearer < 0.005):
        return ""
    goods = _goods_lacking(ledger, best.ledger)
    gains = [f"score {words.up_to(loss / ledger.objective)} better"] if loss > dust else []
    gains += [f"hand out a further {goods}"] * bool(goods)
    gains += [f"cost {words.money(dearer, problem.settings.currency)} less"] * (dearer >= 0.005)
    changes = words.count(tally_of(problem, choice.last, best.decisions).changes, "movement")
    return (
        f"Kept steady: the best plan found would change or add {changes}. It would {words.listed(gains)}. "
        "To take it, set Steadiness to 0% and re-plan."
    )
