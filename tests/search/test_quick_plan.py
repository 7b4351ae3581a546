"""The plan that needs no solver."""

import pytest

from hscp_excel.search.find_plan import find_plan
from hscp_excel.search.quick.quick_plan import make_quick_plan
from hscp_excel.watch import Watch
from tests.books import problem, row
from tests.rules.helpers import TWO_AREAS, delivered, demand, route, supply, water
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


def test_it_keeps_a_minimum_load_by_dropping_the_light_trip():
    trucks = [row(vehicle="Truck", payload_kg=8, minimum_load=1)]
    assert quick(problem(Vehicles=trucks, Demand=[demand(20)])).ledger.delivered.sum() == pytest.approx(16)


def test_it_meets_most_of_the_need_of_a_response():
    book = response()
    assert quick(book).ledger.delivered.sum() > 0.75 * book.need.sum()


def test_no_time_at_all_still_sends_what_can_simply_be_sent():
    assert delivered(find_plan(problem(), Watch(), time_limit=0)) == [10]
