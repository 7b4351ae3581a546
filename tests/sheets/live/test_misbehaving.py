"""What Excel's own documentation says that it may do."""

import datetime
import shutil
import sys
import types
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
import xlwings

from hscp_excel.apps import button, cli
from hscp_excel.errors import InputError
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.reader import read_problem
from hscp_excel.sheets.layout import Column, Kind, Sheet, Table, Tone
from hscp_excel.sheets.live import connect, live_book
from hscp_excel.sheets.live.connect import active_book
from hscp_excel.sheets.live.status import show_status
from hscp_excel.sheets.saved_plan import read_plan
from hscp_excel.sheets.template.contract import STATUS_NAME
from hscp_excel.watch import Watch
from tests.excel.clock import Clock
from tests.excel.pressing import is_restored, press
from tests.excel.stand_in.windows import REJECTED, ComError
from tests.sheets.live.test_live import opened, plainly_opened, type_in, values

DAY = datetime.date(2027, 2, 8)


def publish(first=1, count=5, watch=None):
    columns = [Column("Site"), Column("Cost", Kind.MONEY), Column("Day", Kind.DATE)]
    table = Table(columns, [["007", first + n + 0.5, DAY] for n in range(count)], main=True)
    live = active_book(watch)
    assert live.path.exists()  # known before the writing, as it is to any job that has read the workbook
    return live.publish([Sheet("Result", [table], stamp=f"R&D plan {first}")], "result"), live.notes


def costs(book):
    return [row[1] for row in values(book, "Result") if row[0] == "007"]


@pytest.fixture
def book(excel, tmp_path):
    """With a sheet from an earlier run."""
    book = plainly_opened(excel, tmp_path)
    assert publish() == (None, [])
    return book


@pytest.mark.slow
def test_a_plan_that_the_workbook_cannot_take_is_saved_whole_with_unsaved_edits(excel, tmp_path):
    book = opened(excel, tmp_path)
    type_in(book, "Demand", "D2", 17.0)
    book.protect()

    status = press(book, is_refused=True)

    saved = read_cells(tmp_path / "book plan.xlsx")
    assert str(tmp_path / "book plan.xlsx") in status.splitlines()[0] and "Protect Workbook" in status
    assert read_plan(saved, read_problem(saved)).decisions.shipments.sum() == 17


def test_a_number_that_is_no_date_in_a_date_format_is_read_as_from_a_file(excel, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "dates.xlsx") as made:
        sheet, shown = made.add_worksheet("Mine"), made.add_format({"num_format": "yyyy-mm-dd"})
        for at, row in enumerate([(46426, 5), (252612345678, 46427), (46428, 252612345679)]):
            sheet.write_row(at, 0, row, shown)
        sheet.write("B1", 5)
    book = excel.open(str(tmp_path / "dates.xlsx"))
    with pytest.raises(ComError):
        values(book, "Mine")
    (live,), (saved,) = active_book().cells(), read_cells(tmp_path / "dates.xlsx")
    assert list(map(list, live.rows)) == list(map(list, saved.rows))
    assert live.rows[1] == [252612345678, datetime.datetime(2027, 2, 9)]


def test_rows_hidden_by_a_table_or_an_advanced_filter_are_replaced_too(book):
    sheet = book.Worksheets("Result")
    sheet.add_filtered_table([5])
    sheet.filtered = {7}
    assert publish(first=10) == (None, [])
    assert costs(book) == [10.5, 11.5, 12.5, 13.5, 14.5]


@pytest.mark.slow
@pytest.mark.parametrize(("count", "said"), [(5, "Result!B5 holds 2.5 where 11.5"), (1, "an earlier run")])
def test_cells_that_did_not_arrive_are_found_by_reading_back(book, tmp_path, count, said):
    book.Worksheets("Result").left_hidden = {[row[1] for row in values(book, "Result")].index(2.5) + 1}
    path, notes = publish(first=10, count=count)
    assert path == tmp_path / "book result.xlsx" and said in notes[0]


@pytest.mark.parametrize(("is_frozen", "height"), [(False, 409), (True, 190)])
def test_a_long_message_gets_a_row_that_excel_and_the_screen_allow(excel, tmp_path, is_frozen, height):
    older = Path(__file__).parents[2] / "fixtures" / "format-1" / "cyclone.xlsm"
    book = opened(excel, tmp_path) if is_frozen else excel.open(str(shutil.copy(older, tmp_path)))
    cell = book.Names(STATUS_NAME).RefersToRange
    assert (cell.Row <= cell.Worksheet.frozen[1]) == is_frozen
    assert show_status(xlwings.books.active, "line\n" * 60, Tone.BAD)
    assert cell.Value.count("line") == 60 and cell.RowHeight == pytest.approx(height, abs=1)


def test_another_language_and_direction_change_nothing(book, excel, tmp_path):
    excel.language, excel.DefaultSheetDirection = ("de", "DE"), -5004
    sheet = book.Worksheets("Result")
    sheet.DisplayRightToLeft = True  # as an earlier release left it in Arabic Excel
    assert publish(first=10) == (None, [])
    book.save_copy(str(tmp_path / "copy.xlsx"))
    last = list(openpyxl.load_workbook(tmp_path / "copy.xlsx")["Result"].rows)[-1]
    assert [cell.number_format.replace("\\", "") for cell in last[1:3]] == ["#,##0.00", "yyyy-mm-dd"]
    page = sheet.PageSetup
    assert (page.LeftFooter, page.RightFooter) == ("&8 R&&D plan 10", "&8&A, page &P of &N")
    assert not sheet.DisplayRightToLeft


def test_the_printer_is_waited_for_only_if_excel_drops_a_setting(book, excel):
    sheet = book.Worksheets("Result")
    sheet.DisplayPageBreaks = True
    publish(first=10)
    assert (excel.printer_waits, sheet.DisplayPageBreaks) == (0, False)
    excel.forgets = ("LeftFooter",)
    publish(first=20)
    assert (excel.printer_waits, sheet.PageSetup.LeftFooter) == (1, "&8 R&&D plan 20")


def test_autosave_is_paused_while_sheets_are_written(book):
    book.has_autosave = True
    assert publish(first=10) == (None, [])
    assert (book.autosaved_changes, book.AutoSaveOn) == (0, True)


def test_dates_are_right_in_a_workbook_that_counts_from_1904(excel, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "mac.xlsx", {"date_1904": True}) as made:
        made.add_worksheet()
    book = excel.open(str(tmp_path / "mac.xlsx"))
    assert publish() == (None, [])
    assert book.Worksheets("Result").UsedRange.Value2[-1][2] == (DAY - datetime.date(1904, 1, 1)).days


def test_an_excel_that_stays_busy_is_asked_for_and_what_is_left_undone_is_said(book, office, monkeypatch):
    Clock(monkeypatch)
    said, copy_over = [], live_book.copy_over

    def busy(*_):
        raise ComError("Busy", REJECTED)

    def then_the_user_types(*sheets):
        office.before_call = busy
        copy_over(*sheets)

    monkeypatch.setattr(live_book, "copy_over", then_the_user_types)
    path, notes = publish(first=10, watch=Watch(lambda progress: said.append(progress.message)))
    assert path.exists() and "Press Esc in Excel" in said[0]
    assert "turn events back on" in notes[-1] and "close Excel" in notes[-1]
    office.before_call = None
    assert not is_restored(office.app) and office.app.Calculation == -4105


def test_the_cause_of_a_failure_to_connect_is_said_logged_and_seen_by_doctor(excel, monkeypatch, capsys, log):
    def denied(_):
        raise OSError("Access is denied")

    monkeypatch.setattr(sys.modules["xlwings._xlwindows"], "get_xl_app_from_hwnd", denied)
    xlwings.main.sys.argv[:] = ["--wb=book.xlsm", "--from_xl=1", "--hwnd=1"]
    assert cli.main(["button", "check", *xlwings.main.sys.argv]) == 2
    assert "(Access is denied)" in capsys.readouterr().err and "in denied" in log.read_text()
    cli.main(["doctor"])
    lines = {line.split()[1]: line for line in capsys.readouterr().out.splitlines()[:-2]}
    assert "Access is denied" in lines["Excel"] and "could not reach the workbook" in lines["Log"]


@pytest.mark.parametrize("is_reachable", [True, False])
def test_on_a_mac_an_older_macro_is_told_at_once_to_use_the_window(monkeypatch, capsys, is_reachable):
    cell = types.SimpleNamespace(value="")
    names = {STATUS_NAME: types.SimpleNamespace(refers_to_range=cell)} if is_reachable else {}
    monkeypatch.setattr(connect, "sys", types.SimpleNamespace(platform="darwin"))
    monkeypatch.setattr(xlwings.Book, "caller", lambda: types.SimpleNamespace(names=names))
    monkeypatch.setattr(button, "run_job", lambda *_: pytest.fail("nothing is to be solved"))
    assert cli.main(["button", "solve", "--macro-version", "1"]) == (0 if is_reachable else 1)
    assert "hscp window" in (cell.value if is_reachable else capsys.readouterr().err)
    with pytest.raises(InputError, match="On a Mac"):
        active_book()
