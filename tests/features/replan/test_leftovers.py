"""Goods that a mishap leaves in a store are put to use, though the score hardly feels it."""

import pytest

from tests.books import row
from tests.features.helpers import WITH_HUB, QuickBook, road
from tests.features.replan.test_replan import actual, replan

SETTINGS = {"Format": 2, "Periods": 4, "Objective": "needs first", "Fairness": 1, "Equity tolerance": 1}
RICE = row(item="Rice", weight_kg=1, carry_over="no", deprivation_rate=1000)
POTS = row(item="Pots", weight_kg=1, carry_over="yes", deprivation_rate=0.01)
DEMAND = [row(area="Town", item="Rice", quantity=100), row(area="Town", item="Pots", period=1, quantity=50)]


def carried(answer, to, item):
    loads = (s for s in answer["shipments"] if (s["to"], s["item"]) == (to, item))
    return {s["period"]: pytest.approx(s["quantity"]) for s in loads}


@pytest.mark.parametrize(("left", "bought"), [(0, 300), (99.9, 400)])
def test_food_that_missed_its_week_takes_the_place_of_a_purchase_unless_it_is_a_crumb(left, bought):
    book = QuickBook(
        SETTINGS,
        Sites=WITH_HUB["Sites"],
        Routes=[road("Hub", cost_per_unit=0.1), road(from_="Hub", cost_per_unit=0.1)],
        Items=[RICE, POTS],
        Stock=[row(site="Hub", item="Pots", quantity=50)],
        Supply=[row(site="Depot", item="Rice", quantity=100, unit_cost=1)],
        Demand=DEMAND,
    )
    book.run("solve")
    # The one pot that stays behind gives the best plan a better score, and so no tie for money to break.
    loads = (actual(from_="Hub", item=item, dispatched=n) for item, n in (("Rice", left), ("Pots", 49)))
    answer = replan(book, *loads, row(period=1))
    assert sum(drawn["quantity"] for drawn in answer["supply"]) == pytest.approx(bought)
    assert answer["movements"]["changed"] == (bought < 400)
    assert [carried(answer, "Town", "Rice")[period] for period in (2, 3, 4)] == [100] * 3


@pytest.mark.slow
@pytest.mark.parametrize(("left", "later"), [(0, {2: 50}), (49, {})])
def test_a_minor_item_that_was_left_behind_rides_on_the_next_truck_unless_it_is_a_crumb(left, later):
    book = QuickBook(
        SETTINGS,
        Items=[RICE, POTS],
        Vehicles=[row(vehicle="Truck", payload_kg=200)],
        Routes=[road(cost_per_unit=0, cost_per_trip=10)],
        Supply=[row(site="Depot", item="Rice", quantity=100)],
        Stock=[row(site="Depot", item="Pots", quantity=50)],
        Demand=DEMAND,
    )
    book.run("solve")
    answer = replan(book, actual(item="Pots", dispatched=left), row(period=1))
    assert {period: n for period, n in carried(answer, "Town", "Pots").items() if period > 1} == later
    assert [trip["trips"] for trip in answer["trips"]] == [1] * 4
