"""How many of an item's own units there are in a tonne, a carton or a 50 kg bag of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from hscp_excel.reading.parsing.text import CellError, quoted, word_key, words_in
from hscp_excel.reading.parsing.units import PACKS, is_about, is_bulk, is_unit, measure_of, thing


@dataclass(eq=False)
class ItemUnits:
    typed: Mapping[str, Any]  # its row of Items
    has_mistake: bool = False
    assumed: str = ""  # the word taken for its Unit or its pack, which no other word can then be

    @property
    def name(self) -> str:
        return quoted(self.typed.get("Item"))

    @property
    def unit(self) -> str:
        return self.typed.get("Unit", "")

    def is_counted_in(self, text: str) -> bool:
        return bool(self.unit) and word_key(text).removesuffix("s") == word_key(self.unit).removesuffix("s")

    def units_in(self, words: Sequence[str], text: str) -> tuple[float, str]:
        """The number, and a doubt if it rests on a guess. Raises CellError where Items does not tell."""
        own, counted = words_in(self.unit), thing(words)
        own_things = {thing(own), *(thing([word]) for word in own), thing(words_in(self.name)[-1:])}
        if amount := _amount(words):
            if (units := self._units_in_amount(amount, words, own_things)) is not None:
                return units, ""
        elif counted == "unit" or counted in own_things or (counted == "piece" and not is_bulk(self.unit)):
            return 1, ""
        elif counted in PACKS and (pack := self._pack(counted, own_things)):
            return pack, ""
        is_unknown = not self.unit and not (amount and self._size(amount[0]))
        if is_unknown and (amount or is_unit(" ".join(words))) and self._assume(str(amount or counted)):
            return 1, f"{self.name} has no Unit on Items, so it is taken to be counted in {quoted(text)}."
        if self.has_mistake:
            raise CellError
        its = f"is counted in {quoted(self.unit)}" if self.unit else "has no Unit"
        fix = "Convert the figures to the item's Unit, and then take those words out."
        if amount and amount[0] == "kg":
            fix = "Fill in its Weight kg on Items."
        elif counted in PACKS and self.unit and not self.typed.get("Pack size"):
            fix = f"Type how many are in one under Pack size on Items. Or: {fix}"
        elif not self.unit:
            fix = (
                "If that is what it is counted in, type it under Unit on Items. If not, convert the figures."
            )
        raise CellError(f"{self.name} {its}, and Items does not say how much {quoted(text)} is of it.", fix)

    def _units_in_amount(
        self, amount: tuple[str, float], words: Sequence[str], things: set[str]
    ) -> float | None:
        measure, size = amount
        own = _amount(words_in(self.unit))
        if own and own[0] == measure:
            return size / own[1]
        one = self._size(measure)
        if one and is_about(size, one) and any(thing([word]) in things for word in words):
            return 1  # a 50 kg bag weighs a little more with its bag
        # Volume m3 is the room that it takes, packing and all, which says little of the litres inside.
        return size / one if one and (measure == "kg" or size in (1, one)) else None

    def _size(self, measure: str) -> float | None:
        return self.typed.get("Weight kg" if measure == "kg" else "Volume m3")

    def _pack(self, counted: str, things: set[str]) -> float | None:
        """A carton is the pack, unless the item is itself a bag or the like, or has no pack to speak of."""
        pack = self.typed.get("Pack size")
        if counted == "pack" or (
            pack and pack > 1 and not things & (PACKS - {"can"}) and self._assume(counted)
        ):
            return pack
        return None

    def _assume(self, word: str) -> bool:
        self.assumed = self.assumed or word
        return self.assumed == word


def _amount(words: Sequence[str]) -> tuple[str, float] | None:
    """The kg or m3 in "tonnes", "25 kg" or "bags of 25 kg"."""
    numbers = [word for word in words if word[0].isdigit()]
    if not numbers:
        return measure_of(words)
    rest = [word for word in words if word not in (*numbers, "of", "de") and thing([word]) not in PACKS]
    measure, (whole, _, fraction) = measure_of(rest), numbers[0].replace(",", ".").partition(".")
    if not measure or len(numbers) > 1 or len(fraction) > 2 or not f"{whole}{fraction}".isdigit():
        return None
    size = measure[1] * float(f"{whole}.{fraction}")
    return (measure[0], size) if size else None
