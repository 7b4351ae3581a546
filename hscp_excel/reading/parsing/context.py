"""What reading one sheet needs to know of the others."""

import contextlib
import datetime
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property

from hscp_excel.problem.cells import Value
from hscp_excel.problem.schema.maximums import FORMAT
from hscp_excel.problem.timeline import Timeline
from hscp_excel.reading.parsing.item_units import ItemUnits
from hscp_excel.reading.parsing.text import as_text, by_word, name_key, nearest, quoted

_COMPARISONS = (
    200_000  # suggestions stop after this many, so that a wholly wrong list is still refused quickly
)
_A_SLIP = 0.85  # of likeness: one letter wrong in seven


class Names:
    """The names on Sites, Items or Vehicles."""

    def __init__(self, sheet: str, names: Iterable[str]) -> None:
        self.sheet = sheet
        self._spelling: dict[str, str] = {}
        for name in names:
            self._spelling.setdefault(name_key(name), name)
        self.spellings = frozenset(self._spelling.values())
        self._advice: dict[str, str] = {}

    def find(self, value: Value) -> str | None:
        """The name as its own sheet spells it."""
        found = self._spelling.get(name_key(as_text(value)))
        if found is None and isinstance(value, int | float) and not isinstance(value, bool):
            alike = self._by_number.get(value, [])  # Excel turns a typed 007 into 7
            return alike[0] if len(alike) == 1 else None
        return found

    def advice(self, unknown: str) -> str:
        if unknown not in self._advice:
            affordable = len(self._advice) * len(self.spellings) < _COMPARISONS
            near = self._meant_by(unknown) if affordable else None
            otherwise = f"Add it to {self.sheet}, or correct the name."
            keep = " If the brackets hold a unit, move it to a column headed Unit." * (
                "(" in unknown and self.sheet == "Items"
            )
            self._advice[unknown] = f"Did you mean {quoted(near)}?{keep}" if near else otherwise
        return self._advice[unknown]

    def _meant_by(self, typed: str) -> str | None:
        """A name that holds it as a whole word, as "Kare / Serer" does "Kare", beats a mere likeness."""
        word = re.compile(rf"(?<!\w){re.escape(name_key(typed))}(?!\w)")
        holders = [name for key, name in self._spelling.items() if word.search(key)]
        if len(holders) == 1 and not nearest(typed, self._by_word, _A_SLIP):
            return holders[0]
        return nearest(typed, self._by_word)

    @cached_property
    def _by_word(self) -> dict[str, str]:
        return by_word(self._spelling.values())

    @cached_property
    def _by_number(self) -> dict[float, list[str]]:
        numbers: dict[float, list[str]] = {}
        for name in self.spellings:
            with contextlib.suppress(ValueError):
                numbers.setdefault(float(name), []).append(name)
        return numbers


@dataclass
class Context:
    """None, or a list left out of `names`, means unknown: its own mistake is reported elsewhere."""

    periods: int | None = None
    start_date: datetime.date | None = None
    period_days: int | None = 1
    period_days_typed: bool = False
    currency: str | None = None  # of the setting, or else of the first amount that names one
    names: dict[str, Names] = field(default_factory=dict)
    decimal_mark: Callable[[], str | None] = lambda: None  # for a column that does not show its own
    format: int = FORMAT
    items: dict[str, ItemUnits] = field(default_factory=dict)
    months_shown_by: str = ""  # a period that makes sense only if periods of 30 days are calendar months

    @property
    def timeline(self) -> Timeline:
        return Timeline(self.start_date, self.period_days or 1)
