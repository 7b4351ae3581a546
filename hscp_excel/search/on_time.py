"""Changes a plan until every trip can leave in its period.

The rules pool a fleet's hours. A timetable also loses hours to waiting for goods, to moves between stores,
and to trips that do not fit end to end. So where trips are late, the kernel is given fewer hours and tries
again.
"""

from dataclasses import replace
from functools import cache

import numpy as np

from hscp_excel.model.deadline import Deadline
from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.ledger import tally, vehicle_hours
from hscp_excel.plan.timetable import make_timetable
from hscp_excel.plan.timetable.duties import Delay, Duty
from hscp_excel.problem.problem import Floats, Problem, Spell
from hscp_excel.search import tuning
from hscp_excel.search.annealing import Annealing
from hscp_excel.search.finishing import Finisher
from hscp_excel.search.goals import goal_of
from hscp_excel.search.incumbent import Candidate, Incumbent
from hscp_excel.search.ordering import Ordering


def must_fit_timetable(problem: Problem) -> bool:
    """Earlier formats keep their meaning: their late trips are only told."""
    return problem.follows_format_3 and bool(np.isfinite(problem.fleet_size[problem.vehicle]).any())


class OnTime(Incumbent):
    """Holds the best of the plans with the fewest late trips."""

    best: Candidate

    def __init__(self, searched: Incumbent, typed: Problem, ordering: Ordering) -> None:
        super().__init__(searched.baseline, goal_of(typed), searched.gap, searched.best)
        self.typed, self.ordering, self.late = typed, ordering, cache(self._late)
        self.latest = self.best

    def _late(self, candidate: Candidate) -> list[Duty]:
        """In the workbook's own order, in which goods are stowed just as on the waybills."""
        decisions = self.ordering.as_typed(candidate.decisions)
        return make_timetable(decisions, tally(self.typed, decisions)).late

    def is_better(self, candidate: Candidate, than: Candidate | None) -> bool:
        if than and self.late(than) and len(self.late(candidate)) != len(self.late(than)):
            return len(self.late(candidate)) < len(self.late(than))
        return super().is_better(candidate, than) and not (
            than and len(self.late(candidate)) > len(self.late(than))
        )

    def consider(self, candidate: Candidate | None, *, wins_ties: bool = False) -> bool:
        self.latest = candidate or self.latest
        return super().consider(candidate)


class Fitting:
    """Each turn reheats the plan of the turn before, with the hours of its late trips taken away."""

    name = "Fitting the timetable"

    def __init__(self, choice: OnTime, prices: Floats | None) -> None:
        self.choice, self.problem = choice, choice.baseline.problem
        self.annealing = Annealing(
            self.name, Finisher(choice.baseline), tuning.FITTING_HEAT, 1.0, work=tuning.FITTING_WORK
        )
        self.prices, self.idle_turns = prices, 0

    def seconds_needed(self, seconds_left: float) -> float:
        return self.annealing.seconds

    def make(self, incumbent: Incumbent, deadline: Deadline) -> None:
        choice, annealing, before = self.choice, self.annealing, self.choice.best
        if late := choice.late(choice.latest):
            self.problem = self._tightened(late)
            annealing.finisher = Finisher(Baseline(self.problem))
        if self.prices is not None:
            annealing.finisher.kernel.prices = self.prices
        is_mending = bool(choice.late(choice.best))
        annealing.start = choice.latest.decisions if late else choice.best.decisions
        annealing.heat, annealing.growth = (
            (tuning.FITTING_HEAT, 1) if is_mending else (tuning.REHEAT, tuning.REHEAT_GROWTH)
        )
        annealing.make(choice, deadline.share(tuning.FITTING_SHARE) if is_mending else deadline)
        self.prices = annealing.finisher.prices
        self.idle_turns = self.idle_turns + 1 if choice.best is before else 0

    def _tightened(self, late: list[Duty]) -> Problem:
        """Only the first period of a spell of late trips is at fault for certain, as it holds up the next."""
        problem, ordering = self.problem, self.choice.ordering
        used, size = vehicle_hours(problem, self.choice.latest.decisions), problem.fleet_size.copy()
        lost, routes = np.zeros_like(used), list(problem.routes)
        site_at, vehicle_at = np.argsort(ordering.sites), np.argsort(ordering.vehicles)
        for duty in late:
            assert duty.trip
            vehicle = vehicle_at[duty.vehicle]
            if duty.delay is Delay.NO_WAY:
                for route in np.flatnonzero(
                    (problem.origin == site_at[duty.origin]) & (problem.vehicle == vehicle)
                ):
                    routes[route] = replace(routes[route], closures=(Spell(1, None),))
            else:
                lost[vehicle, duty.period] += min(duty.trip.hours, problem.trip_hours_a_period[vehicle])
        lost[:, 1:] = np.maximum(lost[:, 1:] - lost[:, :-1], tuning.KNOCK_ON * lost[:, 1:])
        is_cut = (lost > 0) & np.isfinite(size)
        size[is_cut] = np.minimum(size, (used - lost).clip(min=0) / problem.working_hours)[is_cut]
        number = problem.column("Vehicles", "Number", blank=0)[:, None]
        return replace(
            problem, routes=tuple(routes), vehicles_out=np.where(np.isfinite(size), number - size, 0)
        )
