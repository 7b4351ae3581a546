"""Whole trips where a ration's parts lie in different stores and the fleet has no hours to spare."""

from itertools import islice

import numpy as np
import pytest

from hscp_excel.search import tuning
from hscp_excel.search.diving import Dive
from hscp_excel.search.find_plan import find_plan
from hscp_excel.watch import Watch
from tests.books import problem, row
from tests.rules.helpers import demand, route, supply, water
from tests.search.operations import NO_HURRY, TEMPLATE, at_the_start, split_stores


def dive_for(book):
    model, incumbent = at_the_start(book)
    return Dive(model, incumbent.goal.guide(model), NO_HURRY)


def two_trucks(**settings):
    return problem(
        {**TEMPLATE, "Periods": 1, **settings},
        Items=[water(carry_over="no")],
        Vehicles=[row(vehicle="Truck", payload_kg=100), row(vehicle="Van", payload_kg=15)],
        Routes=[route(cost_per_trip=10), route(vehicle="Van", cost_per_trip=2)],
        Demand=[demand(230)],
        Supply=[supply(999)],
    )


def test_the_small_truck_carries_what_the_large_ones_leave():
    dive = dive_for(two_trucks())
    assert dive.afresh() and dive.trips.tolist() == [[2], [2]]


def test_trips_that_the_budget_rules_out_give_way():
    dive = dive_for(two_trucks(Budget=20))
    assert dive.around(np.array([[3.0], [0]]), np.zeros((2, 1), dtype=bool))
    assert dive.trips.tolist() == [[2], [0]]


def test_going_over_the_periods_again_gains():
    dive = dive_for(split_stores(areas=6, periods=4))
    dive.afresh()
    first = dive.value
    list(islice(dive.again(1), 12))
    assert dive.value < first


@pytest.mark.parametrize("people", [5_000, 60_000])
def test_a_solve_dives_whatever_the_size_of_the_areas(monkeypatch, people):
    monkeypatch.setattr(tuning, "IDLE_SWEEPS", 0)
    monkeypatch.setattr(tuning, "IDLE_ROUNDS", 0.02)
    monkeypatch.setattr(tuning, "NOTICEABLE_ROUND", 1)
    monkeypatch.setattr("hscp_excel.search.field_search.Race.run", lambda race, *_: race.publish())
    monkeypatch.setattr("hscp_excel.search.race.prove", lambda *_: None)
    monkeypatch.setattr("hscp_excel.search.race.Race.offer_to_the_proof", lambda race: None)

    def score():
        return find_plan(split_stores(periods=6, people=people), Watch(), time_limit=600).objective

    with_it = score()
    monkeypatch.setattr(Dive, "around", lambda *_: False)
    assert with_it < 0.8 * score()
