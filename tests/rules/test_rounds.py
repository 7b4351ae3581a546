"""Rounds, the fleet's hours and Overrides, worked by hand and against the second opinion."""

import pytest

from hscp_excel.errors import InputError, NoPlanError
from hscp_excel.problem.schema.choices import Objective
from hscp_excel.search.find_plan import find_plan
from hscp_excel.watch import Watch
from tests.benchmarks.random_books import random_rounds
from tests.books import problem, row
from tests.rules.helpers import DEPOT, delivered, demand, solve, water
from tests.rules.rounds_books import FORMAT_3, VILLAGES, courses, hop, roads, truck, village
from tests.rules.test_plain_formulation import solved


def plan_for(settings=None, **changes):
    return solve({**FORMAT_3, **(settings or {})}, **{**VILLAGES, **changes})


@pytest.mark.parametrize(
    ("changes", "cost", "rounds"),
    [
        ({}, 30 + 5 + 5 + 50, ["ABC"]),
        ({"Vehicles": truck(stops=1)}, 240, []),
        ({"Vehicles": truck(stops=2)}, 60 + 40 + 5 + 50, ["BC"]),
        ({"Vehicles": truck(payload_kg=20)}, 155, ["BC"]),
        ({"Vehicles": truck(payload_kg=15)}, 75 + 90, ["AB", "ABC"]),  # an area may be served twice
        ({"Vehicles": truck(longest_round_hours=5)}, 75 + 100, ["AB"]),
        ({"Sites": [DEPOT, village("A", zone="Hills"), village("B"), village("C")]}, 155, ["BC"]),
        ({"Hops": [hop("A", "B")]}, 175, ["AB"]),
        ({"Hops": [hop("A", "B"), hop("B", "C", 50), hop("C", "B", 1)]}, 86, ["ABC"]),  # it goes C, B, A
        ({"Closures": [row(site="B", other_end="C", closed_from=1)]}, 175, ["AB"]),
        ({"Routes": roads(B=row(cost_per_unit=2))}, 90 + 20, ["ABC"]),
    ],
)
def test_a_round_costs_half_of_each_end_and_its_hops(changes, cost, rounds):
    plan = plan_for(**changes)
    assert (plan.objective, courses(plan)) == (pytest.approx(cost), rounds)
    assert plan.shipments["quantity"].sum() == 30


def test_a_closed_area_is_not_driven_through():
    plan = plan_for(Closures=[row(site="B", closed_from=1)])
    assert (plan.costs["logistics"], courses(plan)) == (160, [])


def test_stops_must_have_the_same_transit_periods():
    needs = [demand(10, name, period=2) for name in "ABC"]
    settings = {"Periods": 2, "Stock ahead days": 1}
    assert courses(plan_for(settings, Routes=roads(A=row(transit_periods=1)), Demand=needs)) == ["BC"]


def test_the_hours_that_a_round_saves_serve_someone_else():
    served = [plan_for(Vehicles=truck(number=1, hours_per_day=6, stops=stops)) for stops in (1, 3)]
    assert [plan.shipments["quantity"].sum() for plan in served] == [10, 30]


def test_a_village_that_rides_along_is_served_although_no_trip_of_its_own_would_pay():
    needs, items = [demand(10, "A"), demand(1, "B")], [water(pack_size=1, deprivation_rate=20)]
    plans = (plan_for(Demand=needs, Items=items, Vehicles=truck(stops=stops)) for stops in (1, 2))
    assert [plan.shipments["quantity"].sum() for plan in plans] == [10, 11]


def test_minimum_load_is_of_the_whole_round():
    assert courses(plan_for(Vehicles=truck(minimum_load=0.3))) == ["ABC"]


def test_days_off_and_a_breakdown_take_hours_away():
    fleet = truck(number=2, hours_per_day=1, days_per_week=3, stops=1, payload_kg=10)
    plan = plan_for(
        {"Periods": 3, "Period length days": 7},
        Vehicles=fleet,
        Items=[water(pack_size=1, deprivation_rate=100, carry_over="no")],
        Demand=[demand(50, "A")],
        Closures=[row(vehicle="Truck", vehicles_out=1, closed_from=2, closed_until=2)],
    )
    assert delivered(plan, "A") == [20, 10, 20]
    assert plan.timetable.groupby("period")["number"].max().tolist() == [2, 1, 2]


def test_an_area_s_holding_cost_is_weighed_against_a_second_trip():
    def trips(holding):
        sites = [DEPOT, village("A", holding_cost=holding), village("B"), village("C")]
        return len(
            plan_for({"Periods": 2, "Stock ahead days": 1}, Sites=sites, Demand=[demand(10, "A")]).trips
        )

    assert (trips(5), trips(7)) == (1, 2)


@pytest.mark.parametrize(
    ("override", "sent"),
    [
        (row(to="B", item="Water", at_most=4), {"A": 10, "B": 4, "C": 10}),
        (row(to="C", at_most=0), {"A": 10, "B": 10}),  # a stop counts as a trip
        (row(from_="Depot", to="A", vehicle="Truck", period=1, at_most=0), {"B": 10, "C": 10}),
    ],
)
def test_an_override_caps_what_matches_it(override, sent):
    assert plan_for(Overrides=[override]).shipments.groupby("to")["quantity"].sum().to_dict() == sent


def test_an_override_sends_what_would_not_pay():
    plan = plan_for(
        Items=[water(pack_size=1, deprivation_rate=1)], Overrides=[row(to="C", item="Water", at_least=7)]
    )
    assert plan.shipments.groupby("to")["quantity"].sum()["C"] >= 7


def test_overrides_that_cannot_be_kept_are_named():
    rows = [
        row(to="B", item="Water", at_most=9),
        row(to="A", item="Water", at_least=5),
        row(to="A", at_most=0),
    ]
    with pytest.raises(NoPlanError, match=r"Overrides: row 3 .* and row 4 "):
        plan_for(Overrides=rows)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"Hops": [hop("Depot", "A")]}, "Hops!A2: A hop joins two affected areas"),
        ({"Hops": [hop("A", "A")]}, "Hops!B2: The hop starts and ends"),
        ({"Vehicles": truck(number=1), "Hops": [hop("A", "B", hours=None)]}, "Hops!D2: Hours is blank"),
        ({"Closures": [row(vehicle="Truck", vehicles_out=1, closed_from=1)]}, "Closures!"),
        (
            {"Items": [water(pack_size=5)], "Overrides": [row(to="A", item="Water", at_least=6, at_most=9)]},
            "to 10",
        ),
        ({"Overrides": [row(to="A", at_least=3, at_most=2)]}, "Overrides!"),
    ],
)
def test_a_mistake_names_its_cell(changes, said):
    with pytest.raises(InputError, match=said):
        problem(FORMAT_3, **{**VILLAGES, **changes})


def test_days_off_in_a_plan_by_the_day_are_warned_of():
    book = problem(FORMAT_3, **{**VILLAGES, "Vehicles": truck(number=1, hours_per_day=7, days_per_week=5)})
    assert any("gets no days off. It works 5.0 hours" in str(warning) for warning in book.warnings)


def test_the_published_rules_refuse_rounds():
    with pytest.raises(InputError, match="Stops"):
        problem({"Format": 3, "Rules": "published"}, **VILLAGES)


def test_format_2_makes_no_rounds_and_says_so():
    book = problem({**FORMAT_3, "Format": 2}, **VILLAGES)
    assert find_plan(book, Watch(), gap=0).objective == pytest.approx(240)
    assert {"Hops", "Vehicles"} <= {warning.sheet for warning in book.warnings}


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(60))
def test_small_workbooks_agree_with_every_round_enumerated(seed):
    book = random_rounds(seed)
    plan, (best, _) = find_plan(book, Watch(), gap=1e-6), solved(book)
    found = plan.costs["deprivation"] if book.settings.objective is Objective.NEEDS_FIRST else plan.objective
    assert (plan.status, found) == ("optimal", pytest.approx(best or 0, rel=1e-6, abs=1e-5))
