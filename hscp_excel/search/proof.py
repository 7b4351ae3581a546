"""The bound, from relaxations of the whole model and then by branch and bound. It has the other core.

It takes two plans from the loop, at points that do not depend on the clock. So its course repeats exactly.
"""

import threading
from concurrent.futures import Future
from dataclasses import replace

import numpy as np

from hscp_excel.model.deadline import Deadline
from hscp_excel.model.formulation import Model
from hscp_excel.model.program import Program
from hscp_excel.problem.problem import Floats
from hscp_excel.search import tuning
from hscp_excel.search.cuts import tightened
from hscp_excel.search.finishing import Finisher
from hscp_excel.search.highs import Highs, Solution
from hscp_excel.search.incumbent import Candidate, Incumbent, rounding_error
from hscp_excel.search.item_bound import item_bounds
from hscp_excel.search.resolving import as_solution
from hscp_excel.search.rounding import best_loads, dive, one_item


class Proof:
    """It keeps its own incumbent, and tells `shared` of each gain."""

    def __init__(self, shared: Incumbent, deadline: Deadline) -> None:
        self.shared, self.own, self.deadline = shared, shared.copy(), deadline
        self.finisher = Finisher(shared.baseline)
        self.has_bound = threading.Event()  # all that the relaxations can give
        self.has_rounded = threading.Event()
        self.has_settled = False
        self.relaxed: list[Floats] = []  # the bound's solution, until the loop takes it
        self.seconds_to_bound = 0.0  # where rounds are relaxed, with the time to build the model
        self.first_plan, self.opening = Future[Candidate | None](), Future[Candidate | None]()

    def run(self, model: Model) -> None:
        own, exact = self.own, self.own.goal.exact(model)
        is_large = len(exact.row_lower) > tuning.MOST_ROWS_AT_ONCE and model.problem.uses.family.any()
        if is_large:
            with own.step("Bound, item by item"):
                for bound in item_bounds(exact, self.deadline):
                    self._prove(bound)
            self.has_bound.set()
        if model.is_relaxed:
            return self._only_bound(model, exact)
        if is_large:
            with own.step("Rounding, item by item"):
                own.consider(self.first_plan.result())
                self._round_by_item(model)
            self.has_rounded.set()
        if not (is_large and own.is_settled):
            exact = self.tighten_and_round(model)
        self.has_rounded.set()
        if not own.is_settled:
            own.consider(self.opening.result())
        # Divisible goods come first: their bound is valid, far quicker to get, and seldom much lower.
        divisible = exact.relaxed(exact.labels.is_switch)
        for program in [divisible] * bool((exact.whole != divisible.whole).any()) + [exact]:
            if not own.is_settled:
                with own.step("Proof" if program is exact else "Proof with divisible goods"):
                    self._branch_and_bound(model, program, is_exact=program is exact)
        self.has_settled = own.is_settled
        return None

    def tighten_and_round(self, model: Model) -> Program:
        """Returns the exact program, with the inequalities that were found."""
        own = self.own
        with own.step("Bound"):
            tight = tightened(model, own.goal.exact(model), own.baseline, self.deadline, self._note)
        self.has_bound.set()
        with own.step("Rounding"):
            self._round(model, tight)
        return tight

    def _only_bound(self, model: Model, exact: Program) -> None:
        """Where rounds are relaxed, no solution is a plan, and branching would hardly raise the bound."""
        with self.own.step("Bound"):
            tightened(model, exact, self.own.baseline, self.deadline, self._note)
        self.seconds_to_bound = self.own.seconds_searched
        self.has_bound.set()
        self.has_rounded.set()

    def _round(self, model: Model, tight: Program) -> None:
        """Also within Gap, as a minor item may be short. It may start before the first plan has come."""
        own, guide = self.own, self.own.goal.guide(model)
        own.consider(self.first_plan.result() if self.first_plan.done() else None)
        guided = replace(tight, cost=guide.cost, offset=guide.offset)
        x = None if own.is_exact else dive(guided, self.deadline)
        x = None if x is None else best_loads(guide, x, self.deadline)
        own.consider(self.first_plan.result())
        self._offer(model, None if own.is_exact else x)

    def _round_by_item(self, model: Model) -> None:
        guide, best = self.own.goal.guide(model), self.own.best
        if best and (x := as_solution(model, guide, best, self.deadline)) is not None:
            for item in np.unique(model.problem.uses.family).tolist():
                changed = one_item(guide, x, item, self.deadline)
                x = changed if changed is not None and guide.value(changed) < guide.value(x) else x
            self._offer(model, x)

    def _offer(self, model: Model, x: Floats | None) -> None:
        """x has whole switches, and may have parts of packs."""
        if x is not None:
            self.finisher.offer_solution(model, x, self.own)
            self.shared.absorb(self.own)
            self.finisher.offer_in_packs(model, x, self.own, self.deadline)
            self.shared.absorb(self.own)

    def _note(self, relaxation: Solution) -> None:
        self.relaxed[:] = [] if relaxation.x is None else [relaxation.x]
        self._prove(relaxation.bound)

    def _prove(self, bound: float) -> None:
        self.own.prove(bound)
        self.shared.absorb(self.own)

    def _branch_and_bound(self, model: Model, program: Program, *, is_exact: bool) -> None:
        own, guide, enough = self.own, self.own.goal.guide(model), threading.Event()
        least_seen = float("inf")

        def on_solution(x: Floats) -> None:
            nonlocal least_seen
            if program.value(x) >= least_seen:
                return
            least_seen = program.value(x)
            if least_seen >= own.value - rounding_error(own.value):
                return
            if is_exact:
                self.finisher.offer_solution(model, x, own, is_exact=program.allows(x))
            # Packs may remain to be rounded, goods may leak through a switch that is only nearly off, or
            # money may have been left out of account.
            is_done = own.value <= least_seen + rounding_error(least_seen) and guide is model.program
            if not is_done and (values := best_loads(guide, x, self.deadline)) is not None:
                self.finisher.offer_solution(model, values, own)
            self.shared.absorb(own)

        def on_bound(bound: float) -> None:
            if bound > own.bound:
                self._prove(min(bound, own.value))
            if own.is_settled or (not is_exact and least_seen - bound <= own.allowance / 5):
                enough.set()

        highs = Highs(program, self.deadline.or_when(enough), mip_rel_gap=0.0)
        start = as_solution(model, program, own.best, self.deadline) if highs.is_mip and own.best else None
        if start is not None:
            highs.start_from(start)
        answer = highs.listen(on_solution, on_bound).solve()
        if answer.x is not None:
            on_solution(answer.x)
        self._prove(answer.bound if not (answer.infeasible and own.best) else 0.0)
