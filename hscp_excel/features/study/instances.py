"""Workbooks drawn by the paper's recipe (its Tables 3 to 7)."""

import random
from dataclasses import dataclass
from typing import Any

from hscp_excel.features.study.subsets import HORIZONS, Instance
from hscp_excel.problem.cells import Record
from hscp_excel.problem.schema.choices import Rules, SiteType

Range = tuple[int, int]


@dataclass(frozen=True)
class _Size:
    areas: int
    budget: int
    supply: Range
    demand_levels: tuple[Range, Range, Range]


_SIZES = {
    "small": _Size(5, 5_000, (3_000, 6_000), ((600, 800), (700, 900), (800, 1_000))),
    "medium": _Size(10, 50_000, (10_000, 20_000), ((1_000, 4_000), (2_000, 5_000), (3_000, 6_000))),
    "large": _Size(15, 500_000, (50_000, 120_000), ((6_000, 10_000), (8_000, 12_000), (10_000, 14_000))),
}
_ITEMS = ("Masks", "Sanitiser", "Ventilators")
_VEHICLES = ("Ground", "Air")


def paper_example() -> dict[str, list[Record]]:
    """An instance that ships, and is proven within seconds."""
    return instance_records(
        Instance("large", 14, 10), "Illustrative: drawn by the recipe of Malmir & Zobel (2021)"
    )


def instance_records(instance: Instance, operation: str = "") -> dict[str, list[Record]]:
    """Instances that differ only in horizon or tolerance share their draws, to compare like for like."""
    size = _SIZES[instance.size]
    draw = random.Random(f"{instance.seed} {instance.size} {instance.scenario} {instance.draw}")

    def whole(low: int, high: int) -> int:
        return low + int(draw.random() * (high - low + 1))  # random() alone is the same in every Python

    def real(low: float, high: float, digits: int) -> float:
        return round(low + draw.random() * (high - low), digits)

    governments, ngos = _names("Government", 2), _names("NGO", 2)
    centres, areas = _names("Centre", 3), _names("Area", size.areas)
    legs = (
        (governments, ngos, (20, 90)),
        (ngos, centres, (30, 80)),
        (centres, areas, (20, 90)),
        (governments, areas, (100, 200)),
    )
    # Table 6 counts through the three items' demand levels like the digits of a number.
    levels = [size.demand_levels[(instance.scenario - 1) // 3**place % 3] for place in (2, 1, 0)]
    periods = range(1, max(HORIZONS) + 1)
    settings: Record = {
        **({"Operation": operation} if operation else {}),
        "Periods": instance.horizon,
        "Rules": str(Rules.PUBLISHED),
        "Budget": size.budget,
        "Equity tolerance": instance.tolerance,
    }
    sheets: dict[str, list[Any]] = {
        "Settings": [{"Setting": name, "Value": value} for name, value in settings.items()],
        "Sites": [
            *({"Site": name, "Type": str(SiteType.GOVERNMENT)} for name in governments),
            *({"Site": name, "Type": str(SiteType.NGO)} for name in ngos),
            *({"Site": name, "Type": str(SiteType.CENTRE)} for name in centres),
            *({"Site": name, "Type": str(SiteType.AREA), "Delivery cost": whole(30, 70)} for name in areas),
        ],
        "Items": [{"Item": item, "Holding cost": real(1, 3, 2), "Deprivation rate": 3} for item in _ITEMS],
        "Vehicles": [{"Vehicle": vehicle, "Fixed cost": whole(200, 320)} for vehicle in _VEHICLES],
        "Routes": [
            {"From": origin, "To": destination, "Vehicle": vehicle, "Cost per unit": whole(*cost)}
            for origins, destinations, cost in legs
            for origin in origins
            for destination in destinations
            for vehicle in _VEHICLES
        ],
        "Supply": [
            {"Site": site, "Item": item, "Quantity": whole(*size.supply)}
            for site in governments
            for item in _ITEMS
        ],
        "Capacities": [
            *(
                {"Site": site, "Item": item, "Throughput": whole(100, 300)}
                for site in ngos
                for item in _ITEMS
            ),
            *({"Site": site, "Storage": sum(whole(200, 400) for _ in _ITEMS)} for site in centres),
        ],
        "Handling": [
            {"Item": item, "Vehicle": vehicle, "Cost per unit": real(0.001, 0.003, 4)}
            for item in _ITEMS
            for vehicle in _VEHICLES
        ],
        "Periods": [{"Period": period, "Minimum service": real(0.5, 0.9, 2)} for period in periods],
        "Demand": [
            {"Area": area, "Item": item, "Period": period, "Quantity": whole(*level)}
            for area in areas
            for item, level in zip(_ITEMS, levels, strict=True)
            for period in periods
        ],
    }
    for name in ("Periods", "Demand"):
        sheets[name] = [record for record in sheets[name] if record["Period"] in periods[: instance.horizon]]
    return sheets


def _names(kind: str, count: int) -> list[str]:
    return [f"{kind} {number}" for number in range(1, count + 1)]
