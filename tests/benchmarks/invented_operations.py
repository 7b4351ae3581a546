"""Draws operations of several kinds. All their names and figures are invented.

    python -m tests.benchmarks.invented_operations KIND SEED OUT.xlsx [AREAS]

An operation is first given all that the rule of thumb uses to meet its need, and a little more. The seed then
picks what runs short: nothing, goods, money or trucks.
"""

import math
import random
import sys
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.ledger import tally, vehicle_hours
from hscp_excel.problem.cells import cells_from_records
from hscp_excel.reading.reader import read_problem
from tests.benchmarks.rule_of_thumb import at_share, rule_of_thumb
from tests.books import row
from tests.sheets.helpers import save_inputs

SHORT_OF = ("nothing", "goods", "money", "trucks")
# kg, pack, price, a person's need in a week (or once), Importance
FOOD = {"Maize": (1, 50, 0.5, 2.8, 6), "Lentils": (1, 25, 1.2, 0.4, 2), "Oil": (0.9, 18, 1.9, 0.2, 1)}
KITS = {"Sheeting": (4, 10, 12, 0.2, 0.5), "Jerrycan": (0.4, 50, 2.5, 0.4, 0.3)}
DRUGS = {
    f"Drug {n + 1}": (kg, pack, 20 / pack, pack * packs, 1)
    for n, (kg, pack, packs) in enumerate(
        [(0.001, 1000, 0.0004), (0.02, 100, 0.002), (1.1, 12, 0.004), (0.05, 50, 0.001), (0.003, 500, 0.001)]
        * 2
    )
}
# kg, km an hour, cost a km
VEHICLES = {"Trailer": (24_000, 40, 3.5), "Truck": (7_000, 30, 2.2), "Pickup": (1_200, 35, 0.9)}


@dataclass(frozen=True)
class Kind:
    areas: tuple[int, int] = (30, 70)
    people: float = 700  # in the middle area
    tiers: tuple[tuple[int, str], ...] = (
        (20, "Trailer"),
    )  # for each tier of stores: areas a store, and vehicle
    last_mile: tuple[str, ...] = ("Truck", "Pickup")
    goods: dict = field(default_factory=lambda: FOOD | KITS)
    settings: dict = field(default_factory=dict)
    last_stores_hold_nothing: bool = False
    weeks_of_storage: float | None = None  # in each area
    minimum_load: float | None = None
    delivery_cost: float | None = None


KINDS = {
    "villages": Kind(),
    "camps": Kind(areas=(8, 16), people=15_000, tiers=((6, "Trailer"),), last_mile=("Trailer", "Truck")),
    "three tiers": Kind(tiers=((30, "Trailer"), (8, "Truck")), last_mile=("Pickup",), people=250),
    "drop points": Kind(
        tiers=((25, "Truck"), (5, "Pickup")),
        last_mile=("Porter",),
        goods=DRUGS,
        last_stores_hold_nothing=True,
    ),
    "small stores": Kind(weeks_of_storage=1.5),
    "minimum load": Kind(minimum_load=0.5),
    "no fairness": Kind(settings={"Fairness": 0}),
    "weighted": Kind(
        areas=(60, 60), settings={"Objective": "weighted", "Deprivation weight": 3}, delivery_cost=40
    ),
    "equity band": Kind(
        areas=(15, 30), people=4000, settings={"Fairness": 0, "Equity tolerance": 0.3, "Stock ahead days": 0}
    ),
}
TEMPLATE = {
    "Format": 2,
    "Period length days": 7,
    "Objective": "needs first",
    "Fairness": 1,
    "Equity tolerance": 1,
}


def problem_of(records):
    return read_problem(cells_from_records({name: rows for name, rows in records.items() if rows}))


def invent(name, seed, areas=None):
    """The records of each sheet."""
    kind, pick = KINDS[name], random.Random(f"{name} {seed}")
    settings = {**TEMPLATE, "Stock ahead days": 35, "Periods": pick.randint(6, 12), **kind.settings}
    records = _network(kind, pick, areas or pick.randint(*kind.areas), settings["Periods"])
    records["Settings"] = [row(setting=key, value=value) for key, value in settings.items()]
    scarce = SHORT_OF[seed % len(SHORT_OF)]
    _provide(records, kind, lambda what: pick.uniform(0.7, 0.9) if what == scarce else 1.2)
    return records


def _network(kind, pick, count, periods):
    side = 35 * math.sqrt(count)

    def anywhere():
        return pick.uniform(0, side), pick.uniform(0, side)

    at, above, routes = {"Port": (0, side / 2), "Market": anywhere()}, ["Port", "Market"], []

    def link(origin, destination, vehicle, **more):
        if vehicle not in VEHICLES:
            return routes.append(row(from_=origin, to=destination, vehicle=vehicle, **more))
        km, (_, speed, rate) = 5 + 1.3 * math.dist(at[origin], at[destination]), VEHICLES[vehicle]
        figures = {"cost_per_trip": round(rate * km), "round_trip_hours": round(1 + 2 * km / speed, 1)}
        return routes.append(row(from_=origin, to=destination, vehicle=vehicle, **figures, **more))

    def nearest(site, choices, how_many):
        return sorted(choices, key=lambda other: math.dist(at[site], at[other]))[:how_many]

    stores = []
    for tier, (each, vehicle) in enumerate(kind.tiers):
        names = [f"Store {tier + 1}.{n + 1}" for n in range(max(2, count // each))]
        for store in names:
            at[store] = anywhere()
            for origin in nearest(store, above, 1) if tier else above:
                link(origin, store, vehicle, transit_periods=int(origin == "Port"))
        stores, above = stores + names, names
    people = {f"Area {n + 1}": round(kind.people * pick.lognormvariate(0, 0.7)) + 20 for n in range(count)}
    for area in people:
        at[area], closes = anywhere(), pick.randint(3, periods)
        is_cut_off = pick.random() < 0.15 and "Equity tolerance" not in kind.settings
        for store in nearest(area, above, 1 if kind.last_stores_hold_nothing else 2):
            for vehicle in kind.last_mile:
                link(
                    store,
                    area,
                    vehicle,
                    **({"closed_from": closes, "closed_until": closes} if is_cut_off else {}),
                )
    weekly_kg = sum(kg * need for name, (kg, _, _, need, _) in kind.goods.items() if name not in KITS)
    capacities = [
        row(site=store, storage=0, measure="kg") for store in above if kind.last_stores_hold_nothing
    ]
    if kind.weeks_of_storage:
        capacities += [
            row(site=a, storage=100 + round(kind.weeks_of_storage * weekly_kg * n), measure="kg")
            for a, n in people.items()
        ]
    return {
        "Sites": [
            *(row(site=site, type="Government") for site in ("Port", "Market")),
            *(row(site=store, type="Distribution centre") for store in stores),
            *(
                row(
                    site=a,
                    type="Affected area",
                    population=n,
                    priority=pick.choice([1, 1, 1.5]),
                    delivery_cost=kind.delivery_cost,
                )
                for a, n in people.items()
            ),
        ],
        "Items": [
            row(item=item, weight_kg=kg, pack_size=pack, need_per_person=need, importance=importance)
            | row(needed="once" if item in KITS else "each period")
            for item, (kg, pack, _, need, importance) in kind.goods.items()
        ],
        "Vehicles": [
            row(vehicle=name, payload_kg=VEHICLES[name][0], minimum_load=kind.minimum_load)
            if name in VEHICLES
            else row(vehicle=name)
            for name in dict.fromkeys(route["Vehicle"] for route in routes)
        ],
        "Routes": routes,
        "Capacities": capacities,
    }


def _provide(records, kind, margin):
    """Stock, Supply, a fleet and a Budget. The market sells every second item, and the rest come by ship."""
    items, goods = list(kind.goods), margin("goods")
    source = {item: ("Port", "Market")[n % 2] for n, item in enumerate(items)}
    price = {item: kind.goods[item][2] * (source[item] == "Market") for item in items}
    hubs = [site["Site"] for site in records["Sites"] if site["Site"].startswith("Store 1.")]
    plenty = [row(site=source[item], item=item, quantity=1e8, unit_cost=price[item]) for item in items]
    ample = problem_of(
        records
        | {"Supply": plenty, "Stock": [row(site=hub, item=i, quantity=1e-3) for hub in hubs for i in items]}
    )
    plan = at_share(Baseline(ample), 1.0)
    ledger, names = tally(ample, plan), [site.name for site in ample.sites]
    records["Stock"], records["Supply"] = [], []
    for n, item in enumerate(items):
        pack, opening = ample.pack[n], 0.0
        for hub in hubs:
            if quantity := pack * math.ceil(goods * ledger.dispatches[names.index(hub), n, :2].sum() / pack):
                records["Stock"].append(row(site=hub, item=item, quantity=quantity))
                opening += quantity
        rest = max(0.0, goods * ledger.arrivals[ample.is_area, n].sum() - opening)
        if source[item] == "Market":
            each = pack * math.ceil(rest / pack / (ample.periods - 2))
            records["Supply"].append(row(site="Market", item=item, quantity=each, unit_cost=price[item]))
        else:
            cargo = pack * math.ceil(rest / pack / 2)
            records["Stock"] += [
                row(site="Port", item=item, quantity=cargo, arrives=t) for t in (1, ample.periods // 2)
            ]
    trucks = margin("trucks")
    for vehicle, hours in zip(records["Vehicles"], vehicle_hours(ample, plan), strict=True):
        if vehicle["Vehicle"] in VEHICLES:
            a_day = max(4.0, trucks * float(np.sort(hours)[-1 if trucks > 1 else -2]) / 7)
            vehicle |= row(number=math.ceil(a_day / 9), hours_per_day=round(a_day / math.ceil(a_day / 9), 1))
    spent = rule_of_thumb(problem_of(records))[1].money
    records["Settings"].append(
        row(setting="Budget", value=round(margin("money") * max(spent, ledger.money / 2)))
    )


if __name__ == "__main__":
    save_inputs(Path(sys.argv[3]), invent(sys.argv[1], int(sys.argv[2]), *map(int, sys.argv[4:])))
