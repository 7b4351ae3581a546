"""An Excel table grows only as far as Excel allows, and the user is told of rows that it did not take in."""

import openpyxl
import pytest

from hscp_excel.features.new.revised import tables_to_revise
from hscp_excel.sheets.editing.edited_file import edited_file
from hscp_excel.sheets.editing.edits import CannotEdit, SheetEdits
from tests.sheets.editing.books import as_table, saved, with_query
from tests.sheets.editing.test_editing import PLAIN, parts, with_areas


def book_with(tmp_path, more=lambda sheet: None, **table):
    def fill(workbook):
        as_table(workbook, PLAIN, "Sites", **table)
        more(workbook.get_worksheet_by_name("Sites"))

    return saved(PLAIN, tmp_path / "book.xlsx", fill)


@pytest.mark.parametrize(("merged", "ref"), [("A5:B5", "A1:C3"), ("C2:D3", "A1:B5"), ("C5:D5", "A1:B5")])
def test_nothing_is_written_in_merged_cells_and_no_table_covers_them(tmp_path, merged, ref):
    path, said = with_areas(book_with(tmp_path, lambda sheet: sheet.merge_range(merged, "")), "One", "Two")
    assert openpyxl.load_workbook(path)["Sites"].tables["Own"].ref == ref
    rows = tables_to_revise(path)["Sites"].rows[-2:]
    assert [(row["Site"], row.notes["Origin"]) for row in rows] == [("One", "list"), ("Two", "list")]
    assert ("below the table Own" in said) == (ref == "A1:C3")


@pytest.mark.parametrize(
    "obstacle",
    [
        lambda sheet: sheet.merge_range("B5:C5", ""),
        lambda sheet: sheet.autofilter("B5:C9"),
        lambda sheet: sheet.write_array_formula("B5:B6", "{={1;2}}"),
    ],
)
def test_a_table_stops_short_of_what_it_may_not_cover(tmp_path, obstacle):
    book = book_with(tmp_path, obstacle)
    edited = edited_file(book.read_bytes(), [SheetEdits("Sites", {(3, 0): "a", (4, 0): "b"}, 0)], ".xlsx")
    book.write_bytes(edited.content)
    assert b'ref="A1:B4"' in parts(book)["xl/tables/table1.xml"] and "from row 5" in edited.notes[0]


@pytest.mark.parametrize(("cells", "why"), [({(4, 1): 1}, "merged"), ({(0, 0): "TYPE"}, "of one name")])
def test_an_edit_that_would_spoil_the_sheet_is_refused(tmp_path, cells, why):
    book = book_with(tmp_path, lambda sheet: sheet.merge_range("A5:B5", ""))
    with pytest.raises(CannotEdit, match=why):
        edited_file(book.read_bytes(), [SheetEdits("Sites", cells)], ".xlsx")


def test_rows_under_a_total_row_are_said_to_lack_the_formula(tmp_path):
    book = book_with(tmp_path, lambda sheet: sheet.write("A4", "Total"), total_row=True, Priority="2+2")
    assert "no formula under Priority" in with_areas(book, "One")[1]


def test_a_figure_is_kept_in_a_calculated_column(tmp_path):
    path, said = with_areas(book_with(tmp_path, Priority="2+2"), "One", priority=3)
    assert tables_to_revise(path)["Sites"].rows[-1]["Priority"] == 3 and not said


def test_a_query_learns_of_new_columns_and_the_user_of_refresh(tmp_path):
    path, said = with_areas(with_query(book_with(tmp_path)), "One", population=5)
    assert b'unboundColumnsRight="2"' in parts(path)["xl/queryTables/q.xml"] and "Refresh" in said
