"""A steady plan in place of the best one, with what it gives up and what a steadier one would."""

import math
from dataclasses import replace

import numpy as np

from hscp_excel import words
from hscp_excel.features.replan.changes import tally_of
from hscp_excel.features.replan.steady import SteadyChoice
from hscp_excel.plan.causes import Cause
from hscp_excel.plan.ledger import Ledger
from hscp_excel.plan.notes import notes_on
from hscp_excel.plan.plan import Plan, Status
from hscp_excel.problem.schema.choices import Objective
from hscp_excel.search.incumbent import Candidate, rounding_error
from hscp_excel.shortfalls import find_shortfalls
from hscp_excel.watch import Watch

_SECONDS_FOR_CAUSES = 1.0
_WORTH_TELLING = 5  # movements spared, and a fifth of those changed
_MOST_STEADINESS = 0.25  # no more than this is suggested


def chosen_plan(choice: SteadyChoice, watch: Watch) -> Plan:
    """The search's bound still holds, but its proof was of another plan."""
    best, chosen = choice.optimum, choice.best
    if chosen.decisions is best.decisions:
        return best
    ledger, gap = chosen.ledger, best.problem.settings.gap
    is_proven = best.status is Status.OPTIMAL and choice.is_good_enough(chosen, best.bound, gap)
    needs_first = best.problem.settings.objective is Objective.NEEDS_FIRST
    is_proven &= not needs_first or ledger.money <= best.ledger.money + rounding_error(ledger.money)
    plan = replace(
        best,
        decisions=chosen.decisions,
        ledger=ledger,
        slots=choice.slots_of(chosen),
        status=Status.OPTIMAL if is_proven else Status.FEASIBLE,
        bound=min(best.bound, ledger.objective),
        warnings=notes_on(
            ledger,
            choice.baseline,
            is_proven=is_proven,
            may_improve=not best.has_stopped_gaining,
        ),
        given_up=_given_up(best, ledger, choice),
    )
    causes = find_shortfalls(plan, watch, _SECONDS_FOR_CAUSES)
    if plan.given_up:
        hint = " It may have been left so as to change fewer movements: lower Steadiness."
        causes = tuple(replace(c, reason=c.reason + hint * (Cause.TIME_LIMIT in c.obstacles)) for c in causes)
    return replace(plan, causes=causes)


def steadier_plan(plan: Plan, choice: SteadyChoice) -> str:
    def changes(candidate: Candidate | Plan) -> int:
        return tally_of(plan.problem, choice.last, candidate.decisions).changes

    most = min(0.8 * changes(plan), changes(plan) - _WORTH_TELLING)
    for other in sorted(choice.too_poor, key=lambda candidate: candidate.ledger.objective):
        loss = other.ledger.objective - choice.optimum.objective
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


def _given_up(best: Plan, ledger: Ledger, choice: SteadyChoice) -> str:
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
