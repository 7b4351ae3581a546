"""How sure a plan is, as what a better one might still gain.

A gap is a share of a score, which misleads: 30% of almost no hardship is almost nothing. Deprivation is
convex in what is unmet, so taking the gap's share off every shortfall (and off the money, where that is part
of the objective) would bring the score down to the bound or below. No plan can be better than that.
"""

from dataclasses import dataclass

import numpy as np

from hscp_excel import words
from hscp_excel.plan.ledger import Ledger
from hscp_excel.problem.schema.choices import Measure, Objective

_DRAFT_NEED = 0.03  # of all need
_DRAFT_SAVING = 0.2  # of the objective


@dataclass(frozen=True)
class PossibleGain:
    ledger: Ledger
    bound: float

    @property
    def gap(self) -> float:
        objective = self.ledger.objective
        return max(0.0, 1 - self.bound / objective) if objective > 0 else 0.0

    @property
    def short(self) -> float:
        """The share of need that is unmet, or for as long as it is late, weighed as the user weighs it."""
        problem = self.ledger.problem
        weight = np.outer(
            [site.priority for site in problem.sites],
            [item.deprivation_rate or item.shortfall_cost for item in problem.items],
        )
        whole = (weight * problem.need_to_date.sum(axis=2)).sum()
        return float((weight * self.ledger.unmet.sum(axis=2)).sum() / whole) if whole else 0.0

    @property
    def is_large(self) -> bool:
        """Too large for the plan to be acted on without a longer search."""
        saving = self.gap * self.ledger.weighted_spending * self._counts_money
        return self.gap * self.short > _DRAFT_NEED or saving > _DRAFT_SAVING * self.ledger.objective

    def sentence(self) -> str:
        if self.gap <= 1e-9:
            return f"No plan can do better{'' if self._counts_money else ' for those in need'}."
        if self.bound <= 0:
            unknown = "How much better another plan could be is not known"
            if not self.short:
                return f"{unknown}."
            return f"{unknown}: this one leaves {words.percent(self.short)} of the need unmet or late."
        gains = []
        if self.short:
            kg = self.gap * self._kg_short
            about = f" (about {words.weight(kg)})" if kg else ""
            gains.append(f"meeting {words.up_to(self.gap * self.short)} more of the need{about}")
        if self._counts_money and self.ledger.money:
            currency = self.ledger.problem.settings.currency
            gains.append(f"spending {words.money(max(self.gap * self.ledger.money, 0.01), currency)} less")
        return f"What might still be gained is worth no more than {' and '.join(gains)}."

    def briefly(self) -> str:
        """For a progress line."""
        if self.gap <= 1e-9:
            return "nothing more to gain"
        if self.bound <= 0:
            return "possible gain not yet known"
        if self.short and not (
            self._counts_money and self.ledger.weighted_spending > self.ledger.objective / 2
        ):
            return f"might gain {words.up_to(self.gap * self.short)} of need"
        return (
            f"might save {words.money(self.gap * self.ledger.money, self.ledger.problem.settings.currency)}"
        )

    @property
    def _counts_money(self) -> bool:
        return self.ledger.problem.settings.objective is not Objective.NEEDS_FIRST

    @property
    def _kg_short(self) -> float:
        """0 unless all that is short has a weight."""
        problem, unmet = self.ledger.problem, self.ledger.unmet.sum(axis=(0, 2))
        kg, short = problem.size_in(Measure.KG), unmet > 0
        if not kg[short].all():
            return 0.0
        share = unmet[short] / problem.need_to_date.sum(axis=(0, 2))[short]
        return float((share * (problem.need.sum(axis=(0, 2)) * kg)[short]).sum())
