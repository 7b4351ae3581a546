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


def test_saving_both_files_unchanged_is_no_change(solved):
    for path in (solved.book, solved.last_plan.path):
        retype(path, "Demand", 10, 10)
    assert solved.run("export", Watch()).path.is_dir()


@pytest.mark.parametrize("edited", [lambda desk: desk.book, lambda desk: desk.last_plan.path])
def test_replan_reads_changes_from_either_file(solved, edited):
    retype(edited(solved), "Demand", 10, 20)
    assert shipped(solved.run("replan", Watch(), from_period=2)) == pytest.approx(10 + 20 + 20)


def test_changes_in_both_files_are_never_half_ignored(solved):
    retype(solved.book, "Demand", 10, 20)
    retype(solved.last_plan.path, "Supply", 100, 50)
    with pytest.raises(InputError, match="Both"):
        solved.run("replan", Watch(), from_period=2)


def test_solve_warns_of_changes_typed_in_the_plan_instead_of_the_workbook(solved):
    retype(solved.last_plan.path, "Demand", 10, 20)
    outcome = solved.run("solve", Watch())
    assert shipped(outcome) == pytest.approx(30) and "were not read" in outcome.warnings[0]


def test_export_follows_a_replan(solved):
    retype(solved.book, "Demand", 10, 20)
    plan = solved.run("replan", Watch(), from_period=2).data["plan"]
    assert plan in solved.run("export", Watch()).message


def test_the_plan_is_found_again_once_the_window_has_been_closed(solved):
    desk = Desk()
    desk.choose(solved.book)
    assert 'Used the plan in "réponse 1 plan.xlsx"' in desk.run("export", Watch()).message


def test_a_deleted_plan_is_named(solved):
    solved.last_plan.path.unlink()
    with pytest.raises(InputError, match="réponse 1 plan.xlsx"):
        solved.run("export", Watch())


def test_another_workbook_does_not_inherit_the_plan(solved, tmp_path):
    solved.choose(solved.book.rename(tmp_path / "other.xlsx"))
    with pytest.raises(InputError, match="holds no plan"):
        solved.run("export", Watch())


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
