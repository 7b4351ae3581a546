"""Separate offers, Lead time days, Minimum order and Contract total, worked by hand."""

from dataclasses import replace

import numpy as np
import pytest

from hscp_excel.errors import InputError
from hscp_excel.plan.audit import audit
from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.goods import goods_of
from hscp_excel.search.kernel import Kernel
from hscp_excel.shortfalls import find_shortfalls
from hscp_excel.watch import Watch
from tests.benchmarks.random_orders import random_orders
from tests.books import problem, row
from tests.rules.helpers import delivered, route, solve, supply, water

WEEKS = {"Format": 3, "Periods": 4, "Period length days": 7, "Objective": "needs first"}
WEEKS |= {"Equity tolerance": 1}
DAILY = {"Items": [water(carry_over="no")], "Routes": [route()]}


def orders(plan):
    return [(o["period"], o["order_by"], o["quantity"], o["cost"]) for o in plan.to_dict()["orders"]]


def broken(plan, **changes):
    return {breach.rule for breach in audit(plan.problem, replace(plan.decisions, **changes))[1]}


def drawn(*amounts):
    return np.array([[amounts], [[0] * len(amounts)]], dtype=float)


def reason(plan):
    (shortfall,) = find_shortfalls(plan, Watch(), 60)
    return shortfall.cause, shortfall.reason


@pytest.mark.parametrize(("version", "cost"), [(3, 6 * 1 + 4 * 3), (2, 10 * 2)])
def test_the_cheaper_offer_is_drawn_first_from_format_3(version, cost):
    offers = [supply(6, unit_cost=price) | {"Lot": price} for price in (3, 1)]
    plan = solve({**WEEKS, "Format": version, "Periods": 1}, Supply=offers, **DAILY)
    assert plan.ledger.money == pytest.approx(cost)


def test_a_price_alone_tells_offers_apart_and_equal_rows_are_still_a_mistake():
    assert not problem(WEEKS, Supply=[supply(6, unit_cost=1), supply(6, unit_cost=3)]).warnings
    with pytest.raises(InputError, match="are both for"):
        problem(WEEKS, Supply=[supply(6, unit_cost=1), supply(7, unit_cost=1, lead_time_days=0)])


def test_nothing_is_ordered_before_the_first_day():
    plan = solve(WEEKS, Supply=[supply(10, unit_cost=2, lead_time_days=10)], **DAILY)
    assert delivered(plan) == [0, 0, 10, 10]
    assert orders(plan) == [(3, 5, 10, 20), (4, 12, 10, 20)]
    assert reason(plan)[0] == "lead time" and "Depot needs 10 days" in reason(plan)[1]
    assert broken(plan, supply=drawn(0, 10, 10, 10)) == {"supply"}


def test_a_dear_quick_offer_bridges_a_lead_time():
    offers = [supply(10, unit_cost=1, lead_time_days=7), supply(10, unit_cost=5)]
    plan = solve({**WEEKS, "Periods": 2}, Supply=offers, **DAILY)
    assert sorted(orders(plan)) == [(1, 1, 10, 50), (2, 1, 10, 10)]


def test_small_needs_are_gathered_into_orders_of_the_minimum():
    plan = solve(WEEKS, Supply=[supply(30, unit_cost=1, minimum_order=25)], **DAILY)
    assert delivered(plan) == [10] * 4
    assert [quantity for _, _, quantity, _ in orders(plan)] == [25, 25]
    assert broken(plan, supply=drawn(25, 0, 15, 0)) == {"order terms"}


def test_a_minimum_is_rounded_up_to_packs():
    plan = solve(
        {**WEEKS, "Periods": 1},
        Supply=[supply(100, unit_cost=1, minimum_order=13)],
        Items=[water(carry_over="no", pack_size=5)],
    )
    assert orders(plan) == [(1, 1, 15, 15)]


def test_a_dearer_offer_is_taken_where_the_cheaper_has_too_large_a_minimum():
    offers = [supply(100, unit_cost=1, minimum_order=50), supply(100, unit_cost=2)]
    plan = solve({**WEEKS, "Periods": 1}, Supply=offers, **DAILY)
    assert orders(plan) == [(1, 1, 10, 20)]
    assert broken(plan, orders=plan.decisions.orders[::-1]) == {"order terms"}


def test_a_minimum_that_the_budget_cannot_pay_is_put_down_to_the_budget():
    plan = solve({**WEEKS, "Budget": 45}, Supply=[supply(100, unit_cost=1, minimum_order=50)], **DAILY)
    assert not orders(plan) and reason(plan)[0] == "budget"


def test_a_contract_total_caps_all_periods_together():
    plan = solve({**WEEKS, "Fairness": 0}, Supply=[supply(10, unit_cost=1, contract_total=25)], **DAILY)
    assert plan.ledger.delivered.sum() == pytest.approx(25)
    assert reason(plan)[0] == "supply" and "Contract total of 25 at Depot is used up" in reason(plan)[1]
    assert broken(plan, supply=drawn(10, 10, 10, 0)) == {"order terms"}


def test_rows_for_single_periods_share_their_contract():
    offers = [supply(10, period=period, contract_total=25) for period in range(1, 5)]
    assert solve(WEEKS, Supply=offers, **DAILY).ledger.delivered.sum() == pytest.approx(25)


def test_goods_keep_the_donor_of_the_offer_that_was_taken():
    offers = [supply(10, unit_cost=price, donor=donor) for price, donor in ((4, "Able"), (1, "Zest"))]
    plan = solve({**WEEKS, "Periods": 1}, Supply=offers, **DAILY)
    assert [(each["lot"], each["quantity"]) for each in plan.to_dict()["lots"]] == [("from Zest", 10)]


@pytest.mark.parametrize(
    ("offers", "cell", "words"),
    [
        ([supply(10, minimum_order=11)], "D2", "the plan orders none"),
        ([supply(10, lead_time_days=22)], "D2", "the plan orders none"),
        ([supply(10, lead_time_days=7), supply(5, period=2)], "D3", "it has no Lead time days"),
        ([supply(10, contract_total=9, unit_cost=n, period=n) for n in (1, 2)], "D3", "of its own"),
    ],
)
def test_terms_that_are_surely_not_meant_are_warned_of(offers, cell, words):
    assert any(w.cell == cell and words in w.what for w in problem(WEEKS, Supply=offers).warnings)


def test_a_lead_time_in_weeks_is_read_as_days():
    (offer,) = problem(WEEKS, Supply=[supply(10) | {"Lead time (weeks)": 2}]).offers
    assert offer.lead_days == 14


def test_terms_change_the_fingerprint_and_blank_ones_do_not():
    def fingerprint(**terms):
        return problem(WEEKS, Supply=[supply(10) | row(**terms)]).fingerprint

    assert fingerprint() == fingerprint(lead_time_days=0, minimum_order=0)
    changed = fingerprint(lead_time_days=1), fingerprint(minimum_order=2), fingerprint(contract_total=3)
    assert len({fingerprint(), *changed}) == 4


@pytest.mark.parametrize("seed", range(100, 140))
def test_the_kernel_alone_keeps_the_terms_of_orders_and_grants(seed):
    kernel = Kernel(Baseline(book := goods_of(random_orders(seed)).problem))
    for progress in np.linspace(0, 1, 12):
        kernel.sweep(progress)
    assert not audit(book, kernel.finish())[1] or audit(book, Baseline(book).decisions)[1]
