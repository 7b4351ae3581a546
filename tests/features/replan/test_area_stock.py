"""Re-plan in format 2: stock in areas, goods that come regardless, and a counted fleet."""

import numpy as np
import pytest

from hscp_excel.features.replan.instructions import _by_spell
from hscp_excel.reading.reader import read_problem
from hscp_excel.sheets.layout import Table
from hscp_excel.sheets.saved_plan import read_plan
from tests.books import problem, row
from tests.features.helpers import closure, road, supply
from tests.features.replan.test_replan import actual, replan, sent


@pytest.fixture
def solved(tmp_path):
    def solve(settings=None, **changes):
        book = closure(settings, tmp_path, **changes)
        book.first = book.run("solve")
        return book

    return solve


def handed_out(answer):
    return {line["period"]: round(line["quantity"], 4) for line in answer["handed_out"]}


def tables(book, sheet="Changes"):
    return [list(block.rows) for block in book.shown[sheet].blocks if isinstance(block, Table)]


def goods(book):
    """The first item's line on Reconciliation, without its zeros."""
    table = next(block for block in book.shown["Reconciliation"].blocks if isinstance(block, Table))
    return {c.header: round(x, 4) for c, x in zip(table.columns[1:], table.rows[0][1:], strict=True) if x}


def test_a_rationed_past_stays_rationed_even_with_no_time_to_search(solved):
    book = solved(Supply=supply(15))
    answer = replan(book, from_period=3, time_limit=0)
    assert handed_out(answer) == {1: 5, 2: 5, 3: 5}
    assert goods(book) == {"Drawn": 15, "Total": 15, "In areas": 5, "Handed out": 10}
    assert "no shipment changes. Actuals" in book.text("Changes")
    saved = read_plan(book.cells(), read_problem(book.cells()))
    assert saved.problem.past.handed_out[1, 0].tolist() == pytest.approx([5, 5, float("inf")])


@pytest.mark.parametrize(("received", "expected"), [(20, {1: 10, 2: 5, 3: 5}), (4, {1: 4})])
def test_an_area_handed_out_as_planned_as_far_as_it_could_and_shares_the_rest(solved, received, expected):
    book = solved()
    assert handed_out(replan(book, actual(received=received))) == expected
    assert "Hand-outs change in 1 area" in book.text("Changes")
    to_come = sum(expected.get(period, 0) for period in (2, 3))
    told = f"Over periods 2 to 3: Water {to_come} (was 20)"
    assert tables(book)[-1] == [(2, "Town", "Hand out less", told, None)]


def test_a_trifling_change_to_a_hand_out_is_not_listed(solved):
    book = solved()
    assert sum(handed_out(replan(book, actual(received=29.9))).values()) == pytest.approx(29.9)
    assert tables(book) == [[]]


def test_need_that_carries_over_was_made_up_when_late_goods_came(solved):
    book = solved(Items=[row(item="Water", carry_over="yes")])
    assert handed_out(replan(book, actual(arrival_period=2), from_period=3)) == {2: 20, 3: 10}


def test_a_second_replan_keeps_the_hand_outs_of_the_first(solved):
    book = solved()
    replan(book, actual(received=20))
    assert handed_out(book.run("replan", from_period=3)) == {1: 10, 2: 5, 3: 5}


@pytest.mark.slow
def test_a_ships_cargo_is_still_in_the_port_when_more_people_come(solved):
    book = solved(
        Sites=[row(site="Depot", type="Government"), row(site="Town", type="Affected area", population=1000)],
        Items=[row(item="Water", weight_kg=1, pack_size=50, need_per_person=2.5)],
        Vehicles=[row(vehicle="Truck", payload_kg=20_000)],
        Routes=[road(cost_per_unit=0, cost_per_trip=100)],
        Supply=[],
        Stock=supply(100_000, arrives=1),
        Demand=[],
    )
    book.records["Demand"] = [row(area="Town", item="Water", period=p, quantity=7500) for p in (2, 3)]
    book.records["Demand"].append(row(area="Town", item="Water", period=1, quantity=2500))
    answer = replan(book, from_period=2)
    assert (handed_out(answer), answer["shortfalls"]) == ({1: 2500, 2: 7500, 3: 7500}, [])


def test_what_left_from_stock_that_arrived_is_accounted_for(solved):
    stock = [*supply(10, arrives=2), *supply(10, arrives=3)]
    book = solved(Routes=[road()], Supply=[], Stock=stock)
    answer = replan(book, from_period=3)
    assert not any("More left" in warning for warning in answer["warnings"])
    assert goods(book) == {"Stock": 10, "Total": 10, "Handed out": 10}


@pytest.mark.slow
def test_a_trip_that_is_under_way_keeps_its_vehicle(solved):
    # The one truck works 56 hours a period. Gone for 100 from period 1, it has 12 left in period 2.
    vehicles = [row(vehicle="Truck", payload_kg=30, number=1)]
    book = solved(Vehicles=vehicles, Routes=[road(round_trip_hours=100, cost_per_trip=1)])
    assert sent(replan(book, actual(dispatched=10))) == {1: 10, 3: 10}
    assert "still take 44 hours of Truck" in book.text("Reconciliation")


def test_each_item_is_told_for_the_periods_in_which_it_changes_that_way():
    case = problem({"Periods": 3}, Items=[row(item="Water"), row(item="Oil")])
    old, new = np.array([[10, 10, 10], [5, 5, 5]]), np.array([[12, 4, 4], [6, 6, 6]])
    assert _by_spell(case, new > old, old, new) == (
        "In period 1: Water 12 (was 10). Over periods 1 to 3: Oil 18 (was 15)"
    )
