"""Plans written out by hand, so that what the sheets say of them does not hang on the search."""

import datetime

from hscp_excel.plan.audit import audit
from hscp_excel.plan.decisions import fewest_trips, idle_decisions
from hscp_excel.plan.plan import Plan, Status
from hscp_excel.sheets.results import plan_sheets
from tests.books import problem, row


def by_hand(case, *shipments):
    """Each shipment is (route, item, period, quantity), with periods counted from 1."""
    decisions = idle_decisions(case)
    for route, item, period, quantity in shipments:
        decisions.shipments[route, item, period - 1] = quantity
    decisions.trips[:] = fewest_trips(case, decisions.shipments)
    ledger, breaches = audit(case, decisions)
    assert not breaches
    return Plan(case, decisions, ledger, Status.OPTIMAL, ledger.objective, datetime.datetime(2027, 3, 1))


def rains_problem(**changes):
    """Three weeks. The Town's road shuts after the first, and a ship brings rice in the second."""
    food = {"unit": "kg", "weight_kg": 1, "volume_m3": 0.002, "ration": "Food"}
    records = {
        "Sites": [
            row(site="Depot", type="Government"),
            row(site="Town", type="Affected area", population=100),
            row(site="Camp", type="Affected area", population=200),
        ],
        "Items": [row(item="Rice", need_per_person=4, **food), row(item="Beans", need_per_person=1, **food)],
        "Vehicles": [row(vehicle="Truck", payload_kg=2000, number=1, hours_per_day=10)],
        "Routes": [
            row(
                from_="Depot",
                to="Town",
                vehicle="Truck",
                cost_per_trip=100,
                round_trip_hours=70,
                closed_from=2,
            ),
            row(from_="Depot", to="Camp", vehicle="Truck", cost_per_trip=100, round_trip_hours=14),
        ],
        "Supply": [],
        "Demand": [],
        "Stock": [
            row(site="Depot", item="Rice", quantity=1200),
            row(site="Depot", item="Rice", quantity=2000, arrives=2),
            row(site="Depot", item="Beans", quantity=600),
        ],
    }
    settings = {"Format": 2, "Periods": 3, "Period length days": 7, "Stock ahead days": 14}
    return problem({**settings, "Equity tolerance": 1, "Objective": "needs first"}, **(records | changes))


def rains(**changes):
    """The Town is stocked ahead. The Camp gets no food in week 1, and half its beans in week 2."""
    case = rains_problem(**changes)
    to_town = (0, 0, 1, 1200), (0, 1, 1, 300)
    return by_hand(case, *to_town, (1, 0, 2, 800), (1, 1, 2, 100), (1, 0, 3, 800), (1, 1, 3, 200))


def sheet_of(plan, name):
    return next(sheet for sheet in plan_sheets(plan) if sheet.name == name)
