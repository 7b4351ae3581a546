"""Compares what Excel now holds with what it was given."""

import datetime
import itertools
import math
from typing import Any

from xlsxwriter.utility import xl_rowcol_to_cell

from hscp_excel.sheets.file.bulk_sheet import serial
from hscp_excel.sheets.live.reading import stored_rows
from hscp_excel.sheets.placement.placed import Box, PlacedSheet

_LONGEST_TEXT = 32_767  # Excel's limit


class Differs(Exception):
    """A cell does not hold what was written to it."""


def check_sheet(sheet: Any, placed: PlacedSheet, from_1904: bool, functions: Any) -> None:
    """`functions` is Excel's WorksheetFunction."""
    width = max(map(len, placed.rows), default=0)
    box = Box(0, 0, max(len(placed.rows), 1) - 1, max(width, 1) - 1)
    filled = 0
    for row, (found, wanted) in enumerate(zip(stored_rows(sheet, box), placed.rows, strict=False)):
        for column, (value, written) in enumerate(itertools.zip_longest(found, wanted)):
            filled += value is not None
            if value != written and not is_same(value, written, from_1904):
                cell = f"{placed.name}!{xl_rowcol_to_cell(row, column)}"
                raise Differs(f"{cell} holds {value!r} where {written!r} was written")
    if functions.CountA(sheet.Cells) > filled:
        raise Differs(f"{placed.name} still holds cells of an earlier run")


def is_same(stored: Any, written: Any, from_1904: bool) -> bool:
    """`stored` is a Value2, in which a date is its number."""
    if written is None or isinstance(written, str):
        return (stored is None or isinstance(stored, str)) and _plain(stored) == _plain(written)
    number = serial(written, from_1904) if isinstance(written, datetime.date) else written
    return isinstance(stored, float | bool) and math.isclose(stored, number, rel_tol=1e-14)


def _plain(text: str | None) -> str:
    return (text or "")[:_LONGEST_TEXT].replace("\r\n", "\n").replace("\r", "\n")
