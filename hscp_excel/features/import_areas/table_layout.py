"""Where a needs table's header is, under its titles, and what each column is called."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from hscp_excel.errors import Finding
from hscp_excel.features.import_areas.coordinates import with_coordinates
from hscp_excel.features.import_areas.fields import SourceColumn
from hscp_excel.features.import_areas.table_edges import CellsByColumn, Lines, is_figure, second_table
from hscp_excel.features.import_areas.vocabulary import COUNTS, ColumnRole, meaning_of
from hscp_excel.problem.cells import Grid, Value
from hscp_excel.reading.finding import table_finder
from hscp_excel.reading.finding.table_finder import Body, filled_cells, find_header_row, is_tag_row
from hscp_excel.reading.parsing.text import as_text
from hscp_excel.reading.records.table import address

MOST_HEADER_ROWS = 4


@dataclass(frozen=True)
class Layout:
    grid: Grid
    body: Body
    fields: list[SourceColumn]
    header_rows: list[int]  # with the tags
    other_tables: tuple[Finding, ...]  # on the same sheet
    left_out: dict[str, list[int]]  # the filled rows that are not in the body, by the reason, counted from 1

    @property
    def indexes(self) -> list[int]:
        return self.body.indexes

    def having(self, role: ColumnRole) -> list[SourceColumn]:
        return [field for field in self.fields if field.role is role]

    def finding(self, field: SourceColumn, position: int | None, what: str, fix: str = "") -> Finding:
        """About one of a column's cells, or with no position its header."""
        index = self.header_rows[-1] if position is None else self.indexes[position]
        return Finding(self.grid.name, address(index, field.place), what, fix)

    def around(self, name: SourceColumn) -> "Layout":
        """Without any table that stands beside this column's, across an empty column."""
        tables: list[list[SourceColumn]] = []
        for _, run in groupby(enumerate(self.fields), lambda pair: pair[1].place - pair[0]):
            block = [field for _, field in run]
            if tables and not _are_apart(tables[-1], block):
                tables[-1] += block
            else:
                tables.append(block)
        own = next((table for table in tables if name in table), self.fields)
        beside = (_other_table(self.grid, self.header_rows[-1], t[0].place) for t in tables if t is not own)
        return replace(self, fields=own, other_tables=(*self.other_tables, *beside))


def find_layout(grid: Grid) -> Layout | None:
    lines = {index: filled_cells(row) for index, row in table_finder.filled_rows(grid)}
    tag_row = find_header_row(grid, lambda row: (1,) if is_tag_row(row) else None)
    if tag_row is not None:
        main, last = max((index for index in lines if index < tag_row), default=tag_row), tag_row
    elif (found := find_header_row(grid, _Vocabulary())) is not None:
        main, last = found, _end_of_stack(lines, found)
    else:
        return None
    header_rows = [index for index in range(_top_of_stack(lines, main), last + 1) if index in lines]
    # A region merged down beside its districts belongs to each. A merged figure is counted once.
    body = table_finder.rows_under(grid, range(main, last + 1), lambda _, value: not is_figure(value))
    end = second_table({i: line for i, line in lines.items() if i > last}, set(body.left_out))
    above, again = [i for i in lines if i < header_rows[0]], [i for i in body.left_out if i > last]
    below = [index for index in body.indexes if end and index >= end]
    body.keep([not end or index < end for index in body.indexes])
    headers = _stacked_headers(grid, {index: lines[index] for index in header_rows if index != tag_row})
    tags = {} if tag_row is None else lines[tag_row]
    places = sorted({*headers, *tags, *body.unread_places(())}) if body.rows else []
    fields = [SourceColumn(at, headers.get(at, ()), as_text(tags.get(at)), body.column(at)) for at in places]
    records = [
        index for index in above if len(lines[index]) > 2 and any(map(is_figure, lines[index].values()))
    ]
    others = [index - (index - 1 in lines) for index in records[:1]] + below[:1]
    reasons = {"above the header": above, "the header": header_rows + again, "another table": below}
    left_out = {reason: [index + 1 for index in indexes] for reason, indexes in reasons.items()}
    tables = tuple(_other_table(grid, index, min(lines[index])) for index in others)
    return Layout(grid, body, with_coordinates(fields), header_rows, tables, left_out) if fields else None


class _Vocabulary:
    """Ranks rows from the top down. Of two tables of people, the one with the finer places is higher."""

    widest = 0

    def __call__(self, row: Sequence[Value]) -> tuple[int, ...]:
        line = filled_cells(row)
        # Figures under a row that could head them are a record, whatever words stand beside them.
        is_record = any(map(is_figure, line.values())) and self.widest > max(1, len(line) * 2 / 3)
        self.widest = max(self.widest, len(line))
        return (0, 0, 0) if is_record else _header_score(line)


def _other_table(grid: Grid, index: int, place: int) -> Finding:
    what = "Another table seems to begin here, and is not read."
    fix = "If its places are wanted, move their rows into the table that was read."
    return Finding(grid.name, address(index, place), what, fix, is_warning=True)


def _are_apart(left: list[SourceColumn], right: list[SourceColumn]) -> bool:
    """Each has labels and figures, and the second has places, or a length, of its own."""
    if right[0].holds_numbers or not all(
        any(field.role in COUNTS for field in side) for side in (left, right)
    ):
        return False
    ends = {
        max(at for field in side for at, text in enumerate(field.texts) if text) for side in (left, right)
    }
    return right[0].role is ColumnRole.NAME or (len(ends) > 1 and right[0].variety > 0)


def _header_score(line: CellsByColumn) -> tuple[int, int, int]:
    words = [as_text(cell) for cell in line.values() if not is_figure(cell)]
    meanings = [meaning for word in words if (meaning := meaning_of(word, word, ""))]
    if len(words) <= len(line) / 2:
        return 0, 0, 0
    roles = {ColumnRole.PEOPLE if meaning.role in COUNTS else meaning.role for meaning in meanings}
    finest = max(
        (m.level or 0 for m in meanings if m.role is ColumnRole.NAME and ColumnRole.PEOPLE in roles),
        default=0,
    )
    return len(roles) + (ColumnRole.NAME in roles) if len(line) > 1 else 0, finest, len(words)


def _end_of_stack(top: Lines, main: int) -> int:
    """Rows of words belong to the header above while they leave the first column blank, or first head it."""
    left = min(min(line) for index, line in top.items() if main <= index < main + 100)
    last, is_headed = main, left in top[main]
    while last - main < MOST_HEADER_ROWS - 1 and (line := top.get(last + 1)):
        if any(map(is_figure, line.values())) or (left in line and (is_headed or not _header_score(line)[0])):
            break
        last, is_headed = last + 1, is_headed or left in line
    return last


def _top_of_stack(top: Lines, main: int) -> int:
    """A lone cell in the table's first column is a title, and figures from there on are a record."""
    first = main
    while main - first < MOST_HEADER_ROWS - 1 and (line := top.get(first - 1)):
        is_label_and_value = len(line) == 2 and as_text(line[min(line)]).endswith(":")
        is_title_or_record = len(line) == 1 or any(map(is_figure, line.values()))
        if is_label_and_value or (is_title_or_record and min(line) <= min(top[main])):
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
