"""Who has a full ration, and when."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hscp_excel import words
from hscp_excel.plan.ledger import Ledger
from hscp_excel.plan.terms import population
from hscp_excel.problem.problem import Flags, Floats, Ints, Problem
from hscp_excel.problem.schema.choices import Measure


@dataclass(frozen=True, eq=False)
class Ration:
    """Items that people need together. Arrays are [site, period], and NaN where none of them is needed."""

    ledger: Ledger
    items: Ints
    name: str = ""  # as typed under Ration

    @property
    def parts(self) -> str:
        return words.listed([self.ledger.problem.items[item].name for item in self.items])

    @property
    def label(self) -> str:
        return self.name or self.parts

    @property
    def recurs(self) -> bool:
        return bool(_recurs(self.ledger.problem)[self.items].any())

    @cached_property
    def complete(self) -> Floats:
        """The share of an area's people who could have every part. The scarcest part sets it."""
        return np.fmin.reduce(self._met, axis=1)

    def scarcest(self, area: int, period: int) -> int:
        """The item that sets `complete` there."""
        return int(self.items[np.nanargmin(self._met[area, :, period])])

    @cached_property
    def share(self) -> Floats:
        """How much of the ration is handed out: by weight, or failing that with each part alike."""
        problem = self.ledger.problem
        kg = problem.size_in(Measure.KG)[self.items]
        size = problem.need[:, self.items].sum(axis=2) * kg if kg.all() else np.ones((1, len(kg)))
        weight = size[:, :, None] * ~np.isnan(self._met)
        met, whole = np.nansum(self._met * weight, axis=1), weight.sum(axis=1)
        return np.divide(met, whole, out=np.full_like(met, np.nan), where=whole > 0)

    @cached_property
    def people_in_need(self) -> Floats:
        """[period], over the areas that have a Population."""
        return (population(self.ledger.problem) * ~np.isnan(self.complete)).sum(axis=0)

    @cached_property
    def people_served(self) -> Floats:
        """[period]"""
        return np.floor(np.nansum(population(self.ledger.problem) * self.complete, axis=0) + 1e-3)

    @cached_property
    def _met(self) -> Floats:
        """[site, part, period]. Need that recurs is judged a period at a time, whatever is still owed."""
        ledger, need = self.ledger, self.ledger.problem.need[:, self.items]
        is_fresh = (need > 0) & _recurs(ledger.problem)[self.items, None]
        met = np.divide(
            ledger.delivered[:, self.items], need, out=ledger.coverage[:, self.items], where=is_fresh
        )
        return np.where(met > 1 - 1e-7, 1.0, met)


def rations_of(ledger: Ledger) -> list[Ration]:
    """Each named ration, and the other items that recur as one; or else all items. Recurring ones first."""
    problem = ledger.problem
    needed = problem.need.any(axis=(0, 2))
    names = np.array([item.ration for item in problem.items], dtype=object)
    rations = [
        Ration(ledger, np.flatnonzero(needed & (names == n)), n) for n in sorted(set(names[needed]) - {""})
    ]
    others = needed & (names == "") & _recurs(problem)
    if (lapsing := others & ~problem.carries_over).any():
        others = lapsing
    if others.any():
        rations.append(Ration(ledger, np.flatnonzero(others)))
    if not rations and needed.any():
        rations.append(Ration(ledger, np.flatnonzero(needed)))
    return sorted(rations, key=lambda ration: not ration.recurs)


def _recurs(problem: Problem) -> Flags:
    """[item]: needed again and again, like food, and not once, like a tent."""
    return ~problem.carries_over | ((problem.need > 0).sum(axis=2) > max(1, problem.periods / 2)).any(axis=0)
