"""Plans that kept every rule and were still absurd, restated under the template's defaults."""

import random

import numpy as np
import pytest

from hscp_excel import read_workbook, solve
from hscp_excel.features.new.examples import example_cells
from hscp_excel.features.solve.planner import make_plan
from hscp_excel.plan.decisions import Decisions, load_in
from hscp_excel.reading.reader import build_problem, read_tables
from hscp_excel.watch import Watch
from tests.benchmarks.cases import references
from tests.books import problem, row, shared
from tests.rules.helpers import DEPOT, TOWN, VILLAGE, delivered, demand, route, supply, water
from tests.search.operations import TEMPLATE

MEALS = [water(carry_over="no")]
TRUCK = [row(vehicle="Truck", payload_kg=10_000)]
TWO_CAMPS = {
    "Sites": [DEPOT, TOWN, VILLAGE],
    "Items": MEALS,
    "Demand": [demand(1000), demand(1000, "Village")],
}


def planned(settings=None, **sheets):
    return solve(problem({**TEMPLATE, **(settings or {})}, **sheets))


def test_a_hamlet_that_cannot_be_served_holds_back_no_one():
    routes = [route(cost_per_trip=100), route(to="Village", cost_per_trip=9000)]
    plan = planned({"Budget": 500}, **TWO_CAMPS, Routes=routes, Supply=[supply(5000)])
    assert (delivered(plan), delivered(plan, "Village")) == ([1000], [0])


@pytest.mark.parametrize(("settings", "closed"), [({}, 2), ({"Budget": 200}, None)])
def test_one_full_truck_serves_the_month(settings, closed):
    routes = [route(cost_per_trip=200, closed_from=closed)]
    plan = planned(
        {"Periods": 4, **settings},
        Vehicles=TRUCK,
        Routes=routes,
        Supply=[supply(9000)],
        Demand=[demand(1000)],
    )
    assert plan.decisions.trips.tolist() == [[1, 0, 0, 0]]
    assert delivered(plan) == [1000] * 4


@pytest.mark.parametrize(
    ("settings", "dearer"), [(TEMPLATE, 1.05), (TEMPLATE, 1), ({"Objective": "needs first"}, 1)], ids=str
)
def test_two_camps_share_alike_in_every_period(settings, dearer):
    routes, scarce = (
        [route(cost_per_unit=1), route(to="Village", cost_per_unit=dearer)],
        400 if dearer > 1 else 300,
    )
    plan = solve(problem({**settings, "Periods": 3}, **TWO_CAMPS, Routes=routes, Supply=[supply(scarce)]))
    # Evenness only breaks a tie, and is found to a thousandth of the need.
    assert plan.ledger.delivered[1:, 0].ravel() == pytest.approx([scarce / 2] * 6, abs=1)


def test_the_only_flight_carries_the_ration_in_proportion():
    parts = {"Cereal": 2.8, "Pulses": 0.42, "Oil": 0.28}
    plan = planned(
        Sites=[DEPOT, {**TOWN, "Population": 20_000}],
        Items=[row(item=name, weight_kg=1, need_per_person=kg, ration="Food") for name, kg in parts.items()],
        Vehicles=[row(vehicle="Truck", payload_kg=3500, trips_per_period=1)],
        Supply=[supply(90_000, item=name) for name in parts],
        Demand=[],
    )
    assert plan.decisions.shipments.ravel() == pytest.approx([2800, 420, 280], rel=0.05)


def test_meals_that_were_missed_are_not_made_up():
    plan = planned(
        {"Periods": 4, "Stock ahead days": 0},
        Sites=[DEPOT, {**TOWN, "Population": 10}],
        Items=[water(need_per_person=2)],
        Routes=[route(closed_from=2, closed_until=3)],
        Demand=[],
    )
    assert delivered(plan) == [20, 0, 0, 20]


def kits_and_water(trips):
    return problem(
        {"Objective": "needs first"},
        Sites=[DEPOT, TOWN, VILLAGE],
        Items=[water(deprivation_rate=1), row(item="Kit", weight_kg=20, pack_size=1, deprivation_rate=50)],
        Vehicles=[row(vehicle="Truck", payload_kg=10_000, trips_per_period=trips)],
        Routes=[route(cost_per_trip=200), route(to="Village", cost_per_trip=200)],
        Supply=[supply(95_000), supply(9, item="Kit")],
        Demand=[
            demand(150_000),
            demand(150_000, "Village"),
            demand(3, item="Kit"),
            demand(8, "Village", "Kit"),
        ],
    )


@pytest.mark.parametrize("trips", [6, 20])
def test_a_small_item_does_not_hide_in_the_gap_of_a_large_one(trips):
    plan = solve(kits_and_water(trips))
    assert (plan.status, plan.ledger.delivered[:, 1].sum()) == ("optimal", 9)


def test_kits_left_out_of_a_plan_that_is_within_gap_are_sent():
    book = kits_and_water(20)
    best, water_only = solve(book).decisions, np.array([[1.0], [0.0]])
    start = Decisions(best.shipments * water_only, best.trips, best.supply * water_only)
    assert make_plan(book, Watch(), gap=1, start=start).ledger.delivered[:, 1].sum() == 9


def test_one_fingerprint_gives_one_plan_whatever_the_order_of_rows():
    typed, plans = read_tables(example_cells("pandemic")), []
    shuffled = typed
    for sheet in ("Sites", "Items", "Vehicles", "Routes", "Capacities"):
        shuffled = shuffled.with_rows(sheet, random.Random(1).sample(typed[sheet].rows, len(typed[sheet])))
    for tables in (typed, shuffled):
        plan = solve(build_problem(tables), gap=0.05)
        plans.append((plan.problem.fingerprint, sorted(map(str, plan.to_dict()["shipments"]))))
    assert plans[0] == plans[1]


@pytest.mark.slow
def test_somalia_is_fed_through_the_rains_in_full_trucks():
    book, reference = read_workbook(shared("cases/format-2/somalia-2022.xlsx")), references()["somalia-2022"]
    watch = Watch(lambda now: now.objective and now.objective <= reference.best_known and watch.stop.set())
    plan = make_plan(book, watch, time_limit=600)
    cereal, need = plan.ledger.delivered[book.is_area, 0], book.need[book.is_area, 0]
    assert plan.objective <= reference.best_known
    assert cereal.sum() >= 0.95 * need.sum()
    assert (cereal.sum(axis=1) >= 0.6 * need.sum(axis=1)).all()
    assert (cereal[:, 4:9] > 0).all()
    trips, shipments = plan.decisions.trips, plan.decisions.shipments
    loads = np.max([load_in(m, book, shipments) / hold[:, None] for m, hold in book.holds.items()], axis=0)
    assert ((trips > 0) & (loads - trips + 1 < 0.25)).sum() <= 0.05 * trips.sum()
