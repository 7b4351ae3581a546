"""Copies a placed chart into an XlsxWriter worksheet."""

from typing import Any

from hscp_excel.sheets import styles
from hscp_excel.sheets.layout import ChartKind
from hscp_excel.sheets.placement.placed import PlacedChart, PlacedSeries

_TYPES = {
    ChartKind.LINE: {"type": "line"},
    ChartKind.COLUMN: {"type": "column"},
    ChartKind.STACKED: {"type": "column", "subtype": "stacked"},
    ChartKind.BAR: {"type": "bar"},
    ChartKind.SCATTER: {"type": "scatter", "subtype": "straight_with_markers"},
}
_SMALL = {"name": styles.FONT, "size": 9, "bold": False, "color": "#333333"}


def write_chart(workbook: Any, worksheet: Any, placed: PlacedChart) -> None:
    look, frame = placed.look, placed.frame
    chart = workbook.add_chart(dict(_TYPES[look.kind]))
    for series in placed.series:
        chart.add_series(_series(worksheet.name, look.kind, series))
    title_font = {"name": styles.FONT, "size": 12, "bold": True, "color": styles.NAVY}
    chart.set_title({"name": as_text(look.title), "name_font": title_font} if look.title else {"none": True})
    x_axis = _axis(look.x_title, placed.x_format, look.x_range, look.axes, grid=False)
    y_axis = _axis(look.y_title, placed.y_format, look.y_range, look.axes, grid=True)
    if look.kind is not ChartKind.SCATTER:
        x_axis |= {"text_axis": True, "label_position": "low"}
    if look.kind is ChartKind.BAR:  # XlsxWriter names a bar chart's axes by where they lie
        x_axis, y_axis = y_axis, x_axis | {"reverse": True, "crossing": "max"}
    chart.set_x_axis(x_axis)
    chart.set_y_axis(y_axis)
    unlisted = [index for index, series in enumerate(placed.series) if not series.look.in_legend]
    legend = {"position": "bottom", "font": _SMALL, "delete_series": unlisted}
    chart.set_legend(legend if placed.legend else {"none": True})
    chart.set_chartarea({"border": {"color": styles.RULE}})
    if placed.plot:
        layout = dict(zip(("x", "y", "width", "height"), placed.plot, strict=True))
        chart.set_plotarea({"layout": layout, "fill": {"none": True}})
    chart.set_size({"width": frame.width, "height": frame.height})
    chart.show_hidden_data()
    options = {
        "x_offset": frame.x,
        "y_offset": 2,
        "description": look.alt or look.title,
        "object_position": 2,
    }
    worksheet.insert_chart(frame.row, 0, chart, options)


def as_text(text: str) -> str:
    """XlsxWriter takes "=A1" or "Sheet!A1" for a reference. An invisible joiner keeps it text."""
    return text.replace("!", "!\u2060").replace("=", "\u2060=")


def _axis(
    title: str, shown_as: str, ends: tuple[float, float] | None, shown: bool, grid: bool
) -> dict[str, Any]:
    axis = {
        "visible": shown,
        "num_format": shown_as,
        "num_font": _SMALL,
        "line": {"color": styles.RULE},
        "major_gridlines": {"visible": shown and grid, "line": {"color": "#E8EBEF"}},
    }
    if title:
        axis |= {"name": as_text(title), "name_font": _SMALL}
    return axis | ({"min": ends[0], "max": ends[1]} if ends else {})


def _series(sheet: str, kind: ChartKind, series: PlacedSeries) -> dict[str, Any]:
    look, paint = series.look, {"color": series.colour}
    options: dict[str, Any] = {
        "name": as_text(series.name),
        "categories": [sheet, *series.x],
        "values": [sheet, *series.y],
    }
    drawn_as_line = kind in (ChartKind.LINE, ChartKind.SCATTER)
    if drawn_as_line:
        marker = {"type": look.marker.value if look.marker else "none", "size": look.marker_size}
        line = {**paint, "width": look.line_width} if look.line_width else {"none": True}
        options |= {"line": line, "marker": {**marker, "fill": paint, "border": paint}}
    else:
        options |= {"fill": paint, "gap": 60}
    if any(series.labels):
        labels = [{"value": as_text(text)} if text else {"delete": True} for text in series.labels]
        position = {"position": "above"} if drawn_as_line else {}
        options["data_labels"] = {"value": True, "custom": labels, "font": _SMALL, **position}
    return options
