"""Chooses among plans by how many of their trips are late, and then by their score."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from typing import NamedTuple

import numpy as np

from hscp_excel.plan.decisions import Decisions, idle_decisions
from hscp_excel.plan.ledger import tally
from hscp_excel.plan.timetable import make_timetable
from hscp_excel.plan.timetable.duties import Duty, Timetable
from hscp_excel.problem.problem import Problem, Slot
from hscp_excel.search import tuning
from hscp_excel.search.goals import goal_of
from hscp_excel.search.incumbent import Candidate, Incumbent, rounding_error
from hscp_excel.search.ordering import Ordering


def must_fit_timetable(problem: Problem) -> bool:
    """Earlier formats keep their meaning: their late trips are only told."""
    return problem.follows_format_3 and bool(np.isfinite(problem.fleet_size[problem.vehicle]).any())


class Timed(NamedTuple):
    rank: tuple[float, ...]  # the trips that are late and not put up with, and then the goal's figures
    candidate: Candidate
    slots: tuple[Slot, ...]


def best_timed(choices: Sequence["OnTime"]) -> Timed:
    """Of two that are as good, the later.

    A plan whose timetable is not yet made is taken to have as many late trips as the first plan that was
    tried.
    """
    offers = (each for choice in reversed(choices) for each in choice.offers(choices[0].late_at_first))
    return reduce(lambda best, each: each if _comes_before(each.rank, best.rank) else best, offers)


def _comes_before(rank: Sequence[float], other: Sequence[float]) -> bool:
    """The search for a cheaper plan may give up a rounding error of deprivation. That must not count."""
    pairs = zip(rank, other, strict=True)
    return next((new < old for new, old in pairs if abs(new - old) > rounding_error(max(new, old))), False)


class OnTime(Incumbent):
    """Holds the best of the plans with the fewest late trips.

    One thread works on it, and any may ask for its `offers`.
    """

    best: Candidate
    latest: Candidate

    def __init__(self, searched: Incumbent, typed: Problem, ordering: Ordering) -> None:
        super().__init__(searched.baseline, goal_of(typed), searched.gap, searched.best)
        self.typed, self.ordering, self.timetables = typed, ordering, dict[Candidate, Timetable]()
        self.searched, self.taken_in, self.latest = searched, self.best, self.best
        self.hint: Sequence[Slot] = ()  # the last timetable's trips that were on time
        self.slightly_late: list[Timed] = []
        self.late_at_first = 0
        self.is_searched_out = searched.is_settled or searched.has_stopped_gaining

    def offers(self, late_if_untried: int) -> list[Timed]:
        best = self.best
        trial = self.timetables.get(best)
        late, slots = (len(trial.late), trial.slots) if trial else (late_if_untried, ())
        return [Timed((late, *self.rank(best)), best, slots), *self.slightly_late]

    def takes_in_search(self) -> bool:
        """The search may since have found a plan that is better by more than the Gap."""
        found = self.searched.best
        if not found or self.is_good_enough(self.taken_in, self.rank(found)[0]):
            return False
        self.taken_in = found
        self.consider(found)
        return True

    def share_in(self, other: "OnTime") -> None:
        """Takes the other's best plan, with its timetable, if that is better."""
        best = other.best
        if trial := other.timetables.get(best):
            self.timetables = {**self.timetables, best: trial}
            if super().consider(best):
                self.hint = [slot for slot in trial.slots if slot.number]

    def tolerate(self, candidate: Candidate) -> None:
        """A load that comes a little late does less harm than one that is not sent at all."""
        trial, (score, *rest) = self.timetable(candidate), self.rank(candidate)
        most = tuning.MOST_LATE * sum(bool(duty.trip) for duty in trial.duties)
        if not 0 < len(trial.late) <= most:
            return
        without = tally(self.baseline.problem, self.without_late_trips(candidate))
        loss = (
            max(0.0, without.deprivation - candidate.ledger.deprivation)
            * self.typed.settings.deprivation_in_score
        )
        if _comes_before(rank := (0, score + tuning.HARM_OF_LATENESS * loss, *rest), best_timed([self]).rank):
            whole = self._made(candidate, trial.slots, drops_late=False)
            if len(whole.late) <= most:
                self.slightly_late = [Timed(rank, candidate, whole.slots)]

    def without_late_trips(self, candidate: Candidate) -> Decisions:
        """Its supply stays as it is, and stores may lack goods."""
        plan, kept = self.ordering.as_typed(candidate.decisions), idle_decisions(self.typed)
        trips = [duty.trip for duty in self.timetable(candidate).duties if duty.trip and not duty.is_late]
        for trip in trips:
            kept.shipments[trip.routes, :, trip.period] += trip.loads
            kept.trips[trip.routes[0], trip.period] += len(trip.routes) == 1
        rounds = (*kept.rounds, *(trip for trip in trips if len(trip.routes) > 1))
        return self.ordering.sorted(replace(plan, shipments=kept.shipments, trips=kept.trips, rounds=rounds))

    def late(self, candidate: Candidate) -> list[Duty]:
        return self.timetable(candidate).late

    def timetable(self, candidate: Candidate) -> Timetable:
        """A trial, in which late trips get no vehicle."""
        if candidate not in self.timetables:
            trial = self._made(candidate, self.hint, drops_late=True)
            self.late_at_first = self.late_at_first if self.timetables else len(trial.late)
            kept = {each: made for each, made in self.timetables.items() if each in (self.best, self.latest)}
            self.timetables, self.hint = (
                {**kept, candidate: trial},
                [slot for slot in trial.slots if slot.number],
            )
        return self.timetables[candidate]

    def _made(self, candidate: Candidate, tried: Sequence[Slot], drops_late: bool) -> Timetable:
        """In the workbook's own order, in which goods are stowed just as on the waybills."""
        decisions = self.ordering.as_typed(candidate.decisions)
        return make_timetable(
            decisions, tally(self.typed, decisions), None, tried, tuning.TRIAL_EFFORT, drops_late
        )

    def is_better(self, candidate: Candidate, than: Candidate | None) -> bool:
        if than is None:
            return True
        if not (self.late(than) or _comes_before(self.rank(candidate), self.rank(than))):
            return False  # whatever its timetable, so none is made
        return _comes_before(*((len(self.late(each)), *self.rank(each)) for each in (candidate, than)))

    def consider(self, candidate: Candidate | None, *, wins_ties: bool = False) -> bool:
        self.latest = candidate or self.latest
        return super().consider(candidate)
