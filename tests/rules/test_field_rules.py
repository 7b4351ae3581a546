"""One small case a rule, worked by hand, in which that rule binds.

Unless changed: Town needs 10 Water a period, Depot offers 100,
and a unit costs 1 to send and 3 a period to go without.
"""

import pytest

from hscp_excel.errors import NoPlanError
from tests.books import row
from tests.rules.helpers import (
    DEPOT,
    HUB,
    THROUGH_HUB,
    TOWN,
    TWO_AREAS,
    VILLAGE,
    costs,
    delivered,
    demand,
    route,
    solve,
    supply,
    water,
)


def test_goods_arrive_after_their_transit_and_never_past_the_horizon():
    plan = solve({"Periods": 3}, Routes=[route(transit_periods=2)])
    assert delivered(plan) == [0, 0, 30]
    assert plan.shipments.period.tolist() == [1]


def test_goods_cross_several_legs_in_one_period():
    assert delivered(solve(**THROUGH_HUB)) == [10]


@pytest.mark.parametrize(
    ("closure", "expected"),
    [
        ({"closed_from": 2, "closed_until": 2}, [10, 0, 20]),
        ({"closed_from": 2}, [10, 0, 0]),
        ({"closed_until": 2}, [0, 0, 30]),
    ],
)
def test_nothing_leaves_on_a_closed_route(closure, expected):
    assert delivered(solve({"Periods": 3}, Routes=[route(**closure)])) == expected


def test_supply_limits_what_is_drawn_and_is_paid_for():
    assert costs(solve(Supply=[supply(4, unit_cost=0.5)])) == (4 * 1.5, 0, 6 * 3)


def test_an_offer_lapses_unless_it_is_drawn_and_stored():
    sheets = {"Supply": [supply(100, period=1)], "Capacities": [row(site="Depot", storage=3)]}
    assert delivered(solve({"Periods": 2}, **sheets)) == [10, 3]


def test_only_centres_pay_for_holding():
    stock = [supply(25, "Hub"), supply(50)]
    plan = solve({"Periods": 2}, **THROUGH_HUB, Supply=[], Stock=stock, Items=[water(holding_cost=0.1)])
    assert costs(plan) == (20 + 0.1 * (15 + 5), 0, 0)


@pytest.mark.parametrize(("measure", "expected"), [("units", 8), ("kg", 4), ("m3", 2)])
def test_throughput_counts_in_its_measure(measure, expected):
    item = row(item="Water", weight_kg=2, volume_m3=4)
    plan = solve(Items=[item], Capacities=[row(site="Depot", measure=measure, throughput=8)])
    assert delivered(plan) == [expected]


TWO_ITEMS = {
    "Items": [water(), row(item="Rice", weight_kg=1, deprivation_rate=9)],
    "Supply": [supply(100), supply(100, item="Rice")],
    "Demand": [demand(10), demand(10, item="Rice")],
}


def test_items_share_a_capacity_with_no_item():
    plan = solve(**TWO_ITEMS, Capacities=[row(site="Depot", throughput=14)])
    assert (delivered(plan), delivered(plan, item="Rice")) == ([4], [10])


def test_a_capacity_with_an_item_limits_that_item_alone():
    plan = solve(**TWO_ITEMS, Capacities=[row(site="Depot", item="Rice", throughput=3)])
    assert (delivered(plan), delivered(plan, item="Rice")) == ([10], [3])


def test_max_kg_limits_a_route():
    assert delivered(solve(Routes=[route(max_kg=7)])) == [7]


def test_cost_per_tonne_goes_by_weight():
    plan = solve(Items=[row(item="Water", weight_kg=20)], Routes=[route(cost_per_tonne=50)])
    assert costs(plan) == (10, 0, 0)


def test_fleet_cost_makes_one_late_run_better_than_two():
    # Two runs cost 80. One, in period 2, costs 40 and 30 for the wait.
    plan = solve(
        {"Periods": 2}, Vehicles=[row(vehicle="Truck", fixed_cost=40)], Items=[water(shortfall_cost=5)]
    )
    assert (delivered(plan), costs(plan)) == ([0, 20], (20, 40, 30))


def test_trips_are_whole():
    # A third trip would cost 7 to bring 2 units worth 6.
    plan = solve(Vehicles=[row(vehicle="Truck", payload_kg=4)], Routes=[route(cost_per_trip=7)])
    assert (plan.trips.trips.tolist(), costs(plan)) == ([2], (14, 0, 6))


def test_trips_hold_the_load_by_volume_too():
    truck = row(vehicle="Truck", payload_kg=100, volume_m3=2)
    plan = solve(Items=[water(volume_m3=0.5)], Vehicles=[truck], Routes=[route(cost_per_trip=1)])
    assert plan.trips.trips.tolist() == [3]


def test_items_share_a_trip():
    plan = solve(**TWO_ITEMS, Vehicles=[row(vehicle="Truck", payload_kg=20)], Routes=[route(cost_per_trip=5)])
    assert costs(plan) == (5, 0, 0)


def test_without_a_payload_any_load_is_one_trip():
    assert costs(solve(Routes=[route(cost_per_trip=5)])) == (5, 0, 0)


def test_trips_per_period_are_shared_between_routes():
    truck = row(vehicle="Truck", payload_kg=5, trips_per_period=3)
    plan = solve({"Equity tolerance": 1}, **TWO_AREAS, Vehicles=[truck])
    assert (delivered(plan), delivered(plan, "Village")) == ([10], [5])


def test_minimum_load_leaves_a_part_load_behind():
    assert delivered(solve(Vehicles=[row(vehicle="Truck", payload_kg=4, minimum_load=1)])) == [8]


def test_minimum_load_does_not_apply_between_stores():
    vehicles = [row(vehicle="Truck", payload_kg=400, minimum_load=1), row(vehicle="Bike")]
    plan = solve(
        Sites=[DEPOT, HUB, TOWN], Vehicles=vehicles, Routes=[route(to="Hub"), route("Hub", vehicle="Bike")]
    )
    assert delivered(plan) == [10]


@pytest.mark.parametrize(("carry_over", "expected"), [("yes", [12, 8, 12]), ("no", [12, 12, 12])])
def test_need_is_rounded_up_to_packs(carry_over, expected):
    assert delivered(solve({"Periods": 3}, Items=[water(pack_size=4, carry_over=carry_over)])) == expected


def test_part_of_a_pack_stays_behind():
    assert delivered(solve(Items=[water(pack_size=4)], Supply=[supply(11)])) == [8]


def test_need_that_does_not_carry_over_is_not_made_up():
    plan = solve({"Periods": 2}, Items=[water(carry_over="no")], Routes=[route(closed_until=1)])
    assert (delivered(plan), costs(plan)) == ([0, 10], (0, 0, 30))


@pytest.mark.parametrize(
    ("clock", "suffering"),
    [
        ("calendar", 1 * 6 + 2 * 12 + 3 * 18),
        ("waiting time", 6 + (10 + 2 * 2) + (10 + 2 * 8)),  # oldest need first
    ],
)
def test_deprivation_clocks(clock, suffering):
    plan = solve({"Periods": 3, "Deprivation clock": clock}, Supply=[supply(4)])
    assert costs(plan) == (12, 0, 3 * suffering)


def test_shortfall_cost_falls_on_what_is_unmet_at_the_end():
    plan = solve({"Periods": 2}, Supply=[supply(4)], Items=[water(deprivation_rate=0, shortfall_cost=5)])
    assert costs(plan) == (8, 0, 5 * 12)


def test_priority_outweighs_a_dearer_route():
    sheets = {**TWO_AREAS, "Sites": [DEPOT, TOWN, {**VILLAGE, "Priority": 2}], "Supply": [supply(10)]}
    assert delivered(solve({"Equity tolerance": 1}, **sheets), "Village") == [10]


def test_delivery_cost_is_paid_once_a_visit_and_handling_by_the_unit():
    sites, handling = (
        [DEPOT, {**TOWN, "Delivery cost": 7}],
        [row(item="Rice", vehicle="Truck", cost_per_unit=0.5)],
    )
    assert costs(solve(**TWO_ITEMS, Sites=sites, Handling=handling)) == (20 + 7 + 5, 0, 0)


def test_a_delivery_is_nothing_or_the_minimum_service():
    plan = solve({"Periods": 2, "Minimum service": 0.5}, Supply=[supply(4)])
    assert delivered(plan) == [0, 8]


def test_a_period_can_have_its_own_minimum_service():
    plan = solve({"Periods": 2}, Supply=[supply(4)], Periods=[row(period=2, minimum_service=0.5)])
    assert delivered(plan) == [3, 5]


def test_equity_keeps_coverage_within_the_tolerance():
    plan = solve({"Equity tolerance": 0.2}, **TWO_AREAS, Supply=[supply(10)])
    assert (delivered(plan), delivered(plan, "Village")) == ([6], [4])


def test_a_cut_off_area_does_not_hold_back_the_others_and_is_reported():
    routes = [route(), route(to="Village", closed_from=1)]
    plan = solve({"Equity tolerance": 0}, **{**TWO_AREAS, "Routes": routes})
    assert delivered(plan) == [10]
    assert any("Village (period 1)" in warning for warning in plan.warnings)


def test_budget_covers_logistics_and_fleet():
    assert delivered(solve({"Budget": 9}, Vehicles=[row(vehicle="Truck", fixed_cost=2)])) == [7]


def test_a_period_budget_limits_that_period_alone():
    assert delivered(solve({"Periods": 2}, Periods=[row(period=1, budget=4)])) == [4, 16]


def test_weights_can_make_aid_not_worth_its_cost_and_the_plan_says_so():
    plan = solve({"Logistics weight": 4})
    assert delivered(plan) == [0]
    assert plan.warnings[0].startswith("Need goes unmet while goods lie idle: Water (10 unmet, 100 in stock")


def test_needs_first_delivers_whatever_it_costs_but_as_cheaply_as_it_can():
    vehicles = [row(vehicle="Truck"), row(vehicle="Air")]
    routes = [route(cost_per_unit=500, max_kg=6), route(vehicle="Air", cost_per_unit=900)]
    plan = solve({"Objective": "needs first"}, Vehicles=vehicles, Routes=routes)
    assert costs(plan) == (6 * 500 + 4 * 900, 0, 0)


def test_needs_first_keeps_to_the_budget():
    plan = solve({"Objective": "needs first", "Budget": 4})
    assert (costs(plan), plan.objective) == ((4, 0, 18), pytest.approx(18))


def test_need_comes_from_population_where_there_is_no_demand_row():
    plan = solve(Sites=[DEPOT, {**TOWN, "Population": 30}], Items=[water(need_per_person=0.5)], Demand=[])
    assert delivered(plan) == [15]


def test_nothing_is_drawn_or_moved_to_no_purpose_even_for_free():
    other = row(site="Shed", type="Distribution centre")
    routes = [route(to="Hub"), route(to="Shed"), route("Hub", "Shed"), route("Shed", "Hub"), route("Hub")]
    plan = solve({"Periods": 3}, Sites=[DEPOT, HUB, other, TOWN], Routes=routes)
    assert plan.supply.quantity.sum() == pytest.approx(30)
    assert plan.ledger.closing[:, :, -1].sum() == 0


OVERFULL = {"Stock": [supply(50, "Hub")], "Capacities": [row(site="Hub", storage=5)]}


def test_stock_over_storage_is_moved_even_where_no_area_needs_it():
    shed = row(site="Shed", type="Distribution centre")
    plan = solve(
        **OVERFULL,
        Sites=[DEPOT, HUB, shed, TOWN],
        Routes=[route("Hub"), route("Hub", "Shed", cost_per_unit=1)],
    )
    assert costs(plan) == (35, 0, 0)


def test_stock_that_cannot_be_brought_within_storage_gives_the_cause():
    with pytest.raises(NoPlanError, match="No plan satisfies the rules.*over Storage at Hub"):
        solve(**OVERFULL, **THROUGH_HUB)


@pytest.mark.parametrize("objective", ["weighted", "needs first"])
def test_goods_are_not_held_back_for_later_need_that_counts_the_same(objective):
    plan = solve({"Periods": 4, "Objective": objective}, Items=[water(carry_over="no")], Supply=[supply(6)])
    assert delivered(plan) == [6, 6, 6, 6]


def test_stock_over_storage_moves_in_whole_packs():
    plan = solve(
        Sites=[DEPOT, HUB, row(site="Shed", type="Distribution centre"), TOWN],
        Items=[water(pack_size=10)],
        Routes=[route("Hub", "Shed", cost_per_unit=1)],
        Supply=[],
        Stock=[supply(13, "Hub")],
        Capacities=[row(site="Hub", storage=5)],
    )
    assert plan.shipments.quantity.tolist() == [10]


def test_an_order_is_whole_packs():
    """The Town needs 10, and 3 are in stock. Buying the other 7 would split a pack of 5."""
    plan = solve(
        Items=[water(pack_size=5)],
        Stock=[row(site="Depot", item="Water", quantity=3)],
        Supply=[supply(100, unit_cost=0.01)],
    )
    assert plan.supply["quantity"].tolist() == [10]
    assert delivered(plan) == [10]


def test_an_offer_of_less_than_a_pack_is_not_drawn_and_is_asked_about():
    plan = solve({"Periods": 2}, Items=[water(pack_size=5)], Supply=[supply(3)])
    assert plan.supply.empty
    assert any(found.place == "Supply!C2" and "one pack" in found.what for found in plan.problem.warnings)
