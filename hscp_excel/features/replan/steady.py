"""Changing orders that partners already hold has a cost of its own, so each change must buy something."""

import contextlib
from dataclasses import replace

import numpy as np

from hscp_excel import words
from hscp_excel.features.replan.changes import changed_movements
from hscp_excel.model.deadline import Deadline, OutOfTime
from hscp_excel.model.formulation import Part
from hscp_excel.plan.audit import audit
from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.decisions import Decisions
from hscp_excel.plan.ledger import Cost, Ledger
from hscp_excel.plan.notes import notes_on
from hscp_excel.plan.plan import Plan, Status
from hscp_excel.problem.schema.choices import Objective
from hscp_excel.questions.history.last_plan import LastPlan
from hscp_excel.questions.starts import carrying_on
from hscp_excel.rules.causes import Cause
from hscp_excel.rules.rulebook import build_field
from hscp_excel.search.goals import LeastDeprivation, Weighted
from hscp_excel.search.incumbent import Candidate, rounding_error
from hscp_excel.search.repairing import Repair
from hscp_excel.shortfalls import find_shortfalls
from hscp_excel.watch import Watch

# What one change must buy, as a share of all that may be given up. Each is tried until a plan is good enough.
_PRICES = (0.1, 0.02, 0.004, 0.0008)
_SECONDS_FOR_CAUSES = 1.0


def steadied(best: Plan, last: LastPlan, steadiness: float, watch: Watch, deadline: Deadline) -> Plan:
    """The plan with the fewest changes that was found within `steadiness` of the best."""
    choice = _Choice(best, last, steadiness)
    choice.offer(carrying_on(best.problem, last.decisions))
    if steadiness and choice.changes(best.decisions):
        watch.say("Keeping to the last plan where that costs little")
        with contextlib.suppress(OutOfTime):
            _repair(choice, deadline)
    # Mending may itself have beaten a search that was short of time.
    least = min(candidate.ledger.objective for candidate in choice.good_enough)
    worst = least + choice.in_score + rounding_error(least)
    chosen = min((c for c in choice.good_enough if c.ledger.objective <= worst), key=choice.rank)
    return best if chosen.decisions is best.decisions else _in_place_of(best, chosen, choice, watch)


class _Choice:
    def __init__(self, best: Plan, last: LastPlan, steadiness: float) -> None:
        problem, first = best.problem, best.problem.first_period
        self.best, self.last, self.baseline = best, last, Baseline(problem)
        self.needs_first = problem.settings.objective is Objective.NEEDS_FIRST
        self.good_enough = [Candidate(best.decisions, best.ledger)]
        self.is_money_at_stake = False
        # The past is no part of what may be given up.
        costs = {
            part: cost * (np.arange(problem.periods) >= first) for part, cost in best.ledger.costs.items()
        }
        to_come = replace(best.ledger, costs=costs)
        self.in_score, self.in_money = steadiness * to_come.objective, steadiness * to_come.money
        self.in_deprivation = steadiness * float(costs[Cost.DEPRIVATION].sum())
        # Twice as firm in the first period as far ahead. Periods that the last plan did not reach are free.
        period = np.arange(problem.periods)
        self.firmness = (1 + 0.5 ** (period - first).clip(min=0)) / 2 * (period < last.periods)

    def changes(self, decisions: Decisions) -> float:
        return float((changed_movements(self.best.problem, self.last, decisions) * self.firmness).sum())

    def offer(self, decisions: Decisions) -> bool:
        ledger, breaches = audit(self.best.problem, decisions, self.baseline)
        best = self.best.ledger
        loss, dust = ledger.objective - best.objective, rounding_error(best.objective)
        if breaches or loss > self.in_score + dust:
            return False
        if self.needs_first and abs(loss) <= dust and ledger.money > best.money + self.in_money + 1e-6:
            self.is_money_at_stake = True
            return False
        self.good_enough.append(Candidate(decisions, ledger))
        return True

    def rank(self, candidate: Candidate) -> tuple[float, ...]:
        ledger, changes = candidate.ledger, self.changes(candidate.decisions)
        # Of equals, the search's own comes last: the others keep the last plan's hand-outs too.
        score = ledger.objective + _PRICES[0] * self.in_score * changes
        return float(f"{score:.9g}"), changes, candidate.decisions is self.best.decisions


def _repair(choice: _Choice, deadline: Deadline) -> None:
    problem, last = choice.best.problem, choice.last.decisions
    if len(choice.good_enough) > 1 and choice.good_enough[1].ledger.objective <= choice.best.objective:
        return  # carrying on loses nothing
    model = build_field(choice.baseline, deadline)
    guide = (LeastDeprivation() if choice.needs_first else Weighted()).guide(model)
    repair, allowance = Repair(model, guide, last, choice.best.decisions), choice.in_score
    if choice.needs_first:  # the guide counts in money
        hurts = model.cost[Part.DEPRIVATION] > 0
        rate = np.median(guide.cost[hurts] / model.cost[Part.DEPRIVATION][hurts]) if hurts.any() else 0
        allowance = choice.in_money + float(rate) * choice.in_deprivation
    firmness = np.broadcast_to(choice.firmness, last.trips.shape)
    for share in _PRICES:
        price = share * ((choice.in_money if choice.is_money_at_stake else allowance) or 1.0)
        if (mended := repair.at(price * firmness, deadline)) is None:
            continue
        is_good = choice.offer(carrying_on(problem, replace(mended, handed_out=last.handed_out)))
        if choice.offer(mended) or is_good:
            return


def _in_place_of(best: Plan, chosen: Candidate, choice: _Choice, watch: Watch) -> Plan:
    """The search's bound still holds, but its proof was of another plan."""
    ledger, gap = chosen.ledger, best.problem.settings.gap
    goal = LeastDeprivation() if choice.needs_first else Weighted()
    dust = rounding_error(ledger.objective)
    is_proven = (
        best.status is Status.OPTIMAL and ledger.objective - best.bound <= goal.allowance(ledger, gap) + dust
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


def _given_up(best: Plan, ledger: Ledger, choice: _Choice) -> str:
    problem, loss = best.problem, ledger.objective - best.objective
    dearer, dust = ledger.money - best.ledger.money, rounding_error(best.objective)
    if loss < -dust or (loss <= dust and dearer < 0.005):
        return ""
    less = (ledger.never_met - best.ledger.never_met).sum(axis=0)
    most_first = np.argsort(-less / problem.need.sum(axis=(0, 2)).clip(min=1e-9), kind="stable")
    goods = [words.amount_of(less[item], problem.items[item]) for item in most_first if less[item] > 0.005]
    gains = [f"score {words.up_to(loss / ledger.objective)} better"] if loss > dust else []
    gains += [f"hand out a further {words.listed(goods, 3)}"] * bool(goods)
    gains += [f"cost {words.money(dearer, problem.settings.currency)} less"] * (dearer >= 0.005)
    changes = words.count(changed_movements(problem, choice.last, best.decisions).sum(), "movement")
    return (
        f"Kept steady: the best plan found would change {changes}. It would {words.listed(gains)}. "
        "To take it, set Steadiness to 0% and re-plan."
    )
