"""Timetables worked by hand, and the audit against tampered ones."""

import datetime
from dataclasses import replace
from functools import cache
from types import SimpleNamespace

import pytest

from hscp_excel.features.export.split import Splitter
from hscp_excel.plan.timetable import make_timetable
from hscp_excel.plan.timetable.timetable_audit import timetable_breaches
from hscp_excel.search.find_plan import find_plan
from hscp_excel.search.on_time import Timed, best_timed
from hscp_excel.sheets.results.queries import queries_on
from hscp_excel.shortfalls import find_shortfalls
from hscp_excel.watch import Watch
from tests.books import problem, row
from tests.rules.helpers import DEPOT, HUB, TOWN, demand, route, water
from tests.rules.rounds_books import FORMAT_3, village


def through_hub(settings=None, trunk_hours=6, own_trunk=False, need=20, **truck):
    """Loads of 10 go from Depot to Hub, and on to Town in 2 hours there and back."""
    trunk = "Trunk" if own_trunk else "Truck"
    vehicles = [
        row(vehicle="Truck", payload_kg=10, number=1, **truck),
        row(vehicle="Trunk", payload_kg=9999, number=1),
    ]
    book = problem(
        {**FORMAT_3, **(settings or {})},
        Sites=[DEPOT, HUB, TOWN],
        Items=[water(pack_size=1, deprivation_rate=100)],
        Vehicles=vehicles[: 1 + own_trunk],
        Routes=[
            route(to="Hub", vehicle=trunk, round_trip_hours=trunk_hours, cost_per_trip=10),
            route("Hub", round_trip_hours=2, cost_per_trip=4),
        ],
        Supply=[row(site="Depot", item="Water", quantity=9999)],
        Demand=[demand(need)],
    )
    return find_plan(book, Watch(), gap=0)


def duties(plan):
    return [
        (d["from"], d["stops"], d["leaves"], d["ends"], d["ends_at"]) for _, d in plan.timetable.iterrows()
    ]


@cache
def one_truck():
    return through_hub(need=10, base="Hub", hours_per_day=12)


def test_a_truck_drives_to_the_goods_and_stays_where_it_brings_them():
    assert duties(one_truck()) == [
        ("Hub", [], 0, 3, "Depot"),
        ("Depot", ["Hub"], 3, 6, "Hub"),
        ("Hub", ["Town"], 6, 8, "Hub"),
    ]


def test_goods_are_there_before_they_are_loaded():
    assert [leaves for start, _, leaves, *_ in duties(through_hub(own_trunk=True)) if start == "Hub"] == [
        3,
        5,
    ]


def test_the_plan_changes_until_its_trips_leave_in_time():
    """The truck has 8 hours, but the first 3 pass in waiting. So only three of four trips can leave."""
    plan = through_hub(own_trunk=True, need=40)
    assert not plan.dispatch.late and plan.handed_out["quantity"].sum() == 30 and plan.status == "feasible"


def test_of_two_loads_with_time_for_one_the_trial_drops_the_one_that_is_worth_less():
    """The goods come after 7 of the day's 8 hours. Format 2 leaves the plan as it is."""
    for first, second in ("AB", "BA"):
        book = problem(
            {**FORMAT_3, "Format": 2},
            Sites=[DEPOT, HUB, village(first, priority=3), village(second)],
            Items=[water(pack_size=1, deprivation_rate=100)],
            Vehicles=[row(vehicle="Truck", payload_kg=10, number=1), row(vehicle="Trunk", payload_kg=99)],
            Routes=[
                route(to="Hub", vehicle="Trunk", round_trip_hours=14),
                *(route("Hub", name, round_trip_hours=2) for name in "AB"),
            ],
            Supply=[row(site="Depot", item="Water", quantity=99)],
            Demand=[demand(10, name) for name in "AB"],
        )
        plan = find_plan(book, Watch(), gap=0)
        (late,) = make_timetable(plan.decisions, plan.ledger, drops_late=True).late
        assert book.sites[late.stops[0]].name == second


def test_an_earlier_format_keeps_its_plan_and_is_told_what_is_late():
    plan = through_hub({"Format": 2}, own_trunk=True, need=40)
    assert len(plan.dispatch.late) == 1 and plan.handed_out["quantity"].sum() == 40


@pytest.mark.parametrize(
    ("at", "changes", "words"),
    [
        (2, {"leaves": 5, "ends": 7}, "two things at once"),
        (2, {"leaves": 5, "ends": 7}, "before it is there"),
        (2, {"ends": 7}, "less time than it takes"),
        (0, {"ends": 2}, "less time than it takes"),
        (1, {"ends_at": 0, "ends": 9}, "not where its trip starts"),
        (2, {"number": 2}, "does not exist"),
        (2, {"leaves": 12, "ends": 14}, "after its period"),
        (2, None, "not those of the plan"),
        (0, None, "does not begin at its Base"),
    ],
)
def test_a_tampered_timetable_is_caught(at, changes, words):
    plan = one_truck()
    tampered = list(plan.dispatch.duties)
    tampered[at : at + 1] = [replace(tampered[at], **changes)] if changes else []
    assert not list(timetable_breaches(plan.dispatch, plan.decisions, plan.ledger))
    found = timetable_breaches(replace(plan.dispatch, duties=tuple(tampered)), plan.decisions, plan.ledger)
    assert any(words in breach for breach in found)


def shuttle(trips, settings=None, hours=5, **truck):
    """One truck takes loads of 10 to Town."""
    book = problem(
        {**FORMAT_3, "Period length days": 7, **(settings or {})},
        Items=[water(pack_size=1, deprivation_rate=100)],
        Vehicles=[row(vehicle="Truck", payload_kg=10, number=1, days_per_week=5, **truck)],
        Routes=[route(round_trip_hours=hours, cost_per_trip=1)],
        Supply=[row(site="Depot", item="Water", quantity=999)],
        Demand=[demand(10 * trips)],
    )
    return find_plan(book, Watch(), gap=0)


def days_out(plan):
    return [(plan.dispatch.departure(duty).day, plan.dispatch.end(duty).day) for duty in plan.dispatch.duties]


def test_a_vehicle_that_must_be_back_by_evening_is_however_busy_it_is():
    assert len(days_out(shuttle(8))) == 8
    assert days_out(shuttle(8, longest_round_hours=8)) == [(day, day) for day in range(1, 6)]


@pytest.mark.parametrize(("start", "days"), [(6, [1, 2, 3, 6, 7]), (3, [1, 2, 3, 4, 5])])
def test_days_off_end_the_week(start, days):
    """6 January 2027 is a Wednesday. A plan from Sunday the 3rd has Friday and Saturday off."""
    assert [day for day, _ in days_out(shuttle(5, {"Start date": datetime.date(2027, 1, start)}))] == days


def test_no_working_day_of_a_month_is_cut_short():
    assert all(out == back for out, back in days_out(shuttle(10, {"Period length days": 30}, hours=8)))


def test_a_load_that_arrives_after_its_period_is_queried():
    (query,) = (
        query for query in queries_on(shuttle(1, {"Periods": 2}, hours=90)) if query.topic == "Late arrivals"
    )
    assert "leaves on Day 1 reaches Town only on Day 8" in query.cases[0][1]


def test_what_the_timetable_loses_is_told_and_put_down_to_the_fleet():
    plan = through_hub(own_trunk=True, need=40)
    assert "fit the vehicles' timetable" in plan.warnings[0] and not through_hub(own_trunk=True).warnings
    assert [each.cause for each in find_shortfalls(plan, Watch(), 9)] == ["fleet"]


@pytest.mark.slow
def test_one_late_load_in_many_is_sent_and_not_dropped():
    """The truck waits 3 of its 200 hours, so the last of 100 trips leaves an hour late."""
    plan = through_hub({"Period length days": 25}, own_trunk=True, need=1000)
    assert len(plan.dispatch.late) == 1 and plan.handed_out["quantity"].sum() == 1000


def two_stores(**truck):
    """One truck makes a trip of 6 hours from each of two stores, which are 4 hours apart."""
    book = problem(
        {**FORMAT_3, "Period length days": 7},
        Sites=[DEPOT, HUB, village("A"), village("B")],
        Items=[water(pack_size=1, deprivation_rate=100)],
        Vehicles=[row(vehicle="Truck", payload_kg=10, number=1, base="Depot", **truck)],
        Routes=[
            route(to="Hub", round_trip_hours=8),
            *(route(*ends, round_trip_hours=6) for ends in (("Depot", "A"), ("Hub", "B"))),
        ],
        Supply=[],
        Stock=[row(site=store, item="Water", quantity=10) for store in ("Depot", "Hub")],
        Demand=[demand(10, name) for name in "AB"],
    )
    return find_plan(book, Watch(), gap=0)


def test_an_empty_move_waits_for_the_morning_too_and_the_sender_is_told_of_it():
    plan = two_stores()
    assert days_out(plan) == [(1, 1), (2, 2), (3, 3)]
    assert [trip.times.moves_to for trip in Splitter(plan).trips] == ["Hub", ""]


def test_an_area_that_waits_days_for_its_load_is_queried():
    """With one trip a day, the fifth village has nothing for four days and the fourth for three."""
    book = problem(
        {**FORMAT_3, "Period length days": 7},
        Sites=[DEPOT, *map(village, "ABCDE")],
        Items=[water(pack_size=1, deprivation_rate=100, carry_over="no")],
        Vehicles=[row(vehicle="Truck", payload_kg=10, number=1)],
        Routes=[route(to=name, round_trip_hours=8) for name in "ABCDE"],
        Supply=[row(site="Depot", item="Water", quantity=99)],
        Demand=[demand(10, name) for name in "ABCDE"],
    )
    (query,) = (query for query in queries_on(find_plan(book, Watch())) if query.topic == "Days without")
    assert [text.split("about ")[1][0] for _, text in query.cases] == ["4", "3"]


def test_a_rounding_error_of_deprivation_does_not_outweigh_money_but_a_late_trip_does():
    def chosen(*ranks):
        offers = [Timed(rank, None, ()) for rank in ranks]
        return best_timed([SimpleNamespace(offers=lambda _: offers, late_at_first=0)]).rank

    assert chosen((0, 500, 90), (0, 500 + 1e-6, 70)) == (0, 500 + 1e-6, 70)
    assert chosen((0, 500, 90), (1, 400, 70)) == (0, 500, 90)


def test_stock_is_not_loaded_before_the_day_on_which_it_arrives():
    start = datetime.date(2027, 3, 1)
    book = problem(
        {**FORMAT_3, "Periods": 1, "Period length days": 7, "Start date": start},
        Items=[water(pack_size=1, deprivation_rate=100)],
        Vehicles=[row(vehicle="Truck", payload_kg=10, number=1, hours_per_day=8)],
        Routes=[route(round_trip_hours=2, cost_per_trip=4)],
        Supply=[],
        Stock=[row(site="Depot", item="Water", quantity=10, arrives=start + datetime.timedelta(days=3))],
    )
    plan = find_plan(book, Watch(), gap=0)
    assert duties(plan) == [("Depot", ["Town"], 24, 26, "Depot")]
    too_soon = replace(
        plan.dispatch, duties=tuple(replace(d, leaves=0, ends=2) for d in plan.dispatch.duties)
    )
    assert list(timetable_breaches(too_soon, plan.decisions, plan.ledger))
