"""The solve strategy for the `field` rules.

1. A quick plan with no solver.
2. The relaxation, rounded to whole trips and packs; a large model goes one item at a time.
3. One core improves that plan piece by piece while the other proves a bound on the whole model.

The two cores race, yet the same workbook must give the same plan. Up to the point where the improving first
stalls, neither hears from the other. Only two plans can then end the search early: the one in hand at that
point, if the proof's bound ever covers it, and otherwise the proof's own.
"""

import contextlib
import threading
import time
from concurrent.futures import Future, wait

from hscp_excel.model.deadline import Deadline, OutOfTime
from hscp_excel.model.formulation import Model
from hscp_excel.model.program import Role, merged
from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.decisions import idle_decisions
from hscp_excel.problem.problem import Floats
from hscp_excel.rules.rulebook import build_field
from hscp_excel.search import tuning
from hscp_excel.search.by_item import bound_by_item, plans_by_item, plans_sharing_limits
from hscp_excel.search.highs import Highs
from hscp_excel.search.incumbent import Candidate, Incumbent
from hscp_excel.search.local_search import LocalSearch
from hscp_excel.search.proof import prove
from hscp_excel.search.quick.quick_plan import make_quick_plan
from hscp_excel.search.switch_rounding import with_needed_switches
from hscp_excel.search.threads import in_background


class FieldSearch:
    def __init__(self, baseline: Baseline) -> None:
        self.baseline = baseline
        self.model: Model | None = None
        self.seconds_to_build: float | None = None

    def improve(self, incumbent: Incumbent, deadline: Deadline, share: float) -> None:
        """Works until the incumbent is settled or, after a first plan, `share` of the time left is used."""
        if self.seconds_to_build is None:
            started = time.monotonic()
            with incumbent.step("Quick plan"):
                make_quick_plan(incumbent, deadline)
            self.seconds_to_build = tuning.BUILD_PER_QUICK_PLAN * (time.monotonic() - started)
        if self.model is None:
            if deadline.seconds_left < self.seconds_to_build:
                return  # gigabytes would go on a model that there is no time to solve
            with incumbent.step("Build"):
                self.model = build_field(self.baseline, deadline)
        run = _Run(self.model, incumbent)
        local_search = run.first_plan(deadline)
        if not run.own.is_settled:
            run.race(local_search, deadline.share(share))


class _Run:
    def __init__(self, model: Model, incumbent: Incumbent) -> None:
        self.model, self.incumbent = model, incumbent
        self.guide, self.exact = incumbent.goal.guide(model), incumbent.goal.exact(model)
        self.own = incumbent.copy()  # what this core has found by itself; `incumbent` takes the best of both
        self.stalled_at: Candidate | None = None
        self.stalled_gap = incumbent.gap
        self.done = threading.Event()

    def first_plan(self, deadline: Deadline) -> LocalSearch | None:
        is_large = len(self.guide.row_lower) > tuning.MOST_ROWS_AT_ONCE and len(self.model.problem.items) > 1
        bound = in_background(lambda: self._first_bound(is_large, deadline))
        local_search = None
        with self.own.step("Item by item" if is_large else "Rounded relaxation"):
            if is_large:
                self._by_item(deadline)
            else:
                local_search = self._round_relaxation(deadline)
        self.own.prove(bound.result())
        self._publish()
        if self.own.is_settled:
            return None
        # The quick plan, or one to start from, may be better still.
        if (best := self._completed(deadline)) is not None:
            local_search = local_search or LocalSearch(self.model, self.own, best, self._publish)
            local_search.adopt(best)
        return local_search

    def _publish(self) -> None:
        self.incumbent.absorb(self.own)

    def _first_bound(self, is_large: bool, deadline: Deadline) -> float:
        if is_large:
            bound = bound_by_item(self.exact, deadline)
        elif self.exact is self.guide:
            return 0.0  # the relaxation that is being rounded gives it
        else:
            bound = Highs(self.exact.relaxed(), deadline).solve().bound
        self.incumbent.prove(bound)
        return bound

    def _round_relaxation(self, deadline: Deadline) -> LocalSearch | None:
        method = "ipm" if len(self.guide.row_lower) > tuning.MOST_ROWS_FOR_SIMPLEX else "simplex"
        relaxation = Highs(self.guide.relaxed(), deadline, solver=method)
        answer = relaxation.solve()
        if self.exact is self.guide:
            self.own.prove(answer.bound)
            self._publish()
        if answer.x is None:
            return None
        local_search = LocalSearch(self.model, self.own, answer.x, self._publish)
        return local_search if local_search.round_switches(relaxation, deadline) else None

    def _by_item(self, deadline: Deadline) -> None:
        model, best, idle = self.model, self.own.best, self.incumbent.baseline.idle
        if best and best.x is not None:
            plans = plans_by_item(self.guide, best.x, deadline)
        elif best and not (self.guide.labels.role == Role.EXCESS).any():
            plans = plans_by_item(self.guide, model.values(best.decisions, best.ledger), deadline)
        else:
            plans = plans_sharing_limits(
                self.guide, model.values(idle_decisions(model.problem), idle), deadline
            )
        for x in plans:
            self.own.consider(self.own.audited(model, x, is_draft=not self.guide.allows(x)))
            self._publish()

    def _completed(self, deadline: Deadline) -> Floats | None:
        """Every variable's value in the best plan, which may not have come whole from the solver."""
        best, guide = self.own.best, self.guide
        if best is None:
            return None
        if best.x is not None and guide.excess(best.x).max(initial=0) <= 1e-4:
            return best.x
        x = with_needed_switches(guide, self.model.values(best.decisions, best.ledger))
        rest = (guide.labels.role >= Role.STOCK) & ~guide.labels.is_switch
        values = Highs(guide.part(rest, x), deadline).solve().x
        if values is None:
            return None
        self.own.best = Candidate(best.decisions, best.ledger, self.model, merged(x, rest, values))
        return self.own.best.x

    def race(self, local_search: LocalSearch | None, deadline: Deadline) -> None:
        theirs, deadline = self.own.copy(), deadline.or_when(self.done)
        proof = in_background(lambda: prove(self.model, theirs, deadline, self._hear_from))
        if self.guide.labels.is_switch.sum() <= tuning.FEW_SWITCHES:
            local_search = None
        try:
            if local_search:
                with self.own.step("Local search"):
                    local_search.until_stalled(deadline)
            if self.own.is_settled:
                self.incumbent.conclude(self.own)
            else:
                self._await(proof, theirs, local_search, deadline)
        finally:
            self.done.set()

    def _await(
        self, proof: Future[None], theirs: Incumbent, local_search: LocalSearch | None, deadline: Deadline
    ) -> None:
        if local_search:
            self.stalled_gap *= self.incumbent.goal.leeway  # aim for Gap, but do not wait for it
        self.stalled_at = self.own.best
        self._hear_from(theirs)
        proof.add_done_callback(lambda _: self.done.set())
        with contextlib.suppress(OutOfTime):
            if local_search:
                with self.own.step("Local search, widening"):
                    local_search.until_deadline(deadline, theirs)
        if wait([proof], deadline.seconds_left + 0.2).done:
            with contextlib.suppress(OutOfTime):
                proof.result()
        if covers_ours := self._covers_stalled_plan(theirs):
            theirs.best = self.stalled_at
        if covers_ours or theirs.is_settled:
            self.incumbent.conclude(theirs)

    def _covers_stalled_plan(self, theirs: Incumbent) -> bool:
        return theirs.is_good_enough(self.stalled_at, theirs.bound, self.stalled_gap)

    def _hear_from(self, theirs: Incumbent) -> None:
        self.incumbent.absorb(theirs)
        if self._covers_stalled_plan(theirs):
            self.done.set()
