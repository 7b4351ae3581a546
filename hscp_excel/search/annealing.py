"""The moves that need no model: the kernel shakes the trips, ever more gently, and then makes a plan."""

import time
from dataclasses import dataclass

from hscp_excel.model.deadline import Deadline
from hscp_excel.plan.decisions import Decisions
from hscp_excel.search import tuning
from hscp_excel.search.finishing import Finisher
from hscp_excel.search.incumbent import Incumbent


@dataclass
class Annealing:
    """Starts from the best plan, or from `start`."""

    name: str
    finisher: Finisher
    heat: float = 1.0  # the share of a whole run that it goes through; at 1 nearly all of a plan may change
    growth: float = tuning.GROWTH  # of the work, from one turn to the next
    start: Decisions | None = None
    work: float = 0.0  # on cooling, in its last turn
    seconds: float = 0.0  # for that
    finishing_seconds: float = 0.0

    @property
    def next_work(self) -> float:
        return max(self.work, tuning.LEAST_WORK) * self.growth

    def seconds_needed(self, seconds_left: float) -> float:
        """It can cool faster, but less time than the last turn had would hardly gain."""
        return max(self.seconds, min(seconds_left, self.seconds * self.growth))

    def make(self, incumbent: Incumbent, deadline: Deadline) -> None:
        """The first turn ends in a plan whatever the deadline."""
        kernel, started, is_first = self.finisher.kernel, time.monotonic(), not self.work
        kernel.adopt(self.start or (incumbent.best or incumbent.baseline).decisions)
        seconds = max(
            tuning.SHARE_FOR_COOLING * (deadline.seconds_left - self.finishing_seconds), tuning.MOMENT
        )
        is_last = seconds < tuning.LAST_TURN * self.seconds * self.growth
        before, done, sweeps = kernel.work, 0.0, 0
        while done < 1:
            kernel.sweep(1 - self.heat * (1 - done))
            sweeps, taken = sweeps + 1, time.monotonic() - started
            work = kernel.work - before + tuning.WORK_OF_A_CALL * sweeps
            if is_first:
                done = min(sweeps / tuning.FIRST_SWEEPS, work / tuning.LEAST_WORK)
                done = max(done, min(work / tuning.FIRST_WORK, sweeps / tuning.FEWEST_SWEEPS))
            else:
                deadline.check()
                done = taken / seconds if is_last else work / self.next_work
            if taken > seconds / 2:  # only then does the clock count, so that a turn can be repeated exactly
                done = max(done, taken / seconds)
        self.finisher.prices = kernel.prices
        work_left = work / max(taken, 1e-3) * max(deadline.seconds_left, tuning.MOMENT)
        incumbent.consider(self.finisher.finished(incumbent, work_left))
        self.work, self.seconds, self.finishing_seconds = work, taken, time.monotonic() - started - taken
