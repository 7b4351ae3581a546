"""One cell to one typed value, in the light of the other cells of its column."""

import datetime
import math
import re
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from hscp_excel.problem.cells import Formatted, Unreadable, Value
from hscp_excel.problem.schema.choices import Measure, PeriodLength
from hscp_excel.problem.schema.columns import NUMERIC, CellKind, ColumnSpec
from hscp_excel.problem.schema.synonyms import CHOICE_SYNONYMS, NO, YES
from hscp_excel.problem.schema.translations import translated
from hscp_excel.reading.formats.shown_numbers import shown_beside
from hscp_excel.reading.parsing import units
from hscp_excel.reading.parsing.context import Context
from hscp_excel.reading.parsing.conversions import LIMITS_BY_MEASURE, Converter, UnitError
from hscp_excel.reading.parsing.expiry_reader import ExpiryReader
from hscp_excel.reading.parsing.item_units import ItemUnits
from hscp_excel.reading.parsing.numbers import Numeral, as_excel_holds, decimal_mark, read_angle, read_numeral
from hscp_excel.reading.parsing.period_reader import PeriodReader
from hscp_excel.reading.parsing.text import (
    CellError,
    as_text,
    by_word,
    is_blank,
    is_dash,
    is_not_applicable,
    keys,
    nearest,
    quoted,
    word_key,
    words_in,
)

EXCEL_ERRORS = frozenset(
    {"#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!"}
)
_NO_LIMIT = keys("none no_limit unlimited illimité sans_limite ilimitado sin_límite بلا_حد")
_MONTHLY = keys("month months monthly 1_month calendar_month calendar_months mensuel mensual شهري")
_MONTHLY |= set(map(word_key, translated("month")))
_COMPASS = {"Latitude": "NS", "Longitude": "EW"}


class ColumnReader:
    """Reads the cells of one column. `doubts` gathers what deserves a warning, with the first such value."""

    def __init__(
        self, column: ColumnSpec, cells: Sequence[Value], context: Context, unit: str = "", heading: str = ""
    ) -> None:
        """`unit` is what the header says of its figures. Raises CellError if no figure could be in that."""
        self.column, self.cells, self.context, self.unit = column, cells, context, unit
        self.in_percent = column.kind is CellKind.SHARE and units.is_percent(unit)
        self.doubts: dict[str, tuple[Value, str]] = {}
        self.converter = Converter(column, context)
        self.periods = PeriodReader(column, cells, context, f"{unit} {heading}".strip(), self.doubts)
        self.expiries = ExpiryReader(cells, self.doubts)
        self.converted: tuple[str, float] | None = None  # of the last figure read: its unit, and the factor
        if unit and column.kind in NUMERIC and not self.depends_on_item:
            self.converter.factor(unit, "", "", None)

    @property
    def depends_on_item(self) -> bool:
        column = self.column
        return column.unit == "units" or "unit" in column.per or column.name in LIMITS_BY_MEASURE

    def read(self, value: Value, item: ItemUnits | None = None, row_unit: str = "") -> Any:
        """None for a blank. Raises CellError."""
        self.converted = None
        column = self.column
        if is_blank(value):
            return None
        _refuse_unreadable(value)
        if column.kind is CellKind.ANY:
            return value
        if is_dash(value):
            return self._dash(value)
        if (
            isinstance(value, str)
            and not column.required
            and column.kind not in (CellKind.TEXT, CellKind.NAME)
        ):
            key = word_key(value)
            if column.default is None and key in _NO_LIMIT or key and key == word_key(column.blank):
                return None
            if is_not_applicable(value):
                return self._not_applicable(value)
            if column.name == "Period length days" and key in _MONTHLY:
                return PeriodLength.MONTH
        if column.kind in NUMERIC:
            return self._number(value, item, row_unit)
        if column.kind is CellKind.PERIOD:
            return self.periods.period(value)
        if column.kind is CellKind.EXPIRY:
            return self.expiries.read(value)
        if column.kind is CellKind.DATE:
            return self.periods.date(value)
        return self._choice(value) if column.options else self._text(value)

    def _wrong(self, value: Value, what: str) -> CellError:
        return CellError(f"{quoted(value)} {what}.", f"For {self.column.name}, type {self.column.allowed}.")

    def _dash(self, value: Value) -> float | None:
        if self.column.blank == "no limit":
            self.doubts.setdefault(
                f"A dash under {self.column.name} is read as no limit.",
                (value, "Type 0 for a limit of zero."),
            )
        return 0.0 if self.column.required and self.column.kind in NUMERIC else None

    def _not_applicable(self, value: Value) -> None:
        """It may also stand for "not available", and a cost or limit that no one knows is not nothing."""
        column = self.column
        is_time = column.name in ("Period", "Arrives") or column.unit == "periods"
        if is_time or column.blank == "no limit" or column.kind is CellKind.MONEY:
            what = f"{quoted(value)} under {column.name} is read as {column.when_blank}."
            self.doubts.setdefault(
                what, (value, "If that is right, clear the cell. If not, type your best guess.")
            )

    def _text(self, value: Value) -> str:
        is_name = self.column.kind is CellKind.NAME
        names = self.context.names.get(self.column.refers_to)
        if names and (found := names.find(value)):
            return found
        if is_name and isinstance(value, datetime.date | datetime.time | datetime.timedelta):
            raise CellError(
                f"{self.column.name} holds a date or time, {as_text(value)}, in place of a name.",
                "Excel does that to names such as 1-2. Type it again with an apostrophe first: '1-2.",
            )
        return as_text(value)

    def _choice(self, value: Value) -> Any:
        text = as_text(value)
        key = word_key(text)
        if key in self._words and (text.isdecimal() or not key.isdecimal()):  # -1 and 0.1 are not 1
            return self._words[key]
        if self.column.choices is Measure and (measure := units.measure_of(words_in(text))):
            return Measure(measure[0])  # the limits beside it are converted
        if near := nearest(text, by_word(self.column.options)):
            raise CellError(
                f"{quoted(value)} is not a choice for {self.column.name}.", f'Did you mean "{near}"?'
            )
        raise self._wrong(value, "is not one of the choices")

    @cached_property
    def _words(self) -> dict[str, Any]:
        if self.column.choices is None:
            return {word_key(word): word in YES for word in (*YES, *NO)}
        return {
            word_key(word): choice
            for choice in self.column.choices
            for word in (
                choice.value,
                f"{choice.value}s",
                *CHOICE_SYNONYMS.get(choice, ()),
                *translated(choice),
            )
        }

    def _number(self, value: Value, item: ItemUnits | None, row_unit: str) -> float | int:
        label = ""
        if isinstance(value, str):
            number, label = self._number_in_text(value)
        elif isinstance(value, int | float) and not isinstance(value, bool):
            number = float(value) if abs(value) < 1e300 else math.inf
        else:
            raise self._wrong(value, "is not a number" if isinstance(value, bool) else "is a date or time")
        if isinstance(value, Formatted):
            label, scale = shown_beside(value.code)
            is_share = "%" in label and not self.column.unit and self.column.kind is not CellKind.MONEY
            number, label = (number, "") if is_share else (number * scale, label)
        if label or row_unit or self.unit:
            number *= self._factor(value, label, item, row_unit)
        if (self.in_percent or row_unit == "%") and not label:
            number = self._under_percent_header(value, number)
        if not math.isfinite(number):
            raise self._wrong(value, "is not a usable number")
        number = as_excel_holds(number)
        return int(number) if self.column.kind is CellKind.WHOLE and number.is_integer() else number

    def _number_in_text(self, text: str) -> tuple[float, str]:
        compass = _COMPASS.get(self.column.name)
        if compass and (angle := read_angle(text, compass)) is not None:
            return angle, ""
        if numeral := read_numeral(text):
            return self._settle(text, numeral), numeral.label
        raise self._wrong(text, "is not a number")

    def _settle(self, text: str, numeral: Numeral) -> float:
        readings = sorted(set(numeral.readings.values()), key=abs)
        if len(readings) == 1:
            return readings[0]
        if mark := self._decimal_mark:
            return numeral.readings[mark]
        fraction, thousands = readings
        if self.column.kind is CellKind.SHARE or self.column.unit == "degrees":
            return fraction
        is_plain = (
            self.converter.parse(self.unit).multiple == self.converter.parse(numeral.label).multiple == 1
        )
        if self.column.unit in ("people", "trips") and is_plain and not fraction.is_integer():
            return thousands
        # Other files can tell, but no one means 1.2 by a Quantity of 1.200.
        mark, has_last_zero, is_goods = (
            self.context.decimal_mark(),
            round(fraction, 2) == fraction,
            self.column.unit == "units",
        )
        if mark and not (numeral.readings[mark] == fraction and has_last_zero and is_goods):
            if numeral.readings[mark] == fraction and (has_last_zero or is_goods):
                what = (
                    f"Figures such as this are read with {mark!r} as the decimal mark, as in the other files."
                )
                fix = f"If {quoted(text)} means {thousands:.0f} and not {fraction:g}, take out the {mark!r}."
                self.doubts.setdefault(what, (text, fix))
            return numeral.readings[mark]
        raise CellError(
            f"{quoted(text)} could mean {thousands:.0f} or {fraction:g}, and its column does not show which.",
            f"If you mean {thousands:.0f}, type it with no comma or point. If you mean {fraction:g}, type "
            + (f"{fraction:g}." if has_last_zero else f"{fraction:.4f}, with the last 0."),
        )

    @cached_property
    def _decimal_mark(self) -> str | None:
        return decimal_mark(self.cells)

    def _factor(self, value: Value, label: str, item: ItemUnits | None, row_unit: str) -> float:
        column, converter, is_typed = self.column, self.converter, isinstance(value, str)
        if label == "%" and (column.kind is CellKind.SHARE or column.name.endswith(" weight")):
            return 0.01
        if column.kind is CellKind.MONEY or column.unit == "people":  # elsewhere it could be metres
            label = re.sub(r"\b[mM]$", "million", label)
        said = converter.parse(label, item)
        has_no_unit = not column.unit and not self.depends_on_item or column.unit == "degrees"
        if is_typed and (said.has_remark or (said.counted and has_no_unit and not said.currency)):
            raise self._wrong(value, "is not a plain number")
        try:
            factor = converter.factor(self.unit, row_unit, label, item, is_typed)
        except UnitError as error:
            if error.text != label or not error.what:
                raise
            start = "" if said.currency else f"{quoted(value)} is not a plain number. "
            start = start if is_typed else f"This cell's number format shows {quoted(label)}. "
            raise CellError(start + error.what, error.fix) from None
        for what, fix in converter.doubts.items():
            self.doubts.setdefault(what, (value, fix))
        self.converted = ", ".join(dict.fromkeys(filter(None, (self.unit, row_unit, label)))), factor
        return factor

    def _under_percent_header(self, value: Value, number: float) -> float:
        # Excel stores a cell that shows 80% as 0.8, so a small number under "(%)" can be either.
        if number > 1 or number == 0:
            return number / 100
        if isinstance(value, Formatted) and "%" in value.code and "%" not in self.unit:
            return number
        if any(isinstance(cell, int | float) and cell > 1 for cell in self.cells):
            raise CellError(
                f"{quoted(value)} could mean {number:g}% or {number * 100:g}%.",
                'Take "%" out of the header and type every figure with its % sign.',
            )
        self.doubts.setdefault(
            f"Under a header with %, {self.column.name} is read so that 0.5 is 50%.",
            (value, 'If that is wrong, take "%" out of the header and type each figure with its % sign.'),
        )
        return number


def _refuse_unreadable(value: Value) -> None:
    if isinstance(value, Unreadable) and value.is_unsaved_formula:
        raise CellError(
            "This formula has no saved result.",
            "Open the workbook in Excel, let it calculate (in LibreOffice, Ctrl+Shift+F9) and save it.",
        )
    if isinstance(value, Unreadable) or (isinstance(value, str) and value.strip() in EXCEL_ERRORS):
        raise CellError(f"The cell shows the error {as_text(value)}.", "Mend its formula, or type a value.")
