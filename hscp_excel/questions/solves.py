"""Many solves within one time limit, shown as one job."""

import time
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from hscp_excel.errors import NoPlanInTime
from hscp_excel.plan.decisions import Decisions
from hscp_excel.plan.ledger import tally
from hscp_excel.plan.plan import Plan
from hscp_excel.problem.problem import Problem
from hscp_excel.questions.starts import as_candidate, best_start, rank
from hscp_excel.search.find_plan import find_plan
from hscp_excel.watch import Progress, Watch

_KEPT_FOR_WRITING = 0.05


@dataclass
class Solves:
    """Each solve gets an equal part of the time that is left, so a quick one leaves more for the rest.

    Each starts from the best plan known that can be made to fit it, so a looser limit never looks worse.
    """

    watch: Watch
    time_limit: float
    started: float
    earlier: list[Decisions] = field(default_factory=list)  # from before this job
    found: list[Plan] = field(default_factory=list)
    to_come: int = 1
    done: int = 0

    @property
    def seconds_left(self) -> float:
        return max(0.0, self.started + (1 - _KEPT_FOR_WRITING) * self.time_limit - time.monotonic())

    @property
    def are_over(self) -> bool:
        return self.watch.stop.is_set() or self.seconds_left == 0

    @property
    def why_over(self) -> str:
        return "it was stopped" if self.watch.stop.is_set() else f"the {self.time_limit:g} s allowed ran out"

    def solve(self, problem: Problem, doing: str, gap: float | None = None, parts: int = 1) -> Plan:
        """It takes `parts` of the time. Once all are solved, ask `settled` for what to show."""
        start = best_start(problem, [*map(as_candidate, self.found), *self.earlier])
        done, count = self.done, self.done + max(self.to_come, 1)
        seconds = self.seconds_left * parts / (max(self.to_come, 1) + parts - 1)
        self.done, self.to_come = done + 1, self.to_come - 1

        def report(inner: Progress) -> None:
            message = f"{doing}. At most {self.seconds_left:.0f} s left."
            self.watch.say(message, (done + min(inner.share_done or 0, 1)) / count)

        report(Progress(""))
        watch = replace(self.watch, report=report)
        plan = find_plan(
            problem, watch, time_limit=seconds, gap=gap, start=start.decisions if start else None
        )
        self.found.append(plan)
        return plan

    def solve_in_full(self, problem: Problem, doing: str) -> Plan | None:
        """None if its part of the time gave no more than a first try, whose figures would mislead."""
        if self.are_over:
            return None
        try:
            plan = self.solve(problem, doing)
        except NoPlanInTime:
            return None
        if not plan.is_first_try:
            return plan
        self.found.remove(plan)
        return None

    def settled(self) -> dict[Plan, Plan]:
        """For each plan found, the best of them all that can be made to fit its inputs."""
        best = _shared({plan: plan for plan in self.found})
        for solved, plan in best.items():
            if plan is not solved:  # it was made for other inputs, and may buy or send what these do not need
                tidy = find_plan(plan.problem, self.watch.silent(), time_limit=0, start=plan.decisions)
                best[solved] = with_decisions(plan, tidy.decisions)
        self.found = list(_shared(best).values())
        return best


def _shared(best: dict[Plan, Plan]) -> dict[Plan, Plan]:
    """Gives each of these plans the decisions of any other that fits it and is better."""
    offered = list(best.values())
    while offered:  # a plan that was trimmed to fit one problem may then fit another
        candidates, offered = list(map(as_candidate, offered)), []
        for solved, plan in best.items():
            start = best_start(plan.problem, candidates)
            if start and start.keeps_rules:
                other = with_decisions(plan, start.decisions)
                if rank(other.ledger) < rank(plan.ledger):
                    best[solved] = other
                    offered.append(other)
    return best


def drafts(plans: Iterable[Plan]) -> list[str]:
    """A warning, if any plan is too far from proven for its figures to be relied on."""
    unique = set(plans)
    rough = sum(plan.is_draft for plan in unique)
    if rough < len(unique):
        what = f"{rough} of the {len(unique)} plans here {'is a draft' if rough == 1 else 'are drafts'}"
    else:
        what = "Every plan here is a draft"
    time_helps = any(plan.is_draft and not plan.has_stopped_gaining for plan in unique)
    advice = " A longer Time limit gives surer figures." * time_helps
    return [f"{what}: much better ones may exist.{advice}"] if rough else []


def is_better(plan: Plan, other: Plan) -> bool:
    """In its score, or else in money."""
    is_cheaper = plan.objective <= other.objective and plan.ledger.money < other.ledger.money * (1 - 1e-6)
    return is_cheaper or plan.objective < other.objective * (1 - 1e-6)


def with_decisions(plan: Plan, decisions: Decisions) -> Plan:
    """The plan with better decisions that have passed the audit. Its bound still holds."""
    ledger = tally(plan.problem, decisions)
    return replace(
        plan, decisions=decisions, ledger=ledger, slots=(), bound=min(plan.bound, ledger.objective)
    )


def with_settings(problem: Problem, **settings: object) -> Problem:
    return replace(problem, settings=replace(problem.settings, **settings))  # type: ignore[arg-type]
