"""Room for charts and pictures, and the cells that each series plots."""

import math
from collections.abc import Sequence

from hscp_excel.sheets import styles
from hscp_excel.sheets.layout import Chart, Picture, Series, Table
from hscp_excel.sheets.placement.canvas import Canvas
from hscp_excel.sheets.placement.placed import ROW_HEIGHT, Box, Frame, PlacedChart, PlacedSeries
from hscp_excel.sheets.placement.table_blocks import MeasuredTable

_GUTTER = 8  # pixels
_WHOLE_FRAME = (0.001, 0.001, 0.998, 0.998)


class ChartRoom:
    """Charts are connected last, because a chart may stand above its table."""

    def __init__(self, canvas: Canvas) -> None:
        self.canvas = canvas
        self.waiting: list[tuple[Chart, Frame]] = []

    def add(self, charts: Sequence[Chart]) -> None:
        charts = [chart for chart in charts if chart.table.rows and chart.series]
        for index, chart in enumerate(charts):
            share = (self.canvas.pixels + _GUTTER // 2) // len(charts)
            width = min(chart.width or share, share - _GUTTER)
            height = chart.height * width // chart.width if chart.width else chart.height
            self.waiting.append((chart, Frame(self.canvas.row, index * share, width, height)))
        if charts:
            self._reserve(max(frame.height for _, frame in self.waiting[-len(charts) :]))

    def add_picture(self, picture: Picture) -> None:
        width = min(picture.width, self.canvas.pixels - _GUTTER // 2)
        frame = Frame(self.canvas.row, 0, width, picture.height * width // picture.width)
        self.canvas.sheet.pictures.append((frame, picture))
        self._reserve(frame.height)

    def _reserve(self, height: int) -> None:
        for _ in range(math.ceil((height + 4) * 0.75 / ROW_HEIGHT)):
            self.canvas.add_row([])

    def connect(self, tables: dict[Table, MeasuredTable]) -> None:
        for chart, frame in self.waiting:
            if chart.table not in tables:
                tables[chart.table] = self._hide(MeasuredTable(chart.table))
            table, first = tables[chart.table], chart.series[0]
            series = tuple(_series(table, look, index) for index, look in enumerate(chart.series))
            x_format, y_format = (_axis_format(table, column) for column in (first.x, first.y))
            legend = sum(look.in_legend for look in chart.series) > 1
            plot = None if chart.axes else _WHOLE_FRAME
            self.canvas.sheet.charts.append(
                PlacedChart(chart, frame, series, x_format, y_format, legend, plot)
            )

    def _hide(self, table: MeasuredTable) -> MeasuredTable:
        sheet = self.canvas.sheet
        table.left = len(sheet.widths)
        sheet.widths += [0] * len(table.columns)
        records = table.records()
        sheet.rows += [[] for _ in range(len(records) - len(sheet.rows))]
        for row, record in zip(sheet.rows, records, strict=False):
            row += [None] * (table.left - len(row)) + record
        for index, column in enumerate(table.columns, table.left):
            style = styles.Style(number_format=column.style.number_format)
            sheet.styles.append((Box(0, index, len(records) - 1, index), style))
        return table


def _series(table: MeasuredTable, look: Series, index: int) -> PlacedSeries:
    rows = look.rows or range(len(table.table.rows))
    x, y = (
        Box(table.top + rows[0], table.left + column, table.top + rows[-1], table.left + column)
        for column in (look.x, look.y)
    )
    texts = () if look.labels is None else table.columns[look.labels].values[rows.start : rows.stop]
    return PlacedSeries(
        look,
        name=table.table.columns[look.y].header if look.name is None else look.name,
        colour=look.colour or styles.PALETTE[index % len(styles.PALETTE)],
        x=x,
        y=y,
        labels=tuple("" if text is None else str(text) for text in texts),
    )


def _axis_format(table: MeasuredTable, index: int) -> str:
    """Ticks are round numbers, so they need fewer decimals than the figures do."""
    column = table.columns[index]
    shown_as = column.style.number_format
    if shown_as.startswith("yyyy"):
        return "d mmm"
    largest = max((abs(value) for value in column.values if isinstance(value, float | int)), default=0)
    if shown_as.endswith("%"):
        return "0.0%" if 0 < largest < 0.1 else "0%"
    return "#,##0" if largest >= 10 else "General"
