import json
import shutil

import openpyxl
import pytest

from hscp_excel.apps.cli import main
from hscp_excel.operation.log_storage import RECORD_SHEET
from tests.apps.desktop.files import retype
from tests.books import sheets
from tests.features.export.operation import csv_records, workbook
from tests.features.receipts.partners import RECORDS, SETTINGS
from tests.sheets.helpers import save_inputs


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    sites = [site | {"Population": 50, "Household size": 5} for site in RECORDS["Sites"]]
    inputs = sheets({**SETTINGS, "Gap": 0, "Steadiness": 0}, **RECORDS | {"Sites": sites})
    book = save_inputs(tmp_path_factory.mktemp("one") / "book.xlsx", inputs)
    assert main(["solve", str(book), "--in-place"]) == 0
    return book


@pytest.fixture
def book(solved, tmp_path):
    return tmp_path / shutil.copy(solved, tmp_path)


@pytest.fixture
def hscp(book, capsys):
    def run(command, *options, code=0):
        assert main([command, str(book), *options]) == code
        printed = capsys.readouterr()
        return json.loads(printed.out) if "--json" in options else printed.out + printed.err

    return run


def test_without_the_flag_no_command_changes_the_workbook(book, hscp):
    before = book.read_bytes()
    for command in (["solve"], ["approve"], ["replan", "--from", "2"], ["export"]):
        hscp(*command)
    assert book.read_bytes() == before and not book.with_name("book history").exists()


def test_each_step_in_place_keeps_the_version_before_it(book, hscp):
    versions = []
    for command in (["approve"], ["replan", "--from", "2"], ["upgrade"]):
        versions.append(book.read_bytes())
        hscp(*command, "--in-place")
    assert [file.read_bytes() for file in sorted(book.parent.glob("book history/* before *"))] == versions


@pytest.mark.slow
@pytest.mark.parametrize(("approval", "before"), [(True, 50), (False, 75)])
def test_changes_are_set_against_the_approved_plan_however_many_were_tried(book, hscp, approval, before):
    if approval:
        hscp("approve", "--in-place")
    retype(book, "Demand", 50, 75)
    hscp("replan", "--in-place", "--from", "2")
    retype(book, "Demand", 75, 100)
    changes = hscp("replan", "--in-place", "--from", "2", "--json")["changes"]
    assert {(each["to"], each["before"], each["after"]) for each in changes} == {("Camp", before, 100)}


def test_a_solve_by_mistake_does_not_lose_the_plan_that_partners_hold(book, hscp):
    hscp("approve", "--in-place")
    retype(book, "Demand", 50, 75)
    hscp("solve", "--in-place")
    assert {each["before"] for each in hscp("replan", "--from", "2", "--json")["changes"]} == {50}
    hscp("solve", "--in-place")
    assert "begins a new operation" in hscp("approve", "--in-place")
    assert hscp("replan", "--from", "2", "--json")["changes"] == []


@pytest.mark.parametrize("command", [["export"], ["approve"], ["replan", "--from", "2", "--in-place"]])
def test_a_record_that_is_damaged_is_said_to_be_so_and_nothing_is_changed(book, hscp, command):
    edited = openpyxl.load_workbook(book)
    cell = next(c for line in edited[RECORD_SHEET].rows for c in line if str(c.value).startswith("record:"))
    cell.value = cell.value[:-40]
    edited.save(book)
    before = book.read_bytes()
    assert "damaged or missing" in hscp(*command, code=2) and book.read_bytes() == before


def test_a_plan_file_that_is_cut_short_is_not_passed_over_in_silence(book, hscp):
    hscp("replan", "--from", "2")
    file = book.with_name("book replan.xlsx")
    file.write_bytes(file.read_bytes()[:5000])
    assert '"book replan.xlsx" is damaged' in hscp("export")


def pack_file(book, kind):
    return next(book.parent.glob(f"book packs/Beta/* {kind} *")).read_bytes()


def test_a_short_pack_has_two_periods_and_the_totals_of_the_rest(book, hscp):
    hscp("export")
    assert {line["Dispatch period"] for line in csv_records(pack_file(book, "4W"))} == {"1", "2", "3", "4"}
    hscp("export", "--periods", "2")
    assert {line["Dispatch period"] for line in csv_records(pack_file(book, "4W"))} == {"1", "2"}
    later = {line[0]: line[1:4] for line in workbook(pack_file(book, "schedule"))["Later periods"].values}
    assert (later["Rice (kg)"], later["Oil (litre)"]) == ((0, 500, 750), (0, 40, 60))


def test_a_household_gets_whole_units(book, hscp):
    hscp("export")
    lines = workbook(pack_file(book, "schedule"))["Distribution"].values
    assert [line[-1] for line in lines if "Each household" in line] == [25, 2]
