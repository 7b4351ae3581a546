import os
import shutil
import subprocess
import sys
import threading

import pytest

from hscp_excel.apps.desktop import desk, system
from hscp_excel.features import BUTTONS
from hscp_excel.outcome import Outcome
from hscp_excel.plan.identity import plan_id
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.reader import read_problem
from hscp_excel.sheets.saved_plan import read_plan
from tests.apps.desktop.files import endless_book, small_book
from tests.books import row


def plan_in(path):
    cells = read_cells(path)
    return read_plan(cells, read_problem(cells))


@pytest.fixture
def opened(monkeypatch):
    paths = []
    monkeypatch.setattr(system, "open_path", paths.append)
    return paths


def answer(monkeypatch, question, value):
    monkeypatch.setattr(f"hscp_excel.apps.desktop.dialogs.{question}", lambda *_: value)


def test_every_job_is_offered_once_there_is_a_workbook(user, tmp_path, monkeypatch):
    user.open()
    assert not user.enabled & set(BUTTONS)
    answer(monkeypatch, "ask_workbook", small_book(tmp_path))
    user.press("choose")
    assert user.enabled >= set(BUTTONS)


def test_solve_makes_a_plan_that_can_be_opened(user, tmp_path, opened):
    user.open(small_book(tmp_path))
    user.press("solve")
    user.press("result")
    assert opened == [tmp_path / "réponse 1 plan.xlsx"]
    assert plan_in(opened[0]).decisions.shipments.sum() == pytest.approx(30)


@pytest.mark.slow
def test_stop_keeps_the_best_plan(user, tmp_path):
    user.open(endless_book(tmp_path))
    user.press("solve", wait=False)
    user.wait(until=lambda: "might" in user.report)
    assert user.enabled == {"stop", "guide"}
    user.press("stop")
    plan = plan_in(tmp_path / "hard plan.xlsx")
    assert plan.stopped_by_user and plan.decisions.shipments.any()


def test_a_bad_workbook_shows_the_cell_and_offers_the_list(user, tmp_path, opened, log):
    user.open(small_book(tmp_path, Routes=[row(from_="Depot", to="Twon", vehicle="Truck")]))
    user.press("solve")
    assert "Routes!B" in user.report and '"Town"' in user.report
    user.press("result")
    assert opened == [tmp_path / "réponse 1 history/Reports/réponse 1 problems.xlsx"] and not log.exists()


def test_a_file_that_is_no_workbook_is_refused(user, tmp_path, log):
    (tmp_path / "photo.xlsx").write_bytes(b"\xff\xd8\xff" * 100)
    user.open(tmp_path / "photo.xlsx")
    user.press("check")
    assert "photo.xlsx" in user.report and not log.exists()
    assert "result" not in user.enabled and "choose" in user.enabled


def test_a_missing_file_is_not_taken(user, tmp_path):
    user.open(tmp_path / "gone.xlsx")
    assert "was not found" in user.report and "solve" not in user.enabled


def test_a_fault_is_logged_and_the_window_goes_on(user, tmp_path, monkeypatch, log):
    monkeypatch.setattr(desk, "run_job", lambda *_: 1 / 0)
    user.open(small_book(tmp_path))
    user.press("solve")
    assert str(log) in user.report and "ZeroDivisionError" in log.read_text()
    assert "solve" in user.enabled


def test_a_fault_in_the_window_itself_is_logged(user, monkeypatch, log):
    monkeypatch.setattr(system, "guide_path", lambda: 1 / 0)
    user.open()
    user.press("guide")
    assert "ZeroDivisionError" in log.read_text()


def test_the_window_answers_while_a_job_is_stuck(user, tmp_path, monkeypatch, opened):
    release = threading.Event()
    monkeypatch.setattr(desk, "run_job", lambda *_: Outcome(f"Released: {release.wait(60)}"))
    user.open(small_book(tmp_path))
    user.press("solve", wait=False)
    user.press("guide", wait=False)
    release.set()
    user.wait()
    assert opened and user.report == "Released: True"


def test_a_new_workbook_is_made_and_chosen(user, tmp_path, monkeypatch):
    answer(monkeypatch, "ask_new_workbook", (tmp_path / "new.xlsx", "cyclone"))
    user.open()
    user.press("new")
    user.press("check")
    assert user.window.view.name["text"] == "new.xlsx" and "Check: done" in user.status


def test_a_new_workbook_never_replaces_a_file(user, tmp_path, monkeypatch):
    book = small_book(tmp_path)
    before = book.read_bytes()
    answer(monkeypatch, "ask_new_workbook", (book, None))
    user.open()
    user.press("new")
    assert "already exists" in user.report and book.read_bytes() == before


@pytest.mark.slow
def test_replan_starts_from_the_period_asked_for(user, tmp_path, monkeypatch, opened):
    answer(monkeypatch, "ask_period", 3)
    user.open(small_book(tmp_path))
    for key in ("solve", "replan", "result"):
        user.press(key)
    assert plan_in(opened[0]).problem.past.periods == 2


@pytest.mark.slow
def test_a_replan_is_corrected_from_the_plan_that_partners_hold(user, tmp_path, monkeypatch, opened):
    answer(monkeypatch, "ask_period", 2)
    user.open(book := small_book(tmp_path))
    for key in ("solve", "result"):
        user.press(key)
    first = shutil.copy(opened[0], tmp_path / "sent.xlsx")
    for key in ("replan", "replan"):
        user.press(key)
    assert "Go back in the window" in user.report
    answer(monkeypatch, "ask_workbook", first)
    for key in ("plan", "replan"):
        user.press(key)
    assert plan_in(book).waybills.plans[:-1] == (plan_id(plan_in(first)),)
    user.press("back")
    assert len(plan_in(book).waybills.plans) == 3


def test_a_blank_period_leaves_it_to_the_workbook_and_a_mistyped_one_is_asked_again(
    user, tmp_path, monkeypatch, opened
):
    typed, warned = iter(["week 2", "0", " "]), []
    monkeypatch.setattr("tkinter.simpledialog.askstring", lambda *_, **__: next(typed))
    monkeypatch.setattr("tkinter.messagebox.showwarning", lambda *said, **_: warned.append(said))
    user.open(small_book(tmp_path, {"Re-plan from": 2}))
    for key in ("solve", "replan", "result"):
        user.press(key)
    assert plan_in(opened[0]).problem.past.periods == 1 and len(warned) == 2


@pytest.mark.skipif(sys.platform != "linux", reason="Excel may be running")
def test_the_lack_of_excel_is_put_in_plain_words(user, log):
    user.open()
    user.press("excel")
    assert "No workbook could be reached in Excel" in user.report and "fault" not in user.report
    assert "this is not Windows" in log.read_text()


def test_everything_fits_a_small_scaled_screen_even_with_a_long_name(user, tmp_path):
    user.open(small_book(tmp_path).rename(tmp_path / f"{'long ' * 40}.xlsx"))
    view = user.window.view
    for button in view.buttons.values():
        assert button.winfo_width() >= button.winfo_reqwidth()
        assert button.winfo_height() >= button.winfo_reqheight()
        assert button.winfo_rootx() + button.winfo_width() <= 1366
        assert button.winfo_rooty() + button.winfo_height() <= 768 - 60  # above the taskbar
    assert view.report.winfo_height() >= 100


CLOSE_DURING_SOLVE = """
from hscp_excel.apps import cli
from hscp_excel.apps.desktop.window import Window

def act(self):
    if "Best plan" in self.view.report.get("1.0", "end"):
        print("closed")
        return self.close()
    self.view.buttons["solve"].invoke()
    self.root.after(50, act, self)

start = Window.__init__
Window.__init__ = lambda self, *arguments: (start(self, *arguments), act(self))[0]
cli.run()
"""


@pytest.mark.slow
def test_closing_during_a_solve_ends_the_program_and_writes_nothing(display, tmp_path):
    book = endless_book(tmp_path)
    command = [sys.executable, "-c", CLOSE_DURING_SOLVE, "window", book]
    done = subprocess.run(command, env={**os.environ, "DISPLAY": display}, capture_output=True, timeout=300)
    assert (done.returncode, done.stdout, done.stderr) == (0, b"closed\n", b"")
    assert list(tmp_path.iterdir()) == [book]


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a screen")
def test_with_no_screen_the_command_says_so():
    environment = {name: value for name, value in os.environ.items() if name != "DISPLAY"}
    done = subprocess.run(
        [sys.executable, "-m", "hscp_excel", "window"], env=environment, capture_output=True
    )
    assert done.returncode == 2 and b"hscp solve" in done.stderr
