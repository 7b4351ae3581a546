"""Checked tables to a Problem."""

import datetime
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import fields
from functools import cache
from typing import Any, TypeVar

import numpy as np

from hscp_excel.problem.problem import (
    Capacity,
    Floats,
    Item,
    Override,
    Problem,
    Route,
    Settings,
    Site,
    Spell,
    Vehicle,
)
from hscp_excel.problem.schema.choices import Clock, ColdSpace, Measure, Needed, Rules
from hscp_excel.problem.schema.columns import NUMERIC, CellKind, ColumnSpec, SheetSpec
from hscp_excel.problem.schema.settings import SETTINGS
from hscp_excel.reading.assembly.caseload import group_in_need, people_by_group
from hscp_excel.reading.assembly.closures import closures_by_route, vehicles_out
from hscp_excel.reading.assembly.grant_rows import grants_of
from hscp_excel.reading.assembly.hops import hops_of
from hscp_excel.reading.assembly.lot_assembly import lots_and_offers, partner_of
from hscp_excel.reading.assembly.offer_rows import average_cost, offer_rows
from hscp_excel.reading.assembly.people import demand_from_population, filled_items, need_per_person
from hscp_excel.reading.assembly.vehicle_ways import base_of, way_of
from hscp_excel.reading.parsing.text import name_key
from hscp_excel.reading.records.table import InputTable, Row
from hscp_excel.reading.records.tables import Tables

PositionByName = Mapping[str, int]
Made = TypeVar("Made")
_SETTINGS_AS_COLUMNS = SheetSpec("Settings", "", SETTINGS)


def assemble(tables: Tables) -> Problem:
    settings = _settings(tables)
    sites = tuple(map(_site, tables["Sites"]))
    items = tuple(_item(row, tables) for row in filled_items(tables))
    site_at = {site.name: n for n, site in enumerate(sites)}
    vehicles = tuple(
        _made(Vehicle, row, name=row["Vehicle"], base=site_at.get(base_of(row, tables)), way=way_of(row))
        for row in tables["Vehicles"]
    )
    item_at = {item.name: n for n, item in enumerate(items)}
    vehicle_at = {vehicle.name: n for n, vehicle in enumerate(vehicles)}
    shape = len(sites), len(items), settings.periods

    supply, supply_cost, incoming = np.zeros(shape), np.zeros(shape), np.zeros(shape)
    offers: dict[tuple[int, int, int], list[Row]] = {}
    for lots, when in _lots_by_period(tables["Supply"], "Site"):
        at = site_at[lots[0]["Site"]], item_at[lots[0]["Item"]], when
        supply[at], supply_cost[at] = sum(row["Quantity"] for row in lots), average_cost(lots)
        offers |= {
            (*at[:2], period): lots for period in np.arange(settings.periods)[when].reshape(-1).tolist()
        }
    dated_stock = np.zeros(shape[:2])
    for row in tables["Stock"]:
        dated_stock[site_at[row["Site"]], item_at[row["Item"]]] += row["Quantity"] * (row["Arrives"] == 1)
        if (period := row["Arrives"] or 1) <= settings.periods:
            incoming[site_at[row["Site"]], item_at[row["Item"]], period - 1] += row["Quantity"]
    stock = incoming[:, :, 0].copy()
    incoming[:, :, 0] = 0
    handling = np.zeros((len(items), len(vehicles)))
    for row in tables["Handling"]:
        handling[item_at[row["Item"]], vehicle_at[row["Vehicle"]]] = row["Cost per unit"]
    period_budget = np.full(settings.periods, np.inf)
    minimum_service = np.full(settings.periods, float(tables.setting("Minimum service")))
    for row, when in _by_period(tables["Periods"]):
        period_budget[when] = _limit(row["Budget"])
        if row["Minimum service"] is not None:
            minimum_service[when] = row["Minimum service"]
    demand, low, high = _demand(tables, site_at, item_at, settings)
    routes = zip(tables["Routes"], closures_by_route(tables, tables["Routes"].rows), strict=True)
    return Problem(
        settings=settings,
        sites=sites,
        items=items,
        vehicles=vehicles,
        routes=tuple(_route(row, closures, site_at, vehicle_at) for row, closures in routes),
        capacities=(
            *_capacities(tables["Capacities"], site_at, item_at, settings.periods),
            *_cold_rooms(tables, settings.periods),
        ),
        supply=supply,
        supply_cost=supply_cost,
        stock=stock,
        dated_stock=dated_stock,
        incoming=incoming,
        demand=demand,
        demand_low=low,
        demand_high=high,
        handling=handling,
        period_budget=period_budget,
        minimum_service=minimum_service,
        figures=_figures(tables),
        source=tables.source,
        hops=tuple(hops_of(tables, site_at, vehicle_at)),
        overrides=tuple(_override(row, site_at, item_at, vehicle_at) for row in tables["Overrides"]),
        vehicles_out=vehicles_out(tables, vehicle_at),
        **_people(tables, site_at),
        **_late_stock(tables, site_at, item_at),
        **lots_and_offers(
            tables, offer_rows(tables, ((at[2], rows) for at, rows in offers.items())), site_at
        ),
        grants=grants_of(tables),
    )


def _people(tables: Tables, site_at: PositionByName) -> dict[str, Any]:
    groups = np.array([group_in_need(item, tables) for item in tables["Items"]], dtype=object)
    population = np.outer(
        [row["Population"] or 0.0 for row in tables["Sites"]], np.ones(tables.setting("Periods"))
    )
    caseload = np.zeros((len(site_at), len(groups), population.shape[1]))
    for (area, group), people in people_by_group(tables).items():
        if group:
            caseload[site_at[area], groups == group] = people
        else:
            population[site_at[area]] = people
    return {"population": population, "caseload": caseload}


def _late_stock(tables: Tables, site_at: PositionByName, item_at: PositionByName) -> dict[str, Any]:
    """Only the timetable goes by the day. Earlier formats have it all at the period's start."""
    late, days = np.zeros((2, len(site_at), len(item_at), tables.setting("Periods")))
    for row in tables["Stock"] if tables.format >= 3 else ():
        date, period = row.dates.get("Arrives"), (row["Arrives"] or 1) - 1
        start = tables.context.timeline.first_day(period) if period < late.shape[2] else None
        if start and isinstance(date, datetime.date) and (day := date.toordinal() - start.toordinal()) > 0:
            at = site_at[row["Site"]], item_at[row["Item"]], period
            late[at], days[at] = late[at] + row["Quantity"], max(days[at], day)
    return {"late_stock": late, "late_stock_day": days}


def _figures(tables: Tables) -> dict[tuple[str, str], Floats]:
    typed = {("Settings", s.name): [tables.setting(s.name)] for s in SETTINGS if s.kind in NUMERIC}
    for sheet in ("Sites", "Items", "Vehicles", "Routes"):
        spec, rows = tables[sheet].spec, filled_items(tables) if sheet == "Items" else tables[sheet].rows
        for column in (*spec.columns, *spec.unread):
            if column.kind in NUMERIC:
                typed[sheet, column.name] = [row[column.name] for row in rows]
    return {key: np.array(values, dtype=float) for key, values in typed.items()}


def _by_period(table: InputTable | Sequence[Row]) -> Iterator[tuple[Row, slice | int]]:
    """Rows for every period come first, so that a row that names a period replaces them."""
    yield from ((row, slice(None)) for row in table if "Period" not in row.typed)
    yield from ((row, row["Period"] - 1) for row in table if "Period" in row.typed)


def _lots_by_period(rows: InputTable | Sequence[Row], site: str) -> Iterable[tuple[list[Row], slice | int]]:
    """The rows of each site, item and period together, in the order of `_by_period`."""
    lots: dict[tuple[str, str, int | None], tuple[list[Row], slice | int]] = {}
    for row, when in _by_period(rows):
        typed = row.typed
        lots.setdefault((typed[site], typed["Item"], typed.get("Period")), ([], when))[0].append(row)
    return lots.values()


def _limit(value: float | None) -> float:
    return np.inf if value is None else value


@cache
def _namesakes(kind: Any, columns: tuple[ColumnSpec, ...]) -> dict[str, ColumnSpec]:
    named = {re.sub(r"\W", "_", column.name.lower()): column for column in columns}
    return {field.name: named[field.name] for field in fields(kind) if field.name in named}


def _made(kind: Callable[..., Made], row: Row, **others: Any) -> Made:
    """A field such as `weight_kg` takes the column of that name. Blank text is empty, not None."""
    columns = _namesakes(kind, row.spec.columns + row.spec.unread).items()
    return kind(
        **{name: row[c.name] or "" if c.kind is CellKind.TEXT else row[c.name] for name, c in columns}
        | others
    )


def _settings(tables: Tables) -> Settings:
    value = tables.setting
    row = Row(_SETTINGS_AS_COLUMNS, {setting.name: value(setting.name) for setting in SETTINGS})
    clock = value("Deprivation clock") or (
        Clock.CALENDAR if value("Rules") is Rules.PUBLISHED else Clock.WAITING_TIME
    )
    return _made(Settings, row, format=tables.format, clock=clock, replan_from=value("Re-plan from"))


def _site(row: Row) -> Site:
    holding_cost = -1.0 if row["Holding cost"] is None else row["Holding cost"]
    zone = name_key(row["Zone"] or "")
    return _made(
        Site, row, name=row["Site"], partner=partner_of(row), zone=zone, own_holding_cost=holding_cost
    )


def _override(
    row: Row, site_at: PositionByName, item_at: PositionByName, vehicle_at: PositionByName
) -> Override:
    return Override(
        row=(row.index or 0) + 1,
        destination=site_at[row["To"]],
        origin=site_at.get(row["From"]),
        vehicle=vehicle_at.get(row["Vehicle"]),
        period=row["Period"] and row["Period"] - 1,
        item=item_at.get(row["Item"]),
        least=row["At least"] or 0.0,
        most=_limit(row["At most"]),
    )


def _item(row: Row, tables: Tables) -> Item:
    need, is_once = need_per_person(row, tables), row["Needed"] is Needed.ONCE
    ration, group = row["Ration"] or "", row["Group"] if group_in_need(row, tables) else ""
    return _made(
        Item,
        row,
        name=row["Item"],
        ration=ration,
        need_per_person=need,
        needed_once=is_once,
        group=group,
        cold=bool(row["Cold"]),
        replaces=row["Replaces"] and tables.context.names["Items"].find(row["Replaces"]) or "",
    )


def _route(
    row: Row, closures: tuple[Spell, ...], site_at: PositionByName, vehicle_at: PositionByName
) -> Route:
    ends = {"origin": site_at[row["From"]], "destination": site_at[row["To"]]}
    vehicle, transit = vehicle_at[row["Vehicle"]], int(row["Transit periods"])
    return _made(Route, row, **ends, vehicle=vehicle, transit=transit, closures=closures)


def _capacities(
    table: InputTable, site_at: PositionByName, item_at: PositionByName, periods: int
) -> tuple[Capacity, ...]:
    found: dict[tuple[int, int | None, Measure], Capacity] = {}
    for row, when in _by_period(table):
        key = site_at[row["Site"]], item_at.get(row["Item"]), row["Measure"]
        if key not in found:
            found[key] = Capacity(*key, np.full(periods, np.inf), np.full(periods, np.inf))
        found[key].storage[when] = _limit(row["Storage"])
        found[key].throughput[when] = _limit(row["Throughput"])
    for capacity in found.values():
        capacity.storage.flags.writeable = capacity.throughput.flags.writeable = False
    return tuple(c for c in found.values() if np.isfinite([c.storage, c.throughput]).any())


def _cold_rooms(tables: Tables, periods: int) -> Iterator[Capacity]:
    for site, row in enumerate(tables["Sites"]) if any(item["Cold"] for item in tables["Items"]) else ():
        yield Capacity(
            site, None, ColdSpace.M3, np.full(periods, row["Cold m3"] or 0.0), np.full(periods, np.inf)
        )


def _demand(
    tables: Tables, site_at: PositionByName, item_at: PositionByName, settings: Settings
) -> tuple[Floats, Floats, Floats]:
    demand = np.zeros((len(site_at), len(item_at), settings.periods))
    low, high, share = np.zeros_like(demand), np.zeros_like(demand), settings.demand_uncertainty
    for lots, when in _lots_by_period([*tables["Demand"], *demand_from_population(tables)], "Area"):
        quantity = least = most = 0.0
        for row in lots:
            typed = row.typed
            quantity += typed["Quantity"]
            least += typed.get("Low", typed["Quantity"] * (1 - share))
            most += typed.get("High", typed["Quantity"] * (1 + share))
        at = site_at[typed["Area"]], item_at[typed["Item"]], when
        demand[at], low[at], high[at] = quantity, least, most
    return demand, low, high
