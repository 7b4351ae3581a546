"""Small operations worked by hand. The first plan gets them right, and so does the whole search."""

import pytest

from hscp_excel.search.find_plan import find_plan
from hscp_excel.watch import Watch
from tests.books import problem, row
from tests.rules.helpers import DEPOT, HUB, PLAIN, TOWN, TWO_AREAS, VILLAGE, demand, route, supply, water
from tests.search.operations import TEMPLATE, response

MEALS = [water(carry_over="no")]


@pytest.fixture(params=[0, 600], ids=["first plan", "whole search"])
def planned(request):
    return lambda book: find_plan(book, Watch(), time_limit=request.param)


@pytest.mark.parametrize("limits", [{}, {"payload_kg": 4, "trips_per_period": 3}])
def test_it_sends_all_of_the_scarce_goods(planned, limits):
    book = problem({"Periods": 3}, **TWO_AREAS, Supply=[supply(8)], Vehicles=[row(vehicle="Truck", **limits)])
    assert planned(book).ledger.delivered.sum() == pytest.approx(24)


def test_it_shares_them_over_areas_and_periods(planned):
    book = problem({**TEMPLATE, "Periods": 2}, **TWO_AREAS, Items=MEALS, Supply=[supply(20, period=1)])
    assert planned(book).ledger.delivered[1:].ravel() == pytest.approx([5] * 4)


def test_it_fills_the_truck_that_comes(planned):
    trucks = {"Vehicles": [row(vehicle="Truck", payload_kg=30)], "Routes": [route(cost_per_trip=9)]}
    plan = planned(problem({**TEMPLATE, "Periods": 6}, Items=MEALS, **trucks))
    assert plan.decisions.shipments.ravel() == pytest.approx([30, 0, 0, 30, 0, 0])


def test_it_makes_more_trips_before_a_road_closes(planned):
    trucks = {
        "Vehicles": [row(vehicle="Truck", payload_kg=10)],
        "Routes": [route(closed_from=2, closed_until=3)],
    }
    plan = planned(problem({**TEMPLATE, "Periods": 4}, Items=MEALS, **trucks))
    assert plan.decisions.trips.tolist() == [[3, 0, 0, 1]]


def test_it_makes_the_budget_last(planned):
    plan = planned(problem({**TEMPLATE, "Periods": 4, "Budget": 20, "Stock ahead days": 0}, Items=MEALS))
    assert 18 <= plan.ledger.money <= 20
    assert plan.ledger.delivered[1].min() >= 2


def test_short_money_is_saved_on_what_matters_least(planned):
    plan = planned(
        problem(
            {**TEMPLATE, "Periods": 4, "Budget": 50, "Stock ahead days": 0},
            Items=[*MEALS, row(item="Soap", weight_kg=1, carry_over="no", deprivation_rate=0.03)],
            Supply=[supply(100), supply(100, item="Soap")],
            Demand=[demand(10), demand(10, item="Soap")],
        )
    )
    water_given, soap_given = plan.ledger.delivered[1].sum(axis=1)
    assert water_given >= 39 and soap_given <= 11


def test_it_does_without_flights_when_money_is_short(planned):
    plan = planned(
        problem(
            {**TEMPLATE, "Periods": 4, "Budget": 104, "Stock ahead days": 0},
            Sites=TWO_AREAS["Sites"],
            Items=MEALS,
            Vehicles=[
                row(vehicle="Truck", payload_kg=9, trips_per_period=1),
                row(vehicle="Plane", payload_kg=9),
            ],
            Routes=[
                route(cost_per_trip=20),
                route(to="Village", cost_per_trip=20),
                route(vehicle="Plane", cost_per_trip=84),
            ],
        )
    )
    assert plan.decisions.trips.sum(axis=1).tolist() == [4, 0, 0]


def test_it_flies_with_the_money_that_trucks_leave(planned):
    vehicles = [row(vehicle="Truck", payload_kg=10), row(vehicle="Plane", payload_kg=10)]
    routes = [
        route(cost_per_trip=10),
        route(to="Village", cost_per_trip=10, closed_from=2, closed_until=4),
        route(to="Village", vehicle="Plane", cost_per_trip=100),
    ]
    settings = {**TEMPLATE, "Periods": 4, "Budget": 260, "Stock ahead days": 0}
    plan = planned(problem(settings, **{**TWO_AREAS, "Routes": routes}, Items=MEALS, Vehicles=vehicles))
    assert plan.decisions.trips.sum(axis=1).tolist() == [4, 1, 2]


def test_it_makes_a_load_last_until_the_next_truck(planned):
    trucks = {
        "Vehicles": [row(vehicle="Truck", payload_kg=15, trips_per_period=1)],
        "Routes": [route(closed_from=2, closed_until=3)],
    }
    plan = planned(problem({**TEMPLATE, "Periods": 4}, Items=MEALS, **trucks))
    assert plan.ledger.delivered[1, 0] == pytest.approx([5, 5, 5, 10])


def test_packs_larger_than_the_band_do_not_hold_everyone_back(planned):
    sites = [DEPOT, TOWN, VILLAGE, row(site="Hamlet", type="Affected area")]
    book = problem(
        {"Equity tolerance": 0.3},
        Sites=sites,
        Items=[water(carry_over="no", pack_size=5), row(item="Rice", weight_kg=1, deprivation_rate=9)],
        Routes=[route(to=site["Site"]) for site in sites[1:]],
        Supply=[supply(200), supply(200, item="Rice")],
        Demand=[demand(100), demand(10, "Village"), demand(10, "Hamlet")]
        + [demand(1, site["Site"], "Rice") for site in sites[1:]],
    )
    assert planned(book).ledger.delivered[1:, 0, 0].tolist() == [100, 10, 10]


def test_it_fetches_free_supply_before_it_buys(planned):
    book = problem(
        Sites=[DEPOT, HUB, TOWN],
        Vehicles=[row(vehicle="Truck", payload_kg=10)],
        Routes=[route(to="Hub", cost_per_trip=1), route("Hub", cost_per_trip=1)],
        Supply=[supply(100), supply(100, "Hub", unit_cost=5)],
    )
    assert planned(book).ledger.money == 2


def test_it_does_not_buy_to_fill_a_truck_while_a_ship_is_due(planned):
    book = problem(
        {**TEMPLATE, "Periods": 3, "Budget": 1000},
        Items=MEALS,
        Vehicles=[row(vehicle="Truck", payload_kg=30)],
        Supply=[supply(100, unit_cost=5)],
        Stock=[row(site="Depot", item="Water", quantity=20, arrives=2)],
    )
    assert planned(book).decisions.supply.sum() == 10


def test_a_store_that_has_run_out_is_no_longer_the_nearest(planned):
    book = problem(
        {"Periods": 2},
        Sites=[DEPOT, HUB, TOWN],
        Routes=[route(cost_per_unit=3), route(to="Hub", cost_per_unit=3), route("Hub", cost_per_unit=1)],
        Stock=[row(site="Hub", item="Water", quantity=10)],
    )
    assert planned(book).decisions.shipments[:, 0].sum(axis=1) == pytest.approx([10, 0, 10])


def test_a_small_load_takes_the_small_truck(planned):
    vehicles = [row(vehicle="Truck", payload_kg=50), row(vehicle="Pickup", payload_kg=10)]
    routes = [route(cost_per_trip=5), route(vehicle="Pickup", cost_per_trip=5)]
    assert planned(problem(Vehicles=vehicles, Routes=routes)).decisions.trips.ravel().tolist() == [0, 1]


def test_it_keeps_a_minimum_load_by_dropping_the_light_trip(planned):
    trucks = [row(vehicle="Truck", payload_kg=8, minimum_load=1)]
    assert planned(problem(Vehicles=trucks, Demand=[demand(20)])).ledger.delivered.sum() == pytest.approx(16)


def test_the_first_plan_meets_most_of_the_need_of_a_response():
    book = response()
    assert find_plan(book, Watch(), time_limit=0).ledger.delivered.sum() > 0.75 * book.need.sum()


def test_the_small_truck_carries_what_the_large_ones_leave(planned):
    book = problem(
        {**TEMPLATE, "Periods": 1},
        Items=MEALS,
        Vehicles=[row(vehicle="Truck", payload_kg=100), row(vehicle="Van", payload_kg=15)],
        Routes=[route(cost_per_trip=10), route(vehicle="Van", cost_per_trip=2)],
        Demand=[demand(230)],
        Supply=[supply(999)],
    )
    assert planned(book).decisions.trips.tolist() == [[2], [2]]


def test_with_money_for_one_trip_it_comes_first_and_is_rationed(planned):
    trucks = {"Vehicles": [row(vehicle="Truck", payload_kg=30)], "Routes": [route(cost_per_trip=10)]}
    plan = planned(problem({**TEMPLATE, "Periods": 6, "Budget": 15}, Items=MEALS, **trucks))
    assert plan.decisions.trips.tolist() == [[1, 0, 0, 0, 0, 0]]
    assert plan.ledger.delivered[1, 0] == pytest.approx([5] * 6)


@pytest.mark.parametrize(("budget", "payload"), [(1010, 5000), (None, 1000)], ids=["money", "room"])
def test_lesser_goods_give_way_to_the_last_bag_of_food(planned, budget, payload):
    book = problem(
        {**TEMPLATE, "Periods": 1, "Budget": budget},
        Items=[
            row(item="Rice", weight_kg=1, pack_size=50, deprivation_rate=100),
            row(item="Rope", weight_kg=1, pack_size=1, deprivation_rate=1),
        ],
        Vehicles=[row(vehicle="Truck", payload_kg=payload, trips_per_period=1)],
        Routes=[route(cost_per_trip=10)],
        Supply=[supply(9999, item=item, unit_cost=1) for item in ("Rice", "Rope")],
        Demand=[demand(540, item="Rice"), demand(900, item="Rope")],
    )
    assert planned(book).decisions.shipments.ravel().tolist() == [550, 450]


def test_a_bag_that_does_not_fit_gets_another_trip(planned):
    needs = {"Rice": (510, 50), "Salt": (490, None)}
    book = problem(
        {**TEMPLATE, "Periods": 1},
        Items=[
            row(item=item, weight_kg=1, pack_size=pack, carry_over="no") for item, (_, pack) in needs.items()
        ],
        Vehicles=[row(vehicle="Truck", payload_kg=1000)],
        Routes=[route(cost_per_trip=10)],
        Supply=[supply(9999, item=item) for item in needs],
        Demand=[demand(need, item=item) for item, (need, _) in needs.items()],
    )
    plan = planned(book)
    assert plan.ledger.deprivation == 0 and plan.decisions.trips.tolist() == [[2]]


def test_half_a_pack_is_not_sent(planned):
    assert (
        planned(problem({**PLAIN, "Budget": 7.5}, Items=[water(pack_size=1)])).decisions.shipments.sum() == 7
    )
