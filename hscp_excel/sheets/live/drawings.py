"""Native charts and pictures on an open sheet. xlwings makes the chart; its series and axes need COM."""

import tempfile
from pathlib import Path
from typing import Any

from hscp_excel.sheets import styles
from hscp_excel.sheets.file.chart_writer import as_text
from hscp_excel.sheets.layout import ChartKind, Marker
from hscp_excel.sheets.live.number_formats import LocalFormats
from hscp_excel.sheets.live.ranges import range_at
from hscp_excel.sheets.placement.placed import Box, Frame, PlacedChart, PlacedSeries, PlacedSheet

_TYPES = {
    ChartKind.LINE: "line_markers",
    ChartKind.COLUMN: "column_clustered",
    ChartKind.STACKED: "column_stacked",
    ChartKind.BAR: "bar_clustered",
    ChartKind.SCATTER: "xy_scatter_lines",
}
_LINES = (ChartKind.LINE, ChartKind.SCATTER)
_POINTS_PER_PIXEL = 0.75
_SMALL_PRINT = 9

# Excel's own constants.
_NONE, _LOW, _MAXIMUM, _NOT_PLOTTED = -4142, -4134, 2, 1
_CATEGORY_AXIS, _VALUE_AXIS, _CATEGORY_SCALE = 1, 2, 2
_MOVE_ONLY, _ABOVE = 2, 0
_MARKERS = {Marker.CIRCLE: 8, Marker.SQUARE: 1, Marker.DIAMOND: 2, Marker.TRIANGLE: 3, None: _NONE}


def rgb(colour: str) -> int:
    """ "#RRGGBB" as COM wants it, with blue in the high byte."""
    return int.from_bytes(bytes.fromhex(colour[1:]), "little")


def draw_pictures(sheet: Any, placed: PlacedSheet) -> None:
    for frame, picture in placed.pictures:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "picture.png"
            path.write_bytes(picture.png)
            sheet.pictures.add(path, **_position(sheet, frame)).api.ShapeRange.AlternativeText = picture.alt


def draw_charts(sheet: Any, placed: PlacedSheet) -> None:
    for chart in placed.charts:
        _draw_chart(sheet, chart)


def _position(sheet: Any, frame: Frame) -> dict[str, float]:
    sizes = {"left": frame.x, "width": frame.width, "height": frame.height}
    top = range_at(sheet, Box(frame.row, 0, frame.row, 0)).top + 2 * _POINTS_PER_PIXEL
    return {"top": top, **{name: pixels * _POINTS_PER_PIXEL for name, pixels in sizes.items()}}


def _draw_chart(sheet: Any, placed: PlacedChart) -> None:
    look = placed.look
    chart = sheet.charts.add(**_position(sheet, placed.frame), style=None)
    holder, com = chart.api
    for _ in range(com.SeriesCollection().Count):  # Excel may have guessed some from the selected cell
        com.SeriesCollection(1).Delete()
    for series in placed.series:
        com.SeriesCollection().NewSeries().Values = range_at(sheet, series.y).api
    chart.chart_type = _TYPES[look.kind]  # Excel refuses some types for a chart with no series
    com.PlotVisibleOnly = False
    com.DisplayBlanksAs = _NOT_PLOTTED
    for number, series in enumerate(placed.series, 1):
        _draw_series(sheet, com.SeriesCollection(number), series, look.kind)
    if look.kind not in _LINES:
        com.ChartGroups(1).GapWidth = 60
    chart.title = as_text(look.title) or None
    if look.title:
        _set_font(com.ChartTitle.Font, 12, styles.NAVY, bold=True)
    _draw_axes(com, placed, LocalFormats(sheet.book.app))
    _draw_legend(chart, placed)
    com.ChartArea.Format.Line.ForeColor.RGB = rgb(styles.RULE)
    if placed.plot:
        across, down = holder.Width, holder.Height
        left, top, width, height = placed.plot
        area = com.PlotArea
        area.Format.Fill.Visible = False
        area.InsideLeft, area.InsideTop = left * across, top * down
        area.InsideWidth, area.InsideHeight = width * across, height * down
    holder.Placement = _MOVE_ONLY
    holder.ShapeRange.AlternativeText = look.alt or look.title


def _set_font(font: Any, size: int = _SMALL_PRINT, colour: str = "#333333", bold: bool = False) -> None:
    font.Size, font.Bold, font.Color = size, bold, rgb(colour)


def _draw_series(sheet: Any, series: Any, placed: PlacedSeries, kind: ChartKind) -> None:
    look, colour = placed.look, rgb(placed.colour)
    series.XValues = range_at(sheet, placed.x).api
    series.Name = '="{}"'.format(placed.name[:120].replace('"', '""'))  # or 007 would become 7
    if kind in _LINES:
        line = series.Format.Line
        line.Visible = bool(look.line_width)
        if look.line_width:
            line.ForeColor.RGB, line.Weight = colour, look.line_width
        # After the line, whose format Excel also gives to the markers.
        series.MarkerStyle = _MARKERS[look.marker]
        if look.marker:
            series.MarkerSize = look.marker_size
            series.MarkerForegroundColor = series.MarkerBackgroundColor = colour
    else:
        series.Format.Fill.ForeColor.RGB = colour
        series.InvertIfNegative = False
    for number, text in enumerate(placed.labels, 1):
        if text:
            point = series.Points(number)
            point.HasDataLabel = True
            label = point.DataLabel
            label.Text = as_text(text)
            _set_font(label.Font)
            if kind in _LINES:
                label.Position = _ABOVE


def _draw_axes(chart: Any, placed: PlacedChart, local: LocalFormats) -> None:
    look = placed.look
    x, y = chart.Axes(_CATEGORY_AXIS), chart.Axes(_VALUE_AXIS)
    if look.kind is not ChartKind.SCATTER:
        x.CategoryType = _CATEGORY_SCALE
        x.TickLabelPosition = _LOW
    if look.kind is ChartKind.BAR:
        x.ReversePlotOrder, x.Crosses = True, _MAXIMUM
    x.HasMajorGridlines, y.HasMajorGridlines = False, look.axes
    if look.axes:
        y.MajorGridlines.Format.Line.ForeColor.RGB = rgb("#E8EBEF")
    x_range = look.x_range if look.kind is ChartKind.SCATTER else None  # categories have no scale
    axes = ((x, look.x_title, placed.x_format, x_range), (y, look.y_title, placed.y_format, look.y_range))
    for axis, title, shown_as, ends in axes:
        if ends:
            axis.MinimumScale, axis.MaximumScale = ends
        if not look.axes:  # unseen rather than deleted, which could drop its scale
            axis.TickLabelPosition = axis.MajorTickMark = _NONE
            axis.Format.Line.Visible = False
            continue
        axis.Format.Line.ForeColor.RGB = rgb(styles.RULE)
        axis.TickLabels.NumberFormatLocal = local(shown_as)
        _set_font(axis.TickLabels.Font)
        if title:
            axis.HasTitle = True
            axis.AxisTitle.Text = as_text(title)
            _set_font(axis.AxisTitle.Font)


def _draw_legend(chart: Any, placed: PlacedChart) -> None:
    chart.legend.visible = placed.legend
    if not placed.legend:
        return
    chart.legend.position = "bottom"
    legend = chart.legend.api
    _set_font(legend.Font)
    for number in range(len(placed.series), 0, -1):
        if not placed.series[number - 1].look.in_legend:
            legend.LegendEntries(number).Delete()
