"""Finds a table in a grid. The reader, Import and Receipts each bring the vocabulary of their own headers."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Container, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

from hscp_excel.errors import Finding
from hscp_excel.problem.cells import Grid, Value
from hscp_excel.reading.parsing.text import as_text, is_blank

HEADER_SEARCH_ROWS = 100  # filled rows
_TAG = re.compile(r"#[a-z][a-z0-9_]*(?: ?\+ ?[a-z][a-z0-9_]*)*", re.IGNORECASE)

# How well a row's cells would head the table, the more the better. None if they name no column.
Vocabulary = Callable[[Sequence[Value]], tuple[int, ...] | None]


@dataclass
class Body:
    """Every filled row that is not the header is in `indexes` or in `left_out`."""

    indexes: list[int] = field(default_factory=list)
    rows: list[list[Value]] = field(default_factory=list)  # all of one width, at least the header's
    left_out: list[int] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)

    def column(self, place: int) -> list[Value]:
        return [row[place] for row in self.rows]

    def is_used(self, place: int | None) -> bool:
        return place is not None and not all(is_blank(row[place]) for row in self.rows)

    def keep(self, is_kept: Sequence[bool]) -> None:
        self.left_out += [index for index, kept in zip(self.indexes, is_kept, strict=True) if not kept]
        self.indexes = [index for index, kept in zip(self.indexes, is_kept, strict=True) if kept]
        self.rows = [row for row, kept in zip(self.rows, is_kept, strict=True) if kept]

    def unread_places(self, read: Container[int]) -> list[int]:
        """The filled columns that are not among these."""
        return [
            at for at in range(len(self.rows[0]) if self.rows else 0) if at not in read and self.is_used(at)
        ]


def filled_rows(grid: Grid, start: int = 0) -> Iterator[tuple[int, Sequence[Value]]]:
    for index, row in enumerate(islice(grid.rows, start, None), start):
        if row and not all(map(is_blank, row)):
            yield index, row


def filled_cells(row: Sequence[Value]) -> dict[int, Value]:
    return {place: cell for place, cell in enumerate(row) if not is_blank(cell)}


def find_header_row(grid: Grid, vocabulary: Vocabulary, rows: int = HEADER_SEARCH_ROWS) -> int | None:
    """The first of the rows that the vocabulary ranks highest."""
    ranks = {index: rank for index, row in islice(filled_rows(grid), rows) if (rank := vocabulary(row))}
    return max(ranks, key=ranks.__getitem__, default=None)


def is_tag_row(row: Sequence[Value]) -> bool:
    """HXL hashtags: most of its cells, since published files have the odd slip such as `#sector?`."""
    filled = list(map(as_text, filled_cells(row).values()))
    return 2 * sum(bool(_TAG.fullmatch(text)) for text in filled) > len(filled)


def rows_under(grid: Grid, header: range, is_shared: Callable[[int, Value], bool]) -> Body:
    """`header` is its rows. A cell merged down is given to each row, if its column and value `is_shared`."""
    body, heads = Body(), grid.rows[header.start : header.stop]
    titles = [[(at, text) for at, cell in enumerate(row) if (text := as_text(cell))] for row in heads]

    def is_header_again(row: Sequence[Value]) -> bool:
        return any(all(at < len(row) and as_text(row[at]) == text for at, text in t) for t in titles if t)

    for index, row in filled_rows(grid):
        if index in header:
            continue
        if index < header.start or is_header_again(row) or (len(body.rows) < 3 and is_tag_row(row)):
            body.left_out.append(index)
        else:
            body.indexes.append(index)
            body.rows.append(list(row))
    width = max(map(len, [*heads, *body.rows]), default=0)
    for cells in body.rows:
        cells += [None] * (width - len(cells))
    for top, left, bottom, _ in grid.merged:
        first, end = bisect_left(body.indexes, top), bisect_right(body.indexes, bottom)
        value = (
            body.rows[first][left] if first < end and body.indexes[first] == top and left < width else None
        )
        for cells in body.rows[first + 1 : end] if not is_blank(value) and is_shared(left, value) else ():
            cells[left] = value
    return body
