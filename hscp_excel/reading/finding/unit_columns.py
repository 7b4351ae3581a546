"""Columns that give each row's unit or currency."""

from hscp_excel.errors import Finding
from hscp_excel.problem.cells import Grid, Value
from hscp_excel.problem.schema.columns import NUMERIC, CellKind, ColumnSpec, SheetSpec
from hscp_excel.problem.schema.settings import SETTING
from hscp_excel.problem.schema.sites_and_items import ITEMS
from hscp_excel.reading.finding.header import Header
from hscp_excel.reading.finding.header_words import match_header
from hscp_excel.reading.finding.own_words import is_marked_own
from hscp_excel.reading.finding.table_finder import Body
from hscp_excel.reading.parsing import units
from hscp_excel.reading.parsing.numbers import read_numeral
from hscp_excel.reading.parsing.qualifiers import names_a_unit
from hscp_excel.reading.parsing.text import (
    as_text,
    is_blank,
    is_dash,
    is_not_applicable,
    keys,
    listed,
    quoted,
    words_in,
)
from hscp_excel.reading.records.table import address

_UNIT = keys("unit units uom um measure measurement unité unités unidad unidades الوحدة وحدة")
_LINKS = keys("of de du d medida mesure القياس")


def find_unit_columns(grid: Grid, spec: SheetSpec, header: Header, body: Body) -> list[Finding]:
    """Tells `header` of them."""
    findings = []
    spread = header.spread.figure if header.spread else ""
    used = {spread, *(name for name, place in header.places.items() if body.is_used(place))}
    figures = [
        column for column in spec.columns if column.kind in (*NUMERIC, CellKind.ANY) and column.name in used
    ]
    if "Measure" in header.places:
        header.unit_places = {column.name: header.places["Measure"] for column in figures}
    header.pack_place = _own_pack_sizes(spec, header, body)
    for place, cell in enumerate(header.cells):
        if place in header.read_places or not isinstance(cell, str) or is_marked_own(cell):
            continue
        words = words_in(cell)
        is_currency = match_header(cell, (SETTING["Currency"],))
        if not is_currency and not _UNIT & set(words):
            continue
        texts = {text for value in set(body.column(place)) if (text := unit_text(value))}
        if not any(sign.isalpha() or not sign.isascii() or sign in "$%" for sign in "".join(texts)):
            continue  # figures, which are no units
        if is_currency and header.currency_place is None:
            header.currency_place = place
            continue
        meant = _meant(" ".join(word for word in words if word not in _UNIT | _LINKS), figures, texts)
        # Beside a count of packs, Unit says what is in them.
        meant = [column for column in meant if header.pack_place is None or column.name != "Quantity"]
        is_unclear = len(meant) > 1 and not any(column.unit == "units" for column in meant)
        if is_unclear or any(column.name in header.unit_places for column in meant):
            what = f"It is not clear what {quoted(cell)} is the unit of: {listed(c.name for c in meant)}."
            fix = f'Give each figure one such column, with a header like "{meant[0].name} unit".'
            findings.append(Finding(grid.name, address(header.row, place), what, fix))
        header.unit_places |= {column.name: place for column in meant}
    return findings


def _own_pack_sizes(spec: SheetSpec, header: Header, body: Body) -> int | None:
    """A stock system gives each lot its own. Beside a Quantity in units, it is only for information."""
    counted_in = header.units.get(header.places.get("Quantity", -1), "")
    if not spec.has_lots or units.thing(words_in(counted_in)) not in units.PACKS:
        return None
    headed = (at for at, cell in enumerate(header.cells) if match_header(cell, (ITEMS.column("Pack size"),)))
    return next((at for at in headed if any(map(pack_size_in, body.column(at)))), None)


def pack_size_in(cell: Value) -> float | None:
    numeral = read_numeral(as_text(cell))
    return (
        max(0.0, *numeral.readings.values()) or None
        if numeral and numeral.readings and not numeral.label
        else None
    )


def _meant(name: str, figures: list[ColumnSpec], texts: set[str]) -> list[ColumnSpec]:
    """The figures that a column headed `name` unit, or plain Unit, is for."""
    if name:
        match = match_header(name, tuple(figures))
        return [match.column] if match else []
    if figures and figures[0].kind is CellKind.ANY:
        return figures[:1]
    priced = [column for column in figures if "unit" in column.per and column not in ITEMS.columns]
    if goods := [column for column in figures if column.unit == "units"]:
        return goods + priced
    known = {units.unit_key(words_in(text)) for text in texts if names_a_unit(text)}
    fitting = [column for column in figures if known & set(units.CONVERTIBLE.get(column.unit, ()))]
    return fitting or [
        c for c in figures if known and c.unit != "degrees" and (c.unit or c.kind is CellKind.MONEY)
    ]


def unit_text(cell: Value) -> str:
    return "" if is_blank(cell) or is_dash(cell) or is_not_applicable(cell) else as_text(cell)


def row_units(column: ColumnSpec, header: Header, body: Body) -> list[tuple[str, int]] | None:
    """For each row, what its unit and currency columns say of this figure, and the place of one of them."""
    unit_at = header.unit_places.get(column.name)
    currency_at = header.currency_place if column.kind in (CellKind.MONEY, CellKind.ANY) else None
    if unit_at is None and currency_at is None:
        return None
    found = []
    for row in body.rows:
        unit, currency = (unit_text(row[at]) if at is not None else "" for at in (unit_at, currency_at))
        if unit_at == header.places.get("Measure") and (units.physical_unit(unit) or ("", 1))[1] == 1:
            unit = ""  # a plain Measure converts nothing
        if unit and column.kind is CellKind.MONEY and "unit" in column.per:
            is_priced_apart = units.PER.search(header.units.get(header.places.get(column.name, -1), ""))
            unit = "" if is_priced_apart else unit if units.PER.search(unit) else f"per {unit}"
        place = currency_at if currency else unit_at
        found.append((f"{currency} {unit}".strip(), place or 0))
    return found
