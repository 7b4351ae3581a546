from dataclasses import replace

import pytest

from hscp_excel.features.solve.planner import make_plan
from hscp_excel.features.solve.solve_job import publish_plan
from hscp_excel.operation.operation_log import Log
from hscp_excel.operation.snapshots import snapshot_of
from hscp_excel.plan.rations import rations_of
from hscp_excel.plan.waybill_numbers import register_of
from hscp_excel.problem.cells import Grid
from hscp_excel.problem.problem import Past
from hscp_excel.sheets.file.saved_book import SavedBook
from hscp_excel.sheets.layout import Tone
from hscp_excel.sheets.ownership import named_apart
from hscp_excel.sheets.placement import place
from hscp_excel.sheets.results import plan_sheets
from hscp_excel.sheets.results.people_served import worst_period
from hscp_excel.sheets.results.queries import queries_on
from hscp_excel.watch import Watch
from tests.books import problem, row, sheets
from tests.sheets.helpers import facts_of, save_inputs, solved
from tests.sheets.results.operations import by_hand, rains, sheet_of


def queries(plan):
    return {query.topic: query for query in queries_on(plan)}


def row_behind(plan, topic):
    """The cells that a click on this topic, on Summary, leads to."""
    link = facts_of(sheet_of(plan, "Summary"))[topic].label_link
    return place(sheet_of(plan, link.sheet)).rows[int(link.cell[1:]) - 1]


def road_and_air(need, stock=None, periods=1):
    return problem(
        {"Periods": periods},
        Items=[row(item="Rice", unit="kg", weight_kg=1)],
        Vehicles=[row(vehicle="Truck", payload_kg=1000), row(vehicle="Heli", payload_kg=500)],
        Routes=[
            row(from_="Depot", to="Town", vehicle="Truck", cost_per_trip=20),
            row(from_="Depot", to="Town", vehicle="Heli", cost_per_trip=800),
        ],
        Supply=[],
        Stock=[row(site="Depot", item="Rice", quantity=stock or need)],
        Demand=[row(area="Town", item="Rice", quantity=need, period=1)],
    )


def test_a_sound_plan_raises_nothing():
    assert not queries(by_hand(road_and_air(1000, periods=3), (0, 0, 1, 1000)))


def test_an_area_with_nothing_in_a_period():
    plan = rains()
    assert queries(plan)["Going without"].text == "Camp (200 people) has nothing in period 1."
    assert row_behind(plan, "Going without") == ["Camp", "Rice", "kg", "Handed out", 0, 800, 800]


@pytest.mark.parametrize(("sent", "is_queried"), [(40, True), (50, False), (0, False)])
def test_an_area_with_far_less_than_the_others(sent, is_queried):
    towns = ["Town", "Camp", "Hills"]
    book = problem(
        {"Format": 2, "Periods": 1, "Equity tolerance": 1},
        Sites=[row(site="Depot", type="NGO"), *(row(site=t, type="Area", population=100) for t in towns)],
        Items=[row(item="Rice", unit="kg", weight_kg=1, need_per_person=1)],
        Routes=[row(from_="Depot", to=town, vehicle="Truck") for town in towns],
        Supply=[],
        Stock=[row(site="Depot", item="Rice", quantity=200 + sent)],
        Demand=[],
    )
    found = queries(by_hand(book, (0, 0, 1, 100), (1, 0, 1, 100), (2, 0, 1, sent)))
    expected = "Hills gets under half as much Rice as most areas in period 1: as little as 40% of its need."
    assert [q.text for topic, q in found.items() if topic == "Far behind"] == [expected] * is_queried


@pytest.mark.parametrize(("sent", "is_queried"), [(60, True), (90, False)])
def test_a_shortage_of_something_given_once_that_falls_on_one_area(sent, is_queried):
    towns = ["Town", "Camp", "Hills"]
    book = problem(
        {"Format": 2, "Periods": 3, "Equity tolerance": 1},
        Sites=[row(site="Depot", type="NGO"), *(row(site=t, type="Area") for t in towns)],
        Items=[row(item="Kits", unit="kit")],
        Routes=[row(from_="Depot", to=town, vehicle="Truck") for town in towns],
        Supply=[],
        Stock=[row(site="Depot", item="Kits", quantity=200 + sent)],
        Demand=[row(area=town, item="Kits", quantity=100, period=1) for town in towns],
    )
    found = queries(by_hand(book, (0, 0, 1, 100), (1, 0, 1, 100), (2, 0, 1, sent)))
    expected = "Hills gets 60% of the Kits it needs, and a typical area 100%. It is left short of 40 Kits."
    assert [q.text for topic, q in found.items() if topic == "Left short"] == [expected] * is_queried


@pytest.mark.parametrize(("kg", "is_queried"), [(1020, True), (1100, False), (2000, False)])
def test_a_second_truck_for_very_little(kg, is_queried):
    query = queries(by_hand(road_and_air(kg), (0, 0, 1, kg))).get("A trip for very little")
    assert (
        bool(query and "Without 20 kg of it, one of its 2 trips" in query.text) == bool(query) == is_queried
    )


def test_what_is_past_is_not_queried():
    plan = rains()
    done = plan.decisions
    past = Past(1, done.shipments, done.trips, done.supply, plan.ledger.receipts)
    assert "Going without" not in queries(replace(plan, problem=replace(plan.problem, past=past)))


def test_an_area_that_got_part_of_a_need_that_comes_once_does_not_go_without_afterwards():
    assert "Going without" not in queries(by_hand(road_and_air(2000, periods=3), (0, 0, 1, 1000)))


def test_the_most_that_an_area_must_store():
    plan = rains()
    assert queries(plan)["Storage in areas"].text == "Town must store 1 t (2 m3), at the end of period 1."
    assert row_behind(plan, "Storage in areas")[:5] == ["Town", "Rice", "kg", "In store", 800]


def test_goods_never_used():
    plan = rains()
    assert queries(plan)["Goods never used"].text == "Still in store at the end: 12% of the Rice."
    assert row_behind(plan, "Goods never used") == ["Depot", "Rice", "kg", 3, 1200, 0, 0, 800, 400]


def test_a_flight_for_one_bag_is_named_once_and_reaches_the_commands_output(tmp_path):
    plan = by_hand(road_and_air(1025), (0, 0, 1, 1000), (1, 0, 1, 25))
    assert list(queries(plan)) == ["Dearest tonnes"]
    assert row_behind(plan, "Dearest tonnes")[:6] == [1, "Depot", "Town", "Heli", 1, 25]
    book = SavedBook(save_inputs(tmp_path / "x.xlsx", sheets()), None)
    log = Log().with_plan(register_of(plan), snapshot_of(plan))
    assert publish_plan(book, plan, log).message.splitlines()[-1] == (
        "Before you sign: Depot to Town by Heli in period 1 carries 25 kg for 800, or 32,000 a tonne. "
        "The rest of the plan pays about 20 a tonne."
    )


@pytest.mark.parametrize(("kg", "topics"), [(249, ["Near-empty trips"]), (250, [])])
def test_a_trip_under_a_quarter_full(kg, topics):
    assert (
        list(queries(by_hand(road_and_air(1000 + kg, periods=2), (0, 0, 1, 1000), (0, 0, 2, kg)))) == topics
    )


def hubs_and_a_town(hubs, roads, **sheets):
    return problem(
        {"Format": 2, "Periods": 3},
        Sites=[
            *(row(site=hub, type="Distribution centre") for hub in hubs),
            row(site="Town", type="Affected area"),
        ],
        Routes=[row(from_=a, to=b, vehicle="Truck") for a, b in roads],
        Supply=[],
        **sheets,
    )


def three_hubs(*shipments):
    hubs = "Depot", "East", "West"
    roads = ("Depot", "East"), ("East", "West"), ("West", "Depot"), ("Depot", "Town")
    stock = [row(site=hub, item="Water", quantity=50) for hub in hubs]
    return by_hand(hubs_and_a_town(hubs, roads, Stock=stock), *shipments)


def test_goods_that_go_round_a_loop_are_told_once():
    plan = three_hubs((0, 0, 1, 40), (1, 0, 2, 40), (2, 0, 3, 30))
    query = queries(plan)["Goods that come back"]
    assert query.text == "Depot sends out 30 Water and gets as much back from West, starting in period 3."
    assert row_behind(plan, "Goods that come back")[:6] == [3, "West", "Depot", "Truck", "Water", 30]


def test_a_store_that_ran_empty_in_between_returns_other_goods():
    case = hubs_and_a_town(
        ("Depot", "East"),
        (("Depot", "East"), ("East", "Town"), ("East", "Depot")),
        Stock=[
            row(site="Depot", item="Water", quantity=50),
            row(site="East", item="Water", quantity=50, arrives=3),
        ],
        Demand=[row(area="Town", item="Water", quantity=40)],
    )
    assert "Goods that come back" not in queries(by_hand(case, (0, 0, 1, 40), (1, 0, 1, 40), (2, 0, 3, 30)))
    assert "Goods that come back" in queries(by_hand(case, (0, 0, 1, 40), (2, 0, 3, 30)))


def test_a_little_stock_at_an_area_that_does_not_need_it_is_named():
    case = problem(
        {"Format": 2, "Periods": 1},
        Sites=[
            row(site="Depot", type="Government"),
            *(row(site=s, type="Affected area") for s in ("Town", "Camp")),
        ],
        Routes=[row(from_="Depot", to="Town", vehicle="Truck")],
        Supply=[],
        Stock=[row(site="Depot", item="Water", quantity=1000), row(site="Camp", item="Water", quantity=10)],
        Demand=[row(area="Town", item="Water", quantity=1000)],
    )
    assert "all at Camp" in queries(by_hand(case, (0, 0, 1, 1000)))["Goods never used"].cases[0][1]


@pytest.mark.parametrize("storage", [[], [row(site="Depot", measure="units", storage=50)]])
def test_a_supplier_with_no_known_room_is_asked_about_what_it_must_keep(storage):
    case = problem(
        {"Format": 2, "Periods": 2},
        Supply=[row(site="Depot", item="Water", quantity=20)],
        Demand=[row(area="Town", item="Water", period=2, quantity=35)],
        Capacities=storage,
    )
    asked = queries(make_plan(case, Watch())).get("Storage at suppliers")
    assert not asked if storage else asked.text.startswith("Depot must keep 15 Water")


def test_moves_that_cannot_follow_one_another_are_no_loop():
    assert "Goods that come back" not in queries(three_hubs((2, 0, 1, 30), (1, 0, 2, 40), (0, 0, 3, 40)))


def city_and_hamlet(tolerance=0.3, stock=5000, mule_trips=0):
    return solved(
        sheets(
            {"Objective": "needs first", "Equity tolerance": tolerance},
            Sites=[row(site="Depot", type="Government")]
            + [row(site=name, type="Affected area") for name in ("City", "Hamlet")],
            Items=[row(item="Rice", unit="kg", weight_kg=1)],
            Vehicles=[row(vehicle="Truck"), row(vehicle="Mule", trips_per_period=mule_trips)],
            Routes=[
                row(from_="Depot", to="City", vehicle="Truck"),
                row(from_="Depot", to="Hamlet", vehicle="Mule"),
            ],
            Supply=[row(site="Depot", item="Rice", quantity=stock)],
            Demand=[
                row(area="City", item="Rice", quantity=1000),
                row(area="Hamlet", item="Rice", quantity=20),
            ],
        )
    )


def test_aid_that_the_band_withholds_is_the_first_thing_on_summary():
    plan = city_and_hamlet()
    first = sheet_of(plan, "Summary").blocks[0]
    assert first.tone is Tone.BAD
    assert "withholds 700 kg of Rice from City" in first.text and "30% ahead of Hamlet" in first.text
    assert row_behind(plan, "Aid held back")[:2] == ["City", "Rice"]


@pytest.mark.parametrize("changes", [{"tolerance": 1}, {"stock": 400, "mule_trips": 1}])
def test_a_band_that_is_off_or_only_shares_out_withholds_nothing(changes):
    assert "Aid held back" not in queries(city_and_hamlet(**changes))


def test_links_follow_a_sheet_that_gives_way_to_the_users_own():
    summary, listed, *_ = named_apart(plan_sheets(rains()), [Grid("Hand-outs", [["Mine"]])])
    for sheet in (summary, listed):
        targets = {link.sheet for _, _, link in place(sheet).links}
        assert "Hand-outs (HSCP)" in targets and "Hand-outs" not in targets


def test_goods_never_used_tells_what_is_spent_on_more_of_them():
    ship = row(site="Depot", item="Water", quantity=50, arrives=2)
    offer = row(site="Depot", item="Water", quantity=10, unit_cost=3)
    book = problem({"Format": 2, "Periods": 2, "Objective": "needs first"}, Stock=[ship], Supply=[offer])
    text = queries(make_plan(book, Watch()))["Goods never used"].text
    assert text == "Still in store at the end: 67% of the Water. Yet 30 is spent on more of the same."


@pytest.mark.parametrize(("oil", "is_grave"), [(0, True), (7, False), (9, None)])
def test_a_ration_with_one_part_far_behind(oil, is_grave):
    needs = {"Rice": 90, "Oil": 10}
    book = problem(
        Items=[row(item=item, weight_kg=1, carry_over="no") for item in needs],
        Demand=[row(area="Town", item=item, quantity=need) for item, need in needs.items()],
        Stock=[row(site="Depot", item=item, quantity=need) for item, need in needs.items()],
        Supply=[],
    )
    query = queries(by_hand(book, (0, 0, 1, 90), (0, 1, 1, oil))).get("Part of a ration is short")
    text = f"Town gets {10 * oil}% of its Oil in period 1, but {90 + oil}% of the whole ration."
    assert (query and (query.text, query.is_grave)) == (None if is_grave is None else (text, is_grave))


def test_one_large_area_that_gets_all_of_something_given_once():
    needs = {"Town": 800, "Camp": 100, "Hills": 100}
    book = problem(
        {"Format": 2, "Periods": 3, "Equity tolerance": 1},
        Sites=[row(site="Depot", type="NGO"), *(row(site=town, type="Area") for town in needs)],
        Routes=[row(from_="Depot", to=town, vehicle="Truck") for town in needs],
        Supply=[],
        Stock=[row(site="Depot", item="Water", quantity=800)],
        Demand=[row(area=town, item="Water", period=1, quantity=need) for town, need in needs.items()],
    )
    query = queries(by_hand(book, (0, 0, 1, 800)))["Left short"]
    assert query.text.startswith("Camp gets 0% of the Water it needs, and all areas together 80%.")
    assert (len(query.cases), query.is_grave) == (2, True)


def test_water_does_not_hide_a_lack_of_food_in_the_worst_served():
    case = problem(
        {"Format": 2, "Periods": 1},
        Items=[row(item=item, weight_kg=1, carry_over="no") for item in ("Water", "Rice")],
        Supply=[],
        Stock=[row(site="Depot", item="Water", quantity=1000), row(site="Depot", item="Rice", quantity=1)],
        Demand=[row(area="Town", item="Water", quantity=1000), row(area="Town", item="Rice", quantity=2)],
    )
    plan = by_hand(case, (0, 0, 1, 1000), (0, 1, 1, 1))
    assert worst_period(plan, rations_of(plan.ledger)) == "Town, with 50% of its Rice."
