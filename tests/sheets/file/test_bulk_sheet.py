import datetime
import io

import openpyxl
import pytest
import xlsxwriter
from xlsxwriter.worksheet import Worksheet

from hscp_excel.sheets.file import bulk_sheet
from hscp_excel.sheets.file.sheet_writer import LONG_SHEET, write_sheets
from hscp_excel.sheets.layout import Column, Kind, Sheet, Table

DAY = datetime.datetime(2027, 2, 8)


def last_row(**options):
    columns = [Column("Site"), Column("Sent", Kind.WHOLE), Column("Day", Kind.DATE)]
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, options) as workbook:
        write_sheets(workbook, [Sheet("Long", [Table(columns, [["=A1", 5, DAY.date()]] * LONG_SHEET)])])
    return [
        (cell.value, cell.data_type) for cell in list(openpyxl.load_workbook(content).active.rows)[-1][:3]
    ]


@pytest.mark.parametrize("from_1904", [False, True])
def test_a_long_sheet_keeps_text_numbers_and_dates(from_1904):
    assert last_row(date_1904=from_1904) == [("=A1", "s"), (5, "n"), (DAY, "d")]
    assert bulk_sheet._bulk_works()


def test_an_xlsxwriter_that_no_longer_calls_our_method_still_fills_long_sheets(monkeypatch, caplog):
    wanted = last_row()
    monkeypatch.setattr(bulk_sheet.BulkWorksheet, "_write_rows", Worksheet._write_rows)
    monkeypatch.setattr(bulk_sheet, "_bulk_works", bulk_sheet._bulk_works.__wrapped__)
    assert last_row() == wanted
    assert "cell by cell" in caplog.text
