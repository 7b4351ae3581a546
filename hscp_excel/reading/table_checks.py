"""The checks that follow from a sheet's declaration: required cells, ranges, names and keys."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from hscp_excel.errors import Finding
from hscp_excel.problem.schema.columns import NUMERIC, Column, Kind
from hscp_excel.problem.schema.maximums import LARGEST_NUMBER
from hscp_excel.problem.schema.quantities import ARRIVES
from hscp_excel.reading.context import Context
from hscp_excel.reading.table import Row, Table
from hscp_excel.reading.text import CellError, as_text, listed, name_key, quoted


def checked(table: Table, context: Context) -> Table:
    """The table with its findings. A value that fails moves to `Row.wrong`, so nothing else trips on it."""
    rows, findings = list(table.rows), list(table.findings)
    for column in table.spec.columns:
        fine: set[Any] = set() if column.required else {None}
        for position, row in enumerate(rows):
            value = row.typed.get(column.name)
            if value in fine or column.name in row.wrong:
                continue
            try:
                check_value(column, value, context)
                fine.add(value)
            except CellError as error:
                if error.what:
                    findings.append(table.error(row, column.name, error.what, error.fix))
                rows[position] = marked_wrong(row, column.name)
    table = replace(table, rows=rows)
    return replace(table, findings=tuple(dict.fromkeys([*findings, *_duplicates(table)])))


def marked_wrong(row: Row, column: str) -> Row:
    typed = row.dates.get(column, row.typed.get(column))
    return replace(row.changed({column: None}), wrong={**row.wrong, column: typed})


def check_value(column: Column, value: Any, context: Context) -> None:
    fix = f"Type {column.allowed}."
    if value is None:
        if column.required and column.kind is not Kind.ANY:
            raise CellError(f"{column.name} is blank.", fix)
    elif column.kind in NUMERIC:
        _check_number(column, value, fix)
    elif column.kind is Kind.PERIOD:
        last = column.high or context.periods
        if value < 1:
            raise CellError(f"{column.name} is {value}, but periods are counted from 1.", fix)
        if last and value > last:
            raise CellError(
                f"Period {value} is past the end of the plan, which has {context.periods}.",
                "Correct it, or raise Periods in Settings.",
            )
    elif (names := context.names.get(column.refers_to)) and value not in names.spellings:
        raise CellError(f"{quoted(value)} is not in {column.refers_to}.", names.advice(value))


def _check_number(column: Column, value: float, fix: str) -> None:
    name, shown = column.name, as_text(value)
    if column.kind is Kind.SHARE and column.highest < value <= 100 * column.highest:
        raise CellError(
            f"{name} is {shown}, which would be {value * 100:,.10g}%.",
            f"Did you mean {shown}%? Type it with the % sign, or as {value / 100:.10g}.",
        )
    if value < 0 <= column.low:
        raise CellError(f"{name} is negative ({shown}).", fix)
    if not abs(value) <= LARGEST_NUMBER:
        otherwise = "Leave it blank for no limit." if column.blank == "no limit" else "Use a larger unit."
        raise CellError(f"{name} is {value:.3g}, above the most allowed, {LARGEST_NUMBER:,.0f}.", otherwise)
    is_fraction = column.kind is Kind.WHOLE and value != int(value)
    if is_fraction or not column.low <= value <= column.highest or (column.above_low and value == column.low):
        longer = " For a longer plan, use longer periods, such as weeks." * (name == "Periods" and value > 1)
        raise CellError(f"{name} cannot be {shown}.", fix + longer * (not is_fraction))


def _duplicates(table: Table) -> Iterator[Finding]:
    key = table.spec.key
    seen: dict[tuple[Any, ...], Row] = {}
    reported = set()
    for row in table.rows if key else ():
        if row.wrong and any(name in row.wrong for name in key):
            continue
        # Two ships may dock on different days of one period.
        values = [row.dates.get(name, row[name]) if name == ARRIVES.name else row[name] for name in key]
        first = seen.setdefault(tuple(name_key(v) if isinstance(v, str) else v for v in values), row)
        if first is not row and (first.index, row.index) not in reported:
            reported.add((first.index, row.index))
            same = listed(f"{n} {quoted(v)}" for n, v in zip(key, values, strict=True) if v is not None)
            both = "Two rows"
            if first.index is not None and row.index is not None:
                both = f"Rows {first.index + 1} and {row.index + 1}"
            yield table.error(row, key[0], f"{both} are both for {same}.", "Combine them, or delete one.")
