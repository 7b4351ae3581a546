"""`hscp button` through xlwings' Windows code, against a workbook open in LibreOffice."""

import base64
import datetime
from pathlib import Path

import openpyxl
import pytest

from hscp_excel.features.new.create import write_workbook
from hscp_excel.features.solve import solve_job
from hscp_excel.problem.cells import Grid, Unreadable, cells_from_records
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.reader import read_problem
from hscp_excel.sheets.layout import Picture, Sheet
from hscp_excel.sheets.live.connect import active_book, why_unreachable
from tests.books import row, sheets
from tests.excel.pressing import is_restored, press

ONE_PIXEL = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg=="
MANUAL, AUTOMATIC = -4135, -4105


@pytest.fixture
def brief(monkeypatch):
    """Each sheet of a plan takes the stand-in a while to copy."""
    every = solve_job.plan_sheets
    wanted = ("Summary", "Plan overview", "Shipments", "Shortfalls", "Problems")
    monkeypatch.setattr(solve_job, "plan_sheets", lambda *of: [s for s in every(*of) if s.name in wanted])


def opened(excel, tmp_path, records=None, *own, name="book.xlsm"):
    cells = [*cells_from_records(records or sheets()), *own]
    return excel.open(str(write_workbook(tmp_path / name, cells)))


def plainly_opened(excel, tmp_path):
    """Only Sites, which the stand-in opens and reads far sooner than the template."""
    book = openpyxl.Workbook()
    book.active.title = "Sites"
    for record in (["Site", "Type"], ["Depot", "Government"], ["Town", "Affected area"]):
        book.active.append(record)
    book.save(tmp_path / "book.xlsx")
    return excel.open(str(tmp_path / "book.xlsx"))


def values(book, sheet):
    return book.Worksheets(sheet).UsedRange.Value


def type_in(book, sheet, cell, text):
    book.Worksheets(sheet).Range(cell).Value = text


@pytest.mark.slow
def test_a_second_plan_uses_unsaved_edits_and_leaves_nothing_of_the_first(excel, brief, tmp_path):
    book = opened(excel, tmp_path, sheets({"Periods": 3}), Grid("Mine", [["total"]]))
    press(book)
    quantity = [*next(r for r in values(book, "Shipments") if "Quantity" in r)].index("Quantity")
    letter = "ABCDEFGHIJKLM"[quantity]
    type_in(book, "Mine", "B1", f"=SUM($Shipments.{letter}1:{letter}99)")
    charts = book.Worksheets("Plan overview").drawings
    assert values(book, "Mine") == (("total", 30),)

    settings = [row[0] for row in book.Worksheets("Settings").Range("A1:A60").Value]
    type_in(book, "Settings", f"B{settings.index('Periods') + 1}", 1.0)
    press(book)

    assert sum("Depot" in r for r in values(book, "Shipments")) == 1
    assert 0 < book.Worksheets("Plan overview").drawings <= charts
    assert values(book, "Mine") == (("total", 10),)


@pytest.mark.slow
def test_a_failed_run_keeps_the_plan_and_marks_it_stale_until_the_next(excel, brief, tmp_path):
    book = opened(excel, tmp_path)
    press(book)
    plan = values(book, "Shipments")
    type_in(book, "Routes", "B2", "Towm")

    status = press(book)
    active_book().mark_plan_stale()  # a second time

    assert "Routes!B2" in status
    assert book.active_name == "Problems"
    assert "'Routes'!B2" in book.Worksheets("Problems").links.values()
    assert values(book, "Shipments")[0][0] == f"OUT OF DATE: {plan[0][0]}"
    assert values(book, "Shipments")[1:] == plan[1:]
    type_in(book, "Routes", "B2", "Town")
    press(book)
    assert values(book, "Shipments")[0] == plan[0]


@pytest.mark.slow
def test_a_fault_while_writing_restores_excel_and_marks_the_plan(excel, brief, tmp_path, monkeypatch):
    book = opened(excel, tmp_path)
    press(book)
    monkeypatch.setattr("hscp_excel.sheets.live.live_book.copy_over", lambda *_: 1 / 0)
    assert "book plan.xlsx" in press(book, is_refused=True)
    assert values(book, "Summary")[0][0].startswith("OUT OF DATE")
    assert is_restored(excel)
    assert excel.Calculation == AUTOMATIC


@pytest.mark.slow
def test_a_new_plan_marks_older_answers_stale_but_not_a_copy_put_aside(excel, brief, tmp_path):
    book = opened(excel, tmp_path)
    active_book().publish([Sheet("Stress", []), Sheet("Monday", [])], "")
    press(book)
    assert [values(book, name)[0][0] for name in ("Stress", "Monday")] == ["OUT OF DATE: Stress", "Monday"]


@pytest.mark.slow
def test_no_plan_is_explained_in_the_workbook(excel, brief, tmp_path):
    records = sheets(
        Stock=[row(site="Depot", item="Water", quantity=50)], Capacities=[row(site="Depot", storage=1)]
    )
    book = opened(excel, tmp_path, records)
    assert "Depot" in press(book)
    assert book.active_name == "Problems"


@pytest.mark.slow
def test_a_users_sheet_with_a_result_sheets_name_is_never_touched(excel, tmp_path):
    book = opened(excel, tmp_path, None, Grid("problems", [["ours to solve", 3]]))
    press(book, "check")
    press(book, "check")
    assert values(book, "problems") == (("ours to solve", 3),)
    assert [sheet.Name for sheet in book.Worksheets][-3:] == ["problems", "Problems (HSCP)", "What was read"]


@pytest.mark.slow
def test_a_protected_result_sheet_is_refused_in_plain_words(excel, tmp_path):
    book = opened(excel, tmp_path)
    press(book, "check")
    book.Worksheets("Problems").protect()
    assert "Unprotect Sheet" in press(book, "check", is_refused=True)


@pytest.mark.slow
def test_manual_calculation_gives_fresh_values_and_stays_manual(excel, tmp_path):
    book = opened(excel, tmp_path, None, Grid("Mine", [[5]]))
    type_in(book, "Demand", "D2", "=$Mine.A1*2")
    excel.Calculation = MANUAL
    type_in(book, "Mine", "A1", 7.0)
    assert book.Worksheets("Demand").Range("D2").Value == 10
    assert read_problem(active_book().cells()).demand.sum() == 14
    press(book, "check")
    assert excel.Calculation == MANUAL


def test_odd_cells_reach_the_reader_as_they_do_from_a_file(excel, tmp_path):
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.title = "Sites"
    for record in (
        ["Site", "Type", "P-code", "Delivery cost"],
        ["007", "NGO", 101, 0.00125],
        ["B", None, True],
    ):
        sheet.append(record)
    sheet.append([datetime.datetime(2027, 2, 8), "#N/A", "#DIV/0!"])
    sheet.merge_cells("B2:B3")
    sheet["C2"].number_format, sheet["D2"].number_format = "00000", "[$$-409]#,##0.00"
    book.save(tmp_path / "odd.xlsx")
    excel.open(str(tmp_path / "odd.xlsx"))

    (live,), (saved,) = active_book().cells(), read_cells(tmp_path / "odd.xlsx")

    assert list(map(list, live.rows)) == list(map(list, saved.rows))
    assert list(live.merged) == list(saved.merged) == [(1, 1, 2, 1)]
    assert live.rows[1] == ["007", "NGO", "00101", 0.00125]
    assert live.rows[3][1] == Unreadable("#N/A")


@pytest.mark.slow
def test_a_used_range_as_large_as_the_sheet_is_read_in_small_parts(excel, tmp_path, monkeypatch):
    monkeypatch.setattr("hscp_excel.sheets.live.reading._CELLS_AT_ONCE", 1000)
    book = opened(excel, tmp_path, None, Grid("Mine", [["near"]]))
    type_in(book, "Mine", "CZ30000", "far")
    book.Worksheets("Mine").stretched_to = "XFD1048576"
    mine = active_book().cells()[-1]
    assert (mine.rows[0], mine.rows[29_999][103], len(mine.rows)) == (["near"], "far", 30_000)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["a=b & été.xlsm", "100%TEMP%.xlsm"])
def test_the_calling_book_is_found_whatever_its_name(excel, tmp_path, name):
    book = opened(excel, tmp_path, name=name)
    other = opened(excel, tmp_path, name="other.xlsm")
    book.Activate()
    assert "Check, " in press(book, "check", name=name.replace("%TEMP%", r"C:\Temp"))
    assert "Problems" not in [sheet.Name for sheet in other.Worksheets]


@pytest.mark.parametrize("full_name", ["Book1", "https://aid.sharepoint.com/sites/x/Documents/book.xlsm"])
def test_a_book_with_no_folder_puts_its_files_in_documents(excel, tmp_path, monkeypatch, full_name):
    moved = tmp_path / "OneDrive" / "Documents"
    moved.mkdir(parents=True)
    monkeypatch.setattr("platformdirs.user_documents_path", lambda: moved)
    opened(excel, tmp_path).full_name = full_name
    assert active_book().path == moved / "book.xlsm"


@pytest.mark.slow
@pytest.mark.parametrize(("job", "version"), [("solve", 2), ("forecast", 1)])
def test_a_newer_workbook_is_told_to_install_a_newer_program(excel, tmp_path, job, version):
    book = opened(excel, tmp_path)
    assert "Install the newer HSCP" in press(book, job, version)
    assert "Summary" not in [sheet.Name for sheet in book.Worksheets]


def test_a_picture_replaces_the_last_one(excel, tmp_path):
    book = opened(excel, tmp_path)
    live = active_book()
    for _ in range(2):
        live.publish([Sheet("Map", [Picture(base64.b64decode(ONE_PIXEL), "a map", 200, 100)])], "")
    assert (book.Worksheets("Map").drawings, live.notes) == (1, [])


def test_an_empty_sheet_is_not_added_but_replaces_an_earlier_one(excel, brief, tmp_path):
    book = opened(excel, tmp_path)
    press(book)
    assert "Shortfalls" not in [sheet.Name for sheet in book.Worksheets]

    need = "ABCDEF"[values(book, "Demand")[0].index("Quantity")] + "2"
    for quantity, text in ((1e6, "Town"), (10.0, "All need is met.")):
        type_in(book, "Demand", need, quantity)
        press(book)
        assert any(text in each for each in values(book, "Shortfalls"))


@pytest.mark.slow
def test_formatting_that_excel_refuses_costs_no_figures(excel, brief, tmp_path, monkeypatch):
    book = opened(excel, tmp_path)
    press(book)
    monkeypatch.setattr("hscp_excel.sheets.live.writing.range_at", lambda *_: 1 / 0)
    assert "Excel refused: charts, filters" in press(book, is_refused=True)
    assert book.Worksheets("Plan overview").drawings == 0  # rather than charts of a file that is gone
    assert any("Depot" in r for r in values(book, "Shipments"))


@pytest.mark.slow
def test_export_takes_the_plan_from_the_open_book(excel, tmp_path):
    book = opened(excel, tmp_path)
    press(book)
    folder = press(book, "export").rpartition("Saved: ")[2].splitlines()[0]
    assert Path(folder).parent == tmp_path
    assert list(Path(folder).glob("*/*.xlsx"))


def test_excel_is_reachable_only_with_a_workbook_open(excel, tmp_path):
    assert "no workbook open" in why_unreachable()
    opened(excel, tmp_path)
    assert why_unreachable() == ""
