"""A small operation that buys its rice, for the tests of orders, the pipeline and the report.

The town's 100 people need 100 kg a week. The mill takes two weeks, and the first two weeks' rice is in stock.
"""

import datetime

from tests.books import row
from tests.features.helpers import QuickBook

START = datetime.date(2027, 3, 1)
SETTINGS = {"Format": 3, "Periods": 6, "Period length days": 7, "Start date": START, "Currency": "USD"}
SETTINGS |= {"Objective": "needs first", "Equity tolerance": 1, "Fairness": 0, "Time limit": 20}
MILL = row(site="Mill", item="Rice", quantity=100, unit_cost=2, lead_time_days=14)
RECORDS = {
    "Sites": [
        row(site="Mill", type="Government"),
        row(site="Town", type="Affected area", population=100, partner="Uplift"),
    ],
    "Items": [row(item="Rice", unit="kg", weight_kg=1, pack_size=10, carry_over="no")],
    "Vehicles": [row(vehicle="Truck")],
    "Routes": [row(from_="Mill", to="Town", vehicle="Truck", cost_per_unit=0.5)],
    "Supply": [MILL],
    "Stock": [row(site="Mill", item="Rice", quantity=200)],
    "Demand": [row(area="Town", item="Rice", quantity=100)],
}


def solved(settings=None, **changes):
    book = QuickBook(SETTINGS | (settings or {}), **RECORDS | changes)
    book.first = book.run("solve")
    return book


def day(number):
    """Counted from 1."""
    return START + datetime.timedelta(days=number - 1)


def mill_offers(*quantities, **terms):
    """For periods 3, 4 and so on."""
    return [MILL | row(period=period, quantity=n, **terms) for period, n in enumerate(quantities, 3)]


def crowded():
    """More of everything than a report has room for, with two weeks behind it."""
    items, towns = [f"Fortified flour {n}" for n in range(12)], [f"Riverside town {n}" for n in range(6)]
    book = solved(
        {"Time limit": 2, "Periods": 4, "Gap": 0.05},
        Sites=[
            *(row(site=site, type="Government") for site in ("Mill", "Hub")),
            *(row(site=town, type="Affected area", population=100) for town in towns),
        ],
        Items=[
            row(
                item=item,
                unit="kg",
                weight_kg=1,
                need_per_person=1,
                needed="each period",
                ration=f"Family basket {n % 4}",
            )
            for n, item in enumerate(items)
        ],
        Routes=[
            row(from_=start, to=end, vehicle="Truck", cost_per_unit=0.1)
            for start, end in (("Mill", "Hub"), *(("Hub", town) for town in towns))
        ],
        Supply=[row(site="Mill", item=item, quantity=300, unit_cost=1) for item in items],
        Stock=[],
        Demand=[],
        Grants=[row(grant=f"Emergency fund {n}", amount=9000, until=4) for n in range(7)],
    )
    book.records["Actuals"] = [row(period=2, from_="Hub", to=town, arrival_period=3) for town in towns]
    return book
