"""Who is reached, with how much of a ration, and when."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hscp_excel import words
from hscp_excel.plan.ledger import Ledger
from hscp_excel.plan.terms import people_needing
from hscp_excel.problem.problem import Flags, Floats, Ints, Item, Problem
from hscp_excel.problem.schema.choices import Measure
from hscp_excel.reading.parsing.text import name_key

AS_GOOD_AS_FULL = 0.995  # no scoop or scale in the field shows less


@dataclass(frozen=True, eq=False)
class Ration:
    """Items that people need together. Arrays are [site, period], and NaN where none of them is needed."""

    ledger: Ledger
    items: Ints
    name: str = ""  # as typed under Ration or Kit
    is_kit: bool = False

    @property
    def parts(self) -> str:
        return words.listed([self.ledger.problem.items[item].name for item in self.items])

    @property
    def label(self) -> str:
        return self.name or self.parts

    @property
    def recurs(self) -> bool:
        return bool(_recurs(self.ledger.problem)[self.items].any())

    @property
    def is_shared(self) -> bool:
        """Among all of an area's people. A kit, a single dose and what is needed once go whole to some."""
        is_single = all(is_single_dose(self.ledger.problem.items[item]) for item in self.items)
        return self.recurs and not (self.is_kit or is_single)

    @cached_property
    def complete(self) -> Floats:
        """The share of its need that is met of the scarcest part."""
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

    @property
    def group(self) -> str:
        """Empty for the whole Population."""
        groups = {name_key(self.ledger.problem.items[item].group) for item in self.items}
        return self.ledger.problem.items[self.items[0]].group if len(groups) == 1 else ""

    @cached_property
    def people(self) -> Floats:
        """In need of it. What is needed once stays needed by all who have come."""
        people = people_needing(self.ledger.problem)[:, self.items].max(axis=1)
        return (people if self.recurs else np.maximum.accumulate(people, axis=1)) * ~np.isnan(self.complete)

    @cached_property
    def people_in_need(self) -> Floats:
        """[period], as are the three below, over the areas whose people are counted."""
        return self.people.sum(axis=0)

    @cached_property
    def people_reached(self) -> Floats:
        return self._count(self.share > 0 if self.is_shared else np.fmax.reduce(self._met, axis=1))

    @cached_property
    def average_share(self) -> Floats:
        """Of those who are reached. NaN if none are."""
        given, reached = np.nansum(self.people * self.share, axis=0), self.people_reached
        return np.divide(given, reached, out=np.full_like(given, np.nan), where=reached > 0).clip(max=1)

    @cached_property
    def people_served(self) -> Floats:
        """With all of every part."""
        return self._count(self.complete >= AS_GOOD_AS_FULL if self.is_shared else self.complete)

    def _count(self, share_of_people: Floats | Flags) -> Floats:
        return np.floor(np.nansum(self.people * share_of_people, axis=0) + 1e-3)

    @cached_property
    def _met(self) -> Floats:
        """[site, part, period]. Need that recurs is judged a period at a time, whatever is still owed."""
        ledger, need = self.ledger, self.ledger.problem.need[:, self.items]
        is_fresh = (need > 0) & _recurs(ledger.problem)[self.items, None]
        met = np.divide(
            ledger.delivered[:, self.items], need, out=ledger.coverage[:, self.items], where=is_fresh
        )
        return np.where(met > 1 - 1e-7, 1.0, met)


def is_single_dose(item: Item) -> bool:
    """A person of its Group needs fewer than two, so a shortage cannot be shared."""
    return bool(item.group) and words.is_counted(item) and 0 < (item.need_per_person or 0) < 2


def rations_of(ledger: Ledger) -> list[Ration]:
    """Each kit, each named ration, and the other items that recur as one for each Group; or else all items.

    Recurring ones first.
    """
    problem = ledger.problem
    needed = problem.need.sum(axis=(0, 2)) > 0
    kits = [
        Ration(ledger, parts, problem.items[parts[0]].kit, True)
        for parts in problem.uses.kits
        if needed[parts].any()
    ]
    in_kit = np.isin(np.arange(len(needed)), [part for kit in kits for part in kit.items])
    names = np.array([item.ration for item in problem.items], dtype=object)
    rations = kits + [
        Ration(ledger, np.flatnonzero(needed & (names == n)), n)
        for n in sorted(set(names[needed & ~in_kit]) - {""})
    ]
    others = needed & ~in_kit & (names == "") & _recurs(problem)
    if (lapsing := others & ~problem.carries_over).any():
        others = lapsing
    groups = np.array([name_key(item.group) for item in problem.items], dtype=object)
    rations += [
        Ration(ledger, np.flatnonzero(others & (groups == group))) for group in sorted(set(groups[others]))
    ]
    if not rations and needed.any():
        rations.append(Ration(ledger, np.flatnonzero(needed)))
    return sorted(rations, key=lambda ration: not ration.recurs)


def _recurs(problem: Problem) -> Flags:
    """[item]: needed again and again, like food, and not once, like a tent."""
    return ~problem.carries_over | ((problem.need > 0).sum(axis=2) > max(1, problem.periods / 2)).any(axis=0)
