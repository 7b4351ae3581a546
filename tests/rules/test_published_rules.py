"""Where the published rules differ from `field`, worked by hand, and against the literal equations."""

import re

import pytest

from hscp_excel.search.find_plan import find_plan
from hscp_excel.watch import Watch
from tests.benchmarks.literal_equations import literal_optimum
from tests.benchmarks.random_books import random_published
from tests.books import row
from tests.rules import helpers
from tests.rules.helpers import (
    DEPOT,
    HUB,
    NGO,
    TOWN,
    TWO_AREAS,
    costs,
    delivered,
    demand,
    route,
    supply,
    water,
)


def solve(settings=None, **sheets):
    return helpers.solve({"Rules": "published", **(settings or {})}, **sheets)


def test_governments_hold_no_stock():
    assert delivered(solve({"Periods": 2}, Supply=[supply(100, period=1)])) == [10, 0]


def test_goods_leave_an_ngo_on_the_vehicle_that_brought_them():
    vehicles = [row(vehicle="Truck"), row(vehicle="Air")]
    routes = [
        route(to="Aid"),
        route(to="Aid", vehicle="Air", cost_per_unit=2),
        route("Aid", "Hub", "Air"),
        route("Hub"),
    ]
    assert costs(solve(Sites=[DEPOT, NGO, HUB, TOWN], Vehicles=vehicles, Routes=routes)) == (20, 0, 0)


def test_minimum_service_counts_the_backlog_so_shipping_stops_for_good():
    # Owed 10, then 14, then 18: half of that soon exceeds the 6 on offer.
    plan = solve({"Periods": 3, "Minimum service": 0.5}, Supply=[supply(6)])
    assert delivered(plan) == [6, 0, 0]
    assert plan.warnings[0].startswith("The published rules stop shipping for good: Water after period 1.")
    assert '"field"' in plan.warnings[0]


def test_equity_compares_shares_of_what_is_owed():
    # Period 1 is 6 and 4. Then 14 and 16 are owed: 14 (f + 0.2) + 16 f = 10 gives f = 0.24.
    plan = solve({"Periods": 2, "Equity tolerance": 0.2}, **TWO_AREAS, Supply=[supply(10)])
    assert (delivered(plan), delivered(plan, "Village")) == ([6, 14 * 0.44], [4, 16 * 0.24])


def test_above_the_tolerance_all_areas_are_served_or_none():
    plan = solve({"Minimum service": 0.6}, **TWO_AREAS, Supply=[supply(10)])
    assert delivered(plan) == [0]
    assert "Minimum service asks for more than all the supply" in plan.warnings[0]


def test_at_or_below_the_tolerance_one_area_may_be_served_alone():
    plan = solve({"Minimum service": 0.3, "Equity tolerance": 0.4}, **TWO_AREAS, Supply=[supply(5)])
    assert (delivered(plan), delivered(plan, "Village")) == ([4], [0])


def test_an_area_owed_nothing_is_left_out_of_equity():
    needs = [demand(10), demand(10, "Village", period=1)]
    plan = solve({"Periods": 2, "Minimum service": 0.6}, **{**TWO_AREAS, "Demand": needs})
    assert (delivered(plan), delivered(plan, "Village")) == ([10, 10], [10, 0])


DELIVERY_COSTS = {
    "Sites": [DEPOT, {**TOWN, "Delivery cost": 4}],
    "Handling": [row(item="Water", vehicle="Truck", cost_per_unit=0.1)],
}


def test_delivery_cost_is_eta_times_sigma():
    # eta = 4 + 0.1 x 30, sigma = 2 deliveries in 3 periods
    plan = solve({"Periods": 3}, **DELIVERY_COSTS, Routes=[route(closed_from=2, closed_until=2)])
    assert costs(plan) == (7 * 2 / 3, 0, 3 * 2 * 10)


@pytest.mark.parametrize(
    ("settings", "periods"), [({"Budget": 6}, []), ({}, [row(period=1, budget=3)])], ids=["total", "period"]
)
def test_budgets_limit_eta_times_sigma(settings, periods):
    # Two deliveries would cost 2 x 4 before handling. One, of everything, costs 4 + 2.
    assert delivered(solve({"Periods": 2, **settings}, **DELIVERY_COSTS, Periods=periods)) == [0, 20]


def test_the_since_delivery_clock_starts_again_at_each_delivery():
    settings = {"Periods": 4, "Minimum service": 0.1, "Deprivation clock": "since delivery"}
    plan = solve(settings, Routes=[route()], Supply=[supply(5, period=2)])
    assert costs(plan) == (0, 0, 3 * (1 * 10 + 0 * 15 + 1 * 25 + 2 * 35))


@pytest.mark.parametrize(
    ("settings", "sheets", "why"),
    [
        (
            {},
            {"Routes": [route(cost_per_unit=5)]},
            'costs at least 5 after weighting, and avoids at most 3.*"needs first"',
        ),
        ({"Budget": 3}, DELIVERY_COSTS, "Budget does not cover the Delivery cost"),
        ({"Minimum service": 0.6}, {**TWO_AREAS, "Routes": [route()]}, "cannot reach Village"),
    ],
)
def test_a_plan_that_ships_nothing_says_why(settings, sheets, why):
    assert re.search(f"ship nothing.*{why}", solve(settings, **sheets).warnings[0])


def test_needs_first_ships_what_the_weights_would_not():
    assert delivered(solve({"Objective": "needs first"}, Routes=[route(cost_per_unit=5)])) == [10]


def test_transit_trucks_and_packs_apply_here_too():
    # A trip of 8 takes one pack of 5.
    sheets = {
        "Items": [water(pack_size=5)],
        "Vehicles": [row(vehicle="Truck", payload_kg=8, trips_per_period=2)],
    }
    assert delivered(solve({"Periods": 2}, **sheets, Routes=[route(transit_periods=1)])) == [0, 10]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(18))
def test_the_optimum_is_that_of_the_literal_equations(seed):
    problem = random_published(seed)
    optimum, _ = literal_optimum(problem, time_limit=60)
    plan = find_plan(problem, Watch(), gap=1e-5)
    assert plan.status == "optimal"
    assert plan.objective == pytest.approx(optimum, rel=1e-4)
    assert plan.bound <= optimum * (1 + 1e-5)
