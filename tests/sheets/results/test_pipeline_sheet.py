"""When goods run out and what to ask for, worked by hand."""

import pytest

from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.goods import goods_of
from hscp_excel.plan.ledger import tally
from hscp_excel.plan.pipeline import pipelines
from hscp_excel.search.kernel import Kernel
from hscp_excel.sheets.layout import Chart, Table
from tests.benchmarks.random_orders import random_orders
from tests.books import row
from tests.features.buying import MILL, RECORDS, day, mill_offers, solved


def tables(book):
    found = (block for block in book.shown["Pipeline"].blocks if isinstance(block, Table))
    return [[dict(zip((c.header for c in t.columns), each, strict=True)) for each in t.rows] for t in found]


def test_nothing_runs_out_where_all_can_be_ordered():
    book = solved()
    (course,) = tables(book)
    assert [(p["Arrivals"], p["Closing stock"]) for p in course] == [(0, 100), (0, 0), *[(100, 0)] * 4]
    assert "No item runs out" in book.text("Pipeline")
    assert any(isinstance(block, Chart) for block in book.shown["Pipeline"].blocks)


def test_it_gives_the_day_the_quantity_and_the_money_and_explain_tries_the_same():
    book = solved(Supply=mill_offers(100, 100, 50))
    (ask,), _ = tables(book)
    # 450 kg last for four and a half weeks. The rest is needed from day 29, and takes 14 days.
    assert (ask["Runs out"], ask["Short by the end"], ask["Ask for"]) == (day(32), 150, 150)
    assert (ask["Order by"], ask["Goods (USD)"], ask["Delivery (USD)"]) == (day(15), 300, 75)
    best = book.run("explain")["suggestions"][0]
    assert "+150 in period 5" in best["change"] and best["objective"] == 0


def test_the_time_on_the_road_brings_the_order_forward():
    slow = [RECORDS["Routes"][0] | row(transit_periods=1)]
    stock = [*RECORDS["Stock"], row(site="Town", item="Rice", quantity=100)]
    (ask,), _ = tables(solved(Supply=mill_offers(100, 100), Routes=slow, Stock=stock))
    assert (ask["Runs out"], ask["Ask for"], ask["Order by"]) == (day(36), 100, day(15))


def test_what_no_order_can_prevent_is_not_asked_for():
    book = solved(Stock=[])
    (ask,), _ = tables(book)
    assert (ask["Runs out"], ask["Short by the end"], "Ask for" in ask) == (day(1), 200, False)
    assert "No new order can come in time for 200 kg of Rice" in book.text("Pipeline")


def test_an_ask_is_at_least_the_minimum_order():
    offers = [*mill_offers(100, 100, 100, 80), MILL | row(period=6, unit_cost=50, minimum_order=45)]
    (ask,), _ = tables(solved({"Budget": 1100}, Supply=offers))
    assert (ask["Short by the end"], ask["Ask for"], ask["Goods (USD)"]) == (20, 50, 2500)


def test_a_small_shortage_is_not_met_with_a_large_minimum_order_at_a_lower_price():
    in_bulk = MILL | row(unit_cost=1, minimum_order=2000)
    (ask,), _ = tables(solved({"Budget": 1050}, Supply=[MILL, in_bulk]))
    assert (ask["Short by the end"], ask["Ask for"], ask["Goods (USD)"]) == (20, 20, 40)


def test_an_ask_is_priced_from_the_offers_that_have_more_and_says_what_none_has():
    offers = [MILL | row(contract_total=200), MILL | row(quantity=10, unit_cost=5)]
    (ask,), _ = tables(solved({"Budget": 600}, Supply=offers))
    assert (ask["Ask for"], ask["Of that, not on offer"], ask["Goods (USD)"]) == (200, 160, 1000)


def test_a_want_of_money_is_a_break_but_a_want_of_trucks_is_not():
    (ask,), _ = tables(solved({"Budget": 850}))
    assert (ask["Ask for"], ask["Goods (USD)"] + ask["Delivery (USD)"]) == (100, 250)
    book = solved(Vehicles=[row(vehicle="Truck", payload_kg=80, trips_per_period=1)])
    assert book.first["shortfalls"] and "No item runs out" in book.text("Pipeline")


def test_goods_count_from_when_they_can_reach_an_area():
    slow = [RECORDS["Routes"][0] | row(transit_periods=1)]
    book = solved(
        Supply=[],
        Routes=slow,
        Stock=[*RECORDS["Stock"], row(site="Mill", item="Rice", quantity=900, arrives=6)],
    )
    (ask,), course = tables(book)
    assert [each["Arrivals"] for each in course] == [0, 200, 0, 0, 0, 0]
    assert ask["Short by the end"] == pytest.approx(
        sum(each["quantity"] for each in book.first["shortfalls"])
    )


def test_goods_that_are_kept_for_others_do_not_hide_a_shortage():
    sites = [*RECORDS["Sites"], row(site="Camp", type="Affected area")]
    stock = [*RECORDS["Stock"], row(site="Mill", item="Rice", quantity=900, only_for="Camp")]
    (ask,), _ = tables(solved(Sites=sites, Stock=stock, Supply=[]))
    assert (ask["Runs out"], ask["Short by the end"], ask["Ask for"]) == (day(15), 400, 400)


@pytest.mark.parametrize("seed", range(24))
def test_it_is_short_of_what_the_plan_is_short_of_where_no_cause_is_known(seed):
    goods = goods_of(random_orders(seed))
    kernel = Kernel(Baseline(goods.problem))
    for progress in (0, 0.4, 0.8, 1):
        kernel.sweep(progress)
    ledger = tally(goods.typed, goods.joined(kernel.finish()))
    short = [each.never_met for each in pipelines(ledger, ())]
    assert short == pytest.approx(ledger.never_met.sum(axis=0), abs=1e-3)


def test_what_is_needed_once_can_wait_for_later_offers():
    once = {"Items": [RECORDS["Items"][0] | row(carry_over="yes")], "Stock": []}
    once["Demand"] = [RECORDS["Demand"][0] | row(period=1, quantity=450)]
    (ask,), _ = tables(solved({"Budget": 0}, **once))
    assert (ask["Ask for"], ask["Of that, not on offer"], ask["Order by"]) == (450, 50, day(1))
