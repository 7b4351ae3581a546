"""The solve strategy for the `published` rules.

What is hard is the schedule: in which periods each item goes out to all areas, and how many deliveries the
budget allows. HiGHS spends its time there on cuts that do not help, so this module branches on those few
switches itself, over linear programs. Each full schedule that may beat the best plan goes to `intervals`.
"""

import contextlib
import heapq
import itertools
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hscp_excel.model.deadline import Deadline, OutOfTime
from hscp_excel.model.formulation import Model
from hscp_excel.model.program import Role
from hscp_excel.plan.baseline import Baseline
from hscp_excel.problem.problem import Floats
from hscp_excel.rules.published.bands import costly_bands
from hscp_excel.rules.published.equations import build_published
from hscp_excel.search import tuning
from hscp_excel.search.goals import LeastDeprivation
from hscp_excel.search.highs import Highs
from hscp_excel.search.incumbent import Incumbent
from hscp_excel.search.published.intervals import IntervalSearch, shared_switches
from hscp_excel.search.published.repair import repair

_DEVEX = {"simplex_dual_edge_weight_strategy": 1}  # needs no set-up after a jump to another node's basis


class PublishedSearch:
    prices = None  # it has no kernel

    def __init__(self, baseline: Baseline) -> None:
        self.baseline = baseline

    def improve(self, incumbent: Incumbent, deadline: Deadline) -> None:
        """Works until the incumbent is settled or its share of the time is used."""
        share = tuning.SHARE_FOR_DEPRIVATION if isinstance(incumbent.goal, LeastDeprivation) else 1.0
        baseline, deadline = self.baseline, deadline.share(share)
        with incumbent.step("Build"):
            model = build_published(baseline, costly_bands(baseline.problem), deadline, for_bound=True)
        if (model.labels.role[~shared_switches(model)] == Role.SERVED).any():
            # With a switch for each area, HiGHS can take minutes to find any plan at all.
            with contextlib.suppress(OutOfTime), incumbent.step("Draft schedule"):
                draft = build_published(baseline, {}, deadline, for_bound=True, as_draft=True)
                _Tree(draft, incumbent, deadline.share(0.8)).draft()
        incumbent.is_searched = True
        with incumbent.step("Schedules"):
            _Tree(model, incumbent, deadline).search()


@dataclass(order=True)
class _Node:
    bound: float
    number: int
    lower: Floats = field(compare=False)
    upper: Floats = field(compare=False)
    values: Floats = field(compare=False)
    basis: Any = field(compare=False)
    intervals: IntervalSearch | None = field(default=None, compare=False)


class _Tree:
    def __init__(self, model: Model, incumbent: Incumbent, deadline: Deadline) -> None:
        self.model, self.incumbent, self.deadline = model, incumbent, deadline
        self.relaxation = Highs(incumbent.goal.exact(model).relaxed(), deadline, **_DEVEX)
        shared = shared_switches(model)
        counts = (model.labels.role == Role.CHOICE) & (model.labels.item < 0) & shared.any()
        self.columns = np.flatnonzero(shared | counts)
        self.is_count = counts[self.columns]
        # How much the bound rose, per unit of change, on turning each switch off and on: sums and counts.
        self.rises, self.trials = np.zeros((2, 2, len(self.columns)))
        self.numbers = itertools.count()
        self.waiting: list[_Node] = []
        self.least_closed = np.inf
        self.repaired: set[bytes] = set()

    def search(self) -> None:
        incumbent = self.incumbent
        self._plant()
        while True:
            incumbent.prove(min(self._bound_elsewhere(), incumbent.value))
            if incumbent.is_settled or not self.waiting:
                return
            node = heapq.heappop(self.waiting)
            if self._switch_to_branch_on(node) is None:
                self._refine(node)
            else:
                self._dive(node)

    def draft(self) -> None:
        """Looks for plans alone, with a fixed amount of work."""
        self._plant()
        for _ in range(tuning.DRAFT_DIVES):
            self.waiting = [node for node in self.waiting if not self._is_whole(node.values)]
            heapq.heapify(self.waiting)
            if self.waiting and not self.incumbent.is_good_enough(self.incumbent.best, self.waiting[0].bound):
                self._dive(heapq.heappop(self.waiting))

    def _plant(self) -> None:
        self.waiting = self._solved(np.zeros(len(self.columns)), np.ones(len(self.columns)), None, 0.0)

    def _dive(self, node: _Node | None) -> None:
        while node and (choice := self._switch_to_branch_on(node)) is not None:
            node = self._branch(node, choice)

    def _bound_elsewhere(self) -> float:
        return min(self.least_closed, self.waiting[0].bound if self.waiting else np.inf)

    def _branch(self, node: _Node, choice: int) -> _Node | None:
        """Returns the child to go on with at once, if diving looks worthwhile."""
        children = []
        for value in (0, 1):
            lower, upper = node.lower.copy(), node.upper.copy()
            lower[choice] = upper[choice] = value
            child = self._solved(lower, upper, node.basis, node.bound)
            if (change := abs(value - node.values[choice])) > 1e-6:
                rise = min([found.bound for found in child] + [node.bound * 1.1]) - node.bound
                self.rises[value, choice] += rise / change
                self.trials[value, choice] += 1
            children += child
        children.sort()
        promising = 0.6 * min(self._bound_elsewhere(), node.bound) + 0.4 * self.incumbent.value
        dive = (
            children
            and not self._is_whole(children[0].values)
            and (not self.repaired or children[0].bound < promising)
        )
        for child_node in children[1 if dive else 0 :]:
            heapq.heappush(self.waiting, child_node)
        return children[0] if dive else None

    def _is_whole(self, values: Floats) -> bool:
        return bool((np.abs(values - values.round()) <= 1e-6).all())

    def _switch_to_branch_on(self, node: _Node) -> int | None:
        values = node.values
        fractional = np.abs(values - values.round()) > 1e-6
        if len(counts := np.flatnonzero(fractional & self.is_count)):
            return int(counts[len(counts) // 2])
        if not fractional.any():
            # Its plan was not good enough to close the node, so set this schedule apart from its neighbours.
            unfixed = np.flatnonzero((node.lower < node.upper) & ~self.is_count)
            return int(unfixed[0]) if len(unfixed) else None
        untried = (
            10
            * (self.rises.sum(axis=1, keepdims=True) + 1e-9)
            / (self.trials.sum(axis=1, keepdims=True) + 1e-9)
        )
        off, on = np.where(self.trials > 0, self.rises / self.trials.clip(min=1), untried)
        return int(
            np.argmax(
                np.where(fractional, (off * values).clip(min=1e-6) * (on * (1 - values)).clip(min=1e-6), -1)
            )
        )

    def _solved(self, lower: Floats, upper: Floats, basis: Any, parent_bound: float) -> list[_Node]:
        """The node, unless it holds no plan worth having."""
        relaxation, incumbent = self.relaxation, self.incumbent
        relaxation.set_bounds(lower, upper, self.columns)
        if basis is not None:
            relaxation.basis = basis
        answer = relaxation.solve()
        self.deadline.check()
        bound = max(answer.bound, parent_bound)
        if answer.x is not None and bound < incumbent.value:
            self._repair_if_new(answer.x)
        if answer.infeasible or incumbent.is_good_enough(incumbent.best, bound):
            self.least_closed = min(self.least_closed, bound)
            return []
        # If HiGHS could not solve it, it keeps its parent's bound and is split blindly.
        values = (lower + upper) / 2 if answer.x is None else answer.x[self.columns]
        return [
            _Node(
                bound,
                next(self.numbers),
                lower,
                upper,
                values,
                relaxation.basis if answer.x is not None else None,
            )
        ]

    def _repair_if_new(self, x: Floats) -> None:
        schedule = x[self.columns].round().astype(bool).tobytes()
        if self._is_whole(x[self.columns]) and schedule not in self.repaired:
            self.repaired.add(schedule)
            repair(self.model, x, self.incumbent, self.deadline, tuning.QUICK_REPAIR)

    def _refine(self, node: _Node) -> None:
        node.intervals = node.intervals or IntervalSearch(
            self.incumbent, node.lower[~self.is_count], node.bound
        )
        node.intervals.step(self.deadline, self._bound_elsewhere())
        node.bound = node.intervals.bound
        if node.intervals.is_exhausted:
            self.least_closed = min(self.least_closed, node.bound)
        else:
            heapq.heappush(self.waiting, node)
