"""One cell to one typed value, in the light of the other cells of its column."""

import datetime
import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from hscp_excel.problem.cells import Unreadable, Value
from hscp_excel.problem.schema.columns import NUMERIC, Column, Kind
from hscp_excel.problem.schema.synonyms import CHOICE_SYNONYMS, NO, YES
from hscp_excel.reading import units
from hscp_excel.reading.context import Context
from hscp_excel.reading.dates import DAY_FIRST, MONTH_FIRST, date_from_serial, date_readings, period_label
from hscp_excel.reading.numbers import Numeral, as_excel_holds, decimal_mark, read_angle, read_numeral
from hscp_excel.reading.text import CellError, as_text, by_word, is_blank, is_dash, nearest, quoted, word_key

EXCEL_ERRORS = frozenset(
    {"#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!"}
)
_NO_LIMIT = frozenset({"none", "nolimit", "unlimited"})
_COMPASS = {"Latitude": "NS", "Longitude": "EW"}


class ColumnReader:
    """Reads the cells of one column. `doubts` gathers what deserves a warning, with the first such value."""

    def __init__(self, column: Column, cells: Sequence[Value], context: Context, unit: str = "") -> None:
        self.column, self.cells, self.context = column, cells, context
        has_calendar = context.period_days_typed or context.start_date
        # In format 2 each row's Needed says how often, and the header is checked against that.
        is_by_row = column.name == "Need per person" and context.format > 1
        period_days = (
            units.days_in(unit, None) if is_by_row else context.period_days if has_calendar else None
        )
        self.scale = units.header_scale(column, unit, period_days)
        self.in_percent = column.kind is Kind.SHARE and units.is_percent(unit)
        self.doubts: dict[str, tuple[Value, str]] = {}
        if column.kind is Kind.MONEY and (currency := units.currency_of(unit)):
            self._note_currency(currency)

    def read(self, value: Value) -> Any:
        """None for a blank. Raises CellError."""
        column = self.column
        if is_blank(value):
            return None
        _refuse_unreadable(value)
        if column.kind is Kind.ANY:
            return value
        if is_dash(value):
            return self._dash(value)
        if isinstance(value, str) and not column.required and column.kind not in (Kind.TEXT, Kind.NAME):
            key = word_key(value)
            if column.default is None and key in _NO_LIMIT or key and key == word_key(column.blank):
                return None
        if column.kind in NUMERIC:
            return self._number(value)
        if column.kind is Kind.PERIOD:
            return self._period(value)
        if column.kind is Kind.DATE:
            return self._date(value)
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

    def _text(self, value: Value) -> str:
        is_name = self.column.kind is Kind.NAME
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
            for word in (choice.value, f"{choice.value}s", *CHOICE_SYNONYMS.get(choice, ()))
        }

    def _number(self, value: Value) -> float | int:
        label = ""
        if isinstance(value, str):
            number, label = self._number_in_text(value)
        elif isinstance(value, int | float) and not isinstance(value, bool):
            number = float(value) if abs(value) < 1e300 else math.inf
        else:
            raise self._wrong(value, "is not a number" if isinstance(value, bool) else "is a date or time")
        number *= self._scale_of(value, label)
        if self.in_percent and not label:
            number = self._under_percent_header(value, number)
        if not math.isfinite(number):
            raise self._wrong(value, "is not a usable number")
        number = as_excel_holds(number)
        return int(number) if self.column.kind is Kind.WHOLE and number.is_integer() else number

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
        if self.column.kind is Kind.SHARE:
            return fraction
        if self.column.unit in ("people", "trips") and self.scale == 1 and not fraction.is_integer():
            return thousands
        raise CellError(
            f"{quoted(text)} could mean {thousands:.0f} or {fraction:g}, and its column does not show which.",
            f"If you mean {thousands:.0f}, type it with no comma or point. If you mean {fraction:g}, type "
            + (f"{fraction:g}." if round(fraction, 2) == fraction else f"{fraction:.4f}, with the last 0."),
        )

    @cached_property
    def _decimal_mark(self) -> str | None:
        return decimal_mark(self.cells) or self.context.decimal_mark()

    def _scale_of(self, value: Value, label: str) -> float:
        column = self.column
        if not label:
            return self.scale
        if label == "%" and (column.kind is Kind.SHARE or column.name.endswith(" weight")):
            return 0.01
        may_be_money = column.kind is Kind.MONEY or (column.kind is Kind.NUMBER and not column.unit)
        if may_be_money and (currency := units.currency_of(label)):
            self._note_currency(currency)
            return self.scale
        if (scale := units.label_scale(column, label)) is not None:
            return scale
        raise self._wrong(value, "is not a plain number")

    def _note_currency(self, currency: str) -> None:
        known = self.context.currency = self.context.currency or currency
        if not units.same_currency(known, currency):
            raise CellError(
                f"This is in {currency}, but other money in the workbook is in {known}.",
                "Convert all money to one currency.",
            )

    def _under_percent_header(self, value: Value, number: float) -> float:
        # Excel stores a cell that shows 80% as 0.8, so a small number under "(%)" can be either.
        if number > 1 or number == 0:
            return number / 100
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

    def _period(self, value: Value) -> int:
        context = self.context
        if not date_readings(value) and not date_from_serial(value):
            label = period_label(value)
            if label is None:
                raise self._wrong(value, "is not a period")
            if context.period_days_typed and context.period_days not in label[1]:
                self.doubts.setdefault(
                    f"Labels here are read as period numbers, and a period is {context.period_days} day(s).",
                    (value, "Check Period length days in Settings."),
                )
            return label[0]
        if context.period_days is None:
            raise CellError
        if context.start_date is None:
            raise CellError(
                "A date stands for a period here, but Start date is not set.",
                "Fill in Start date in Settings, or type period numbers.",
            )
        date = self._date(value)
        if date < context.start_date and self.column.name not in ("Closed from", "Arrives"):
            raise CellError(
                f"{date} is before the Start date, {context.start_date}.",
                "Correct the date, or remove what no longer applies.",
            )
        return max((date - context.start_date).days // context.period_days, 0) + 1

    def _date(self, value: Value) -> datetime.date:
        readings = date_readings(value)
        dates = sorted(set(readings.values()))
        if len(dates) > 1 and self._date_order is None:
            raise CellError(
                f"{quoted(value)} could mean {dates[0]:%d %B %Y} or {dates[1]:%d %B %Y}.",
                f"Type it year first, as {dates[0]} or {dates[1]}.",
            )
        date = readings[self._date_order or ""] if len(dates) > 1 else next(iter(dates), None)
        date = date or date_from_serial(value)
        if date is None or not 1950 <= date.year <= 2200:
            raise CellError(f"{quoted(value)} is not a date.", "Type it year first, such as 2027-03-31.")
        return date

    @cached_property
    def _date_order(self) -> str | None:
        """The one order in which every date of the column exists, or failing that falls within the plan."""
        dates = [found for cell in set(self.cells) if (found := date_readings(cell))]
        orders = [order for order in (DAY_FIRST, MONTH_FIRST) if all(order in found for found in dates)]
        start, periods, days = self.context.start_date, self.context.periods, self.context.period_days
        if len(orders) == 2 and start and periods and days and self.column.high is None:
            within = range(periods * days)
            orders = [order for order in orders if all((d[order] - start).days in within for d in dates)]
        return orders[0] if len(orders) == 1 else None


def _refuse_unreadable(value: Value) -> None:
    if isinstance(value, Unreadable) and value.is_unsaved_formula:
        raise CellError(
            "This formula has no saved result.",
            "Open the workbook in Excel, let it calculate (in LibreOffice, Ctrl+Shift+F9) and save it.",
        )
    if isinstance(value, Unreadable) or (isinstance(value, str) and value.strip() in EXCEL_ERRORS):
        raise CellError(f"The cell shows the error {as_text(value)}.", "Mend its formula, or type a value.")
