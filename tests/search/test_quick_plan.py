"""The plan that needs no solver."""

import pytest

from hscp_excel.search.find_plan import find_plan
from hscp_excel.search.quick.quick_plan import make_quick_plan
from hscp_excel.watch import Watch
from tests.books import problem, row
from tests.rules.helpers import DEPOT, HUB, TOWN, TWO_AREAS, VILLAGE, delivered, demand, route, supply, water
from tests.search.operations import NO_HURRY, TEMPLATE, at_the_start, response

MEALS = [water(carry_over="no")]


def quick(book):
    _, incumbent = at_the_start(book)
    make_quick_plan(incumbent, NO_HURRY)
    return incumbent.best


@pytest.mark.parametrize("limits", [{}, {"payload_kg": 4, "trips_per_period": 3}])
def test_it_sends_all_of_the_scarce_goods(limits):
    book = problem({"Periods": 3}, **TWO_AREAS, Supply=[supply(8)], Vehicles=[row(vehicle="Truck", **limits)])
    assert quick(book).ledger.delivered.sum() == pytest.approx(24)


def test_it_shares_them_over_areas_and_periods():
    book = problem({**TEMPLATE, "Periods": 2}, **TWO_AREAS, Items=MEALS, Supply=[supply(20, period=1)])
    assert quick(book).ledger.delivered[1:].ravel() == pytest.approx([5] * 4)


def test_it_fills_the_truck_that_comes():
    trucks = {"Vehicles": [row(vehicle="Truck", payload_kg=30)], "Routes": [route(cost_per_trip=9)]}
    plan = quick(problem({**TEMPLATE, "Periods": 6}, Items=MEALS, **trucks))
    assert plan.decisions.shipments.ravel() == pytest.approx([30, 0, 0, 30, 0, 0])


def test_it_makes_more_trips_before_a_road_closes():
    trucks = {
        "Vehicles": [row(vehicle="Truck", payload_kg=10)],
        "Routes": [route(closed_from=2, closed_until=3)],
    }
    plan = quick(problem({**TEMPLATE, "Periods": 4}, Items=MEALS, **trucks))
    assert plan.decisions.trips.tolist() == [[3, 0, 0, 1]]


def test_it_makes_the_budget_last():
    plan = quick(problem({**TEMPLATE, "Periods": 4, "Budget": 20, "Stock ahead days": 0}, Items=MEALS))
    assert 18 <= plan.ledger.money <= 20
    assert plan.ledger.delivered[1].min() >= 2


def test_short_money_is_saved_on_what_matters_least():
    plan = quick(
        problem(
            {**TEMPLATE, "Periods": 4, "Budget": 50, "Stock ahead days": 0},
            Items=[*MEALS, row(item="Soap", weight_kg=1, carry_over="no", deprivation_rate=0.03)],
            Supply=[supply(100), supply(100, item="Soap")],
            Demand=[demand(10), demand(10, item="Soap")],
        )
    )
    water_given, soap_given = plan.ledger.delivered[1].sum(axis=1)
    assert water_given >= 39 and soap_given <= 11


def test_it_does_without_flights_when_money_is_short():
    plan = quick(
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


def test_it_flies_with_the_money_that_trucks_leave():
    vehicles = [row(vehicle="Truck", payload_kg=10), row(vehicle="Plane", payload_kg=10)]
    routes = [
        route(cost_per_trip=10),
        route(to="Village", cost_per_trip=10, closed_from=2, closed_until=4),
        route(to="Village", vehicle="Plane", cost_per_trip=100),
    ]
    settings = {**TEMPLATE, "Periods": 4, "Budget": 260, "Stock ahead days": 0}
    plan = quick(problem(settings, **{**TWO_AREAS, "Routes": routes}, Items=MEALS, Vehicles=vehicles))
    assert plan.decisions.trips.sum(axis=1).tolist() == [4, 1, 2]


def test_it_makes_a_load_last_until_the_next_truck():
    trucks = {
        "Vehicles": [row(vehicle="Truck", payload_kg=15, trips_per_period=1)],
        "Routes": [route(closed_from=2, closed_until=3)],
    }
    plan = quick(problem({**TEMPLATE, "Periods": 4}, Items=MEALS, **trucks))
    assert plan.ledger.delivered[1, 0] == pytest.approx([5, 5, 5, 10])


def test_packs_larger_than_the_band_do_not_hold_everyone_back():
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
    assert quick(book).ledger.delivered[1:, 0, 0].tolist() == [100, 10, 10]


def test_it_fetches_free_supply_before_it_buys():
    book = problem(
        Sites=[DEPOT, HUB, TOWN],
        Vehicles=[row(vehicle="Truck", payload_kg=10)],
        Routes=[route(to="Hub", cost_per_trip=1), route("Hub", cost_per_trip=1)],
        Supply=[supply(100), supply(100, "Hub", unit_cost=5)],
    )
    assert quick(book).ledger.money == 2


def test_it_does_not_buy_to_fill_a_truck_while_a_ship_is_due():
    book = problem(
        {**TEMPLATE, "Periods": 3, "Budget": 1000},
        Items=MEALS,
        Vehicles=[row(vehicle="Truck", payload_kg=30)],
        Supply=[supply(100, unit_cost=5)],
        Stock=[row(site="Depot", item="Water", quantity=20, arrives=2)],
    )
    assert quick(book).decisions.supply.sum() == 10


def test_a_store_that_has_run_out_is_no_longer_the_nearest():
    book = problem(
        {"Periods": 2},
        Sites=[DEPOT, HUB, TOWN],
        Routes=[route(cost_per_unit=3), route(to="Hub", cost_per_unit=3), route("Hub", cost_per_unit=1)],
        Stock=[row(site="Hub", item="Water", quantity=10)],
    )
    assert quick(book).decisions.shipments[:, 0].tolist() == [[0, 10], [0, 0], [10, 0]]


def test_a_small_load_takes_the_small_truck():
    vehicles = [row(vehicle="Truck", payload_kg=50), row(vehicle="Pickup", payload_kg=10)]
    routes = [route(cost_per_trip=5), route(vehicle="Pickup", cost_per_trip=5)]
    assert quick(problem(Vehicles=vehicles, Routes=routes)).decisions.trips.ravel().tolist() == [0, 1]


def test_it_keeps_a_minimum_load_by_dropping_the_light_trip():
    trucks = [row(vehicle="Truck", payload_kg=8, minimum_load=1)]
    assert quick(problem(Vehicles=trucks, Demand=[demand(20)])).ledger.delivered.sum() == pytest.approx(16)


def test_it_meets_most_of_the_need_of_a_response():
    book = response()
    assert quick(book).ledger.delivered.sum() > 0.75 * book.need.sum()


def test_no_time_at_all_still_sends_what_can_simply_be_sent():
    assert delivered(find_plan(problem(), Watch(), time_limit=0)) == [10]
