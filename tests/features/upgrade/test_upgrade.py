import shutil
import zipfile
from pathlib import Path

import pytest

import hscp_excel
from hscp_excel.errors import InputError
from hscp_excel.features import replan, upgrade
from hscp_excel.features.upgrade import migration
from hscp_excel.problem.cells import cells_from_records
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.reader import read_problem, read_tables
from hscp_excel.sheets.file.saved_book import SavedBook
from hscp_excel.watch import Watch
from tests.books import row, shared, sheets
from tests.sheets.editing.books import saved

FIXTURES = Path(__file__).parents[2] / "fixtures"
PEOPLE = {
    "Sites": [row(site="Depot", type="Government"), row(site="Town", type="Affected area", population=10)],
    "Demand": [],
}


def upgraded(book, tmp_path, name="new.xlsx"):
    outcome = upgrade.FEATURE.run(Watch(), book=book, output=tmp_path / name)
    return read_cells(outcome.path), outcome


def from_records(tmp_path, settings=None, **changes):
    book = saved(cells_from_records(sheets(settings, **changes)), tmp_path / "old.xlsx")
    cells, outcome = upgraded(book, tmp_path)
    return read_problem(cells), outcome.message


@pytest.mark.slow
def test_the_first_release_s_workbook_keeps_its_macros_and_its_optimum(tmp_path):
    old = FIXTURES / "format-1" / "cyclone.xlsm"
    cells, outcome = upgraded(old, tmp_path, "new.xlsm")
    tables = read_tables(cells)
    assert tables.format == 3 and tables["Closures"].header and tables.setting_row("Fairness")
    assert {"Needed", "Ration", "Importance"} <= set(tables["Items"].header.places)
    with zipfile.ZipFile(old) as before, zipfile.ZipFile(outcome.path) as after:
        assert before.read("xl/vbaProject.bin") == after.read("xl/vbaProject.bin")
    before, after = (hscp_excel.solve(hscp_excel.read_workbook(path)) for path in (old, outcome.path))
    assert after.objective == pytest.approx(before.objective, rel=0.005)
    assert "Fairness 1" in outcome.message and "Stock ahead days 56" in outcome.message


def test_a_plan_in_it_can_still_be_re_planned(tmp_path):
    old = shutil.copy(FIXTURES / "format-1" / "cyclone-replan.xlsx", tmp_path)
    _, outcome = upgraded(Path(old), tmp_path)
    assert "out of date until" in outcome.message
    assert replan.FEATURE.run(SavedBook(outcome.path), Watch(), time_limit=3).path.exists()


@pytest.mark.parametrize(
    "header", ["Need per person", "Ration", "Need per person (per day)", "Ration (per day)"]
)
def test_need_per_person_keeps_its_meaning(tmp_path, header):
    items = [{"Item": "Water", "Weight kg": 1, header: 2}]
    problem, _ = from_records(tmp_path, {"Period length days": 7}, **PEOPLE, Items=items)
    assert problem.settings.format == 3
    assert problem.need.sum() == (140 if "day" in header else 20)
    assert (problem.items[0].carry_over, problem.items[0].deprivation_rate) == (True, 3)


def test_what_format_1_did_not_read_is_still_not_read(tmp_path):
    problem, said = from_records(tmp_path, {"Fairness": 2}, Vehicles=[row(vehicle="Truck", number=3)])
    assert problem.settings.fairness == 0
    assert 'Vehicles!B1: "Number" is now "Number (note)"' in said and '"Fairness (note)"' in said


def test_a_change_of_meaning_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(migration.Migration, "_items", lambda _, table: table)
    with pytest.raises(InputError, match="Items would be read differently"):
        from_records(tmp_path, **PEOPLE, Items=[row(item="Water", weight_kg=1, need_per_person=2)])
    assert not (tmp_path / "new.xlsx").exists()


def test_the_latest_format_keeps_its_fingerprint_and_its_plan(tmp_path):
    old = FIXTURES / "format-3" / "cyclone-plan.xlsx"
    cells, outcome = upgraded(old, tmp_path)
    assert "already" in outcome.message
    assert read_problem(cells).fingerprint == read_problem(read_cells(old)).fingerprint


def test_format_2_is_told_which_rules_change_and_can_still_be_re_planned(tmp_path):
    old = shutil.copy(FIXTURES / "format-2" / "cyclone-replan.xlsx", tmp_path)
    cells, outcome = upgraded(Path(old), tmp_path)
    assert read_tables(cells)["Hops"].header and "The plan now changes where its trips" in outcome.message
    assert replan.FEATURE.run(SavedBook(outcome.path), Watch(), time_limit=3).path.exists()


@pytest.mark.parametrize(
    ("case", "said"),
    [
        ("paper-tiny", "same plan as before"),
        *((case, "no longer rounded up") for case in ("italy-2020", "somalia-2022-format-1")),
        ("field-5-all-rules", "Minimum load now holds"),
    ],
)
def test_reference_cases_ask_for_the_same_plan_or_are_told_why_not(tmp_path, case, said):
    assert said in upgraded(shared(f"cases/{case}.xlsx"), tmp_path)[1].message


@pytest.mark.parametrize(("pays_for", "grants"), [("Water, transport", 1), ("Food and its trucks", 0)])
def test_a_sheet_named_grants_is_read_only_if_it_can_be(tmp_path, pays_for, grants):
    own = [row(grant="Fund", amount=500, pays_for=pays_for)]
    problem, message = from_records(tmp_path, {"Format": 2}, Grants=own)
    assert len(problem.grants) == grants
    assert ("is now read" if grants else "is still not read") in message
