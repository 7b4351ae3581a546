import pytest

from hscp_excel.errors import InputError
from hscp_excel.features.export.split import Splitter
from hscp_excel.reading.reader import read_problem
from hscp_excel.sheets.layout import Table
from hscp_excel.sheets.saved_plan import read_plan
from tests.books import row
from tests.features.helpers import TWO_TOWNS, WITH_HUB, Book, QuickBook, road, supply
from tests.shortfalls import lifting

HEADERS = (
    "Period",
    "From",
    "To",
    "Vehicle",
    "Item",
    "Dispatched",
    "Received",
    "Arrival period",
    "Trips made",
    "Counted",
)


def actual(period=1, **columns):
    return {
        **dict.fromkeys(HEADERS),
        **row(**{"period": period, "from_": "Depot", "to": "Town", "item": "Water", **columns}),
    }


@pytest.fixture
def solved():
    """Unless changed: 10 a period are sent to the town for three periods, each at a cost of 1."""

    def solve(settings=None, **changes):
        book = QuickBook({"Periods": 3, **(settings or {})}, **changes)
        book.first = book.run("solve")
        return book

    return solve


def replan(book, *actuals, **options):
    book.records["Actuals"] = list(actuals)
    return book.run("replan", **options)


def sent(answer, to="Town"):
    return {s["period"]: round(s["quantity"], 4) for s in answer["shipments"] if s["to"] == to}


def past_changes(book):
    tables = [block for block in book.shown["Reconciliation"].blocks if isinstance(block, Table)]
    return [(line[0], *line[-3:-1]) for line in tables[-1].rows]


def test_silence_means_the_last_plan_was_carried_out_and_says_so(solved):
    book = solved()
    answer = replan(book, from_period=3)
    assert (answer["from"], answer["changes"], answer["objective"]) == (3, [], book.first["objective"])
    assert "says nothing of periods 1 to 2" in answer["warnings"][0]
    assert "says nothing of periods 1 to 2" in book.text("Changes")


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_with_nothing_changed_it_is_no_worse_even_with_no_time_to_search(solved, seed):
    settings, sheets = lifting.random_case(seed)
    book = solved({**settings, "Periods": 3}, **sheets)
    answer = replan(book, from_period=2 + seed % 2, time_limit=0)
    assert answer["objective"] <= book.first["objective"] * (1 + 1e-9)


@pytest.mark.slow
def test_a_short_dispatch_is_made_up_and_the_change_is_listed(solved):
    answer = replan(solved(), actual(dispatched=4))
    assert sent(answer) == {1: 4, 2: 16, 3: 10}
    names = {"from": "Depot", "to": "Town", "vehicle": "Truck", "item": "Water"}
    assert answer["changes"] == [{**names, "period": 2, "before": 10, "after": pytest.approx(16)}]


@pytest.mark.slow
def test_backlog_keeps_its_age(solved):
    # Period 1's ten wait one period, then two; period 2's wait one. Each unit and period costs 3.
    answer = replan(solved(), actual(1, dispatched=0), actual(2, dispatched=0))
    assert answer["costs"]["deprivation"] == pytest.approx(3 * (10 + 20 + 10))


def test_need_that_lapsed_in_the_past_is_told_as_already_missed(solved):
    book = solved(Items=[row(item="Water", carry_over="no")])
    answer = replan(book, actual(dispatched=4))
    assert [(s["quantity"], s["cause"]) for s in answer["shortfalls"]] == [(6, "several")]
    assert book.shown["Shortfalls"].blocks[-1].rows[0][-2] == "already missed"


def test_the_past_does_not_hide_why_need_will_go_unmet(solved):
    book = solved(Items=[row(item="Water", carry_over="no")], Supply=supply(8))
    answer = replan(book, actual(received=4))
    assert [(s["quantity"], s["cause"]) for s in answer["shortfalls"]] == [(10, "several")]
    assert book.shown["Shortfalls"].blocks[-1].rows[0][-2] == "already missed, supply"
    book.records["Sites"] = [{**site, "Partner": "Alpha"} for site in book.records["Sites"]]
    book.run("replan")
    pack = Splitter(read_plan(book.cells(), read_problem(book.cells()))).pack_for("Alpha")
    assert [(outlook.short, outlook.why) for outlook in pack.outlooks] == [(4, "There is not enough of it.")]


@pytest.mark.slow
def test_a_shortfall_counts_the_goods_that_were_lost(solved):
    book = solved(Supply=supply(30, period=1))
    replan(book, actual(received=7))
    reason = book.shown["Shortfalls"].blocks[-1].rows[0][-1]
    assert "come to 30, and all areas together need 30. Of what was sent, 3 went missing" in reason


@pytest.mark.slow
@pytest.mark.parametrize(
    ("recorded", "is_said"),
    [
        ({"dispatched": 10.1}, True),
        ({"dispatched": 10.1, "trips_made": 3}, False),
        ({"dispatched": 9}, False),
    ],
)
def test_it_says_where_it_assumes_more_trips_than_were_planned(solved, recorded, is_said):
    book = solved(Vehicles=[row(vehicle="Truck", payload_kg=5)])
    replan(book, actual(**recorded))
    text = book.text("Changes")
    assert ("Depot to Town by Truck in period 1 (3, not 2)" in text) == ("Trips made" in text) == is_said


@pytest.mark.slow
def test_goods_lost_on_the_way_are_paid_for_and_sent_again(solved):
    book = solved()
    answer = replan(book, actual(received=7))
    assert (sent(answer), answer["costs"]["logistics"]) == ({1: 10, 2: 13, 3: 10}, pytest.approx(33))
    assert past_changes(book) == [("Lost on the way", 10, 7)]


@pytest.mark.slow
def test_a_part_that_is_still_on_the_road_is_not_sent_again(solved):
    book = solved()
    assert sent(replan(book, actual(received=6), actual(arrival_period=3))) == {1: 10, 2: 14, 3: 6}
    assert past_changes(book) == [("Late: arrival in period 3", 4, 4)]


@pytest.mark.slow
def test_goods_on_the_road_arrive_as_the_last_plan_said_though_the_road_is_now_slower(solved):
    book = solved(Routes=[road(transit_periods=0)])
    book.records["Routes"] = [road(transit_periods=1)]
    answer = replan(book, from_period=2)
    assert (sent(answer), answer["costs"]["deprivation"]) == ({1: 10, 2: 20}, pytest.approx(30))


@pytest.mark.slow
def test_money_spent_counts_against_the_budget(solved):
    assert sum(sent(replan(solved({"Budget": 30}), actual(received=0))).values()) == pytest.approx(30)


@pytest.mark.slow
def test_a_past_that_broke_the_rules_is_taken_as_it_was(solved):
    book = solved({"Budget": 12}, Routes=[road(max_kg=5)])
    assert sent(replan(book, actual(dispatched=25))) == {1: 25}


@pytest.mark.slow
def test_what_was_drawn_and_not_sent_is_in_stock(solved):
    assert sent(replan(solved(Supply=supply(10)), actual(dispatched=0))) == {2: 20, 3: 10}


def test_an_offer_that_fell_through_is_not_in_stock(solved):
    book = solved(Supply=supply(10))
    book.records["Supply"] += supply(0, period=1)
    assert sent(replan(book, actual(dispatched=0))) == {2: 10, 3: 10}


@pytest.mark.slow
def test_an_unplanned_movement_draws_supply_and_leaves_stock_at_the_hub(solved):
    routes = [road(), road("Hub", cost_per_unit=5), road(from_="Hub", cost_per_unit=0)]
    book = solved(**{**WITH_HUB, "Routes": routes}, Supply=supply(100, unit_cost=1))
    answer = replan(book, actual(to="Hub", dispatched=20), row(period=1))
    assert [(s["period"], s["quantity"]) for s in answer["supply"]] == [(1, 30)]
    assert {s["from"] for s in answer["shipments"] if s["period"] > 1} == {"Hub"}
    assert past_changes(book) == [("Unplanned", 0, 20)]


@pytest.mark.slow
def test_a_planned_shipment_missing_from_a_recorded_period_was_not_sent_and_it_says_so(solved):
    answer = replan(solved(**TWO_TOWNS), actual())
    assert sent(answer, "Village") == {2: 20, 3: 10}
    assert "no row for 1 planned shipment" in answer["warnings"][0]


@pytest.mark.slow
@pytest.mark.parametrize("mishap", [{"received": 7}, {"dispatched": 0}, {"arrival_period": 2}])
def test_one_row_tells_of_a_mishap_and_the_rest_went_as_planned(solved, mishap):
    assert sent(replan(solved(**TWO_TOWNS), actual(**mishap)), "Village") == {1: 10, 2: 10, 3: 10}


@pytest.mark.slow
def test_a_row_for_each_trip_stands_alone(solved):
    book = solved()
    replan(book, actual(dispatched=5, received=6, waybill="1"), actual(dispatched=5, waybill="2"))
    assert past_changes(book) == [("Received more", 10, 11)]


@pytest.mark.slow
def test_a_shortfall_allows_for_a_stock_count(solved):
    book = solved(Supply=[], Stock=supply(30))
    replan(book, actual(to=None, counted=15))
    reason = book.shown["Shortfalls"].blocks[-1].rows[0][-1]
    assert "come to 30, and all areas together need 30. Stock counts found 5 less." in reason


def test_what_a_load_really_cost_corrects_the_past_and_stays_on_record(solved):
    book = solved()
    answer = replan(book, actual(item=None, transport_cost=25))
    assert (answer["costs"]["logistics"], sent(answer)) == (pytest.approx(45), {1: 10, 2: 10, 3: 10})
    listed = [block for block in book.shown["Reconciliation"].blocks if isinstance(block, Table)][1]
    assert list(listed.rows) == [("Transport cost", 1, "Depot to Town by Truck", "", 10, 25)]
    assert replan(book, from_period=3)["costs"]["logistics"] == pytest.approx(45)
    with pytest.raises(InputError, match="No trip was made"):
        replan(book, actual(item=None, dispatched=0, transport_cost=25))


def test_goods_that_the_books_do_not_show_are_reported(solved):
    book = solved(**WITH_HUB)
    answer = replan(book, actual(to="Hub", received=0), actual(from_="Hub", dispatched=10))
    assert "was there: 10 Water from Hub in period 1" in answer["warnings"][0]


@pytest.mark.slow
def test_the_rest_is_planned_with_the_roads_and_demand_as_they_are_now(solved):
    book = solved()
    book.records["Routes"] = [road(closed_from=1, closed_until=2)]
    book.records["Demand"].append(row(area="Town", item="Water", period=3, quantity=15))
    answer = replan(book, from_period=2)
    assert sent(answer) == {1: 10, 3: 25}
    assert [(change["period"], change["after"]) for change in answer["changes"]] == [(2, 0), (3, 25)]


@pytest.mark.slow
@pytest.mark.parametrize(("boat_cost", "vehicle"), [(0.999, "Truck"), (0.5, "Boat")])
def test_orders_are_not_changed_for_a_trifling_saving(solved, boat_cost, vehicle):
    book = solved(Vehicles=[row(vehicle="Truck"), row(vehicle="Boat")])
    book.records["Routes"].append(road(vehicle="Boat", cost_per_unit=boat_cost))
    assert replan(book, from_period=2)["shipments"][-1]["vehicle"] == vehicle


def test_trips_really_made_are_paid_for(solved):
    book = solved(Routes=[road(cost_per_trip=2)])
    assert replan(book, actual(trips_made=4))["costs"]["logistics"] == book.first["costs"]["logistics"] + 6


@pytest.mark.slow
@pytest.mark.parametrize("rows_kept", [True, False])
def test_a_second_replan_builds_on_the_first(solved, rows_kept):
    book, earlier = solved(), [actual(received=6), actual(received=1, arrival_period=2)]
    assert sent(replan(book, *earlier)) == {1: 10, 2: 13, 3: 10}
    assert sent(replan(book, *earlier * rows_kept, actual(2, dispatched=8))) == {1: 10, 2: 8, 3: 15}


def test_later_questions_keep_the_past_of_a_replan(solved):
    book = solved(Supply=supply(10))
    objective = replan(book, actual(received=0))["objective"]
    answer = book.run("explain")
    assert answer["base"]["objective"] == pytest.approx(objective)
    assert book.run("stress", spread=0.0)["coverage"]["mean"] == pytest.approx(2 / 3)


def test_the_period_comes_from_the_option_then_the_setting_then_actuals(solved):
    book = solved({"Periods": 4})
    assert replan(book, actual())["from"] == 2
    book.records["Settings"].append({"Setting": "Re-plan from", "Value": 3})
    assert replan(book, actual())["from"] == 3
    assert replan(book, actual(), from_period=4)["from"] == 4


@pytest.mark.slow
def test_from_period_one_nothing_has_happened_yet(solved):
    book = solved()
    book.records["Supply"] = supply(5)
    assert sent(replan(book, from_period=1)) == {1: 5, 2: 5, 3: 5}


def test_complete_actuals_need_no_last_plan():
    book = Book({"Periods": 3})
    assert sent(replan(book, actual(dispatched=4))) == {1: 4, 2: 16, 3: 10}
    with pytest.raises(InputError, match="holds no plan"):
        replan(book, actual(dispatched=4), from_period=3)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("actuals", "from_period", "place", "said"),
    [
        ([], None, "", "Re-plan from"),
        ([], 4, "", "last period is 3"),
        ([actual(3, dispatched=1)], None, "Actuals!A2", "last period is 3"),
        ([actual(2)], 2, "Actuals!A2", "re-plan starts in 2"),
        ([actual(to="Twon")], 2, "Actuals!C2", 'Did you mean "Town"?'),
        ([actual(from_="Town", to="Depot", dispatched=1)], 2, "Actuals!C2", "Routes has no row"),
        ([actual(item=None)], 2, "Actuals!E2", "Item is blank"),
        ([actual(item=None, dispatched=5)], 2, "Actuals!E2", "For a whole load"),
        ([actual(counted=5)], 2, "Actuals!C2", "both Counted and To"),
        ([actual(2, to=None, counted=5)], 2, "Actuals!A2", "belongs to the one before"),
        ([actual(dispatched=-1)], 2, "Actuals!F2", "negative"),
        ([actual(received=0)], 2, "Actuals!G2", "not due until period 2"),
        ([actual(2, arrival_period=1)], 3, "Actuals!H2", "before they leave"),
    ],
)
def test_a_mistake_names_its_cell(solved, actuals, from_period, place, said):
    with pytest.raises(InputError) as raised:
        replan(solved(Routes=[road(transit_periods=1)]), *actuals, from_period=from_period)
    (finding,) = raised.value.findings
    assert finding.place == place
    assert said in str(finding)


def test_the_published_rules_are_refused(solved):
    with pytest.raises(InputError, match="Set Rules to field"):
        replan(solved({"Rules": "published"}), from_period=2)
