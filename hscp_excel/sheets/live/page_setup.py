"""How a sheet from an earlier run scrolls and prints, neither of which is copied with its cells."""

import re
from collections.abc import Sequence
from typing import Any

from xlsxwriter.utility import xl_col_to_name, xl_range_abs

from hscp_excel.sheets.live.borrowing import Borrowed
from hscp_excel.sheets.live.ranges import range_at
from hscp_excel.sheets.placement.placed import Box, PlacedSheet

_PORTRAIT, _LANDSCAPE = 1, 2


def set_up_window(app: Any, sheet: Any, placed: PlacedSheet) -> None:
    sheet.Activate()  # panes belong to the window, for the sheet that it shows
    window = app.ActiveWindow
    window.FreezePanes = False
    window.ScrollRow = window.ScrollColumn = 1
    window.SplitRow, window.SplitColumn = placed.frozen
    if any(placed.frozen):
        window.FreezePanes = True


def set_up_pages(app: Any, sheets: Sequence[tuple[Any, PlacedSheet]], borrowed: Borrowed) -> None:
    """Paper, margins and page numbers came with the sheet when it was new, and stay."""
    pages = [(sheet.PageSetup, placed) for sheet, placed in sheets]
    with borrowed:
        # Or each line waits for the printer's driver, which is slow if the printer is off.
        borrowed.set(app, "PrintCommunication", False, "printer communication")
        for sheet, placed in sheets:
            _break_pages(sheet, placed)
        for page, placed in pages:
            _lay_out(page, placed)
            for name, text in _telling(placed).items():
                setattr(page, name, text)
    # Excel can drop what it was told meanwhile, and a page must not print cut short or with the last code.
    for page, placed in pages:
        for name, text in _telling(placed).items():
            if getattr(page, name) != text:
                setattr(page, name, text)
    for sheet, _ in sheets:
        sheet.DisplayPageBreaks = False  # or Excel asks the printer again at every change


def _break_pages(sheet: Any, placed: PlacedSheet) -> None:
    sheet.ResetAllPageBreaks()
    for row in placed.page_breaks:
        sheet.HPageBreaks.Add(range_at(sheet, Box(row, 0, row, 0)))


def _lay_out(page: Any, placed: PlacedSheet) -> None:
    page.Orientation = _LANDSCAPE if placed.landscape else _PORTRAIT
    page.Zoom = False  # resetting the page breaks can undo the fit
    page.FitToPagesWide, page.FitToPagesTall = placed.pages_wide, 1 if placed.one_page else False
    row, columns = placed.repeated_row, placed.frozen[1] if placed.pages_wide > 1 else 0
    page.PrintTitleRows = "" if row is None else f"${row + 1}:${row + 1}"
    page.PrintTitleColumns = f"$A:${xl_col_to_name(columns - 1)}" if columns else ""


def _telling(placed: PlacedSheet) -> dict[str, str]:
    return {
        "PrintArea": xl_range_abs(*placed.print_area),
        "LeftHeader": _left_part(placed.header),
        "LeftFooter": _left_part(placed.footer),
    }


def _left_part(codes: str) -> str:
    """Its only codes are a font size and "&&", which are the same in every language."""
    found = re.match(r"&L((?:&[^CR]|[^&])*)", codes)
    return found[1] if found else ""
