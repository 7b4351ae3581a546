"""The dispatcher on seeded operations with several stores, shared trucks, breakdowns and days off."""

import datetime
import random
from dataclasses import replace

import pytest

from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.ledger import tally
from hscp_excel.plan.plan import Plan, Status
from hscp_excel.plan.round_names import with_named_rounds
from hscp_excel.plan.timetable import make_timetable, timetable_of
from hscp_excel.search.kernel import Kernel
from tests.books import problem, row
from tests.rules.helpers import DEPOT, demand, route, water
from tests.rules.rounds_books import FORMAT_3, hop, village

SEEDS = range(40)


def operation(seed):
    rng, hubs, areas = random.Random(seed), ["North", "South"], list("ABCDEF")
    types = ["Truck", "Van"][: rng.randint(1, 2)]
    vehicles = [
        row(
            vehicle=name,
            payload_kg=rng.choice([20, 50]),
            number=rng.randint(1, 4),
            stops=rng.choice([1, 3]),
            hours_per_day=rng.choice([6, 8, 10]),
            days_per_week=rng.choice([5, 7]),
            longest_round_hours=rng.choice([None, None, 6]),
            base=rng.choice([None, "Depot", "North"]),
        )
        for name in types
    ]
    trunk = [
        route(
            to=hub,
            round_trip_hours=rng.uniform(2, 14),
            cost_per_trip=20,
            transit_periods=rng.choice([0, 0, 1]),
        )
        for hub in hubs
    ]
    onward = [
        route(rng.choice(hubs), area, vehicle=name, round_trip_hours=rng.uniform(1, 6), cost_per_trip=9)
        for area in areas
        for name in types
    ]
    start = datetime.date(2027, 3, rng.randint(1, 7))
    return problem(
        {**FORMAT_3, "Periods": 4, "Period length days": rng.choice([1, 7, 7]), "Start date": start},
        Sites=[DEPOT, *(row(site=hub, type="Distribution centre") for hub in hubs), *map(village, areas)],
        Items=[water(pack_size=1, deprivation_rate=100)],
        Vehicles=vehicles,
        Routes=trunk + onward,
        Hops=[hop(*pair) for pair in zip(areas, areas[1:], strict=False)],
        Closures=[row(vehicle="Truck", vehicles_out=1, closed_from=2, closed_until=2)] * rng.randint(0, 1),
        Supply=[row(site="Depot", item="Water", quantity=9999)],
        Demand=[demand(rng.randint(5, 90), area) for area in areas],
    )


def unfitted_plan(seed):
    """It may use every hour that the rules allow."""
    book = operation(seed)
    kernel = Kernel(Baseline(book))
    for sweep in range(10):
        kernel.sweep(sweep / 10)
    decisions = with_named_rounds(book, kernel.finish())
    return Plan(
        book, decisions, tally(book, decisions), Status.FEASIBLE, 0, datetime.datetime.now().astimezone()
    )


@pytest.fixture(scope="module")
def plans():
    return [unfitted_plan(seed) for seed in SEEDS]


@pytest.mark.slow
def test_every_timetable_passes_the_audit_and_comes_back_from_its_slots(plans):
    for seed, plan in enumerate(plans):
        again = timetable_of(replace(plan, slots=plan.dispatch.slots))
        assert again.rows() == plan.dispatch.rows(), seed
        assert len(again.late) == len(plan.dispatch.late), seed
    assert any(plan.dispatch.late for plan in plans) and any(plan.dispatch.empty_moves for plan in plans)


def test_the_search_gets_more_trips_away_than_the_rule_of_thumb(plans):
    by_rule = sum(len(make_timetable(plan.decisions, plan.ledger, effort=0).late) for plan in plans)
    assert sum(len(plan.dispatch.late) for plan in plans) < 0.8 * by_rule


def test_a_timetable_that_fits_still_does_when_it_is_only_a_start(plans):
    for seed, plan in enumerate(plans):
        if not plan.dispatch.late:
            assert not make_timetable(
                plan.decisions, plan.ledger, None, plan.dispatch.slots, effort=0
            ).late, seed
