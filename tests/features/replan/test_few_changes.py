"""A steady plan, its waybills, and one workbook."""

import json

import pytest

from hscp_excel.apps.cli import main
from hscp_excel.plan.waybill_numbers import register_of
from hscp_excel.reading.reader import read_problem
from hscp_excel.sheets.saved_plan import read_plan
from tests.books import problem, row
from tests.features.helpers import TWO_TOWNS, Book, QuickBook, road, supply
from tests.features.replan.test_area_stock import tables
from tests.features.replan.test_replan import actual, replan, sent
from tests.sheets.helpers import save_inputs


def with_cheaper_boat(steadiness):
    """Four of the town's ten are lost, and a boat now reaches the village for 0.995 instead of 1."""
    sites = [{**site, "Partner": f"{site['Site']} Aid"} for site in TWO_TOWNS["Sites"]]
    vehicles = [row(vehicle="Truck"), row(vehicle="Boat")]
    book = QuickBook(
        {"Periods": 3, "Steadiness": steadiness}, **TWO_TOWNS | {"Sites": sites}, Vehicles=vehicles
    )
    book.run("solve")
    book.before = waybills(book)
    book.records["Routes"] = [road("Village", vehicle="Boat", cost_per_unit=0.995), *TWO_TOWNS["Routes"]]
    return book, replan(book, actual(received=6), row(period=1))


def waybills(book):
    plan = read_plan(book.cells(), read_problem(book.cells()))
    held = (w for w in register_of(plan).waybills if w.is_live and w.period > plan.problem.first_period)
    return {(w.route[1], w.period): w.label for w in held}


@pytest.mark.slow
def test_only_the_change_that_buys_something_is_made_and_the_price_is_told():
    book, answer = with_cheaper_boat(0.05)
    assert (sent(answer), answer["movements"]) == (
        {1: 10, 2: 14, 3: 10},
        {"planned": 4, "changed": 1, "added": 0},
    )
    # The boat would save 20 x 0.005, at a weight of 0.3.
    assert (answer["status"], answer["objective"] - answer["bound"]) == ("feasible", pytest.approx(0.03))
    assert "change or add 5 movements" in book.text("Changes") and "cost 0.10 less" in book.text("Changes")
    assert "of 4 movements still to come, 3 kept and 1 given another load." in book.text("Changes")
    assert "Not as planned: Depot to Town, period 1: lost on the way (4 Water)." in book.text("Changes")
    assert "No load changes for Village Aid." in book.text("Changes")
    leading, by_partner = tables(book)
    change = 2, "Depot to Town by Truck", "Other load", "Water 14 (was 10)"
    assert leading == [("Depot Aid, Town Aid", *change, "Avoids a shortfall of 4 Water, for 4 more.")]
    waybill = f"{book.before['Town', 2]} R1 revised"
    assert by_partner == [
        ("Depot Aid", *change, waybill),
        ("Depot Aid", 2, "Depot", "Supply to draw", "Water 24 (was 20)", None),
        ("Town Aid", *change, waybill),
    ]


def test_with_no_steadiness_the_best_plan_is_taken():
    book, answer = with_cheaper_boat(0)
    assert "1 kept, 1 given another load and 2 cancelled. 2 added." in book.text("Changes")
    assert (answer["status"], answer["movements"]["changed"]) == ("optimal", 5)


def test_steadiness_is_no_part_of_the_fingerprint():
    assert problem({"Steadiness": 0.5}).fingerprint == problem().fingerprint


@pytest.mark.slow
def test_a_waybill_keeps_its_number_until_its_movement_changes():
    book, _ = with_cheaper_boat(0.05)
    assert [at for at, number in waybills(book).items() if number != book.before[at]] == [("Town", 2)]
    replan(book, from_period=3)
    assert waybills(book) == {at: number for at, number in book.before.items() if at[1] == 3}


@pytest.mark.slow
def test_the_command_needs_only_the_original(tmp_path, capsys):
    records, path = Book({"Periods": 3}).records, tmp_path / "book.xlsx"

    def run(job, *flags, code=0, **changes):
        assert main([job, str(save_inputs(path, records | changes)), *flags]) == code
        return capsys.readouterr()

    run("solve")
    lost = {"Actuals": [actual(received=7)]}
    assert "Re-plan first" in run("export", **lost).err
    assert "Re-plan, which keeps" in run("export", code=2, **lost, Supply=supply(50)).err
    assert 'Used the plan in "book plan.xlsx"' in run("replan", **lost).out
    assert 'Used the plan in "book replan.xlsx"' in run("export", **lost).out
    assert sent(json.loads(run("replan", "--from", "3", "--json").out)) == {1: 10, 2: 13, 3: 10}
    kept = tmp_path / "book replan from period 2.xlsx"
    again = run("replan", "--from", "2", "--plan", str(kept), **lost)
    assert 'The last re-plan is now in "book replan from period 3.xlsx"' in again.err
    older = run("replan", "--from", "3", "--json", "--plan", str(tmp_path / "book plan.xlsx"))
    assert sent(json.loads(older.out)) == {1: 10, 2: 10, 3: 10}
    run("solve")
    assert '"book replan.xlsx" holds a re-plan' in run("export").err
    assert "holds no plan" in run("export", "--plan", str(path), code=2).err


def ten_towns(**settings):
    towns = [f"Town {n}" for n in range(10)]
    book = QuickBook(
        {"Periods": 2, "Equity tolerance": 1, **settings},
        Sites=[row(site="Depot", type="Government"), *(row(site=t, type="Affected area") for t in towns)],
        Items=[row(item="Water", weight_kg=1)],
        Routes=[road(town) for town in towns],
        Demand=[row(area=town, item="Water", quantity=200.4) for town in towns],
        Supply=supply(9000),
    )
    book.run("solve")
    return book


def left_in_period_1(answer):
    return sum(s["quantity"] for s in answer["shipments"] if s["period"] == 1)


@pytest.mark.slow
def test_one_short_load_among_many_does_not_cancel_the_others():
    book = ten_towns()
    answer = replan(book, actual(to="Town 3", dispatched=150))
    assert left_in_period_1(answer) == pytest.approx(9 * 200.4 + 150)
    assert "only 1 of its 10 planned shipments, so the rest are taken as sent" in book.text("Changes")


@pytest.mark.slow
def test_rows_that_only_confirm_the_plan_or_name_much_of_it_are_the_full_list():
    assert left_in_period_1(replan(ten_towns(), actual(to="Town 3", dispatched=200.4))) == pytest.approx(
        200.4
    )
    rows = (actual(to=f"Town {n}", dispatched=150) for n in range(3))
    assert left_in_period_1(replan(ten_towns(), *rows)) == 450


@pytest.mark.slow
def test_the_heaviest_mishap_is_told_first_and_a_dropped_fraction_not_at_all():
    book, typed = ten_towns(), [200] * 6 + [190, 0]
    replan(book, row(period=1), *(actual(to=f"Town {n}", dispatched=kg) for n, kg in enumerate(typed)))
    told = book.text("Changes").partition("Not as planned: ")[2]
    assert told.startswith("Depot to Town 7, period 1: not sent (200 Water). Depot to Town 6, period 1: sent")
    assert "Town 0" not in told and "Reconciliation lists" not in told


def test_goods_that_only_change_trucks_are_weighed_as_one_change():
    vehicles = [row(vehicle="Truck"), row(vehicle="Van")]
    book = QuickBook({"Periods": 2, "Steadiness": 0}, Vehicles=vehicles)
    book.run("solve")
    book.records["Routes"] = [road(), road(vehicle="Van", cost_per_unit=0.5)]
    replan(book, row(period=1))
    assert [line[-1] for line in tables(book)[0]] == ["With the other vehicles on this road: Saves 5."]


@pytest.mark.slow
@pytest.mark.parametrize("steadiness", [0, 0.05])
def test_equity_that_can_be_restored_is_not_given_up_for_a_steady_plan(steadiness):
    """The village missed a load and its road takes no more, so it ends at 50% and the town may have 70%."""
    settings = {"Periods": 2, "Equity tolerance": 0.2, "Steadiness": steadiness}
    book = QuickBook(settings, **TWO_TOWNS | {"Routes": [road(), road("Village", max_kg=10)]})
    book.run("solve")
    answer = replan(book, actual(to="Village", dispatched=0))
    assert (sent(answer), sent(answer, "Village")) == ({1: 10, 2: 4}, {2: 10})
    assert book.run("explain")["base"]["objective"] == pytest.approx(answer["objective"])
