"""The checked planning problem.

Sites, items, vehicles and routes refer to each other by position. Array axes named `period` count from 0,
so the workbook's period 1 is index 0. In an array, a blank limit is infinity.
"""

import datetime
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from hscp_excel.errors import Finding
from hscp_excel.problem.cells import Cells
from hscp_excel.problem.schema.choices import Clock, Measure, Objective, Rules, SiteType
from hscp_excel.problem.timeline import Timeline

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Settings:
    format: int
    periods: int
    rules: Rules
    objective: Objective
    logistics_weight: float
    fleet_weight: float
    deprivation_weight: float
    equity_tolerance: float
    fairness: float
    budget: float | None
    clock: Clock
    time_limit: float
    gap: float
    start_date: datetime.date | None
    period_length_days: int  # 30 for calendar months; `Problem.period_days` has each period's own
    operation: str
    currency: str
    demand_level: float  # 0 plans for Low, 0.5 for Quantity, 1 for High
    demand_uncertainty: float  # the share either side of Quantity, where Low or High is blank
    replan_from: int | None


@dataclass(frozen=True)
class Site:
    name: str
    type: SiteType
    partner: str  # empty if none; an NGO with none typed is its own
    p_code: str
    latitude: float | None
    longitude: float | None
    population: float | None
    priority: float
    delivery_cost: float


@dataclass(frozen=True)
class Item:
    name: str
    unit: str
    weight_kg: float | None
    volume_m3: float | None
    pack_size: float | None
    holding_cost: float
    deprivation_rate: float
    shortfall_cost: float
    carry_over: bool
    ration: str  # empty if it is no part of one
    need_per_person: float | None  # in a period of period_length_days, or once
    needed_once: bool


@dataclass(frozen=True)
class Vehicle:
    name: str
    fixed_cost: float
    payload_kg: float | None
    volume_m3: float | None
    minimum_load: float  # a share of the payload; 0 if blank

    @property
    def has_hold(self) -> bool:
        """Without a payload or a volume, any load is one trip."""
        return self.payload_kg is not None or self.volume_m3 is not None


@dataclass(frozen=True)
class Spell:
    """A run of workbook periods, counted from 1."""

    first: int
    last: int | None  # None: it never ends

    @property
    def periods(self) -> slice:
        return slice(self.first - 1, self.last)

    def __str__(self) -> str:
        if self.last is None:
            return f"from period {self.first}"
        return (
            f"in period {self.first}"
            if self.first == self.last
            else f"in periods {self.first} to {self.last}"
        )

    @staticmethod
    def joined(spells: Iterable["Spell"]) -> tuple["Spell", ...]:
        """In order, with those that overlap or touch made one."""
        runs: list[Spell] = []
        for spell in sorted(spells, key=lambda spell: spell.first):
            if not runs or (runs[-1].last is not None and spell.first > runs[-1].last + 1):
                runs.append(spell)
            elif runs[-1].last is not None:
                runs[-1] = Spell(runs[-1].first, spell.last and max(spell.last, runs[-1].last))
        return tuple(runs)


@dataclass(frozen=True)
class Route:
    origin: int
    destination: int
    vehicle: int
    cost_per_unit: float
    cost_per_tonne: float
    cost_per_trip: float
    transit: int
    closed_from: int | None  # workbook periods, counted from 1
    closed_until: int | None
    closures: tuple[Spell, ...] = ()  # departures that the Closures sheet bars

    @property
    def closed_spells(self) -> tuple[Spell, ...]:
        """All in which nothing may leave, whichever sheet says so."""
        if self.closed_from is None and self.closed_until is None:
            return self.closures
        return Spell.joined([Spell(self.closed_from or 1, self.closed_until), *self.closures])


@dataclass(frozen=True, eq=False)
class Capacity:
    site: int
    item: int | None  # None: all items together
    measure: Measure
    storage: Floats  # [period]
    throughput: Floats  # [period]


@dataclass(frozen=True, eq=False)
class Past:
    """What really happened in the first `periods` periods. It is taken as it is, rules or no rules."""

    periods: int
    shipments: Floats  # [route, item, dispatch period]
    trips: Floats  # [route, dispatch period]
    supply: Floats  # [site, item, period]
    receipts: Floats  # [route, item, arrival period]; later than `periods` for goods still on the road
    handed_out: Floats | None = None  # as in Decisions; infinity from `periods` on
    excuses_inequity: bool = True  # see plan.baseline; the search first tries without
    recounted: Floats | None = None  # [site, item, period]: stock found, or below 0 missing, at its end
    spent: Mapping[str, Floats] = field(default_factory=dict)  # [past period], for each cost, at its prices
    # For the plan's record and its reports. The search does not read these two.
    terms: Mapping[str, Floats] = field(default_factory=dict)  # see plan.terms
    confirmed: Floats | None = None  # as `shipments`: how much someone has said arrived


@dataclass(frozen=True, eq=False)
class Problem:
    """Everything a plan is made from. Get one from `read_workbook`."""

    settings: Settings
    sites: tuple[Site, ...]
    items: tuple[Item, ...]
    vehicles: tuple[Vehicle, ...]
    routes: tuple[Route, ...]
    capacities: tuple[Capacity, ...]
    supply: Floats  # [site, item, period]
    supply_cost: Floats  # [site, item, period]
    stock: Floats  # [site, item], there from the start
    incoming: Floats  # [site, item, period]: Stock that arrives later, whatever the plan
    demand: Floats  # [site, item, period], as typed or from population; plan for `need`
    demand_low: Floats  # [site, item, period], from Demand uncertainty where blank
    demand_high: Floats
    handling: Floats  # [item, vehicle]
    period_budget: Floats  # [period]
    minimum_service: Floats  # [period]
    figures: Mapping[tuple[str, str], Floats] = field(repr=False)  # see `column`
    fingerprint: str = ""
    warnings: tuple[Finding, ...] = ()
    source: Cells = field(default=(), repr=False)
    source_path: Path | None = None
    past: Past | None = None  # set it with plan.terms.with_past
    dated_stock: Floats | float = 0.0  # [site, item]: the part of `stock` whose Arrives is period 1
    lot: Floats | float = 1.0  # [item]: the workbook's units in one of these; see model.lots

    def __post_init__(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False

    def __repr__(self) -> str:
        return f"<Problem: {len(self.sites)} sites, {len(self.items)} items, {self.periods} periods>"

    @property
    def periods(self) -> int:
        return self.settings.periods

    @property
    def first_period(self) -> int:
        """The index of the first period still to be planned."""
        return self.past.periods if self.past else 0

    @property
    def is_to_come(self) -> Flags:
        """[period]"""
        return np.arange(self.periods) >= self.first_period

    @cached_property
    def timeline(self) -> Timeline:
        return Timeline(self.settings.start_date, self.settings.period_length_days)

    def date_of(self, period: int) -> datetime.date | None:
        """The first day of the period with this index, if Start date is set."""
        return self.timeline.first_day(period)

    @cached_property
    def period_days(self) -> Ints:
        """[period]: calendar months differ."""
        return np.array([self.timeline.days_in(period) for period in range(self.periods)], dtype=np.intp)

    @cached_property
    def working_hours(self) -> Floats:
        """[vehicle, period]: of one vehicle."""
        return self.column("Vehicles", "Hours per day")[:, None] * self.period_days

    @cached_property
    def fleet_hours(self) -> Floats:
        """[vehicle, period]: of all the vehicles of a type; infinity with no Number."""
        return self.column("Vehicles", "Number")[:, None] * self.working_hours

    @cached_property
    def trip_hours_a_period(self) -> Floats:
        """[vehicle]: the most that one trip takes of any one period. The rest runs on into the next."""
        return self.working_hours.min(axis=1)

    def route_name(self, route: int) -> str:
        r = self.routes[route]
        origin, destination = self.sites[r.origin].name, self.sites[r.destination].name
        return f"{origin} to {destination} by {self.vehicles[r.vehicle].name}"

    def column(self, sheet: str, name: str, blank: float = np.inf) -> Floats:
        """Any column of numbers on Sites, Items, Vehicles or Routes, by row; or a setting, as one row.

        A new limit reads its figures here, and so needs no field of its own.
        """
        figures = self.figures[sheet, name]
        return np.where(np.isnan(figures), blank, figures)

    def is_type(self, site_type: SiteType) -> Flags:
        return np.array([site.type is site_type for site in self.sites])

    @cached_property
    def is_area(self) -> Flags:
        return self.is_type(SiteType.AREA)

    @cached_property
    def has_route_in(self) -> Flags:
        return np.isin(np.arange(len(self.sites)), self.destination)

    @cached_property
    def carries_over(self) -> Flags:
        return np.array([item.carry_over for item in self.items])

    @cached_property
    def pack(self) -> Floats:
        """[item]: the pack size, 0 if divisible."""
        return np.array([item.pack_size or 0.0 for item in self.items], dtype=float)

    def in_packs(self, amounts: Floats) -> Floats:
        """[..., item, period], rounded down to whole packs."""
        pack = self.pack[:, None]
        packs = np.floor(np.divide(amounts, pack, out=np.zeros_like(amounts), where=pack > 0) + 1e-7)
        return np.where(pack > 0, packs * pack, amounts)

    def size_in(self, measure: Measure) -> Floats:
        """[item]: one unit in this measure. A blank is 0: the reader refuses any blank that matters."""
        if measure is Measure.UNITS:
            return np.ones(len(self.items)) * self.lot
        sizes = [item.weight_kg if measure is Measure.KG else item.volume_m3 for item in self.items]
        return np.array([size or 0.0 for size in sizes], dtype=float)

    def counted_by(self, capacity: Capacity) -> Floats:
        """[item]: how much of this capacity one unit takes."""
        sizes = self.size_in(capacity.measure)
        return sizes if capacity.item is None else sizes * (np.arange(len(sizes)) == capacity.item)

    @cached_property
    def origin(self) -> Ints:
        return np.array([route.origin for route in self.routes], dtype=np.intp)

    @cached_property
    def destination(self) -> Ints:
        return np.array([route.destination for route in self.routes], dtype=np.intp)

    @cached_property
    def vehicle(self) -> Ints:
        return np.array([route.vehicle for route in self.routes], dtype=np.intp)

    @cached_property
    def transit(self) -> Ints:
        return np.array([route.transit for route in self.routes], dtype=np.intp)

    @cached_property
    def least_kg(self) -> Floats:
        """[route]: the Minimum load of one trip, which applies only into an area."""
        least = np.array([v.minimum_load * (v.payload_kg or 0) for v in self.vehicles], float)
        return least[self.vehicle] * self.is_area[self.destination]

    @cached_property
    def unit_transport_cost(self) -> Floats:
        """[route, item]: Cost per unit and Cost per tonne together."""
        per_unit = np.array([route.cost_per_unit for route in self.routes])
        per_tonne = np.array([route.cost_per_tonne for route in self.routes])
        return per_unit[:, None] * self.lot + per_tonne[:, None] * self.size_in(Measure.KG) / 1000

    @cached_property
    def route_closed(self) -> Flags:
        """[route, period]: Routes or Closures bars a dispatch."""
        is_closed = np.zeros((len(self.routes), self.periods), dtype=bool)
        for index, route in enumerate(self.routes):
            for spell in route.closed_spells:
                is_closed[index, spell.periods] = True
        return is_closed

    @cached_property
    def route_open(self) -> Flags:
        """[route, period]: a dispatch is still to come, is not barred, and arrives within the horizon."""
        period = np.arange(self.periods)
        return self.is_to_come & (period + self.transit[:, None] < self.periods) & ~self.route_closed

    @cached_property
    def comes_regardless(self) -> Floats:
        """[site, item, period]: every Stock row, in the period in which it joins its site."""
        return self.incoming + self.stock[:, :, None] * (np.arange(self.periods) == 0)

    @cached_property
    def periods_ahead(self) -> Ints:
        """[site, item]: how many later periods' need an area may hold. 0 for any other site."""
        name = "Stock ahead days"
        by_site = self.column("Sites", name, blank=self.column("Settings", name)[0]) * self.is_area
        days = np.minimum(by_site[:, None], self.column("Items", name))
        return (days // self.settings.period_length_days).astype(np.intp)

    @property
    def recounted(self) -> Floats:
        """[site, item, period]: as in Past."""
        past = self.past
        return np.zeros_like(self.supply) if past is None or past.recounted is None else past.recounted

    @property
    def demand_at_level(self) -> Floats:
        lean = 2 * self.settings.demand_level - 1
        return self.demand + abs(lean) * ((self.demand_high if lean > 0 else self.demand_low) - self.demand)

    @cached_property
    def need(self) -> Floats:
        """[site, item, period]: new need to plan for: demand at the Demand level, rounded up to packs.

        Need that lapses is not rounded where the area can keep the rest of a pack for the next period.
        """
        demand = self.demand_at_level
        for item in np.flatnonzero(self.pack):
            pack, carries = self.pack[item], self.carries_over[item]
            figure = demand[:, item].cumsum(axis=1) if carries else demand[:, item]
            packs = np.ceil(figure / pack * (1 - 1e-13) - 1e-9).clip(min=0)
            rounded = carries | (self.periods_ahead[:, item] == 0)
            demand[rounded, item] = (np.diff(packs, axis=1, prepend=0) if carries else packs)[rounded] * pack
        return demand

    @cached_property
    def need_to_date(self) -> Floats:
        """[site, item, period]: what coverage is measured against."""
        return np.where(self.carries_over[:, None], self.need.cumsum(axis=2), self.need)
