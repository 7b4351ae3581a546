"""Whichever step made a plan, it is repaired, filled up and put on the cheapest vehicles."""

import numpy as np
import pytest

from hscp_excel.plan.audit import audit
from hscp_excel.plan.decisions import Decisions, fewest_trips, idle_decisions
from hscp_excel.search.find_plan import find_plan
from hscp_excel.watch import Watch
from tests.books import problem, row
from tests.rules.helpers import DEPOT, HUB, PLAIN, TOWN, demand, route, supply, water
from tests.search.operations import TEMPLATE

RICE = 0


def with_rice_alone(needed, sent):
    """`needed` and `sent` are by period. A truck holds 1,000 kg, and 40 nets are needed from the start."""
    book = problem(
        {**TEMPLATE, "Periods": 2, "Stock ahead days": 0},
        Items=[
            row(item="Rice", weight_kg=1, carry_over="no", deprivation_rate=100),
            row(item="Nets", weight_kg=1, pack_size=10, carry_over="yes", deprivation_rate=0.1),
        ],
        Vehicles=[row(vehicle="Truck", payload_kg=1000)],
        Routes=[route(cost_per_trip=10)],
        Supply=[supply(9999, item=item) for item in ("Rice", "Nets")],
        Demand=[
            *(demand(kg, item="Rice", period=period) for period, kg in enumerate(needed, 1)),
            demand(40, item="Nets", period=1),
        ],
    )
    plan = idle_decisions(book)
    plan.shipments[0, RICE], plan.supply[0, RICE] = sent, sent
    plan.trips[:] = fewest_trips(book, plan.shipments)
    return book, plan


def finished(book, start):
    """With no time to search."""
    return find_plan(book, Watch(), time_limit=0, start=start)


@pytest.mark.parametrize(("rice", "trips"), [((1000, 900), 3), ((900, 1000), 2), ((1000, 1000), 3)])
def test_need_that_idle_goods_can_meet_is_met(rice, trips):
    plan = finished(*with_rice_alone(rice, rice))
    assert (plan.ledger.deprivation, plan.decisions.trips.sum()) == (0, trips)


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
    plan = finished(book, carrying(book, *loads))
    assert plan.decisions.trips.ravel().tolist() == trips and plan.ledger.deprivation == 0


def test_what_is_drawn_or_sent_to_no_purpose_is_taken_out():
    book = problem(
        {**PLAIN, "Format": 2, "Stock ahead days": 7}, Items=[water(pack_size=5)], Routes=[route()]
    )
    neat = finished(book, Decisions(np.full((1, 1, 1), 15.0), np.ones((1, 1)), book.supply / 2)).decisions
    assert (neat.shipments.sum(), neat.supply.sum()) == pytest.approx((10, 10))


def test_a_trip_is_postponed_for_as_long_as_the_fleet_and_the_need_allow():
    trucks = {
        "Vehicles": [row(vehicle="Truck", payload_kg=20, trips_per_period=3)],
        "Routes": [route(closed_from=4)],
    }
    book = problem({**TEMPLATE, "Periods": 6}, Items=[water(carry_over="no")], **trucks)
    at_once = np.array([[[60.0, 0, 0, 0, 0, 0]]])
    start = Decisions(at_once, at_once[0] / 20, np.vstack([at_once, 0 * at_once]))
    assert finished(book, start).decisions.trips.tolist() == [[1, 0, 2, 0, 0, 0]]


def test_a_start_that_breaks_a_rule_is_repaired():
    trucks = {"Vehicles": [row(vehicle="Truck", payload_kg=30)], "Routes": [route(cost_per_trip=10)]}
    rich, poor = (
        problem({**TEMPLATE, "Periods": 6}, Items=[water(carry_over="no")], Supply=[supply(most)], **trucks)
        for most in (100, 20)
    )
    plan = finished(poor, find_plan(rich, Watch()).decisions)
    assert not audit(poor, plan.decisions)[1] and plan.ledger.delivered.sum() == pytest.approx(60)


def test_a_mixed_load_takes_the_direct_road_where_that_is_cheaper():
    items = ("Rice", "Beans")
    book = problem(
        {**TEMPLATE, "Periods": 1},
        Sites=[DEPOT, HUB, TOWN],
        Items=[row(item=item, weight_kg=1, carry_over="no") for item in items],
        Vehicles=[row(vehicle="Truck", payload_kg=100)],
        Routes=[route(to="Hub", cost_per_trip=34), route("Hub", cost_per_trip=20), route(cost_per_trip=42)],
        Supply=[],
        Stock=[supply(50, item=item) for item in items],
        Demand=[demand(50, item=item) for item in items],
    )
    by_the_hub = np.array([50.0, 50, 0])[:, None, None].repeat(2, axis=1)
    start = Decisions(by_the_hub, fewest_trips(book, by_the_hub), np.zeros_like(book.supply))
    assert finished(book, start).decisions.trips.ravel().tolist() == [0, 0, 1]
