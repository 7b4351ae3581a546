"""The variables that one rule makes and later rules build on."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from hscp_excel.model.formulation import LinearTerms, Variable
from hscp_excel.problem.uses import Uses


class ShipmentVariable(NamedTuple):
    variable: Variable
    unit: float  # units in one of the variable: the pack size, or 1
    most: float  # units
    route: int
    item: int


SiteItemPeriod = tuple[int, int, int]  # site, item, period
Movement = tuple[int, int]  # route, dispatch period
FleetPeriod = tuple[int, int]  # vehicle, period


def units(shipments: list[ShipmentVariable], factor: float = 1.0) -> LinearTerms:
    return [(shipment.variable, factor * shipment.unit) for shipment in shipments]


def measured(shipments: list[ShipmentVariable], sizes: list[float]) -> LinearTerms:
    return [(s.variable, s.unit * sizes[s.item]) for s in shipments if sizes[s.item]]


@dataclass
class Network:
    leaving: dict[SiteItemPeriod, list[ShipmentVariable]] = field(default_factory=lambda: defaultdict(list))
    arriving: dict[SiteItemPeriod, list[ShipmentVariable]] = field(default_factory=lambda: defaultdict(list))
    loads: dict[Movement, list[ShipmentVariable]] = field(default_factory=lambda: defaultdict(list))
    closing: dict[SiteItemPeriod, Variable] = field(default_factory=dict)
    trips: dict[Movement, tuple[Variable, float]] = field(default_factory=dict)  # with its ceiling
    unmet: dict[SiteItemPeriod, Variable] = field(default_factory=dict)
    served: dict[SiteItemPeriod, Variable] = field(default_factory=dict)  # under Minimum service
    orders: dict[int, LinearTerms] = field(default_factory=dict)  # by offer, in units
    # Of rounds. `loads` and `trips` are only those with one stop.
    stop_loads: dict[Movement, list[ShipmentVariable]] = field(default_factory=lambda: defaultdict(list))
    stops: dict[Movement, LinearTerms] = field(default_factory=lambda: defaultdict(list))  # how many are made
    round_trips: dict[FleetPeriod, LinearTerms] = field(default_factory=lambda: defaultdict(list))
    round_hours: dict[FleetPeriod, LinearTerms] = field(default_factory=lambda: defaultdict(list))

    def arriving_for(self, uses: Uses, place: SiteItemPeriod) -> LinearTerms:
        """What the goods that come for a need are worth to it."""
        site, need, period = place
        goods = uses.goods_for(site, need)
        return [
            term
            for each, worth in goods
            for term in units(self.arriving.get((site, each, period), []), worth)
        ]

    def kept_for(self, uses: Uses, place: SiteItemPeriod) -> LinearTerms:
        site, need, period = place
        places = (((site, goods, period), worth) for goods, worth in uses.goods_for(site, need))
        return [(self.closing[at], worth) for at, worth in places if at in self.closing]

    def all_loads(self, route: int, period: int) -> list[ShipmentVariable]:
        return [*self.loads.get((route, period), ()), *self.stop_loads.get((route, period), ())]
