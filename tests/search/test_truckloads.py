"""The trip planner and the tightened bound, each by its own result."""

import threading
from itertools import islice

import numpy as np
import pytest

from hscp_excel.plan.baseline import Baseline
from hscp_excel.problem.schema.choices import Measure
from hscp_excel.search import tuning
from hscp_excel.search.cuts import tightened
from hscp_excel.search.find_plan import find_plan
from hscp_excel.search.highs import Highs
from hscp_excel.search.loading_trips import load_and_offer
from hscp_excel.search.proof import prove
from hscp_excel.search.quick.quick_plan import make_quick_plan
from hscp_excel.search.truckloads.bundles import Family, bundled, families_of
from hscp_excel.search.truckloads.fitting import Choices, fitted
from hscp_excel.search.truckloads.trip_planner import TripPlanner, are_most_loads_for_large_areas
from hscp_excel.sheets.results.story import certainty
from hscp_excel.watch import Watch
from tests.benchmarks.plain_formulation import plain_model
from tests.benchmarks.random_books import random_format_2
from tests.books import problem, row
from tests.rules.helpers import DEPOT, TOWN, demand, route, supply, water
from tests.rules.test_random_workbooks import check_needs_first, check_weighted, minimum
from tests.search.operations import NO_HURRY, TEMPLATE, at_the_start, response

ONE_TOWN = {
    "Items": [water(carry_over="no")],
    "Vehicles": [row(vehicle="Truck", payload_kg=30)],
    "Routes": [route(cost_per_trip=10)],
}


def planned_trips(book, rounds=1):
    model, incumbent = at_the_start(book)
    planner = TripPlanner(incumbent.baseline, incumbent.goal, NO_HURRY, 1)
    trips = [found for found in islice(planner.rounds(), rounds) if found is not None][-1]
    load_and_offer(model, incumbent.goal.guide(model), trips, incumbent, NO_HURRY)
    return incumbent.best


def test_a_ration_and_the_kits_are_one_family_and_weigh_the_same_as_bundles():
    book = response()
    families = families_of(at_the_start(book)[1].baseline)
    assert families == [Family([0, 1], [2])]
    rough, _ = bundled(book, families)
    assert rough.need.sum(axis=(0, 2)) @ rough.size_in(Measure.KG) == pytest.approx(
        book.need.sum(axis=(0, 2)) @ [1, 1, 4]
    )


def test_water_from_a_well_is_a_family_of_its_own():
    book = problem(
        TEMPLATE,
        Sites=[DEPOT, TOWN, row(site="Well", type="Government")],
        Items=[water(carry_over="no"), row(item="Rice", weight_kg=1, carry_over="no")],
        Routes=[route(), route("Well")],
        Supply=[supply(99, "Well"), supply(99, item="Rice")],
        Demand=[demand(20), demand(10, item="Rice")],
    )
    assert families_of(at_the_start(book)[1].baseline) == [Family([0], []), Family([1], [])]


def test_a_town_gets_a_full_truck_every_third_period():
    plan = planned_trips(problem({**TEMPLATE, "Periods": 6}, **ONE_TOWN))
    assert (plan.decisions.trips.sum(), plan.ledger.deprivation) == (2, 0)


def test_with_money_for_one_trip_it_comes_first_and_is_rationed():
    plan = planned_trips(problem({**TEMPLATE, "Periods": 6, "Budget": 15}, **ONE_TOWN), rounds=2)
    assert plan.decisions.trips.tolist() == [[1, 0, 0, 0, 0, 0]]
    assert plan.ledger.delivered[1, 0] == pytest.approx([5] * 6)


def test_fitting_swaps_two_schedules_where_neither_could_change_alone():
    # Both periods are full. Each customer would rather have the other's.
    use = np.array([[1.0, 0], [0, 1], [0, 1], [1, 0]])
    choices = Choices(
        np.array([0, 0, 1, 1]), np.array([5.0, 1, 5, 1]), use, np.ones(2), np.full(2, 9.0), np.ones(2, bool)
    )
    assert fitted(choices, np.array([0, 2]), 10, np.random.default_rng(0)).tolist() == [1, 3]


def test_its_plan_is_far_better_than_the_quick_one_and_near_the_bound():
    book = response()
    model, incumbent = at_the_start(book)
    make_quick_plan(incumbent, NO_HURRY)
    tightened(model, model.program, incumbent, NO_HURRY, lambda: None)
    deprivation = planned_trips(book, rounds=4).ledger.deprivation
    assert incumbent.bound <= deprivation < 0.6 * incumbent.value
    assert deprivation < 1.5 * incumbent.bound


def test_a_solve_goes_by_truckloads_and_the_tightened_bound(monkeypatch):
    monkeypatch.setattr(tuning, "FEW_SWITCHES", 0)
    monkeypatch.setattr(tuning, "IDLE_ROUNDS", 0.02)
    monkeypatch.setattr("hscp_excel.search.proof._branch_and_bound", lambda *_: None)
    monkeypatch.setattr("hscp_excel.search.race.Race.offer_to_the_proof", lambda race: None)
    monkeypatch.setattr("hscp_excel.search.race.Race.run", lambda race, *_: race.proof.result())
    book = response(trucks=1)
    model, quick = at_the_start(book)
    make_quick_plan(quick, NO_HURRY)
    plan = find_plan(book, Watch(), time_limit=600)
    assert plan.objective < 0.8 * quick.value
    assert plan.bound > 1.02 * Highs(model.program.relaxed(), NO_HURRY).solve().bound


def test_where_most_loads_go_to_large_areas_the_relaxation_is_rounded_first():
    def are_large(need):
        book = problem({**TEMPLATE, "Periods": 6}, **ONE_TOWN, Demand=[demand(need)])
        return are_most_loads_for_large_areas(Baseline(book))

    assert (are_large(60), are_large(61)) == (False, True)


def test_with_trucks_and_money_to_spare_the_proof_rounds_its_relaxation_into_a_plan(monkeypatch):
    monkeypatch.setattr(tuning, "FEW_SWITCHES", 0)
    monkeypatch.setattr("hscp_excel.search.proof._branch_and_bound", lambda *_: None)
    model, incumbent = at_the_start(problem({**TEMPLATE, "Periods": 6}, **ONE_TOWN))
    prove(model, incumbent, NO_HURRY, lambda _: None, threading.Event())
    assert incumbent.value == 0


def test_the_tightened_bound_sees_that_half_a_truck_feeds_no_one():
    model, incumbent = at_the_start(problem({**TEMPLATE, "Budget": 5}, **ONE_TOWN))
    # With half a trip, half of the 10 go unmet: 3 x (5 + 4 + 3 + 2 + 1). In truth all do: 3 x 55.
    assert Highs(model.program.relaxed(), NO_HURRY).solve().bound == pytest.approx(45)
    tightened(model, model.program, incumbent, NO_HURRY, lambda: None)
    assert 80 < incumbent.bound <= 165


@pytest.mark.parametrize("seed", range(100, 140, 2))
def test_the_inequalities_never_cut_off_the_optimum(seed):
    book = random_format_2(seed)
    model, incumbent = at_the_start(book)
    incumbent.best = None
    exact = Highs(
        tightened(model, model.program, incumbent, NO_HURRY, lambda: None)[0], NO_HURRY, mip_rel_gap=0.0
    ).solve()
    optimum = minimum(plain_model(book)[0])
    assert exact.bound == (np.inf if optimum is None else pytest.approx(optimum, rel=1e-5, abs=1e-3))


@pytest.mark.parametrize("seed", range(1000, 1012))
def test_it_copes_with_any_mix_of_rules(seed, monkeypatch):
    monkeypatch.setattr(tuning, "FEW_SWITCHES", 0)
    book = random_format_2(seed)
    (check_weighted if book.settings.objective == "weighted" else check_needs_first)(book)


def test_a_search_that_has_stopped_gaining_ends_says_so_and_repeats(monkeypatch):
    for name, value in {"FEW_SWITCHES": 0, "IDLE_ROUNDS": 0.02, "IDLE_WORK": 1}.items():
        monkeypatch.setattr(tuning, name, value)
    monkeypatch.setattr(
        "hscp_excel.search.proof._branch_and_bound", lambda *arguments: arguments[3].signals[-1].wait()
    )
    first, second = (find_plan(response({"Periods": 4}, towns=3), Watch(), time_limit=600) for _ in range(2))
    assert (first.status, first.has_stopped_gaining) == ("feasible", True)
    assert "stopped gaining" in certainty(first) and "set Gap to 0" in certainty(first)
    assert np.array_equal(first.decisions.shipments, second.decisions.shipments)


def test_the_trips_of_a_start_that_breaks_a_rule_are_tried(monkeypatch):
    start = planned_trips(problem({**TEMPLATE, "Periods": 6}, **ONE_TOWN)).decisions
    for step in ("_from_relaxation", "FieldSearch.start", "_top_up_with_money_left", "Race.run"):
        monkeypatch.setattr(f"hscp_excel.search.field_search.{step}", lambda *_: None)
    less = problem({**TEMPLATE, "Periods": 6}, **ONE_TOWN, Supply=[supply(20)])
    plan = find_plan(less, Watch(), start=start)
    assert (plan.decisions.trips.sum(), plan.ledger.delivered.sum()) == pytest.approx((2, 50))


def test_trips_are_chosen_for_what_the_money_really_buys(monkeypatch):
    """Oil is in stock and is the dear part, so a ration costs less than its bundle seems to."""
    towns, parts = [f"Town {n}" for n in range(6)], {"Rice": (4, 0.5), "Oil": (1, 4)}
    book = problem(
        {**TEMPLATE, "Periods": 4, "Budget": 50_000},
        Sites=[
            row(site="Depot", type="Government"),
            *(row(site=t, type="Area", population=1500) for t in towns),
        ],
        Items=[row(item=i, weight_kg=1, need_per_person=kg, ration="Food") for i, (kg, _) in parts.items()],
        Vehicles=[row(vehicle="Truck", payload_kg=4000)],
        Routes=[route(to=town, cost_per_trip=50) for town in towns],
        Stock=[row(site="Depot", item="Oil", quantity=36_000)],
        Supply=[supply(kg * 9000, item=item, unit_cost=price) for item, (kg, price) in parts.items()],
        Demand=[],
    )
    for step in (
        "FieldSearch.start",
        "_top_up_with_money_left",
        "Race.run",
        "Race.start_proof",
        "Race.offer_to_the_proof",
    ):
        monkeypatch.setattr(f"hscp_excel.search.field_search.{step}", lambda *_, **__: None)
    monkeypatch.setattr(tuning, "FEW_SWITCHES", 0)
    monkeypatch.setattr(tuning, "IDLE_ROUNDS", 0.002)

    def tonnes():
        return find_plan(book, Watch(), time_limit=600).ledger.delivered.sum() / 1000

    bolder = tonnes()
    monkeypatch.setattr(tuning, "MORE_MONEY", ())
    assert bolder > 1.1 * tonnes()
