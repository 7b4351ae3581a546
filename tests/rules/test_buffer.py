"""Buffer days, worked by hand."""

from dataclasses import replace

import pytest

from hscp_excel.plan.audit import audit
from hscp_excel.sheets.layout import Table, Tone
from hscp_excel.sheets.placement.canvas import plain
from hscp_excel.sheets.results.queries import queries_on
from hscp_excel.sheets.results.stock_cover import stock_outs
from tests.books import problem, row
from tests.rules.helpers import DEPOT, TOWN, delivered, demand, solve, supply, water
from tests.sheets.helpers import facts_of
from tests.sheets.results.operations import sheet_of

WEEKS = {
    "Format": 3,
    "Periods": 3,
    "Period length days": 7,
    "Fairness": 1,
    "Objective": "needs first",
    "Buffer days": 7,
}
RISING = {
    "Items": [water(carry_over="no", deprivation_rate=30)],
    "Demand": [demand(need, period=week) for week, need in enumerate((7, 14, 28), 1)],
}


def buffer(settings=None, **sheets):
    return problem({**WEEKS, **(settings or {})}, **{**RISING, **sheets}).buffer[1, 0].tolist()


def test_it_is_the_need_of_the_days_that_follow_and_the_last_period_goes_on():
    assert buffer() == [14, 28, 28]
    assert buffer({"Buffer days": 10}) == pytest.approx([14 + 12, 40, 40])


def test_the_item_s_figure_comes_before_the_area_s_and_that_before_the_setting():
    sites = [DEPOT, {**TOWN, "Buffer days": 3.5}]
    assert buffer(Sites=sites) == [7, 14, 14]
    assert buffer(Sites=sites, Items=[water(buffer_days=0)]) == [0, 0, 0]


def test_what_is_needed_once_has_no_buffer_beyond_the_plan():
    once = {
        "Items": [water(need_per_person=1, needed="once")],
        "Sites": [DEPOT, {**TOWN, "Population": 9}],
        "Demand": [],
    }
    assert buffer({"Periods": 1}, **once) == [0]


def test_the_plan_sends_it_on_top_of_the_need():
    plan = solve(WEEKS, **RISING)
    assert plan.shipments["quantity"].tolist() == pytest.approx([7 + 14, 28, 28]) and plan.objective == 0
    assert facts_of(sheet_of(plan, "Summary"))["Buffer"].value.startswith("Every area")
    assert "Goods never used" not in [query.topic for query in queries_on(plan)]


def short_of_goods():
    return solve(WEEKS, **RISING, Supply=[], Stock=[row(site="Depot", item="Water", quantity=56)])


def test_need_comes_first_and_a_short_buffer_is_no_unmet_need():
    """Of 56, 49 are needed. The last week then closes 21 short, each at 30 / (10 x 3)."""
    plan = short_of_goods()
    assert delivered(plan) == [7, 14, 28] and plan.objective == pytest.approx(21)
    assert plan.shortfalls.empty and not plan.ledger.unmet.any()


def test_an_area_of_low_priority_still_hands_out_before_it_keeps():
    plan = solve(WEEKS, **RISING, Sites=[DEPOT, {**TOWN, "Priority": 0.01}], Supply=[supply(7, period=1)])
    assert plan.ledger.delivered.sum() == pytest.approx(7)


def test_stock_cover_gives_the_weeks_and_marks_a_short_buffer():
    (table,) = (
        block for block in sheet_of(short_of_goods(), "Stock cover").blocks if isinstance(block, Table)
    )
    weeks = table.rows[0][-3:]
    assert list(map(plain, weeks)) == [1, 1, 0.25] and [cell.tone for cell in weeks] == [
        Tone.GOOD,
        Tone.GOOD,
        Tone.WARNING,
    ]


def test_more_than_the_buffer_allows_is_caught():
    plan = solve(WEEKS, **RISING)
    more = replace(plan.decisions, shipments=plan.decisions.shipments + 1, supply=plan.decisions.supply * 1.2)
    assert [breach.rule for breach in audit(plan.problem, more)[1]] == ["backlog"]


def test_with_no_fairness_there_is_a_warning():
    assert any("Fairness" in each.what for each in problem({**WEEKS, "Fairness": 0}, **RISING).warnings)


def test_an_area_that_keeps_some_back_has_no_stock_out_until_it_is_gone():
    settings = {"Format": 3, "Periods": 2, "Period length days": 7, "Stock ahead days": 7, "Fairness": 1}
    stock = [row(site="Town", item="Water", quantity=10)]
    plan = solve(settings, Items=[water(carry_over="no")], Supply=[], Stock=stock)
    assert stock_outs(plan.ledger)[1, 0].tolist() == [False, True]
