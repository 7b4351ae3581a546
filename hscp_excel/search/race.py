"""One core improves the plan while the other proves a bound.

The two race, yet the same workbook must give the same plan. Up to the point where the improving first stalls,
neither hears from the other. Only three plans can then end the search early: the one in hand at that point,
if the proof's bound ever covers it; the proof's own; and the last one that local search found before it
stopped gaining.
"""

import contextlib
import math
import threading
from concurrent.futures import Future, wait

from hscp_excel.model.deadline import Deadline, OutOfTime
from hscp_excel.model.formulation import Model
from hscp_excel.search import tuning
from hscp_excel.search.goals import is_all_spent
from hscp_excel.search.incumbent import Candidate, Incumbent
from hscp_excel.search.local_search import LocalSearch
from hscp_excel.search.proof import prove
from hscp_excel.search.threads import in_background


class Race:
    def __init__(self, model: Model, incumbent: Incumbent, deadline: Deadline, patience: float) -> None:
        """`patience` multiplies the work that may gain nothing before the search ends."""
        self.model, self.incumbent, self.patience = model, incumbent, patience
        self.guide = incumbent.goal.guide(model)
        self.own = incumbent.copy()  # what this core has found by itself; `incumbent` takes the best of both
        self.theirs = incumbent.copy()
        self.proof: Future[None] | None = None
        self.listens = True
        self.stalled_at: Candidate | None = None
        self.stalled_gap = incumbent.gap
        self.done, self.has_bound = threading.Event(), threading.Event()
        self.deadline = deadline.or_when(self.done)

    def __enter__(self) -> "Race":
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        """Whoever set `done` has cut this core's work short, and the result is settled here."""
        is_cut_short = self.done.is_set()
        self.done.set()
        if self.proof and (kind is OutOfTime or is_cut_short):
            self._finish(self.proof)

    def publish(self) -> None:
        self.incumbent.absorb(self.own)

    def proven(self, bound: float) -> float:
        """Shows a bound at once, from whichever thread found it."""
        self.incumbent.prove(bound)
        return bound

    def start_proof(self, listens: bool = True) -> Future[None]:
        """If local search `listens`, it takes over the proof's plans where they are better."""
        if self.proof is None:
            self.theirs, self.listens = self.own.copy(), listens
            self.proof = in_background(
                lambda: prove(self.model, self.theirs, self.deadline, self._hear_from, self.has_bound)
            )
        return self.proof

    def offer_to_the_proof(self) -> None:
        """From now on the search ends if the proof covers the plan in hand, or finishes."""
        self.stalled_at = self.own.best
        self._hear_from(self.theirs)
        self.start_proof().add_done_callback(lambda _: self.done.set())

    def run(self, local_search: LocalSearch | None, share: float) -> None:
        self.publish()
        if self.own.is_settled:
            return self.incumbent.conclude(self.own)
        self.start_proof()
        # No time is kept for making it cheaper if the plan needs all the money there is.
        deadline = self.deadline.share(1.0 if self.own.best and is_all_spent(self.own.best.ledger) else share)
        if self.guide.labels.is_switch.sum() <= tuning.FEW_SWITCHES:
            local_search = None
        if local_search:
            with self.own.step("Local search"):
                local_search.until_stalled(deadline)
            self.stalled_gap *= self.incumbent.goal.leeway  # aim for Gap, but do not wait for it
        if self.own.is_settled:
            return self.incumbent.conclude(self.own)
        self.offer_to_the_proof()
        if local_search:
            idle_work = self.patience * tuning.IDLE_WORK if self.own.gap else math.inf
            with self.own.step("Local search, widening"):
                local_search.until_spent(deadline, self.theirs if self.listens else None, idle_work)
        ends_it = self.has_bound if local_search else self.done
        while not ends_it.wait(0.01):
            deadline.check()
        self.incumbent.has_stopped_gaining = local_search is not None
        return self.done.set()

    def _finish(self, proof: Future[None]) -> None:
        if wait([proof], tuning.SECONDS_TO_HAND_IN / 2).done:
            with contextlib.suppress(OutOfTime):
                proof.result()
        theirs = self.theirs
        if self._covers_stalled_plan(theirs):
            self.incumbent.conclude(theirs, self.stalled_at)
        elif theirs.is_settled:
            self.incumbent.conclude(theirs)
        elif self.incumbent.has_stopped_gaining and self.own.value <= theirs.value + self.own.allowance:
            self.incumbent.conclude(self.own)

    def _covers_stalled_plan(self, theirs: Incumbent) -> bool:
        return theirs.is_good_enough(self.stalled_at, theirs.bound, self.stalled_gap)

    def _hear_from(self, theirs: Incumbent) -> None:
        self.incumbent.absorb(theirs)
        if self._covers_stalled_plan(theirs):
            self.done.set()
