"""Fix and optimise: solve one part of the plan afresh with the rest held, over and over.

Its working solution has divisible goods and may overstep a budget. Making a true plan of that costs time and
a little of the objective, so it waits until enough has been gained.
"""

import time
from collections.abc import Callable, Iterator

import numpy as np

from hscp_excel.model.deadline import Deadline
from hscp_excel.model.formulation import Model
from hscp_excel.model.program import Role, merged
from hscp_excel.plan.ledger import Ledger, tally
from hscp_excel.problem.problem import Flags, Floats
from hscp_excel.search import tuning
from hscp_excel.search.highs import BRIEF, Highs
from hscp_excel.search.incumbent import Incumbent
from hscp_excel.search.loading_trips import pack_and_offer
from hscp_excel.search.neighbourhoods import Neighbourhoods
from hscp_excel.search.soft_limits import SoftLimits
from hscp_excel.search.switch_rounding import best_flows, whole_switches


class LocalSearch:
    def __init__(self, model: Model, incumbent: Incumbent, x: Floats, on_plan: Callable[[], None]) -> None:
        """Better plans go to `incumbent`. If x is the relaxation's, call `round_switches` first."""
        self.model, self.incumbent, self.x, self.on_plan = model, incumbent, x, on_plan
        self.relaxed: Floats | None = None
        self.strict = incumbent.goal.guide(model)
        self.soft_limits = SoftLimits(self.strict, x)
        self.neighbourhoods = Neighbourhoods(model)
        self.parts = self._endless_parts()
        self.gain_in_hand = np.inf  # since x was last made into a plan
        self.plan_value = np.inf  # of the last such plan
        self.rounding_loss = self.rounding_seconds = 0.0
        self.keeps_packs, self.work = False, 0.0
        role = model.labels.role
        self.leaps = self.strict.size < tuning.SMALL_MODEL and Role.SERVED in role and Role.TRIPS in role
        self.tolerance = incumbent.tolerance(self._ledger(x), model)

    def round_switches(self, relaxation: Highs, deadline: Deadline) -> bool:
        """Makes the first plan. False if no solution with whole switches was found."""
        self.relaxed = self.x
        x = whole_switches(relaxation, self.x)
        if x is not None and self.strict.allows(x):  # with no packs and no budget, it is a plan already
            self._offer(x)
        x = None if x is None else best_flows(self.soft_limits.program, x, deadline)
        if x is not None:
            self.x = x
            self._hand_in(deadline)
        return x is not None

    def adopt(self, x: Floats | None) -> None:
        """Goes on from this valid plan if it is better than the working solution."""
        if x is not None and self.strict.value(x) < self.soft_limits.program.value(self.x) - self.tolerance:
            self.x, self.gain_in_hand = x, 0.0

    def until_stalled(self, deadline: Deadline) -> None:
        """In a small model, starts with the switches on which the plan and the relaxation disagree."""
        if self.relaxed is not None and self.strict.size < tuning.SMALL_MODEL:
            self._step(self._where_it_differs(self.relaxed), deadline)
        idle_steps = 0
        while idle_steps < tuning.PATIENCE and not self.incumbent.is_settled:
            gap = 0.0 if self.relaxed is None else self.strict.value(self.x) - self.strict.value(self.relaxed)
            worthwhile = max(4 * self.tolerance, gap / 20)
            idle_steps = 0 if self._step(next(self.parts), deadline) > worthwhile else idle_steps + 1
        self._hand_in(deadline)

    def until_spent(self, deadline: Deadline, other: Incumbent | None, patience: float) -> None:
        """Ends once `patience` of work has gained next to nothing. It crosses `other`'s plans with ours."""
        seen, incumbent, mark, gained_at = None, self.incumbent, self.incumbent.value, self.work
        self._turns_to_packs()
        for count, free in enumerate(self.parts):
            if incumbent.value < mark - tuning.NOTICEABLE * incumbent.allowance:
                mark, gained_at = incumbent.value, self.work
            if self.work - gained_at > patience:
                self._hand_in(deadline)
                if incumbent.value >= mark - tuning.NOTICEABLE * incumbent.allowance:
                    return
            if self.leaps and count % 2 == 0:
                self._leap(self.neighbourhoods.broad(self.x), deadline)
            if (
                other
                and other.best
                and other.best is not seen
                and (theirs := (seen := other.best).x) is not None
            ):
                ours = self.x
                self.adopt(theirs)
                if self.strict.size < tuning.SMALL_MODEL:
                    self._step(self._where_it_differs(theirs, ours), deadline)
            self._step(free, deadline)

    def _where_it_differs(self, *others: Floats) -> Flags:
        """Every quantity, and the switches on which x and another solution disagree."""
        return ~self.strict.labels.is_switch | (np.abs(self.x - others) > 1e-6).any(axis=0)

    def _endless_parts(self) -> Iterator[Flags]:
        while True:
            before = self.x
            yield from self.neighbourhoods.sweep()
            program = self.soft_limits.program
            if program.value(before) - program.value(self.x) < 20 * self.tolerance:
                if not self._turns_to_packs():
                    self.neighbourhoods.widen()
                if not self.soft_limits.is_over(self.x):
                    self.adopt(self.incumbent.best.x if self.incumbent.best else None)
                    self.soft_limits.ease()
                if self.relaxed is not None and self.strict.size < tuning.SMALL_MODEL:
                    yield self._where_it_differs(self.relaxed)

    def _turns_to_packs(self) -> bool:
        """Where packs are large, rounding loses more than is left to gain. Then work in packs."""
        incumbent = self.incumbent
        worth_it = self.rounding_loss > max(4 * self.tolerance, (incumbent.value - incumbent.bound) / 3)
        if not worth_it or self.keeps_packs or incumbent.best is None or incumbent.best.x is None:
            return False
        self.x, self.keeps_packs, self.rounding_loss = incumbent.best.x, True, 0.0
        return True

    def _leap(self, free: Flags, deadline: Deadline) -> None:
        """Minimum service locks a pattern of trips in. Find a new one without that rule, then restore it."""
        role = self.strict.labels.role
        bold = self._solved(free, deadline, relaxing=Role.SERVED)
        if bold is not None:
            self._step((role != Role.TRIPS) | (bold > 0), deadline, around=bold)

    def _solved(
        self, free: Flags, deadline: Deadline, relaxing: Role | None = None, around: Floats | None = None
    ) -> Floats | None:
        """A solution better than x, with the rest held as in `around`, by default x itself."""
        program, held = self.soft_limits.program, self.x if around is None else around
        part, is_small = program.part(free, held), program.size < tuning.SMALL_MODEL
        highs = Highs(
            part.relaxed((part.labels.is_switch | self.keeps_packs) & (part.labels.role != relaxing)),
            deadline,
            **BRIEF,
            mip_max_nodes=tuning.STEP_NODES,
            mip_abs_gap=self.tolerance,
            mip_heuristic_run_rins=is_small,
            mip_heuristic_run_rens=is_small,
        )
        answer = (highs.start_from(held[free]) if around is None else highs).solve()
        values, self.work = answer.x, self.work + answer.work
        if values is None or part.value(values) >= program.value(self.x) - self.tolerance / 10:
            return None
        return merged(held, free, np.where(highs.program.whole, values.round(), values))

    def _step(self, free: Flags, deadline: Deadline, around: Floats | None = None) -> float:
        """Returns the gain."""
        program, before, gain = self.soft_limits.program, self.x, 0.0
        if (better := self._solved(free, deadline, around=around)) is not None:
            self.x, gain = better, program.value(before) - program.value(better)
            self.gain_in_hand += gain
        self.soft_limits.press(before, self.x)
        is_last_call = deadline.seconds_left < 2 * self.rounding_seconds + 1
        if self.gain_in_hand > 4 * self.rounding_loss or is_last_call:
            self._hand_in(deadline)
        return gain

    def _hand_in(self, deadline: Deadline) -> None:
        """Brings x within the limits, rounds it to packs, and offers the plan."""
        if not self.gain_in_hand:
            return
        started, self.gain_in_hand, strict = time.monotonic(), 0.0, self.strict
        x = self.soft_limits.within_limits(self.x, deadline)
        if x is not None:
            plan = pack_and_offer(self.model, strict, x, self.incumbent, deadline)
            self.plan_value = np.inf if plan is None else strict.value(plan)
            self.rounding_loss = 0.0 if plan is None else self.plan_value - strict.value(x)
            self.on_plan()
        self.rounding_seconds = time.monotonic() - started

    def _offer(self, x: Floats | None) -> None:
        self.incumbent.consider(self.incumbent.audited(self.model, x))
        self.on_plan()

    def _ledger(self, x: Floats) -> Ledger:
        return tally(self.model.problem, self.model.decisions(x))
