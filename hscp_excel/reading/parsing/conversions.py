"""What to multiply a figure by for all that qualifies it. What is not understood is refused."""

import math
from dataclasses import replace

from hscp_excel.problem.schema.columns import CellKind, ColumnSpec
from hscp_excel.reading.parsing import units
from hscp_excel.reading.parsing.context import Context
from hscp_excel.reading.parsing.currencies import same_currency
from hscp_excel.reading.parsing.item_units import ItemUnits
from hscp_excel.reading.parsing.qualifiers import Qualifier, Words, qualifier
from hscp_excel.reading.parsing.text import CellError, quoted, word_key

LIMITS_BY_MEASURE = ("Storage", "Throughput")  # whose weight or volume says what the row's Measure is
_TIMES = ("seconds", "hours", "days", "periods")
_COUNTS = {"people": "person", "trips": "trip", "vehicles": "vehicle", "degrees": "degree"}


class UnitError(CellError):
    """The mistake is in these words, wherever they stand, and not in the figure."""

    def __init__(self, text: str, what: str = "", fix: str = "") -> None:
        super().__init__(what, fix)
        self.text = text


class Converter:
    def __init__(self, column: ColumnSpec, context: Context) -> None:
        self.column, self.context = column, context
        self.doubts: dict[str, str] = {}

    def parse(self, text: str, item: ItemUnits | None = None) -> Qualifier:
        column = self.column
        if column.unit == "km/h" or (item and column.unit == "units" and item.is_counted_in(text)):
            return Qualifier(text, counted=(word_key(text),) * bool(text))
        of_money = column.kind is CellKind.MONEY or (
            column.kind is CellKind.NUMBER and "unit" in column.per and not column.unit
        )
        return qualifier(
            text, of_money, column.unit in _TIMES or column.name == "Periods", self.context.currency
        )

    def factor(
        self, header: str, row: str, cell: str, item: ItemUnits | None, is_typed: bool = False
    ) -> float:
        """A unit that `is_typed` beside the figure overrules the header's. Otherwise all must agree."""
        said = [self.parse(text, item) for text in (header, row, cell)]
        if is_typed and said[2].counted:
            said[0] = replace(said[0], counted=(), multiple=1)
        multiples, sizes, rates = {}, {}, {}
        for each in said:
            try:
                self._note_currency(each.currency)
                if each.multiple != 1:
                    multiples[each.text] = each.multiple
                if each.counted:
                    sizes[each.text] = self._size(each, item)
                if each.pers:
                    rates[each.text] = math.prod(self._rate(each, per, item) for per in each.pers)
            except CellError as error:
                raise UnitError(each.text, error.what, error.fix) from None
        return math.prod(map(self._agreed, (multiples, sizes, rates)))

    def _agreed(self, factors: dict[str, float]) -> float:
        first, *others = factors.values() or [1.0]
        if not all(math.isclose(first, other) for other in others):
            both = " and in ".join(map(quoted, factors))
            raise CellError(
                f"This {self.column.name} is said to be both in {both}.", "Take out the wrong one."
            )
        return first

    def _note_currency(self, currency: str) -> None:
        known = self.context.currency = self.context.currency or currency or None
        if currency and known and not same_currency(known, currency):
            raise CellError(
                f"This is in {currency}, but other money in the workbook is in {known}.",
                f"Convert all money to one currency. If these figures are in {known} already, say so here.",
            )

    def _size(self, said: Qualifier, item: ItemUnits | None) -> float:
        column, key, thing = self.column, units.unit_key(said.counted), units.thing(said.counted)
        sizes = units.SPEEDS if column.unit == "km/h" else units.CONVERTIBLE.get(column.unit, {})
        if key in sizes:
            return sizes[key]
        if column.unit == "periods" or column.name == "Periods":
            return self._one_period(said, said.counted)
        if column.name in LIMITS_BY_MEASURE and (measure := units.measure_of(said.counted)):
            return measure[1]
        if column.unit == "units" or column.name in LIMITS_BY_MEASURE:
            return self._in_units(said, said.counted, item)
        if thing == _COUNTS.get(column.unit):
            return 1
        if column.kind is CellKind.SHARE and (
            units.is_percent(said.text) or key in ("share", "fraction", "01")
        ):
            return 1  # what the % does depends on the figures
        if column.kind is CellKind.MONEY or column.unit not in ("", "degrees"):
            raise self._refusal(said)
        # A score or a rate has no unit, so these words are most likely a remark.
        what = f"{quoted(said.text)} is not understood, so {column.name} is read as it stands."
        self.doubts[what] = f"{column.help} If the figures fit that, take those words out."
        return 1

    def _rate(self, said: Qualifier, per: Words, item: ItemUnits | None) -> float:
        column, thing = self.column, units.thing(per)
        seconds = units.SECONDS.get(units.unit_key(per))
        if "period" in column.per and (seconds or thing == "period"):
            # In format 2 each row's Needed says how often, and is checked against this.
            is_by_row = column.name == "Need per person" and self.context.format > 1
            return 1 if is_by_row else self._one_period(said, per)
        is_own = {
            "day": seconds == units.DAY,
            "tonne": units.measure_of(per) == ("kg", 1000),
            "pack": thing in units.PACKS,
        }
        if thing in column.per or any(is_own.get(word) for word in column.per):
            return 1
        if "unit" in column.per and per and not seconds:
            return 1 / self._in_units(said, per, item)
        raise self._refusal(said)

    def _in_units(self, said: Qualifier, words: Words, item: ItemUnits | None) -> float:
        if item is None:
            if units.thing(words) in ("unit", "piece"):
                return 1
            raise self._refusal(said)
        if item.is_counted_in("".join(words)):
            return 1
        number, doubt = item.units_in(words, said.text)
        if doubt:
            self.doubts[doubt] = "If that is right, type it under Unit on Items."
        return number

    def _one_period(self, said: Qualifier, words: Words) -> float:
        """Where the workbook does not say how long a period is, it may be a day, a week or a month."""
        context, days = self.context, units.SECONDS.get(units.unit_key(words), 0) / units.DAY
        length = context.period_days if context.period_days_typed or context.start_date else None
        if units.thing(words) == "period" or (units.is_about(days, length) if length else 1 <= days <= 31):
            return 1
        if not length or not days:
            raise self._refusal(said)
        raise CellError(
            f"{self.column.name} goes by periods, which last {int(length)} day(s), "
            f"not by {quoted(said.text)}.",
            "Convert the figures to periods, and then take that unit out.",
        )

    def _refusal(self, said: Qualifier) -> CellError:
        fix = "Convert the figures, and then take that unit out. If it is only a remark, just take it out."
        if self.column.unit == "people" and units.thing(said.counted) == "household":
            fix = "Multiply by the people in a household, and then take that unit out."
        what = f"{self.column.name} cannot be given in {quoted(said.text)}."
        return CellError(what, f"{self.column.help} {fix}")
