"""Fails each call of a solve in turn. The user's sheets, a whole plan and Excel's state must survive.

To be quick, the plans are made once and three of their sheets are written: one with charts, one new and one
hidden. Set HSCP_EVERY_SHEET=1 to write them all.
"""

import logging
import os
import sys
from functools import cache

import pytest
import xlwings

from hscp_excel.apps import button
from hscp_excel.errors import InputError
from hscp_excel.features.new.create import write_workbook
from hscp_excel.features.solve.planner import make_plan
from hscp_excel.outcome import Outcome
from hscp_excel.problem.cells import Grid, cells_from_records
from hscp_excel.reading.files import read_cells
from hscp_excel.sheets.file import saved_book
from hscp_excel.sheets.live import live_book, reading, writing
from hscp_excel.sheets.results import plan_sheets
from hscp_excel.sheets.results.plan_record import RECORD_SHEET
from hscp_excel.sheets.template.contract import WAITING
from hscp_excel.watch import Watch
from tests.books import problem, row, sheets
from tests.excel.clock import Clock
from tests.excel.stand_in.in_memory import Application, InMemory, Worksheet
from tests.excel.stand_in.windows import HWND, IGNORED, REJECTED, ComError, pretend_windows

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the stand-in takes the place of pywin32")

SETTINGS = ("ScreenUpdating", "EnableEvents", "DisplayAlerts", "PrintCommunication", "CopyObjectsWithCells")
GONE = -2147023174  # the RPC server is unavailable


def remembered(function, key):
    answers = {}
    return lambda *a: answers[key(*a)] if key(*a) in answers else answers.setdefault(key(*a), function(*a))


@cache
def results(need):
    plan = make_plan(problem(Demand=[row(area="Town", item="Water", quantity=need)]), Watch())
    wanted = ("Summary", "Plan overview", "Shipments", RECORD_SHEET)
    return [s for s in plan_sheets(plan) if s.name in wanted or os.environ.get("HSCP_EVERY_SHEET")]


class Bench:
    """A workbook that holds the last plan, ready for the next to be written."""

    def __init__(self, folder, monkeypatch):
        self.office, self.clock = InMemory(), Clock(monkeypatch)
        cells = [*cells_from_records(sheets()), Grid("Mine", [["keep", 1]])]
        self.path, self.rescued = write_workbook(folder / "book.xlsm", cells), folder / "book plan.xlsx"
        pretend_windows(self.office, monkeypatch)
        xlwings.main.sys.argv[:] = ["--wb=book.xlsm", "--from_xl=1", f"--hwnd={HWND}"]
        monkeypatch.setattr(button, "run_stoppably", lambda task, _: task(Watch()))
        monkeypatch.setattr(button, "run_job", self._job)
        monkeypatch.setattr(logging.getLogger("hscp_excel"), "disabled", True)
        for module, name, key in (
            (writing, "_scratch_bytes", lambda sheets, _: repr(sheets[0].stamp)),
            (live_book, "place", lambda sheet: (sheet.name, sheet.stamp)),
            (reading, "input_specs", len),
            (saved_book, "packed", lambda *_: None),
        ):
            monkeypatch.setattr(module, name, remembered(getattr(module, name), key))
        self.book = self.office.excel.open(self.path)
        self.own = self.contents()
        self.press(results(5))
        self.book.sheets = [sheet for sheet in self.book.sheets if sheet.Name != "Shipments"]
        self.before = [(s.Name, s.cells, [chart.count for chart in s.charts]) for s in self.book.sheets]
        self.last = self.contents()
        self.calls = self.press_failing(lambda _: None)
        self.new = self.contents()
        assert self.status.endswith("Planned") and self.new["Summary"] != self.last["Summary"]

    def _job(self, job, book, watch):
        book.cells()
        watch.say("Writing the plan")
        self.is_solved = True
        return Outcome("Planned", book.publish(self.sheets, "plan"))

    def contents(self):
        return {sheet.Name: dict(sheet.cells) for sheet in self.book.sheets}

    def press(self, sheets):
        self.sheets, self.is_solved, self.book.status.Value = sheets, False, WAITING
        try:
            button.press("book.xlsm", "solve", 1)
            self.status = self.book.status.Value
        except (button.Unreported, InputError) as error:  # xlwings shows these in a box
            self.status = str(error)

    def press_failing(self, fail):
        """`fail` is given the number of each call. Returns how many there were."""
        excel, count = self.office.excel, 0
        excel.restart()
        self.book = excel.open(self.path)
        self.book.sheets = [Worksheet(self.book, *sheet) for sheet in self.before]
        self.rescued.unlink(missing_ok=True)

        def before_call(*_):
            nonlocal count
            count += 1
            fail(count)

        self.office.before_call = before_call
        self.press(results(10))
        return count

    def check_sheets(self, can_mark=True):
        now = self.contents()
        assert {name: now[name] for name in self.own} == self.own
        for name in now.keys() - self.own.keys():  # whole, of one plan or the other, and still marked as ours
            assert but_title(now[name]) in [but_title(plan.get(name, {})) for plan in (self.last, self.new)]
        assert self.status != WAITING
        if not self.is_solved:
            assert {n: but_title(c) for n, c in now.items()} == {
                n: but_title(c) for n, c in self.last.items()
            }
        elif self.rescued.exists():
            assert str(self.rescued) in self.status
            assert not can_mark or now["Summary"][1, 1].startswith("OUT OF DATE")
        else:
            assert now == self.new

    def check_state(self):
        excel = self.office.excel
        for name in (*SETTINGS, "Calculation", "StatusBar"):
            assert getattr(excel, name) == getattr(Application, name), name
        assert self.book.AutoSaveOn and excel.books == [self.book]


def but_title(cells):
    return {at: value for at, value in cells.items() if at != (1, 1)}


@pytest.fixture
def bench(tmp_path, monkeypatch):
    return Bench(tmp_path, monkeypatch)


@pytest.mark.slow
def test_any_one_call_may_be_refused(bench):
    rescues = 0
    for failing in range(1, bench.calls + 1):

        def fail(number, failing=failing):
            if number == failing:
                raise ComError("Unable to do that")

        bench.press_failing(fail)
        bench.check_sheets()
        bench.check_state()
        rescues += bench.rescued.exists()
    assert 0 < rescues < bench.calls


@pytest.mark.slow
def test_from_any_call_excel_may_be_busy_for_longer_than_we_wait_to_write(bench):
    for failing in range(1, bench.calls + 1):
        ends = bench.clock.now + 90

        def fail(number, failing=failing, ends=ends):
            if number >= failing and bench.clock.now < ends:
                raise ComError("Busy", (REJECTED, IGNORED)[failing % 2])

        bench.press_failing(fail)
        bench.check_sheets()
        bench.check_state()


@pytest.mark.slow
def test_at_any_call_excel_may_crash(bench):
    for failing in range(1, bench.calls + 1):

        def fail(number, failing=failing):
            if number >= failing:
                raise ComError("Gone", GONE)

        bench.press_failing(fail)
        bench.check_sheets(can_mark=False)
        if bench.rescued.exists():
            kept = bench.rescued.read_bytes()
    bench.rescued.write_bytes(kept)
    assert {"Summary", RECORD_SHEET, "Demand", "Mine"} <= {grid.name for grid in read_cells(bench.rescued)}


@pytest.mark.parametrize("code", [REJECTED, IGNORED])
def test_every_call_may_be_turned_away_at_first(bench, code):
    turned_away = set()

    def before_call(action, target, *rest):
        if (key := (action, repr(rest[:1]) if action != "call" else "")) not in turned_away:
            turned_away.add(key)
            raise ComError("Busy", code)
        if bench.is_solved and action != "get":  # until then, xlwings makes several calls in one try
            turned_away.clear()

    bench.press_failing(lambda _: setattr(bench.office, "before_call", before_call))
    assert bench.status.endswith("Planned") and bench.contents() == bench.new
    assert "Excel" not in bench.status
