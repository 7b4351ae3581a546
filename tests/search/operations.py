"""A small response with whole trucks, a short fleet and too little money."""

import math
import random

from hscp_excel.model.deadline import Deadline
from hscp_excel.plan.baseline import Baseline
from hscp_excel.rules.rulebook import build_field
from hscp_excel.search.goals import goal_of
from hscp_excel.search.incumbent import Incumbent
from tests.books import problem, row
from tests.rules.helpers import DEPOT, HUB, route

NO_HURRY = Deadline(math.inf)
TEMPLATE = {
    "Format": 2,
    "Objective": "needs first",
    "Period length days": 7,
    "Fairness": 1,
    "Equity tolerance": 1,
    "Stock ahead days": 56,
}


def response(settings=None, towns=8, trucks=3):
    """Every third town's road closes in periods 3 and 4. A ship comes in period 2, and more can be bought."""
    pick, names = random.Random(1), [f"Town {n}" for n in range(towns)]
    people, hours = ({name: pick.randint(*spread) for name in names} for spread in ((300, 2000), (6, 22)))
    week = sum(people.values())
    parts = {"Rice": (2.5, 50, 0.5), "Beans": (0.5, 25, 1.0)}
    return problem(
        {**TEMPLATE, "Periods": 6, "Budget": 3.6 * week, **(settings or {})},
        Sites=[
            DEPOT,
            HUB,
            *(row(site=name, type="Affected area", population=people[name]) for name in names),
        ],
        Items=[
            *(
                row(item=i, weight_kg=1, pack_size=pack, need_per_person=kg, ration="Food")
                for i, (kg, pack, _) in parts.items()
            ),
            row(
                item="Tarpaulin", weight_kg=4, pack_size=5, need_per_person=0.2, needed="once", importance=0.3
            ),
        ],
        Vehicles=[row(vehicle="Truck", payload_kg=10_000, number=trucks)],
        Routes=[
            route(to="Hub", cost_per_trip=150, round_trip_hours=5),
            *(
                route("Hub", name, cost_per_trip=30 * hours[name], round_trip_hours=hours[name])
                | ({} if n % 3 else row(closed_from=3, closed_until=4))
                for n, name in enumerate(names)
            ),
        ],
        Stock=[
            *(row(site="Hub", item=i, quantity=3 * kg * week) for i, (kg, *_) in parts.items()),
            *(row(site="Depot", item=i, quantity=2 * kg * week, arrives=2) for i, (kg, *_) in parts.items()),
            row(site="Hub", item="Tarpaulin", quantity=0.2 * week),
        ],
        Supply=[
            row(site="Hub", item=i, quantity=kg * week / 3, unit_cost=price)
            for i, (kg, _, price) in parts.items()
        ],
        Demand=[],
    )


def split_stores(areas=12, periods=8, people=15_000, seed=1):
    """Rice comes by sea and beans from an inland market, through two hubs, on a fleet with no hours spare."""
    pick, names = random.Random(seed), [f"Area {n}" for n in range(areas)]
    km = {"Port": 0, "South Hub": 30, "Market": 250, "North Hub": 400}
    km |= {name: pick.randint(0, 600) for name in names}
    population = {name: round(people * pick.uniform(0.6, 1.4)) for name in names}
    week, parts = sum(population.values()), {"Rice": 2.8, "Beans": 0.6}
    hubs, trucks = ("South Hub", "North Hub"), {"Trailer": (24_000, 3.0), "Light truck": (4_000, 1.0)}
    legs = [(source, hub) for source in ("Port", "Market") for hub in hubs]
    legs += [(hub, name) for hub in hubs for name in names]
    hours = {leg: 2 + (abs(km[leg[0]] - km[leg[1]]) + 20) / 20 for leg in legs}
    # A tonne's hours by its quickest way, but for what the hubs hold at the start.
    ton_hours = sum(
        kg
        * population[name]
        * min(hours[hub, name] + (1 - 1.5 / periods) * hours[source, hub] for hub in hubs)
        for name in names
        for source, kg in zip(("Port", "Market"), parts.values(), strict=True)
    )
    number = 3
    day = ton_hours / 7 / number / sum(payload for payload, _ in trucks.values())
    number, day = number * math.ceil(day / 12), day / math.ceil(day / 12)
    return problem(
        {**TEMPLATE, "Periods": periods},
        Sites=[
            *(row(site=site, type="Government") for site in ("Port", "Market")),
            *(row(site=hub, type="Distribution centre") for hub in hubs),
            *(row(site=name, type="Affected area", population=population[name]) for name in names),
        ],
        Items=[
            row(item=item, weight_kg=1, pack_size=25, need_per_person=kg, ration="Food", importance=100)
            for item, kg in parts.items()
        ],
        Vehicles=[
            row(vehicle=name, payload_kg=payload, number=number, hours_per_day=day)
            for name, (payload, _) in trucks.items()
        ],
        Routes=[
            route(*leg, vehicle=name, cost_per_trip=20 * rate * hours[leg], round_trip_hours=hours[leg])
            for leg in legs
            for name, (_, rate) in trucks.items()
        ],
        Stock=[
            row(site="Port", item="Rice", quantity=periods * parts["Rice"] * week),
            *(row(site=hub, item=i, quantity=0.75 * kg * week) for hub in hubs for i, kg in parts.items()),
        ],
        Supply=[row(site="Market", item="Beans", quantity=2 * parts["Beans"] * week, unit_cost=1)],
        Demand=[],
    )


def at_the_start(book, gap=0.005):
    """The model, and an incumbent that has only the plan of sending nothing."""
    baseline = Baseline(book)
    incumbent = Incumbent(baseline, goal_of(book), gap)
    incumbent.offer(baseline.decisions)
    return build_field(baseline, NO_HURRY), incumbent
