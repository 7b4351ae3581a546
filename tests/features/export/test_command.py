import json
from collections import Counter

import openpyxl
import pytest

from hscp_excel.apps.cli import main
from hscp_excel.features import run_job
from hscp_excel.features.export.saving.folder import save_packs
from hscp_excel.features.export.saving.names import COORDINATOR, PackFile
from hscp_excel.plan.identity import plan_id
from hscp_excel.sheets.file.saved_book import SavedBook, write_results
from hscp_excel.sheets.results import plan_sheets
from hscp_excel.watch import Watch
from tests.books import problem, row, shared
from tests.features.export import operation
from tests.features.export.operation import csv_records, loads, workbook


def write_plan(plan, path):
    return write_results(path, plan.problem.source, plan_sheets(plan), None)


@pytest.fixture
def book(tmp_path):
    return write_plan(operation.flood(), tmp_path / "flood plan.xlsx")


def export(book, *arguments):
    return main(["export", str(book), "-o", str(book.parent / "out"), *arguments])


def folders(root):
    return {path.name for path in root.iterdir() if path.is_dir()}


def read(book, pattern):
    (path,) = (book.parent / "out").glob(pattern)
    return path.read_bytes()


def test_each_partner_and_the_coordinator_get_five_files_of_the_saved_plan(book):
    before, name = book.read_bytes(), plan_id(operation.flood())
    assert export(book) == 0
    assert folders(book.parent / "out") == {COORDINATOR, "Alpha", "Beta", "Secret Fund"}
    assert {path.name for path in (book.parent / "out/Alpha").iterdir()} == {
        f"Alpha schedule {name}.xlsx",
        f"Alpha waybills {name}.xlsx",
        f"Alpha overview {name}.html",
        f"Alpha 4W {name}.csv",
        f"Alpha receipts {name}.xlsx",
    }
    # No solver would return this plan, which leaves need unmet beside spare supply.
    assert [row["Quantity"] for row in csv_records(read(book, "Secret Fund/*.csv"))] == ["30", "5"]
    assert book.read_bytes() == before


def test_export_names_this_operation_s_folders_that_hold_another_plan(book):
    def warned():
        return [w for w in run_job("export", SavedBook(book), Watch()).warnings if w.startswith("Packs of")]

    def pack(folder, plan):
        save_packs(book.parent / folder, {"Alpha": {PackFile.SCHEDULE: b""}}, plan)

    pack("flood v2 packs", plan_id(operation.flood()))
    pack("drought packs", "AAAA-1111")
    pack("flood plan packs", "AAAA-1111")
    assert warned() == []
    pack("flood v3 replan packs", "AAAA-1111")
    assert warned() == [
        'Packs of another plan are still in "flood v3 replan packs". Send only those in "flood plan packs".'
    ]


@pytest.mark.slow
@pytest.mark.parametrize("case", ["cyclone", "italy-2020"])
def test_the_packs_of_a_solved_workbook_reconcile_with_its_plan(case, tmp_path, capsys):
    inputs, book = tmp_path / "inputs.xlsx", tmp_path / "plan.xlsx"
    if case == "cyclone":
        main(["new", str(inputs), "--example", case])
    else:
        inputs = shared(f"cases/{case}.xlsx")
    capsys.readouterr()
    main(["solve", str(inputs), "-o", str(book), "--json", "--gap", "0.05"])
    shipments = json.loads(capsys.readouterr().out)["shipments"]
    assert shipments and export(book) == 0
    dispatched = {name: Counter() for name in folders(tmp_path / "out")}
    for name, totals in dispatched.items():
        for line in loads(read(book, f"{name}/*schedule*"), "Dispatch"):
            line["Vehicle"] = line["Vehicle"].partition(" no. ")[0]
            totals[tuple(line[key] for key in ("From", "To", "Vehicle", "Item", "Period"))] += line[
                "Quantity"
            ]
    everything = dispatched.pop(COORDINATOR)
    assert everything == pytest.approx({tuple(s.values())[:-1]: s["quantity"] for s in shipments}, rel=1e-12)
    unclaimed = {"National Store", "National stock", "Hub North", "Hub Centre", "Hub South"}
    assert sum(dispatched.values(), Counter()) == {
        k: n for k, n in everything.items() if k[0] not in unclaimed
    }


def test_with_no_options_the_packs_go_beside_the_workbook(book):
    outcome = run_job("export", SavedBook(book), Watch())
    assert outcome.path == book.parent / "flood plan packs"
    assert len(folders(outcome.path)) == 4
    assert outcome.message.startswith("Exported 4 packs")


def test_costs_and_the_hxl_row_come_on_request(book):
    export(book, "--partner", "alpha", "--costs", "--hxl")
    assert folders(book.parent / "out") == {"Alpha"}
    assert "Costs" in workbook(read(book, "Alpha/*schedule*")).sheetnames
    assert csv_records(read(book, "Alpha/*.csv"))[0]["Status"] == "#status"


def test_the_coordinators_pack_can_be_asked_for_alone(book):
    export(book, "--partner", "coordinator")
    assert folders(book.parent / "out") == {COORDINATOR}


def test_an_unknown_partner_is_refused_with_the_nearest_name(book, capsys):
    assert export(book, "--partner", "Alfa") == 2
    assert 'Did you mean "Alpha"?' in capsys.readouterr().err
    assert list(book.parent.iterdir()) == [book]


def test_a_plan_whose_inputs_have_changed_is_refused(book, capsys):
    edited = openpyxl.load_workbook(book)
    next(cell for line in edited["Sites"] for cell in line if cell.value == "Secret Fund").value = "Alpha"
    edited.save(book)
    assert export(book) == 2
    assert "changed" in capsys.readouterr().err
    assert not (book.parent / "out").exists()


def test_partners_that_differ_only_in_case_get_a_pack_each_and_a_warning(tmp_path, capsys):
    sites = [
        row(site="Depot", type="Government", partner="CARE"),
        row(site="Town", type="Affected area", partner="Care"),
    ]
    book = write_plan(operation.plan_of(problem(Sites=sites), []), tmp_path / "plan.xlsx")
    assert export(book) == 0
    assert folders(tmp_path / "out") == {COORDINATOR, "CARE", "Care (2)"}
    assert '"CARE" and "Care" are taken as different partners' in capsys.readouterr().err
    assert export(book, "--partner", "care") == 2


def test_stopping_half_way_writes_nothing(book):
    watch = Watch(lambda progress: "Beta" in progress.message and watch.stop.set())
    assert run_job("export", SavedBook(book), watch).path is None
    assert list(book.parent.iterdir()) == [book]
