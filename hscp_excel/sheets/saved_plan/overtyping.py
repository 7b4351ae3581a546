"""Result sheets are output only. Someone who has typed over one must learn that the plan has not changed."""

import datetime
import math
from collections.abc import Iterator, Mapping
from typing import Any

from hscp_excel.errors import Finding
from hscp_excel.plan.identity import plan_id
from hscp_excel.plan.plan import Plan
from hscp_excel.problem.cells import Cells, Grid, mark_row
from hscp_excel.reading.finding.table_finder import find_header_row, rows_under
from hscp_excel.reading.parsing.text import as_text, name_key
from hscp_excel.reading.records.table import address
from hscp_excel.sheets.layout import Kind, Table
from hscp_excel.sheets.ownership import find_ours
from hscp_excel.sheets.results.movements import (
    ROUNDS_SHEET,
    rounds_sheet,
    shipments_sheet,
    trips_sheet,
)
from hscp_excel.sheets.results.orders_sheet import ORDERS_SHEET, orders_sheet

_MOST_SHOWN = 20  # a column sorted by itself changes every row
_UNDO = "Undo the change. To get a different plan, change the inputs and plan again."
_ROUTE = ["From", "To", "Vehicle"]
_SHEETS = (
    ("Shipments", shipments_sheet, [*_ROUTE, "Item"]),
    ("Trips", trips_sheet, _ROUTE),
    (ROUNDS_SHEET, rounds_sheet, ["Round", "To", "Item"]),
    (ORDERS_SHEET, orders_sheet, ["Site", "Item"]),
)


def find_edits(cells: Cells, plan: Plan) -> list[Finding]:
    """Sorting, filtering and notes are no edits. A sheet that is gone, or another plan's, is skipped."""
    findings: list[Finding] = []
    for name, sheet_of, names in _SHEETS:
        if (grid := find_ours(cells, name)) and plan_id(plan) in str(grid.rows[mark_row(grid) or 0][0]):
            solved = next(block for block in sheet_of(plan).blocks if isinstance(block, Table))
            edits = list(_edits(grid, solved, names))
            findings += edits[:_MOST_SHOWN]
            if more := len(edits[_MOST_SHOWN:]):
                findings.append(Finding(grid.name, "", f"{more:,} more rows or cells differ.", _UNDO))
    return findings


def _edits(grid: Grid, solved: Table, names: list[str]) -> Iterator[Finding]:
    if (top := find_header_row(grid, lambda row: (1,) if {*names, "Period"} <= set(row) else None)) is None:
        return
    headers = [column.header for column in solved.columns]
    names = [*names, *(name for name in ("Round", "Order") if name in headers and name in grid.rows[top])]
    columns = {header: grid.rows[top].index(header) for header in headers if header in grid.rows[top]}
    figures = [c.header for c in solved.columns if c.kind is not Kind.TEXT and c.header in columns]

    def key(record: Mapping[str, Any]) -> tuple[Any, ...]:
        # In a re-plan, a receipt that matches no dispatch has only its arrival period.
        when = record["Period"] or ("due", record.get("Arrival period"))
        return *(name_key(as_text(record[name])) for name in names), when

    records = (dict(zip(headers, row, strict=True)) for row in solved.rows)
    expected = {key(record): record for record in records}
    body = rows_under(grid, range(top, top + 1), lambda *_: False)
    for row, values in zip(body.indexes, body.rows, strict=True):
        record = {header: values[at] for header, at in columns.items()}
        if not any(record[name] for name in names if name != "Order"):
            continue  # such as a total that the user has added
        if (original := expected.pop(key(record), None)) is None:
            what = "This row was added or changed after solving."
            yield Finding(grid.name, address(row, columns[names[0]]), what, _UNDO)
            continue
        for header in figures:
            if not _same(_plain(record[header]), was := _plain(original[header])):
                what = f"{header} was changed after solving; it was {as_text(was)}."
                yield Finding(grid.name, address(row, columns[header]), what, _UNDO)
    for gone in expected.values():
        where, period = ", ".join(str(gone[name]) for name in names), gone["Period"] or gone["Arrival period"]
        yield Finding(grid.name, "", f"The plan's row for {where}, period {period} is no longer here.", _UNDO)


def _plain(value: Any) -> Any:
    if value is None or value == "" or (isinstance(value, float) and math.isnan(value)):
        return "empty"
    return value.date() if isinstance(value, datetime.datetime) else value


def _same(found: object, solved: object) -> bool:
    if isinstance(found, int | float) and isinstance(solved, int | float):
        return math.isclose(found, solved, rel_tol=1e-12)  # spreadsheets keep 15 digits
    return found == solved
