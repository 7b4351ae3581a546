"""Things that a sheet's layout seems to say, and that are not read so."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace

from hscp_excel.errors import Finding
from hscp_excel.problem.cells import Grid
from hscp_excel.problem.schema.columns import NUMERIC, Column, Kind, SheetSpec
from hscp_excel.reading.finding.header import Header, names_a_period
from hscp_excel.reading.finding.header_words import match_header
from hscp_excel.reading.finding.stacked_headers import unit_in
from hscp_excel.reading.finding.table_finder import Body
from hscp_excel.reading.parsing.context import Context
from hscp_excel.reading.parsing.conversions import Converter
from hscp_excel.reading.parsing.qualifiers import qualifier
from hscp_excel.reading.parsing.text import CellError, as_text, is_blank, quoted, words_in
from hscp_excel.reading.parsing.units import thing
from hscp_excel.reading.records.table import Row, address

_WHOLE_SPAN = re.compile(
    r"\b(?:total|totaux|cumulative|overall)\b|\b(?:for|over|pour|para) (?:the )?(?:next |whole |entire )?"
    r"(?:(?:[2-9]|\d\d+|two|three|four|six|twelve) ?-?"
    r"(?:day|week|month|jour|semaine|mois|día|semana|mes)|plan)",
    re.IGNORECASE,
)
_EACH_PERIOD = re.compile(
    r"\b(?:per|each|every|a|par|por) (?:period|day|week|month|semaine|semana)"
    r"|(?:dai|week|month)ly",
    re.I,
)


def layout_doubts(
    grid: Grid, spec: SheetSpec, header: Header, body: Body, rows: list[Row], context: Context
) -> Iterator[Finding]:
    figures = {place: spec.column(name) for name, place in header.places.items() if body.is_used(place)}
    if header.spread:
        figures |= dict.fromkeys(header.spread.labels, spec.column(header.spread.figure))
    plain = {
        place: column
        for place, column in figures.items()
        if column.kind in NUMERIC
        and (column.unit or column.kind is Kind.MONEY)
        and column.unit != "degrees"
        and place not in header.units
        and column.name not in header.unit_places
    }
    yield from _units_in_titles(grid, header, body, list(dict.fromkeys(plain.values())), rows, context)
    yield from _totals_in_titles(grid, spec, header, body, rows, context)
    yield from _strange_headings(grid, spec, header, plain)
    yield from _period_over_a_matrix(grid, header)
    yield from _period_typed_once(grid, spec, header, body, context)


def _units_in_titles(
    grid: Grid, header: Header, body: Body, columns: list[Column], rows: list[Row], context: Context
) -> Iterator[Finding]:
    """A title or a footnote such as "All figures in MT", which may or may not mean this column."""
    for index in [*body.left_out[:20], *body.left_out[20:][-5:], header.row]:
        for place, cell in enumerate(grid.rows[index]):
            if index == header.row and place != header.places.get("Item"):
                continue
            unit = unit_in(as_text(cell)) if isinstance(cell, str) and len(cell) < 300 else ""
            if column := unit and next((c for c in columns if _would_change(c, unit, rows, context)), None):
                what = f"This says {quoted(unit)}, but {column.name} is not read as being in that."
                fix = f'If it is, head the column "{column.name} ({unit})". If not, reword this.'
                yield Finding(grid.name, address(index, place), what, fix, is_warning=True)


def _totals_in_titles(
    grid: Grid, spec: SheetSpec, header: Header, body: Body, rows: list[Row], context: Context
) -> Iterator[Finding]:
    """A title such as "Total needs for 4 weeks", over figures that count again in every period."""
    if spec.name not in ("Demand", "Supply") or context.periods == 1:
        return
    if not any(row.is_blank("Period") for row in rows):
        return
    for index in (index for index in body.left_out[:20] if index < header.row):
        for place, cell in enumerate(grid.rows[index]):
            if isinstance(cell, str) and _WHOLE_SPAN.search(cell) and not _EACH_PERIOD.search(cell):
                what = (
                    f"This says {quoted(cell)}, but a Quantity with no Period counts again in every period."
                )
                fix = "If the figures are totals, divide them by the periods. If not, reword this."
                yield Finding(grid.name, address(index, place), what, fix, is_warning=True)


def _would_change(column: Column, unit: str, rows: list[Row], context: Context) -> bool:
    said = qualifier(unit, of_money=True)
    items = {context.items.get(row.typed.get("Item", "")) for row in rows}
    try:
        converter = Converter(column, replace(context))
        return any(
            not math.isclose(converter.factor(unit, "", "", item and replace(item)), 1) for item in items
        )
    except CellError:
        if said.currency or column.kind is Kind.MONEY:
            return bool(said.currency) and column.kind is Kind.MONEY
        if said.pers and not said.counted and "period" not in column.per:
            return False  # a weekly stock report
        is_people = column.unit == "people" and thing(said.counted) == "household"
        return is_people or column.name == "Quantity" or (column.unit == "periods" and not said.counted)


def _strange_headings(
    grid: Grid, spec: SheetSpec, header: Header, columns: dict[int, Column]
) -> Iterator[Finding]:
    """A word merged over figures may be a unit that we do not know."""
    seen = set()
    ours = (spec.name, *spec.other_names, *(n for c in spec.columns for n in (c.name, *c.other_names)))
    words = {word.removesuffix("s") for name in ours for word in words_in(name)} if header.headings else set()
    for place, column in columns.items():
        heading = header.headings.get(place, "")
        unknown = [
            w
            for w in qualifier(heading).counted
            if w.removesuffix("s") not in words and not names_a_period(w)
        ]
        if unknown and heading not in seen and not match_header(heading, spec.columns):
            seen.add(heading)
            what = f"The heading {quoted(heading)} is not understood, so it does not change {column.name}."
            fix = "If it is a unit, convert the figures. Then take it out."
            yield Finding(grid.name, address(max(header.row - 1, 0), place), what, fix, is_warning=True)


def _period_over_a_matrix(grid: Grid, header: Header) -> Iterator[Finding]:
    places = header.spread_places if header.spread and header.spread.across != "Period" else []
    for place in places[:1] if "Period" not in header.places else ():
        heading = header.headings.get(place, "")
        if names_a_period(heading) and not heading.isdecimal():
            what = f"The heading {quoted(heading)} is not read as the period of the figures under it."
            fix = "Give each row its period, in a column of its own."
            yield Finding(grid.name, address(max(header.row - 1, 0), place), what, fix, is_warning=True)


def _period_typed_once(
    grid: Grid, spec: SheetSpec, header: Header, body: Body, context: Context
) -> Iterator[Finding]:
    """A Period at the head of each group, with blanks under it that look like ditto marks."""
    place = header.places.get("Period")
    if place is None or spec.column("Period").required or not body.rows or context.periods == 1:
        return
    names = [header.places[name] for name in spec.key if name in header.places and name != "Period"]
    periods = body.column(place)
    typed = [at for at, period in enumerate(periods) if not is_blank(period)]
    if len(typed) in (0, len(periods)) or any(periods[at] == periods[at - 1] for at in typed if at):
        return
    keys = [tuple(row[at] for at in names) for row in body.rows]
    # A row for every period, beside its own exceptions, is meant.
    dittos = [
        at + 1
        for at in typed
        if at + 1 < len(keys) and is_blank(periods[at + 1]) and keys[at + 1] != keys[at]
    ]
    heads_groups = place < min(names, default=0) or len(dittos) >= min(len(typed), 2)
    if dittos and not typed[0] and heads_groups:
        above = quoted(periods[dittos[0] - 1])
        what = f"Period is blank, so this row counts in every period, and not just in {above}."
        fix = 'Type the period on every row. Where you do mean all of them, type "every period".'
        yield Finding(grid.name, address(body.indexes[dittos[0]], place), what, fix, is_warning=True)
