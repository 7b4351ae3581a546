"""Copies placed sheets into an XlsxWriter workbook."""

import datetime
import io
import struct
from collections.abc import Iterable
from functools import cache
from typing import Any

from hscp_excel.sheets import styles
from hscp_excel.sheets.file.bulk_sheet import BulkWorksheet
from hscp_excel.sheets.file.chart_writer import write_chart
from hscp_excel.sheets.layout import Sheet
from hscp_excel.sheets.placement import place
from hscp_excel.sheets.placement.placed import (
    MARGIN,
    ROW_HEIGHT,
    TOP_MARGIN,
    PlacedSheet,
    link_target,
    pixels,
)
from hscp_excel.sheets.styles import Style

LONG_SHEET = 500  # rows
_A4 = 9


def write_sheets(workbook: Any, sheets: Iterable[Sheet]) -> list[Any]:
    """Adds the sheets, and returns their worksheets."""
    format_of = cache(lambda style: workbook.add_format(_properties(style)))
    worksheets = []
    for sheet in sheets:
        placed = place(sheet)
        is_long = len(placed.rows) >= LONG_SHEET and not placed.charts
        worksheet = workbook.add_worksheet(placed.name, BulkWorksheet if is_long else None)
        _write_frame(worksheet, placed)
        _write_cells(worksheet, placed, format_of)
        _write_drawings(workbook, worksheet, placed)
        if not placed.hidden:  # LibreOffice prints any sheet that has a print area
            _write_page_setup(worksheet, placed)
        worksheets.append(worksheet)
    return worksheets


def _properties(style: Style) -> dict[str, Any]:
    properties = {
        "num_format": style.number_format,
        "font_name": styles.FONT,
        "font_size": style.size,
        "font_color": style.colour,
        "bold": style.bold,
        "underline": int(style.underline),
        "align": style.align,
        "valign": "vcenter" if style.valign == "center" else style.valign,
        "indent": style.indent,
        "text_wrap": style.wrap,
        "reading_order": style.reading_order,
    }
    if style.fill:
        properties["bg_color"] = style.fill
    if style.border:
        side = "border" if style.border == "box" else "bottom"
        properties |= {side: 1, f"{side}_color": style.border_colour}
    return properties


def _write_frame(worksheet: Any, sheet: PlacedSheet) -> None:
    if sheet.right_to_left:
        worksheet.right_to_left()
    worksheet.hide_gridlines(2)
    worksheet.set_tab_color(sheet.tab_colour or styles.PALETTE[2])
    worksheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    worksheet.set_default_row(ROW_HEIGHT)
    for row, height in sheet.heights.items():
        worksheet.set_row(row, height)
    for column, width in enumerate(sheet.widths):
        worksheet.set_column_pixels(column, column, pixels(width) or 64, None, {"hidden": not width})
    if any(sheet.frozen):
        worksheet.freeze_panes(*sheet.frozen)
    if sheet.filter:
        worksheet.autofilter(*sheet.filter)
    scale = {"type": "3_color_scale"}
    for point, (value, colour) in zip(("min", "mid", "max"), styles.HEAT, strict=True):
        scale |= {f"{point}_type": "num", f"{point}_value": str(value), f"{point}_color": colour}
    for box in sheet.heat:
        worksheet.conditional_format(*box, dict(scale))
    if sheet.hidden:
        worksheet.hide()


def _write_cells(worksheet: Any, sheet: PlacedSheet, format_of: Any) -> None:
    for box in sheet.merges:
        worksheet.merge_range(*box, "")
    for row, column, link in sheet.links:
        worksheet.write_url(row, column, f"internal:{link_target(link)}")
    formats = [[None] * len(sheet.rows) for _ in sheet.widths]
    for box, style in sheet.styles:
        for column in range(box.left, box.right + 1):
            formats[column][box.top : box.bottom + 1] = [format_of(style)] * (box.bottom - box.top + 1)
    if isinstance(worksheet, BulkWorksheet):
        worksheet.write_all(sheet, formats)
        return
    # Never `write`, which would take some text for a formula or a link.
    for row, (values, looks) in enumerate(zip(sheet.rows, zip(*formats, strict=True), strict=True)):
        for column, look in enumerate(looks):
            value = values[column] if column < len(values) else None
            if value is None:
                worksheet.write_blank(row, column, None, look)
            elif isinstance(value, str):
                worksheet.write_string(row, column, value, look)
            elif isinstance(value, datetime.date):
                worksheet.write_datetime(row, column, value, look)
            else:
                worksheet.write_number(row, column, value, look)


def _write_drawings(workbook: Any, worksheet: Any, sheet: PlacedSheet) -> None:
    for chart in sheet.charts:
        write_chart(workbook, worksheet, chart)
    for frame, picture in sheet.pictures:
        width, height = struct.unpack(">II", picture.png[16:24])
        options = {
            "image_data": io.BytesIO(picture.png),
            "description": picture.alt,
            "x_offset": frame.x,
            "x_scale": frame.width / width,
            "y_scale": frame.height / height,
        }
        worksheet.insert_image(frame.row, 0, "picture.png", options)


def _write_page_setup(worksheet: Any, sheet: PlacedSheet) -> None:
    worksheet.set_paper(_A4)
    if sheet.landscape:
        worksheet.set_landscape()
    worksheet.set_margins(MARGIN, MARGIN, TOP_MARGIN, TOP_MARGIN)
    worksheet.fit_to_pages(sheet.pages_wide, int(sheet.one_page))
    worksheet.print_area(*sheet.print_area)
    worksheet.set_h_pagebreaks(sheet.page_breaks)
    worksheet.set_header(sheet.header)
    worksheet.set_footer(sheet.footer)
    if sheet.repeated_row is not None:
        worksheet.repeat_rows(sheet.repeated_row)
    if sheet.frozen[1] and sheet.pages_wide > 1:
        worksheet.repeat_columns(0, sheet.frozen[1] - 1)
