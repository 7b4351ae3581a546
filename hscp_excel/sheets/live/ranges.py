"""Boxes, which count from 0, as xlwings ranges, which count from 1."""

from typing import Any

from xlsxwriter.utility import xl_range

from hscp_excel.sheets.placement.placed import Box


def range_at(sheet: Any, box: Box) -> Any:
    # By address, which takes one call to Excel where two corners take three.
    return sheet.range(xl_range(*box))


def box_of(cells: Any) -> Box:
    rows, columns = cells.shape
    return Box(cells.row - 1, cells.column - 1, cells.row + rows - 2, cells.column + columns - 2)
