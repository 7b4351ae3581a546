"""Whole trips from a fleet with no hours to spare: round a few, solve again, and repeat.

Rounding all trips up at once overruns such a fleet, and cutting them back starves whole areas. Here the
large trucks are settled first and the small ones carry what is left, with every real item in its real store.
"""

from collections.abc import Iterator

import numpy as np

from hscp_excel.model.deadline import Deadline
from hscp_excel.model.formulation import Model
from hscp_excel.model.program import Program, Role
from hscp_excel.plan.decisions import holds
from hscp_excel.problem.problem import Flags, Floats
from hscp_excel.problem.schema.choices import Measure
from hscp_excel.search import tuning
from hscp_excel.search.highs import DUST, Answer, Highs


class Dive:
    """Keeps the best `trips` [route, period] that it has seen, and their `value` with divisible goods."""

    def __init__(self, model: Model, guide: Program, deadline: Deadline) -> None:
        self.problem = problem = model.problem
        self.relaxation, self.random = Highs(guide.relaxed(), deadline), np.random.default_rng(0)
        self.columns = np.flatnonzero(guide.labels.role == Role.TRIPS)
        self.route, self.period = guide.labels.route[self.columns], guide.labels.period[self.columns]
        self.payload = holds(problem)[Measure.KG][self.route]
        self.most = guide.upper[self.columns]
        # A re-plan has two variables for a movement: the trips that were booked, and then any more.
        _, first, of = np.unique(self.route * problem.periods + self.period, True, True)
        self.booked = self.most[first][of] * (np.arange(len(of)) != first[of])
        self.trips, self.value = np.zeros((len(problem.routes), problem.periods)), np.inf
        self.relaxed_value = 0.0  # with divisible trips too, once it has dived afresh

    def afresh(self) -> bool:
        return self.around(self.trips, np.ones_like(self.trips, dtype=bool))

    def around(self, trips: Floats, free: Flags, up_from: float = tuning.ROUND_UP_FROM) -> bool:
        """Chooses the `free` trips [route, period] again. Returns whether that gave the best yet."""
        at = self.route, self.period
        held = (trips[at] - self.booked).clip(0, self.most)
        lower, upper = np.where(free[at], 0, held), np.where(free[at], self.most, held)
        answer = self._solved(lower, upper, 0 * lower)
        if free.all() and answer.x is not None:
            self.relaxed_value = answer.bound
        while answer.x is not None and answer.bound < self.value * (1 - DUST):
            made = answer.x[self.columns]
            if not (chosen := self._surest(made, up_from)).any():
                self.trips, self.value = np.zeros_like(self.trips), answer.bound
                np.add.at(self.trips, at, made.round())
                return True
            before, is_up = lower.copy(), chosen & (made % 1 > up_from)
            lower[is_up], upper[chosen & ~is_up] = np.ceil(made[is_up]), np.floor(made[chosen & ~is_up])
            if (answer := self._solved(lower, upper)).x is None:
                upper[chosen] = np.floor(made[chosen])
                answer = self._solved(lower := before, upper, 0 * lower)
        return False

    def again(self, patience: float) -> Iterator[None]:
        """Goes over a period or two at a time, until that has stopped gaining. Yields after each."""
        first, periods = self.problem.first_period, self.problem.periods
        mark, idle_sweeps = self.value, 0
        while idle_sweeps < tuning.IDLE_SWEEPS * patience:
            for start in self.random.permutation(np.arange(first, periods)):
                free = np.zeros_like(self.trips, dtype=bool)
                free[:, start : start + self.random.integers(1, 3)] = True
                self.around(self.trips, free, self.random.uniform(*tuning.OTHER_ROUNDINGS))
                yield
            has_gained = self.value < mark * (1 - tuning.NOTICEABLE_ROUND)
            mark, idle_sweeps = (self.value, 0) if has_gained else (mark, idle_sweeps + 1)

    def _solved(self, lower: Floats, upper: Floats, failing_that: Floats | None = None) -> Answer:
        """A Minimum load or a budget may rule out trips that were to be made. `lower` then gives way."""
        self.relaxation.set_bounds(lower, upper, self.columns)
        answer = self.relaxation.solve()
        if answer.x is None and failing_that is not None:
            lower[:] = failing_that
            return self._solved(lower, upper)
        return answer

    def _surest(self, made: Floats, up_from: float) -> Flags:
        """Of the largest vehicle's part-filled trips, those in each period that are nearest to settled."""
        part, chosen = made % 1, np.zeros(len(made), dtype=bool)
        is_broken = np.minimum(part, 1 - part) > 10 * DUST
        is_broken &= self.payload == self.payload[is_broken].max(initial=0)
        doubt = np.where(part > up_from, (1 - part) / (1 - up_from), part / up_from)
        for period in np.unique(self.period[is_broken]):
            some = np.flatnonzero(is_broken & (self.period == period))
            chosen[some[np.argsort(doubt[some], kind="stable")][: -(-len(some) // tuning.DIVE_STEPS)]] = True
        return chosen
