import math
from dataclasses import replace

import pytest

from hscp_excel.questions.solves import with_decisions
from hscp_excel.search.find_plan import find_plan
from hscp_excel.sheets.saved_plan import StalePlan
from tests.books import row
from tests.features.helpers import TWO_TOWNS, Book, QuickBook, closure, road, supply

RANGE = [row(area="Town", item="Water", quantity=10, low=5, high=15)]


def test_a_case_worked_by_hand():
    # 10 are sent and demand d is uniform on 5 to 15. Coverage is min(1, 10 / d): below 1 half the time,
    # on average 1/2 + ln 1.5, and 10 / 14.5 at the fifth percentile.
    answer = Book(Demand=RANGE).run("stress", draws=20_000)
    by_hand = {
        "mean": 0.5 + math.log(1.5),
        "p5": 10 / 14.5,
        "p50": 1,
        "p95": 1,
        "all_low": 1,
        "all_high": 2 / 3,
    }
    assert answer["coverage"] == pytest.approx(by_hand, abs=0.01)
    (town,) = answer["areas"]
    assert town["chance_short"] == pytest.approx(0.5, abs=0.01)
    assert town["chance_well_below"] == pytest.approx((15 - 10 / 0.95) / 10, abs=0.01)


def test_a_higher_demand_level_buys_a_lower_chance_of_falling_short():
    levels = Book(Demand=RANGE).run("stress", draws=20_000)["levels"]
    assert [level["demand_level"] for level in levels] == [0.5, 0.75, 0.9, 1]
    assert [level["areas_short"] for level in levels] == pytest.approx([0.5, 0.25, 0.1, 0], abs=0.01)
    assert [level["costs"]["logistics"] for level in levels] == pytest.approx([10, 12.5, 14, 15])


def test_a_spread_takes_the_place_of_low_and_high():
    assert Book(Demand=RANGE).run("stress", spread=1.0)["coverage"]["all_high"] == pytest.approx(0.5)


@pytest.mark.parametrize("carry_over", ["yes", "no"])
def test_a_surplus_stays_in_its_area_and_serves_later_need(carry_over):
    book = Book({"Periods": 2}, Items=[row(item="Water", carry_over=carry_over)], Supply=supply(10, period=1))
    book.records["Capacities"] = [row(site="Depot", storage=0)]
    assert book.run("stress", spread=0.2)["coverage"]["all_low"] == pytest.approx(10 / 16)


def test_the_seed_fixes_the_draws_whatever_the_order_of_sites():
    def chances(seed, sites):
        areas = Book(**{**TWO_TOWNS, "Sites": sites}).run("stress", seed=seed)["areas"]
        return {area["area"]: area["chance_short"] for area in areas}

    sites = TWO_TOWNS["Sites"]
    assert chances(7, sites) == chances(7, sites[::-1]) != chances(8, sites)


def test_the_workbooks_own_plan_is_played(tmp_path):
    book = Book(folder=tmp_path)
    assert "holds no plan" in book.run("stress")["warnings"][0]
    plan = book.run("solve")["plan"]
    assert book.run("stress")["warnings"] == []
    assert plan in book.shown["Stress"].stamp


def test_a_stale_plan_is_refused(tmp_path):
    book = Book(folder=tmp_path)
    book.run("solve")
    book.records["Supply"] = supply(3)
    with pytest.raises(StalePlan):
        book.run("stress")


def test_an_areas_own_stock_and_what_it_was_sent_ahead_both_serve_a_closure():
    # 12 are sent in period 1 and 6 come regardless in period 3, against 15, 30 or 45 in all.
    book = closure(Supply=supply(12), Stock=[row(site="Town", item="Water", quantity=6, arrives=3)])
    answer = book.run("stress", spread=0.5)
    found = (answer["coverage"]["all_low"], answer["areas"][0]["planned"], answer["coverage"]["all_high"])
    assert found == pytest.approx((1, 18 / 30, 18 / 45))


def test_a_better_plan_for_the_workbooks_own_level_is_told_and_not_put_down_to_a_higher_level(monkeypatch):
    def by_air(problem, *arguments, **options):
        """As a search that was stopped early might leave it."""
        plan = find_plan(problem, *arguments, **options)
        flown = replace(
            plan.decisions, shipments=plan.decisions.shipments[::-1], trips=plan.decisions.trips[::-1]
        )
        return with_decisions(plan, flown)

    book = QuickBook(
        Demand=RANGE,
        Vehicles=[row(vehicle="Truck"), row(vehicle="Plane")],
        Routes=[road(), road(vehicle="Plane", cost_per_unit=2)],
    )
    with monkeypatch.context() as patch:
        patch.setattr("hscp_excel.features.solve.planner.find_plan", by_air)
        book.run("solve")
    assert "Solving again gave a better plan" in " ".join(book.run("stress")["warnings"])
    assert any("Demand level 50% (solved again)" in cells for grid in book.results for cells in grid.rows)


def test_a_level_that_was_not_solved_has_no_figures():
    book = QuickBook(Demand=RANGE)
    book.run("solve")
    answer = book.run("stress", time_limit=0)
    assert "Demand level 75% was not solved" in " ".join(answer["warnings"])
    assert [level["demand_level"] for level in answer["levels"]] == [0.5]


def test_areas_that_move_together_do_not_make_up_for_each_other():
    """At the fifth percentile both are at 14.5 of 5 to 15. Apart, that is far rarer."""
    book = Book(
        **{
            **TWO_TOWNS,
            "Demand": [{**each, "Quantity": 10, "Low": 5, "High": 15} for each in TWO_TOWNS["Demand"]],
        }
    )
    apart, together = (
        book.run("stress", draws=5000, together=flag)["coverage"]["p5"] for flag in (False, True)
    )
    assert together == pytest.approx(10 / 14.5, abs=0.01) and apart > together + 0.03
