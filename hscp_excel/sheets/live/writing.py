"""Has Excel itself copy result sheets from a scratch file, which takes the same few calls at any size.

The file is written as `hscp solve` writes one, so no format or footer code passes through COM, where each is
read in the user's language. A sheet from an earlier run is kept, so that formulas that point at it survive.
"""

import secrets
import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from hscp_excel.folders import temporary_folder
from hscp_excel.sheets.file.atomic import clear_stale
from hscp_excel.sheets.file.packing import packed
from hscp_excel.sheets.file.sheet_writer import write_sheets
from hscp_excel.sheets.layout import Sheet
from hscp_excel.sheets.live.borrowing import Borrowed
from hscp_excel.sheets.live.ranges import range_at
from hscp_excel.sheets.placement.placed import PlacedSheet

_SCRATCH = "hscp-results-"
_LEAVE_LINKS, _READ_ONLY = 0, True


def open_scratch(app: Any, sheets: Sequence[Sheet], from_1904: bool, borrowed: Borrowed) -> Any:
    """A workbook of these sheets alone, open until `borrowed` is left."""
    clear_stale(temporary_folder(), f"{_SCRATCH}{'?' * 8}")
    folder = tempfile.mkdtemp(prefix=_SCRATCH)
    borrowed.owe("let go of its scratch file", lambda: shutil.rmtree(folder, ignore_errors=True))
    path = Path(folder, f"{_SCRATCH}{secrets.token_hex(3)}.xlsx")  # Excel opens no two books of one name
    path.write_bytes(_scratch_bytes(sheets, from_1904))
    scratch = app.Workbooks.Open(str(path), _LEAVE_LINKS, _READ_ONLY)
    borrowed.owe(f'close "{path.name}"', lambda: scratch.Close(False))
    return scratch


def _scratch_bytes(sheets: Sequence[Sheet], from_1904: bool) -> bytes:
    def fill(workbook: Any) -> None:
        workbook.date_1904 = from_1904  # or copied dates would move by four years
        write_sheets(workbook, sheets)

    return packed(fill, [])


def copy_over(source: Any, sheet: Any, placed: PlacedSheet) -> None:
    """The cells are replaced in one call and never cleared, so the sheet is never without our mark."""
    # While a filter hides rows, Excel pastes around them. Each Table has a filter of its own.
    for table in sheet.ListObjects:
        table.ShowAutoFilter = False
        table.Unlist()
    if sheet.FilterMode:
        sheet.ShowAllData()
    sheet.AutoFilterMode = False
    for drawing in [*sheet.ChartObjects(), *sheet.Pictures()] if sheet.Shapes.Count else ():
        drawing.Delete()
    sheet.Hyperlinks.Delete()
    sheet.DisplayRightToLeft = placed.right_to_left
    cells = sheet.Cells
    cells.FormatConditions.Delete()
    cells.UnMerge()
    source.Cells.Copy(cells)


def adopt_charts(sheet: Any, placed: PlacedSheet) -> None:
    """Charts that came with cells still plot the scratch file. None may be left that does."""
    if not placed.charts:
        return
    try:
        for holder, chart in zip(sheet.ChartObjects(), placed.charts, strict=True):
            for series, wanted in zip(holder.Chart.SeriesCollection(), chart.series, strict=True):
                series.Values = range_at(sheet, wanted.y)
                series.XValues = range_at(sheet, wanted.x)
    except Exception:
        for holder in sheet.ChartObjects():
            holder.Delete()
        raise


def add_filter(sheet: Any, placed: PlacedSheet) -> None:
    if placed.filter:
        range_at(sheet, placed.filter).AutoFilter(1)
