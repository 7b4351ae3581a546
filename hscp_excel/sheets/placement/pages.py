"""How a sheet falls on A4 paper."""

import math

from hscp_excel.sheets.placement.placed import MARGIN, ROW_HEIGHT, TOP_MARGIN, PlacedSheet, pixels

_A4 = (595.0, 842.0)  # points
_SMALLEST_SCALE = 0.55
_MOST_BREAKS = 1023  # Excel's limit
_LONGEST_LINE = 200  # Excel drops a page header of over 255 characters, codes included


def page_text(text: str) -> str:
    """The left part of a page header or footer."""
    text = " ".join(text.split())
    while len(text) + text.count("&") > _LONGEST_LINE:
        text = "…" + text[max(2, len(text) - _LONGEST_LINE) :]  # the end names the plan
    # The space keeps a leading digit from being read as part of the font size.
    return f"&L&8 {text.replace('&', '&&')}" if text else ""


def paginate(sheet: PlacedSheet, together: list[range]) -> None:
    """Shrinks to one page's width while that stays legible, and keeps charts from being cut in two."""
    across, down = reversed(_A4) if sheet.landscape else _A4
    scale = (across - 2 * 72 * MARGIN) / (sum(map(pixels, sheet.widths[: sheet.print_area.right + 1])) * 0.75)
    sheet.pages_wide = math.ceil(_SMALLEST_SCALE / scale)
    breaks = set(sheet.page_breaks)
    if sheet.pages_wide == 1 and not sheet.filter:
        # Printers differ a little in how wide a column is, and so in the scale.
        page, used = 0.95 * (down - 2 * 72 * TOP_MARGIN) / min(scale, 1), 0.0
        end = 0
        for rows in together:
            used = 0 if rows.start in breaks else used + _height(sheet, range(end, rows.start))
            height, end = _height(sheet, rows), rows.stop
            if used + height > page and height < page * 0.7:
                breaks.add(rows.start)
                used = 0
            used = (used + height) % page
    sheet.page_breaks = sorted(row for row in breaks if 0 < row < len(sheet.rows))[:_MOST_BREAKS]


def _height(sheet: PlacedSheet, rows: range) -> float:
    return sum(sheet.heights.get(row, ROW_HEIGHT) for row in rows)
