"""Tables. They can run to a quarter of a million rows, so the work is done a column at a time."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from hscp_excel.sheets import styles
from hscp_excel.sheets.layout import Column, Kind, Link, Marked, Plain, Table, Tone
from hscp_excel.sheets.placement.canvas import Canvas, plain
from hscp_excel.sheets.placement.placed import ROW_HEIGHT, Box
from hscp_excel.sheets.styles import Style

_WIDEST_TEXT, _NARROWEST, _ONE_LINE = 48, 7, 17  # characters
_FORM_HEIGHT = 24.0
_MOST_FROZEN_ROWS = 10  # any more would leave no room to scroll in


class _MeasuredColumn:
    def __init__(self, column: Column, entries: Sequence[Any], table: Table) -> None:
        types = set(map(type, entries))
        self.special = (
            [(row, e) for row, e in enumerate(entries) if isinstance(e, Link | Marked)]
            if types & {Link, Marked}
            else []
        )
        self.values: Sequence[Plain] = entries
        if not types <= {int, float} or not math.isfinite(sum(entries)):
            cleaned = {entry: plain(entry) for entry in set(entries)}
            self.values = [cleaned[entry] for entry in entries]
        distinct = set(self.values)
        numbers = [value for value in distinct if isinstance(value, float | int)]
        self.total = math.fsum(v for v in self.values if isinstance(v, float | int)) if column.total else None
        deciding = [value for value in numbers if abs(value) < 1] if column.rounded else numbers
        shown_as = styles.HEAT_FORMAT if column.heat else styles.number_format(column.kind, deciding)
        extremes = [min(numbers), max(numbers), self.total] if numbers else []
        others = [value for value in distinct if not isinstance(value, float | int)]
        needed = max((styles.shown_width(v, shown_as) for v in (*extremes, *others)), default=0) + 2.5
        if numbers and self.special:
            needed += 3  # a marked cell may show decimals that its column does not
        header = _header_width(column.header)
        self.width = column.width or round(max(min(needed, _WIDEST_TEXT), min(header, 30), _NARROWEST), 1)
        self.wraps = any(
            isinstance(v, str) and (styles.text_width(v) + 2 > self.width or "\n" in v) for v in others
        )
        centred = column.heat or column.kind is Kind.DATE
        self.style = replace(
            styles.CELL,
            number_format=shown_as,
            align="center" if centred else "left" if column.kind is Kind.TEXT else "right",
            indent=0 if centred else 1,
            wrap=self.wraps,
        )
        if table.form:
            self.style = replace(self.style, border="box", border_colour=styles.GREY)


class MeasuredTable:
    def __init__(self, table: Table) -> None:
        self.table = table
        by_column = list(zip(*table.rows, strict=True)) or [()] * len(table.columns)
        self.columns = [_MeasuredColumn(*pair, table) for pair in zip(table.columns, by_column, strict=True)]
        self.widths = [column.width for column in self.columns]
        self.top = self.left = 0  # of the first record, once placed

    def records(self) -> list[list[Plain]]:
        return list(map(list, zip(*(column.values for column in self.columns), strict=True)))

    def place(self, canvas: Canvas, total: str) -> None:
        table, sheet = self.table, canvas.sheet
        self._header(canvas)
        self.top = top = canvas.row
        if not table.rows:
            canvas.text(table.if_empty, styles.toned(styles.BODY, Tone.NOTE))
            return
        sheet.rows += self.records()
        if table.form:
            sheet.heights.update(dict.fromkeys(range(top, canvas.row), _FORM_HEIGHT))
        for index in range(len(self.columns)):
            self._style_column(canvas, index)
        for heat, run in itertools.groupby(enumerate(table.columns), key=lambda pair: pair[1].heat):
            if heat:
                indexes = [index for index, _ in run]
                sheet.heat.append(Box(top, indexes[0], canvas.row - 1, indexes[-1]))
        if table.main:
            sheet.repeated_row = top - 1
            if top <= _MOST_FROZEN_ROWS:
                sheet.frozen = top, table.frozen_columns
            sheet.filter = Box(top - 1, 0, canvas.row - 1, len(self.columns) - 1)
        if any(column.total for column in table.columns):
            self._totals(canvas, total)

    def _header(self, canvas: Canvas) -> None:
        height = ROW_HEIGHT + 3
        for index, (column, measured) in enumerate(zip(self.table.columns, self.columns, strict=True)):
            style = replace(styles.HEADER, align=measured.style.align, indent=measured.style.indent)
            if self.table.main:
                style = replace(style, valign="top")
            canvas.span(index, index, style)
            height = max(height, styles.text_height(column.header, canvas.width(index, index), style) + 3)
        # Filter buttons sit at the foot of the row, so they get a line of their own.
        canvas.add_row([plain(column.header) for column in self.table.columns], height + 12 * self.table.main)

    def _style_column(self, canvas: Canvas, index: int) -> None:
        sheet, column, row = canvas.sheet, self.columns[index], self.top
        for tone, run in itertools.groupby(self.table.tones or [Tone.PLAIN] * len(column.values)):
            count = len(list(run))
            sheet.styles.append((Box(row, index, row + count - 1, index), styles.toned(column.style, tone)))
            row += count
        for offset, entry in column.special:
            row = self.top + offset
            style = styles.toned(column.style, self.table.tones[offset]) if self.table.tones else column.style
            if isinstance(entry, Link):
                canvas.link(row, index, entry)
            sheet.styles.append((Box(row, index, row, index), _special_style(style, entry)))
        if column.wraps:
            for row, value in enumerate(column.values, self.top):
                if isinstance(value, str):
                    height = styles.text_height(value, sheet.widths[index], column.style)
                    if height > sheet.heights.get(row, ROW_HEIGHT):
                        sheet.heights[row] = height

    def _totals(self, canvas: Canvas, label: str) -> None:
        if self.table.main:
            canvas.add_row([], 3)  # or Excel would sort the totals in among the records
        for index, column in enumerate(self.columns):
            canvas.span(index, index, replace(column.style, bold=True, fill="#EEF1F5", wrap=False))
        first, *rest = (column.total for column in self.columns)
        canvas.add_row([label if first is None else first, *rest])


def _special_style(style: Style, entry: Link | Marked) -> Style:
    if isinstance(entry, Link):
        return styles.linked(style)
    if entry.kind is not None:
        style = replace(style, number_format=styles.number_format(entry.kind, [plain(entry)]))
    return styles.toned(style, entry.tone)


def _header_width(header: str) -> float:
    """Room for a short header on one line, and for a longer one on two."""
    line = max(map(styles.text_width, header.split("\n")))
    if line > _ONE_LINE:
        line = max(line / 2 + 2, *map(styles.text_width, header.split()))
    return line * styles.BOLD_WIDENS + 1.5
