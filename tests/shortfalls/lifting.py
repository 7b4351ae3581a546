"""An independent check on shortfall causes: lift the limit that is blamed, and solve again."""

import random

from hscp_excel.search.find_plan import find_plan
from hscp_excel.shortfalls import find_shortfalls
from hscp_excel.watch import Watch
from tests.books import problem, row


def random_case(seed):
    """Settings and sheets of a small operation in which any limit may bind."""
    pick = random.Random(seed)

    def sometimes(*choices, chance=0.3):
        return pick.choice(choices) if pick.random() < chance else None

    periods, towns, items = pick.randint(1, 3), ["A", "B", "C"][: pick.randint(1, 3)], ["Food", "Tents"]
    legs = [("Depot", "Hub"), *((pick.choice(["Depot", "Hub"]), town) for town in towns), ("Port", towns[0])]
    settings = {
        "Periods": periods,
        "Gap": 0,
        "Objective": pick.choice(["weighted", "needs first"]),
        "Equity tolerance": pick.choice([0.1, 0.3, 1]),
        "Minimum service": sometimes(0.5, 0.8, chance=0.2),
        "Budget": sometimes(50, 200, chance=0.2),
    }
    return settings, {
        "Sites": [
            row(site="Depot", type="Government"),
            row(site="Port", type="Government"),
            row(site="Hub", type="Distribution centre"),
            *(row(site=town, type="Affected area", delivery_cost=sometimes(5, 30)) for town in towns),
        ],
        "Items": [
            row(item=item, weight_kg=1, carry_over=item == "Tents", pack_size=sometimes(1, 5))
            for item in items
        ],
        "Vehicles": [
            row(vehicle="Truck", payload_kg=30, trips_per_period=sometimes(2, 4), fixed_cost=sometimes(10))
        ],
        "Routes": [
            row(
                from_=origin,
                to=destination,
                vehicle="Truck",
                cost_per_unit=pick.choice([0, 1, 1, 2, 9]),
                cost_per_trip=sometimes(5, 20),
                transit_periods=sometimes(1, chance=0.15),
                max_kg=sometimes(10, 25, chance=0.2),
                closed_from=sometimes(1, 2, chance=0.1),
            )
            for origin, destination in legs
        ],
        "Supply": [
            row(site=site, item=item, period=sometimes(1, periods), quantity=pick.choice(amounts))
            for site, amounts in (("Depot", [15, 60, 500, 500]), ("Port", [0, 0, 20]))
            for item in items
        ],
        "Demand": [
            row(area=t, item=item, quantity=pick.choice([10, 20, 40])) for t in towns for item in items
        ],
        "Capacities": [
            row(site=site, storage=sometimes(0, 10), throughput=sometimes(25, 50, chance=0.15))
            for site in ("Depot", "Hub")
        ],
    }


def _without(rows, *columns):
    return [{name: value for name, value in record.items() if name not in columns} for record in rows]


def lifted(cause, settings, sheets):
    if cause == "supply":
        plenty = {(r["Site"], r["Item"]) for r in sheets["Supply"] if r["Quantity"]}
        return settings, {**sheets, "Supply": [row(site=s, item=i, quantity=1000) for s, i in sorted(plenty)]}
    if cause == "capacity":
        return settings, {**sheets, "Capacities": [], "Routes": _without(sheets["Routes"], "Max kg")}
    if cause == "fleet":
        return settings, {**sheets, "Vehicles": _without(sheets["Vehicles"], "Trips per period")}
    if cause == "no route":
        return settings, {**sheets, "Routes": _without(sheets["Routes"], "Closed from", "Transit periods")}
    changed = {
        "budget": {"Budget": None},
        "equity": {"Equity tolerance": 1},
        "minimum service": {"Minimum service": 0},
        "not worth the cost": {"Objective": "needs first"},
    }
    return {**settings, **changed[cause]}, sheets


LIMITS = (
    "supply",
    "capacity",
    "fleet",
    "no route",
    "budget",
    "equity",
    "minimum service",
    "not worth the cost",
)


def solved(settings, sheets):
    return find_plan(problem(settings, **sheets), Watch(), time_limit=20)


def verdicts(seed):
    """For each shortfall: its cause, and whether lifting that limit alone lowers deprivation."""
    settings, sheets = random_case(seed)
    plan = solved(settings, sheets)
    shortfalls = find_shortfalls(plan, Watch(), 60)
    helps = {
        cause: solved(*lifted(cause, settings, sheets)).ledger.deprivation < plan.ledger.deprivation - 1e-4
        for cause in {shortfall.cause for shortfall in shortfalls} & set(LIMITS)
    }
    return plan, [(shortfall, helps.get(shortfall.cause)) for shortfall in shortfalls]
