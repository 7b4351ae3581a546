"""The bound: it is valid, and it sees what the plain relaxation does not."""

import numpy as np
import pytest

from hscp_excel.search import tuning
from hscp_excel.search.cuts import tightened
from hscp_excel.search.find_plan import find_plan
from hscp_excel.search.highs import Highs
from hscp_excel.search.item_bound import item_bounds
from hscp_excel.watch import Watch
from tests.benchmarks.plain_formulation import plain_model
from tests.benchmarks.random_books import random_format_2
from tests.books import problem, row
from tests.rules.helpers import PLAIN, TWO_AREAS, demand, route, supply, water
from tests.rules.test_random_workbooks import check_needs_first, check_weighted, minimum
from tests.search.operations import NO_HURRY, TEMPLATE, at_the_start


def test_half_a_truck_feeds_no_one():
    trucks = {"Vehicles": [row(vehicle="Truck", payload_kg=30)], "Routes": [route(cost_per_trip=10)]}
    model, incumbent = at_the_start(
        problem({**TEMPLATE, "Budget": 5}, Items=[water(carry_over="no")], **trucks)
    )
    # With half a trip, half of the 10 go unmet: 3 x (5 + 4 + 3 + 2 + 1). In truth all do: 3 x 55.
    assert Highs(model.program.relaxed(), NO_HURRY).solve().bound == pytest.approx(45)
    tightened(
        model, model.program, incumbent.baseline, NO_HURRY, lambda answer: incumbent.prove(answer.bound)
    )
    assert 80 < incumbent.bound <= 165


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(100, 140, 2))
def test_the_inequalities_never_cut_off_the_optimum(seed):
    book = random_format_2(seed)
    model, incumbent = at_the_start(book)
    tight = tightened(
        model, model.program, incumbent.baseline, NO_HURRY, lambda answer: incumbent.prove(answer.bound)
    )
    exact, optimum = Highs(tight, NO_HURRY, mip_rel_gap=0.0).solve(), minimum(plain_model(book)[0])
    assert exact.bound == (np.inf if optimum is None else pytest.approx(optimum, rel=1e-5, abs=1e-3))


def test_one_trip_cannot_visit_two_areas():
    # One area gets nothing, so the band allows the other no more than 9 of its 30.
    book = problem(
        {"Objective": "needs first"},
        **TWO_AREAS | {"Demand": [demand(30), demand(30, "Village")]},
        Items=[water(carry_over="no")],
        Vehicles=[row(vehicle="Truck", payload_kg=25, trips_per_period=1)],
    )
    plan = find_plan(book, Watch(), gap=0)
    assert (plan.objective, plan.bound) == pytest.approx((3 * 51, 3 * 51))


def test_item_by_item_a_budget_counts_in_the_bound():
    book = problem(
        {**PLAIN, "Budget": 12},
        Items=[water(deprivation_rate=3), row(item="Rice", deprivation_rate=8)],
        Supply=[supply(100), supply(100, item="Rice")],
        Demand=[demand(10), demand(10, item="Rice")],
    )
    # All 10 of the rice and 2 of the water: 12 spent, and 8 x 3 unmet. With no budget it would be 20.
    assert max(item_bounds(at_the_start(book)[0].program, NO_HURRY)) == pytest.approx(36, rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(1000, 1012))
def test_the_way_of_a_large_model_reaches_the_optimum_under_any_mix_of_rules(seed, monkeypatch):
    monkeypatch.setattr(tuning, "MOST_ROWS_AT_ONCE", 0)
    book = random_format_2(seed)
    (check_weighted if book.settings.objective == "weighted" else check_needs_first)(book)
