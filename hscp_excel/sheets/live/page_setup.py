"""How an open sheet scrolls and prints. xlwings has no words for these on Windows, so this is plain COM."""

import re
from typing import Any

from xlsxwriter.utility import xl_col_to_name, xl_range_abs

from hscp_excel.sheets.live.ranges import range_at
from hscp_excel.sheets.placement.placed import MARGIN, TOP_MARGIN, Box, PlacedSheet

_PORTRAIT, _LANDSCAPE, _A4 = 1, 2, 9
_SIDES = {"&L": "Left", "&C": "Center", "&R": "Right"}


def set_up_window(sheet: Any, placed: PlacedSheet) -> None:
    if placed.hidden:
        return
    sheet.activate()  # panes and gridlines belong to the window, for the sheet that it shows
    window = sheet.book.app.api.ActiveWindow
    window.DisplayGridlines = False
    window.FreezePanes = False
    window.ScrollRow = window.ScrollColumn = 1
    window.SplitRow, window.SplitColumn = placed.frozen
    if any(placed.frozen):
        window.FreezePanes = True


def set_up_page(sheet: Any, placed: PlacedSheet) -> None:
    if placed.hidden:
        return
    app, page = sheet.book.app.api, sheet.api.PageSetup
    app.PrintCommunication = False  # or each line waits for the printer's driver
    try:
        page.Orientation = _LANDSCAPE if placed.landscape else _PORTRAIT
        page.PaperSize = _A4
        page.LeftMargin = page.RightMargin = MARGIN * 72
        page.TopMargin = page.BottomMargin = TOP_MARGIN * 72
        page.Zoom = False
        page.FitToPagesWide = placed.pages_wide
        page.FitToPagesTall = False
    finally:
        app.PrintCommunication = True
    page.PrintArea = xl_range_abs(*placed.print_area)
    row = placed.repeated_row
    page.PrintTitleRows = "" if row is None else f"${row + 1}:${row + 1}"
    if placed.frozen[1] and placed.pages_wide > 1:
        page.PrintTitleColumns = f"$A:${xl_col_to_name(placed.frozen[1] - 1)}"
    for kind, codes in (("Header", placed.header), ("Footer", placed.footer)):
        for side, text in _by_side(codes).items():
            setattr(page, side + kind, text)
    sheet.api.ResetAllPageBreaks()
    for row in placed.page_breaks:
        sheet.api.HPageBreaks.Add(range_at(sheet, Box(row, 0, row, 0)).api)


def _by_side(codes: str) -> dict[str, str]:
    """A file keeps a footer's three parts in one string, and COM takes them apart. "&&" is a plain "&"."""
    parts: dict[str, str] = {}
    side = "Center"
    for token in re.findall(r"&.|[^&]+", codes):
        if token in _SIDES:
            side = _SIDES[token]
        else:
            parts[side] = parts.get(side, "") + token
    return parts
