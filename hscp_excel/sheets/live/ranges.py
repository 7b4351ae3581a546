"""Boxes, which count from 0, and Excel's ranges."""

from typing import Any

from openpyxl.utils import range_boundaries
from xlsxwriter.utility import xl_range

from hscp_excel.sheets.placement.placed import Box

_LAST_ROW, _LAST_COLUMN = 1_048_576, 16_384


def range_at(sheet: Any, box: Box) -> Any:
    # By address, which takes one call to Excel where two corners take three.
    return sheet.Range(xl_range(*box))


def box_of(cells: Any) -> Box:
    """The address of whole rows has no columns in it, and that of whole columns has no rows."""
    left, top, right, bottom = range_boundaries(cells.Address)
    return Box((top or 1) - 1, (left or 1) - 1, (bottom or _LAST_ROW) - 1, (right or _LAST_COLUMN) - 1)


def as_text(text: str) -> str:
    """Excel reads what it is sent as if it were typed. After an apostrophe, 007 and =A1 stay text."""
    return f"'{text}"
