"""The `field` rules' search: the loop with the kernel's moves, the loop with the model's, and the proof."""

import contextlib
import threading
import time
from concurrent.futures import CancelledError, Future, wait
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from hscp_excel.model.deadline import Deadline, OutOfTime
from hscp_excel.model.formulation import Model
from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.decisions import Decisions
from hscp_excel.problem.problem import Floats
from hscp_excel.rules.rounds.listing import all_rounds
from hscp_excel.rules.rulebook import build_field
from hscp_excel.search import tuning
from hscp_excel.search.annealing import Annealing
from hscp_excel.search.finishing import Finisher
from hscp_excel.search.incumbent import Candidate, Incumbent
from hscp_excel.search.loop import Turn, improve
from hscp_excel.search.making_rounds import RoundMaker
from hscp_excel.search.proof import Proof
from hscp_excel.search.resolving import Resolver
from hscp_excel.search.threads import in_background


class FieldSearch:
    building: Future[Model]

    def __init__(self, baseline: Baseline, start: Decisions | None, time_limit: float) -> None:
        """`start` need not keep the rules."""
        self.baseline, self.start, self.finisher = baseline, start, Finisher(baseline)
        self.patience = tuning.PATIENCE * max(time_limit, tuning.USUAL_LIMIT)
        self.first_turn, self.has_first_try = Annealing("First plan", self.finisher), threading.Event()
        self.hands_over = threading.Event()  # once set, it only ends its run and waits for the bound
        self.second_finisher = Finisher(baseline)  # for the other core
        self.solving: Future[Candidate | None] | None = None  # that core's loop, and then its best plan

    @cached_property
    def round_maker(self) -> RoundMaker:
        return RoundMaker(self.first_turn, self.second_finisher)

    @property
    def prices(self) -> Floats | None:
        return self.finisher.prices

    def _first_plan(self, incumbent: Incumbent, deadline: Deadline) -> None:
        """It is finished whatever the deadline."""
        with incumbent.step(self.first_turn.name):
            if self.start:
                self.finisher.offer(self.start, incumbent)
            if not (self.start and deadline.passed):
                self.first_turn.make(incumbent, deadline)

    def improve(self, incumbent: Incumbent, deadline: Deadline) -> None:
        """Works until the proof settles it, the loops have stopped gaining, or the deadline."""
        if is_new := not self.has_first_try.is_set():
            to_build = deadline if _fits_in_memory(self.baseline, deadline.seconds_left) else Deadline(0)
            self.building = in_background(
                lambda: build_field(self.baseline, to_build, all_rounds(self.baseline))
            )
        model, is_over, own = self.building.result, threading.Event(), incumbent.copy()
        proof = Proof(incumbent, deadline.or_when(is_over))
        proving = in_background(lambda: proof.run(model()))
        try:
            if is_new:
                self._first_plan(own, deadline)
                incumbent.consider(own.best, wins_ties=True)
            proof.first_plan.set_result(own.best)
            self.has_first_try.set()
            if own.is_settled:
                incumbent.conclude(own)
            else:
                deadline.check()
                self._loop(own, proof, proving, is_over, deadline.or_when(self.hands_over))
        finally:
            is_over.set()
            proof.first_plan.cancel()
            proof.opening.cancel()

    def _solve(
        self, proof: Proof, lasting: Deadline, earlier: Future[Candidate | None] | None
    ) -> Candidate | None:
        """The other core's loop.

        A run of the kernel there may last into the next step, which waits for it.
        """
        incumbent, model = proof.shared, self.building.result()
        incumbent.consider(earlier.result() if earlier else None)
        resolver = Resolver(incumbent, proof.has_rounded, self.second_finisher)
        moves = [
            Turn(
                "From the relaxation",
                lambda deadline: resolver.start_from(model, proof.relaxed.pop(), deadline),
                lambda: proof.has_bound.is_set() and bool(proof.relaxed),
            ),
            *(self.round_maker.moves(proof, lasting) if model.is_relaxed else ()),
            *resolver.moves(model),
        ]
        with contextlib.suppress(OutOfTime):
            improve(incumbent, moves, proof.deadline.or_when(self.hands_over))
        return incumbent.best

    def _loop(
        self, own: Incumbent, proof: Proof, proving: Future[None], is_over: threading.Event, lasting: Deadline
    ) -> None:
        incumbent, deadline = proof.shared, proof.deadline
        solving = self.solving = in_background(partial(self._solve, proof, lasting, self.solving))
        others: list[Future[Any]] = [proving, solving]
        for work in others:
            work.add_done_callback(
                lambda done: is_over.set() if proof.has_settled or _failure(done) else None
            )
        annealing = replace(self.first_turn, name="Annealing")
        reheating = replace(annealing, name="Reheating", heat=tuning.REHEAT, growth=tuning.REHEAT_GROWTH)

        def is_done() -> bool:
            idle = incumbent.seconds_idle
            if self.hands_over.is_set():
                return True
            if incumbent.is_settled:  # the proof may yet settle it, and its plan is the same each time
                return idle > tuning.GRACE or proving.done()
            has_bound = proof.has_bound.is_set() or proving.done()
            if not (has_bound and incumbent.best and incumbent.gap > 0 and idle > self.patience):
                return False
            # It waits for the repair, as another turn would only bring another broken plan.
            while incumbent.broken and not (solving.done() or deadline.passed):
                time.sleep(tuning.PAUSE)
            return incumbent.seconds_idle > self.patience

        try:
            _open([annealing, *[reheating] * tuning.OPENING_REHEATS], own, incumbent, deadline)
            proof.opening.set_result(own.best)
            improve(incumbent, [annealing, reheating], deadline, is_done)
        finally:
            while self.hands_over.is_set() and not (proof.deadline.passed or proving.done()):
                if proof.has_bound.wait(tuning.PAUSE):
                    break
            is_over.set()
            proof.opening.cancel()
            incumbent.is_searched = max(annealing.work, reheating.work) > self.first_turn.work
            # A shorter pause says little, since each run of the kernel is longer than all those before it.
            is_idle = incumbent.seconds_idle > self.patience
            incumbent.has_stopped_gaining = is_idle and proof.has_bound.is_set()
            for done in wait(others, tuning.SECONDS_TO_HAND_IN / 2).done:
                if failure := _failure(done):
                    raise failure
            if proof.has_settled:
                incumbent.conclude(proof.own)


def _failure(work: Future[Any]) -> BaseException | None:
    return None if isinstance(work.exception(), OutOfTime | CancelledError) else work.exception()


def _open(moves: list[Annealing], own: Incumbent, shared: Incumbent, deadline: Deadline) -> None:
    """The first turns go by work done, and hear nothing from other threads, so they repeat exactly."""
    loads = own.baseline.decisions.shipments.size
    work_left = min(tuning.OPENING_WORK, tuning.OPENING_WORK_A_LOAD * loads)
    while not own.is_settled and any(move.next_work < work_left for move in moves):
        for move in moves:
            if move.next_work < work_left:
                work_left -= move.next_work
                with own.step(move.name):
                    move.make(own, deadline)
                shared.absorb(own)


def _fits_in_memory(baseline: Baseline, seconds: float) -> bool:
    problem = baseline.problem
    shipments = int((baseline.reach[problem.origin] & problem.route_open[:, None]).sum())
    variables = shipments + np.count_nonzero(problem.need_to_date) * (10 if problem.settings.fairness else 1)
    return bool(variables <= tuning.MOST_VARIABLES * max(1, seconds / (2 * tuning.USUAL_LIMIT)))
