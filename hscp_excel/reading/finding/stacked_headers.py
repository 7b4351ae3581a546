"""Headers of more than one row: a heading above, or units, periods or the rest of a name beneath."""

import re

from hscp_excel.problem.cells import Grid, Value
from hscp_excel.problem.schema.columns import NUMERIC, SheetSpec
from hscp_excel.reading.finding.header import Header, Lists, labels_among, read_header
from hscp_excel.reading.finding.header_words import match_header
from hscp_excel.reading.finding.meanings import as_meant
from hscp_excel.reading.parsing.currencies import currency_of
from hscp_excel.reading.parsing.dates import ANY_LENGTH, lengths_named
from hscp_excel.reading.parsing.numbers import read_numeral
from hscp_excel.reading.parsing.qualifiers import names_a_unit, qualifier
from hscp_excel.reading.parsing.text import as_text, is_blank, is_dash, split_brackets, word_key, words_in
from hscp_excel.reading.parsing.units import KILOGRAMS, MULTIPLES, SECONDS, thing

_IN_UNIT = re.compile(
    r"(?:\b(?:in|en|في) |\bبال|[-–:,] )(?=([^-–:,;]+?)\.?(?:$|[;,]| unless))", re.IGNORECASE
)


def with_row_beneath(grid: Grid, header: Header, spec: SheetSpec, lists: Lists) -> Header:
    """The header and the next row as one, where that row can be no record and does complete it."""
    beneath = grid.rows[header.row + 1] if header.row + 1 < len(grid.rows) else ()
    below = {place: cell for place, cell in enumerate(beneath) if not is_blank(cell) and not is_dash(cell)}
    words = {header.places[c.name] for c in spec.columns if c.name in header.places and c.kind not in NUMERIC}
    words -= {header.places.get(name, -1) for name in spec.across if name == "Period"}
    labels = max((labels_among(below, spec.column(name), lists) for name in spec.across), key=len, default={})
    if header.spread or len(labels) < max(2, len(below) - 1):
        labels = {}
    rest = [cell for place, cell in below.items() if place not in labels]
    if not below or words & set(below) or any(map(_is_value, rest)):
        return header
    cells: list[Value] = [*header.cells, *[None] * (len(beneath) - len(header.cells))]
    headings, above = {}, ""
    for place, cell in enumerate(cells):
        above = as_text(cell) or above if place in below else ""
        if place in labels:
            cells[place], headings[place] = below[place], above
        elif place in below:
            cells[place], headings[place] = _joined(
                above, as_text(below[place]), spec, place in header.spread_places
            )
    stacked = read_header(header.row + 1, as_meant(grid, cells, spec), spec, lists)
    stacked.headings, stacked.height = headings, 2
    if header.spread and not labels:  # units beneath the periods or the items
        stacked.spread = header.spread
        stacked.units = (
            header.units
            | {place: as_text(below[place]) for place in header.spread_places if place in below}
            | stacked.units
        )
    says_more = stacked.read_places & set(below) and len(stacked.missing(spec)) <= len(header.missing(spec))
    return stacked if says_more and not (labels and spec.wide in stacked.places) else header


def _is_value(cell: Value) -> bool:
    return (
        not isinstance(cell, str)
        or cell.startswith("#")
        or bool(read_numeral(cell) and not names_a_unit(cell))
    )


def _joined(above: str, below: str, spec: SheetSpec, is_label: bool) -> tuple[str, str]:
    """One header and its heading, from Cost over `per trip`, Payload over `MT`, or Position over Latitude."""
    if is_label or match_header(f"{above} {below}", spec.columns):
        return above if is_label else f"{above} {below}".strip(), ""
    if match_header(below, spec.columns) and not (match_header(above, spec.columns) and names_a_unit(below)):
        return below, above
    return f"{above} ({below.strip('()[]')})", ""


def with_headings(grid: Grid, header: Header, spec: SheetSpec) -> Header:
    """Adds what stands directly over the figures, and the unit that it gives them."""
    figures = [place for name, place in header.places.items() if spec.column(name).kind in NUMERIC]
    figures += header.spread_places
    names = [place for place in header.places.values() if place not in figures]
    top = header.row - header.height
    above = dict(enumerate(grid.rows[top])) if top >= 0 else {}
    loose = {place: as_text(above.get(place)) for place in figures}
    for before, place in zip(header.spread_places, header.spread_places[1:], strict=False):
        loose[place] = loose[place] or loose[before]
    for first, left, last, right in grid.merged:
        if first <= top == last and not any(left <= place <= right for place in names):  # else it is a title
            text = as_text(dict(enumerate(grid.rows[first])).get(left))
            header.headings |= {
                p: f"{text} {header.headings.get(p, '')}".strip() for p in figures if left <= p <= right
            }
    for place in figures:
        heading = header.headings.get(place, "")
        match = match_header(heading, spec.columns)
        unit = match.unit if match else split_brackets(heading)[1] or _unit_in(heading or loose[place])
        header.headings |= {place: heading or loose[place]} if unit or place in header.spread_places else {}
        if unit := unit or heading * (len(words_in(heading)) == 1 and qualifier(heading).is_total):
            header.units[place] = f"{header.units.get(place, '')} {unit}".strip()
    # A heading that is neither a unit nor one of our words may be a unit that we do not know.
    said = {place: words for place in figures if (words := header.headings.get(place))}
    if any(
        place not in header.units and not match_header(text, spec.columns) for place, text in said.items()
    ):
        header.unread_rows = [header.row - 1]
    elif any(above.get(place) for place in said):
        header.titles = [top]
    return header


def _unit_in(text: str) -> str:
    """The unit that a heading gives, as "All figures in tonnes" does. Only one that we know."""
    lone = (word for word in re.findall(r"[^\W\d_]{2,}", text) if _is_a_unit_anywhere(word))
    candidates = (split_brackets(text)[1], text, *_IN_UNIT.findall(text), *lone)
    return next((words for words in candidates if names_a_unit(words) and not _names_the_headers(words)), "")


def _is_a_unit_anywhere(word: str) -> bool:
    """MT, USD, thousands or monthly, as against a word such as bag or day, which has other uses."""
    key = word_key(word)
    is_code = len(word) == 3 and word.isupper() and word not in ("ALL", "TOP") and currency_of(word)
    return bool(is_code) or key in KILOGRAMS or key in MULTIPLES or (key in SECONDS and key.endswith("ly"))


def _names_the_headers(words: str) -> bool:
    """Week, Period or Item over a row of them is no unit."""
    is_span = len(words_in(words)) == 1 and lengths_named(words) != ANY_LENGTH
    return is_span or thing(words_in(words)) in ("period", "piece", "vehicle", "delivery")
