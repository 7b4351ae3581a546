"""Copies a placed sheet into an open one. The sheet itself is kept, so formulas that point at it survive."""

import itertools
from collections.abc import Callable
from typing import Any

from hscp_excel.log import log_fault
from hscp_excel.sheets import styles
from hscp_excel.sheets.layout import Plain
from hscp_excel.sheets.live.drawings import draw_charts, draw_pictures, rgb
from hscp_excel.sheets.live.page_setup import set_up_page, set_up_window
from hscp_excel.sheets.live.painting import paint, set_number_formats
from hscp_excel.sheets.live.ranges import range_at
from hscp_excel.sheets.placement.placed import ROW_HEIGHT, Box, PlacedSheet, link_target

_ROWS_AT_ONCE = 10_000
_MOST_LINKS = 1000  # each takes several calls to Excel
_USUAL_WIDTH = 8.43


def as_text(text: str) -> str:
    """Excel reads what it is sent as if it were typed. After an apostrophe, 007 and =A1 stay text."""
    return f"'{text}"


def write_values(sheet: Any, placed: PlacedSheet) -> None:
    # While a filter hides rows, Excel neither clears them nor writes to them properly.
    sheet.api.AutoFilterMode = False
    for drawing in [*sheet.charts, *sheet.pictures]:
        drawing.delete()
    sheet.clear()
    width = max(map(len, placed.rows), default=0)
    for top in range(0, len(placed.rows) if width else 0, _ROWS_AT_ONCE):
        rows = [
            [*map(_entry, row), *[None] * (width - len(row))]
            for row in placed.rows[top : top + _ROWS_AT_ONCE]
        ]
        range_at(sheet, Box(top, 0, top + len(rows) - 1, width - 1)).value = rows


def _entry(value: Plain) -> Plain:
    if isinstance(value, str):
        return as_text(value)
    return float(value) if isinstance(value, int) else value  # Excel takes no 64-bit integers


def decorate(sheet: Any, placed: PlacedSheet) -> list[str]:
    """Everything but the values. What this Excel will not do is logged and named, and costs no plan."""
    refused = []
    for name, step in _STEPS:
        try:
            step(sheet, placed)
        except Exception as error:
            log_fault(error)
            refused.append(name)
    return refused


def _link(sheet: Any, placed: PlacedSheet) -> None:
    for row, column, link in placed.links[:_MOST_LINKS]:
        cell = range_at(sheet, Box(row, column, row, column))
        sheet.api.Hyperlinks.Add(Anchor=cell.api, Address="", SubAddress=link_target(link))


def _merge(sheet: Any, placed: PlacedSheet) -> None:
    for box in placed.merges:
        range_at(sheet, box).api.Merge()  # xlwings' own takes twenty calls


def _size(sheet: Any, placed: PlacedSheet) -> None:
    sheet.cells.column_width = _USUAL_WIDTH
    sheet.cells.row_height = ROW_HEIGHT
    for column, width in enumerate(placed.widths):
        if width:
            range_at(sheet, Box(0, column, 0, column)).column_width = width
    rows = enumerate(sorted(placed.heights.items()))
    for (_, height), run in itertools.groupby(rows, key=lambda pair: (pair[1][0] - pair[0], pair[1][1])):
        numbers = [row for _, (row, _) in run]
        range_at(sheet, Box(numbers[0], 0, numbers[-1], 0)).row_height = height


def _hide_columns(sheet: Any, placed: PlacedSheet) -> None:
    for column, width in enumerate(placed.widths):
        if not width:
            range_at(sheet, Box(0, column, 0, column)).column_width = 0


def _heat(sheet: Any, placed: PlacedSheet) -> None:
    thresholds, colours = zip(*styles.HEAT, strict=True)
    for box in placed.heat:
        range_at(sheet, box).conditional_formats.add_color_scale(colours, thresholds=thresholds)


def _filter(sheet: Any, placed: PlacedSheet) -> None:
    if placed.filter:
        range_at(sheet, placed.filter).api.AutoFilter(Field=1)


def _colour_tab(sheet: Any, placed: PlacedSheet) -> None:
    sheet.api.Tab.Color = rgb(styles.PALETTE[2])


# In order: a link brings a style of its own, and a chart cannot be given cells that are already hidden.
_STEPS: tuple[tuple[str, Callable[[Any, PlacedSheet], None]], ...] = (
    ("links", _link),
    ("number formats", set_number_formats),
    ("cell styles", paint),
    ("merged cells", _merge),
    ("column widths", _size),
    ("heat map", _heat),
    ("filters", _filter),
    ("charts", draw_charts),
    ("pictures", draw_pictures),
    ("hidden columns", _hide_columns),
    ("tab colours", _colour_tab),
    ("frozen headings", set_up_window),
    ("page set-up", set_up_page),
)
