"""Many solves within one time limit, shown as one job."""

import time
from collections.abc import Iterable
from dataclasses import dataclass, replace

from hscp_excel.plan.audit import audit
from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.decisions import Decisions
from hscp_excel.plan.ledger import tally
from hscp_excel.plan.plan import Plan
from hscp_excel.problem.problem import Problem
from hscp_excel.search.find_plan import find_plan
from hscp_excel.watch import Progress, Watch

_KEPT_FOR_WRITING = 0.05
_ROUGH_GAP = 0.05


@dataclass
class Solves:
    """Each solve gets an equal part of the time that is left, so a quick one leaves more for the rest."""

    watch: Watch
    time_limit: float
    started: float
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

    def solve(
        self,
        problem: Problem,
        doing: str,
        earlier: Iterable[Plan] = (),
        gap: float | None = None,
        parts: int = 1,
    ) -> Plan:
        """Never worse than any `earlier` plan that keeps these rules. It takes `parts` of the time."""
        done, count = self.done, self.done + max(self.to_come, 1)
        seconds = self.seconds_left * parts / (max(self.to_come, 1) + parts - 1)
        self.done, self.to_come = done + 1, self.to_come - 1

        def report(inner: Progress) -> None:
            message = f"{doing}. At most {self.seconds_left:.0f} s left."
            self.watch.say(message, (done + min(inner.share_done or 0, 1)) / count)

        report(Progress(""))
        start = best_of(problem, earlier)
        return find_plan(
            problem, replace(self.watch, report=report), time_limit=seconds, gap=gap, start=start
        )


def best_of(problem: Problem, plans: Iterable[Plan]) -> Decisions | None:
    """The best of these plans that keeps this problem's rules; of equals, the first."""

    def rank(decisions: Decisions) -> tuple[float, float]:
        ledger = tally(problem, decisions)
        return float(f"{ledger.objective:.9g}"), float(f"{ledger.money:.9g}")

    baseline = Baseline(problem)
    fitting = [plan.decisions for plan in plans if plan.decisions.supply.shape == problem.supply.shape]
    return next((d for d in sorted(fitting, key=rank) if not audit(problem, d, baseline)[1]), None)


def rough_plans(plans: Iterable[Plan]) -> list[str]:
    """A warning, if any plan is too far from proven for its figures to be relied on."""
    rough = sum(plan.gap > _ROUGH_GAP for plan in plans)
    what = f"The gap is above {_ROUGH_GAP:.0%} for {rough} of the plans here, so better ones may exist."
    return [f"{what} A longer Time limit gives surer figures."] if rough else []


def with_decisions(plan: Plan, decisions: Decisions | None) -> Plan:
    """The plan with better decisions that have passed the audit. Its bound still holds."""
    if decisions is None or decisions is plan.decisions:
        return plan
    ledger = tally(plan.problem, decisions)
    return replace(plan, decisions=decisions, ledger=ledger, bound=min(plan.bound, ledger.objective))


def with_settings(problem: Problem, **settings: object) -> Problem:
    return replace(problem, settings=replace(problem.settings, **settings))  # type: ignore[arg-type]
