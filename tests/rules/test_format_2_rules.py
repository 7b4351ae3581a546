"""Each rule of format 2 on a case worked by hand."""

import pytest

from hscp_excel import read_workbook
from hscp_excel.search.find_plan import find_plan
from hscp_excel.watch import Watch
from tests.benchmarks.cases import references
from tests.books import row, shared
from tests.rules import helpers
from tests.rules.helpers import DEPOT, HUB, TOWN, TWO_AREAS, costs, delivered, demand, route, supply, water

MEALS = [water(carry_over="no")]
FREE_ROAD = [route()]


def solve(settings=None, **sheets):
    return helpers.solve({"Format": 2, "Equity tolerance": 1, **(settings or {})}, **sheets)


def stock(quantity, site="Depot", **more):
    return row(site=site, item="Water", quantity=quantity, **more)


def sent(plan):
    return pytest.approx(plan.decisions.shipments[:, 0].sum(axis=0).tolist())


def test_each_further_tenth_that_is_unmet_costs_more():
    # 2.5 of 10 are unmet: 2.5 on the clock, and twice (1.5 + 0.5) beyond the first and second tenths.
    plan = solve({"Fairness": 2}, Items=MEALS, Routes=FREE_ROAD, Supply=[supply(7.5)])
    assert costs(plan) == (0, 0, 3 * (2.5 + 2 * 2))


def test_fairness_measures_need_that_carries_over_against_all_need_to_date():
    # Period 1: 10 wait, and 9 + 8 + ... + 1 = 45. Period 2: 10 + 2 x 10 on the clock, and 90.
    assert costs(solve({"Fairness": 1, "Periods": 2}, Supply=[])) == (0, 0, 3 * (10 + 45 + 30 + 90))


def test_fairness_shares_scarce_goods_with_the_dearer_area():
    plan = solve({"Fairness": 1}, **TWO_AREAS, Supply=[supply(10)])
    assert (delivered(plan), delivered(plan, "Village")) == ([5], [5])


def test_fairness_makes_half_rations_of_a_feast_and_a_famine():
    plan = solve({"Fairness": 1, "Periods": 4}, Items=MEALS, Supply=[], Stock=[stock(22)])
    assert delivered(plan) == [5.5] * 4


def test_an_area_is_stocked_before_its_road_closes():
    plan = solve({"Periods": 3, "Stock ahead days": 2}, Items=MEALS, Routes=[route(closed_from=2)])
    assert (sent(plan), delivered(plan)) == ([30, 0, 0], [10, 10, 10])


@pytest.mark.parametrize(
    "limit",
    [
        {"Sites": [DEPOT, {**TOWN, "Stock ahead days": 1}]},
        {"Items": [water(carry_over="no", stock_ahead_days=1.9)]},
        {"Capacities": [row(site="Town", storage=10)]},
    ],
)
def test_an_area_holds_no_more_than_it_may(limit):
    sheets = {"Items": MEALS, "Routes": [route(closed_from=2)], **limit}
    assert sent(solve({"Periods": 3, "Stock ahead days": 9}, **sheets)) == [20, 0, 0]


def test_a_pack_is_opened_in_the_area_and_its_rest_kept():
    plan = solve({"Periods": 2, "Stock ahead days": 1}, Items=[water(carry_over="no", pack_size=25)])
    assert (sent(plan), delivered(plan)) == ([25, 0], [10, 10])


def test_an_area_rations_its_own_stock_and_is_left_out_of_the_band():
    plan = solve(
        {"Periods": 2, "Equity tolerance": 0},
        **TWO_AREAS,
        Items=MEALS,
        Supply=[],
        Stock=[stock(15, "Town")],
    )
    assert (delivered(plan), delivered(plan, "Village")) == ([10, 5], [0, 0])


def test_goods_wait_at_the_hub_where_sending_them_ahead_gains_nothing():
    plan = solve({"Periods": 3, "Stock ahead days": 9}, Items=MEALS, Supply=[], Stock=[stock(30)])
    assert sent(plan) == [10, 10, 10]


def test_a_trip_is_made_no_sooner_than_it_is_needed():
    sheets = {"Routes": [route(cost_per_trip=1)], "Demand": [demand(10, period=3)]}
    assert sent(solve({"Periods": 3, "Stock ahead days": 9}, **sheets)) == [0, 0, 10]


def test_a_ships_cargo_stays_in_the_port_and_is_paid_for_there():
    plan = solve(
        {"Periods": 3},
        Sites=[HUB, TOWN],
        Items=[water(carry_over="no", holding_cost=0.1)],
        Routes=[route("Hub")],
        Supply=[],
        Stock=[stock(100, "Hub", arrives=2)],
    )
    assert delivered(plan) == [0, 10, 10]
    assert costs(plan) == (0.1 * (90 + 80), 0, 30)


def fleet(hours, **more):
    trucks = [row(vehicle="Truck", payload_kg=1, number=2, **more)]
    return {"Items": MEALS, "Vehicles": trucks, "Routes": [route(round_trip_hours=hours)]}


def test_a_fleet_makes_the_trips_that_fit_its_hours():
    assert delivered(solve(**fleet(3))) == [5]
    assert delivered(solve(**fleet(3, hours_per_day=5))) == [3]
    assert delivered(solve(**fleet(3, trips_per_period=4))) == [4]


def test_a_long_trip_takes_hours_from_the_next_period():
    # Two trips of 12 hours take all 16 of period 1, and 8 of period 2. That leaves room to start one more.
    assert delivered(solve({"Periods": 2}, **fleet(12))) == [2, 1]


def test_a_pack_is_never_split_between_trips():
    sheets = {"Items": [water(pack_size=6)], "Vehicles": [row(vehicle="Truck", payload_kg=10)]}
    plan = helpers.solve(**sheets, Routes=[route(cost_per_trip=1)], Demand=[demand(18)])
    assert plan.decisions.trips.sum() == 3


def test_large_packs_of_two_items_share_a_trip_only_where_both_fit():
    # By weight 19 kg is two trips, but 6 fits with neither 6 nor 7.
    plan = helpers.solve(
        Items=[water(pack_size=6), row(item="Rice", weight_kg=1, pack_size=7)],
        Vehicles=[row(vehicle="Truck", payload_kg=10, trips_per_period=2)],
        Routes=FREE_ROAD,
        Supply=[supply(99), supply(99, item="Rice")],
        Demand=[demand(12), demand(7, item="Rice")],
    )
    assert (delivered(plan), delivered(plan, item="Rice")) == ([6], [7])


@pytest.mark.slow
@pytest.mark.parametrize("case", [f"rules-{number}" for number in range(1, 9)])
def test_known_optima(case):
    plan = find_plan(read_workbook(shared(f"cases/format-2/{case}.xlsx")), Watch(), gap=0, time_limit=600)
    assert plan.status == "optimal"
    assert plan.objective == pytest.approx(references()[case].best_known, rel=1e-7)
