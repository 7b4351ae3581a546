"""Solves the base and each scenario."""

from dataclasses import dataclass

from hscp_excel.errors import NoPlanError
from hscp_excel.features.compare.scenarios import BASE, Scenario
from hscp_excel.plan.plan import Plan
from hscp_excel.problem.problem import Problem
from hscp_excel.questions.measures import Measures, are_scored_alike, are_told_apart, measure
from hscp_excel.questions.solves import Solves

NO_PLAN, NOT_RUN = "no plan", "not run"


@dataclass(frozen=True)
class ScenarioResult:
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


def compare(problem: Problem, scenarios: list[Scenario], solves: Solves) -> list[ScenarioResult]:
    """The base comes first."""
    everything = [Scenario(BASE, (), problem), *scenarios]
    solves.to_come = len(everything)
    plans: dict[str, Plan] = {}
    failed: dict[str, ScenarioResult] = {}
    for scenario in everything:
        try:
            if plan := solves.solve_in_full(scenario.problem, f"Solving {scenario.name}"):
                plans[scenario.name] = plan
            else:
                failed[scenario.name] = ScenarioResult(
                    scenario, None, NOT_RUN, f"It was not solved: {solves.why_over}."
                )
        except NoPlanError as error:
            failed[scenario.name] = ScenarioResult(scenario, None, NO_PLAN, str(error))
    settled = solves.settled()
    plans = {name: settled[plan] for name, plan in plans.items()}
    return [
        failed.get(s.name) or ScenarioResult(s, measure(plans[s.name]), str(plans[s.name].status))
        for s in everything
    ]


def difference(base: ScenarioResult, other: ScenarioResult) -> Difference | None:
    """None if either has no plan, or if the two are not scored in the same way."""
    if base is other or not (base.measures and other.measures):
        return None
    if not are_scored_alike(base.scenario.problem, other.scenario.problem):
        return None
    amount = other.measures.plan.objective - base.measures.plan.objective
    return Difference(amount, not are_told_apart(base.measures, other.measures))
