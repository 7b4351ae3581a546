"""The last plan is made to fit first, and then changed as little as will do."""

import time
from dataclasses import replace

import numpy as np
import pytest

from hscp_excel.features.replan.mending import Mending
from hscp_excel.features.replan.steady import steadied
from hscp_excel.model.deadline import Deadline
from hscp_excel.plan.audit import audit
from hscp_excel.plan.decisions import Decisions, fewest_trips
from hscp_excel.plan.ledger import tally
from hscp_excel.questions.history.last_plan import LastPlan, usual_arrivals
from hscp_excel.search import tuning
from hscp_excel.search.diving import Dive
from hscp_excel.search.find_plan import find_plan
from hscp_excel.search.loading_trips import load_and_offer
from hscp_excel.watch import Watch
from tests.books import problem, row
from tests.features.helpers import TWO_TOWNS, WITH_HUB, QuickBook, road, supply
from tests.features.replan.test_area_stock import tables
from tests.features.replan.test_replan import actual, replan, sent
from tests.search.operations import at_the_start, split_stores

NEEDS_FIRST = {"Format": 2, "Objective": "needs first", "Equity tolerance": 1, "Fairness": 1}


def soon():
    return Deadline(time.monotonic() + 600)


def decisions(book, loads):
    """`loads` is [route, period] of the one item, which is in Stock."""
    shipments = np.array(loads, dtype=float)[:, None]
    return Decisions(shipments, fewest_trips(book, shipments), np.zeros_like(book.supply))


def mending_of(book, loads):
    last = decisions(book, loads)
    return Mending(book, LastPlan(last, last, usual_arrivals(book), book.periods), 0.05)


def mended(book, loads):
    mending = mending_of(book, loads)
    mending.before_search(soon(), soon())
    assert mending.is_mended and not audit(book, mending.plans[-1])[1]
    return mending.plans[-1].shipments[:, 0].round(4).tolist()


def by_truck(needs, stock, **settings):
    return problem(
        NEEDS_FIRST | {"Periods": 1} | settings,
        Sites=[row(site="Depot", type="NGO"), *(row(site=area, type="Area") for area in needs)],
        Items=[row(item="Water", weight_kg=1, carry_over="no")],
        Vehicles=[row(vehicle="Truck", payload_kg=100)],
        Routes=[road(area, cost_per_unit=0, cost_per_trip=10) for area in needs],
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
    mending = mending_of(book, [[10, 16]])
    mending.before_search(Deadline(0), Deadline(0))
    assert mending.plans[-1].shipments.ravel().tolist() == [10, 10] and not mending.is_mended


def test_under_a_tight_budget_the_truck_that_carries_least_is_given_up():
    book = by_truck({"A": 100, "B": 130, "C": 100}, 330, Budget=35)
    assert mended(book, [[100], [130], [100]]) == [[100], [100], [100]]


@pytest.mark.parametrize(("need", "load"), [(100.2, 100), (160, 160)])
def test_a_second_truck_must_earn_its_place(need, load):
    book = by_truck({"A": need, "B": 1000}, 2000, Fairness=0)
    book.route_open[1] = False
    assert mended(book, [[50], [0]]) == [[load], [0]]


def test_a_change_in_the_best_plan_that_buys_nothing_is_undone():
    book = by_truck({"A": 100, "B": 100, "C": 100}, 250, Fairness=0)
    mending, best = mending_of(book, [[100], [100], [100]]), decisions(book, [[80], [80], [90]])
    steady = mending.undone(best, tally(book, best), False, soon())[-1]
    assert sorted(steady.shipments.ravel()) == pytest.approx([50, 100, 100])


@pytest.mark.filterwarnings("error")
def test_movements_in_new_periods_are_not_changes():
    book = QuickBook({"Periods": 3})
    book.run("solve")
    book.records["Settings"] = QuickBook({"Periods": 5}).records["Settings"]
    answer = replan(book, from_period=2)
    assert (len(sent(answer)), answer["movements"]["changed"]) == (5, 0)
    assert "no shipment changes. New periods have 2 movements." in book.text("Changes")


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
    plan, _ = steadied(find_plan(book, Watch()), mending_of(book, [[1000]]), Watch(), soon())
    assert plan.decisions.trips.sum() == trips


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


def test_with_a_full_fleet_a_lost_load_is_mended_by_diving(monkeypatch):
    monkeypatch.setattr(tuning, "IDLE_SWEEPS", 0)
    book = split_stores(areas=6, periods=4)
    model, incumbent = at_the_start(book)
    dive = Dive(model, incumbent.goal.guide(model), soon())
    dive.afresh()
    load_and_offer(model, incumbent.goal.guide(model), dive.trips, incumbent, soon())
    last, stock = incumbent.best.decisions, book.stock.copy()
    stock[:, 0] *= np.where([site.name == "North Hub" for site in book.sites], 0.8, 1)
    book = replace(book, stock=stock)
    mending = Mending(book, LastPlan(last, last, usual_arrivals(book), book.periods), 0.05)
    mending.before_search(soon(), soon())
    trimmed, rounded, _, dived, _ = (tally(book, plan).deprivation for plan in mending.plans[1:])
    assert mending.dives and not audit(book, mending.plans[-1])[1]
    assert dived < 0.7 * min(trimmed, rounded)
