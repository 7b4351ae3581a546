"""The types that sheets, columns and settings are declared with."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import Enum, StrEnum
from functools import cache
from typing import Any

from hscp_excel.problem.schema.maximums import LARGEST_NUMBER
from hscp_excel.problem.schema.translations import translated


class CellKind(Enum):
    """What a cell holds. The value is how the manual says it."""

    TEXT = "text"  # read as str
    NAME = "name"  # str; one that `refers_to` a sheet is given as that sheet spells it
    CHOICE = "choice"  # a member of `choices`
    YES_NO = "yes or no"  # bool
    NUMBER = "number"  # float
    MONEY = "money"  # float
    SHARE = "share"  # float, from 0 to 1 unless the range says otherwise
    WHOLE = "whole number"  # int
    PERIOD = "period or date"  # int, counted from 1
    DATE = "date"  # datetime.date
    EXPIRY = "date, month or period"  # the last good day as a datetime.date, or a period as an int
    ANY = "any"  # the cell as it is, for a column whose type depends on its row


NUMERIC = frozenset({CellKind.NUMBER, CellKind.MONEY, CellKind.SHARE, CellKind.WHOLE})
_WITH_SEPARATORS = "[>=1000]#,##0;General"  # small figures keep every decimal
_NUMBER_FORMATS = {
    CellKind.TEXT: "@",
    CellKind.NAME: "@",
    CellKind.SHARE: "0.0%",
    CellKind.DATE: "yyyy-mm-dd",
}


@dataclass(frozen=True, eq=False)
class ColumnSpec:
    """A column of a sheet, or a row of Settings."""

    name: str
    kind: CellKind
    help: str = ""
    unit: str = ""
    per: tuple[str, ...] = ()  # what a figure is for each one of: "period", "unit", "trip" and so on
    required: bool = False
    default: str | float | bool | None = None  # what a blank is read as
    blank: str = ""  # what a blank means, in words, where there is no default
    low: float = 0
    high: float | None = None  # None: see `highest`; for a period, the last of the plan
    above_low: bool = False  # `low` itself is not allowed
    choices: type[StrEnum] | None = None
    suggestions: tuple[str, ...] = ()  # in its drop-down, after any choices
    picks_from: str = ""  # as `refers_to`, but only for the drop-down: the job that uses it judges it
    refers_to: str = ""  # "Sites", "Items" or "Vehicles"
    synonyms: tuple[str, ...] = ()
    shapes_plan: bool = True  # part of the fingerprint
    is_rare: bool = False  # folded away in the template while it is empty
    since: int = 1  # the first workbook format that reads it
    before_format: Mapping[int, Mapping[str, Any]] = field(
        default_factory=dict
    )  # the fields that differ there

    @property
    def other_names(self) -> tuple[str, ...]:
        return (*self.synonyms, *(word for name in (self.name, *self.synonyms) for word in translated(name)))

    @property
    def highest(self) -> float:
        if self.high is not None:
            return self.high
        return 1 if self.kind is CellKind.SHARE else LARGEST_NUMBER

    @property
    def options(self) -> tuple[str, ...]:
        """The fixed words of its drop-down, if it has one."""
        if self.kind is CellKind.YES_NO:
            return ("yes", "no")
        return tuple(choice.value for choice in self.choices or ())

    @property
    def number_format(self) -> str:
        if self.kind in NUMERIC - {CellKind.SHARE} and self.unit != "degrees":
            return _WITH_SEPARATORS
        return _NUMBER_FORMATS.get(self.kind, "General")

    @property
    def width(self) -> int:
        """In characters, with room for a filter button."""
        content = 24 if self.kind is CellKind.NAME else 16 if self.kind is CellKind.TEXT else 11
        return max(content, len(self.name) + 5, *(len(option) + 3 for option in self.options))

    @property
    def when_blank(self) -> str:
        """What a blank means, in words. Empty for a required column."""
        if isinstance(self.default, bool):
            return "yes" if self.default else "no"
        if isinstance(self.default, float | int):
            return self._show(self.default)
        return str(self.default or self.blank)

    @property
    def allowed(self) -> str:
        """What may be typed, in words that can follow "Type"."""
        if self.options:
            *others, last = *self.options, *self.suggestions
            return f"{', '.join(others)} or {last}"
        if sheet := self.refers_to or self.picks_from:
            return f"a name from {sheet}"
        if self.kind is CellKind.PERIOD:
            return "a period number or a date"
        if self.kind is CellKind.EXPIRY:
            return "a date, a month with its year, or a period number"
        if self.kind not in NUMERIC:
            return {CellKind.NAME: "a name", CellKind.DATE: "a date"}.get(self.kind, "text")
        noun = {CellKind.WHOLE: "a whole number", CellKind.SHARE: "a share"}.get(self.kind, "a number")
        low = self._show(self.low)
        if self.highest < LARGEST_NUMBER:
            start = f"above {low}, up" if self.above_low else f"from {low}"
            return f"{noun} {start} to {self._show(self.highest)}"
        if self.low <= -LARGEST_NUMBER:
            return noun
        return f"{noun} above {low}" if self.above_low else f"{noun} of {low} or more"

    def _show(self, number: float) -> str:
        return f"{number * 100:g}%" if self.kind is CellKind.SHARE else f"{number:,.10g}"


@dataclass(frozen=True, eq=False)
class SheetSpec:
    """A sheet that holds one table."""

    name: str
    help: str
    columns: tuple[ColumnSpec, ...]
    key: tuple[str, ...] = ()  # no two rows may agree in all these columns
    required: bool = False
    synonyms: tuple[str, ...] = ()
    wide: str = ""  # the figure that may instead be spread out over several columns
    across: tuple[str, ...] = ()  # the columns whose values may then be their headers
    has_lots: bool = (
        False  # rows with one key add up, if a column of lots or of the user's own tells them apart
    )
    is_rare: bool = False  # hidden in a new workbook while it is empty
    may_repeat: bool = False  # the key only names a row, and rows may share it
    yields_name: bool = False  # added after workbooks were in use, so a user's own sheet may have its name
    shapes_plan: bool = True  # False: its mistakes stop only the job that uses it; not in the fingerprint
    notes: tuple[str, ...] = ()  # the headers of columns that HSCP itself adds, for people to read
    since: int = 1  # the first workbook format that reads it
    unread: tuple[
        ColumnSpec, ...
    ] = ()  # those of a later format, which count as blank; see `sheet_in_format`

    def column(self, name: str) -> ColumnSpec:
        return next(column for column in self.columns if column.name == name)

    @property
    def other_names(self) -> tuple[str, ...]:
        return (*self.synonyms, *translated(self.name))

    @property
    def headers(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.columns)


@cache
def columns_in_format(columns: tuple[ColumnSpec, ...], version: int) -> tuple[ColumnSpec, ...]:
    """Those that a workbook of this format has, with the meaning that they have there."""
    return tuple(_in_format(column, version) for column in columns if column.since <= version)


def _in_format(column: ColumnSpec, version: int) -> ColumnSpec:
    for changed_in, fields in sorted(column.before_format.items(), reverse=True):
        column = replace(column, **fields) if version < changed_in else column
    return column


@cache
def sheet_in_format(spec: SheetSpec, version: int) -> SheetSpec:
    """The sheet as a workbook of this format has it: the very same object where nothing differs."""
    columns = columns_in_format(spec.columns, version)
    if columns == spec.columns:
        return spec
    key = tuple(name for name in spec.key if spec.column(name).since <= version)
    return replace(spec, columns=columns, key=key, unread=tuple(c for c in spec.columns if c.since > version))
