"""Under needs first, money is saved with no aid given up."""

from dataclasses import replace

import numpy as np
import pytest

from hscp_excel.model.program import Role
from hscp_excel.plan.decisions import Decisions
from hscp_excel.search import tuning
from hscp_excel.search.field_search import FieldSearch
from hscp_excel.search.find_plan import find_plan
from hscp_excel.search.goals import LeastDeprivation, LeastMoney
from hscp_excel.search.highs import Highs
from hscp_excel.search.incumbent import Incumbent
from hscp_excel.search.loading_trips import completed
from hscp_excel.search.pack_rounding import whole_packs
from hscp_excel.search.right_vehicles import on_right_vehicles
from hscp_excel.watch import Watch
from tests.books import problem, row
from tests.rules.helpers import demand, route, supply, water
from tests.search.operations import NO_HURRY, TEMPLATE, at_the_start


@pytest.fixture
def as_a_larger_model(monkeypatch):
    monkeypatch.setattr(tuning, "SMALL_FOR_PACKS", 0)


def rice_and_salt(rice, salt, payload, salt_pack=None, **fleet):
    """`rice` and `salt` are the needs by period. Rice comes in bags of 50."""
    needs = {"Rice": rice, "Salt": salt}
    return problem(
        {**TEMPLATE, "Periods": len(rice)},
        Items=[
            row(item=item, weight_kg=1, pack_size=pack, carry_over="no")
            for item, pack in (("Rice", 50), ("Salt", salt_pack))
        ],
        Vehicles=[row(vehicle="Truck", payload_kg=payload, **fleet)],
        Routes=[route(cost_per_trip=10)],
        Supply=[supply(9999, item=item) for item in needs],
        Demand=[demand(q, item=i, period=p) for i in needs for p, q in enumerate(needs[i], 1) if q],
    )


def rounded(book, goal, sent):
    """From divisible goods, `sent` [item, period]."""
    model, incumbent = at_the_start(book)
    guide, labels = goal.guide(model), model.labels
    is_sent = labels.role == Role.SHIPMENT
    held = np.array(sent)[labels.item, labels.period] / model.unit(labels.item)
    lower, upper = np.where(is_sent, held, guide.lower), np.where(is_sent, held, guide.upper)
    x = Highs(replace(guide, lower=lower, upper=upper).relaxed(labels.is_switch), NO_HURRY).solve().x
    return incumbent.audited(model, whole_packs(guide, x, NO_HURRY, 1e-3))


@pytest.mark.parametrize("goal", [LeastMoney(0), LeastDeprivation()])
def test_a_bag_that_does_not_fit_gets_another_trip(as_a_larger_model, goal):
    plan = rounded(rice_and_salt([510], [490], 1000), goal, [[510], [490]])
    assert plan.ledger.deprivation == 0 and plan.decisions.trips.tolist() == [[2]]


def test_a_bag_rounded_before_gives_way_when_the_fleet_is_full(as_a_larger_model):
    book = rice_and_salt([400, 100], [549.5, 0], 999.5, salt_pack=1, trips_per_period=1)
    plan = rounded(book, LeastMoney(0), [[450, 50], [549.5, 0]])
    assert plan.decisions.shipments[0].tolist() == [[400, 100], [550, 0]]


@pytest.mark.parametrize(("budget", "payload"), [(1010, 5000), (None, 1000)], ids=["money", "room"])
def test_lesser_goods_give_way_to_the_last_bag_of_food_in_a_model_of_any_size(monkeypatch, budget, payload):
    monkeypatch.setattr(tuning, "SMALL_MODEL", 0)
    book = problem(
        {**TEMPLATE, "Periods": 1, "Budget": budget},
        Items=[
            row(item="Rice", weight_kg=1, pack_size=50, deprivation_rate=100),
            row(item="Rope", weight_kg=1, pack_size=1, deprivation_rate=1),
        ],
        Vehicles=[row(vehicle="Truck", payload_kg=payload)],
        Routes=[route(cost_per_trip=10)],
        Supply=[supply(9999, item=item, unit_cost=1) for item in ("Rice", "Rope")],
        Demand=[demand(540, item="Rice"), demand(900, item="Rope")],
    )
    plan = rounded(book, LeastDeprivation(), [[540], [460]])
    assert plan.decisions.shipments.ravel().tolist() == [550, 450]


def truck_and_van(need, **van):
    return problem(
        {**TEMPLATE, "Periods": 1},
        Items=[water(pack_size=5, carry_over="no")],
        Vehicles=[row(vehicle="Truck", payload_kg=100), row(vehicle="Van", payload_kg=15, **van)],
        Routes=[route(cost_per_trip=10), route(vehicle="Van", cost_per_trip=2)],
        Demand=[demand(need)],
        Supply=[supply(999)],
    )


def carrying(book, by_truck, by_van):
    loads, drawn = np.array([by_truck, by_van], dtype=float), np.zeros_like(book.supply)
    drawn[0] = loads.sum()
    return Decisions(loads[:, None, None], np.ceil(loads / (100, 15))[:, None], drawn)


@pytest.mark.parametrize(
    ("loads", "van", "trips"),
    [
        ((10, 0), {}, [0, 1]),
        ((70, 10), {}, [1, 0]),
        ((110, 0), {}, [1, 1]),
        ((95, 0), {}, [1, 0]),
        ((30, 0), {"trips_per_period": 1}, [1, 0]),
    ],
)
def test_the_same_goods_go_on_the_cheapest_vehicles_that_are_free(loads, van, trips):
    book = truck_and_van(sum(loads), **van)
    model, incumbent = at_the_start(book)
    assert not incumbent.offer(carrying(book, *loads))
    completed(model, model.program, incumbent, NO_HURRY)
    plan = on_right_vehicles(incumbent.best, incumbent, NO_HURRY)
    assert plan.decisions.trips.ravel().tolist() == trips and plan.ledger.deprivation == 0


def test_a_solve_with_no_time_for_money_still_takes_a_few_bags_off_the_large_truck(monkeypatch):
    book = truck_and_van(10)

    def only_builds(search, incumbent, *_):
        search.model = at_the_start(incumbent.baseline.problem)[0]

    monkeypatch.setattr(FieldSearch, "start", lambda _, incumbent, __: incumbent.offer(carrying(book, 10, 0)))
    monkeypatch.setattr(FieldSearch, "improve", only_builds)
    monkeypatch.setattr(Incumbent, "is_settled", False)
    assert find_plan(book, Watch()).ledger.money == 2


def test_making_it_cheaper_tries_the_trips_of_a_plan_that_the_proof_beat(monkeypatch):
    book = truck_and_van(15)
    model, thrifty = at_the_start(book)
    wasteful = Incumbent(thrifty.baseline, LeastMoney(0), 0.005)
    thrifty.offer(carrying(book, 0, 10))
    wasteful.offer(carrying(book, 15, 0))
    search = FieldSearch(thrifty.baseline, None, 1)
    search.model, search.own = model, thrifty
    monkeypatch.setattr("hscp_excel.search.field_search._from_relaxation", lambda race: None)
    monkeypatch.setattr("hscp_excel.search.race.prove", lambda *_: None)
    monkeypatch.setattr("hscp_excel.search.race.Race.run", lambda race, *_: None)
    search.improve(wasteful, NO_HURRY, 1)
    assert (wasteful.best.ledger.money, wasteful.best.ledger.deprivation) == (2, 0)
