"""How sure a plan is, as what a better one might still gain.

A gap is a share of a score, which misleads: 30% of almost no hardship is almost nothing. Deprivation is
convex in what is unmet, so taking the gap's share off every shortfall (and off the money, where that is part
of the objective) would bring the score down to the bound or below. No plan can be better than that.
In a re-plan, all of the gain has to come from the periods that are left.
"""

from dataclasses import dataclass

import numpy as np

from hscp_excel import words
from hscp_excel.plan.ledger import Ledger
from hscp_excel.problem.problem import Floats
from hscp_excel.problem.schema.choices import Measure, Objective

_DRAFT_NEED = 0.03  # of all need
_DRAFT_SAVING = 0.2  # of the objective
_ALL_IS_USED = (
    "No plan can deliver more, because all of the goods that are short are used. "
    "A better plan might share them more fairly, or deliver them sooner."
)
_LITTLE_IS_UNUSED = (
    "A better plan could deliver at most {weight} more, because only that much of what is short is unused. "
    "It might also share them more fairly, or deliver them sooner."
)
_MIGHT_SAVE = "It might spend about {money} less."


@dataclass(frozen=True)
class PossibleGain:
    ledger: Ledger
    bound: float

    @property
    def gap(self) -> float:
        objective = self.ledger.objective
        return max(0.0, 1 - self.bound / objective) if objective > 0 else 0.0

    @property
    def of_need(self) -> float:
        """About how much more of the need a better plan might meet."""
        return self._open * self.short

    @property
    def short(self) -> float:
        """The share of need that will go unmet, or for as long as it is late, weighed as the user does."""
        problem = self.ledger.problem
        weight = np.outer(
            [site.priority for site in problem.sites],
            [item.deprivation_rate or item.shortfall_cost for item in problem.items],
        )
        whole = (weight * problem.need_to_date.sum(axis=2)).sum()
        return float((weight * self._unmet).sum() / whole) if whole else 0.0

    @property
    def is_large(self) -> bool:
        """Too large for the plan to be acted on without a longer search."""
        saving = self._open * self.ledger.to_come.weighted_spending * self._counts_money
        return self.of_need > _DRAFT_NEED or saving > _DRAFT_SAVING * self.ledger.objective

    def sentence(self) -> str:
        if self.gap <= 1e-9:
            return f"No plan can do better{'' if self._counts_money else ' for those in need'}."
        if self.bound <= 0:
            unknown = "How much better another plan could be is not known"
            if not self.short:
                return f"{unknown}."
            return f"{unknown}: this one leaves {words.percent(self.short)} of the need unmet or late."
        saving = words.money(max(self._saving, 0.01), self.ledger.problem.settings.currency)
        gains = [f"spending {saving} less"] if self._counts_money and self.ledger.money else []
        if self.short:
            kg = self._open * self._kg_short
            if (unused := self._kg_unused) < min(kg, self._kg_never_met):
                goods = _LITTLE_IS_UNUSED.format(weight=words.weight(unused)) if unused >= 1 else _ALL_IS_USED
                return f"{goods} {_MIGHT_SAVE.format(money=saving)}" if gains else goods
            # Not both: the share weighs items by how much they matter, and so is not that of the tonnes.
            share = f"meeting {words.up_to(self.of_need)} more of the need"
            gains.insert(0, f"delivering about {words.weight(kg)} more of what is short" if kg else share)
        buffers = " Another plan might keep fuller buffers." * bool(self.ledger.short_of_buffer.any())
        if not gains:
            return (
                f"No plan can meet more need.{buffers}"
                if buffers
                else "No plan can do better for those in need."
            )
        return f"What might still be gained is worth no more than {' and '.join(gains)}.{buffers}"

    def briefly(self) -> str:
        """For a progress line."""
        if self.gap <= 1e-9:
            return "nothing more to gain"
        if self.bound <= 0:
            return "possible gain not yet known"
        if not (self.short or self._counts_money):
            return "might fill the buffers better"
        if self.short and not (
            self._counts_money and self.ledger.weighted_spending > self.ledger.objective / 2
        ):
            return f"might gain {words.up_to(self.of_need)} of need"
        return f"might save {words.money(self._saving, self.ledger.problem.settings.currency)}"

    @property
    def _open(self) -> float:
        """The gap, as a share of the score that is still to come."""
        left = self.ledger.to_come.objective
        return min(1.0, self.gap * (self.ledger.objective / left)) if left > 0 else 0.0

    @property
    def _unmet(self) -> Floats:
        """[site, item], over the periods still to come."""
        return self.ledger.unmet[:, :, self.ledger.problem.first_period :].sum(axis=2)

    @property
    def _saving(self) -> float:
        return self._open * self.ledger.to_come.money

    @property
    def _counts_money(self) -> bool:
        return self.ledger.problem.settings.objective is not Objective.NEEDS_FIRST

    @property
    def _kg_never_met(self) -> float:
        return float(self.ledger.never_met.sum(axis=0) @ self.ledger.problem.size_in(Measure.KG))

    @property
    def _kg_unused(self) -> float:
        """Of the goods that are short."""
        wanted = np.minimum(self.ledger.unused, self.ledger.never_met.sum(axis=0))
        return float(wanted @ self.ledger.problem.size_in(Measure.KG))

    @property
    def _kg_short(self) -> float:
        """0 unless all that is short has a weight."""
        problem, unmet = self.ledger.problem, self._unmet.sum(axis=0)
        kg, short = problem.size_in(Measure.KG), unmet > 0
        if not kg[short].all():
            return 0.0
        share = unmet[short] / problem.need_to_date.sum(axis=(0, 2))[short]
        return float((share * (problem.need.sum(axis=(0, 2)) * kg)[short]).sum())
