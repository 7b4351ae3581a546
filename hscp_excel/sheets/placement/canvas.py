"""A sheet being filled from the top."""

import math

import numpy as np

from hscp_excel.sheets.layout import Entry, Link, Marked, Plain
from hscp_excel.sheets.placement.placed import ROW_HEIGHT, Box, PlacedSheet, pixels
from hscp_excel.sheets.styles import Style, text_height

_LONGEST_TEXT = 32_767  # Excel's limit for a cell
_MOST_LINKS = 65_000  # and, nearly, for a sheet


def plain(entry: Entry) -> Plain:
    """The value that goes in the cell."""
    value = entry.text if isinstance(entry, Link) else entry.value if isinstance(entry, Marked) else entry
    if isinstance(value, str):
        return str(value)[:_LONGEST_TEXT] or None
    if isinstance(value, np.generic):
        return plain(value.item())
    return None if isinstance(value, float) and not math.isfinite(value) else value


class Canvas:
    def __init__(self, sheet: PlacedSheet, page_width: float, last_printed: int) -> None:
        self.sheet = sheet
        # Beside a very wide table, text still ends where the screen and the first page do.
        is_wide = self.width(0, last_printed) > page_width * 1.35
        self.last_column = max(2, self.column_reaching(0, page_width) if is_wide else last_printed)

    @property
    def row(self) -> int:
        return len(self.sheet.rows)

    @property
    def pixels(self) -> int:
        return sum(map(pixels, self.sheet.widths[: self.last_column + 1]))

    def width(self, left: int, right: int) -> float:
        return sum(self.sheet.widths[left : right + 1])

    def column_reaching(self, left: int, width: float) -> int:
        """The first column at which a span from `left` is this wide, or failing that the last."""
        last = len(self.sheet.widths) - 1
        return next((right for right in range(left, last) if self.width(left, right) >= width), last)

    def add_row(self, values: list[Plain], height: float = ROW_HEIGHT) -> None:
        if height != ROW_HEIGHT:
            self.sheet.heights[self.row] = round(height * 4 / 3) * 0.75
        self.sheet.rows.append(values)

    def span(self, left: int, right: int, style: Style) -> None:
        """Joins and styles cells of the row that is added next."""
        box = Box(self.row, left, self.row, right)
        self.sheet.styles.append((box, style))
        if right > left:
            self.sheet.merges.append(box)

    def link(self, row: int, column: int, link: Link) -> None:
        if len(self.sheet.links) < _MOST_LINKS:
            self.sheet.links.append((row, column, link))

    def text(self, text: str, style: Style, padding: float = 0) -> None:
        self.span(0, self.last_column, style)
        self.add_row(
            [plain(text)], min(409, text_height(text, self.width(0, self.last_column), style) + padding)
        )
