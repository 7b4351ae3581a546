"""From a solution with divisible goods to few changed movements, on whole trips.

Each step is one more solve of the same linear program, from its last basis.
"""

import heapq
from typing import NamedTuple

import numpy as np

from hscp_excel.model.deadline import Deadline
from hscp_excel.model.program import Role
from hscp_excel.problem.problem import Flags, Floats, Ints
from hscp_excel.search.highs import DUST, Answer, Highs

_TRIFLE = 0.1  # of a movement's price: a change that buys less is undone without waiting for its turn
_TRIP = 0.5  # of a movement's price, for a truck that was not booked


class _Held(NamedTuple):
    columns: Ints
    values: Floats


class Sparing:
    """A shipment or its trips is two variables: the part up to what it was, and then the part beyond."""

    def __init__(self, relaxation: Highs, movement: Ints, was: Floats, prices: Floats) -> None:
        """For each variable, its `movement` (-1 for none) and what it `was`. `prices` is by movement."""
        self.relaxation, self.movement, self.was, self.prices = relaxation, movement, was, prices
        program = relaxation.program
        self.is_trips = program.labels.role == Role.TRIPS
        self.lower, self.upper = program.lower.copy(), program.upper.copy()
        self.is_open = prices == 0
        self.x, self.value = was, np.inf

    def start_from(self, x: Floats) -> bool:
        """Holds each movement that x has not changed. False if there is then no solution."""
        moved = (self.movement >= 0) & (np.abs(x - self.was) > DUST * (1 + self.was))
        self.is_open[self.movement[moved]] = True
        return self._hold(self._as_it_was(~self.is_open))

    def start_on(self, trips: Floats) -> bool:
        """Holds every movement's trips at these."""
        return self._hold(self._on_trips(self.is_trips, trips)) and self.start_from(self.x)

    def trips(self) -> Floats:
        """[movement]"""
        of = self.movement[self.is_trips]
        return np.bincount(of, self.x[self.is_trips], len(self.prices)).astype(float)

    def undo(self, groups: Ints, room: float, hurry: Deadline) -> None:
        """Puts back each group of movements that buys less than its price, until that has cost `room`.

        A movement whose group is -1, or that has no price, is not put back. What buys least goes first.
        """
        groups = np.where(self.prices > 0, groups, -1)
        ceiling, has = self.value + room, self.movement >= 0
        change = np.abs(self.x - self.was)[has] / (1 + self.x + self.was)[has]
        size = np.bincount(self.movement[has], change, len(groups))
        waiting = sorted(
            (0.0, size[groups == group].sum(), group) for group in set(groups[self.is_open].tolist()) - {-1}
        )
        while waiting and not hurry.passed:
            *_, group = heapq.heappop(waiting)
            which = self.is_open & (groups == group)
            held, price = self._as_it_was(which), self.prices[which].sum()
            answer = self._tried(held, min(ceiling, self.value + price))
            if answer.x is None:
                continue
            loss = (answer.bound - self.value) / price
            if waiting and loss > max(_TRIFLE, waiting[0][0]):
                heapq.heappush(waiting, (loss, 0.0, group))
            else:
                self._take(held, answer)
                self.is_open[which] = False

    def round_trips(self, room: float, hurry: Deadline) -> None:
        """Tries each part-filled trip both ways, the fullest first. An added truck must earn its place."""
        settled = ~self.is_open
        while not hurry.passed:
            trips = self.trips()
            part = np.where(settled, 0, (trips + DUST) % 1 - DUST)
            if part[movement := int(part.argmax())] <= DUST:
                return
            settled[movement], which = True, self.is_trips & (self.movement == movement)
            up, down = self._on_trips(which, np.ceil(trips)), self._on_trips(which, np.floor(trips))
            more, is_added = self._tried(up), trips[movement] > self.was[which].sum()
            spare = min(room, _TRIP * self.prices[movement]) if is_added and room > 0 else 0.0
            fewer = self._tried(down, np.inf if more.x is None else more.bound + spare)
            if fewer.x is not None:
                room -= 0 if more.x is None else max(0, fewer.bound - more.bound)
                self._take(down, fewer)
            elif more.x is not None:
                self._take(up, more)

    def _as_it_was(self, movements: Flags) -> _Held:
        columns = np.flatnonzero((self.movement >= 0) & movements[self.movement])
        return _Held(columns, self.was[columns])

    def _on_trips(self, which: Flags, trips: Floats) -> _Held:
        columns = np.flatnonzero(which)
        first = columns[: len(columns) // 2]
        wanted, booked = trips[self.movement[first]], self.was[first]
        return _Held(columns, np.append(np.minimum(wanted, booked), (wanted - booked).clip(min=0)))

    def _tried(self, held: _Held, most: float = np.inf) -> Answer:
        """With no solution if it would cost more than `most`, which HiGHS soon knows."""
        columns, values = held
        if (values > self.relaxation.program.upper[columns] + DUST).any():
            return Answer(None, np.inf)
        self.relaxation.set_bounds(values, values, columns)
        answer = self.relaxation.solve(objective_bound=float(most))
        self.relaxation.set_bounds(self.lower[columns], self.upper[columns], columns)
        self.relaxation.solver.setOptionValue("objective_bound", np.inf)
        return answer if answer.bound <= most else Answer(None, answer.bound)

    def _hold(self, held: _Held) -> bool:
        if (answer := self._tried(held)).x is not None:
            self._take(held, answer)
        return answer.x is not None

    def _take(self, held: _Held, answer: Answer) -> None:
        assert answer.x is not None
        self.x, self.value = answer.x, answer.bound
        self.lower[held.columns] = self.upper[held.columns] = held.values
        self.relaxation.set_bounds(held.values, held.values, held.columns)
