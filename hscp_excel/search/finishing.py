"""Every plan comes this way, whichever step made it: it is repaired, filled up, audited and offered."""

import logging
import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from hscp_excel.model.deadline import Deadline
from hscp_excel.model.formulation import Model
from hscp_excel.model.program import Role
from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.decisions import Decisions
from hscp_excel.problem.problem import Floats
from hscp_excel.search.highs import DUST
from hscp_excel.search.incumbent import Candidate, Incumbent
from hscp_excel.search.kernel import Kernel
from hscp_excel.search.kernel.inputs import ReplanTerms
from hscp_excel.search.ordering import Ordering
from hscp_excel.search.rounding import in_packs

log = logging.getLogger("hscp_excel.search")


class Finisher:
    """For one thread."""

    def __init__(self, baseline: Baseline, terms: ReplanTerms | None = None) -> None:
        self.baseline, self.terms = baseline, terms
        self.prices: Floats | None = None  # the kernel's after its last annealing, for any thread to read

    @cached_property
    def kernel(self) -> Kernel:
        return Kernel(self.baseline) if self.terms is None else _SortedKernel(self.baseline, self.terms)

    def offer(self, decisions: Decisions, incumbent: Incumbent) -> None:
        """They need not keep the rules."""
        self.kernel.adopt(decisions)
        incumbent.consider(self.finished(incumbent), wins_ties=True)

    def offer_solution(
        self, model: Model, x: Floats, incumbent: Incumbent, *, is_exact: bool = False
    ) -> None:
        """Unless it `is_exact`, x may have parts of packs."""
        packed = np.where(model.labels.role == Role.DRAW, np.ceil(x - DUST), np.floor(x + DUST))
        whole = np.where(model.program.whole & ~model.labels.is_switch, packed, x)
        is_plan = is_exact or np.allclose(whole, x, rtol=0, atol=DUST)
        plain = incumbent.audited(model, x, is_draft=not is_exact) if is_plan else None
        if plain and not incumbent.is_better(plain, incumbent.best):
            return
        self.kernel.adopt(plain.decisions if plain else model.decisions(whole))
        finished = self.finished(incumbent)
        incumbent.consider(
            finished if not plain or finished and incumbent.is_as_good(finished, plain) else plain
        )

    def offer_in_packs(self, model: Model, x: Floats, incumbent: Incumbent, deadline: Deadline) -> None:
        """Slower than the kernel's rounding, which loses much where the equity band ties areas together."""
        guide, best = incumbent.goal.guide(model), incumbent.best
        if best and not incumbent.is_exact and (guide.whole & (np.abs(x - x.round()) > DUST)).any():
            packed = in_packs(guide, x, deadline, incumbent.tolerance(best.ledger, model))
            if packed is not None:
                self.offer_solution(model, packed, incumbent)

    def finished(self, incumbent: Incumbent, most_work: float = math.inf) -> Candidate | None:
        """The kernel's plan. If it breaks a rule that the kernel does not know, the model must repair it."""
        decisions = self.kernel.finish(most_work)
        candidate, breaches = incumbent.examine(decisions)
        if breaches:
            incumbent.broken[:], first = [decisions], breaches[0]
            # The kernel cannot always mend a rule that the Stock itself breaks, and that is no fault.
            level = logging.INFO if incumbent.examine(self.baseline.decisions)[1] else logging.WARNING
            log.log(level, "A plan broke the %s rule (%s), and will be repaired.", first.rule, first.message)
        return candidate


class _SortedKernel(Kernel):
    """For a problem as it was typed. It works in the search's order, so that the search's prices fit it."""

    def __init__(self, baseline: Baseline, terms: ReplanTerms) -> None:
        self.ordering = ordering = Ordering(baseline.problem)
        worth, weight = terms.worth_of_aid, np.broadcast_to(terms.area_weight, ordering.sites.shape)
        terms = replace(
            terms,
            issued=ordering.sorted(terms.issued),
            area_weight=weight[ordering.sites],
            worth_of_aid=None
            if worth is None
            else ordering.goods.padded(worth)[np.ix_(ordering.sites, ordering.items)],
        )
        super().__init__(Baseline(ordering.problem), terms)

    def adopt(self, decisions: Decisions) -> None:
        super().adopt(self.ordering.sorted(decisions))

    def finish(self, most_work: float = math.inf) -> Decisions:
        return self.ordering.as_typed(super().finish(most_work))
