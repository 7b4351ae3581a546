"""From a Problem to an audited Plan, within a time limit that holds whatever the solver does."""

import contextlib
import datetime
import threading
import time
from concurrent.futures import Future, wait
from dataclasses import replace

import numpy as np

from hscp_excel.errors import NoPlanError, NoPlanInTime, refusal
from hscp_excel.model.deadline import Deadline, OutOfTime
from hscp_excel.plan.audit import Breach, broken_overrides
from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.decisions import Decisions, idle_decisions
from hscp_excel.plan.ledger import tally
from hscp_excel.plan.notes import notes_on
from hscp_excel.plan.plan import Plan, Status
from hscp_excel.plan.possible_gain import PossibleGain
from hscp_excel.plan.round_names import with_named_rounds
from hscp_excel.problem.problem import Problem, Slot
from hscp_excel.problem.schema.choices import Objective, Rules
from hscp_excel.search import tuning
from hscp_excel.search.field_search import FieldSearch
from hscp_excel.search.fitting import GIVEN_UP, Fitting
from hscp_excel.search.goals import LeastMoney, goal_of, is_all_spent
from hscp_excel.search.incumbent import Candidate, Incumbent, rounding_error
from hscp_excel.search.on_time import OnTime, best_timed, must_fit_timetable
from hscp_excel.search.ordering import Ordering
from hscp_excel.search.override_conflicts import cannot_be_kept, conflicting
from hscp_excel.search.published.schedules import PublishedSearch
from hscp_excel.search.published.tidy import tidied
from hscp_excel.search.threads import in_background, sharing_python
from hscp_excel.watch import Progress, Watch


def find_plan(
    problem: Problem,
    watch: Watch,
    *,
    time_limit: float | None = None,
    gap: float | None = None,
    start: Decisions | None = None,
) -> Plan:
    """Never worse than `start`, if that keeps the rules; if it does not, it is repaired."""
    settings = problem.settings
    if problem.past and settings.rules is Rules.PUBLISHED:
        raise refusal(
            "The published rules cannot plan from the middle of an operation.", "Set Rules to field."
        )
    time_limit = settings.time_limit if time_limit is None else time_limit
    gap = settings.gap if gap is None else gap
    ends_at = time.monotonic() + time_limit
    if problem.past and Baseline(problem).head_start.any():
        # Equity gives way to the past only if no plan can restore it.
        strict = _Search(
            replace(problem, past=replace(problem.past, excuses_inequity=False)), watch, ends_at, gap, start
        )
        strict.run(gives_up_at=ends_at - time_limit / 2)
        if strict.incumbent.best:
            return strict.plan()
    search = _Search(problem, watch, ends_at, gap, start)
    search.run(gives_up_at=ends_at + tuning.SECONDS_FOR_ANY_PLAN)
    return search.plan()


class _Search:
    """The solver works on other threads. This one watches the clock, reports, and can walk away from them."""

    def __init__(
        self, problem: Problem, watch: Watch, ends_at: float, gap: float, start: Decisions | None
    ) -> None:
        self.typed, self.ordering, self.watch, self.ends_at = problem, Ordering(problem), watch, ends_at
        self.problem = problem = self.ordering.problem
        self.time_limit = ends_at - time.monotonic()
        self.fittings, self.is_fitting = list[Fitting](), False
        self.needs_first = problem.settings.objective is Objective.NEEDS_FIRST
        self.first = self.incumbent = Incumbent(Baseline(problem), goal_of(problem), gap)
        self.given_up = threading.Event()
        self.stopped_by_user = False
        self.idle_breaches = self.first.offer(idle_decisions(problem))
        self.start = start
        self.sorted_start = start and self.ordering.sorted(start)
        if self.sorted_start:
            self.first.offer(self.sorted_start)
        self.method: FieldSearch | PublishedSearch = (
            FieldSearch(self.first.baseline, self.sorted_start, self.time_limit)
            if problem.settings.rules is Rules.FIELD
            else PublishedSearch(self.first.baseline)
        )

    def run(self, gives_up_at: float) -> None:
        """`gives_up_at` takes the time limit's place for as long as there is no valid plan at all."""
        at = self.ends_at if self.first.best else max(self.ends_at, gives_up_at)
        deadline = Deadline(at, (self.given_up, self.watch.stop))
        work = in_background(lambda: self._solve(deadline))
        try:
            with sharing_python():
                self._follow(work, gives_up_at)
        except KeyboardInterrupt:
            self.stopped_by_user = True
        finally:
            self.given_up.set()
        self.stopped_by_user |= self.watch.stop.is_set() and not self.incumbent.is_settled
        if wait([work], tuning.SECONDS_TO_HAND_IN).done:
            work.result()

    def _solve(self, deadline: Deadline) -> None:
        if not (isinstance(self.method, FieldSearch) and must_fit_timetable(self.problem)):
            return self._search(deadline)
        is_searched, hands_over, has_first_try = (
            threading.Event(),
            self.method.hands_over,
            self.method.has_first_try,
        )

        def fit_early() -> None:
            """If trips are late by then, the search only ends the run that it has begun."""
            has_ended = is_searched.wait(tuning.TIMETABLE_TRIED_AT * self.time_limit)
            while not (has_ended or has_first_try.is_set()):
                has_ended = is_searched.wait(tuning.PAUSE)
            if not has_ended and (early := self._fitting()):
                is_late = early.choice.late(early.choice.best)
                self.fittings.append(early)
                if is_late:
                    hands_over.set()
                    self.is_fitting = True
                    early.run(deadline)

        early = in_background(fit_early)
        try:
            self._search(replace(deadline, at=deadline.at - tuning.SHARE_FOR_TIMETABLE * self.time_limit))
        finally:
            is_searched.set()
        if last := self._fitting():
            self.fittings.append(last)
            self.is_fitting = True
            last.run(deadline)
        return early.result()

    def _search(self, deadline: Deadline) -> None:
        first, method = self.first, self.method
        with contextlib.suppress(OutOfTime):
            if isinstance(method, FieldSearch) or not first.is_settled:
                method.improve(first, deadline)
        if (
            self.needs_first
            and first.best
            and not (deadline.passed or self.is_fitting)
            and (first.is_settled or not is_all_spent(first.best.ledger))
        ):
            cheaper = LeastMoney(first.best.ledger.deprivation)
            self.incumbent = Incumbent(first.baseline, cheaper, first.gap, first.best)
            with contextlib.suppress(OutOfTime):
                if not self.incumbent.is_settled:
                    method.improve(self.incumbent, deadline)

    def _fitting(self) -> Fitting | None:
        if not self.incumbent.best:
            return None
        return Fitting(OnTime(self.incumbent, self.typed, self.ordering), self.method.prices, self.fittings)

    @property
    def chosen(self) -> tuple[Candidate | None, tuple[Slot, ...]]:
        """With its timetable, if that has been made."""
        if not self.is_fitting:
            return self.incumbent.best, ()
        return best_timed([fitting.choice for fitting in self.fittings])[1:]

    @property
    def best(self) -> Candidate | None:
        return self.chosen[0]

    @property
    def _has_tried(self) -> bool:
        """Until then, a plan that sends nothing is only where the search began."""
        return not isinstance(self.method, FieldSearch) or self.method.has_first_try.is_set()

    def _follow(self, work: Future[None], gives_up_at: float) -> None:
        shown, shown_at = None, 0.0
        while not wait([work], 0.02).done:
            now, best = time.monotonic(), self.best
            is_late = now >= (self.ends_at if best else gives_up_at)
            if self.watch.stop.is_set() or (self._has_tried and is_late):
                return
            if best is not shown or now - shown_at >= 0.5:
                self.watch.report(self._progress(now))
                shown, shown_at = best, now

    def _progress(self, now: float) -> Progress:
        has_tried, best, bound = self._has_tried, self.best, self.first.bound
        left = max(0.0, self.ends_at - now)
        share_done, clock = 1 - left / max(self.time_limit, 1e-9), f"At most {left:.0f} s left."
        if best is None or not (best.model or best.decisions.shipments.any() or (bound and has_tried)):
            return Progress(f"Looking for a first plan. {clock}", share_done)
        objective, gain = best.ledger.objective, PossibleGain(best.ledger, bound)
        doing = "Making it cheaper. " if self.incumbent is not self.first else ""
        doing = "Fitting the timetable. " if self.is_fitting else doing
        message = f"Best plan so far scores {objective:,.0f}; {gain.briefly()}. {doing}{clock}"
        return Progress(
            message, share_done, objective, gain.gap, best.ledger.weighted_spending, best=best.ledger
        )

    def plan(self) -> Plan:
        first, (best, slots) = self.first, self.chosen
        if best is None:
            is_proven = first.bound == np.inf
            raise (NoPlanError if is_proven else NoPlanInTime)(self._why_no_plan(is_proven))
        is_proven = self._is_proven(best)
        if isinstance(self.method, PublishedSearch):
            with contextlib.suppress(OutOfTime), first.step("Tidy"):
                best = tidied(best, first, Deadline(time.monotonic() + tuning.SECONDS_TO_TIDY))
        return replace(self._as_typed(best, is_proven), slots=slots)

    def _why_no_plan(self, is_proven: bool) -> str:
        problem, tried = self.problem, [self.first.baseline.decisions, *self.first.broken][-1]
        rows = [row for row, _ in broken_overrides(problem, tried)]
        if is_proven and problem.overrides:
            rows = conflicting(problem, Deadline(time.monotonic() + tuning.SECONDS_TO_NAME_OVERRIDES))
        elif not rows and all(breach.rule == "overrides" for breach in self.idle_breaches):
            rows = [row for row in problem.overrides if row.least]
        return (
            cannot_be_kept(problem, rows, is_proven)
            if rows
            else _stock_cannot_stay(self.idle_breaches, is_proven)
        )

    def _bound_for(self, best: Candidate) -> float:
        bound, objective = self.first.bound, best.ledger.objective
        if bound > objective * (1 + 1e-4) + 1e-3:
            return 0.0  # the audited plan disproves it: HiGHS met numerical trouble, so claim nothing
        return objective if bound > objective - rounding_error(objective) else float(bound)

    def _is_proven(self, best: Candidate) -> bool:
        first, second = self.first, self.incumbent
        if self.needs_first and (second is first or second.bound == np.inf):
            return False
        is_cheap = not self.needs_first or second.is_good_enough(
            best, second.bound, second.gap * second.goal.leeway
        )
        # The second step gives up only rounding error, which must not be added to the first step's own.
        proven = first.best if best is second.best else best
        return is_cheap and first.is_good_enough(proven, self._bound_for(best))

    def _as_typed(self, best: Candidate, is_proven: bool) -> Plan:
        is_start = self.start and best.decisions is self.sorted_start
        decisions = self.start if self.start and is_start else self.ordering.as_typed(best.decisions)
        decisions = with_named_rounds(self.typed, decisions)
        ledger = tally(self.typed, decisions)
        first, stages = self.first, (self.first, self.incumbent)
        has_stopped_gaining = first.has_stopped_gaining and not is_proven
        notes = notes_on(
            ledger, Baseline(self.typed), is_proven=is_proven, may_improve=not has_stopped_gaining
        )
        rejected = [breach for stage in stages for breach in stage.rejected]
        is_fitted = self.is_fitting and not first.is_good_enough(
            best, (self.incumbent.best or best).ledger.objective
        )
        return Plan(
            self.typed,
            decisions,
            ledger,
            Status.OPTIMAL if is_proven else Status.FEASIBLE,
            min(self._bound_for(best), ledger.objective),
            datetime.datetime.now().astimezone().replace(microsecond=0),
            self.stopped_by_user,
            (*[GIVEN_UP] * is_fitted, *notes, *_rejections(rejected)),
            has_stopped_gaining=has_stopped_gaining,
            is_fitted=is_fitted,
            is_first_try=not (first.is_settled or first.is_searched),
            prices=self.method.prices,
        )


def _rejections(breaches: list[Breach]) -> list[str]:
    return [
        f"The solver gave a plan that broke the {breach.rule} rule ({breach.message}), so it was thrown "
        "away. This plan keeps every rule, but a better one may exist. The fault is HSCP's: see its log."
        for breach in breaches[:1]
    ]


def _stock_cannot_stay(idle_breaches: list[Breach], is_proven: bool) -> str:
    causes = "; ".join(breach.message for breach in idle_breaches)
    verdict = "No plan satisfies the rules" if is_proven else "No plan was found in the time allowed"
    return (
        f"{verdict}. Left where it is, the Stock breaks a rule ({causes}), and no way was found "
        "to move enough of it. Raise that Storage or Budget, correct the Stock, or add a route out of "
        "the site."
    )
