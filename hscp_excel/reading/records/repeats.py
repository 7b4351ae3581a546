"""Rows with the same key: lots that add up where something tells them apart, and otherwise a mistake."""

import datetime
import math
from collections.abc import Iterator
from typing import Any

from hscp_excel.errors import Finding
from hscp_excel.problem.schema.columns import CellKind
from hscp_excel.problem.schema.quantities import LOT_COLUMNS, ORDER_TERMS
from hscp_excel.problem.schema.settings import TO_UPGRADE
from hscp_excel.reading.finding.header import names_a_period
from hscp_excel.reading.finding.header_words import match_header
from hscp_excel.reading.finding.own_words import (
    is_marked_own,
    is_remarks,
    names_expiry,
    names_lots,
    numbers_rows,
)
from hscp_excel.reading.parsing.dates import is_dated
from hscp_excel.reading.parsing.numbers import read_numeral
from hscp_excel.reading.parsing.text import as_text, listed, name_key, quoted
from hscp_excel.reading.records.table import InputTable, Row

_TERMS_OF_OFFERS = "Unit cost", *ORDER_TERMS


def repeated_rows(table: InputTable) -> Iterator[Finding]:
    key = table.spec.key
    alike: dict[tuple[Any, ...], list[Row]] = {}
    for row in table.rows if key and not table.spec.may_repeat else ():
        if not (row.wrong and any(name in row.wrong for name in key)):
            values = [name_key(v) if isinstance(v := row[name], str) else v for name in key]
            alike.setdefault(tuple(values), []).append(row)
    headers = _lot_headers(table)
    reported = set()
    for rows in (rows for rows in alike.values() if len(rows) > 1):
        for first, row, finding in _among(table, rows, headers):
            if (first.index, row.index) not in reported:  # once, for all the columns of a wide table
                reported.add((first.index, row.index))
                yield finding
    yield from _lots_replaced(table, [header for header in headers if _is_of_lots(header)])


def _lot_headers(table: InputTable) -> list[str]:
    """Our columns and the user's own that can tell lots apart. A figure that should have been read cannot."""

    def tells(header: str) -> bool:
        if later := match_header(header, table.spec.unread):
            return later.column.name in LOT_COLUMNS
        if is_remarks(header) or numbers_rows(header):
            return False
        cells = (row.notes.get(header) for row in table)
        is_figure = (isinstance(c, int | float) or names_a_period(c) or _is_plain_number(c) for c in cells)
        return names_lots(header) or is_marked_own(header) or names_expiry(header) or not any(is_figure)

    ours = [name for name in LOT_COLUMNS if name in table.spec.headers]
    ours += _TERMS_OF_OFFERS * _has_separate_offers(table)
    return [*ours, *filter(tells, table.note_headers)] if table.spec.has_lots else []


def _has_separate_offers(table: InputTable) -> bool:
    return set(_TERMS_OF_OFFERS) <= set(table.spec.headers)


def _is_of_lots(header: str) -> bool:
    return header in LOT_COLUMNS or names_lots(header)


def _is_plain_number(cell: object) -> bool:
    numeral = read_numeral(cell) if isinstance(cell, str) else None
    return bool(numeral and not numeral.label)


def _lot(row: Row, headers: list[str]) -> tuple[str, ...]:
    return tuple(
        name_key(as_text(row.notes.get(header, row.typed.get(header) or None))) for header in headers
    )


def _among(table: InputTable, rows: list[Row], headers: list[str]) -> Iterator[tuple[Row, Row, Finding]]:
    spec = table.spec
    when = next((c.name for c in spec.columns if c.kind is CellKind.PERIOD), "") if spec.wide else ""
    # Two ships may dock on different days of one period.
    are_dated = when == "Arrives" or all(isinstance(row.dates.get(when), datetime.date) for row in rows)
    sure = [h for h in headers if _is_of_lots(h) or (is_marked_own(h) and not is_dated(rows[0].notes.get(h)))]
    sure += [header for header in headers if header in _TERMS_OF_OFFERS]
    is_averaged = "Unit cost" in spec.headers and not _has_separate_offers(table)
    seen: dict[object, Row] = {}
    surely_seen: dict[object, Row] = {}
    dated: dict[object, Row] = {}
    for row in rows:
        day = as_text(row.dates.get(when))[:10] if are_dated else ""
        first = seen.setdefault((day, _lot(row, headers)), row)
        like = surely_seen.setdefault((day, _lot(row, sure)), row)
        if first is not row:
            yield first, row, table.error(row, spec.key[0], f"{_both(first, row)}.", _advice(table, row))
        elif like is not row:
            header = next(h for h in headers if _lot(like, [h]) != _lot(row, [h]))
            what = f"{_both(like, row)}. They differ under {quoted(header)}, so they are added up."
            fix = "If one replaces the other, delete it. If they are separate lots, head that column Lot."
            yield like, row, table.warning(row, spec.key[0], what, fix)
        elif day and row.typed.get("Arrives") == 1 and dated.setdefault(_lot(row, sure), row) is not row:
            both = _both(dated[_lot(row, sure)], row)
            what = f"{both}. Both are there when the plan starts, so they are added up."
            fix = "If they are balances at different dates, keep only the latest. If not, add a Lot column."
            yield rows[0], row, table.warning(row, "Quantity", what, fix)
        elif row is rows[-1] and (total := _total_among(rows)):
            what = "This Quantity is the sum of the other rows for this site and item, and is added to them."
            yield rows[0], row, table.warning(total, "Quantity", what, "If it is a total, delete the row.")
        elif is_averaged and row["Unit cost"] != rows[0]["Unit cost"]:
            what = (
                "Lots of one site, item and period differ in Unit cost, so all are priced at their average."
            )
            fix = f"Format 3 keeps them apart, and draws the cheaper first. {TO_UPGRADE}"
            yield rows[0], row, table.warning(row, "Unit cost", what, fix)


def _total_among(rows: list[Row]) -> Row | None:
    whole = sum(row["Quantity"] or 0 for row in rows)
    ends = (rows[-1], rows[0]) if len(rows) > 2 and whole else ()
    return next((row for row in ends if math.isclose(2 * (row["Quantity"] or 0), whole)), None)


def _both(first: Row, row: Row) -> str:
    values = {name: row[name] for name in row.spec.key if name != "Arrives"}
    same = listed(f"{name} {quoted(value)}" for name, value in values.items() if value is not None)
    if first.index is None or row.index is None:
        return f"Two rows are both for {same}"
    return f"Rows {first.index + 1} and {row.index + 1} are both for {same}"


def _advice(table: InputTable, row: Row) -> str:
    advice = "If one repeats the other, delete it."
    if "Period" in table.spec.key and row["Period"] is None:
        advice += " If they are for different periods, give each its Period."
    if table.spec.has_lots:
        return f"{advice} If they are separate lots, tell them apart in a column headed Lot."
    return f"{advice} Otherwise combine them."


def _lots_replaced(table: InputTable, headers: list[str]) -> Iterator[Finding]:
    """A row for one period replaces those for every period, which another donor's is unlikely to mean."""
    rows = table.rows if headers and "Period" in table.spec.key else ()
    lots: dict[tuple[Any, ...], dict[tuple[str, ...], Row]] = {}
    for row in rows:
        lots.setdefault((row["Site"], row["Item"], row["Period"]), {})[_lot(row, headers)] = row
    for (site, item, period), own in lots.items():
        general = lots.get((site, item, None), {})
        lost = [row for lot, row in general.items() if lot not in own and row.index is not None]
        if lost and any(row["Quantity"] for row in own.values()):  # a 0 is meant to replace them
            what = (
                f"In period {period}, this replaces the lot for every period in {lost[0].cell('Quantity')}."
            )
            fix = f"To have both, give that lot a row for period {period} too."
            yield table.warning(next(iter(own.values())), "Period", what, fix)
