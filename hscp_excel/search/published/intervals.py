"""Closes the gap on Eq. 22: relax it for a bound, repair the relaxed plan, split the intervals that lied."""

import threading
from dataclasses import replace

import numpy as np

from hscp_excel.model.deadline import Deadline
from hscp_excel.model.formulation import Model
from hscp_excel.model.program import Role
from hscp_excel.plan.ledger import tally
from hscp_excel.problem.problem import Flags, Floats
from hscp_excel.rules.published.bands import split_where_broken, widest_bands
from hscp_excel.rules.published.equations import build_published
from hscp_excel.search import tuning
from hscp_excel.search.highs import Highs
from hscp_excel.search.incumbent import Incumbent
from hscp_excel.search.published.repair import repair


def shared_switches(model: Model) -> Flags:
    """Those that serve all areas or none. They come in the same order in every model of a problem."""
    return (model.labels.role == Role.SERVED) & (model.labels.site < 0)


class IntervalSearch:
    """The sequence of MILPs for all plans with this value of each shared switch."""

    def __init__(self, incumbent: Incumbent, schedule: Floats, bound: float) -> None:
        self.incumbent, self.schedule, self.bound = incumbent, schedule, bound
        self.bands = widest_bands(incumbent.baseline.problem)
        self.share_of_gap = 0.5
        self.is_exhausted = False

    def step(self, deadline: Deadline, bound_elsewhere: float) -> None:
        """Solves one MILP, which raises `bound`."""
        incumbent = self.incumbent
        model = build_published(incumbent.baseline, self.bands, deadline, for_bound=True)
        x = self._solve(model, deadline, bound_elsewhere)
        if x is None or incumbent.is_good_enough(incumbent.best, self.bound):
            self.is_exhausted = True
            return
        repair(model, x, incumbent, deadline, tuning.CAREFUL_REPAIR)
        finer = split_where_broken(self.bands, tally(model.problem, model.decisions(x)))
        if finer == self.bands:
            self.is_exhausted, self.share_of_gap = self.share_of_gap == 0, 0
        self.bands = finer

    def _solve(self, model: Model, deadline: Deadline, bound_elsewhere: float) -> Floats | None:
        incumbent, program, enough = self.incumbent, self.incumbent.goal.exact(model), threading.Event()
        lower, upper = program.lower.copy(), program.upper.copy()
        lower[shared_switches(model)] = upper[shared_switches(model)] = self.schedule
        relaxed_best = np.inf

        def on_solution(x: Floats) -> None:
            nonlocal relaxed_best
            relaxed_best = min(relaxed_best, program.value(x))
            if relaxed_best < incumbent.value - incumbent.allowance / 2:
                repair(model, x, incumbent, deadline, tuning.QUICK_REPAIR)

        def on_bound(bound: float) -> None:
            self.bound = max(self.bound, min(bound, relaxed_best))
            incumbent.prove(min(self.bound, bound_elsewhere, incumbent.value))
            # In the second case solving this relaxation more exactly cannot help: only finer intervals can.
            if (
                incumbent.is_good_enough(incumbent.best, self.bound)
                or relaxed_best - bound <= self.share_of_gap * incumbent.allowance
            ):
                enough.set()

        highs = Highs(replace(program, lower=lower, upper=upper), deadline.or_when(enough), mip_rel_gap=0.0)
        answer = highs.listen(on_solution, on_bound).solve()
        self.bound = max(self.bound, answer.bound)
        incumbent.consider(incumbent.audited(model, answer.x, is_draft=True))
        return answer.x
