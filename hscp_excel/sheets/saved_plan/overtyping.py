"""Where the sheets that people act on no longer say what was solved."""

import datetime
import math
from collections.abc import Iterator, Mapping
from typing import Any

from hscp_excel.errors import Finding
from hscp_excel.plan.plan import Plan
from hscp_excel.problem.cells import Cells
from hscp_excel.sheets.layout import Kind, Table
from hscp_excel.sheets.results.movements import shipments_sheet, supply_sheet, trips_sheet
from hscp_excel.sheets.saved_plan.rows import SHIPMENTS, SUPPLY, TRIPS, UNDO, Listed, find_listed, keyed

_MOST_SHOWN = 20  # a column sorted by itself changes every row
_FIX = f"{UNDO} To get a different plan, change the inputs."


def find_edits(cells: Cells, plan: Plan) -> list[Finding]:
    findings: list[Finding] = []
    for listing, sheet_of in ((SHIPMENTS, shipments_sheet), (TRIPS, trips_sheet), (SUPPLY, supply_sheet)):
        solved = next(block for block in sheet_of(plan).blocks if isinstance(block, Table))
        listed = find_listed(cells, listing)
        edits = list(_edits(listed, solved))
        findings += edits[:_MOST_SHOWN]
        if more := len(edits[_MOST_SHOWN:]):
            findings.append(Finding(listed.grid.name, "", f"{more:,} more rows or cells differ.", UNDO))
    return findings


def _edits(listed: Listed, solved: Table) -> Iterator[Finding]:
    headers, names = [column.header for column in solved.columns], listed.listing.names
    figures = [c.header for c in solved.columns if c.kind is not Kind.TEXT and c.header in listed.columns]

    def key(record: Mapping[str, Any]) -> tuple[Any, ...]:
        # In a re-plan, a receipt that matches no dispatch has only its arrival period.
        return (
            keyed(record[name] for name in names),
            record["Period"] or ("due", record.get("Arrival period")),
        )

    expected = {
        key(record): record for record in (dict(zip(headers, row, strict=True)) for row in solved.rows)
    }
    for row, record in listed.records():
        original = expected.pop(key(record), None)
        if original is None:
            yield listed.finding(row, names[0], "This row was added or changed after solving.", _FIX)
            continue
        for header in figures:
            if record[header] != original[header] and not _same(record[header], original[header]):
                what = f"{header} was changed after solving; it was {_shown(original[header])}."
                yield listed.finding(row, header, what, _FIX)
    for gone in expected.values():
        period = gone["Period"] or gone["Arrival period"]
        what = f"{', '.join(str(gone[name]) for name in names)}, period {period}"
        yield Finding(listed.grid.name, "", f"The plan's row for {what} is no longer here.", UNDO)


def _is_empty(value: object) -> bool:
    return value is None or value == "" or (isinstance(value, float) and math.isnan(value))


def _same(found: object, solved: object) -> bool:
    if _is_empty(found) or _is_empty(solved):
        return _is_empty(found) and _is_empty(solved)
    if isinstance(found, datetime.datetime):
        return found.date() == solved
    if isinstance(found, int | float) and isinstance(solved, int | float):
        return math.isclose(found, solved, rel_tol=1e-12)  # spreadsheets keep 15 digits
    return False


def _shown(value: object) -> str:
    return "empty" if _is_empty(value) else f"{value:.15g}" if isinstance(value, float) else str(value)
