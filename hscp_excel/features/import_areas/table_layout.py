"""Where a needs table's header is, under its titles, and what each column is called."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from hscp_excel.features.import_areas.vocabulary import Meaning, Role, meaning_of
from hscp_excel.problem.cells import Grid, Value
from hscp_excel.reading.body import is_tag_row
from hscp_excel.reading.headers import HEADER_SEARCH_ROWS, filled_rows
from hscp_excel.reading.numbers import read_numeral
from hscp_excel.reading.table import column_letters
from hscp_excel.reading.text import as_text, is_blank, is_dash, name_key

MOST_HEADER_ROWS = 4
_P_CODE = re.compile(r"[A-Z]{2,3}\d{2,12}")

Lines = dict[int, dict[int, Value]]  # the filled cells, by row and then by column


@dataclass(frozen=True, eq=False)
class Field:
    """One column of a needs table."""

    place: int
    headers: tuple[str, ...]  # from the top of a stacked header down
    tag: str
    cells: list[Value]  # one for each row of `Layout.indexes`

    def __str__(self) -> str:
        said = " / ".join(self.headers) or self.tag
        return f'{self.letter} "{said}"' if said else self.letter

    @property
    def letter(self) -> str:
        return column_letters(self.place)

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
        said = meaning_of(self.headers[-1] if self.headers else "", " ".join(self.headers), self.tag)
        filled = [text for text in self.texts if text][:200]
        if not filled or (said and said.role is Role.PEOPLE and not self.holds_numbers):
            return None
        if (not said or said.role is Role.NAME) and sum(map(_is_code, filled)) > 0.9 * len(filled):
            return Meaning(Role.CODE, said.level if said else None)
        return said


@dataclass(frozen=True)
class Layout:
    grid: Grid
    indexes: list[int]  # the filled rows under the header
    fields: list[Field]

    def having(self, role: Role) -> list[Field]:
        return [field for field in self.fields if field.meaning and field.meaning.role is role]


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
    lines = {index: _filled(row) for index, row in filled_rows(grid, max(last, tag_row or 0) + 1)}
    places = sorted({*headers, *tags, *(place for line in islice(lines.values(), 100) for place in line)})
    _fill_merged_text(grid, lines)
    fields = [
        Field(at, headers.get(at, ()), as_text(tags.get(at)), [line.get(at) for line in lines.values()])
        for at in places
    ]
    return Layout(grid, list(lines), fields) if lines else None


def _is_code(text: str) -> bool:
    return bool(_P_CODE.fullmatch(text))


def _filled(row: Sequence[Value]) -> dict[int, Value]:
    return {place: cell for place, cell in enumerate(row) if not is_blank(cell)}


def _are_tags(cells: list[Value]) -> bool:
    """Most of them, since published files have the odd slip such as `#sector?`."""
    return sum(is_tag_row([cell]) for cell in cells) > len(cells) / 2


def _is_figure(cell: Value) -> bool:
    """A year can be part of a header. Any other number is data."""
    text = as_text(cell)
    return not text[:1].isalpha() and bool(read_numeral(text)) and not re.fullmatch(r"[-(]?20\d\d\)?", text)


def _header_score(line: dict[int, Value]) -> tuple[int, int]:
    words = [as_text(cell) for cell in line.values() if not _is_figure(cell)]
    meanings = [meaning for word in words if (meaning := meaning_of(word, word, ""))]
    if len(words) <= len(line) / 2:
        return 0, 0
    roles = {meaning.role for meaning in meanings}
    return len(roles) + (Role.NAME in roles) if len(line) > 1 else 0, len(words)


def _end_of_stack(top: Lines, main: int) -> int:
    """Rows of words belong to the header above while they leave the first column blank, or first head it."""
    left = min(min(line) for index, line in top.items() if index >= main)
    last, is_headed = main, left in top[main]
    while last - main < MOST_HEADER_ROWS - 1 and (line := top.get(last + 1)):
        if any(map(_is_figure, line.values())) or (
            left in line and (is_headed or not _header_score(line)[0])
        ):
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
        if value is not None and not _is_figure(value):
            for index in range(top + 1, min(bottom + 1, len(grid.rows))):
                if index in lines:
                    lines[index][left] = value
