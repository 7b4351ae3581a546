"""Which goods meet which need, at what rate, where and until when.

Goods and needs both lie along the item axis. Goods meet the need of their own item, and a substitute also
that of the item which it replaces. In an area they are kept for one of the two: their `home` need.
"""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from hscp_excel.problem.axes import Flags, Floats, Ints
from hscp_excel.problem.lots import NEVER, Lot

if TYPE_CHECKING:
    from hscp_excel.problem.problem import Problem


class Uses:
    """Arrays are by goods unless noted."""

    def __init__(self, problem: "Problem") -> None:
        self.problem, items = problem, problem.items
        at = {item.name: n for n, item in enumerate(items)}
        self.lots = [item.lot or Lot(item.name) for item in items]
        self.item: Ints = np.array([at[lot.item] for lot in self.lots], dtype=np.intp)
        limits = [lot.limits(problem.periods) for lot in self.lots]
        self.last: Ints = np.array([lot.last_period for lot in limits], dtype=np.intp)
        first: dict[Lot, int] = {}
        # The first goods with the same limits.
        self.kind: Ints = np.array([first.setdefault(lot, n) for n, lot in enumerate(limits)], dtype=np.intp)
        self.replaces: Ints = np.array([at.get(items[n].replaces, -1) for n in self.item], dtype=np.intp)
        self.rate: Floats = np.array([items[n].replaces_units for n in self.item], dtype=float)
        names = np.array([item.kit for item in items], dtype=object)
        kits = [np.flatnonzero(names == name) for name in sorted(set(names) - {""})]
        self.kits: list[Ints] = [parts for parts in kits if len(parts) > 1]

    @cached_property
    def family(self) -> Ints:
        """The first of all the goods that lots, substitutes and kits tie to these."""
        own = np.arange(len(self.item))
        ties = [*zip(own, self.item, strict=True), *zip(own, self.replaces, strict=True)]
        ties += [(part, parts[0]) for parts in self.kits for part in parts]
        family = own.copy()
        for one, other in ties:
            if other >= 0 and family[one] != family[other]:
                first, second = sorted((family[one], family[other]))
                family[family == second] = first
        return family

    @cached_property
    def is_tied(self) -> Flags:
        return np.bincount(self.family, minlength=len(self.family))[self.family] > 1

    @cached_property
    def are_plain(self) -> bool:
        """Each item meets its own need and no other, everywhere and always."""
        return not self.is_tied.any()

    @cached_property
    def is_allowed(self) -> Flags:
        """[site, goods]: an earmark lets them go there. Any store may hold them."""
        allowed = np.ones((len(self.problem.sites), len(self.lots)), dtype=bool)
        for goods, lot in enumerate(self.lots):
            if lot.areas is not None:
                allowed[:, goods] = [site.name in lot.areas for site in self.problem.sites]
        return allowed | ~self.problem.is_area[:, None]

    @cached_property
    def is_in_date(self) -> Flags:
        """[goods, period]: they may be handed out."""
        return np.less_equal(np.arange(self.problem.periods), self.last[:, None])

    @cached_property
    def is_written_off(self) -> Flags:
        """[goods, period]: by its end."""
        return np.arange(self.problem.periods) >= self.last[:, None]

    @cached_property
    def stands_in(self) -> Flags:
        """[site, goods]: a substitute, where its own item is never needed."""
        is_needed = self.problem.need.sum(axis=2) > 0
        return (self.replaces >= 0) & ~is_needed[:, self.item]

    @cached_property
    def home(self) -> Ints:
        """[site, goods]"""
        return np.where(self.stands_in, self.replaces, self.item)

    @cached_property
    def worth(self) -> Floats:
        """[site, goods]: how much of the home need one unit meets."""
        return np.where(self.stands_in, self.rate, 1.0) * self.is_allowed

    @cached_property
    def in_turn(self) -> Ints:
        """The order of use: the earliest to expire, then the item itself, and then the most earmarked."""

        def key(goods: int) -> tuple[int, bool, int, int, str]:
            lot, is_substitute = self.lots[goods], bool(self.replaces[goods] >= 0)
            areas = NEVER if lot.areas is None else len(lot.areas)
            day = lot.use_by.toordinal() if lot.use_by else lot.last_period
            return int(self.last[goods]), is_substitute, areas, day, self.problem.items[goods].name

        return np.array(sorted(range(len(self.lots)), key=key), dtype=np.intp)

    @cached_property
    def turn(self) -> Floats:
        """Their place in that order, within their family. 0 for goods that are tied to no others."""
        family = self.family[self.in_turn]
        turn = np.zeros(len(family))
        turn[self.in_turn] = [np.count_nonzero(family[:n] == own) for n, own in enumerate(family)]
        return turn

    def goods_for(self, site: int, need: int) -> list[tuple[int, float]]:
        """Those whose home it is, with their worth."""
        if not self.is_tied[need]:
            return [(need, 1.0)]
        found = np.flatnonzero((self.home[site] == need) & (self.worth[site] > 0))
        return list(zip(found.tolist(), self.worth[site, found].tolist(), strict=True))

    def pooled(self, amounts: Floats) -> Floats:
        """From [site, goods, ...] to [site, need, ...]: what they are worth to their home need."""
        if self.are_plain:
            return amounts
        pooled = np.zeros(amounts.shape)
        worth = self.worth.reshape(*self.worth.shape, *[1] * (amounts.ndim - 2))
        np.add.at(pooled, (np.arange(len(pooled))[:, None], self.home), amounts * worth)
        return pooled

    def met_by(self, given: Floats, instead: Floats) -> Floats:
        """From hand-outs [site, goods, period] to the need [site, need, period] that they meet."""
        met = np.zeros_like(given)
        for goods, (own, other) in enumerate(zip(self.item.tolist(), self.replaces.tolist(), strict=True)):
            met[:, own] += given[:, goods]
            met[:, other] += instead[:, goods] * self.rate[goods]
        return met

    def to_meet(self, needs: Floats) -> Floats:
        """From [site, need, period] to [site, goods, period]: the units that would meet all that they can."""
        others = np.where((self.replaces >= 0)[:, None], needs[:, self.replaces] / self.rate[:, None], 0)
        return (needs[:, self.item] + others) * self.is_allowed[:, :, None] * self.is_in_date
