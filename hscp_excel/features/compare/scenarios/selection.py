"""Reads `Which rows`: a name, or conditions such as "Item = Water, Food; Period = 3 to 5"."""

import operator
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from hscp_excel.problem.schema.columns import NUMERIC, CellKind, ColumnSpec, SheetSpec
from hscp_excel.reading.finding.header_words import match_header, misspelt
from hscp_excel.reading.parsing.text import CellError, by_word, listed, name_key, nearest, quoted, word_key
from hscp_excel.reading.parsing.values import ColumnReader
from hscp_excel.reading.records.table import Row
from hscp_excel.reading.records.tables import Tables

_EVERY_ROW = {"", "all", "allrows", "every", "everyrow"}
_SIGNS = {">=": operator.ge, "<=": operator.le, ">": operator.gt, "<": operator.lt}
_CONDITION = re.compile(r"(.+?)\s*(<>|!=|>=|<=|=|>|<|:)\s*(.*)|(period)s?\s+(\d.*)", re.IGNORECASE)
_NEXT_CONDITION = re.compile(r";|(?:,|\sand\s)(?=\s*[\w -]{1,30}[=<>])", re.IGNORECASE)
_EXAMPLE = "Type a name, or conditions such as: Item = Water; Period = 3 to 5."


@dataclass(frozen=True)
class Condition:
    """Holds for a row if any of `columns` passes the test."""

    columns: tuple[str, ...]
    test: Callable[[Any], bool]

    def holds(self, row: Row) -> bool:
        return any(self.test(row[column]) for column in self.columns)


def find_column(typed: str, columns: tuple[ColumnSpec, ...], what: str) -> ColumnSpec:
    if match := match_header(typed, columns):
        return match.column
    near = misspelt(typed, columns)
    fix = f'Did you mean "{near}"?' if near else f"Type one of: {', '.join(c.name for c in columns)}."
    raise CellError(f"{quoted(typed)} is not {what}.", fix)


def read_conditions(text: str, spec: SheetSpec, tables: Tables) -> list[Condition]:
    """A row is chosen if all of them hold. Raises CellError."""
    reader = _Reader(spec, tables)
    if reader.columns_naming(text):
        return reader.names(text)
    if word_key(text) in _EVERY_ROW:
        return []
    parts = filter(None, map(str.strip, _NEXT_CONDITION.split(text)))
    return [condition for part in parts for condition in reader.part(part)]


@dataclass(frozen=True)
class _Reader:
    spec: SheetSpec
    tables: Tables

    def part(self, text: str) -> list[Condition]:
        found = _CONDITION.fullmatch(text)
        if not found or self.columns_naming(text):
            return self.names(text)
        header, sign, values = (found[1], found[2], found[3]) if found[1] else (found[4], "=", found[5])
        column = find_column(header, self.spec.columns, f"a column of {self.spec.name}")
        if sign in _SIGNS:
            if (
                column.kind not in (*NUMERIC, CellKind.PERIOD)
                or (limit := self._value(column, values)) is None
            ):
                raise CellError(f"{quoted(text)} does not compare numbers.", _EXAMPLE)
            return [Condition((column.name,), lambda value: value is not None and _SIGNS[sign](value, limit))]
        is_one = name_key(values) in self._known(column)
        tests = [self._test(column, value) for value in ([values] if is_one else _split(values))]
        wanted = sign in "=:"
        return [Condition((column.name,), lambda value: any(test(value) for test in tests) == wanted)]

    def names(self, text: str) -> list[Condition]:
        """Names of one kind are alternatives; names of different kinds must all be there."""
        ends = re.split(r"\s+(?:to|->|→)\s+", text, flags=re.IGNORECASE)
        is_one = bool(self.columns_naming(text))
        if not is_one and len(ends) == 2 and "From" in self.spec.headers:
            return [*self.part(f"From = {ends[0]}"), *self.part(f"To = {ends[1]}")]
        kinds: dict[tuple[str, ...], set[str]] = {}
        for name in [text] if is_one else _split(text):
            if not (columns := self.columns_naming(name)):
                known = [word for column in self.spec.columns for word in self._known(column).values()]
                near = nearest(name, by_word(known))
                what = f"{quoted(name)} names nothing on {self.spec.name}."
                raise CellError(what, f"Did you mean {quoted(near)}?" if near else _EXAMPLE)
            if len({self.spec.column(column).refers_to for column in columns}) > 1:
                what = f"{quoted(name)} could be the {listed(columns).replace(' and ', ' or the ')}."
                raise CellError(what, f"Say which, as in: {columns[0]} = {name}")
            kinds.setdefault(columns, set()).add(name_key(name))
        return [Condition(columns, _is_one_of(keys)) for columns, keys in kinds.items()]

    def columns_naming(self, name: str) -> tuple[str, ...]:
        return tuple(column.name for column in self.spec.columns if name_key(name) in self._known(column))

    def _known(self, column: ColumnSpec) -> dict[str, str]:
        """The names that this column may hold."""
        if column.refers_to:
            names = sorted(self.tables.context.names[column.refers_to].spellings)
        elif column.kind in (CellKind.NAME, CellKind.CHOICE) or column.name == "Partner":
            names = [str(row[column.name]) for row in self.tables[self.spec.name] if row[column.name]]
        else:
            names = []
        return {name_key(name): name for name in names}

    def _test(self, column: ColumnSpec, text: str) -> Callable[[Any], bool]:
        ends = re.split(r"\s+to\s+|(?<![\d-]\d\d)(?<=\d)\s*[-–]\s*(?=\d{1,3}$)", text)
        if (
            len(ends) == 2
            and column.kind in (*NUMERIC, CellKind.PERIOD)
            and not re.match(r"\d{4}-\S+$", text)
        ):
            first, last = (self._value(column, end) for end in ends)
            if first is None or last is None:
                raise CellError(f"{quoted(text)} is not a range.", _EXAMPLE)
            return lambda value: value is not None and first <= value <= last
        wanted = self._value(column, text)
        if not isinstance(wanted, str):
            return lambda value: value == wanted
        known = self._known(column)
        if column.kind is CellKind.NAME and name_key(wanted) not in known:
            near = nearest(wanted, by_word(known.values()))
            what = f"{quoted(wanted)} is not in {column.refers_to or self.spec.name}."
            raise CellError(what, f"Did you mean {quoted(near)}?" if near else "Correct the name.")
        return _is_one_of({name_key(wanted)})

    def _value(self, column: ColumnSpec, text: str) -> Any:
        if word_key(text) == "blank":
            return column.default
        return ColumnReader(column, [text], self.tables.context).read(text)


def _split(text: str) -> list[str]:
    parts = re.split(r"(?<!\d),|,(?!\d{3}\b)|\s+(?:or|and)\s+", text, flags=re.IGNORECASE)
    return [part.strip() for part in parts if part.strip()] or [text]


def _is_one_of(keys: set[str]) -> Callable[[Any], bool]:
    return lambda value: value is not None and name_key(str(value)) in keys
