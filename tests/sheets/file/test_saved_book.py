import errno
import itertools
from pathlib import Path

import openpyxl
import platformdirs
import pytest

from hscp_excel.errors import InputError
from hscp_excel.features import run_job
from hscp_excel.sheets.file import atomic, saved_book
from hscp_excel.sheets.file.saved_book import SavedBook
from hscp_excel.sheets.layout import Paragraph, Sheet
from hscp_excel.watch import Watch
from tests.books import row, sheets
from tests.sheets.helpers import cell_under, edit, plan_in, save_inputs

EXPLAIN = Sheet("Explain", [Paragraph("More water.")])


@pytest.fixture
def book(tmp_path):
    return save_inputs(tmp_path / "x.xlsx", sheets())


def solve(path, output=None):
    return run_job("solve", SavedBook(path, output), Watch()).path


def set_demand(path, value):
    edit(path, lambda workbook: setattr(cell_under(workbook["Demand"], "Quantity"), "value", value))


def test_the_result_opens_on_summary_beside_a_book_that_is_unchanged(book):
    before = book.read_bytes()
    path = solve(book)
    assert sorted(book.parent.iterdir()) == [book.with_name("x plan.xlsx"), book]
    assert openpyxl.load_workbook(path).active.title == "Summary"
    assert book.read_bytes() == before


def test_the_result_can_itself_be_solved(book):
    first = solve(book)
    second = solve(first)
    assert openpyxl.load_workbook(second).sheetnames == openpyxl.load_workbook(first).sheetnames
    assert plan_in(second).to_dict() == plan_in(first).to_dict()


@pytest.mark.parametrize("way", ["itself", "case", "symlink", "hardlink"])
def test_the_book_is_refused_as_its_own_output(book, way):
    other = book if way == "itself" else book.with_name("X.XLSX" if way == "case" else "link.xlsx")
    if way.endswith("link"):
        getattr(other, f"{way}_to")(book)
    with pytest.raises(InputError, match="never changed"):
        SavedBook(book, other)


@pytest.mark.parametrize("name", ["nowhere/out.xlsx", "out.xlsm", "x.xlsx/out.xlsx"])
def test_an_output_that_cannot_be_written_is_refused_before_solving(book, name):
    with pytest.raises(InputError):
        SavedBook(book, book.parent / name)


def test_an_untouched_result_is_replaced(book):
    first = solve(book)
    set_demand(book, 20)
    assert solve(book) == first
    assert list(plan_in(first).shipments["quantity"]) == [20]


def test_a_result_that_the_user_has_edited_is_kept(book):
    first = solve(book)
    set_demand(first, 20)
    edited, again = first.read_bytes(), SavedBook(book)
    assert run_job("solve", again, Watch()).path.name == "x plan (2).xlsx"
    assert first.read_bytes() == edited
    assert "x plan (2).xlsx" in again.notes[0]


def test_an_unrelated_workbook_is_kept(book):
    other = save_inputs(book.with_name("staff.xlsx"), {"Staff": [row(role="Driver")]})
    assert solve(book, other).name == "staff (2).xlsx"
    assert openpyxl.load_workbook(other).sheetnames == ["Staff"]


@pytest.mark.parametrize("lock", ["~$x plan.xlsx", ".~lock.x plan.xlsx#"])
def test_a_result_that_is_open_is_left_alone(book, lock):
    solve(book)
    book.with_name(lock).touch()
    assert solve(book).name == "x plan (2).xlsx"


def test_a_result_that_windows_will_not_release_is_left_alone(book, monkeypatch):
    held, move = solve(book), Path.replace

    def refuse(self, target):
        if target == held:
            raise PermissionError(errno.EACCES, "in use")
        return move(self, target)

    monkeypatch.setattr(Path, "replace", refuse)
    assert plan_in(solve(book)).objective == plan_in(held).objective
    assert book.with_name("x plan (2).xlsx").exists()


def test_a_write_that_fails_leaves_the_old_file_and_no_litter(tmp_path):
    path = tmp_path / "a.txt"
    path.write_text("old")

    def fail(scratch):
        scratch.write_text("half")
        raise OSError(errno.ENOSPC, "No space left on device")

    with pytest.raises(OSError, match="No space"):
        atomic.write_atomically(path, fail)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("a.txt", "old")]


def test_a_read_only_folder_sends_the_plan_to_documents(book, tmp_path, monkeypatch):
    documents = tmp_path / "home" / "Documents"
    documents.mkdir(parents=True)

    def check(folder):
        if folder == book.parent:
            raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setattr(platformdirs, "user_documents_path", lambda: documents)
    monkeypatch.setattr(saved_book, "check_writable", check)
    assert solve(book) == documents / "x plan.xlsx"


def test_a_failed_run_links_to_the_bad_cell_and_keeps_the_last_plan(book):
    plan = solve(book, book.with_name("out.xlsx"))
    before = plan.read_bytes()
    set_demand(book, -4)
    with pytest.raises(InputError) as failure:
        solve(book, plan)
    assert "out problems.xlsx" in failure.value.__notes__[0]
    problems = openpyxl.load_workbook(book.with_name("out problems.xlsx"))
    sheet, cell = cell_under(problems.active, "Where").hyperlink.location.split("!")
    assert problems[sheet.strip("'")][cell].value == -4
    assert plan.read_bytes() == before


def test_a_list_of_problems_goes_once_they_are_mended_unless_it_was_edited(book):
    listing = book.with_name("x problems.xlsx")
    for is_edited in (False, True):
        set_demand(book, -4)
        with pytest.raises(InputError):
            solve(book)
        if is_edited:
            openpyxl.load_workbook(listing).save(listing)
        assert listing.exists()
        set_demand(book, 4)
        solve(book)
        assert listing.exists() == is_edited


def test_an_analysis_carries_a_current_plan_along(book):
    plan = solve(book)
    path = SavedBook(plan).publish([EXPLAIN], "explain")
    assert openpyxl.load_workbook(path).active.title == "Explain"
    assert plan_in(path).made_at == plan_in(plan).made_at


def test_an_analysis_leaves_a_stale_plan_behind_and_says_so(book):
    plan = solve(book)
    set_demand(plan, 20)
    stale = SavedBook(plan)
    assert "Shipments" not in openpyxl.load_workbook(stale.publish([EXPLAIN], "explain")).sheetnames
    assert "out of date" in stale.notes[0]


def test_a_report_without_a_plan_does_not_replace_a_plan(book):
    plan = solve(book)
    assert SavedBook(book, plan).publish([EXPLAIN], "explain") != plan


def test_the_users_own_sheets_keep_their_names_and_contents(tmp_path):
    mine = {"summary": [row(note="mine")], "Shipments": [row(from_="mine")]}
    path = solve(solve(save_inputs(tmp_path / "x.xlsx", sheets(**mine))))
    workbook = openpyxl.load_workbook(path)
    assert [workbook[name]["A2"].value for name in mine] == ["mine", "mine"]
    assert workbook.active.title == "Summary (HSCP)"
    assert list(plan_in(path).shipments["quantity"]) == [10]


def test_tabs_are_grouped_by_reader_and_those_with_nothing_to_say_are_left_out(tmp_path):
    workbook = openpyxl.load_workbook(solve(save_inputs(tmp_path / "x.xlsx", sheets())))
    results = workbook.worksheets[: workbook.sheetnames.index("Plan record")]
    readers = itertools.groupby(results, key=lambda sheet: sheet.sheet_properties.tabColor.rgb)
    assert [[sheet.title for sheet in own] for _, own in readers] == [
        ["Summary", "Plan overview", "Coverage"],
        ["Orders", "Costs"],
        ["Shipments", "Trips", "Fleet hours"],
        ["Hand-outs", "Inventory"],
        ["For analysts"],
    ]
    assert [sheet.page_setup.fitToHeight for sheet in results[:2]] == [None, 0]  # None stands for one page


def test_results_with_no_inputs_stand_alone(tmp_path):
    path = saved_book.write_results(tmp_path / "study.xlsx", (), [EXPLAIN], None)
    assert openpyxl.load_workbook(path).sheetnames == ["Explain"]
