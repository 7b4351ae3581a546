"""Two lots of one medicine, from Solve to the packs, the receipts and re-plans."""

import datetime
import json
from pathlib import Path

import openpyxl
import pytest

from hscp_excel.apps.cli import main
from hscp_excel.features.new.examples import example_cells
from hscp_excel.plan.rations import rations_of
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.reader import read_problem
from hscp_excel.search.find_plan import find_plan
from hscp_excel.sheets.saved_plan import read_plan
from hscp_excel.watch import Watch
from tests.books import row, sheets
from tests.rules.helpers import demand, route, water
from tests.sheets.helpers import save_inputs
from tests.sheets.soundness import assert_sound

SETTINGS = {"Format": 3, "Periods": 4, "Period length days": 7, "Start date": datetime.date(2027, 3, 1)}
SETTINGS |= {"Objective": "needs first", "Gap": 0}
OLD = row(
    site="Depot", item="Water", quantity=150, lot="A1", use_by=datetime.date(2027, 3, 14), donor="Uplift"
)
NEW = row(site="Depot", item="Water", quantity=500, lot="B2", use_by=datetime.date(2028, 1, 31))
RECORDS = {
    "Sites": [
        row(site="Depot", type="NGO", partner="Sender"),
        row(site="Town", type="Affected area", partner="Clinic"),
    ],
    "Items": [water(pack_size=10, carry_over="no")],
    "Routes": [route(cost_per_unit=1)],
    "Supply": [],
    "Stock": [OLD, NEW],
    "Demand": [demand(100)],
}


@pytest.fixture
def run(tmp_path, capsys):
    def command(name, *options, **changes):
        book = tmp_path / "book.xlsx"
        if changes or not book.exists():
            book.unlink(missing_ok=True)
            save_inputs(
                book, {name: rows for name, rows in sheets(SETTINGS, **RECORDS | changes).items() if rows}
            )
        capsys.readouterr()
        assert main([name, *options] if name == "receipts" else [name, str(book), *options]) == 0
        return json.loads(capsys.readouterr().out) if "--json" in options else None

    command.solved = command("solve", "--json")
    return command


def lots(plan):
    return {(each["lot"], each["period"]): each["quantity"] for each in plan["lots"]}


def expired(plan):
    return {(each["site"], each["lot"], each["period"]): each["quantity"] for each in plan["expired"]}


def texts(path):
    return [
        str(cell) for sheet in openpyxl.load_workbook(path) for line in sheet.values for cell in line if cell
    ]


def send_back(run, tmp_path, partner, sheet, wanted, typed):
    """Types on the one row of their receipts that has all the `wanted` values."""
    run("export", "-o", str(tmp_path / "packs"), "--periods", "0")
    workbook = openpyxl.load_workbook(next(tmp_path.glob(f"packs/{partner}/*receipts*")))
    rows = list(workbook[sheet].rows)
    headers = next([cell.value for cell in line] for line in rows if "Lot" in [cell.value for cell in line])
    for some, values in zip(wanted, typed, strict=True):
        (line,) = [line for line in rows if set(some) <= {cell.value for cell in line}]
        for header, value in values.items():
            line[headers.index(header)].value = value
    workbook.save(returned := tmp_path / "returned.xlsx")
    run(
        "receipts",
        str(returned),
        "--into",
        str(tmp_path / "book.xlsx"),
        "--as-of",
        "2027-03-14",
        "--in-place",
    )


def test_waybills_name_the_lot_its_date_and_its_donor(run, tmp_path):
    assert lots(run.solved) == {("A1", 1): 100, ("A1", 2): 50, ("B2", 2): 50, ("B2", 3): 100, ("B2", 4): 100}
    assert_sound(tmp_path / "book plan.xlsx")
    run("export", "-o", str(tmp_path / "packs"))
    assert "Water\nLot: A1\nUse by: 14 Mar 2027\nDonor: Uplift" in texts(
        next(tmp_path.glob("packs/Clinic/*waybills*"))
    )


def test_a_replan_with_no_news_keeps_every_lot_and_revises_nothing(run, tmp_path):
    again = run("replan", "--from", "2", "--json")
    assert lots(again) == lots(run.solved) and not again["changes"]
    assert lots(run("replan", "--from", "4", "--json")) == lots(run.solved)


def test_a_load_that_did_not_go_leaves_its_lot_to_expire(run, tmp_path):
    missed = [row(period=period, from_="Depot", to="Town", item="Water", dispatched=0) for period in (1, 2)]
    count = row(period=2, from_="Depot", item="Water", counted=480)
    plan = run("replan", "--json", Actuals=[*missed, count])
    assert expired(plan) == {("Depot", "A1", 2): 150} and lots(plan) == {("B2", 3): 100, ("B2", 4): 100}
    book = openpyxl.load_workbook(tmp_path / "book replan.xlsx")
    assert [line[-2] for line in book["Inventory"].values if line[0] == "Depot"] == [650, 480, 380, 280]
    run("export", "-o", str(tmp_path / "packs"), Actuals=[*missed, count])


def test_a_count_of_one_lot_changes_the_lots_on_the_next_waybill(run, tmp_path):
    count = [row(period=1, from_="Depot", item="Water", lot="A1", counted=20)]
    plan = run("replan", "--json", Actuals=count)
    assert lots(plan) == {**lots(run.solved), ("A1", 2): 20, ("B2", 2): 80}
    run("export", "-o", str(tmp_path / "packs"), Actuals=count)
    revised = [text for text in texts(next(tmp_path.glob("packs/Sender/*waybills*"))) if text.endswith(" R1")]
    assert revised and all("-02-" in text for text in revised)


def test_a_loss_on_one_lots_row_leaves_the_other_lot_as_planned(run, tmp_path):
    send_back(run, tmp_path, "Clinic", "Differences", [("A1", 50)], [{"Quantity received": 30}])
    plan = run("replan", "--from", "3", "--json")
    assert [each["quantity"] for each in plan["handed_out"]] == [100, 80, 100, 100]


def test_a_store_that_issued_another_lot_says_so_on_its_receipts(run, tmp_path):
    send_back(run, tmp_path, "Sender", "Differences", [("A1", 100)], [{"Lot": "B2", "Quantity sent": 100}])
    plan = run("replan", "--from", "2", "--json")
    assert lots(plan) == {("B2", 1): 100, ("A1", 2): 100, ("B2", 3): 100, ("B2", 4): 100}
    assert expired(plan) == {("Depot", "A1", 2): 50}


def test_a_partner_counts_lot_by_lot(run, tmp_path):
    send_back(run, tmp_path, "Sender", "Counts", [("A1",)], [{"Counted in store": 130}])
    plan = run("replan", "--from", "2", "--json")
    assert lots(plan)["A1", 2] == 100 and expired(plan) == {("Depot", "A1", 2): 30}


@pytest.mark.slow
def test_the_cholera_example_treats_every_patient_by_rounds():
    problem = read_problem(example_cells("cholera"))
    plan = find_plan(problem, Watch(), time_limit=4)
    kit = rations_of(plan.ledger)[0]
    assert not problem.warnings and kit.is_kit and plan.decisions.rounds
    assert kit.people_served.sum() >= 0.99 * kit.people_in_need.sum()
    assert "OR-31" in set(plan.expired["lot"])


def test_a_saved_plan_keeps_its_lots():
    saved = Path(__file__).parents[1] / "fixtures" / "format-3"
    cells = read_cells(saved / "cholera-plan.xlsx")
    plan = read_plan(cells, read_problem(cells)).to_dict()
    issued = json.loads((saved / "cholera-lots.json").read_text())
    assert {table: plan[table] for table in ("lots", "expired")} == issued


def test_packs_say_whom_a_lot_is_for_what_it_replaces_and_what_to_remove(run, tmp_path):
    changes = {
        "Items": [*RECORDS["Items"], row(item="Juice", weight_kg=1, replaces="Water", replaces_units=2)],
        "Stock": [
            row(site="Town", item="Water", quantity=127, use_by=1),
            row(site="Depot", item="Juice", quantity=500, only_for="Town"),
        ],
    }
    run("solve", **changes)
    run("export", "-o", str(tmp_path / "packs"), **changes)
    assert "Juice\nOnly for: Town" in texts(next(tmp_path.glob("packs/Sender/*waybills*")))
    schedule = texts(next(tmp_path.glob("packs/Clinic/*schedule*")))
    assert schedule[schedule.index("Expires: remove") + 1] == "27"
    assert "Juice\nEach replaces 2 of Water" in schedule
    assert "Expires: remove: 27" in next(tmp_path.glob("packs/Clinic/*.html")).read_text(encoding="utf-8")


@pytest.mark.slow
@pytest.mark.parametrize("corrected", [{}, {"Use by": datetime.date(2027, 12, 31)}])
def test_the_printed_lot_stands_for_the_part_of_a_load_that_was_of_it(run, tmp_path, corrected):
    """A1 is still there and expires sooner, but must not take its place."""
    typed = [{"Lot": "B2", "Quantity sent": 100}, {"Quantity sent": 40}]
    send_back(run, tmp_path, "Sender", "Differences", [("A1", 100), ("B2", 50)], typed)
    workbook = openpyxl.load_workbook(tmp_path / "book.xlsx")
    headers = [cell.value for cell in workbook["Stock"][1]]
    for header, value in corrected.items():
        workbook["Stock"].cell(3, headers.index(header) + 1, value)
    workbook.save(tmp_path / "book.xlsx")
    plan = run("replan", "--from", "3", "--json")
    assert {lot: n for (lot, period), n in lots(plan).items() if period == 2} == {"A1": 50, "B2": 40}


def test_a_clinic_is_told_to_treat_whole_patients(run, tmp_path):
    parts = {"Set": 1, "Tablet": 3}
    changes = {
        "Sites": [RECORDS["Sites"][0], {**RECORDS["Sites"][1], "Population": 4}],
        "Items": [
            row(item=name, weight_kg=1, need_per_person=each, kit="Birth", carry_over="no")
            for name, each in parts.items()
        ],
        "Stock": [],
        "Supply": [row(site="Depot", item="Set", quantity=9), row(site="Depot", item="Tablet", quantity=7.5)],
        "Demand": [],
    }
    run("solve", **changes)
    run("export", "-o", str(tmp_path / "packs"), "--periods", "0", **changes)
    sheet = openpyxl.load_workbook(next(tmp_path.glob("packs/Clinic/*schedule*")))["Distribution"]
    rows = {line[0]: list(line[2:6]) for line in sheet.values if line[0] in parts}
    assert sum(rows["Set"]) == 10 and rows["Tablet"] == [3 * sets for sets in rows["Set"]]
    assert all(sets == round(sets) for sets in rows["Set"])


@pytest.mark.slow
def test_stress_does_not_hand_out_in_the_past_what_was_kept_back_then(run, monkeypatch):
    monkeypatch.setitem(SETTINGS, "Fairness", 1)
    monkeypatch.setitem(SETTINGS, "Stock ahead days", 28)
    own = row(site="Town", item="Water", quantity=200)
    run("solve", Stock=[own])
    run("replan", "--from", "3", "--in-place", Stock=[own, {**NEW, "Arrives": 3}])
    assert run("stress", "--spread", "0", "--json")["coverage"]["mean"] == pytest.approx(300 / 400)
