"""The checks that follow from a sheet's declaration: required cells, ranges, names and keys."""

from dataclasses import replace
from typing import Any

from hscp_excel.problem.schema.columns import NUMERIC, CellKind, ColumnSpec
from hscp_excel.problem.schema.maximums import LARGEST_NUMBER
from hscp_excel.reading.parsing.context import Context
from hscp_excel.reading.parsing.text import CellError, as_text, quoted
from hscp_excel.reading.records.repeats import repeated_rows
from hscp_excel.reading.records.table import InputTable, Row


def checked(table: InputTable, context: Context) -> InputTable:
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
    return replace(table, findings=tuple(dict.fromkeys([*findings, *repeated_rows(table)])))


def marked_wrong(row: Row, column: str) -> Row:
    typed = row.dates.get(column, row.typed.get(column))
    return replace(row.changed({column: None}), wrong={**row.wrong, column: typed})


def check_value(column: ColumnSpec, value: Any, context: Context) -> None:
    fix = f"Type {column.allowed}."
    if value is None:
        if column.required and column.kind is not CellKind.ANY:
            raise CellError(f"{column.name} is blank.", fix)
    elif column.kind in NUMERIC:
        _check_number(column, value, fix)
    elif column.kind is CellKind.PERIOD:
        last = column.high or context.periods
        if value < 1:
            raise CellError(f"{column.name} is {value}, but periods are counted from 1.", fix)
        if last and value > last:
            raise past_the_end(value, context.periods)
    elif (names := context.names.get(column.refers_to)) and value not in names.spellings:
        raise CellError(f"{quoted(value)} is not in {column.refers_to}.", names.advice(value))


def _check_number(column: ColumnSpec, value: float, fix: str) -> None:
    name, shown = column.name, as_text(value)
    if column.kind is CellKind.SHARE and column.highest < value <= 100 * column.highest:
        raise CellError(
            f"{name} is {shown}, which would be {value * 100:,.10g}%.",
            f"Did you mean {shown}%? Type it with the % sign, or as {value / 100:.10g}.",
        )
    if value < 0 <= column.low:
        raise CellError(f"{name} is negative ({shown}).", fix)
    if not abs(value) <= LARGEST_NUMBER:
        otherwise = "Leave it blank for no limit." if column.blank == "no limit" else "Use a larger unit."
        raise CellError(f"{name} is {value:.3g}, above the most allowed, {LARGEST_NUMBER:,.0f}.", otherwise)
    is_fraction = column.kind is CellKind.WHOLE and value != int(value)
    if is_fraction or not column.low <= value <= column.highest or (column.above_low and value == column.low):
        longer = " For a longer plan, use longer periods, such as weeks." * (name == "Periods" and value > 1)
        raise CellError(f"{name} cannot be {shown}.", fix + longer * (not is_fraction))


def past_the_end(period: int, last: int | None) -> CellError:
    return CellError(
        f"Period {period} is past the end of the plan, which has {last}.",
        "Periods count from 1 at the Start date. Correct it, or type a date. "
        "Only if the plan should run that long, raise Periods in Settings.",
    )
