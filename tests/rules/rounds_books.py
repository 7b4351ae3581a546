"""Three villages on one road, for the tests of rounds."""

from tests.books import row
from tests.rules.helpers import DEPOT, PLAIN, demand, route, supply, water

FORMAT_3 = {**PLAIN, "Format": 3, "Equity tolerance": 1, "Period length days": 1}


def village(name, **more):
    return row(site=name, type="Affected area", **more)


def truck(**more):
    return [{**row(vehicle="Truck", payload_kg=100, stops=3), **row(**more)}]


def hop(start, end, cost=5, hours=1, **more):
    return row(from_=start, to=end, cost=cost, hours=hours, **more)


def roads(**changes):
    """Alone, the three trips cost 240 and take 12 hours. As one round they cost 90 and take 6."""
    trips = {"A": (60, 3), "B": (80, 4), "C": (100, 5)}
    return [
        {**route(to=name, cost_per_trip=cost, round_trip_hours=hours), **changes.get(name, {})}
        for name, (cost, hours) in trips.items()
    ]


VILLAGES = {
    "Sites": [DEPOT, *map(village, "ABC")],
    "Items": [water(pack_size=1, deprivation_rate=100)],
    "Vehicles": truck(),
    "Routes": roads(),
    "Hops": [hop("A", "B"), hop("B", "C")],
    "Supply": [supply(1000)],
    "Demand": [demand(10, name) for name in "ABC"],
}


def courses(plan):
    """Each round's stops, whichever way round it goes."""
    stops = plan.rounds.drop_duplicates(["round", "stop"]).groupby("round")["to"].sum()
    return sorted(min(each, each[::-1]) for each in stops)
