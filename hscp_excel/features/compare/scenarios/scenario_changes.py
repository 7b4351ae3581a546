"""One row of Scenarios, applied to the input tables."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from hscp_excel.errors import InputError
from hscp_excel.features.compare.scenarios.selection import Condition, find_column, read_conditions
from hscp_excel.problem.schema.columns import NUMERIC, CellKind, ColumnSpec, SheetSpec
from hscp_excel.problem.schema.quantities import DEMAND, PERIOD
from hscp_excel.problem.schema.settings import SETTINGS, TO_UPGRADE
from hscp_excel.problem.schema.sheets import INPUT_SHEETS, SETTINGS_SHEET
from hscp_excel.reading.assembly.people import demand_from_population, filled_items
from hscp_excel.reading.finding.header_words import match_header
from hscp_excel.reading.parsing.text import CellError, as_text, by_word, nearest, quoted, word_key
from hscp_excel.reading.parsing.values import ColumnReader
from hscp_excel.reading.records.table import Row
from hscp_excel.reading.records.table_checks import check_value
from hscp_excel.reading.records.tables import Tables
from hscp_excel.words import count

_SHEETS = [spec for spec in INPUT_SHEETS if spec.shapes_plan]
_SHEET_BY_WORD = {word_key(word): spec for spec in _SHEETS for word in (*spec.other_names, spec.name)}


@dataclass(frozen=True)
class ScenarioChange:
    row: Row  # of Scenarios
    spec: SheetSpec
    column: ColumnSpec  # for Settings, the setting

    @property
    def factor(self) -> float | None:
        return self.row["Multiply by"]

    @property
    def value_cell(self) -> str:
        return "Set to" if self.factor is None else "Multiply by"


@contextmanager
def _blaming(tables: Tables, row: Row, column: str) -> Iterator[None]:
    try:
        yield
    except CellError as error:
        raise InputError([tables["Scenarios"].error(row, column, error.what, error.fix)]) from None


def read_change(row: Row, tables: Tables) -> ScenarioChange:
    with _blaming(tables, row, "Sheet"):
        spec = tables[_find_sheet(row["Sheet"]).name].spec
    in_column = spec is not SETTINGS_SHEET or not row["Which rows"]
    with _blaming(tables, row, "Column" if in_column else "Which rows"):
        column = _find_setting(row) if spec is SETTINGS_SHEET else _find_column(row["Column"], spec)
        if column.since > tables.format:
            raise CellError(f"{column.name} is not read in a workbook of format {tables.format}.", TO_UPGRADE)
    with _blaming(tables, row, "Set to"):
        if (row["Set to"] is None) == (row["Multiply by"] is None):
            raise CellError("Fill in one of Set to and Multiply by.", "To empty cells, set them to blank.")
    with _blaming(tables, row, "Multiply by"):
        if row["Multiply by"] is not None and column.kind not in NUMERIC:
            raise CellError(f"{column.name} is not a quantity, so it cannot be multiplied.", "Use Set to.")
    return ScenarioChange(row, spec, column)


def _find_sheet(typed: str) -> SheetSpec:
    key, names = word_key(typed), [spec.name for spec in _SHEETS]
    if spec := _SHEET_BY_WORD.get(key) or _SHEET_BY_WORD.get(f"{key}s"):
        return spec
    near = nearest(typed, by_word(names))
    fix = f'Did you mean "{near}"?' if near else f"Type one of: {', '.join(names)}."
    raise CellError(f"{quoted(typed)} is not a sheet that a scenario can change.", fix)


def _find_setting(row: Row) -> ColumnSpec:
    typed = (row["Which rows"] or row["Column"] or "").split("=")[-1].strip()
    if not typed or word_key(typed) == "value":
        raise CellError("No setting is named.", "Type its name, such as Budget, under Which rows.")
    setting = find_column(typed, SETTINGS, "a setting")
    if not setting.shapes_plan:
        raise CellError(f"{setting.name} is the same for every scenario.", "Change it in Settings.")
    return setting


def _find_column(typed: str | None, spec: SheetSpec) -> ColumnSpec:
    if not typed and "Quantity" not in spec.headers:
        raise CellError("Column is blank.", f"Type the column of {spec.name} to change.")
    if not match_header(typed, spec.columns) and (later := match_header(typed, spec.unread)):
        return later.column
    column = find_column(typed or "Quantity", spec.columns, f"a column of {spec.name}")
    if column.kind is CellKind.NAME:
        fix = "Add the row to the workbook with a limit or Quantity of 0, and let the scenario raise that."
        raise CellError(f"A scenario cannot change the names under {column.name}.", fix)
    return column


def apply_change(change: ScenarioChange, tables: Tables, also_changed: set[str]) -> tuple[Tables, str]:
    """The changed tables, and what was done in words. `also_changed`: the scenario's other Demand columns."""
    row, column, spec = change.row, change.column, change.spec
    how = f"set to {as_text(row['Set to'])}" if change.factor is None else f"x {change.factor:g}"
    if spec is SETTINGS_SHEET:
        with _blaming(tables, row, change.value_cell):
            value = _new_values(change, [tables.setting(column.name)], tables)[0]
        return tables.with_settings({column.name: value}), f"{column.name} {how}"
    with _blaming(tables, row, "Which rows"):
        conditions = read_conditions(row["Which rows"] or "", spec, tables)
        from_population = list(demand_from_population(tables)) if spec is DEMAND else []
        rows = [*tables[spec.name], *from_population]
        if column is not PERIOD:  # a row for every period has no one period to be moved from
            rows = _by_period(rows, conditions, tables)
        # A rate that follows from Need per person can be tested and multiplied like a typed one.
        meant = dict(zip(rows, filled_items(tables) if spec.name == "Items" else rows, strict=True))
        chosen = [old for old in rows if all(condition.holds(meant[old]) for condition in conditions)]
        if not chosen:
            what = f"No row of {spec.name} matches." if conditions else f"{spec.name} has no rows."
            raise CellError(what, f"Compare this with the {spec.name} sheet.")
    with _blaming(tables, row, change.value_cell):
        values = _new_values(change, [meant[old][column.name] for old in chosen], tables)
    changed = [old.changed({column.name: value}) for old, value in zip(chosen, values, strict=True)]
    if spec is DEMAND and column.name == "Quantity":
        changed = [_with_range(old, new, also_changed) for old, new in zip(chosen, changed, strict=True)]
    # An area and item with any Demand row gets nothing from population, so its other periods need theirs.
    touched = {(old["Area"], old["Item"]) for old in chosen} if from_population else set()
    from_population = [old for old in from_population if (old["Area"], old["Item"]) in touched]
    new = dict(zip(map(id, chosen), changed, strict=True))
    rows = [new.pop(id(old), old) for old in (*tables[spec.name], *from_population)]
    which = f" for {row['Which rows']}" if conditions else ""
    reach = count(len(chosen), "row") + ", with demand from population" * bool(from_population)
    return tables.with_rows(
        spec.name, [*rows, *new.values()]
    ), f"{spec.name}{which}: {column.name} {how} ({reach})"


def _by_period(rows: list[Row], conditions: list[Condition], tables: Tables) -> list[Row]:
    """Where periods are named, a row for every period stands for a new row in each one that it covers."""
    rest = [condition for condition in conditions if "Period" not in condition.columns]
    if not rows or PERIOD not in rows[0].spec.columns or len(rest) == len(conditions):
        return rows
    others = [name for name in rows[0].spec.key if name != "Period"]
    typed = {(row["Period"], *(row[name] for name in others)) for row in rows}
    return [row for row in rows if row["Period"] is not None] + [
        replace(row.changed({"Period": period}), index=None)
        for row in rows
        if row["Period"] is None and all(condition.holds(row) for condition in rest)
        for period in range(1, tables.setting("Periods") + 1)
        if (period, *(row[name] for name in others)) not in typed
    ]


def _new_values(change: ScenarioChange, old: list[Any], tables: Tables) -> list[Any]:
    column, typed = change.column, change.row["Set to"]
    if change.factor is None:
        is_blank = isinstance(typed, str) and word_key(typed) in ("blank", "empty")
        new = [None if is_blank else ColumnReader(column, [typed], tables.context).read(typed)] * len(old)
    elif all(value is None for value in old):
        what = f"{column.name} is blank ({column.when_blank}), so there is nothing to multiply."
        raise CellError(what, "Use Set to.")
    else:
        new = [None if value is None else value * change.factor for value in old]
        if column.kind is CellKind.WHOLE:
            new = [None if value is None else math.floor(value + 0.5) for value in new]
    for value in dict.fromkeys(new):
        check_value(column, value, tables.context)
    return new


def _with_range(old: Row, new: Row, also_changed: set[str]) -> Row:
    """Low and High keep their proportion to Quantity, unless the scenario changes them itself."""
    ends = [end for end in ("Low", "High") if old[end] is not None and end not in also_changed]
    if not old["Quantity"]:
        return new.changed(dict.fromkeys(ends)) if new["Quantity"] else new
    return new.changed({end: old[end] / old["Quantity"] * new["Quantity"] for end in ends})
