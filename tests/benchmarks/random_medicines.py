"""Seeded random workbooks with lots that expire, earmarks, substitutes and kits."""

import random

from hscp_excel.problem.problem import Problem
from tests.books import problem, row


def random_medicines(seed: int) -> Problem:
    draw = random.Random(seed)

    def maybe(chance, *values):
        return draw.choice(values) if draw.random() < chance else None

    periods, areas = draw.randint(2, 4), [f"Clinic {n}" for n in range(draw.randint(2, 3))]
    has_kit, carries = draw.random() < 0.4, draw.choice(["no", "no", "yes"])
    items = [
        row(item=name, weight_kg=draw.choice([0.5, 1, 2]), pack_size=maybe(0.5, 2, 5), carry_over=carries)
        | row(
            deprivation_rate=draw.choice([5, 20]),
            holding_cost=maybe(0.3, 0.1),
            kit="Course" if has_kit else None,
        )
        for name in ("Fluid", "Set")
    ]
    if draw.random() < 0.6:
        other = row(item="Saline", replaces="Fluid", replaces_units=maybe(0.6, 0.5, 2))
        items.append(other | row(weight_kg=draw.choice([0.4, 1]), pack_size=maybe(0.5, 4), carry_over="no"))
    names, packs = [item["Item"] for item in items], {item["Item"]: item["Pack size"] or 1 for item in items}

    def earmark():
        return maybe(0.3, *areas, "North")

    stock = [
        row(
            site=draw.choice(["Depot", "Hub"]),
            item=item,
            lot=f"L{n}",
            quantity=packs[item] * draw.randint(1, 12),
        )
        | row(use_by=maybe(0.7, *range(1, periods + 2)), only_for=earmark(), arrives=maybe(0.2, 2))
        for n, item in enumerate(draw.choices(names, k=draw.randint(2, 6)))
    ]
    if packs["Fluid"] > 1 and draw.random() < 0.4:
        stock.append(
            row(site=areas[0], item="Fluid", quantity=packs["Fluid"], use_by=draw.randint(1, periods))
        )
    supply = [
        row(site="Depot", item=item, quantity=packs[item] * draw.randint(1, 6), unit_cost=draw.choice([1, 3]))
        | row(shelf_life_days=maybe(0.4, 7, 14), only_for=earmark())
        for item in names
        if draw.random() < 0.6
    ]
    demand = []
    for area in areas:
        cases = [draw.randint(1, 6) for _ in range(periods)]
        for item, each in (
            ("Fluid", 2),
            ("Set", 1),
            *[("Saline", 1)] * ("Saline" in names and draw.random() < 0.3),
        ):
            demand += [
                row(area=area, item=item, period=t + 1, quantity=each * n) for t, n in enumerate(cases)
            ]
    routes = [
        row(
            from_="Depot",
            to="Hub",
            vehicle="Truck",
            cost_per_trip=draw.choice([0, 8]),
            transit_periods=maybe(0.3, 1),
        )
    ]
    routes += [
        row(
            from_=store,
            to=area,
            vehicle="Van",
            cost_per_trip=draw.choice([4, 15]),
            cost_per_unit=maybe(0.3, 0.2),
        )
        for area in areas
        for store in draw.sample(["Depot", "Hub"], draw.randint(1, 2))
    ]
    settings = {
        "Format": 3,
        "Periods": periods,
        "Period length days": 7,
        "Objective": draw.choice(["weighted", "needs first"]),
        "Equity tolerance": 1,
        "Fairness": draw.choice([0, 1]),
        "Stock ahead days": draw.choice([0, 7, 14]),
        "Buffer days": maybe(0.3, 7),
        "Budget": maybe(0.3, 80, 150),
        "Minimum service": maybe(0.15, 0.5),
    }
    zones = {areas[0]: "North", areas[1]: draw.choice(["North", "South"])}
    return problem(
        settings,
        Sites=[
            row(site="Depot", type="Government"),
            row(site="Hub", type="Distribution centre"),
            *(
                row(site=a, type="Affected area", zone=zones.get(a), holding_cost=maybe(0.15, 0.2))
                for a in areas
            ),
        ],
        Items=items,
        Vehicles=[row(vehicle="Truck", payload_kg=200), row(vehicle="Van", payload_kg=draw.choice([25, 60]))],
        Routes=routes,
        Stock=stock,
        Supply=supply,
        Demand=demand,
        Capacities=[row(site=areas[-1], measure="kg", storage=12)] * (draw.random() < 0.3),
    )
