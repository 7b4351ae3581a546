"""The facts of an operation, in the order in which they became known. No clock or file name orders them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeVar

from hscp_excel.operation.facts import NO_PLAN, Approved, Heard, Issued, LogFact, OfPeriod, Planned, Supplied
from hscp_excel.plan.waybill_register import Register

Kind = TypeVar("Kind", bound=LogFact)


@dataclass(frozen=True, eq=False)
class Log:
    facts: tuple[LogFact, ...] = ()
    step: int = 0  # above that of every log that it was made from, or that lay beside it

    @cached_property
    def plans(self) -> dict[int, Planned]:
        return {fact.number: fact for fact in self.facts if isinstance(fact, Planned)}

    @property
    def latest(self) -> Planned:
        return self.plans[max(self.plans)]

    @cached_property
    def approved(self) -> Planned | None:
        return next((self.plans[f.plan] for f in reversed(self.facts) if isinstance(f, Approved)), None)

    @property
    def held(self) -> Planned:
        """The plan that partners hold. With no approval it is the latest, unless Solve made that afresh."""
        replans = [plan for plan in self.plans.values() if plan.follows != NO_PLAN]
        return self.approved or (replans[-1] if replans else self.plans[0])

    @property
    def has_begun(self) -> bool:
        return len(self.plans) > 1 or any(
            isinstance(f, Approved | Heard | OfPeriod | Supplied) for f in self.facts
        )

    def line_of(self, plan: Planned) -> list[Planned]:
        """The solved plan, and each re-plan that led from it to this one."""
        line = [plan]
        while line[0].follows != NO_PLAN:
            line.insert(0, self.plans[line[0].follows])
        return line

    @cached_property
    def _standing(self) -> dict[tuple[Any, ...], LogFact]:
        """Approving a plan that Solve made afresh begins a new operation, with none of the earlier facts."""
        start = self.line_of(self.held)[0] if self.plans else None
        facts = self.facts[self.facts.index(start) :] if start and start.number else self.facts
        return {fact.key: fact for fact in facts}

    def standing(self, kind: type[Kind]) -> list[Kind]:
        """Those that no later fact supersedes."""
        return [fact for fact in self._standing.values() if isinstance(fact, kind)]

    def adding(self, facts: Iterable[LogFact]) -> "Log":
        """Those that are news."""
        known = {fact.key: fact for fact in facts}
        news = [fact for key, fact in known.items() if self._standing.get(key) != fact]
        return replace(self, facts=(*self.facts, *news))

    def unheard(self, facts: Iterable[LogFact]) -> list[LogFact]:
        """Those of which their source has said nothing before."""
        return [fact for fact in facts if fact.key not in self._standing]

    def until(self, plan: Planned) -> "Log":
        """What was known when it was made."""
        return replace(self, facts=self.facts[: self.facts.index(plan) + 1])

    def register(self, plan: Planned) -> Register:
        line = self.line_of(plan)
        numbers = {NO_PLAN, *(each.number for each in line)}
        issued = {f.waybill.number: f.waybill for f in self.standing(Issued) if f.plan in numbers}
        waybills = sorted(issued.values(), key=lambda waybill: (waybill.period, waybill.route))
        before = tuple(map(tuple, plan.snapshot.get("hand_outs_before", ())))
        return Register(tuple(each.plan_id for each in line), plan.seed, tuple(waybills), before)

    def with_plan(self, register: Register, snapshot: Mapping[str, Any]) -> "Log":
        """If the register has earlier plans, this one follows the plan that partners hold."""
        follows = self.held if len(register.plans) > 1 else None
        known = self.register(follows).by_number if follows else {}
        snapshot = {**snapshot, "hand_outs_before": register.hand_outs_before}
        number, before = len(self.plans), follows.number if follows else NO_PLAN
        plan = Planned(number, register.plans[-1], before, register.seed, snapshot)
        issued = (Issued(number, each) for each in register.waybills if known.get(each.number) != each)
        log = replace(self, facts=(*self.facts, plan, *issued))
        spent = [each for each in log.plans.values() if each not in (plan, log.held)]
        return replace(log, facts=tuple(replace(f, snapshot={}) if f in spent else f for f in log.facts))

    def with_reports_of(self, other: "Log") -> "Log":
        """So that choosing an earlier plan of the same operation forgets no receipts."""
        if other.held.seed != self.held.seed:
            return self
        reports = (fact for fact in other.standing(LogFact) if getattr(fact, "plan", NO_PLAN) == NO_PLAN)
        return self.adding(self.unheard(fact for fact in reports if not isinstance(fact, Planned)))
