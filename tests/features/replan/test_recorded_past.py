"""The past stays as it was, and every unit is accounted for."""

from pathlib import Path

import pytest

from hscp_excel.errors import InputError
from hscp_excel.features import run_job
from hscp_excel.plan.rations import rations_of
from hscp_excel.reading.reader import read_problem
from hscp_excel.sheets.file.saved_book import SavedBook
from hscp_excel.sheets.saved_plan import read_plan
from hscp_excel.watch import Watch
from tests.books import row
from tests.features.helpers import TWO_TOWNS, WITH_HUB, QuickBook, closure, road, supply
from tests.features.replan.season import Season
from tests.features.replan.test_area_stock import goods, handed_out, tables
from tests.features.replan.test_replan import actual, replan, sent
from tests.sheets.helpers import facts_of

FORMAT_2 = {"Format": 2, "Equity tolerance": 1}
TWO_ITEMS = {
    "Items": [row(item="Water", weight_kg=1), row(item="Rice", weight_kg=1)],
    "Supply": [*supply(100), row(site="Depot", item="Rice", quantity=100)],
    "Demand": [row(area="Town", item=item, quantity=10) for item in ("Water", "Rice")],
}


@pytest.fixture
def solved():
    def solve(settings=None, **changes):
        book = QuickBook({"Periods": 3, **(settings or {})}, **changes)
        book.run("solve")
        return book

    return solve


def count(period, site, counted):
    return actual(period, from_=site, to=None, counted=counted)


@pytest.mark.slow
def test_each_period_keeps_the_prices_that_it_had(solved):
    book = solved(Routes=[road(cost_per_trip=2)], Supply=supply(10, unit_cost=0.5))
    book.records |= {"Routes": [road(cost_per_trip=4)], "Supply": supply(10, unit_cost=1)}
    replan(book, actual(dispatched=8))
    book.records["Routes"] = [road(cost_per_trip=6)]
    replan(book, from_period=3)
    plan = read_plan(book.cells(), read_problem(book.cells()))
    assert plan.ledger.money_by_period == pytest.approx([2 + 8 + 5, 4 + 12 + 10, 6 + 10 + 10])
    assert [line[-2] for line in tables(book, "Trips")[0]] == pytest.approx([10, 16, 16])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("needed", "expected"), [("each period", {1: 10, 2: 10, 3: 25}), ("once", {1: 10, 3: 15})]
)
def test_newcomers_are_owed_from_now_on(solved, needed, expected):
    sites = [row(site="Depot", type="Government"), row(site="Town", type="Affected area", population=10)]
    items = [row(item="Water", need_per_person=1, needed=needed, carry_over="yes", deprivation_rate=3)]
    book = solved(FORMAT_2, Sites=sites, Items=items, Demand=[])
    sites[1]["Population"] = 25
    assert sent(replan(book, from_period=3)) == expected


@pytest.mark.slow
@pytest.mark.parametrize(("people", "later"), [(1, {}), (4, {}), (7, {2: 3}), (10, {2: 4, 3: 2})])
def test_people_who_have_left_are_no_longer_owed(solved, people, later):
    sites = [row(site="Depot", type="Government"), row(site="Town", type="Affected area", population=10)]
    items = [row(item="Water", need_per_person=1, needed="once", deprivation_rate=3)]
    book = solved(FORMAT_2, Sites=sites, Items=items, Demand=[], Supply=supply(4))
    sites[1]["Population"] = people
    assert sent(replan(book, from_period=2)) == {1: 4, **later}
    sites[1]["Population"] = 8
    assert sum(sent(replan(book, from_period=3)).values()) == 8


@pytest.mark.slow
def test_past_periods_keep_the_people_that_they_had(solved):
    sites = [row(site="Depot", type="Government"), row(site="Town", type="Affected area", population=10)]
    items = [row(item="Water", need_per_person=1, needed="each period", carry_over="no")]
    book = solved(FORMAT_2, Sites=sites, Items=items, Demand=[])
    for first, people in ((2, 25), (3, 40)):
        sites[1]["Population"] = people
        replan(book, from_period=first)
    assert "Changed since the last plan: need at Town." in book.text("Changes")
    (ration,) = rations_of(read_plan(book.cells(), read_problem(book.cells())).ledger)
    assert ration.people_in_need.tolist() == ration.people_served.tolist() == [10, 25, 40]


def test_changes_names_the_counts_and_edits_since_the_last_plan_only(solved):
    book = solved(Supply=[], Stock=[row(site="Depot", item="Water", quantity=100)])
    book.records["Routes"] = [road(cost_per_trip=4)]
    replan(book, count(1, "Depot", 85))
    news = (
        "Counted: 5 Water missing at Depot. Changed since the last plan: the cost of Depot to Town by Truck."
    )
    assert news in book.text("Changes")
    replan(book, from_period=3)
    assert "Counted" not in book.text("Changes") and "Changed since" not in book.text("Changes")


@pytest.mark.slow
def test_a_row_that_names_a_past_period_is_a_correction_and_stays(solved):
    book = solved()
    book.records["Demand"].append(row(area="Town", item="Water", period=1, quantity=14))
    assert sent(replan(book, from_period=2)) == {1: 10, 2: 14, 3: 10}
    assert tables(book, "Reconciliation")[1] == [("Demand", 1, "Town", "Water", 10, 14)]
    book.records["Demand"].pop()
    assert sent(replan(book, from_period=2)) == {1: 10, 2: 14, 3: 10}


def test_too_much_on_one_load_does_not_hide_the_loss_from_another(solved):
    book = solved(FORMAT_2)
    replan(book, actual(dispatched=10, received=6), actual(2, dispatched=10, received=14))
    assert goods(book) == {
        **{"Drawn": 20, "Received more": 4, "Total": 24},
        **{"Handed out": 20, "Lost": 4},
    }


@pytest.mark.slow
def test_a_loss_stays_on_record_until_it_is_corrected(solved):
    book = solved({"Periods": 4})
    replan(book, actual(received=2))
    assert sent(replan(book, actual(2, received=17))) == {1: 10, 2: 18, 3: 11, 4: 10}
    assert goods(book)["Lost"] == 9
    assert sent(replan(book, actual(received=7))) == {1: 10, 2: 18, 3: 6, 4: 10}
    assert [line[-2:] for line in tables(book, "Reconciliation")[1]] == [(2, 7)]


@pytest.mark.slow
def test_forgetting_that_the_rest_went_as_planned_can_be_put_right(solved):
    book = solved(**TWO_TOWNS)
    replan(book, actual())
    assert sent(replan(book, actual(), row(period=1)), "Village") == {1: 10, 2: 10, 3: 10}


@pytest.mark.slow
def test_a_part_pack_that_was_lost_is_replaced_by_a_whole_one(solved):
    demand = [row(area="Town", item="Water", period=1, quantity=20)]
    book = solved(Items=[row(item="Water", pack_size=20)], Demand=demand)
    answer = replan(book, actual(received=5))
    assert (sent(answer), handed_out(answer)) == ({1: 20, 2: 20}, {1: 5, 2: 15})


@pytest.mark.slow
def test_goods_held_up_on_one_leg_did_not_go_on_along_the_next(solved):
    book = solved(**WITH_HUB)
    answer = replan(book, actual(to="Hub", item=None, arrival_period=2))
    assert (sent(answer), sum(sent(answer, "Hub").values())) == ({2: 20, 3: 10}, 30)
    assert goods(book) == {"Drawn": 10, "Total": 10, "On the road": 10, "Backlog": 10}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("stock", "expected"), [(supply(30, arrives=2), {2: 20, 3: 10}), ([], {1: 10, 2: 10, 3: 10})]
)
def test_a_ship_counts_once_whether_its_row_is_moved_or_cleared(solved, stock, expected):
    book = solved(FORMAT_2, Supply=supply(0), Stock=supply(30, arrives=1))
    book.records["Stock"] = stock
    assert sent(replan(book, from_period=2)) == expected


@pytest.mark.slow
def test_a_count_replaces_a_stores_figure_and_stays(solved):
    book = solved(Supply=[], Stock=supply(30))
    assert sum(sent(replan(book, count(1, "Depot", 14))).values()) == pytest.approx(24)
    assert tables(book, "Reconciliation")[1] == [("Depot", 1, "Water", 20, 14, -6)]
    assert sum(sent(replan(book, from_period=3)).values()) == pytest.approx(24)


def test_a_count_in_an_area_changes_what_it_can_hand_out_but_not_what_it_did():
    book = closure(kind=QuickBook, Supply=supply(15))
    book.run("solve")
    assert handed_out(replan(book, count(1, "Town", 0))) == {1: 5}
    assert handed_out(replan(book, count(1, "Town", 4))) == {1: 5, 2: 2, 3: 2}


def test_stock_that_was_typed_over_is_asked_about(solved):
    book = solved(Supply=[], Stock=supply(30))
    book.records["Stock"] = supply(20)
    with pytest.raises(InputError, match=r"Stock!C2: .* had 30, and it now says 20. Is that a new count"):
        replan(book, from_period=2)
    assert sent(replan(book, count(1, "Depot", 20))) == {1: 10, 2: 10, 3: 10}


@pytest.mark.slow
def test_a_truck_that_did_not_go_is_one_row(solved):
    vehicles, routes = (
        [row(vehicle="Truck"), row(vehicle="Boat")],
        [road(), road(vehicle="Boat", cost_per_unit=2)],
    )
    towns = {"Sites": TWO_TOWNS["Sites"], "Demand": [*TWO_ITEMS["Demand"], TWO_TOWNS["Demand"][1]]}
    book = solved(
        {"Equity tolerance": 1}, **TWO_ITEMS | towns, Vehicles=vehicles, Routes=[*routes, road("Village")]
    )
    answer = replan(book, actual(item=None, dispatched=0))
    assert [(s["to"], s["quantity"]) for s in answer["shipments"] if s["period"] == 1] == [("Village", 10)]


@pytest.mark.slow
def test_one_of_two_trips_takes_half_the_load(solved):
    book = solved(Vehicles=[row(vehicle="Truck", payload_kg=5)])
    assert sent(replan(book, actual(item=None, trips_made=1))) == {1: 5, 2: 15, 3: 10}


@pytest.mark.slow
def test_the_horizon_rolls_on_with_goods_that_were_due_beyond_it(solved):
    book = solved()
    replan(book, actual(2, received=6), actual(2, arrival_period=5))
    book.records["Settings"][0]["Value"] = 5
    assert sent(replan(book, from_period=4)) == {1: 10, 2: 10, 3: 14, 4: 10, 5: 6}


def test_moving_the_start_date_is_refused(solved):
    book = solved({"Start date": "2027-03-01"})
    book.records["Settings"][-1]["Value"] = "2027-03-08"
    with pytest.raises(InputError, match="Settings!B4: Start date was 2027-03-01"):
        replan(book, from_period=2)


def test_a_question_counts_actuals_without_a_replan(solved):
    book = solved(Supply=supply(10))
    book.records["Actuals"] = [actual(received=0)]
    # Ten units are owed in each of three periods, each time the newest, at 3 a unit.
    assert book.run("explain")["base"]["costs"]["deprivation"] == pytest.approx(90)


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("name", ["cyclone-plan.xlsx", "cyclone-replan.xlsx"])
def test_a_plan_of_an_earlier_release_is_replanned_and_says_what_was_assumed(tmp_path, version, name):
    book = SavedBook(
        Path(__file__).parents[2] / "fixtures" / f"format-{version}" / name, tmp_path / "new.xlsx"
    )
    outcome = run_job("replan", book, Watch(), from_period=3, time_limit=0)
    # A solved plan's unchanged inputs are its record. A re-plan's say nothing of its past.
    assert any("no record of its needs and prices" in each for each in outcome.warnings) == ("replan" in name)
    cells = SavedBook(outcome.path).cells()
    plan = read_plan(cells, read_problem(cells))
    lost = {1: 50, 2: 3300}[version] * ("replan" in name)
    assert plan.problem.past.shipments.sum() - plan.problem.past.receipts.sum() == pytest.approx(lost)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 2])
def test_goods_and_money_reconcile_through_a_season(seed):
    towns = {"Town": 40, "Village": 25}
    book = closure(
        {"Periods": 6, "Gap": 0.05, "Time limit": 1},
        kind=QuickBook,
        Sites=[
            *WITH_HUB["Sites"][:2],
            *(row(site=s, type="Affected area", population=n) for s, n in towns.items()),
        ],
        Items=[row(item="Water", weight_kg=1, pack_size=10, need_per_person=1, holding_cost=0.1)],
        Vehicles=[row(vehicle="Truck", payload_kg=100)],
        Routes=[
            road("Hub", cost_per_trip=30, transit_periods=1),
            *(road(town, from_="Hub", cost_per_trip=10) for town in towns),
        ],
        Supply=supply(90, unit_cost=2),
        Stock=[row(site="Hub", item="Water", quantity=120, arrives=None), *supply(50, arrives=3)],
        Demand=[],
    )
    season = Season(book, seed)
    for period in range(1, 6):
        season.play(period)
    assert season.lost["Water"] > 0 and season.found["Water"]


@pytest.mark.slow
def test_goods_that_left_an_empty_store_are_not_called_a_count(solved):
    book = solved(Supply=[], Stock=[row(site="Depot", item="Water", quantity=30)])
    answer = replan(book, actual(dispatched=45))
    assert any("More left than" in warning for warning in answer["warnings"])
    assert "Counted:" not in book.text("Changes")


@pytest.mark.slow
@pytest.mark.parametrize(("need", "is_asked"), [(10, True), (15, False)])
def test_more_people_with_the_same_typed_demand_are_queried(solved, need, is_asked):
    def sites(people):
        return [row(site="Depot", type="Government"), row(site="Town", type="Area", population=people)]

    book = solved(Sites=sites(100))
    book.records |= {"Sites": sites(150), "Demand": [row(area="Town", item="Water", quantity=need)]}
    asked = [w[:70] for w in replan(book, from_period=2)["warnings"] if "typed on Demand" in w]
    assert asked == ["Sites!C3: Town now has 150 people, not 100, but its need for Water is "] * is_asked


@pytest.mark.slow
def test_the_worst_served_of_a_re_plan_is_still_to_come(solved):
    book = solved(Items=[row(item="Water", weight_kg=1, carry_over="no")])
    book.records["Routes"] = [road(max_kg=8)]
    replan(book, actual(dispatched=0))
    assert (
        facts_of(book.shown["Summary"])["Worst served"].value
        == "Of the periods still to come: Town in periods 2 to 3, with 80% of its Water."
    )
