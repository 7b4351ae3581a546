from dataclasses import replace

import numpy as np
import pytest

from hscp_excel.errors import InputError
from hscp_excel.questions import solves
from hscp_excel.questions.measures import gini
from hscp_excel.search.find_plan import find_plan
from tests.books import row
from tests.features.compare.test_scenarios import change
from tests.features.helpers import TWO_TOWNS, Book, closure, road, supply


def compared(*rows, settings=None, options=None, **changes):
    book = Book(settings, **{**TWO_TOWNS, **changes}, Scenarios=list(rows))
    return book.run("compare", **(options or {}))["scenarios"]


def test_a_closed_road_worked_by_hand():
    base, closed = compared(change("Routes", "Village", "Closed from", 1))
    assert (base["name"], base["coverage"], base["gini"]) == ("Base", 1, 0)
    assert (closed["coverage"], closed["worst_area"], closed["gini"]) == (0.5, "Village", 0.5)
    assert closed["costs"] == {"logistics": 10, "fleet": 0, "deprivation": 30}
    assert (closed["difference"], closed["within_gaps"]) == (pytest.approx(0.6 * 30 - 0.3 * 10), False)


def test_gini_agrees_with_the_mean_difference_of_all_pairs():
    values = np.random.default_rng(1).random(9)
    assert gini(values) == pytest.approx(np.abs(values[:, None] - values).mean() / (2 * values.mean()))


def test_items_count_the_same_whatever_their_units():
    items, demand = [row(item="Water"), row(item="Tents")], [row(area="Town", item="Tents", quantity=1)]
    base, _ = compared(change("Demand", multiply_by=2), Items=items, Demand=TWO_TOWNS["Demand"] + demand)
    assert base["coverage"] == 0.5


@pytest.mark.parametrize(("factor", "within"), [(1.05, True), (1.5, False)])
def test_a_difference_smaller_than_the_proven_gaps_is_marked(monkeypatch, factor, within):
    def loosely_proven(*args, real=solves.find_plan, **options):
        plan = real(*args, **options)
        return replace(plan, bound=0.95 * plan.objective)

    monkeypatch.setattr(solves, "find_plan", loosely_proven)
    assert compared(change("Demand", multiply_by=factor))[1]["within_gaps"] is within


def test_a_plan_that_is_far_from_proven_gets_a_warning(monkeypatch):
    def unproven(*args, real=solves.find_plan, **options):
        return replace(real(*args, **options), bound=0.0)

    monkeypatch.setattr(solves, "find_plan", unproven)
    answer = Book(Scenarios=[change("Demand", multiply_by=2)]).run("compare")
    assert "Every plan here is a draft" in answer["warnings"][0]


def test_scores_under_other_weights_are_not_compared():
    assert compared(change("Settings", "Logistics weight", set_to=0.1))[1]["difference"] is None


def test_a_scenario_may_lengthen_the_plan():
    assert compared(change("Settings", "Periods", set_to=2))[1]["costs"]["logistics"] == pytest.approx(40)


def test_a_scenario_with_no_plan_is_a_result():
    changes = {"Stock": supply(50), "Capacities": [row(site="Depot", storage=100)]}
    _, full, _ = compared(
        change("Capacities", None, "Storage", 0), change("Demand", multiply_by=2, name="More"), **changes
    )
    assert full["status"] == "no plan"
    assert "Storage" in full["reason"]


def test_scenarios_that_get_no_time_say_so():
    assert compared(change("Demand", multiply_by=2), options={"time_limit": 0})[1]["status"] == "not run"


def test_with_no_scenarios_it_says_what_to_fill_in():
    with pytest.raises(InputError, match="no scenarios. Fill in a Scenarios sheet"):
        Book().run("compare")


@pytest.mark.parametrize(("proven", "headline"), [(1, "50% (Less) to 100% (Base)."), (0.1, "ranks nothing.")])
def test_the_headline_ranks_only_plans_that_differ_by_more_than_their_gaps(monkeypatch, proven, headline):
    def loosely_proven(*args, real=solves.find_plan, **options):
        plan = real(*args, **options)
        return replace(plan, bound=proven * plan.objective)

    monkeypatch.setattr(solves, "find_plan", loosely_proven)
    book = Book(Scenarios=[change("Supply", set_to=5, name="Less")])
    book.run("compare")
    assert book.shown["Compare"].blocks[0].text.endswith(headline)


@pytest.mark.parametrize(
    ("scenario", "coverage", "is_scored_alike"),
    [
        (("Settings", "Stock ahead days", None, 0), 1 / 3, True),
        (("Sites", "Town", "Stock ahead days", 7), 2 / 3, True),
        (("Items", "Water", "Stock ahead days", 0), 1 / 3, True),
        (("Stock", "Depot", "Arrives", 2), 0, True),
        (("Vehicles", "Truck", "Number", 2), 2 / 3, True),
        (("Settings", "Fairness", None, 0), 1, False),
    ],
)
def test_scenarios_on_the_columns_of_format_2(scenario, coverage, is_scored_alike):
    # Three trucks of 10 each have the hours for one trip in period 1, before the road closes.
    book = closure(
        Vehicles=[row(vehicle="Truck", payload_kg=10, number=3)],
        Routes=[road(closed_from=2, round_trip_hours=50)],
        Supply=[],
        Stock=supply(30),
        Scenarios=[change(*scenario)],
    )
    base, changed = book.run("compare")["scenarios"]
    assert (base["coverage"], changed["coverage"]) == pytest.approx((1, coverage))
    assert (changed["difference"] is not None) is is_scored_alike


def test_scenarios_on_a_fleets_hours():
    # 56 hours are one trip of 50 hours, or two of 25; 15 hours a day are 105, which is two of 50.
    scenarios = [
        change("Routes", None, "Round trip hours", 25),
        change("Vehicles", None, "Hours per day", 15, name="Long"),
    ]
    vehicles, routes = [row(vehicle="Truck", payload_kg=3, number=1)], [road(round_trip_hours=50)]
    answer = closure({"Periods": 1}, Vehicles=vehicles, Routes=routes, Scenarios=scenarios).run("compare")
    assert [s["coverage"] for s in answer["scenarios"]] == pytest.approx([0.3, 0.6, 0.6])


def test_a_scenario_that_got_no_more_than_a_first_plan_shows_no_figures(monkeypatch):
    def hurried_if_changed(problem, *arguments, **options):
        return find_plan(
            problem, *arguments, **options | ({"time_limit": 0} if problem.need.sum() > 20 else {})
        )

    monkeypatch.setattr(solves, "find_plan", hurried_if_changed)
    base, doubled = compared(change("Demand", multiply_by=2))
    assert (base["status"], doubled["status"]) == ("optimal", "not run")
    assert doubled.get("coverage") is None
