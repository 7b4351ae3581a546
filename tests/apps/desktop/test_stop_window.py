"""The small window beside a button's job."""

import subprocess
import sys
import threading
import tkinter

import pytest

from hscp_excel.apps.stop_window import StopWindow
from hscp_excel.apps.stopping import in_people_and_tonnes, run_stoppably
from hscp_excel.errors import NoPlanError
from hscp_excel.features.solve.planner import make_plan
from hscp_excel.outcome import Outcome
from hscp_excel.watch import Progress, Watch
from tests.books import problem, row

SITES = [row(site="Depot", type="Government"), row(site="Town", type="Affected area", population=1000)]


def short_of_water(**item):
    return problem(
        Sites=SITES,
        Items=[row(item="Water", **item)],
        Supply=[row(site="Depot", item="Water", quantity=6000)],
        Demand=[row(area="Town", item="Water", quantity=8000)],
    )


@pytest.fixture(scope="module")
def ledger():
    return make_plan(short_of_water(weight_kg=1), Watch()).ledger


def test_it_shows_the_best_plan_in_people_and_tonnes_and_stop_keeps_it(screen, ledger, monkeypatch):
    seen, show_plan = {}, StopWindow.show_plan

    def the_user_stops(window, text):
        show_plan(window, text)
        seen.update(text=window.plan["text"], window=threading.current_thread())
        window.button.invoke()

    def job(watch):
        seen["job"] = threading.current_thread()
        watch.report(Progress("Searching", 0.5, best=ledger))
        return Outcome("kept" if watch.stop.wait(60) else "ran on")

    monkeypatch.setattr(StopWindow, "show_plan", the_user_stops)
    assert run_stoppably(job, "Solve").message == "kept"
    assert "Of 1,000 people, 750 have" in seen["text"] and "6 t of the 8 t needed" in seen["text"]
    assert seen["window"] is threading.current_thread() is not seen["job"]


def test_goods_with_no_weight_are_given_as_shares():
    assert in_people_and_tonnes(make_plan(short_of_water(), Watch()).ledger).endswith("75% of Water.")


def test_the_job_goes_on_where_tk_cannot_open(monkeypatch, caplog):
    monkeypatch.setattr(tkinter, "Tk", lambda **_: 1 / 0)
    assert run_stoppably(lambda watch: Outcome(str(watch.stop.is_set())), "Solve").message == "False"
    assert "could not open" in caplog.text


def test_the_job_goes_on_if_the_window_fails_and_its_own_error_comes_through(screen, monkeypatch):
    failed = threading.Event()
    monkeypatch.setattr(StopWindow, "show_progress", lambda *_: failed.set() or 1 / 0)

    def job(watch):
        watch.say("Reading")
        raise NoPlanError(f"the window failed: {failed.wait(60)}")

    with pytest.raises(NoPlanError, match="failed: True"):
        run_stoppably(job, "Solve")


COLLECTED_ELSEWHERE = """
import gc, threading
from hscp_excel.apps.stopping import run_stoppably

gc.disable()
try:
    run_stoppably(lambda watch: 1 / 0, "Solve")
except ZeroDivisionError:
    pass
solver = threading.Thread(target=gc.collect)
solver.start()
solver.join()
"""


@pytest.mark.slow
def test_a_solver_that_outlives_the_window_does_not_abort_the_program(screen):
    ran = subprocess.run([sys.executable, "-c", COLLECTED_ELSEWHERE], capture_output=True, text=True)
    assert ran.returncode == 0, ran.stderr
