"""The moves that use the model: hold most of the plan, and solve the rest afresh."""

import contextlib
import math
import time
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import replace
from functools import cached_property

import numpy as np

from hscp_excel.model.deadline import Deadline, OutOfTime
from hscp_excel.model.formulation import Model
from hscp_excel.model.program import Program, Role, merged
from hscp_excel.plan.decisions import Decisions
from hscp_excel.plan.ledger import tally
from hscp_excel.problem.problem import Flags, Floats
from hscp_excel.search import tuning
from hscp_excel.search.finishing import Finisher
from hscp_excel.search.highs import BRIEF, Highs
from hscp_excel.search.incumbent import Candidate, Incumbent, rounding_error
from hscp_excel.search.loop import Move
from hscp_excel.search.rounding import (
    best_loads,
    has_parts_of_packs,
    in_packs,
    one_item,
    with_needed_switches,
)


def as_solution(model: Model, program: Program, plan: Candidate, deadline: Deadline) -> Floats | None:
    """Every variable's value in a plan."""
    labels, x = program.labels, model.values(plan.decisions, plan.ledger)
    rest = (labels.role >= Role.STOCK) & ~labels.is_switch
    lower = np.where(labels.role == Role.TRIPS, plan.decisions.trips[labels.route, labels.period], 0)
    x = with_needed_switches(replace(program, lower=lower), x)
    values = Highs(program.part(rest, x), deadline).solve().x
    # A plan that is right on the edge of a rule may be a hair over it for HiGHS.
    return best_loads(program, x, deadline) if values is None else merged(x, rest, values)


class Resolver:
    """Works on a solution with divisible goods, since rounding to packs would hide small gains."""

    def __init__(self, building: Future[Model], incumbent: Incumbent, finisher: Finisher) -> None:
        self.building, self.incumbent, self.finisher = building, incumbent, finisher
        self.random = np.random.default_rng(0)
        self.x: Floats | None = None
        self.x_is_of: Candidate | None = None  # the best plan when x was last brought up to date
        self.packed: Floats | None = None  # the x that was last put into packs
        self.untried = self._all_items()
        self.switches: float = tuning.FIRST_SWITCHES

    def moves(self) -> list[Move]:
        return [
            _Turn("Repair", self, self._repair, lambda: 0 if self.finisher.broken else math.inf),
            _Turn("Loads", self, self._loads, lambda: 1 if self._is_behind else math.inf),
            _Turn("Packs", self, self._packs, lambda: 1 if self._loses_to_packs else math.inf),
            _Turn("One item", self, self._item, lambda: 1 if self.untried else math.inf),
            _Turn("Some areas", self, lambda deadline: self._parts(self._areas, deadline), lambda: 1),
            _Turn("Some periods", self, lambda deadline: self._parts(self._periods, deadline), lambda: 1),
        ]

    @property
    def model(self) -> Model:
        return self.building.result()

    @cached_property
    def guide(self) -> Program:
        return self.incumbent.goal.guide(self.model)

    @property
    def _is_behind(self) -> bool:
        return self.x_is_of is not self.incumbent.best

    def _working(self, deadline: Deadline) -> Floats | None:
        if self._is_behind and (best := self.incumbent.best):
            self.x, self.x_is_of = as_solution(self.model, self.guide, best, deadline), best
            self.untried = self.untried or self._all_items()
        return self.x

    def _hand_in(self, x: Floats | None) -> None:
        if x is not None and (self.x is None or self._gains(x, self.x)):
            self.finisher.offer_solution(self.model, x, self.incumbent)
            self.x, self.x_is_of = x, self.incumbent.best

    def _gains(self, x: Floats, before: Floats) -> bool:
        return self.guide.value(x) < (value := self.guide.value(before)) - rounding_error(value)

    def _repair(self, deadline: Deadline) -> None:
        """The best plan on no more trips, and with no more of any shipment, than the broken one."""
        broken, self.finisher.broken = self.finisher.broken, None
        assert isinstance(broken, Decisions)
        most = self.model.values(broken, tally(self.model.problem, broken))
        upper = np.where(self.guide.labels.role == Role.SHIPMENT, most, self.guide.upper)
        answer = Highs(
            replace(self.guide, upper=upper), deadline, **BRIEF, mip_max_nodes=tuning.STEP_NODES
        ).solve()
        self.incumbent.consider(self.incumbent.audited(self.model, answer.x))

    def _loads(self, deadline: Deadline) -> None:
        if (x := self._working(deadline)) is not None:
            self._hand_in(best_loads(self.guide, x, deadline))

    @property
    def _loses_to_packs(self) -> bool:
        if self.x is None or self.x is self.packed or self._is_behind:
            return False
        return has_parts_of_packs(self.guide, self.x)

    def _packs(self, deadline: Deadline) -> None:
        self.packed, best = self.x, self.incumbent.best
        assert self.x is not None and best
        if (
            x := in_packs(self.guide, self.x, deadline, self.incumbent.tolerance(best.ledger, self.model))
        ) is not None:
            self.finisher.offer_solution(self.model, x, self.incumbent)
            self.x_is_of = self.incumbent.best

    def _all_items(self) -> list[int]:
        return list(range(len(self.incumbent.baseline.problem.items)))

    def _item(self, deadline: Deadline) -> None:
        item = self.untried.pop(0)
        if (x := self._working(deadline)) is not None:
            self._hand_in(one_item(self.guide, x, item, deadline))

    def _parts(self, choose: Callable[[], Flags], deadline: Deadline) -> None:
        """Parts grow while they gain nothing, and shrink when they are slow."""
        if (x := self._working(deadline)) is None or (best := self.incumbent.best) is None:
            return
        tolerance, free = self.incumbent.tolerance(best.ledger, self.model), choose()
        part = self.guide.part(free, x)
        highs = Highs(
            part.relaxed(part.labels.is_switch),
            deadline,
            **BRIEF,
            mip_max_nodes=tuning.STEP_NODES,
            mip_abs_gap=tolerance,
        )
        started = time.monotonic()
        values = highs.start_from(x[free]).solve().x
        is_slow = time.monotonic() - started > tuning.SECONDS_FOR_A_PART
        if values is not None and part.value(values) < self.guide.value(x) - tolerance / 10:
            self._hand_in(merged(x, free, np.where(part.labels.is_switch, values.round(), values)))
        elif not is_slow:
            self.switches = min(self.switches * tuning.SWITCH_GROWTH, self.guide.size)
        self.switches /= tuning.SWITCH_GROWTH**is_slow

    @cached_property
    def _is_upstream(self) -> Flags:
        labels = self.guide.labels
        return (labels.site < 0) | ~self.model.problem.is_area[labels.site]

    def _share(self, variables: Flags) -> float:
        """Of these, that makes a part of the right size."""
        switches = (variables & self.guide.labels.is_switch).sum()
        return min(
            1.0,
            self.switches / max(1, switches),
            tuning.VARIABLES_A_SWITCH * self.switches / max(1, variables.sum()),
        )

    def _with_quantities(self, chosen: Flags) -> Flags:
        """And what the stores hold and send each other. In a small model, every quantity."""
        labels, is_small = self.guide.labels, self.guide.size < tuning.VARIABLES_A_SWITCH * self.switches
        return chosen | (labels.role == Role.SLACK) | ((self._is_upstream | is_small) & ~labels.is_switch)

    def _areas(self) -> Flags:
        areas = self.random.permutation(np.flatnonzero(self.model.problem.is_area))
        some = areas[: max(2, round(len(areas) * self._share(~self._is_upstream)))]
        return self._with_quantities(np.isin(self.guide.labels.site, [-1, *some]))

    def _periods(self) -> Flags:
        """By turns, of the stores alone and of every site."""
        labels, problem = self.guide.labels, self.model.problem
        among = self._is_upstream | (self.random.random() < 0.5)
        width = math.ceil((problem.periods - problem.first_period) * self._share(among))
        start = self.random.integers(problem.first_period, problem.periods - width + 1)
        # Need may also be moved into these periods, or out of them.
        follows = among & (labels.role >= Role.STOCK) & ~labels.is_switch
        return self._with_quantities(
            among & (labels.period >= start) & (labels.period < start + width) | follows
        )


class _Turn:
    """`size` is the first turn's work, in relaxations of the whole model. Later turns are timed."""

    least_share = tuning.LEAST_SHARE

    def __init__(
        self, name: str, resolver: Resolver, work: Callable[[Deadline], None], size: Callable[[], float]
    ) -> None:
        self.name, self.resolver, self.work, self.size = name, resolver, work, size
        self.seconds: float | None = None

    def seconds_needed(self, seconds_left: float) -> float:
        building = self.resolver.building
        if not (building.done() and self.resolver.incumbent.best) or building.exception():
            return math.inf
        if (size := self.size()) == math.inf:
            return math.inf
        rows = len(self.resolver.guide.row_lower)
        return self.seconds or size * (rows / tuning.ROWS_IN_A_SECOND) ** 1.5

    def make(self, incumbent: Incumbent, deadline: Deadline) -> None:
        started = time.monotonic()
        ends = min(deadline.at, started + max(tuning.LONGEST_TURN * self.seconds_needed(0), tuning.GRACE))
        with contextlib.suppress(OutOfTime):
            self.work(replace(deadline, at=ends))
        self.seconds = time.monotonic() - started
