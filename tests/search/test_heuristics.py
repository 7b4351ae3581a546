"""The steps that make and improve plans, each on its own."""

import threading

import numpy as np
import pytest

from hscp_excel.model.program import Role
from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.decisions import Decisions
from hscp_excel.rules.rulebook import build_field
from hscp_excel.search import tuning
from hscp_excel.search.by_item import ItemPrices, plans_by_item, plans_sharing_limits
from hscp_excel.search.field_search import FieldSearch
from hscp_excel.search.goals import Weighted
from hscp_excel.search.highs import Highs
from hscp_excel.search.incumbent import Incumbent
from hscp_excel.search.loading_trips import completed
from hscp_excel.search.local_search import LocalSearch
from hscp_excel.search.postponing import postponed
from hscp_excel.search.proof import prove
from hscp_excel.search.race import Race
from hscp_excel.search.switch_rounding import whole_choices, within_fleet
from hscp_excel.search.tidy import tidied
from tests.books import problem, row
from tests.rules.helpers import PLAIN, TWO_AREAS, demand, route, supply, water
from tests.search.operations import NO_HURRY, TEMPLATE, at_the_start


def first_plan(settings, **sheets):
    baseline = Baseline(problem({**PLAIN, **settings}, **sheets))
    model, incumbent = build_field(baseline, NO_HURRY), Incumbent(baseline, Weighted(), 0.0)
    relaxation = Highs(model.program.relaxed(), NO_HURRY)
    local_search = LocalSearch(model, incumbent, relaxation.solve().x, lambda: None)
    assert local_search.round_switches(relaxation, NO_HURRY)
    return local_search, incumbent


def test_a_rounded_plan_over_budget_is_cut_to_fit_and_then_improved():
    # Four part loads cost 20. Of the two that fit the budget, periods 2 and 4 leave least waiting.
    local_search, incumbent = first_plan(
        {"Periods": 4, "Budget": 10},
        Items=[water(shortfall_cost=9)],
        Vehicles=[row(vehicle="Truck", payload_kg=40)],
        Routes=[route(cost_per_trip=5)],
    )
    assert 0 < incumbent.best.ledger.money <= 10
    local_search.until_stalled(NO_HURRY)
    assert incumbent.best.decisions.trips.tolist() == [[0, 1, 0, 1]]
    assert incumbent.value == pytest.approx(10 + 2 * 30)


def test_the_first_plan_has_whole_packs_in_whole_trips():
    # In packs of 8, a need of 12 a period is 16, 8, 16.
    _, incumbent = first_plan(
        {"Periods": 3},
        Items=[water(pack_size=8)],
        Vehicles=[row(vehicle="Truck", payload_kg=12)],
        Routes=[route(cost_per_trip=1)],
        Demand=[row(area="Town", item="Water", quantity=12)],
    )
    assert incumbent.best.ledger.deprivation == 0
    assert incumbent.best.decisions.shipments.ravel().tolist() == [16, 8, 16]


def test_half_a_pack_in_the_relaxation_is_rounded_to_a_plan():
    _, incumbent = first_plan({"Budget": 7.5}, Items=[water(pack_size=1)])
    assert incumbent.best.decisions.shipments.sum() == 7


def test_the_search_starts_from_the_rounded_relaxation(monkeypatch):
    monkeypatch.setattr(Race, "run", lambda race, *_: race.publish())
    _, incumbent = at_the_start(problem(PLAIN))
    FieldSearch(incumbent.baseline, None, 1).improve(incumbent, NO_HURRY, 1)
    assert (incumbent.value, incumbent.bound) == pytest.approx((10, 10))


def two_items(settings, rates=(3, 3)):
    items = [water(deprivation_rate=rates[0]), row(item="Rice", deprivation_rate=rates[1])]
    wanted = {
        "Supply": [supply(100), supply(100, item="Rice")],
        "Demand": [demand(10), demand(10, item="Rice")],
    }
    return at_the_start(problem({**PLAIN, **settings}, Items=items, **wanted))


def nothing_sent(model, incumbent):
    return model.values(incumbent.baseline.decisions, incumbent.baseline.idle)


def test_item_by_item_each_item_is_planned_in_its_turn():
    model, incumbent = two_items({})
    plans = plans_by_item(model.program, nothing_sent(model, incumbent), NO_HURRY)
    assert [model.decisions(x).shipments.ravel().tolist() for x in plans] == [[10, 0], [10, 10]]


def test_a_large_model_gets_its_plan_and_bound_item_by_item(monkeypatch):
    monkeypatch.setattr(tuning, "MOST_ROWS_AT_ONCE", 0)
    monkeypatch.setattr(Race, "run", lambda race, *_: race.publish())
    _, incumbent = two_items({})
    FieldSearch(incumbent.baseline, None, 1).improve(incumbent, NO_HURRY, 1.0)
    assert (incumbent.value, incumbent.bound) == pytest.approx((20, 20))


def test_item_by_item_the_first_item_does_not_use_up_the_budget():
    model, incumbent = two_items({"Budget": 10})
    *_, x = plans_sharing_limits(model.program, nothing_sent(model, incumbent), NO_HURRY, lambda: None)
    assert model.decisions(x).shipments.ravel() == pytest.approx([5, 5])


def test_item_by_item_a_budget_goes_where_it_helps_most_and_counts_in_the_bound():
    model, incumbent = two_items({"Budget": 12}, rates=(3, 8))
    prices = ItemPrices(model.program, NO_HURRY)
    # All 10 of the rice and 2 of the water: 12 spent, and 8 x 3 unmet. With no budget it would be 20.
    assert max(prices.bounds()) == pytest.approx(36, rel=0.01)
    *_, x = plans_sharing_limits(
        model.program, nothing_sent(model, incumbent), NO_HURRY, lambda: prices.shares
    )
    assert model.decisions(x).shipments.ravel() == pytest.approx([2, 10])


def scarce_trips(trips):
    trucks = [row(vehicle="Truck", payload_kg=25, trips_per_period=trips)]
    wanted = {"Items": [water(carry_over="no")], "Demand": [demand(30), demand(30, "Village")]}
    return {**TWO_AREAS, **wanted, "Vehicles": trucks}


def test_rounding_keeps_within_a_fleet():
    model, _ = at_the_start(problem({**PLAIN, "Equity tolerance": 1}, **scarce_trips(3)))
    relaxation, is_trips = Highs(model.program.relaxed(), NO_HURRY), model.labels.role == Role.TRIPS
    x = np.where(is_trips, 1.2, relaxation.solve().x)
    assert np.ceil(within_fleet(relaxation, x)[is_trips] - 1e-6).sum() == 3


def test_rounding_sees_that_one_trip_cannot_visit_two_areas():
    # The relaxation gives each 12.5 of 30. In truth one gets nothing, so the band allows no more than 9.
    model, _ = at_the_start(problem({"Objective": "needs first"}, **scarce_trips(1)))
    relaxation = Highs(model.program.relaxed(), NO_HURRY)
    x = relaxation.solve().x
    assert model.program.value(x) == pytest.approx(3 * 35)
    assert model.program.value(whole_choices(relaxation, x)) == pytest.approx(3 * 2 * 21)


def test_the_proof_finds_the_optimum_and_proves_it():
    model, incumbent = at_the_start(problem({"Objective": "needs first"}, **scarce_trips(1)), gap=0)
    prove(model, incumbent, NO_HURRY, lambda _: None, threading.Event())
    assert (incumbent.value, incumbent.bound) == pytest.approx((3 * 51, 3 * 51))


def test_tidying_takes_out_what_is_drawn_or_sent_to_no_purpose():
    book = problem(
        {**PLAIN, "Format": 2, "Stock ahead days": 7}, Items=[water(pack_size=5)], Routes=[route()]
    )
    model, incumbent = at_the_start(book)
    incumbent.offer(Decisions(np.full((1, 1, 1), 15.0), np.ones((1, 1)), book.supply / 2))
    completed(model, model.program, incumbent, NO_HURRY)
    neat = tidied(incumbent.best, incumbent, NO_HURRY).decisions
    assert (neat.shipments.sum(), neat.supply.sum()) == pytest.approx((10, 10))


def test_a_trip_is_postponed_for_as_long_as_the_fleet_and_the_need_allow():
    trucks = {
        "Vehicles": [row(vehicle="Truck", payload_kg=20, trips_per_period=3)],
        "Routes": [route(closed_from=4)],
    }
    book = problem({**TEMPLATE, "Periods": 6}, Items=[water(carry_over="no")], **trucks)
    _, incumbent = at_the_start(book)
    at_once = np.array([[[60.0, 0, 0, 0, 0, 0]]])
    assert incumbent.offer(Decisions(at_once, at_once[0] / 20, np.vstack([at_once, 0 * at_once]))) == []
    assert postponed(incumbent.best, incumbent, NO_HURRY).decisions.trips.tolist() == [[1, 0, 2, 0, 0, 0]]
