"""Changes a plan until every trip can leave in its period.

The rules pool a fleet's hours. A timetable also loses hours to waiting for goods, to moves between stores,
and to trips that do not fit end to end. So where trips are late, the kernel tries again with fewer hours.
"""

import contextlib
import math
from dataclasses import replace

import numpy as np

from hscp_excel.model.deadline import Deadline, OutOfTime
from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.decisions import Decisions, idle_decisions
from hscp_excel.plan.ledger import tally
from hscp_excel.plan.timetable import make_timetable
from hscp_excel.plan.timetable.duties import Duty, Timetable
from hscp_excel.problem.problem import Floats, Problem, Round, Slot
from hscp_excel.search import tuning
from hscp_excel.search.annealing import Annealing
from hscp_excel.search.finishing import Finisher
from hscp_excel.search.goals import goal_of
from hscp_excel.search.hours_worked import with_no_more_trips, within_hours_worked
from hscp_excel.search.incumbent import Candidate, Incumbent
from hscp_excel.search.kernel import Kernel
from hscp_excel.search.loop import improve
from hscp_excel.search.ordering import Ordering

GIVEN_UP = (
    "The plan was changed so that its trips fit the vehicles' timetable, and it is worse for that. Vehicles "
    "lose hours by waiting for goods, by changing stores and at the end of each day. A longer Time limit or "
    "another vehicle may help. What a better plan might gain is reckoned without the timetable."
)


def must_fit_timetable(problem: Problem) -> bool:
    """Earlier formats keep their meaning: their late trips are only told."""
    return problem.follows_format_3 and bool(np.isfinite(problem.fleet_size[problem.vehicle]).any())


def fit_timetable(choice: "OnTime", prices: Floats | None, deadline: Deadline) -> None:
    if choice.is_searched_out and not choice.late(choice.latest):
        choice.best = choice.latest
        return
    fitting = Fitting(choice, prices)
    with contextlib.suppress(OutOfTime):
        fitting.mend(deadline)
        improve(choice, [fitting], deadline, lambda: fitting.idle_turns >= tuning.FITTING_TURNS)


class OnTime(Incumbent):
    """Holds the best of the plans with the fewest late trips."""

    best: Candidate

    def __init__(self, searched: Incumbent, typed: Problem, ordering: Ordering) -> None:
        super().__init__(searched.baseline, goal_of(typed), searched.gap, searched.best)
        self.typed, self.ordering, self.timetables = typed, ordering, dict[Candidate, Timetable]()
        self.latest: Candidate = self.best
        self.searched = self.best
        self.slightly_late: tuple[float, Candidate, tuple[Slot, ...]] = (math.inf, self.best, ())
        self.is_searched_out = searched.is_settled or searched.has_stopped_gaining

    @property
    def chosen(self) -> tuple[Candidate, tuple[Slot, ...]]:
        """With its timetable, if that has been made."""
        objective, best = self.slightly_late[0], self.best
        if objective < best.ledger.objective:
            return self.slightly_late[1:]
        return best, timetable.slots if (timetable := self.timetables.get(best)) else ()

    def tolerate(self, candidate: Candidate, trial: Timetable, loss: float) -> None:
        """A load that comes a little late does less harm than the `loss` from not sending it at all."""
        objective, most = candidate.ledger.objective + tuning.HARM_OF_LATENESS * loss, tuning.MOST_LATE
        most *= sum(bool(duty.trip) for duty in trial.duties)
        is_better = objective < min(self.slightly_late[0], self.best.ledger.objective)
        if is_better and len(trial.late) <= most:
            decisions = self.ordering.as_typed(candidate.decisions)
            whole = make_timetable(decisions, tally(self.typed, decisions), tried=trial.slots)
            if len(whole.late) <= most:
                self.slightly_late = objective, candidate, whole.slots

    @property
    def has_given_up(self) -> bool:
        """More than the Gap, against the plan that the search had found."""
        return not self.is_good_enough(self.chosen[0], self.rank(self.searched)[0])

    def late(self, candidate: Candidate) -> list[Duty]:
        return self.timetable(candidate).late

    def timetable(self, candidate: Candidate) -> Timetable:
        """In the workbook's own order, in which goods are stowed just as on the waybills."""
        if candidate not in self.timetables:
            decisions = self.ordering.as_typed(candidate.decisions)
            kept = {each: made for each, made in self.timetables.items() if each in (self.best, self.latest)}
            last = next(reversed(self.timetables.values()), None)
            tried = [slot for slot in last.slots if slot.number] if last else ()
            made = make_timetable(
                decisions, tally(self.typed, decisions), None, tried, tuning.TRIAL_EFFORT, True
            )
            self.timetables = {**kept, candidate: made}
        return self.timetables[candidate]

    def fall_back_on(self, earlier: "OnTime") -> None:
        self.timetables |= earlier.timetables
        super().consider(earlier.best)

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
    """Each turn reheats the best plan within the hours found so far, and drops what is still late."""

    name = "Fitting the timetable"

    def __init__(self, choice: OnTime, prices: Floats | None) -> None:
        self.choice, self.problem, self.prices = choice, choice.baseline.problem, prices
        self.trimmer = Finisher(choice.baseline)
        self.wait_price = np.zeros((len(self.problem.sites), self.problem.periods))
        work = min(tuning.FITTING_WORK, tuning.FITTING_WORK_A_LOAD * choice.best.decisions.shipments.size)
        self.reheating = Annealing(self.name, self.trimmer, tuning.REHEAT, tuning.FITTING_GROWTH, work=work)
        self.idle_turns = 0

    def seconds_needed(self, seconds_left: float) -> float:
        return 0.0

    def make(self, incumbent: Incumbent, deadline: Deadline) -> None:
        choice, before = self.choice, self.choice.best
        self.reheating.finisher = finisher = Finisher(baseline := Baseline(self.problem))
        finisher.kernel = Kernel(baseline, wait_price=self.wait_price)
        if self.prices is not None:
            finisher.kernel.prices = self.prices
        with contextlib.suppress(OutOfTime):
            self.reheating.make(choice, deadline.share(tuning.FITTING_SHARE))
            self.prices = finisher.prices
        self.mend(deadline)
        self.idle_turns = self.idle_turns + 1 if choice.best is before else 0

    def mend(self, deadline: Deadline) -> None:
        """Drops the latest plan's late trips, and learns from them.

        Some of the hours that were cut earlier are given back, since goods may by now come sooner.
        """
        choice, problem, whole = self.choice, self.problem, self.choice.latest
        timetable, typed, out = (
            choice.timetable(whole),
            choice.baseline.problem.vehicles_out,
            problem.vehicles_out,
        )
        problem = replace(problem, vehicles_out=out + tuning.HOURS_GIVEN_BACK * (typed - out))
        self.problem = within_hours_worked(problem, timetable, choice.ordering)
        self._drop_late_trips(deadline)
        late = np.zeros_like(self.wait_price)
        for duty in timetable.late:
            late[duty.origin, duty.period] += 1 / len(timetable.late)
        late = late[choice.ordering.sites]
        loss = max(0.0, choice.latest.ledger.objective - whole.ledger.objective)
        choice.tolerate(whole, timetable, loss)
        if timetable.late and choice.latest is choice.best and not deadline.passed:
            kept = choice.best.decisions  # the goods of the dropped trips may fit on these
            Finisher(with_no_more_trips(choice.baseline.problem, kept)).offer(kept, choice)
        # The next plan may wait in another period, so the store's other periods get a part of the price too.
        self.wait_price *= tuning.WAIT_KEPT
        self.wait_price += tuning.WAIT_PRICE * loss * (late + late.mean(axis=1, keepdims=True))

    def _drop_late_trips(self, deadline: Deadline) -> None:
        """Of the latest plan. Others may then be late, since the goods are shared among the trips anew."""
        choice, kernel, tried = self.choice, self.trimmer.kernel, None
        # The plan stays the same if a rule, such as an override, needs those trips.
        while choice.latest is not tried and choice.late(tried := choice.latest):
            deadline.check()
            trips = [
                duty.trip for duty in choice.timetable(choice.latest).duties if duty.trip and not duty.is_late
            ]
            kept = _only(choice.typed, trips, choice.ordering.as_typed(choice.latest.decisions))
            kernel.adopt(choice.ordering.sorted(kept))
            choice.offer(kernel.trim())


def _only(problem: Problem, trips: list[Round], plan: Decisions) -> Decisions:
    """The plan's supply and its past, with just these trips from now on."""
    kept = idle_decisions(problem)
    for trip in trips:
        kept.shipments[trip.routes, :, trip.period] += trip.loads
        kept.trips[trip.routes[0], trip.period] += len(trip.routes) == 1
    rounds = (*kept.rounds, *(trip for trip in trips if len(trip.routes) > 1))
    return replace(kept, supply=plan.supply, rounds=rounds)
