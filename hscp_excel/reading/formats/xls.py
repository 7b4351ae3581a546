"""The .xls of Excel 97 to 2003."""

import io
from collections.abc import Callable
from typing import Any

import xlrd

from hscp_excel.problem.cells import Cells, Grid, Unreadable, Value
from hscp_excel.reading.formats.grids import Allowance, Rows
from hscp_excel.reading.formats.shown_numbers import number_reader
from hscp_excel.reading.formats.xls_records import mended


def read_xls(data: bytes) -> Cells:
    stream, uncalculated = mended(data)
    book = xlrd.open_workbook(
        file_contents=stream, formatting_info=True, ragged_rows=True, on_demand=True, logfile=io.StringIO()
    )
    codes = (book.format_map.get(style.format_key) for style in book.xf_list)
    readers = {style: number_reader(code.format_str or "") for style, code in enumerate(codes) if code}
    allowance, grids = Allowance(), []
    for position in range(book.nsheets):
        sheet = book.sheet_by_index(position)
        rows, unsaved = Rows(sheet.name, allowance), uncalculated.get(position, {})
        for index in range(sheet.nrows):
            cells = enumerate(zip(sheet.row_types(index), sheet.row_values(index), strict=True))
            row = [
                _value(book, kind, value, readers.get(sheet.cell_xf_index(index, place)))
                for place, (kind, value) in cells
            ]
            for place in unsaved.get(index, ()):
                row[place] = Unreadable("=", is_unsaved_formula=True)
            while row and row[-1] is None:
                row.pop()
            rows.put(index, row)
        merged = [(top, left, bottom - 1, right - 1) for top, bottom, left, right in sheet.merged_cells]
        grids.append(Grid(sheet.name, rows.rows, merged, bool(sheet.visibility), _struck(book, sheet)))
        book.unload_sheet(position)
    return grids


def _struck(book: Any, sheet: Any) -> set[tuple[int, int]]:
    fonts = {number for number, font in enumerate(book.font_list) if font.struck_out}
    in_part = {at for at, runs in sheet.rich_text_runlist_map.items() if any(f in fonts for _, f in runs)}
    return in_part | {
        (index, place)
        for index in range(sheet.nrows if fonts else 0)
        for place, cell in enumerate(sheet.row(index))
        if cell.value != "" and book.xf_list[cell.xf_index].font_index in fonts
    }


def _value(book: Any, kind: int, value: Any, reader: Callable[[float], Value] | None) -> Value:
    if kind == xlrd.XL_CELL_TEXT:
        return value or None
    if kind == xlrd.XL_CELL_NUMBER:
        return reader(value) if reader else value
    if kind == xlrd.XL_CELL_DATE:
        try:
            return xlrd.xldate_as_datetime(value, book.datemode)
        except OverflowError:
            return value
    if kind == xlrd.XL_CELL_BOOLEAN:
        return bool(value)
    if kind == xlrd.XL_CELL_ERROR:
        return Unreadable(xlrd.error_text_from_code.get(value, "#N/A"))
    return None
