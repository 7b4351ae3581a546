"""The `field` rules' search. One core runs the loop. The other builds the model and proves a bound."""

import threading
import time
from concurrent.futures import Future, wait

import numpy as np

from hscp_excel.model.deadline import Deadline, OutOfTime
from hscp_excel.model.formulation import Model, without_collection
from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.decisions import Decisions
from hscp_excel.rules.rulebook import build_field
from hscp_excel.search import tuning
from hscp_excel.search.annealing import Annealing
from hscp_excel.search.finishing import Finisher
from hscp_excel.search.incumbent import Candidate, Incumbent
from hscp_excel.search.loop import improve
from hscp_excel.search.proof import Proof
from hscp_excel.search.resolving import Resolver
from hscp_excel.search.threads import in_background


class FieldSearch:
    def __init__(self, baseline: Baseline, start: Decisions | None, time_limit: float) -> None:
        """`start` need not keep the rules."""
        self.baseline, self.start, self.finisher = baseline, start, Finisher(baseline)
        self.patience = tuning.PATIENCE * max(time_limit, tuning.USUAL_LIMIT)
        self.first_turn = Annealing("First plan", self.finisher)
        self.building: Future[Model] | None = None

    def first_plan(self, incumbent: Incumbent, deadline: Deadline) -> None:
        """It is finished whatever the deadline."""
        to_build = deadline if _is_worth_building(self.baseline, deadline.seconds_left) else Deadline(0)
        self.building = in_background(lambda: build_field(self.baseline, to_build))
        with incumbent.step(self.first_turn.name):
            if self.start:
                self.finisher.offer(self.start, incumbent)
            if not (self.start and deadline.passed):
                self.first_turn.make(incumbent, deadline)

    def improve(self, incumbent: Incumbent, deadline: Deadline) -> None:
        """Works until the proof settles it, the loop has stopped gaining, or the deadline."""
        deadline.check()
        assert self.building
        building, is_over, opened = self.building, threading.Event(), Future[Candidate | None]()
        deadline, own = deadline.or_when(is_over), incumbent.copy()
        proof = Proof(incumbent, deadline)
        proving = in_background(lambda: proof.run(building.result(), opened.result))
        proving.add_done_callback(
            lambda _: is_over.set() if proof.has_settled or _has_failed(proving) else None
        )
        annealing = self.first_turn.followed_by("Annealing", 1, tuning.GROWTH, tuning.ANNEALING_SHARE)
        reheating = self.first_turn.followed_by(
            "Reheating", tuning.REHEAT, tuning.REHEAT_GROWTH, tuning.LEAST_SHARE
        )

        def is_done() -> bool:
            idle = incumbent.seconds_idle
            if incumbent.is_settled:  # the proof may yet settle it, and its plan is the same each time
                return idle > tuning.GRACE or proving.done()
            if self.finisher.broken and not (building.done() and building.exception()):
                return False
            has_bound = proof.has_bound.is_set() or proving.done()
            return has_bound and incumbent.gap > 0 and incumbent.best is not None and idle > self.patience

        try:
            _open([annealing, *[reheating] * tuning.OPENING_REHEATS], own, incumbent, deadline)
            opened.set_result(own.best)
            resolver = Resolver(building, incumbent, self.finisher)
            improve(incumbent, [annealing, reheating, *resolver.moves()], deadline, is_done)
        finally:
            is_over.set()
            if not opened.done():
                opened.set_result(None)
            incumbent.is_searched = annealing.turns > 0
            is_idle = incumbent.seconds_idle > min(self.patience, incumbent.seconds_searched / 2)
            incumbent.has_stopped_gaining = is_idle and proof.has_bound.is_set()
            if wait([proving], tuning.SECONDS_TO_HAND_IN / 2).done and _has_failed(proving):
                proving.result()
            if proof.has_settled:
                incumbent.conclude(proof.own)


def _has_failed(work: Future[None]) -> bool:
    return work.exception() is not None and not isinstance(work.exception(), OutOfTime)


def _open(moves: list[Annealing], own: Incumbent, shared: Incumbent, deadline: Deadline) -> None:
    """The loop's first turns go by work done, and hear nothing from the proof, so they repeat exactly."""
    work_left = tuning.OPENING_WORK
    while not own.is_settled and any(move.next_work < work_left for move in moves):
        for move in moves:
            if move.next_work < work_left:
                work_left -= move.next_work
                with own.step(move.name):
                    move.make(own, deadline)
                shared.absorb(own)


def _is_worth_building(baseline: Baseline, seconds: float) -> bool:
    """So that gigabytes do not go on a model that there is no time to solve.

    It goes by how long this computer takes over a little of the same kind of work.
    """
    problem = baseline.problem
    shipments = int((baseline.reach[problem.origin] & problem.route_open[:, None]).sum())
    variables = shipments + np.count_nonzero(problem.need_to_date) * (10 if problem.settings.fairness else 1)
    if variables > tuning.MOST_VARIABLES * max(1, seconds / (2 * tuning.USUAL_LIMIT)):
        return False
    if shipments < tuning.SPEED_SAMPLE:
        return True
    started = time.perf_counter()
    with without_collection():
        sample = [{(n, n): float(n)} for n in range(tuning.SPEED_SAMPLE)]
    return (time.perf_counter() - started) / len(sample) * tuning.SAMPLES_A_SHIPMENT * shipments < seconds
