"""Changes a plan until every trip can leave in its period.

The rules pool a fleet's hours. A timetable also loses hours to waiting for goods, to moves between stores,
and to trips that do not fit end to end. So where trips are late, the kernel tries again with fewer hours.
"""

import contextlib
from collections.abc import Sequence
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
from hscp_excel.search.incumbent import Incumbent, rounding_error
from hscp_excel.search.kernel import Kernel
from hscp_excel.search.kernel.inputs import ReplanTerms
from hscp_excel.search.loop import improve
from hscp_excel.search.on_time import OnTime

GIVEN_UP = (
    "The plan was changed so that its trips fit the vehicles' timetable, and it is worse for that. Vehicles "
    "lose hours by waiting for goods, by changing stores and at the end of each day. A longer Time limit or "
    "another vehicle may help. What a better plan might gain is reckoned without the timetable."
)


class Fitting:
    """Each turn reheats the best plan within the hours found so far, and drops what is still late.

    Any change may make another trip late. So most turns only mend the plan, with a price on each change.
    """

    name = "Fitting the timetable"

    def __init__(self, choice: OnTime, prices: Floats | None, others: Sequence["Fitting"]) -> None:
        """`others` are those of the same search, to which more may be added. It learns from them."""
        self.choice, self.problem, self.prices, self.others = choice, choice.baseline.problem, prices, others
        self.trimmer = Finisher(choice.baseline)
        self.wait_price = np.zeros((len(self.problem.sites), self.problem.periods))
        for other in others:
            self.problem, self.wait_price, choice.hint = (
                other.problem,
                other.wait_price.copy(),
                other.choice.hint,
            )
        work = min(tuning.FITTING_WORK, tuning.FITTING_WORK_A_LOAD * choice.best.decisions.shipments.size)
        self.reheating = Annealing(self.name, self.trimmer, growth=tuning.FITTING_GROWTH, work=work)
        self.mending = replace(self.reheating, growth=1)
        self.turns, self.idle_turns = cycle(tuning.FITTING_CYCLE), 0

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
        choice = self.choice
        for other in self.others:
            choice.share_in(other.choice)
        before = choice.best
        if not choice.takes_in_search():
            self._reheat(*next(self.turns), deadline)
        self.mend(deadline)
        self.idle_turns = self.idle_turns + 1 if choice.best is before else 0

    def _reheat(self, heat: float, only_mends: bool, deadline: Deadline) -> None:
        annealing = self.mending if only_mends else self.reheating
        annealing.heat, annealing.finisher = heat, Finisher(baseline := Baseline(self.problem))
        annealing.finisher.kernel = Kernel(baseline, self._terms() if only_mends else None, self.wait_price)
        if self.prices is not None:
            annealing.finisher.kernel.prices = self.prices
        with contextlib.suppress(OutOfTime):
            annealing.make(self.choice, deadline.share(tuning.FITTING_SHARE))
            self.prices = self.prices if only_mends else annealing.finisher.prices

    def _terms(self) -> ReplanTerms:
        """A change must win back some of what the timetable has cost: in the score, or if none, in money."""
        best, searched = self.choice.best, self.choice.taken_in.ledger
        lost = best.ledger.objective - searched.objective
        is_in_money = lost <= rounding_error(searched.objective)
        lost = max(0.0, best.ledger.money - searched.money) if is_in_money else lost
        price = np.full(self.problem.periods, tuning.FITTING_CHANGE_PRICE * lost)
        return ReplanTerms(best.decisions, price, is_in_money=is_in_money)

    def mend(self, deadline: Deadline) -> None:
        """Drops the latest plan's late trips, and learns from them."""
        choice, whole = self.choice, self.choice.latest
        timetable = choice.timetable(whole)
        self.problem = within_hours_worked(self.problem, timetable, choice.ordering)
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
