"""Seeded random workbooks with several offers, lead times, minimum orders, contracts and grants."""

import random

from hscp_excel.problem.problem import Problem
from tests.books import problem, row


def random_orders(seed: int) -> Problem:
    draw = random.Random(seed)

    def maybe(chance, *values):
        return draw.choice(values) if draw.random() < chance else None

    periods, areas, names = draw.randint(2, 5), ["Camp", "Village"], ["Rice", "Tent"]
    items = [
        row(
            item=name, weight_kg=draw.choice([1, 2]), pack_size=maybe(0.5, 2, 5), holding_cost=maybe(0.3, 0.2)
        )
        | row(deprivation_rate=draw.choice([8, 30]), carry_over="no" if name == "Rice" else "yes")
        for name in names
    ]
    supply = [
        row(
            site=draw.choice(["Mill", "Port"]), item=item, quantity=draw.choice([10, 24, 60]), unit_cost=price
        )
        | row(lead_time_days=maybe(0.5, 3, 7, 14), minimum_order=maybe(0.5, 7, 18, 40))
        | row(
            contract_total=maybe(0.4, 20, 45), shelf_life_days=maybe(0.15, 7, 14), only_for=maybe(0.1, "Camp")
        )
        for item in names
        for price in draw.sample([0, 1, 2, 3.5], draw.randint(1, 3))
    ]
    kinds = [*names, "transport", "other"]
    grants = [
        row(grant=f"Fund {n}", amount=draw.choice([20, 60, 150]), from_=maybe(0.3, 2))
        | row(until=maybe(0.5, *range(2, periods + 2)))
        | row(pays_for=maybe(0.7, ", ".join(draw.sample(kinds, draw.randint(1, 3)))))
        for n in range(draw.choice([0, 1, 2, 3, 4]))
    ]
    routes = [
        row(from_=source, to="Hub", vehicle="Truck", cost_per_trip=draw.choice([0, 6]))
        | row(transit_periods=maybe(0.2, 1))
        for source in ("Mill", "Port")
    ]
    routes += [
        row(
            from_=store,
            to=area,
            vehicle="Van",
            cost_per_trip=draw.choice([3, 9]),
            cost_per_unit=maybe(0.3, 0.2),
        )
        for area in areas
        for store in ["Hub", *["Mill"] * (draw.random() < 0.4)]
    ]
    settings = {
        "Format": 3,
        "Periods": periods,
        "Period length days": 7,
        "Objective": draw.choice(["weighted", "needs first"]),
        "Equity tolerance": 1,
        "Fairness": draw.choice([0, 1]),
        "Stock ahead days": draw.choice([0, 7, 28]),
        "Budget": maybe(0.25, 90, 200),
    }
    return problem(
        settings,
        Sites=[
            *(row(site=source, type="Government") for source in ("Mill", "Port")),
            row(site="Hub", type="Distribution centre"),
            *(row(site=area, type="Affected area", delivery_cost=maybe(0.2, 2)) for area in areas),
        ],
        Items=items,
        Vehicles=[
            row(vehicle="Truck", payload_kg=150, fixed_cost=maybe(0.2, 4)),
            row(vehicle="Van", payload_kg=draw.choice([25, 60])),
        ],
        Routes=routes,
        Stock=[row(site=draw.choice(["Hub", "Mill"]), item="Rice", quantity=10)] * (draw.random() < 0.4),
        Supply=supply,
        Grants=grants,
        Demand=[row(area=area, item=item, quantity=draw.randint(2, 9)) for area in areas for item in names],
        Capacities=[row(site="Mill", storage=draw.choice([0, 8]))] * (draw.random() < 0.25),
    )
