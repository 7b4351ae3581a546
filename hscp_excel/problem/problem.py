"""The checked planning problem.

Sites, items, vehicles and routes refer to each other by position. Array axes named `period` count from 0,
so the workbook's period 1 is index 0. In an array, a blank limit is infinity.
"""

import datetime
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from hscp_excel.errors import Finding
from hscp_excel.problem import axes
from hscp_excel.problem.cells import Cells
from hscp_excel.problem.grants import Grant, Payment
from hscp_excel.problem.lots import Lot, Picks
from hscp_excel.problem.offers import Offer, Offers, Order
from hscp_excel.problem.schema.choices import Clock, ColdSpace, Measure, Objective, Rules, SiteType, Way
from hscp_excel.problem.timeline import Timeline
from hscp_excel.problem.uses import Uses

Floats = axes.Floats
Ints = axes.Ints
Flags = axes.Flags
Space = Measure | ColdSpace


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

    @property
    def deprivation_in_score(self) -> float:
        """What one point of deprivation adds to the objective."""
        return 1.0 if self.objective is Objective.NEEDS_FIRST else self.deprivation_weight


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
    zone: str = ""
    own_holding_cost: float = -1.0  # below 0 where it is blank; see `Problem.holding_cost`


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
    group: str = ""  # those who need it; empty for the whole Population
    cold: bool = False
    replaces: str = ""  # another item, whose need it can meet
    replaces_units: float = 1.0
    kit: str = ""
    lot: Lot | None = None  # only where `plan.goods` has made an item of some lots


@dataclass(frozen=True)
class Vehicle:
    name: str
    fixed_cost: float
    payload_kg: float | None
    volume_m3: float | None
    minimum_load: float  # a share of the payload; 0 if blank
    base: int | None = None  # a site
    way: Way = Way.ROAD
    cold_m3: float | None = None

    @property
    def has_hold(self) -> bool:
        """Without a payload or a volume, any load is one trip."""
        return self.payload_kg is not None or self.volume_m3 is not None or bool(self.cold_m3)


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


class Hop(NamedTuple):
    """From one area to the next on a round, one way."""

    origin: int
    destination: int
    vehicle: int
    cost: float
    hours: float  # 0 if blank
    closures: tuple[Spell, ...] = ()  # the periods in which its road is shut

    def is_shut(self, leaves: int, arrives: int) -> bool:
        """For a round that is under way in these periods, counted from 0."""
        return any(s.first <= arrives + 1 and (s.last is None or s.last > leaves) for s in self.closures)


@dataclass(frozen=True, eq=False)
class Round:
    """One trip from a store and back. `plan.rounds` makes them. With one stop, it is a plain trip."""

    period: int
    routes: tuple[int, ...]  # to each stop, in order
    loads: Floats  # [stop, item]
    cost: float  # as in `hours`: one of the past keeps the figure that it had
    hours: float
    name: str = ""


class Slot(NamedTuple):
    """What is kept of one duty in a timetable.

    Times are days since the plan began, which keep their meaning if working hours change.
    """

    vehicle: int
    number: int
    origin: int
    ends_at: int
    leaves: float
    ends: float
    period: int
    routes: tuple[int, ...] = ()  # none for an empty move
    name: str = ""  # of its round or waybill


@dataclass(frozen=True)
class Override:
    """In each period that it covers, what matches it adds up to between `least` and `most`."""

    row: int  # on its sheet, counted from 1
    destination: int
    origin: int | None  # None: any
    vehicle: int | None
    period: int | None
    item: int | None  # None: it counts trips and stops
    least: float
    most: float

    def routes_in(self, problem: "Problem") -> Ints:
        wanted = (
            (problem.destination, self.destination),
            (problem.origin, self.origin),
            (problem.vehicle, self.vehicle),
        )
        return np.flatnonzero(
            np.all([of_route == one for of_route, one in wanted if one is not None], axis=0)
        )

    def periods_in(self, problem: "Problem") -> Flags:
        """[period]: the past is taken as it is."""
        return problem.is_to_come & (self.period is None or np.arange(problem.periods) == self.period)


@dataclass(frozen=True, eq=False)
class Capacity:
    site: int
    item: int | None  # None: all items together
    measure: Space
    storage: Floats  # [period]
    throughput: Floats  # [period]

    @property
    def column(self) -> str:
        """The one that its storage was typed in."""
        return "Cold m3" if self.measure is ColdSpace.M3 else "Storage"


@dataclass(frozen=True, eq=False)
class Past:
    """What really happened in the first `periods` periods. It is taken as it is, rules or no rules."""

    periods: int
    shipments: axes.OnRoutes  # by dispatch period
    trips: axes.TripCounts
    supply: axes.AtSites
    receipts: axes.OnRoutes  # by arrival period; later than `periods` for goods still on the road
    handed_out: axes.AtSites | None = None  # as in Decisions; infinity from `periods` on
    excuses_inequity: bool = True  # see plan.baseline; the search first tries without
    recounted: axes.AtSites | None = None  # stock found, or below 0 missing, at the period's end
    spent: Mapping[str, Floats] = field(default_factory=dict)  # [past period], for each cost, at its prices
    # For the plan's record and its reports. The search does not read these two.
    terms: Mapping[str, Floats] = field(default_factory=dict)  # see plan.terms
    confirmed: axes.OnRoutes | None = None  # as `shipments`: how much someone has said arrived
    rounds: tuple[Round, ...] = ()
    picks: Picks | None = None
    orders: tuple[Order, ...] = ()  # those that are placed, whether or not they have come
    payments: tuple[Payment, ...] = ()  # by grants


@dataclass(frozen=True, eq=False)
class Problem:
    """Everything a plan is made from. Get one from `read_workbook`."""

    settings: Settings
    sites: tuple[Site, ...]
    items: tuple[Item, ...]
    vehicles: tuple[Vehicle, ...]
    routes: tuple[Route, ...]
    capacities: tuple[Capacity, ...]
    supply: axes.AtSites  # all `offers` together, whatever their terms
    supply_cost: axes.Prices  # and their average price
    stock: axes.Opening  # there from the start
    incoming: axes.AtSites  # Stock that arrives later, whatever the plan
    demand: axes.AtSites  # as typed or from people; plan for `need`
    demand_low: axes.AtSites  # from Demand uncertainty where blank
    demand_high: axes.AtSites
    handling: axes.Handling
    period_budget: axes.ByPeriod
    minimum_service: axes.ByPeriod
    figures: Mapping[tuple[str, str], Floats] = field(repr=False)  # see `column`
    fingerprint: str = ""
    warnings: tuple[Finding, ...] = ()
    source: Cells = field(default=(), repr=False)
    source_path: Path | None = None
    past: Past | None = None  # set it with plan.terms.with_past
    dated_stock: axes.Opening | float = 0.0  # the part of `stock` whose Arrives is period 1
    scale: Floats | float = 1.0  # [item]: the workbook's units in one of these; see model.scaling
    hops: tuple[Hop, ...] = ()
    overrides: tuple[Override, ...] = ()
    vehicles_out: axes.Vehicles | float = 0.0
    population: axes.People | float = 0.0  # as typed now; `plan.terms` gives these two with their past
    caseload: axes.PeopleByItem | float = 0.0  # for the items that have a Group
    issued_slots: tuple[Slot, ...] = ()  # in a re-plan: the timetable that partners hold
    late_stock: axes.AtSites | float = 0.0  # Stock that is dated after the first day of its period
    late_stock_day: axes.Days | float = 0.0  # and how many days after; of several rows, the latest
    lots: tuple[Lot, ...] = ()
    lot_stock: axes.LotsAtSites | None = None  # the part of `comes_regardless` that is in each
    lot_supply: axes.LotsAtSites | None = None
    issued_lots: axes.LotsOnRoutes | None = None  # in a re-plan: those on the waybills that partners hold
    offers: tuple[Offer, ...] = ()  # in the order of their names
    grants: tuple[Grant, ...] = ()  # the one that ends first comes first
    issued_orders: tuple[Order, ...] = ()  # of the last plan, whose numbers are kept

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
    def uses(self) -> Uses:
        return Uses(self)

    @cached_property
    def on_offer(self) -> Offers:
        return Offers(self)

    @property
    def placed(self) -> tuple[Order, ...]:
        return self.past.orders if self.past else ()

    @cached_property
    def all_lots(self) -> tuple[Lot, ...]:
        """[lot]"""
        return *(Lot(item.name) for item in self.items), *self.lots

    @cached_property
    def derived(self) -> dict[str, Any]:
        """For what later steps work out from this problem and keep as long as it lasts."""
        return {}

    @cached_property
    def has_group(self) -> Flags:
        """[item]"""
        return np.array([bool(item.group) for item in self.items])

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
    def days_before(self) -> Ints:
        """[period], and one more for the plan's end: the days from its start."""
        return np.append(0, self.period_days.cumsum())

    @cached_property
    def working_hours(self) -> Floats:
        """[vehicle, period]: of one vehicle."""
        days = self.period_days * (self.column("Vehicles", "Days per week")[:, None] / 7)
        return self.column("Vehicles", "Hours per day")[:, None] * days

    @cached_property
    def has_counted_fleet(self) -> Flags:
        """[site]: a vehicle type with a Number sets out from there."""
        return np.isin(np.arange(len(self.sites)), self.origin[np.isfinite(self.fleet_size[self.vehicle, 0])])

    @cached_property
    def fleet_size(self) -> Floats:
        """[vehicle, period]: the vehicles of a type that can work; infinity with no Number."""
        return (self.column("Vehicles", "Number")[:, None] - self.vehicles_out + np.zeros(self.periods)).clip(
            min=0
        )

    @cached_property
    def fleet_hours(self) -> Floats:
        """[vehicle, period]: of all the vehicles of a type."""
        return self.fleet_size * self.working_hours

    @cached_property
    def route_hours(self) -> Floats:
        """[route]: a route with no Round trip hours counts none."""
        return self.column("Routes", "Round trip hours", blank=0)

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

    def size_in(self, measure: Space) -> Floats:
        """[item]: one unit in this measure. A blank is 0: the reader refuses any blank that matters."""
        if measure is Measure.UNITS:
            return np.ones(len(self.items)) * self.scale
        if measure is ColdSpace.M3:
            return self.size_in(Measure.M3) * self.is_cold
        sizes = [item.weight_kg if measure is Measure.KG else item.volume_m3 for item in self.items]
        return np.array([size or 0.0 for size in sizes], dtype=float)

    @cached_property
    def is_cold(self) -> Flags:
        """[item]"""
        return np.array([item.cold for item in self.items], dtype=bool)

    @cached_property
    def holds(self) -> dict[Space, Floats]:
        """[route]: what one trip holds by weight, by volume and, if any item is cold, of cold goods."""
        typed: dict[Space, Floats] = {
            Measure.KG: self.column("Vehicles", "Payload kg"),
            Measure.M3: self.column("Vehicles", "Volume m3"),
        }
        typed |= {ColdSpace.M3: self.column("Vehicles", "Cold m3", blank=0)} if self.is_cold.any() else {}
        return {space: of_vehicle[self.vehicle] for space, of_vehicle in typed.items()}

    @cached_property
    def trip_shares(self) -> Floats:
        """[route, item, space]: the share of a trip that one unit takes, in each of `holds`."""
        return np.stack(
            [self.size_in(space) / hold[:, None].clip(min=1e-12) for space, hold in self.holds.items()],
            axis=2,
        )

    @cached_property
    def _sizes_held(self) -> dict[Space, list[float]]:
        return {space: self.size_in(space).tolist() for space in self.holds}

    def limits_on_a_trip(self, route: int) -> list[tuple[float, list[float]]]:
        """Each of `holds` that this route's vehicle has, with the size there of a unit of each item."""
        own = ((float(hold[route]), self._sizes_held[space]) for space, hold in self.holds.items())
        return [(hold, sizes) for hold, sizes in own if 0 < hold < np.inf]

    def counted_by(self, capacity: Capacity) -> Floats:
        """[item]: how much of this capacity one unit takes."""
        sizes = self.size_in(capacity.measure)
        return sizes if capacity.item is None else sizes * (self.uses.item == capacity.item)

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
        """[route]: the Minimum load of one trip. Before format 3 it applies only into an area."""
        least = np.array([v.minimum_load * (v.payload_kg or 0) for v in self.vehicles], float)
        return least[self.vehicle] * (self.is_area[self.destination] | self.follows_format_3)

    @property
    def follows_format_3(self) -> bool:
        """The published rules are the same in every format."""
        return self.settings.format >= 3 and self.settings.rules is Rules.FIELD

    @cached_property
    def holding_cost(self) -> Floats:
        """[site, item]: of a unit in the closing stock."""
        own = np.array([site.own_holding_cost for site in self.sites])[:, None]
        usual = np.outer(self.is_type(SiteType.CENTRE), [item.holding_cost for item in self.items])
        return np.where(own < 0, usual, own * self.scale)

    @cached_property
    def least_trips(self) -> Floats:
        """[route, period]: the most trips that one row of Overrides could need of this route."""
        least = np.zeros((len(self.routes), self.periods))
        for override in (override for override in self.overrides if override.item is None):
            at = np.ix_(override.routes_in(self), np.flatnonzero(override.periods_in(self)))
            least[at] = np.maximum(least[at], override.least)
        return least

    @cached_property
    def hop_between(self) -> dict[tuple[int, int, int], Hop]:
        """By origin, destination and vehicle."""
        return {hop[:3]: hop for hop in self.hops}

    @cached_property
    def makes_rounds(self) -> Flags:
        """[route]"""
        following = {route for onward in self.next_stops.values() for route in onward}
        return np.isin(np.arange(len(self.routes)), [*self.next_stops, *following])

    @cached_property
    def next_stops(self) -> dict[int, dict[int, Hop]]:
        """For each route that a round can use, those that can follow it, with the hop between the two."""
        leads_to: dict[tuple[int, int], dict[int, int]] = {}
        for at, route in enumerate(self.routes if self.hops else ()):
            leads_to.setdefault((route.destination, route.vehicle), {})[route.origin] = at
        found: dict[int, dict[int, Hop]] = {}
        for hop in self.hops:
            if self.sites[hop.origin].zone == self.sites[hop.destination].zone:
                onward = leads_to.get((hop.destination, hop.vehicle), {})
                for store, first in leads_to.get((hop.origin, hop.vehicle), {}).items():
                    if store in onward and self.routes[first].transit == self.routes[onward[store]].transit:
                        found.setdefault(first, {})[onward[store]] = hop
        return found

    @cached_property
    def unit_transport_cost(self) -> Floats:
        """[route, item]: Cost per unit and Cost per tonne together."""
        per_unit = np.array([route.cost_per_unit for route in self.routes])
        per_tonne = np.array([route.cost_per_tonne for route in self.routes])
        return per_unit[:, None] * self.scale + per_tonne[:, None] * self.size_in(Measure.KG) / 1000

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

    @cached_property
    def buffer_days(self) -> Floats:
        """[site, item]: 0 for a site that is no area."""
        name = "Buffer days"
        by_site = self.column("Sites", name, blank=self.column("Settings", name, blank=0)[0])
        by_item = self.figures["Items", name]
        return np.where(np.isnan(by_item), by_site[:, None], by_item) * self.is_area[:, None]

    @cached_property
    def buffer(self) -> Floats:
        """[site, item, period]: what an area should have at the end of each period that is still to come."""
        buffer = np.zeros_like(self.need)
        if not self.buffer_days.any():
            return buffer
        for period in range(self.first_period, self.periods):
            days_left = self.buffer_days.copy()
            for later in range(period + 1, self.periods):
                buffer[:, :, period] += self.need[:, :, later] * (days_left / self.period_days[later]).clip(
                    0, 1
                )
                days_left -= self.period_days[later]
            buffer[:, :, period] += self.daily_need_beyond * days_left.clip(min=0)
        return buffer

    @cached_property
    def daily_need_beyond(self) -> Floats:
        """[site, item]: the last period's need goes on after the plan, unless it comes only once."""
        return self.need[:, :, -1] / self.period_days[-1] * [not item.needed_once for item in self.items]

    @cached_property
    def buffer_rate(self) -> Floats:
        """[site, item]: the deprivation for each unit short of it, in each period.

        No unmet need counts as little.
        """
        priority = np.array([min(1.0, site.priority) for site in self.sites])
        return np.outer(priority, [item.deprivation_rate for item in self.items]) / (10 * self.periods)

    @cached_property
    def spare_pack(self) -> Floats:
        """[site, item]: the pack, and that of each substitute, if an area may keep what is left of one."""
        packs = np.tile(self.pack * [item.lot is None for item in self.items], (len(self.sites), 1))
        return self.uses.pooled(packs) * (
            (self.periods_ahead > 0) | (self.is_area[:, None] & self.follows_format_3)
        )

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
        """[site, item, period]: new need to plan for: demand at the Demand level.

        Before format 3 it is rounded up to packs, unless it lapses and the area can keep the rest of a pack.
        """
        demand = self.demand_at_level
        for item in () if self.follows_format_3 else np.flatnonzero(self.pack):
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
