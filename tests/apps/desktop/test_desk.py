from types import SimpleNamespace

import pytest

from hscp_excel.apps.desktop import desk as desk_module
from hscp_excel.apps.desktop.desk import Desk
from hscp_excel.errors import InputError
from hscp_excel.outcome import Outcome
from hscp_excel.sheets.live import connect
from hscp_excel.watch import Watch
from tests.apps.desktop.files import retype, small_book


@pytest.fixture
def solved(tmp_path):
    desk = Desk()
    desk.choose(small_book(tmp_path))
    desk.run("solve", Watch())
    return desk


def shipped(outcome):
    return sum(shipment["quantity"] for shipment in outcome.data["shipments"])


def test_export_acts_on_the_plan_just_made(tmp_path):
    desk = Desk()
    desk.choose(small_book(tmp_path))
    plan = desk.run("solve", Watch()).data["plan"]
    exported = desk.run("export", Watch())
    assert plan in exported.message and exported.path == tmp_path / "réponse 1 packs"


def test_stress_acts_on_the_plan_just_made(solved):
    outcome = solved.run("stress", Watch(), spread=0.2)
    assert outcome.path.exists() and not any("holds no plan" in warning for warning in outcome.warnings)


def test_export_refuses_once_the_workbook_has_changed(solved):
    retype(solved.book, "Demand", 10, 20)
    with pytest.raises(InputError, match="out of date"):
        solved.run("export", Watch())


def test_what_is_typed_in_the_results_is_not_read_and_not_lost(solved):
    retype(solved.results, "Demand", 10, 20)
    typed = solved.results.read_bytes()
    assert shipped(solved.run("replan", Watch(), from_period=2)) == pytest.approx(30)
    assert typed in [file.read_bytes() for file in solved.book.parent.glob("* history/*.xlsx")]


@pytest.mark.slow
def test_export_follows_a_replan_of_what_the_workbook_now_says(solved):
    retype(solved.book, "Demand", 10, 20)
    outcome = solved.run("replan", Watch(), from_period=2)
    assert (
        shipped(outcome) == pytest.approx(50)
        and outcome.data["plan"] in solved.run("export", Watch()).message
    )


@pytest.mark.slow
def test_the_workbook_alone_is_enough_to_go_on_and_leaves_few_files(solved, tmp_path):
    (elsewhere := tmp_path / "colleague").mkdir()
    desk = Desk()
    desk.choose(solved.book.rename(elsewhere / "other.xlsx"))
    for period in (2, 3):
        for job, options in (
            ("check", {}),
            ("replan", {"from_period": period}),
            ("approve", {}),
            ("export", {}),
        ):
            desk.run(job, Watch(), **options)
    assert {file.name for file in elsewhere.iterdir()} == {
        "other.xlsx",
        "other plan.xlsx",
        "other packs",
        "other history",
    }


def test_going_back_undoes_one_step_at_a_time_and_keeps_what_it_undoes(solved):
    before = solved.book.read_bytes(), solved.results.read_bytes()
    results = solved.run("replan", Watch(), from_period=2).path
    solved.run("approve", Watch())
    retype(solved.book, "Demand", 10, 20)
    typed = solved.book.read_bytes()
    solved.go_back(), solved.go_back()
    assert (solved.book.read_bytes(), results.read_bytes()) == before
    assert typed in [file.read_bytes() for file in solved.book.parent.glob("* history/*.xlsx")]
    solved.go_back()
    with pytest.raises(InputError, match="holds no plan"):
        solved.run("export", Watch())
    with pytest.raises(InputError, match="no earlier version"):
        solved.go_back()


def test_a_plan_made_while_the_workbook_is_open_is_followed_and_taken_in_later(solved):
    (lock := solved.book.with_name(f"~${solved.book.name}")).touch()
    before, plan = solved.book.read_bytes(), solved.run("replan", Watch(), from_period=2).data["plan"]
    with pytest.raises(InputError, match="is open"):
        solved.run("approve", Watch())
    assert solved.book.read_bytes() == before
    lock.unlink()
    assert solved.run("approve", Watch()).data["plan"] == plan


def test_a_workbook_that_is_open_brings_a_warning_about_unsaved_changes(solved):
    solved.book.with_name(f"~${solved.book.name}").touch()
    assert "only what has been saved" in solved.run("check", Watch()).warnings[0]


@pytest.fixture
def excel(tmp_path, monkeypatch):
    """A stand-in for the workbook in front in Excel."""
    book = SimpleNamespace(path=tmp_path / "live.xlsm", jobs=[], notes=[])
    monkeypatch.setattr(connect, "active_book", lambda *_: book)
    monkeypatch.setattr(desk_module, "run_job", lambda job, book, _: book.jobs.append(job) or Outcome(""))
    return book


def test_jobs_run_on_the_workbook_open_in_excel(excel):
    desk = Desk()
    desk.use_excel()
    desk.run("solve", Watch())
    desk.run("export", Watch())
    assert excel.jobs == ["solve", "export"]


def test_nothing_is_written_to_another_workbook_that_came_to_the_front(excel, tmp_path):
    desk = Desk()
    desk.use_excel()
    excel.path = tmp_path / "payroll.xlsx"
    with pytest.raises(InputError, match="payroll"):
        desk.run("check", Watch())
    assert not excel.jobs
