"""Lots, and which of them a plan uses.

The `lot` axis begins with one position for each item, for its goods that are in no lot. `Problem.lots`
follow.
"""

import datetime
from dataclasses import dataclass

from hscp_excel.problem import axes

NEVER = 10**9  # as a last period
NO_NAME = "-"  # in a count: the goods that are in no named lot, where a blank would be all of the item


@dataclass(frozen=True)
class Lot:
    """Goods of one item that share a name, a Use by, a donor and an earmark."""

    item: str
    name: str = ""
    use_by: datetime.date | None = None  # None if it has none, or if the plan has no dates
    last_period: int = NEVER  # in which it may be handed out, counted from 0; below 0 if in none
    donor: str = ""
    only_for: str = ""  # as typed
    areas: frozenset[str] | None = None  # that `only_for` stands for

    @property
    def expiry(self) -> str:
        if self.use_by:
            return self.use_by.isoformat()
        return "" if self.last_period == NEVER else f"period {self.last_period + 1}"

    @property
    def names(self) -> tuple[str, ...]:
        """What a saved plan knows it by."""
        return self.item, self.name, self.expiry, self.donor, self.only_for

    @property
    def label(self) -> str:
        """Its name, or failing that what else tells it apart. Empty for goods in no lot."""
        return self.name or str(self)

    def limits(self, periods: int) -> "Lot":
        """With only what a plan of so many periods must keep to."""
        last = max(-1, self.last_period) if self.last_period < periods else NEVER
        return Lot(self.item, last_period=last, areas=self.areas)

    def __str__(self) -> str:
        where = self.only_for or ", ".join(sorted(self.areas or ()))
        parts = {"lot": self.name, "use by": self.expiry, "from": self.donor, "only for": where}
        return ", ".join(f"{word} {text}" for word, text in parts.items() if text)


@dataclass(frozen=True, eq=False)
class Picks:
    """The lots that are meant. They are followed as far as those goods are there, and None leaves it open."""

    shipments: axes.LotsOnRoutes | None = None
    supply: axes.LotsAtSites | None = None
    given: axes.LotsAtSites | None = None  # handed out for the need of their own item
    instead: axes.LotsAtSites | None = None  # handed out for the need of the item that theirs replaces
    receipts: axes.LotsOnRoutes | None = None  # this and the next only of the past
    recounted: axes.LotsAtSites | None = None
    is_exact: bool = True  # if not, a lot stands for all those with the same limits
