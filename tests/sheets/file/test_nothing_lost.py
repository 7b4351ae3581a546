import datetime
import errno
import os
import subprocess
import sys
from dataclasses import replace

import openpyxl
import platformdirs
import pytest

from hscp_excel.features.new.create import create_workbook, write_workbook
from hscp_excel.problem.cells import Formatted, Grid, Unreadable
from hscp_excel.reading.files import read_cells
from hscp_excel.sheets.file import atomic, long_copy, saved_book
from hscp_excel.sheets.file.saved_book import write_results
from tests.books import sheets
from tests.sheets.file.test_saved_book import EXPLAIN, set_demand, solve
from tests.sheets.helpers import edit, plan_in, save_inputs

TEXTS = [
    "Oil_x0041_",
    "_x005F_",
    "ax005F_b",
    "_x0041_x0042_",
    "_x0041\x07",
    "a\rb",
    " <r>&</r> ",
    "=1+1",
    "🚚",
]


def copied(folder, grid):
    return read_cells(write_results(folder / "copy.xlsx", [grid], [EXPLAIN], None))[1]


@pytest.mark.parametrize("most", [0, 1000], ids=["long", "short"])
def test_a_copy_reads_back_as_it_was(tmp_path, monkeypatch, most):
    monkeypatch.setattr(long_copy, "LONG_COPY", most)
    figures = [7, None, 0.1, True, datetime.datetime(2027, 3, 1), Unreadable("#N/A"), Formatted(2, '0 "t"')]
    grid = Grid("Mine", [TEXTS, (), figures, ["gone", None, 5]], [(3, 0, 3, 1)], True, {(3, 0), (3, 2)})
    assert (copy := copied(tmp_path, grid)) == replace(grid, formulas={(2, 5)})  # an error is copied as one
    assert copy.rows[2][6].code == '0 "t"'
    assert openpyxl.load_workbook(tmp_path / "copy.xlsx")["Mine"]["C3"].value == 0.1


def test_an_xlsxwriter_that_has_renamed_its_private_method_loses_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(long_copy, "LONG_COPY", 1)
    monkeypatch.delattr(long_copy.LongCopy, "_write_rows")  # which would then never be called
    monkeypatch.setattr(long_copy, "_copy_works", long_copy._copy_works.__wrapped__)
    assert copied(tmp_path, Grid("Mine", [[1, "a"]])).rows == [[1, "a"]]


def test_a_long_sheet_is_not_held_cell_by_cell(tmp_path, monkeypatch):
    monkeypatch.setattr(long_copy, "LONG_COPY", 10)
    monkeypatch.setattr(long_copy.Worksheet, "write_number", None)
    assert copied(tmp_path, Grid("Mine", [[1, 2.5]] * 6)).rows == [[1, 2.5]] * 6


@pytest.mark.slow
@pytest.mark.parametrize("name", ["Dispatch log", "Shipments (2)", "Rounds"])
def test_a_result_sheet_that_the_user_put_aside_is_theirs(tmp_path, name):
    def put_aside(workbook):
        copy = workbook.copy_worksheet(workbook["Shipments"])
        copy.title, copy["A30"] = name, "left at dawn"
        workbook["Trips"]["A1"] = "Trips, as agreed"

    plan = solve(save_inputs(tmp_path / "x.xlsx", sheets()))
    edit(plan, put_aside)
    again = openpyxl.load_workbook(solve(solve(plan)))
    assert again[name]["A30"].value == "left at dawn" and "Trips (HSCP)" not in again


def test_notes_on_start_are_carried_to_each_new_workbook(tmp_path):
    def scribble(workbook):
        start = workbook["Start"]
        start["B2"], start["E5"], start["B50"], start["C50"] = "Cyclone Ava", "call Rakoto", "Radio", 14
        start["C8"] = f"{start['C8'].value} Ask Fara."

    path = create_workbook(tmp_path / "0.xlsx")
    edit(path, scribble)
    for name in ("1.xlsm", "2.xlsx"):
        path = write_workbook(tmp_path / name, read_cells(path))
        rows = [row[-1] for row in read_cells(path)[0].rows if row]
        notes = rows[rows.index("Your notes") + 1 :]
        assert len(notes) == 4 and notes[:2] + notes[3:] == ["Cyclone Ava", "call Rakoto", "Radio | 14"]
        assert notes[2].endswith("Ask Fara.")


def test_an_untouched_start_sheet_of_an_earlier_release_has_no_notes(tmp_path):
    path = write_workbook(tmp_path / "a.xlsx", read_cells("tests/fixtures/format-1/cyclone.xlsm"))
    assert not any("Your notes" in row for row in read_cells(path)[0].rows)


def test_workbooks_of_one_name_keep_their_own_plans_in_documents(tmp_path, monkeypatch):
    def check(folder):
        if folder != tmp_path:
            raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setattr(platformdirs, "user_documents_path", lambda: tmp_path)
    monkeypatch.setattr(saved_book, "check_writable", check)
    books = [tmp_path / folder / "x.xlsx" for folder in (".", "north", "south")]
    for quantity, book in enumerate(books, 1):
        book.parent.mkdir(exist_ok=True)
        set_demand(save_inputs(book, sheets()), quantity)
    plans = [solve(book) for book in books]
    assert solve(books[1]) == plans[1] == tmp_path / "x plan (2).xlsx"
    assert [plan_in(plan).shipments["quantity"].sum() for plan in plans] == [1, 2, 3]


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="a cap on the size of files stands in for a full disk")
@pytest.mark.parametrize("blocks", [0, 4])
def test_a_full_disk_is_one_line(tmp_path, blocks):
    book = save_inputs(tmp_path / "x.xlsx", sheets())
    capped = f'ulimit -f {blocks}; exec "$0" -B -m hscp_excel solve "$1"'
    own = os.environ | {"HOME": str(tmp_path), "TMPDIR": str(tmp_path)}
    run = subprocess.run(
        ["bash", "-c", capped, sys.executable, book], capture_output=True, text=True, env=own
    )
    assert run.returncode == 2 and "Traceback" not in run.stderr
    assert "could not be written" in run.stderr.splitlines()[-1]
    assert list(tmp_path.iterdir()) == [book]


def test_only_our_own_stale_scratch_files_are_cleared(tmp_path):
    for name in (".hscp-0123abcd.tmp", ".hscp-mine.tmp", ".hscp-89abcdef.tmp"):
        (tmp_path / name).touch()
        if "89" not in name:
            os.utime(tmp_path / name, (0, 0))
    atomic.write_atomically(tmp_path / "a.txt", lambda scratch: None)
    assert sorted(path.name for path in tmp_path.iterdir()) == [
        ".hscp-89abcdef.tmp",
        ".hscp-mine.tmp",
        "a.txt",
    ]
