"""Errors and warnings about the columns of format 2."""

import pytest

from tests.books import row
from tests.reading.second_format import DEPOT, ROAD, TOWN, errors, stock, warnings, water

PUBLISHED = {"Rules": "published"}
OIL = row(item="Oil", weight_kg=1, need_per_person=1, ration="Food")
BOTH = [row(site="Depot", item=item, quantity=99) for item in ("Water", "Oil")]


def name(value):
    return value[:50] if isinstance(value, str) else ""


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"Vehicles": [row(vehicle="Truck", number=0)], "Routes": [{**ROAD, "Round trip hours": None}]},
            'Routes!D2: Round trip hours is blank, and "Truck" has a Number',
        ),
        ({"Routes": [{**ROAD, "Round trip (days)": 2}]}, "Routes!D1: Round trip hours cannot be given in"),
        ({"Routes": [{**ROAD, "Round trip days": 2}]}, "Routes!D1: Round trip hours cannot be given in"),
        ({"Routes": [{**ROAD, "Round trip (días)": 2}]}, "Routes!D1: Round trip hours cannot be given in"),
        ({"Routes": [{**ROAD, "Round trip hours": "2 days"}]}, 'Routes!D2: "2 days" is not a plain number'),
        ({"Vehicles": [{"Vehicle": "Truck", "Hours per day (h/week)": 40}]}, "Vehicles!B1: Hours per day"),
        ({"Vehicles": [row(vehicle="Truck", hours_per_day=0)]}, "Vehicles!B2: Hours per day cannot be 0"),
        ({"Items": [{**water(), "Stock ahead (periods)": 2}]}, "Items!C1: Stock ahead days cannot be given"),
        ({"Items": [{**water(), "Need per person (per day)": 2}]}, "Items!C2: The header says"),
        (
            {"Items": [{**water(needed="each day"), "Need per person (per week)": 2}]},
            "Items!C2: The header says",
        ),
        (
            {"Items": [{**water(needed="each day"), "Need per person per period": 2}]},
            "Items!C2: The header says",
        ),
        ({"Items": [water(ration=0.4)]}, "Items!C2: Ration is the name of a ration"),
        ({"Items": [water(weight_kg=None, need_per_person=1, ration="Food")]}, 'Items!B2: "Water" needs a'),
        ({"Stock": [stock(1, 2), stock(2, 2)]}, "Stock!A3: Rows 2 and 3 are both for"),
        ({"Supply": [row(site="Town", item="Water", quantity=1)]}, 'Supply!A2: "Town" is an affected area'),
        ({"Capacities": [row(site="Town", storage=5, throughput=1)]}, 'Capacities!C2: "Town" is an affected'),
        ({"Routes": [row(from_="Town", to="Depot", vehicle="Truck")]}, "Routes!A2: Goods cannot go"),
        ({"settings": {"Fairness": 1e12}, "Items": [water(deprivation_rate=1e3)]}, "Items!A2: Moving or"),
        ({"settings": {**PUBLISHED, "Fairness": 1}}, "Settings!B7: The published rules have no Fairness"),
        (
            {"settings": PUBLISHED, "Vehicles": [row(vehicle="Truck", number=2)]},
            "Vehicles!B2: The published rules have no Number",
        ),
        ({"settings": PUBLISHED, "Stock": [stock(1, site="Town")]}, 'Stock!A2: "Town" is an affected area'),
        ({"settings": {"Format": 1}, "Stock": [stock(1, site="Town")]}, 'Stock!A2: "Town" is an affected'),
    ],
    ids=name,
)
def test_one_mistake_gives_one_error(changes, message):
    assert [error[: len(message)] for error in errors(**changes)] == [message]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"Items": [water(need_per_person=1, importance=2, deprivation_rate=4)]}, "Items!D2: Importance has"),
        ({"Items": [water(needed="once")]}, 'Items!C2: Needed has no effect, because "Water" has no Need'),
        (
            {"Items": [OIL, water(need_per_person=1, ration="Food", needed="once")], "Supply": BOTH},
            'Items!E3: In "Food", "Water" is needed once but "Oil" each period.',
        ),
        ({"Items": [OIL, water()], "Supply": BOTH}, 'Items!C3: "Water" has no Need per person or'),
        ({"Vehicles": [row(vehicle="Truck", hours_per_day=40)]}, "Vehicles!B2: Hours per day is 40"),
        ({"Items": [water(stock_ahead_days=3)]}, "Items!C2: Stock ahead days is less than one period"),
        ({"Sites": [DEPOT, {**TOWN, "Stock ahead days": 6}]}, "Sites!D3: Stock ahead days is less than"),
        ({"Sites": [{**DEPOT, "Stock ahead days": 7}, TOWN]}, "Sites!C2: Stock ahead days has no effect"),
        (
            {"Items": [water(volume_m3=10, pack_size=1)], "Vehicles": [row(vehicle="Truck", volume_m3=3)]},
            'Items!C2: One pack of "Water" takes 10 m3, more than any vehicle holds.',
        ),
        (
            {
                "Sites": [DEPOT, TOWN, row(site="Hub", type="centre")],
                "Items": [water(pack_size=50)],
                "Vehicles": [row(vehicle="Truck"), row(vehicle="Mule", payload_kg=40)],
                "Routes": [{**ROAD, "To": "Hub"}, row(from_="Hub", to="Town", vehicle="Mule")],
            },
            'Items!B2: One pack of "Water" weighs 50 kg, more than the vehicles hold on every way to "Town".',
        ),
    ],
    ids=name,
)
def test_a_doubt_is_named_with_its_cell(changes, message):
    assert [warning[: len(message)] for warning in warnings(**changes)] == [message]


def test_a_pack_that_one_way_can_take_draws_no_warning():
    vehicles = [row(vehicle="Truck"), row(vehicle="Mule", payload_kg=40)]
    routes = [ROAD, {**ROAD, "Vehicle": "Mule"}]
    assert warnings(Items=[water(pack_size=50)], Vehicles=vehicles, Routes=routes) == []


def test_an_area_may_have_stock_and_storage():
    assert (
        warnings(Supply=[], Stock=[stock(30, site="Town")], Capacities=[row(site="Town", storage=30)]) == []
    )
