"""Number formats and strike-through in the open book."""

import xlsxwriter

from hscp_excel.sheets.live import reading
from hscp_excel.sheets.live.connect import active_book
from tests.reading.test_cell_looks import dressed_book, labels


def test_looks_reach_the_reader_as_they_do_from_a_file(excel, tmp_path):
    excel.open(str(dressed_book(tmp_path / "book.xlsx")))
    (grid,) = active_book().cells()
    assert labels(grid) == [(1, 2, 5.5, "MT")]
    assert grid.struck - {(3, 2)} == {(2, 0), (2, 1), (2, 2)}  # the stand-in does not see into a cell


def test_more_rows_take_no_more_calls(excel, tmp_path, monkeypatch):
    asked, range_at = [], reading.range_at
    monkeypatch.setattr(reading, "range_at", lambda sheet, box: asked.append(box) or range_at(sheet, box))
    counts = []
    for rows in (3, 300):
        with xlsxwriter.Workbook(tmp_path / f"{rows}.xlsx") as book:
            sheet = book.add_worksheet("Stock")
            sheet.write_row(0, 0, ["Site", "Item", "Quantity"])
            sheet.write_column(1, 2, range(rows), book.add_format({"num_format": '0" t"'}))
        excel.open(str(tmp_path / f"{rows}.xlsx"))
        asked.clear()
        assert len(labels(active_book().cells()[0])) == rows
        counts.append(len(asked))
    assert counts == [4, 4]
