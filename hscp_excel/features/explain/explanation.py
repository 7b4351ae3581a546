"""The few changes that would help most, each confirmed by solving again, and what the equity rule costs."""

from dataclasses import dataclass, replace

from hscp_excel.errors import InputError, NoPlanError
from hscp_excel.features.explain.candidates import ideas_for
from hscp_excel.plan.plan import Plan, Status
from hscp_excel.plan.terms import with_past
from hscp_excel.problem.problem import Problem
from hscp_excel.questions.measures import Measures, are_told_apart, measure
from hscp_excel.questions.solves import Solves, drafts, with_settings
from hscp_excel.reading.reader import Tables, build_problem
from hscp_excel.rules.ideas import Idea, edited
from hscp_excel.shortfalls import find_shortfalls
from hscp_excel.words import count

MOST_TRIED = 10
MOST_SHOWN = 5
_BASE_PARTS = 3  # of the time: every gain is measured against the base, so it is solved more closely
_LIKELIEST = 2  # changes get as long as a base that was not proven: a short search could not beat it
_BASE_GAP = 0.2  # of the Gap setting


@dataclass(frozen=True)
class Gain:
    """`is_proven`: the changed plan beats every plan that is possible without the change."""

    measures: Measures
    amount: float  # the fall in the objective
    is_proven: bool


@dataclass(frozen=True)
class Explanation:
    base: Measures
    suggestions: tuple[tuple[Idea, Gain], ...]
    has_clear_best: bool  # the first beats the change to any other limit by more than their gaps
    no_help: tuple[Idea, ...]
    unsettled: tuple[Idea, ...]  # no gain was found, but a longer search might find one
    untried: int
    without_equity: Gain | None  # None if the rule is off, or there was no time
    unfinished: tuple[str, ...]


def explain(problem: Problem, tables: Tables, solves: Solves) -> Explanation:
    solves.to_come = MOST_TRIED + 2
    gap = problem.settings.gap * _BASE_GAP
    base = solves.solve(problem, "Solving the workbook as it is", gap, _BASE_PARTS)
    causes = find_shortfalls(base, solves.watch, max(0.3, 0.05 * solves.time_limit))
    ideas = ideas_for(replace(base, causes=causes), tables)
    has_equity = problem.settings.equity_tolerance < 1
    solves.to_come = len(ideas[:MOST_TRIED]) + has_equity
    unfair, unfinished = None, []
    if has_equity and not solves.are_over:
        unfair = solves.solve(with_settings(problem, equity_tolerance=1.0), "Trying without equity")
    elif has_equity:
        unfinished.append(f"The cost of the equity rule was not found: {solves.why_over}.")
    tried: list[tuple[Idea, Plan]] = []
    for position, idea in enumerate(ideas[:MOST_TRIED]):
        if solves.are_over:
            left = count(len(ideas[position:MOST_TRIED]), "change")
            unfinished.append(f"{left} could not be tried: {solves.why_over}.")
            break
        try:
            changed = with_past(build_problem(edited(tables, idea)), problem.past)
            parts = _BASE_PARTS if position < _LIKELIEST and base.status is not Status.OPTIMAL else 1
            tried.append((idea, solves.solve(changed, f"Trying: {idea.title}", parts=parts)))
        except (InputError, NoPlanError):
            continue  # such as more stock than the store holds

    # A plan that did not need its change is an improvement of the base, not a gain.
    settled = solves.settled()
    if settled[base] is not base:
        causes = find_shortfalls(settled[base], solves.watch, 0.3)
    base, tried = replace(settled[base], causes=causes), [(idea, settled[plan]) for idea, plan in tried]
    unfinished += drafts(settled.values())
    gains = sorted(((idea, _gain(base, plan)) for idea, plan in tried), key=lambda pair: -pair[1].amount)
    best: dict[str, tuple[Idea, Gain]] = {}
    for idea, gain in gains:
        if gain.amount:
            best.setdefault(idea.subject, (idea, gain))
    shown = tuple(best.values())[:MOST_SHOWN]
    rivals = (plan for idea, plan in tried if idea.subject != shown[0][0].subject)
    no_gain = [(idea, plan.status) for idea, plan in tried if idea.subject not in best]
    return Explanation(
        measure(base),
        shown,
        bool(shown) and all(are_told_apart(shown[0][1].measures, measure(plan)) for plan in rivals),
        tuple(idea for idea, status in no_gain if status is Status.OPTIMAL),
        tuple(idea for idea, status in no_gain if status is not Status.OPTIMAL),
        len(ideas) - len(tried),
        _gain(base, settled[unfair]) if unfair else None,
        tuple(unfinished),
    )


def _gain(base: Plan, changed: Plan) -> Gain:
    rounding, amount = 1e-6 * (1 + base.objective), base.objective - changed.objective
    if amount <= rounding:
        return Gain(measure(base), 0.0, is_proven=False)
    return Gain(measure(changed), amount, changed.objective < base.bound - rounding)
