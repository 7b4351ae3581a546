"""Changes a plan until every trip can leave in its period.

The rules pool a fleet's hours. A timetable also loses hours to waiting for goods, to moves between stores,
and to trips that do not fit end to end. So where trips are late, the kernel tries again with fewer hours.
"""

import contextlib
from dataclasses import replace
from itertools import cycle

import numpy as np

from hscp_excel.model.deadline import Deadline, OutOfTime
from hscp_excel.plan.baseline import Baseline
from hscp_excel.problem.problem import Floats
from hscp_excel.search import tuning
from hscp_excel.search.annealing import Annealing
from hscp_excel.search.finishing import Finisher
from hscp_excel.search.hours_worked import with_no_more_trips, within_hours_worked
from hscp_excel.search.incumbent import Incumbent
from hscp_excel.search.kernel import Kernel
from hscp_excel.search.loop import improve
from hscp_excel.search.on_time import OnTime

GIVEN_UP = (
    "The plan was changed so that its trips fit the vehicles' timetable, and it is worse for that. Vehicles "
    "lose hours by waiting for goods, by changing stores and at the end of each day. A longer Time limit or "
    "another vehicle may help. What a better plan might gain is reckoned without the timetable."
)


class Fitting:
    """Each turn reheats the best plan within the hours found so far, and drops what is still late."""

    name = "Fitting the timetable"

    def __init__(self, choice: OnTime, prices: Floats | None) -> None:
        self.choice, self.problem, self.prices = choice, choice.baseline.problem, prices
        self.trimmer = Finisher(choice.baseline)
        self.wait_price = np.zeros((len(self.problem.sites), self.problem.periods))
        work = min(tuning.FITTING_WORK, tuning.FITTING_WORK_A_LOAD * choice.best.decisions.shipments.size)
        self.reheating = Annealing(self.name, self.trimmer, growth=tuning.FITTING_GROWTH, work=work)
        self.heats, self.idle_turns = cycle(tuning.FITTING_HEATS), 0

    def learn_from(self, other: "Fitting") -> None:
        self.problem, self.wait_price = other.problem, other.wait_price.copy()
        self.choice.hint = other.choice.hint

    def run(self, deadline: Deadline) -> None:
        choice = self.choice
        if choice.is_searched_out and not choice.late(choice.best):
            return
        with contextlib.suppress(OutOfTime):
            choice.takes_in_search()
            self.mend(deadline)
            improve(choice, [self], deadline, lambda: self.idle_turns >= tuning.FITTING_TURNS)

    def seconds_needed(self, seconds_left: float) -> float:
        return 0.0

    def make(self, incumbent: Incumbent, deadline: Deadline) -> None:
        choice, before = self.choice, self.choice.best
        if not choice.takes_in_search():
            self._reheat(deadline)
        self.mend(deadline)
        self.idle_turns = self.idle_turns + 1 if choice.best is before else 0

    def _reheat(self, deadline: Deadline) -> None:
        self.reheating.heat = next(self.heats)
        self.reheating.finisher = finisher = Finisher(baseline := Baseline(self.problem))
        finisher.kernel = Kernel(baseline, wait_price=self.wait_price)
        if self.prices is not None:
            finisher.kernel.prices = self.prices
        with contextlib.suppress(OutOfTime):
            self.reheating.make(self.choice, deadline.share(tuning.FITTING_SHARE))
            self.prices = finisher.prices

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
        choice.tolerate(whole)
        self._drop_late_trips(deadline)
        late = np.zeros_like(self.wait_price)
        for duty in timetable.late:
            late[duty.origin, duty.period] += 1 / len(timetable.late)
        late = late[choice.ordering.sites]
        loss = max(0.0, choice.latest.ledger.objective - whole.ledger.objective)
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
            kernel.adopt(choice.without_late_trips(choice.latest))
            choice.offer(kernel.trim())
