"""The moves that use the model: hold most of the plan, and solve the rest afresh."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from hscp_excel.model.deadline import Deadline
from hscp_excel.model.formulation import Model
from hscp_excel.model.program import Program, Role, merged
from hscp_excel.plan.decisions import Decisions
from hscp_excel.plan.ledger import tally
from hscp_excel.problem.problem import Flags, Floats
from hscp_excel.rules.rulebook import build_field
from hscp_excel.search import tuning
from hscp_excel.search.finishing import Finisher
from hscp_excel.search.highs import BRIEF, Highs
from hscp_excel.search.incumbent import Candidate, Incumbent, rounding_error
from hscp_excel.search.loop import Move, Turn
from hscp_excel.search.rounding import best_loads


def as_solution(model: Model, program: Program, plan: Candidate, deadline: Deadline) -> Floats | None:
    """Every variable's value in a plan."""
    labels, x = program.labels, model.values(plan.decisions, plan.ledger)
    is_trips = labels.role == Role.TRIPS
    rest = (labels.role >= Role.STOCK) & ~is_trips
    values = Highs(program.part(rest, x), deadline).solve().x
    # A plan that is right on the edge of a rule may be a hair over it for HiGHS.
    return best_loads(program, x, deadline, ~is_trips) if values is None else merged(x, rest, values)


class Resolver:
    """Works on a solution with divisible goods, since rounding to packs would hide small gains."""

    model: Model
    guide: Program
    follows_rounds: bool  # there are too many to list, so the model is built anew with those of the plan

    def __init__(self, incumbent: Incumbent, may_explore: threading.Event, finisher: Finisher) -> None:
        """Until `may_explore`, it only follows up other moves' plans, as the proof needs the core."""
        self.incumbent, self.may_explore, self.finisher = incumbent, may_explore, finisher
        self.random = np.random.default_rng(0)
        self.first_plan = incumbent.best  # soon outdone, so not worth taking a core from the kernel for
        self.x: Floats | None = None
        self.x_is_of: Candidate | None = None  # the best plan when x was last brought up to date
        self.packed: Floats | None = None  # the x that was last put into packs
        self.switches: float = tuning.FIRST_SWITCHES

    def moves(self, model: Model) -> list[Move]:
        self.model, self.guide = model, self.incumbent.goal.guide(model)
        self.follows_rounds = model.is_relaxed
        rows, explores = len(self.guide.row_lower), self.may_explore.is_set
        seconds = (rows / tuning.ROWS_IN_A_SECOND) ** 1.5
        is_small = rows <= tuning.MOST_ROWS_AT_ONCE  # or the proof finds the loads sooner, item by item

        def has_new_trips() -> bool:
            is_first = self.incumbent.best is self.first_plan
            return self._is_behind and (explores() or (is_small and not is_first))

        return [
            Turn("Loads", self._loads, has_new_trips, seconds),
            Turn("Repair", self._repair, lambda: bool(self.incumbent.broken), seconds),
            Turn("Packs", self._packs, lambda: not self._is_behind and self.x is not self.packed, seconds),
            Turn("Fewer trips", partial(self._parts, self._in_use), explores, seconds),
            Turn("Some areas", partial(self._parts, self._areas), explores, seconds),
            Turn("Some periods", partial(self._parts, self._periods), explores, seconds),
        ]

    def start_from(self, model: Model, relaxed: Floats, deadline: Deadline) -> None:
        """Where trips are many, a part of one hardly matters, so the relaxation is nearly the best plan."""
        before = self.incumbent.own_gain
        self.finisher.offer_solution(model, relaxed, self.incumbent)
        if self.incumbent.own_gain > before:
            self._loads(deadline)

    @property
    def _is_behind(self) -> bool:
        return self.x_is_of is not self.incumbent.best

    def _working(self, deadline: Deadline) -> Floats | None:
        if self._is_behind and (best := self.incumbent.best):
            self._take_in(best.decisions, deadline)
            self.x, self.x_is_of = as_solution(self.model, self.guide, best, deadline), best
        return self.x

    def _take_in(self, plan: Decisions, deadline: Deadline) -> None:
        """Sees to it that the model has this plan's rounds."""
        to_come = [each for each in plan.rounds if each.period >= self.model.problem.first_period]
        if self.follows_rounds and (self.model.is_relaxed or not all(map(self.model.columns_of, to_come))):
            rounds = {(each.period, each.routes): each for each in to_come}
            self.model = build_field(self.incumbent.baseline, deadline, list(rounds.values()))
            self.guide, self.x, self.x_is_of, self.packed = (
                self.incumbent.goal.guide(self.model),
                None,
                None,
                None,
            )

    def _hand_in(self, x: Floats | None) -> None:
        value = np.inf if self.x is None else self.guide.value(self.x)
        if x is not None and self.guide.value(x) < value - rounding_error(value):
            is_current = not self._is_behind
            self.finisher.offer_solution(self.model, x, self.incumbent)
            self.x, self.x_is_of = x, self.incumbent.best if is_current else None

    def _repair(self, deadline: Deadline) -> None:
        """The best plan with no more of any shipment than the broken one, unless an override needs more."""
        broken = self.incumbent.broken.pop()
        self._take_in(broken, deadline)
        most = self.model.values(broken, tally(self.model.problem, broken))
        may_only_cut = not any(override.least for override in self.model.problem.overrides)
        upper = np.where((self.guide.labels.role == Role.SHIPMENT) & may_only_cut, most, self.guide.upper)
        answer = Highs(
            replace(self.guide, upper=upper), deadline, **BRIEF, mip_max_nodes=tuning.STEP_NODES
        ).solve()
        self.incumbent.consider(self.incumbent.audited(self.model, answer.x))

    def _loads(self, deadline: Deadline) -> None:
        if (x := self._working(deadline)) is not None:
            self._hand_in(best_loads(self.guide, x, deadline))

    def _packs(self, deadline: Deadline) -> None:
        self.packed = self.x
        if self.x is not None:
            self.finisher.offer_in_packs(self.model, self.x, self.incumbent, deadline)

    def _parts(self, choose: Callable[[], Flags], deadline: Deadline) -> None:
        """Parts grow while they gain nothing, and shrink when they are slow."""
        if (x := self._working(deadline)) is None or (best := self.incumbent.best) is None:
            return
        tolerance, free = self.incumbent.tolerance(best.ledger, self.model), choose()
        part = self.guide.part(free, x)
        options = {**BRIEF, "mip_max_nodes": tuning.STEP_NODES, "mip_abs_gap": tolerance}
        highs = Highs(part.relaxed(part.labels.is_switch), deadline, **options)
        started = time.monotonic()
        values = highs.start_from(x[free]).solve().x
        is_slow = time.monotonic() - started > tuning.SECONDS_FOR_A_PART
        if values is not None and part.value(values) < self.guide.value(x) - tolerance / 10:
            self._hand_in(merged(x, free, np.where(part.labels.is_switch, values.round(), values)))
        elif not is_slow:
            self.switches = min(self.switches * tuning.SWITCH_GROWTH, self.guide.size)
        self.switches /= tuning.SWITCH_GROWTH**is_slow

    @property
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

    def _in_use(self) -> Flags:
        return ~self.guide.labels.is_switch | np.asarray(self.x, dtype=bool)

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
