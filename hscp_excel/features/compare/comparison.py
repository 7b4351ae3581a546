"""Solves the base and each scenario."""

from dataclasses import dataclass

from hscp_excel.errors import NoPlanError
from hscp_excel.features.compare.scenarios import BASE, Scenario
from hscp_excel.plan.plan import Plan
from hscp_excel.problem.problem import Problem
from hscp_excel.problem.schema.choices import Objective
from hscp_excel.questions.measures import Measures, measure
from hscp_excel.questions.solves import Solves, best_of, with_decisions

NO_PLAN, NOT_RUN = "no plan", "not run"


@dataclass(frozen=True)
class Result:
    """Without `measures`, `status` and `why` say what happened."""

    scenario: Scenario
    measures: Measures | None
    status: str
    why: str = ""


@dataclass(frozen=True)
class Difference:
    """Of the objective, from the base."""

    amount: float
    is_within_gaps: bool


def compare(problem: Problem, scenarios: list[Scenario], solves: Solves, saved: list[Plan]) -> list[Result]:
    """The base comes first. It and each scenario may borrow the other's plan, so luck counts for less."""
    everything = [Scenario(BASE, (), problem), *scenarios]
    solves.to_come = len(everything)
    plans: dict[str, Plan] = {}
    failed: dict[str, Result] = {}
    for scenario in everything:
        if solves.are_over and (plans or failed):
            failed[scenario.name] = Result(scenario, None, NOT_RUN, f"It was not solved: {solves.why_over}.")
            continue
        try:
            earlier = [*saved, *list(plans.values())[:1]]
            plans[scenario.name] = solves.solve(scenario.problem, f"Solving {scenario.name}", earlier)
        except NoPlanError as error:
            failed[scenario.name] = Result(scenario, None, NO_PLAN, str(error))
    if BASE in plans:
        plans[BASE] = with_decisions(plans[BASE], best_of(problem, plans.values()))
    return [
        failed.get(s.name) or Result(s, measure(plans[s.name]), str(plans[s.name].status)) for s in everything
    ]


def difference(base: Result, other: Result) -> Difference | None:
    """None if either has no plan, or if the two are not scored in the same way."""
    if base is other or not (base.measures and other.measures):
        return None
    if _scoring(base.scenario.problem) != _scoring(other.scenario.problem):
        return None
    amount = other.measures.plan.objective - base.measures.plan.objective
    unsure = base.measures.open_gap + other.measures.open_gap
    return Difference(amount, abs(amount) <= unsure + 1e-7 * base.measures.plan.objective)


def _scoring(problem: Problem) -> tuple[object, ...]:
    s = problem.settings
    weights = (s.logistics_weight, s.fleet_weight, s.deprivation_weight)
    return (
        None if s.objective is Objective.NEEDS_FIRST else weights,
        s.clock,
        s.rules,
        s.periods,
        [site.priority for site in problem.sites],
        [(item.deprivation_rate, item.shortfall_cost) for item in problem.items],
    )
