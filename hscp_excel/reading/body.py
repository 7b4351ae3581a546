"""The rows under a header: which are records, and what merged cells put in them."""

import math
import re
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field

from hscp_excel.errors import Finding
from hscp_excel.problem.cells import Grid, Value
from hscp_excel.problem.schema.columns import NUMERIC, Column, Kind, SheetSpec
from hscp_excel.reading.context import Context
from hscp_excel.reading.header import Header, filled_rows
from hscp_excel.reading.table import address
from hscp_excel.reading.text import as_text, is_blank, is_dash, quoted

_TOTAL_WORDS = (
    r"(?:(?:grand|sub|sous)[- ]?)?(?:totals?|totale|totaux)(?: g[ée]n[ée]ral)?|sum|итого|всего|المجموع"
)
_TOTAL = re.compile(rf"(?:{_TOTAL_WORDS}) ?:?", re.IGNORECASE)
_TOTAL_OF = re.compile(rf"(?:{_TOTAL_WORDS})\b.*|.*\b(?:{_TOTAL_WORDS}) ?:?", re.IGNORECASE)
_REMARK = re.compile(r"\*|(?:notes?|sources?|nb|n\.b\.|remarks?|comments?) ?:", re.IGNORECASE)
_TAG = re.compile(r"#[a-z][a-z0-9_]*(?: ?\+ ?[a-z][a-z0-9_]*)*", re.IGNORECASE)
# Merged over several rows, one of these could be each row's figure or all of theirs together.
_AMOUNTS = ("Quantity", "Low", "High", "Population", "Budget", "Storage", "Throughput")
_OWN = Column("", Kind.TEXT)  # merged too, since it may give each row's unit or lot


@dataclass
class Body:
    indexes: list[int] = field(default_factory=list)
    rows: list[list[Value]] = field(default_factory=list)  # each at least as wide as the header
    left_out: list[int] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)

    def column(self, place: int) -> list[Value]:
        return [row[place] for row in self.rows]

    def is_used(self, place: int | None) -> bool:
        return place is not None and not all(is_blank(row[place]) for row in self.rows)


def is_tag_row(row: Sequence[Value]) -> bool:
    """A row of HXL hashtags."""
    filled = [cell for cell in row if not is_blank(cell)]
    return bool(filled) and all(isinstance(cell, str) and _TAG.fullmatch(as_text(cell)) for cell in filled)


def says_total(value: Value, loosely: bool = False) -> bool:
    """`Total` or `Grand total`; loosely, also `North total` and `Total for March`."""
    pattern = _TOTAL_OF if loosely else _TOTAL
    return isinstance(value, str) and len(value) < 80 and bool(pattern.fullmatch(as_text(value)))


def read_body(grid: Grid, spec: SheetSpec, header: Header, context: Context) -> Body:
    sorter = _Sorter(spec, header, context)
    body = Body()
    for index, row in filled_rows(grid):
        cells = [*row, *[None] * (len(header.cells) - len(row))]
        if index > header.row:
            body.indexes.append(index)
            body.rows.append(cells)
        elif index < header.row:
            body.left_out += [index] * (index <= header.row - header.height)
            if sorter.names_are_known(cells) and len(sorter.labels) > 1:
                what = "This row looks like data, but it is above the header."
                body.findings.append(Finding(grid.name, address(index, 0), what, "Move it below the header."))
    _fill_merged(grid, spec, header, body)
    records = Body(left_out=body.left_out, findings=body.findings)
    for position, (index, cells) in enumerate(zip(body.indexes, body.rows, strict=True)):
        is_last = position == len(body.rows) - 1
        if sorter.names_are_known(cells) or not (
            sorter.is_furniture(cells, near_top=position < 3) or (is_last and sorter.sums(cells, records))
        ):
            records.indexes.append(index)
            records.rows.append(cells)
        else:
            records.left_out.append(index)
    _drop_footnotes(grid, sorter, records)
    return records


class _Sorter:
    """Tells records from the rows that people put among them."""

    def __init__(self, spec: SheetSpec, header: Header, context: Context) -> None:
        self.header = header
        columns = [(header.places[c.name], c) for c in spec.columns if c.name in header.places]
        self.places = [place for place, _ in columns] + header.spread_places
        self.figures = [place for place, column in columns if column.kind in NUMERIC] + header.spread_places
        self.labels = [
            (place, context.names.get(column.refers_to))
            for place, column in columns
            if column.required and column.kind not in (*NUMERIC, Kind.ANY)
        ]
        self.is_whole_alone = len(self.labels) < 2 and not header.spread
        self.period = header.places.get("Period")
        self.references = [(place, names) for place, names in self.labels if names]

    def names_are_known(self, cells: Sequence[Value]) -> bool:
        for place, names in self.references:
            if cells[place] not in names.spellings and not names.find(cells[place]):
                return False
        return bool(self.references) and not (self.period is not None and says_total(cells[self.period]))

    def is_furniture(self, cells: Sequence[Value], near_top: bool) -> bool:
        ours = [cells[place] for place in self.places if not is_blank(cells[place])]
        if all(map(is_dash, ours)) or (near_top and is_tag_row(cells)) or self._is_total(cells):
            return True
        if len(ours) == 1 and isinstance(ours[0], str) and _REMARK.match(ours[0].strip()):
            return True
        return all(as_text(cells[place]) == as_text(self.header.cells[place]) for place in self.places)

    def _is_total(self, cells: Sequence[Value]) -> bool:
        filled = [(cells[place], names) for place, names in self.labels if not is_blank(cells[place])]
        if not filled:
            return any(says_total(cell, loosely=True) for cell in cells)
        if self.period is not None and says_total(cells[self.period]):
            return True
        has_gaps = len(filled) < len(self.labels)
        return any(
            says_total(cell, loosely=has_gaps)
            and (not names.find(cell) if names else has_gaps or len(self.labels) == 1)
            for cell, names in filled
        )

    def sums(self, cells: Sequence[Value], above: Body) -> bool:
        """A total with no label: no names, and each figure is the sum of its column."""
        figures = [(place, cells[place]) for place in self.figures if not is_blank(cells[place])]
        if len(above.rows) < 2 or not figures or not all(is_blank(cells[place]) for place, _ in self.labels):
            return False
        return all(
            isinstance(figure, int | float)
            and math.isclose(figure, sum(v for v in above.column(place) if isinstance(v, int | float)))
            for place, figure in figures
        )

    def lone_text(self, cells: Sequence[Value]) -> int | None:
        """The place of a row's only cell, if that is text that could not be a whole record."""
        filled = [place for place, cell in enumerate(cells) if not is_blank(cell)]
        if len(filled) > 1 or self.is_whole_alone or not isinstance(cells[filled[0]], str):
            return None
        return None if any(names.find(cells[filled[0]]) for _, names in self.references) else filled[0]


def _drop_footnotes(grid: Grid, sorter: _Sorter, body: Body) -> None:
    """Lone lines of text at the end, set off from the table by a gap."""
    first = len(body.rows)
    while first and sorter.lone_text(body.rows[first - 1]) is not None:
        first -= 1
    while 0 < first < len(body.rows) and body.indexes[first] == body.indexes[first - 1] + 1:
        first += 1
    if not first:
        return
    for index, cells in zip(body.indexes[first:], body.rows[first:], strict=True):
        place = sorter.lone_text(cells) or 0
        what = f"{quoted(cells[place])} is taken for a remark under the table."
        fix = "If it is data, fill in the rest of its row."
        body.findings.append(Finding(grid.name, address(index, place), what, fix, is_warning=True))
        body.left_out.append(index)
    del body.indexes[first:], body.rows[first:]


def _fill_merged(grid: Grid, spec: SheetSpec, header: Header, body: Body) -> None:
    columns: dict[int, Column] = {place: spec.column(name) for name, place in header.places.items()}
    columns |= (
        {place: spec.column(header.spread.figure) for place in header.spread.labels} if header.spread else {}
    )
    for top, left, bottom, right in grid.merged:
        first, end = bisect_left(body.indexes, top), bisect_right(body.indexes, bottom)
        if first == end or body.indexes[first] != top or left >= len(header.cells):
            continue
        value, column = body.rows[first][left], columns.get(left, _OWN)
        if is_blank(value):
            continue
        is_figure = column.kind in NUMERIC or column.kind is Kind.PERIOD
        spans_columns = is_figure and any(left < place <= right for place in columns)
        is_remark = isinstance(value, str) and (says_total(value) or _REMARK.match(value))
        if (spans_columns and not is_remark) or (end - first > 1 and column.name in _AMOUNTS):
            what = (
                f"One {column.name} is merged over several cells: it could be for each, or for all together."
            )
            fix = "Unmerge the cells and type a figure in each."
            body.findings.append(Finding(grid.name, address(top, left), what, fix))
        for row in body.rows[first + 1 : end]:
            row[left] = value
