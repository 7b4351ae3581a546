"""Cold items, worked by hand."""

from dataclasses import replace

import pytest

from hscp_excel.errors import InputError
from hscp_excel.features.export.language import ENGLISH
from hscp_excel.features.export.split import Splitter
from hscp_excel.features.export.wording import cold_warning
from hscp_excel.plan.audit import audit
from hscp_excel.shortfalls import find_shortfalls
from hscp_excel.watch import Watch
from tests.books import problem, row
from tests.rules.helpers import DEPOT, HUB, TOWN, delivered, demand, route, solve, supply, water
from tests.rules.rounds_books import VILLAGES, courses, truck

WEEKS = {
    "Format": 3,
    "Periods": 2,
    "Period length days": 7,
    "Stock ahead days": 7,
    "Objective": "needs first",
}
VACCINE = water(volume_m3=0.001, pack_size=1, cold="yes", carry_over="no")


def chain(fridge=None, box=0.02, **changes):
    """Town needs 10 litres a week. A van with a cold box costs 50, and a truck with none costs 1."""
    return {
        "Sites": [DEPOT, HUB, {**TOWN, "Cold m3": fridge}],
        "Items": [VACCINE],
        "Vehicles": [row(vehicle="Truck", payload_kg=999), row(vehicle="Van", payload_kg=999, cold_m3=box)],
        "Routes": [
            route(cost_per_trip=1),
            route(to="Hub", vehicle="Van"),
            route("Hub", vehicle="Van", cost_per_trip=50),
        ],
        **changes,
    }


@pytest.mark.parametrize(
    ("fridge", "box", "money"), [(None, 0.02, 100), (0.01, 0.02, 50), (0.009, 0.02, 100), (1, 0.004, 250)]
)
def test_cold_goods_go_within_the_box_pass_through_a_warm_store_and_stay_only_in_a_fridge(fridge, box, money):
    plan = solve(WEEKS, **chain(fridge, box))
    assert delivered(plan) == [10, 10] and plan.ledger.money == money
    assert set(plan.shipments["vehicle"]) == {"Van"}


def test_other_goods_fill_the_rest_of_the_vehicle():
    items, goods = [VACCINE, row(item="Soap", weight_kg=1, volume_m3=0.01)], ("Water", "Soap")
    records = chain(
        box=0.01,
        Items=items,
        Supply=[supply(99, item=i) for i in goods],
        Demand=[demand(10, item=i) for i in goods],
    )
    records["Routes"] = records["Routes"][1:]
    assert solve({**WEEKS, "Periods": 1}, **records).ledger.money == 50


def test_a_round_shares_one_cold_box():
    """Three stops of 10 litres would be one round, but the box holds 20."""
    plan = solve({**WEEKS, "Periods": 1}, **{**VILLAGES, "Items": [VACCINE], "Vehicles": truck(cold_m3=0.02)})
    assert courses(plan) == ["BC"] and plan.ledger.money == 60 + 95
    (made,) = plan.decisions.rounds
    vehicles = (replace(plan.problem.vehicles[0], cold_m3=0.015),)
    assert "rounds" in [
        breach.rule for breach in audit(replace(plan.problem, vehicles=vehicles), plan.decisions)[1]
    ]
    assert made.loads.sum() == 20


@pytest.mark.parametrize(
    ("changes", "rule"), [({"fridge": 0.009}, "capacities"), ({"fridge": 1, "box": 0.019}, "trips")]
)
def test_a_plan_that_needs_more_cold_space_is_caught(changes, rule):
    plan = solve(WEEKS, **chain(fridge=1))
    assert rule in [breach.rule for breach in audit(problem(WEEKS, **chain(**changes)), plan.decisions)[1]]


def test_a_shortfall_names_the_vehicle_that_has_no_cold_space():
    plan = solve(WEEKS, **chain(Routes=[route(), route(to="Hub", vehicle="Van")]))
    (shortfall,) = find_shortfalls(plan, Watch(), 9)
    assert "Truck has too little Cold m3" in shortfall.reason


@pytest.mark.parametrize(
    ("changes", "words"),
    [({"box": None}, "no vehicle"), ({"Items": [water(cold="yes")]}, "Volume m3 above 0")],
)
def test_what_cannot_work_is_refused_on_items(changes, words):
    with pytest.raises(InputError, match=f"Items!.*{words}"):
        problem(WEEKS, **chain(**changes))


def test_the_papers_say_what_to_keep_cold():
    trips = Splitter(solve(WEEKS, **chain())).trips
    assert {cold_warning(ENGLISH, trip.loads) for trip in trips} == {"Keep cold: Water."}
