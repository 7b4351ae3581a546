"""Rows added to the input sheets of the open workbook."""

import datetime

import pytest
import xlsxwriter

from hscp_excel.sheets.editing.edits import CannotEdit, SheetEdits
from hscp_excel.sheets.live.connect import active_book
from tests.excel.clock import Clock
from tests.excel.pressing import is_restored
from tests.excel.stand_in.windows import REJECTED, ComError
from tests.sheets.live.test_live import plainly_opened, type_in, values

DAY = datetime.date(2027, 2, 8)
NEW_SITES = SheetEdits(
    "Sites", {(1, 1): "NGO", (3, 0): "007", (3, 1): "NGO", (4, 0): "=A1", (4, 1): "NGO"}, 0
)


@pytest.fixture
def book(excel, tmp_path):
    return plainly_opened(excel, tmp_path)


def apply(*edits, meanwhile=lambda: None):
    read = active_book().cells()
    meanwhile()
    active_book().apply(edits, read)
    return {grid.name: grid for grid in active_book().cells()}


def test_text_stays_text_under_a_filter_and_the_table_grows_and_a_sheet_is_added(book, excel):
    sites = book.Worksheets("Sites")
    sites.add_filtered_table([3], "A1:B3")
    excel.DefaultSheetDirection = -5004
    notes = SheetEdits("Notes", {(0, 0): "1-2", (2, 0): DAY, (3, 0): 2**40, (3, 1): "'s-Hertogenbosch"})

    after = apply(NEW_SITES, notes)

    found = [list(row[:2]) for row in after["Sites"].rows[1:]]
    assert found == [["Depot", "NGO"], ["Town", "Affected area"], ["007", "NGO"], ["=A1", "NGO"]]
    assert sites.ListObjects(1).Range.Address == "$A$1:$B$5"
    rows = [list(row) for row in after["Notes"].rows]
    assert rows == [["1-2"], [], [datetime.datetime(2027, 2, 8)], [2**40, "'s-Hertogenbosch"]]
    assert is_restored(excel) and not book.Worksheets("Notes").DisplayRightToLeft


def test_a_formula_is_never_written_over(book):
    type_in(book, "Sites", "B4", '=""')
    before = values(book, "Sites")
    with pytest.raises(CannotEdit, match="Sites!B4:B5 holds a formula"):
        apply(NEW_SITES)
    assert values(book, "Sites") == before
    apply(SheetEdits("Sites", {(2, 1): "NGO", (4, 1): "NGO"}))
    assert book.Worksheets("Sites").Range("B4").HasFormula


def test_what_was_typed_since_the_reading_is_never_written_over(book):
    with pytest.raises(CannotEdit, match="changed in Excel"):
        apply(NEW_SITES, meanwhile=lambda: type_in(book, "Sites", "A4", "Mine"))
    assert values(book, "Sites")[3][0] == "Mine"


def test_an_excel_that_turns_busy_half_way_is_left_as_it_was(book, office, excel, monkeypatch):
    clock, before, written = Clock(monkeypatch), active_book().cells(), []

    def busy_after_two_columns(action, _, name=None, *rest):
        written.extend([name] * ((action, name) == ("set", "Value")))
        if len(written) > 2 and clock.now < 90:
            raise ComError("Busy", REJECTED)

    office.before_call = busy_after_two_columns
    with pytest.raises(CannotEdit, match="busy"):
        apply(SheetEdits("Notes", {(0, 0): "new"}), NEW_SITES)
    assert active_book().cells() == before and is_restored(excel)


def test_a_number_that_its_cells_format_would_turn_into_tonnes_is_taken_back(excel, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "stock.xlsx") as made:
        items, stock = made.add_worksheet("Items"), made.add_worksheet("Stock")
        items.write_row("A1", ["Item", "Unit", "Weight kg"])
        items.write_row("A2", ["Rice", "kg", 1])
        stock.write_row("A1", ["Site", "Item", "Quantity"])
        stock.write_blank("C2", None, made.add_format({"num_format": '0 "t"'}))
    book = excel.open(str(tmp_path / "stock.xlsx"))
    with pytest.raises(CannotEdit, match="misread on Stock"):
        apply(SheetEdits("Stock", {(1, 0): "Depot", (1, 1): "Rice", (1, 2): 500}))
    assert book.Worksheets("Stock").Range("A2:C2").Value == ((None, None, None),)


def test_a_formula_that_excel_works_out_anew_is_no_misreading(book):
    type_in(book, "Sites", "C1", "Population")
    type_in(book, "Sites", "C3", "=COUNTA(A1:A9)")
    apply(NEW_SITES)
    assert values(book, "Sites")[2][2] == 5


def test_the_table_does_not_grow_over_merged_cells(excel, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "merged.xlsx") as made:
        made.add_worksheet("Mine").merge_range("B3:C3", "")
    sheet = excel.open(str(tmp_path / "merged.xlsx")).Worksheets("Mine")
    sheet.add_filtered_table([], "A1:B2")
    apply(SheetEdits("Mine", {(2, 0): "new"}, 0))
    assert sheet.ListObjects(1).Range.Address == "$A$1:$B$2"
