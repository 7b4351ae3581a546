"""The rows under a header: which are records, and what merged cells put in them."""

import math
import re
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence

from hscp_excel.errors import Finding
from hscp_excel.problem.cells import Grid, Value
from hscp_excel.problem.schema.columns import NUMERIC, CellKind, SheetSpec
from hscp_excel.reading.finding.header import Header
from hscp_excel.reading.finding.meanings import is_own_row
from hscp_excel.reading.finding.table_finder import Body, rows_under
from hscp_excel.reading.parsing.context import Context
from hscp_excel.reading.parsing.text import as_text, is_blank, is_dash
from hscp_excel.reading.records.table import address

_TOTAL_WORDS = (
    r"(?:(?:grand|sub|sous)[- ]?)?(?:totals?|totale|totaux)(?: g[ée]n[ée]ral)?|sum|итого|всего|المجموع"
)
_TOTAL = re.compile(rf"(?:{_TOTAL_WORDS}) ?:?", re.IGNORECASE)
_TOTAL_OF = re.compile(rf"(?:{_TOTAL_WORDS})\b.*|.*\b(?:{_TOTAL_WORDS}) ?:?", re.IGNORECASE)
_REMARK = re.compile(r"\*|(?:notes?|sources?|nb|n\.b\.|remarks?|comments?) ?:", re.IGNORECASE)
# Merged over several rows, one of these could be each row's figure or all of theirs together.
_AMOUNTS = ("Quantity", "Low", "High", "Population", "Budget", "Storage", "Throughput")


def says_total(value: Value, loosely: bool = False) -> bool:
    """`Total` or `Grand total`; loosely, also `North total` and `Total for March`."""
    pattern = _TOTAL_OF if loosely else _TOTAL
    return isinstance(value, str) and len(value) < 80 and bool(pattern.fullmatch(as_text(value)))


def read_body(grid: Grid, spec: SheetSpec, header: Header, context: Context) -> Body:
    sorter = _Sorter(grid, spec, header, context)
    body = rows_under(grid, header.rows, lambda *_: True)
    for index in body.left_out:
        cells = [*grid.rows[index], *[None] * len(header.cells)]
        if index < header.row and sorter.names_are_known(cells) and len(sorter.labels) > 1:
            what = "This row looks like data, but it is above the header."
            body.findings.append(Finding(grid.name, address(index, 0), what, "Move it below the header."))
    body.findings += _merged_figures(grid, spec, header, body)
    body.keep([sorter.names_are_known(cells) or not sorter.is_furniture(cells) for cells in body.rows])
    body.keep(sorter.are_not_totals_of_lots(body.rows))
    if body.rows and sorter.sums(body.rows[-1], body.rows[:-1]):
        body.keep([index != body.indexes[-1] for index in body.indexes])
    _drop_footnotes(sorter, body)
    return body


class _Sorter:
    """Tells records from the rows that people put among them."""

    def __init__(self, grid: Grid, spec: SheetSpec, header: Header, context: Context) -> None:
        self.grid = grid
        columns = [(header.places[c.name], c) for c in spec.columns if c.name in header.places]
        self.places = [place for place, _ in columns] + header.spread_places
        self.figures = [place for place, column in columns if column.kind in NUMERIC] + header.spread_places
        self.labels = [
            (place, context.names.get(column.refers_to))
            for place, column in columns
            if column.required and column.kind not in (*NUMERIC, CellKind.ANY)
        ]
        self.is_whole_alone = len(self.labels) < 2 and not header.spread
        self.period = header.places.get("Period")
        self.references = [(place, names) for place, names in self.labels if names]

    def names_are_known(self, cells: Sequence[Value]) -> bool:
        for place, names in self.references:
            if cells[place] not in names.spellings and not names.find(cells[place]):
                return False
        return bool(self.references) and not (self.period is not None and says_total(cells[self.period]))

    def is_furniture(self, cells: Sequence[Value]) -> bool:
        ours = [cells[place] for place in self.places if not is_blank(cells[place])]
        is_remark = len(ours) == 1 and isinstance(ours[0], str) and _REMARK.match(ours[0].strip())
        is_signature = not self.is_whole_alone and all(":" in as_text(cell) for cell in ours)
        is_aside = is_remark or is_signature or all(map(is_dash, ours)) or self._is_total(cells)
        # A whole record with a misspelt name and a marked remark is still a mistake.
        is_no_record = any(is_blank(cells[place]) for place, _ in self.labels)
        return bool(is_aside or (is_no_record and is_own_row(self.grid, cells)))

    def are_not_totals_of_lots(self, rows: Sequence[Sequence[Value]]) -> list[bool]:
        """A total may repeat its lots' site and item, and say what it is under any other header."""
        names = [tuple(row[place] for place, _ in self.labels) for row in rows]
        count = Counter(names)
        others = ((cell for at, cell in enumerate(row) if at not in self.places) for row in rows)
        return [
            count[name] == 1 or not any(says_total(cell, loosely=True) for cell in cells)
            for name, cells in zip(names, others, strict=True)
        ]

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

    def sums(self, cells: Sequence[Value], above: Sequence[Sequence[Value]]) -> bool:
        """A total with no label: no names, and each figure is the sum of its column."""
        figures = [(place, cells[place]) for place in self.figures if not is_blank(cells[place])]
        if len(above) < 2 or not figures or not all(is_blank(cells[place]) for place, _ in self.labels):
            return False
        return all(
            isinstance(figure, int | float)
            and math.isclose(figure, sum(v for row in above if isinstance(v := row[place], int | float)))
            for place, figure in figures
        )

    def is_lone_text(self, cells: Sequence[Value]) -> bool:
        """The row's only cell is text that could not be a whole record."""
        first, *others = (cell for cell in cells if not is_blank(cell))
        is_name = any(names.find(first) for _, names in self.references)
        return isinstance(first, str) and not (others or self.is_whole_alone or is_name)


def _drop_footnotes(sorter: _Sorter, body: Body) -> None:
    """Lone lines of text at the end, set off from the table by a gap."""
    first = len(body.rows)
    while first and sorter.is_lone_text(body.rows[first - 1]):
        first -= 1
    while 0 < first < len(body.rows) and body.indexes[first] == body.indexes[first - 1] + 1:
        first += 1
    body.keep([not first or at < first for at in range(len(body.rows))])


def _merged_figures(grid: Grid, spec: SheetSpec, header: Header, body: Body) -> Iterator[Finding]:
    columns = header.columns(spec)
    rows = dict(zip(body.indexes, body.rows, strict=True)) if grid.merged else {}
    for top, left, bottom, right in grid.merged:
        if top not in rows or left not in columns or is_blank(value := rows[top][left]):
            continue
        column, height = columns[left], bisect_right(body.indexes, bottom) - bisect_left(body.indexes, top)
        is_figure = column.kind in NUMERIC or column.kind is CellKind.PERIOD
        spans_columns = is_figure and any(left < place <= right for place in columns)
        is_remark = isinstance(value, str) and (says_total(value) or _REMARK.match(value))
        if (spans_columns and not is_remark) or (height > 1 and column.name in _AMOUNTS):
            what = (
                f"One {column.name} is merged over several cells: it could be for each, or for all together."
            )
            yield Finding(grid.name, address(top, left), what, "Unmerge the cells and type a figure in each.")
