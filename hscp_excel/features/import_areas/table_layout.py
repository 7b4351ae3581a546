"""Where a needs table's header is, under its titles, and what each column is called."""

import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

from hscp_excel.errors import Finding
from hscp_excel.features.import_areas.table_edges import Line, Lines, is_figure, second_table
from hscp_excel.features.import_areas.vocabulary import (
    Meaning,
    Role,
    latin_words,
    meaning_of,
    multiple_in,
    word_set,
)
from hscp_excel.problem.cells import Grid, Value
from hscp_excel.reading.finding.table_finder import HEADER_SEARCH_ROWS, filled_rows, is_tag_row
from hscp_excel.reading.parsing.numbers import read_numeral
from hscp_excel.reading.parsing.text import as_text, is_blank, is_dash, name_key
from hscp_excel.reading.records.table import address, column_letters

MOST_HEADER_ROWS = 4
_P_CODE = re.compile(r"[A-Z]{2,3}\d{2,12}")
_DEGREES = r"(-?\d{1,3}\.\d+)"
# As KoBo, ODK and web maps write a position, and as GIS programs do, with the longitude first.
_POINT = re.compile(rf"\(?{_DEGREES}[,; ]+{_DEGREES}(?: -?[\d.]+){{0,2}}\)?")
_GIS_POINT = re.compile(rf"POINT ?\({_DEGREES} {_DEGREES}\)", re.IGNORECASE)
_TIMES = word_set(
    "date year month week quarter round period validity projection season",
    "annee mois semaine periode fecha ano mes periodo ronda",
)
_COUNTS = (Role.PEOPLE, Role.HOUSEHOLDS, Role.SHARE, Role.THINGS)


@dataclass(frozen=True, eq=False)
class Field:
    """One column of a needs table."""

    place: int
    headers: tuple[str, ...]  # from the top of a stacked header down
    tag: str
    cells: list[Value]  # one for each row of `Layout.indexes`
    known: Meaning | None = None  # where the cells show it, whatever the header says

    def __str__(self) -> str:
        said = " / ".join(self.headers) or self.tag
        return f'{self.letter} "{said}"' if said else self.letter

    @property
    def letter(self) -> str:
        return column_letters(self.place)

    @cached_property
    def words(self) -> set[str]:
        return set(latin_words(" ".join((*self.headers, self.tag))))

    @property
    def role(self) -> Role | None:
        return self.meaning.role if self.meaning else None

    @property
    def multiple(self) -> str:
        return multiple_in(" ".join((*self.headers, self.tag)))

    @cached_property
    def tells_when(self) -> bool:
        is_dated = any(isinstance(cell, datetime.date) for cell in self.cells[:5])
        return self.role not in _COUNTS and (is_dated or bool(self.words & _TIMES) or "current" in self.texts)

    @cached_property
    def texts(self) -> list[str]:
        return ["" if is_dash(cell) else as_text(cell) for cell in self.cells]

    @cached_property
    def variety(self) -> int:
        return len({name_key(text) for text in set(self.texts) if text})

    @cached_property
    def holds_numbers(self) -> bool:
        filled = [text for text in self.texts if text][:200]
        return (
            sum(read_numeral(text) is not None and not text[0].isalpha() for text in filled) > len(filled) / 2
        )

    @cached_property
    def meaning(self) -> Meaning | None:
        said = self.known or meaning_of(
            self.headers[-1] if self.headers else "", " ".join(self.headers), self.tag
        )
        filled = [text for text in self.texts if text][:200]
        if not filled or (said and said.role in _COUNTS and not self.holds_numbers):
            return None
        if (
            said
            and self.words <= {"x", "y"}
            and not self.known
            and not any("." in t or "," in t for t in filled)
        ):
            return None
        if (not said or said.role is Role.NAME) and sum(map(_is_code, filled)) > 0.9 * len(filled):
            return Meaning(Role.CODE, said.level if said else None)
        return said


@dataclass(frozen=True)
class Layout:
    grid: Grid
    indexes: list[int]  # the filled rows under the header
    fields: list[Field]
    header_rows: list[int]  # with the tags
    other_tables: tuple[Finding, ...]  # on the same sheet

    def having(self, role: Role) -> list[Field]:
        return [field for field in self.fields if field.role is role]

    def finding(self, field: Field, position: int | None, what: str, fix: str = "") -> Finding:
        """About one of a column's cells, or with no position its header."""
        index = self.header_rows[-1] if position is None else self.indexes[position]
        return Finding(self.grid.name, address(index, field.place), what, fix)

    def around(self, name: Field) -> "Layout":
        """Without any table that stands beside this column's, across an empty column."""
        tables: list[list[Field]] = []
        for block in _blocks(self.fields):
            if tables and not _are_apart(tables[-1], block):
                tables[-1] += block
            else:
                tables.append(block)
        own = next((table for table in tables if name in table), self.fields)
        beside = (_other_table(self.grid, self.header_rows[-1], t[0].place) for t in tables if t is not own)
        return replace(self, fields=own, other_tables=(*self.other_tables, *beside))


def find_layout(grid: Grid) -> Layout | None:
    top = {index: _filled(row) for index, row in islice(filled_rows(grid), HEADER_SEARCH_ROWS)}
    if not top:
        return None
    tag_row = next((index for index, line in top.items() if _are_tags(list(line.values()))), None)
    if tag_row is None:
        main = max(top, key=lambda index: _header_score(top[index]))
        last = _end_of_stack(top, main)
    else:
        main = last = max((index for index in top if index < tag_row), default=tag_row)
    stack = [index for index in range(_top_of_stack(grid, top, main), last + 1) if index != tag_row]
    headers = _stacked_headers(grid, {index: top[index] for index in stack})
    tags = {} if tag_row is None else top[tag_row]
    header_rows = sorted({*stack, last if tag_row is None else tag_row})
    lines = {index: _filled(row) for index, row in filled_rows(grid, header_rows[-1] + 1)}
    others = [index for index in top if index < header_rows[0] and _heads_places(top, index)][:1]
    if end := second_table(lines, (top[index] for index in header_rows)):
        others.append(end)
        lines = {index: line for index, line in lines.items() if index < end}
    places = sorted({*headers, *tags, *(place for line in islice(lines.values(), 100) for place in line)})
    _fill_merged_text(grid, lines)
    fields = [
        Field(at, headers.get(at, ()), as_text(tags.get(at)), [line.get(at) for line in lines.values()])
        for at in places
    ]
    if not any(field.role is Role.LATITUDE and field.holds_numbers for field in fields):
        fields = [part for field in fields for part in _as_coordinates(field) or [field]]
    other_tables = tuple(_other_table(grid, index, min(_filled(grid.rows[index]))) for index in others)
    return Layout(grid, list(lines), fields, header_rows, other_tables) if lines else None


def _other_table(grid: Grid, index: int, place: int) -> Finding:
    what = "Another table seems to begin here, and is not read."
    fix = "If its places are wanted, move their rows into the table that was read."
    return Finding(grid.name, address(index, place), what, fix, is_warning=True)


def _heads_places(top: Lines, index: int) -> bool:
    return _header_score(top[index])[0] > 2 and any(map(is_figure, top.get(index + 1, {}).values()))


def _blocks(fields: list[Field]) -> list[list[Field]]:
    blocks: list[list[Field]] = []
    for field in fields:
        if not blocks or field.place > blocks[-1][-1].place + 1:
            blocks.append([])
        blocks[-1].append(field)
    return blocks


def _are_apart(left: list[Field], right: list[Field]) -> bool:
    """Each has labels and figures, and the second has places, or a length, of its own."""

    def length(block: list[Field]) -> int:
        return max((at for field in block for at, text in enumerate(field.texts) if text), default=0)

    def has_counts(block: list[Field]) -> bool:
        return any(field.role in _COUNTS for field in block)

    if right[0].holds_numbers or not right[0].variety or not (has_counts(left) and has_counts(right)):
        return False
    return right[0].role is Role.NAME or length(left) != length(right)


def _as_coordinates(field: Field) -> list[Field]:
    """Two columns, of one that holds both latitude and longitude."""
    filled = [text for text in field.texts[:200] if text]
    for pattern, order in ((_POINT, (1, 2)), (_GIS_POINT, (2, 1))):
        if sum(bool(pattern.fullmatch(text)) for text in filled) > len(filled) / 2:
            points = [(pattern.fullmatch(text), text or None) for text in field.texts]
            return [
                replace(field, cells=[p[group] if p else text for p, text in points], known=Meaning(role))
                for group, role in zip(order, (Role.LATITUDE, Role.LONGITUDE), strict=True)
            ]
    return []


def _is_code(text: str) -> bool:
    return bool(_P_CODE.fullmatch(text))


def _filled(row: Sequence[Value]) -> Line:
    return {place: cell for place, cell in enumerate(row) if not is_blank(cell)}


def _are_tags(cells: list[Value]) -> bool:
    """Most of them, since published files have the odd slip such as `#sector?`."""
    return sum(is_tag_row([cell]) for cell in cells) > len(cells) / 2


def _header_score(line: Line) -> tuple[int, int, int]:
    """Of two tables of people on one sheet, the one with the finer places has the higher."""
    words = [as_text(cell) for cell in line.values() if not is_figure(cell)]
    meanings = [meaning for word in words if (meaning := meaning_of(word, word, ""))]
    if len(words) <= len(line) / 2:
        return 0, 0, 0
    roles = {Role.PEOPLE if meaning.role in _COUNTS else meaning.role for meaning in meanings}
    finest = max((m.level or 0 for m in meanings if m.role is Role.NAME and Role.PEOPLE in roles), default=0)
    return len(roles) + (Role.NAME in roles) if len(line) > 1 else 0, finest, len(words)


def _end_of_stack(top: Lines, main: int) -> int:
    """Rows of words belong to the header above while they leave the first column blank, or first head it."""
    left = min(min(line) for index, line in top.items() if index >= main)
    last, is_headed = main, left in top[main]
    while last - main < MOST_HEADER_ROWS - 1 and (line := top.get(last + 1)):
        if any(map(is_figure, line.values())) or (left in line and (is_headed or not _header_score(line)[0])):
            break
        last, is_headed = last + 1, is_headed or left in line
    return last


def _top_of_stack(grid: Grid, top: Lines, main: int) -> int:
    """A lone cell in the table's first column is a title, not part of the header."""
    first = main
    while main - first < MOST_HEADER_ROWS - 1 and (line := top.get(first - 1)):
        is_label_and_value = len(line) == 2 and as_text(line[min(line)]).endswith(":")
        if is_label_and_value or (len(line) == 1 and min(line) <= min(top[main])):
            break
        first -= 1
    return first


def _stacked_headers(grid: Grid, stack: Lines) -> dict[int, tuple[str, ...]]:
    """A heading covers the columns to its right, up to the next heading or the end of its merged range."""
    places = sorted({place for line in stack.values() for place in line})
    ends = {(top, left): right for top, left, _, right in grid.merged if top in stack}
    headers: dict[int, list[str]] = {place: [] for place in places}
    for index, line in stack.items():
        heading, end = "", -1
        for place in places:
            if place in line:
                heading, end = as_text(line[place]), ends.get((index, place), places[-1])
            elif place > end or not any(place in stack[lower] for lower in stack if lower > index):
                continue
            headers[place].append(heading)
    return {place: tuple(words) for place, words in headers.items()}


def _fill_merged_text(grid: Grid, lines: Lines) -> None:
    """A region merged down beside its districts belongs to each. A merged figure is counted once."""
    for top, left, bottom, _ in grid.merged:
        value = lines.get(top, {}).get(left)
        if value is not None and not is_figure(value):
            for index in range(top + 1, min(bottom + 1, len(grid.rows))):
                if index in lines:
                    lines[index][left] = value
