import pytest

from hscp_excel.sheets.layout import Table
from tests.books import row
from tests.features.helpers import TWO_TOWNS, Book, closure, road, supply


def test_each_unit_of_money_ends_three_of_deprivation():
    money = Book().run("tradeoff")["money"]
    assert [point["budget"] for point in money] == [2, 4, 6, 8, None]
    assert [point["costs"]["deprivation"] for point in money] == pytest.approx([24, 18, 12, 6, 0], abs=1e-4)


def test_a_wider_tolerance_lets_the_town_run_further_ahead_of_the_village():
    book = Book({"Equity tolerance": 0.4}, **{**TWO_TOWNS, "Routes": [road(), road("Village", max_kg=2)]})
    spent = {
        point["equity_tolerance"]: point["costs"]["logistics"] for point in book.run("tradeoff")["equity"]
    }
    assert spent == pytest.approx({0.05: 4.5, 0.15: 5.5, 0.3: 7, 0.4: 8, 0.5: 9, 1: 12})


def test_the_published_rules_vary_the_price_of_deprivation():
    money = Book({"Rules": "published"}, Routes=[road(cost_per_unit=4)]).run("tradeoff")["money"]
    assert [point["coverage"] for point in money] == [0, 0, 1, 1, 1]
    assert money[0]["deprivation_weight"] == 0.15


def test_free_transport_has_no_budget_to_vary():
    assert [point["budget"] for point in Book(Routes=[road(cost_per_unit=0)]).run("tradeoff")["money"]] == [
        None
    ]


def test_points_that_get_no_time_are_left_out_and_counted():
    answer = Book().run("tradeoff", time_limit=0)
    assert (answer["money"], len(answer["equity"])) == ([], 1)
    assert "9 of the points were not tried: the 0 s allowed ran out." in answer["warnings"]


def test_with_the_band_off_it_is_fairness_that_varies():
    # 10 for two places that need 10 each, at a rate of 3. With no Fairness the town, at Priority 2, has
    # it all, and the village's ten tenths add 3 x (9 + 8 + ... + 1).
    sites = [*TWO_TOWNS["Sites"][::2], row(site="Town", type="Affected area", priority=2)]
    book = closure({"Periods": 1}, **{**TWO_TOWNS, "Sites": sites}, Supply=supply(10))
    points = book.run("tradeoff")["equity"]
    assert [(point["fairness"], point["equity_tolerance"]) for point in points] == [
        (0, 1),
        (0.25, 1),
        (1, 1),
        (4, 1),
    ]
    # At Fairness 1 the nth unit lacked costs the village n and the town 2n: they lack 7 and 3.
    assert [points[n]["worst_coverage"] for n in (0, 2)] == pytest.approx([0, 0.3])
    rows = [block for block in book.shown["Trade-off"].blocks if isinstance(block, Table)][-1].rows
    assert [(rows[n][2], rows[n][5]) for n in (0, 2)] == [
        pytest.approx((30, 135)),
        pytest.approx((3 * (7 + 2 * 3), 3 * (21 + 2 * 3))),
    ]
