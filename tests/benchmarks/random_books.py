"""Seeded tiny workbooks that mix every rule, for cross-checks against other methods."""

import random
from typing import Any

from hscp_excel.problem.cells import Record, cells_from_records
from hscp_excel.problem.problem import Problem
from hscp_excel.reading.reader import read_problem

CLOCKS = ("calendar", "since delivery", "waiting time")
# Minimum service and Equity tolerance: above, equal, below, all-or-none alone, none, and no equity rule.
SERVICE_AND_TOLERANCE = ((0.5, 0.1), (0.3, 0.3), (0.2, 0.4), (0.8, 0.3), (0.0, 0.15), (0.6, 1.0))


def _problem(settings: Record, sheets: dict[str, list[Record]]) -> Problem:
    rows: list[Record] = [{"Setting": name, "Value": value} for name, value in settings.items()]
    return read_problem(cells_from_records({"Settings": rows, **sheets}))


def random_field(seed: int, objective: str = "weighted") -> Problem:
    draw = random.Random(seed)
    whole, periods = draw.randint, draw.randint(1, 4)

    def maybe(value: float, chance: float = 0.35) -> float | None:
        return value if draw.random() < chance else None

    areas, items = [f"A{n}" for n in range(whole(2, 3))], ["Rice", "Soap"][: whole(1, 2)]
    legs = [("G", "N"), ("G", "C1"), ("N", "C2"), ("C1", "C2"), ("C2", "C1")]
    legs += [(origin, area) for area in areas for origin in draw.sample(["G", "N", "C1", "C2"], 2)]
    payload = maybe(whole(20, 80), 0.6)
    return _problem(
        {
            "Periods": periods,
            "Objective": objective,
            "Equity tolerance": draw.choice([0, 0.1, 0.3, 1]),
            "Minimum service": maybe(draw.choice([0.4, 1])),
            "Budget": maybe(whole(50, 600)),
            "Deprivation clock": draw.choice(["calendar", "waiting time"]),
        },
        {
            "Sites": [
                {"Site": "G", "Type": "Government"},
                {"Site": "N", "Type": "NGO"},
                *({"Site": centre, "Type": "Distribution centre"} for centre in ("C1", "C2")),
                *(
                    {
                        "Site": a,
                        "Type": "Affected area",
                        "Priority": maybe(2),
                        "Delivery cost": maybe(whole(5, 40), 0.5),
                    }
                    for a in areas
                ),
            ],
            "Items": [
                {
                    "Item": item,
                    "Weight kg": whole(1, 4),
                    "Volume m3": whole(1, 5) / 10,
                    "Pack size": maybe(draw.choice([1, 2.5, 5])),
                    "Holding cost": maybe(0.5),
                    "Deprivation rate": whole(1, 9),
                    "Shortfall cost": maybe(10),
                    "Carry over": draw.choice(["yes", "yes", "no"]),
                }
                for item in items
            ],
            "Vehicles": [
                {
                    "Vehicle": "Truck",
                    "Fixed cost": maybe(60, 0.5),
                    "Payload kg": payload,
                    "Volume m3": maybe(6),
                    "Minimum load": payload and maybe(0.5),
                    "Trips per period": maybe(whole(1, 4)),
                },
                {"Vehicle": "Boat", "Fixed cost": maybe(30)},
            ],
            "Routes": [
                {
                    "From": origin,
                    "To": destination,
                    "Vehicle": draw.choice(["Truck", "Truck", "Boat"]),
                    "Cost per unit": maybe(whole(1, 3), 0.5),
                    "Cost per tonne": maybe(200),
                    "Cost per trip": maybe(whole(5, 40), 0.5),
                    "Transit periods": maybe(1, 0.2),
                    "Max kg": maybe(whole(10, 60), 0.15),
                    "Closed from": maybe(periods, 0.1),
                }
                for origin, destination in legs
            ],
            "Supply": [
                {"Site": site, "Item": item, "Quantity": whole(1, 30), "Unit cost": maybe(1)}
                for site in ("G", "N")
                for item in items
            ],
            "Stock": [{"Site": "C1", "Item": item, "Quantity": whole(0, 30)} for item in items],
            "Demand": [
                {
                    "Area": area,
                    "Item": item,
                    "Period": t,
                    "Quantity": whole(5, 25) * (t == 1 or draw.random() < 0.8),
                }
                for area in areas
                for item in items
                for t in range(1, periods + 1)
            ],
            "Capacities": [{"Site": "C1", "Storage": maybe(whole(10, 50)), "Throughput": whole(20, 90)}],
            "Periods": [{"Period": 1, "Budget": maybe(whole(30, 200), 0.2)}],
            "Handling": [{"Item": items[0], "Vehicle": "Truck", "Cost per unit": whole(0, 1)}],
        },
    )


def random_format_2(seed: int) -> Problem:
    """Four seeds in a row meet both objectives with both clocks. A few workbooks have no valid plan."""
    draw = random.Random(seed)
    whole, days = draw.randint, draw.choice([1, 2, 7])
    area_count, item_count, periods = draw.choice([(2, 1, 4), (3, 1, 3), (2, 2, 2), (3, 2, 2), (2, 2, 3)])

    def maybe(value: Any, chance: float = 0.35) -> Any:
        return value if draw.random() < chance else None

    def item(name: str) -> Record:
        per_person = maybe(draw.choice([0.5, 1, 2]), 0.4)
        needed = per_person and draw.choice(["each period", "each day", "once"])
        return {
            "Item": name,
            "Weight kg": whole(1, 4),
            "Volume m3": whole(1, 4) / 10,
            "Pack size": maybe(draw.choice([1, 2.5, 4, 7]), 0.7),
            "Holding cost": maybe(0.5),
            "Deprivation rate": maybe(whole(1, 9), 0.2 if per_person else 0.9),
            "Shortfall cost": maybe(10),
            "Carry over": draw.choice([None, "yes", "no"]),
            "Need per person": per_person / days if needed == "each day" else per_person,
            "Needed": needed,
            "Ration": per_person and maybe("Basket", 0.7),
            "Importance": per_person and maybe(whole(2, 9), 0.7),
            "Stock ahead days": maybe(days * whole(0, 1), 0.2),
        }

    def stock(site: str, item: str, most: int, is_late: bool) -> Record:
        arrives = whole(2, periods + 1) if is_late else None
        return {"Site": site, "Item": item, "Quantity": whole(1, most), "Arrives": arrives}

    areas, names = ["A1", "A2", "A3"][:area_count], ["Rice", "Tents"][:item_count]
    items = [item(name) for name in names]
    legs = [("G", "C"), ("C", "N"), *draw.sample([("N", "C"), ("C", "G"), ("N", "G")], 1)]
    legs += [(origin, area) for area in areas for origin in draw.sample(["G", "N", "C"], whole(1, 2))]
    payload, truck_hours = maybe(whole(15, 60), 0.85), maybe(whole(4, 10), 0.5)
    closures = [maybe(whole(1, periods), 0.25) for _ in legs]
    return _problem(
        {
            "Format": 2,
            "Periods": periods,
            "Period length days": days,
            "Objective": ("weighted", "needs first")[seed % 2],
            "Deprivation clock": ("calendar", "waiting time")[seed // 2 % 2],
            "Fairness": draw.choice([None, 0.5, 1, 1]),
            "Stock ahead days": maybe(whole(1, 3 * days), 0.8),
            "Equity tolerance": draw.choice([0.1, None, 1, 1]),
            "Minimum service": maybe(draw.choice([0.4, 1]), 0.25),
            "Budget": maybe(whole(80, 500), 0.25),
        },
        {
            "Sites": [
                {"Site": "G", "Type": "Government"},
                {"Site": "N", "Type": "NGO"},
                {"Site": "C", "Type": "Distribution centre"},
                *(
                    {
                        "Site": area,
                        "Type": "Affected area",
                        "Population": whole(4, 12),
                        "Priority": maybe(2),
                        "Delivery cost": maybe(whole(5, 30)),
                        "Stock ahead days": maybe(days * whole(0, 2), 0.2),
                    }
                    for area in areas
                ),
            ],
            "Items": items,
            "Vehicles": [
                {
                    "Vehicle": "Truck",
                    "Fixed cost": maybe(40),
                    "Payload kg": payload,
                    "Volume m3": maybe(whole(2, 5)),
                    "Minimum load": payload and maybe(0.5, 0.2),
                    "Trips per period": maybe(whole(2, 4), 0.2),
                    "Number": maybe(whole(1, 2), 0.75),
                    "Hours per day": truck_hours,
                },
                {"Vehicle": "Boat", "Fixed cost": maybe(30), "Number": maybe(1)},
            ],
            "Routes": [
                {
                    "From": origin,
                    "To": destination,
                    "Vehicle": draw.choice(["Truck", "Truck", "Truck", "Boat"]),
                    "Cost per unit": maybe(1),
                    "Cost per tonne": maybe(200),
                    "Cost per trip": maybe(whole(5, 30), 0.7),
                    "Transit periods": maybe(1, 0.2),
                    "Round trip hours": days * draw.choice([2, 3, 4, 5, 8, 11, 18]),
                    "Max kg": maybe(whole(10, 60), 0.1),
                    "Closed from": closed,
                    "Closed until": closed and maybe(closed, 0.5),
                }
                for (origin, destination), closed in zip(legs, closures, strict=True)
            ],
            "Supply": [
                {"Site": "G", "Item": n, "Quantity": whole(1, 20), "Unit cost": maybe(1)} for n in names
            ],
            "Stock": [
                *(stock(site, name, 35, False) for site in "NC" for name in names),
                *(stock(draw.choice("GNC"), name, 30, True) for name in names),
                *(
                    stock(area, name, 20, is_late)
                    for area in areas
                    for name in names
                    for is_late in (False, True)
                    if draw.random() < 0.15
                ),
            ],
            "Demand": [
                {"Area": area, "Item": row["Item"], "Period": t, "Quantity": whole(3, 15)}
                for area in areas
                for row in items
                for t in range(1, periods + 1)
                if not row["Need per person"] and (t == 1 or draw.random() < 0.8)
            ],
            "Capacities": [
                {"Site": "C", "Storage": maybe(whole(40, 90)), "Throughput": whole(20, 90)},
                {
                    "Site": areas[0],
                    "Measure": draw.choice(["units", "kg"]),
                    "Storage": maybe(whole(5, 30), 0.5),
                },
            ],
            "Periods": [{"Period": 1, "Budget": maybe(whole(40, 200), 0.15)}],
            "Handling": [{"Item": names[0], "Vehicle": "Truck", "Cost per unit": whole(0, 1)}],
        },
    )


def random_rounds(seed: int) -> Problem:
    """One truck works from one store, so its timetable always fits. No round is of use more than twice."""
    draw = random.Random(seed)
    whole, periods = draw.randint, draw.randint(1, 2)

    def maybe(value: Any, chance: float = 0.3) -> Any:
        return value if draw.random() < chance else None

    areas, items, payload = ["A", "B", "C"], ["Rice", "Soap"][: whole(1, 2)], whole(30, 70)
    pairs = [(a, b) for a in areas for b in areas if a != b and draw.random() < (0.9 if a < b else 0.2)]
    is_counted = maybe(1, 0.6)
    return _problem(
        {
            "Format": 3,
            "Periods": periods,
            "Period length days": 7,
            "Objective": ("weighted", "needs first")[seed % 2],
            "Fairness": maybe(1, 0.6),
            "Stock ahead days": maybe(7, 0.6),
            "Equity tolerance": 1,
            "Budget": maybe(whole(40, 150), 0.25),
        },
        {
            "Sites": [
                {"Site": "Store", "Type": "NGO", "Holding cost": maybe(0.1)},
                *(
                    {
                        "Site": area,
                        "Type": "Affected area",
                        "Zone": maybe("Hills", 0.1),
                        "Holding cost": maybe(0.3),
                        "Delivery cost": maybe(whole(2, 9)),
                    }
                    for area in areas
                ),
            ],
            "Items": [
                {
                    "Item": item,
                    "Weight kg": whole(1, 2),
                    "Volume m3": whole(1, 3) / 10,
                    "Pack size": draw.choice([1, 1, 1.5]),
                    "Deprivation rate": whole(3, 9),
                    "Carry over": draw.choice(["yes", "no"]),
                }
                for item in items
            ],
            "Vehicles": [
                {
                    "Vehicle": "Truck",
                    "Payload kg": payload,
                    "Volume m3": maybe(whole(5, 8)),
                    "Minimum load": maybe(0.4, 0.2),
                    "Number": is_counted,
                    "Hours per day": whole(2, 3),
                    "Days per week": maybe(5),
                    "Trips per period": maybe(whole(1, 2), 0.2),
                    "Stops": whole(2, 3),
                    "Longest round hours": maybe(whole(7, 10)),
                }
            ],
            "Routes": [
                {
                    "From": "Store",
                    "To": area,
                    "Vehicle": "Truck",
                    "Cost per trip": whole(15, 40),
                    "Cost per tonne": maybe(200),
                    "Round trip hours": whole(4, 9),
                    "Max kg": maybe(whole(8, 20), 0.1),
                    "Closed from": maybe(2, 0.1),
                }
                for area in areas
            ],
            "Hops": [{"From": a, "To": b, "Cost": whole(1, 14), "Hours": whole(1, 3)} for a, b in pairs],
            "Closures": [{"Site": "A", "Other end": "B", "Closed from": periods}] * bool(maybe(1, 0.2)),
            "Supply": [{"Site": "Store", "Item": item, "Quantity": 3 * whole(4, 12)} for item in items],
            "Demand": [
                {"Area": area, "Item": item, "Period": t, "Quantity": whole(2, 9)}
                for area in areas
                for item in items
                for t in range(1, periods + 1)
            ],
        },
    )


def random_clinics(seed: int) -> Problem:
    """Need follows a Caseload, and areas keep buffers."""
    draw = random.Random(seed)
    whole, periods = draw.randint, draw.randint(1, 4)

    def maybe(value: Any, chance: float = 0.3) -> Any:
        return value if draw.random() < chance else None

    areas, items = ["A", "B"], ["ORS", "Fluid"][: whole(1, 2)]
    return _problem(
        {
            "Format": 3,
            "Periods": periods,
            "Period length days": 7,
            "Objective": ("weighted", "needs first")[seed % 2],
            "Fairness": maybe(1, 0.7),
            "Stock ahead days": maybe(7, 0.5),
            "Buffer days": maybe(whole(1, 16), 0.8),
            "Equity tolerance": draw.choice([1, 1, 0.3]),
            "Budget": maybe(whole(30, 200)),
        },
        {
            "Sites": [
                {"Site": "Store", "Type": "NGO"},
                *(
                    {
                        "Site": a,
                        "Type": "Affected area",
                        "Buffer days": maybe(whole(0, 9)),
                        "Priority": maybe(draw.choice([0.5, 3])),
                    }
                    for a in areas
                ),
            ],
            "Items": [
                {
                    "Item": item,
                    "Weight kg": whole(1, 2),
                    "Pack size": maybe(whole(1, 5), 0.6),
                    "Need per person": whole(1, 3),
                    "Needed": maybe("once", 0.2),
                    "Carry over": maybe("yes", 0.2),
                    "Importance": whole(20, 400),
                    "Group": "Cases",
                    "Buffer days": maybe(whole(0, 9), 0.2),
                }
                for item in items
            ],
            "Vehicles": [{"Vehicle": "Truck", "Payload kg": whole(25, 70)}],
            "Routes": [
                {
                    "From": "Store",
                    "To": a,
                    "Vehicle": "Truck",
                    "Cost per trip": whole(5, 20),
                    "Closed from": maybe(3, 0.2),
                }
                for a in areas
            ],
            "Supply": [
                {"Site": "Store", "Item": item, "Quantity": whole(10, 70), "Unit cost": maybe(0.5)}
                for item in items
            ],
            "Stock": [{"Site": "A", "Item": items[0], "Quantity": whole(1, 30)}] * bool(maybe(1)),
            "Capacities": [{"Site": "B", "Measure": "kg", "Storage": whole(5, 25)}] * bool(maybe(1)),
            "Caseload": [
                {"Area": a, "Group": "Cases", "Period": t, "People": whole(1, 8)}
                for a in areas
                for t in range(1, periods + 1)
            ],
        },
    )


def random_cold_chain(seed: int) -> Problem:
    """A cold box holds ten packs or more, since the plain formulation sees no large packs there."""
    draw = random.Random(seed)
    whole, periods = draw.randint, draw.randint(1, 3)

    def maybe(value: Any, chance: float = 0.5) -> Any:
        return value if draw.random() < chance else None

    areas, items = ["A", "B"], {"Vaccine": "yes", "Gloves": None, "Insulin": "yes"}
    items = dict(list(items.items())[: whole(1, 3)])
    legs = [("Store", "Hub"), ("Store", "A"), ("Hub", "A"), ("Hub", "B")]
    return _problem(
        {
            "Format": 3,
            "Periods": periods,
            "Period length days": 7,
            "Objective": ("weighted", "needs first")[seed % 2],
            "Fairness": maybe(1),
            "Stock ahead days": maybe(14, 0.8),
            "Equity tolerance": 1,
        },
        {
            "Sites": [
                {"Site": "Store", "Type": "NGO", "Cold m3": maybe(9)},
                {"Site": "Hub", "Type": "Distribution centre", "Cold m3": maybe(whole(5, 20) / 100)},
                *({"Site": a, "Type": "Affected area", "Cold m3": maybe(whole(3, 15) / 100)} for a in areas),
            ],
            "Items": [
                {
                    "Item": item,
                    "Weight kg": 1,
                    "Volume m3": 0.01,
                    "Pack size": 1,
                    "Cold": cold,
                    "Carry over": maybe("no"),
                    "Deprivation rate": whole(3, 9),
                }
                for item, cold in items.items()
            ],
            "Vehicles": [
                {
                    "Vehicle": "Van",
                    "Payload kg": 60,
                    "Cold m3": whole(11, 25) / 100,
                    "Stops": whole(1, 2),
                    "Trips per period": whole(1, 3),
                },
                {"Vehicle": "Truck", "Payload kg": 99},
            ],
            "Routes": [
                {"From": a, "To": b, "Vehicle": v, "Cost per trip": whole(5, 30)}
                for a, b in legs
                for v in ("Van", "Truck")
            ],
            "Hops": [{"From": "A", "To": "B", "Vehicle": "Van", "Cost": whole(1, 9)}],
            "Supply": [{"Site": "Store", "Item": item, "Quantity": whole(10, 40)} for item in items],
            "Demand": [{"Area": a, "Item": item, "Quantity": whole(2, 9)} for a in areas for item in items],
        },
    )


def random_published(seed: int) -> Problem:
    """Eighteen seeds in a row meet every clock with every pair of service and tolerance."""
    draw = random.Random(seed)
    whole = draw.randint
    clock, (service, tolerance) = CLOCKS[seed % 3], SERVICE_AND_TOLERANCE[seed // 3 % 6]
    items = ["Masks", "Gloves"][: 1 + (draw.random() < 0.25)]
    areas, periods = ["A1", "A2", "A3"][: whole(2, 4 - len(items))], whole(2, 4 - len(items))
    legs = [("G", "N"), ("N", "C"), *((origin, area) for origin in "GC" for area in areas)]
    return _problem(
        {
            "Periods": periods,
            "Rules": "published",
            "Deprivation clock": clock,
            "Minimum service": service or 0.1 * (clock == "since delivery"),
            "Equity tolerance": tolerance,
            "Budget": draw.choice([None, whole(100, 400)]),
        },
        {
            "Sites": [
                {"Site": "G", "Type": "Government"},
                {"Site": "N", "Type": "NGO"},
                {"Site": "C", "Type": "Distribution centre"},
                *(
                    {
                        "Site": area,
                        "Type": "Affected area",
                        "Delivery cost": whole(10, 30),
                        "Priority": whole(1, 2),
                    }
                    for area in areas
                ),
            ],
            "Items": [
                {
                    "Item": item,
                    "Holding cost": 1,
                    "Deprivation rate": whole(3, 9),
                    "Carry over": draw.choice(["yes", "yes", "yes", "no"]),
                }
                for item in items
            ],
            "Vehicles": [{"Vehicle": "Ground", "Fixed cost": whole(20, 90)}],
            "Routes": [
                {
                    "From": origin,
                    "To": to,
                    "Vehicle": "Ground",
                    "Cost per unit": whole(3, 12) if to in areas else 1,
                }
                for origin, to in legs
            ],
            "Supply": [{"Site": "G", "Item": item, "Quantity": whole(12, 22) * len(areas)} for item in items],
            "Demand": [
                {
                    "Area": area,
                    "Item": item,
                    "Period": t,
                    "Quantity": whole(10, 40) * (t == 1 or draw.random() < 0.85),
                }
                for area in areas
                for item in items
                for t in range(1, periods + 1)
            ],
            "Capacities": [{"Site": "N", "Throughput": whole(5, 20)}, {"Site": "C", "Storage": whole(5, 20)}],
            "Periods": [{"Period": periods, "Budget": draw.choice([None, None, whole(40, 120)])}],
            "Handling": [
                {"Item": item, "Vehicle": "Ground", "Cost per unit": whole(0, 3) / 10} for item in items
            ],
        },
    )
