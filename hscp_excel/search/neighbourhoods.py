"""Which variables to set free next: a few areas, the supply side, or a few periods."""

from collections.abc import Iterator

import numpy as np

from hscp_excel.model.formulation import Model
from hscp_excel.model.program import Role
from hscp_excel.problem.problem import Flags, Floats
from hscp_excel.search import tuning


class Neighbourhoods:
    """An endless sequence, the same on every run."""

    def __init__(self, model: Model) -> None:
        self.labels, self.problem = model.labels, model.problem
        self.random = np.random.default_rng(0)
        # A large model, or a budget, makes each part slower. Fewer switches then gain more in a second.
        is_slow = (
            len(self.labels.role) > 2 * tuning.MOST_STEP_VARIABLES or (self.labels.role == Role.EXCESS).any()
        )
        self.fewest = tuning.FEWEST_SWITCHES * (tuning.SLOW_STEP_SHARE if is_slow else 1)
        self.switches = self.fewest
        self.broad_turns = 0
        self.upstream = (self.labels.site < 0) | ~self.problem.is_area[self.labels.site]

    def widen(self) -> None:
        """For when a sweep gains little. After the widest, it starts again from the narrowest."""
        self.switches *= tuning.SWITCH_GROWTH
        if self.switches > min(0.9 * self.labels.is_switch.sum(), tuning.MOST_SWITCHES):
            self.switches = self.fewest

    def sweep(self) -> Iterator[Flags]:
        """Every area once, with the supply side and a run of periods after each few groups of areas."""
        labels, areas = self.labels, self.random.permutation(np.flatnonzero(self.problem.is_area))
        groups = min(self._parts(~self.upstream), max(1, len(areas) // 2))
        for count, group in enumerate(np.array_split(areas, groups), 1):
            yield self._free(np.isin(labels.site, group) | (labels.site < 0), self.upstream)
            if count % 6 == 0 or count == groups:
                yield self._free(self._periods(self.upstream), self.upstream)
                # In a small model, need may also be moved into these periods or out of them.
                follows = (labels.role >= Role.UNMET) & (len(labels.role) < tuning.MOST_STEP_VARIABLES)
                yield self._free(self._periods(np.ones_like(follows)), self.upstream | follows)

    def broad(self, x: Floats) -> Flags:
        """Everything but most trips: by turns, those of two periods, and those on the routes in use."""
        labels, is_trips = self.labels, self.labels.role == Role.TRIPS
        self.broad_turns += 1
        if self.broad_turns % 3 == 1:
            return ~is_trips | np.isin(labels.route, labels.route[is_trips & (x > 0)])
        first = self.problem.first_period
        start = first + self.broad_turns * 2 // 3 % max(1, self.problem.periods - first - 1)
        return ~is_trips | np.isin(labels.period, (start, start + 1))

    def _parts(self, variables: Flags) -> int:
        """Into how many parts these must be cut."""
        by_switches = (variables & self.labels.is_switch).sum() / self.switches
        return max(1, round(max(by_switches, variables.sum() / tuning.MOST_STEP_VARIABLES)))

    def _periods(self, variables: Flags) -> Flags:
        first, periods = self.problem.first_period, self.problem.periods
        width = -(-(periods - first) // self._parts(variables))
        start = self.random.integers(first, periods - width + 1)
        return variables & (self.labels.period >= start) & (self.labels.period < start + width)

    def _free(self, chosen: Flags, quantities: Flags) -> Flags:
        """All that is chosen, and the other quantities without their switches."""
        quantities = quantities | (len(chosen) < tuning.TINY_MODEL)
        return (
            chosen
            | np.isin(self.labels.role, (Role.SLACK, Role.EXCESS))
            | (quantities & ~self.labels.is_switch)
        )
