"""The last plan is made to fit first, and then changed as little as will do."""

import math
import time
from dataclasses import replace

import numpy as np
import pytest

from hscp_excel.features.replan.changes import changed_movements
from hscp_excel.features.replan.steady import steadied
from hscp_excel.model.deadline import Deadline
from hscp_excel.operation.last_plan import LastPlan, usual_arrivals
from hscp_excel.plan.audit import audit
from hscp_excel.plan.decisions import Decisions, fewest_trips
from hscp_excel.search.find_plan import find_plan
from hscp_excel.watch import Watch
from tests.books import problem, row
from tests.features.helpers import TWO_TOWNS, WITH_HUB, QuickBook, road, supply
from tests.features.replan.test_area_stock import tables
from tests.features.replan.test_replan import actual, replan, sent
from tests.search.operations import split_stores

NEEDS_FIRST = {"Format": 2, "Objective": "needs first", "Equity tolerance": 1, "Fairness": 1}


def decisions(book, loads):
    """`loads` is [route, period] of the one item, which is in Stock."""
    shipments = np.array(loads, dtype=float)[:, None]
    return Decisions(shipments, fewest_trips(book, shipments), np.zeros_like(book.supply))


def mended(book, loads, best=None, seconds=600):
    """The steady plan's loads. `best` stands in for the search's plan."""
    last = decisions(book, loads)
    optimum = find_plan(book, Watch(), time_limit=seconds, start=best and decisions(book, best))
    deadline = Deadline(time.monotonic() + seconds)
    steady = steadied(optimum, LastPlan(last, last, usual_arrivals(book), book.periods), 0.05, deadline).best
    assert not audit(book, steady.decisions)[1]
    return steady.decisions.shipments[:, 0].round(4).tolist()


def by_truck(needs, stock, limits=None, **settings):
    return problem(
        NEEDS_FIRST | {"Periods": 1} | settings,
        Sites=[row(site="Depot", type="NGO"), *(row(site=area, type="Area") for area in needs)],
        Items=[row(item="Water", weight_kg=1, carry_over="no")],
        Vehicles=[row(vehicle="Truck", payload_kg=100)],
        Routes=[
            road(area, cost_per_unit=0, cost_per_trip=10, **(limits or {}).get(area, {})) for area in needs
        ],
        Demand=[row(area=area, item="Water", quantity=need) for area, need in needs.items()],
        Supply=[],
        Stock=supply(stock),
    )


def test_with_no_time_to_solve_only_what_the_store_lacks_is_cut():
    book = QuickBook({"Periods": 3, "Equity tolerance": 1}, **TWO_TOWNS, Supply=[], Stock=supply(60))
    book.run("solve")
    answer = replan(book, actual(to=None, counted=37), time_limit=0)
    assert answer["movements"] == {"planned": 4, "changed": 1, "added": 0}
    assert sum(s["quantity"] for s in answer["shipments"]) == pytest.approx(57)


def test_with_no_time_to_solve_an_area_is_not_sent_what_came_early():
    book = problem({"Periods": 2}, Supply=[], Stock=supply(40))
    assert mended(book, [[10, 16]], seconds=0) == [[10, 10]]


@pytest.mark.slow
def test_under_a_tight_budget_the_truck_that_carries_least_is_given_up():
    book = by_truck({"A": 100, "B": 130, "C": 100}, 330, Budget=35)
    assert mended(book, [[100], [130], [100]]) == [[100], [100], [100]]


@pytest.mark.slow
@pytest.mark.parametrize(("need", "load"), [(100.2, 100), (160, 160)])
def test_a_second_truck_must_earn_its_place(need, load):
    book = by_truck({"A": need, "B": 1000}, 2000, {"B": {"closed_from": 1}}, Fairness=0)
    assert mended(book, [[50], [0]]) == [[load], [0]]


@pytest.mark.slow
def test_a_change_in_the_best_plan_that_buys_nothing_is_undone():
    book = by_truck({"A": 100, "B": 100, "C": 100}, 250, Fairness=0)
    assert sorted(mended(book, [[100], [100], [100]], [[80], [80], [90]])) == [[50], [100], [100]]


@pytest.mark.filterwarnings("error")
def test_movements_in_new_periods_are_not_changes():
    book = QuickBook({"Periods": 3})
    book.run("solve")
    book.records["Settings"] = QuickBook({"Periods": 5}).records["Settings"]
    answer = replan(book, from_period=2)
    assert (len(sent(answer)), answer["movements"]["changed"]) == (5, 0)
    assert "no shipment changes. New periods have 2 movements." in book.text("Changes")


@pytest.mark.slow
def test_what_a_change_buys_is_net_of_the_goods_that_are_bought_for_it():
    book = QuickBook({"Periods": 3, "Deprivation weight": 10}, Supply=supply(100, unit_cost=2))
    book.run("solve")
    replan(book, actual(received=6))
    assert tables(book)[0][0][-1] == "Avoids a shortfall of 4 Water, for 12 more."


def test_a_hub_with_no_stock_yet_is_not_called_a_closed_road():
    book = QuickBook(
        {"Periods": 3},
        Sites=[*WITH_HUB["Sites"], row(site="Village", type="Affected area")],
        Routes=[road("Hub", transit_periods=1), road(from_="Hub"), road("Village")],
        Demand=TWO_TOWNS["Demand"],
    )
    said = " ".join(book.run("solve")["warnings"])
    assert "Routes to Town (period 1) are open, but the stores" in said and "cannot get to" not in said


@pytest.mark.slow
@pytest.mark.parametrize(("lacking", "trips"), [(1, 1), (100, 2)])
def test_a_plan_that_meets_nearly_all_need_gets_no_truck_for_a_crumb(lacking, trips):
    book = problem(
        NEEDS_FIRST,
        Items=[row(item="Water", weight_kg=1, carry_over="no")],
        Vehicles=[row(vehicle="Truck", payload_kg=1000)],
        Supply=[],
        Stock=[row(site="Depot", item="Water", quantity=2000)],
        Demand=[row(area="Town", item="Water", quantity=1000 + lacking)],
    )
    assert math.ceil(mended(book, [[1000]])[0][0] / 1000) == trips


@pytest.mark.slow
def test_a_steady_plan_does_not_give_up_an_item_that_the_score_hardly_feels():
    book = QuickBook(
        NEEDS_FIRST | {"Periods": 3},
        Items=[
            row(item="Water", weight_kg=1, carry_over="no", deprivation_rate=1000),
            row(item="Tent", weight_kg=1, deprivation_rate=0.01),
        ],
        Vehicles=[row(vehicle="Truck"), row(vehicle="Boat")],
        Routes=[road(max_kg=10)],
        Demand=[
            row(area="Town", item="Water", quantity=10),
            row(area="Town", item="Tent", quantity=5, period=1),
        ],
        Supply=[*supply(10), row(site="Depot", item="Tent", quantity=5)],
    )
    assert [s["item"] for s in book.run("solve")["shortfalls"]] == ["Tent"]
    book.records["Routes"] = [road(max_kg=10), road(vehicle="Boat")]
    assert replan(book, row(period=1))["shortfalls"] == []


@pytest.mark.slow
def test_with_a_full_fleet_a_lost_stock_is_mended_with_fewer_changes():
    book = split_stores(areas=3, periods=2)
    last, stock = find_plan(book, Watch(), time_limit=0).decisions, book.stock.copy()
    stock[:, 0] *= np.where([site.name == "North Hub" for site in book.sites], 0.8, 1)
    book = replace(book, stock=stock)
    issued, optimum = (
        LastPlan(last, last, usual_arrivals(book), book.periods),
        find_plan(book, Watch(), time_limit=0),
    )
    steady = steadied(optimum, issued, 0.05, Deadline(math.inf)).best
    assert not audit(book, steady.decisions)[1]
    assert (
        changed_movements(book, issued, steady.decisions).sum()
        < changed_movements(book, issued, optimum.decisions).sum()
    )


def test_a_hamlet_that_missed_its_load_gets_a_trip_though_the_score_hardly_feels_it():
    # The city's deep shortage makes the score large, and no more can be sent there.
    book = by_truck({"City": 5000, "Hamlet": 20}, 2000, {"City": {"max_kg": 1000}})
    assert mended(book, [[1000], [0]]) == [[1000], [20]]
