"""Finding a table's header row, and which column each header means."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import islice

from hscp_excel.problem.cells import Grid, Value
from hscp_excel.problem.schema.columns import NUMERIC, Column, SheetSpec
from hscp_excel.problem.schema.maximums import MAX_PERIODS
from hscp_excel.reading.dates import date_from_serial, date_readings, period_label
from hscp_excel.reading.text import as_text, by_word, is_blank, nearest, word_key
from hscp_excel.reading.units import is_unit

HEADER_SEARCH_ROWS = 100  # filled rows
EXACT, WITH_UNIT, SYNONYM = 3, 2, 1

_BRACKETS = re.compile(r"[(\[（]([^()\[\]（）]*)[)\]）]")
_ABBREVIATIONS = {"min": "minimum", "max": "maximum", "qty": "quantity", "vol": "volume", "wt": "weight"}


@dataclass(frozen=True)
class Match:
    column: Column
    strength: int
    unit: str = ""


@dataclass
class Header:
    row: int
    cells: Sequence[Value]
    places: dict[str, int] = field(default_factory=dict)
    matches: dict[str, Match] = field(default_factory=dict)
    rivals: list[tuple[int, Match]] = field(
        default_factory=list
    )  # further headers for a column already found
    periods: list[int] = field(default_factory=list)  # the columns of a wide table

    def missing(self, spec: SheetSpec) -> list[Column]:
        found = {*self.places, *((spec.wide, "Period") if self.periods else ())}
        return [column for column in spec.columns if column.required and column.name not in found]


def match_header(value: Value, columns: tuple[Column, ...]) -> Match | None:
    """The column that a header, or the name of a setting, stands for."""
    if not isinstance(value, str) or len(value) > 120:
        return None
    text, known = as_text(value), _known_headers(columns)
    unit = " ".join(_BRACKETS.findall(text)).strip()
    if found := known.get(_header_key(text)):
        return Match(*found, unit)
    bare = _BRACKETS.sub(" ", text).strip()
    if unit and (found := known.get(_header_key(bare))):
        return Match(found[0], min(found[1], WITH_UNIT), unit)
    name, _, last = bare.replace("_", " ").rpartition(" ")
    name = name.removesuffix(" in")
    if is_unit(last) and (found := known.get(_header_key(name))) and found[0].kind in NUMERIC:
        return Match(found[0], SYNONYM, f"{last} {unit}".strip())
    return None


def misspelt(value: Value, columns: Sequence[Column]) -> str | None:
    """The column that an unknown header looks like a slip for."""
    return nearest(_BRACKETS.sub("", as_text(value)[:120]), by_word(column.name for column in columns), 0.8)


def filled_rows(grid: Grid, start: int = 0) -> Iterator[tuple[int, Sequence[Value]]]:
    for index, row in enumerate(islice(grid.rows, start, None), start):
        if row and not all(map(is_blank, row)):
            yield index, row


def find_header(grid: Grid, spec: SheetSpec) -> Header | None:
    """The row that names most of the sheet's columns, or None if no row names any."""
    rows = islice(filled_rows(grid), HEADER_SEARCH_ROWS)
    headers = [header for index, row in rows if (header := _read_header(index, row, spec)).places]
    best = max(
        headers,
        key=lambda header: (-len(header.missing(spec)), sum(m.strength for m in header.matches.values())),
        default=None,
    )
    if best and spec.wide and not best.periods and best.row + 1 < len(grid.rows):
        return _with_periods_beneath(best, grid.rows[best.row + 1], spec)
    return best


def _read_header(index: int, cells: Sequence[Value], spec: SheetSpec) -> Header:
    header = Header(index, cells)
    found = [
        (place, match) for place, cell in enumerate(cells) if (match := match_header(cell, spec.columns))
    ]
    for place, match in sorted(found, key=lambda pair: -pair[1].strength):
        if match.column.name in header.places:
            header.rivals.append((place, match))
        else:
            header.places[match.column.name], header.matches[match.column.name] = place, match
    if spec.wide and found:
        header.periods = [place for place, cell in enumerate(cells) if _names_a_period(cell)]
    return header


def _with_periods_beneath(header: Header, beneath: Sequence[Value], spec: SheetSpec) -> Header:
    """A two-row header: Area and Item above, and the periods under one heading such as Week."""
    filled = {place: cell for place, cell in enumerate(beneath) if not is_blank(cell)}
    names = [header.places.get(column.name) for column in spec.columns if column.refers_to]
    periods = [cell for cell in filled.values() if _names_a_period(cell)]
    if len(periods) < 2 or len(periods) < len(filled) - 1 or any(place in filled for place in names):
        return header
    above = dict(enumerate(header.cells))
    cells = [filled.get(place, above.get(place)) for place in range(max(len(beneath), len(above)))]
    stacked = _read_header(header.row + 1, cells, spec)
    return header if spec.wide in stacked.places or stacked.missing(spec) else stacked


def _names_a_period(cell: Value) -> bool:
    label = period_label(cell)
    return bool(label and label[0] <= MAX_PERIODS or date_readings(cell) or date_from_serial(cell))


def _header_key(text: str) -> str:
    words = re.split(r"[\s_.]+", text.casefold().replace("/", " per "))
    return word_key("".join(_ABBREVIATIONS.get(word, word) for word in words))


@cache
def _known_headers(columns: tuple[Column, ...]) -> dict[str, tuple[Column, int]]:
    plurals = {_header_key(f"{column.name}s"): (column, SYNONYM) for column in columns}
    synonyms = {_header_key(word): (column, SYNONYM) for column in columns for word in column.synonyms}
    return plurals | synonyms | {_header_key(column.name): (column, EXACT) for column in columns}
