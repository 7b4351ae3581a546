"""Goods travel only on open routes, take their Transit periods, and go in whole packs."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hscp_excel.model.formulation import CostPart, Formulation
from hscp_excel.model.network import Network, ShipmentVariable, units
from hscp_excel.model.program import Role
from hscp_excel.plan.causes import Cause
from hscp_excel.problem.problem import Flags, Problem
from hscp_excel.problem.reach import can_reach
from hscp_excel.reading.assembly.closures import ENDS, covered_routes, has_spell, spell_of
from hscp_excel.reading.records.table import Row
from hscp_excel.reading.records.tables import Tables
from hscp_excel.rules.ceilings import shipment_ceilings
from hscp_excel.rules.extra_delivery import ExtraDelivery
from hscp_excel.rules.ideas import Edit, Idea
from hscp_excel.rules.rule import Rule
from hscp_excel.rules.usage import Usage, once_for_each_plan


class Transit(Rule):
    cause = Cause.NO_ROUTE

    def constrain(self, f: Formulation, network: Network) -> None:
        """A variable only where the route is open. It counts packs if the item has them."""
        problem, ceilings = f.problem, shipment_ceilings(f.baseline)
        unit_cost = problem.unit_transport_cost.tolist()
        for (index, item, period), most in zip(
            np.argwhere(ceilings).tolist(), ceilings[ceilings > 0].tolist(), strict=True
        ):
            route, pack = problem.routes[index], problem.items[item].pack_size
            variable = f.variable(
                Role.SHIPMENT,
                round(most / pack) if pack else most,
                site=route.destination,
                item=item,
                period=period,
                route=index,
            )
            shipment = ShipmentVariable(variable, pack or 1.0, most, index, item)
            network.leaving[route.origin, item, period].append(shipment)
            network.arriving[route.destination, item, period + route.transit].append(shipment)
            network.loads[index, period].append(shipment)
            if unit_cost[index][item]:
                f.charge(CostPart.LOGISTICS, units([shipment], unit_cost[index][item]), period)

    def blame(self, extra: ExtraDelivery, spot: int) -> str:
        usage, item, (area, period) = extra.usage, extra.item, extra.where(spot)
        problem = usage.problem
        name, goods = problem.sites[area].name, problem.items[item].name
        if area not in _routes_into(usage):
            return f"Routes has no row that leads to {name}."
        reach = _reach_if_open(usage)[area, item]
        in_time = reach[period:].any() if problem.carries_over[item] else reach[period]
        if in_time and (route := _closed_route(usage, area, item)) is not None:
            return f"{_closure(problem, route)}, and no other way is open."
        if reach.any():
            first = int(reach.argmax()) + 1
            return f"With the Transit periods on the way, nothing can reach {name} before period {first}."
        return f"No chain of routes brings {goods} to {name} in time from a site that has it."

    def loosen(self, usage: Usage, tables: Tables) -> Iterator[Idea]:
        problem = usage.problem
        for index, row in enumerate(tables["Routes"]):
            in_time = usage.to_come & (np.arange(problem.periods) + problem.transit[index] < problem.periods)
            if has_spell(row) and (closed := (in_time & problem.route_closed[index]).sum()):
                title = f"Open {problem.route_name(index)}"
                promise = closed * usage.suffering_beyond[problem.destination[index]]
                yield Idea(Cause.NO_ROUTE, title, title, _reopening(row), promise)
        for row, covered in covered_routes(tables, tables["Routes"].rows):
            spell = spell_of(row)
            if has_spell(row) and covered and (closed := usage.to_come[spell.periods].sum()):
                way = (
                    f"between {row['Site']} and {row['Other end']}"
                    if row["Other end"]
                    else f"to {row['Site']}"
                )
                by = row["Vehicle"] or row["Travels by"]
                title = f"Open the way {way}{f' by {by}' * bool(by)} {spell}"
                promise = closed * usage.suffering_beyond[problem.destination[covered]].max()
                yield Idea(Cause.NO_ROUTE, title, title, _reopening(row), promise)


def _reopening(row: Row) -> tuple[Edit, ...]:
    return tuple(Edit(row.spec.name, row, end, None) for end in ENDS if row[end] is not None)


def closed_road(usage: Usage, area: int, period: int) -> str:
    """A sentence to go first, if the cheapest route into the area is closed for an arrival then."""
    problem = usage.problem
    route = min(_routes_into(usage).get(area, []), key=lambda r: _price(problem, r), default=None)
    if route is None or (leaves := period - problem.routes[route].transit) < problem.first_period:
        return ""
    return f"{_closure(problem, route)}. " if problem.route_closed[route, leaves] else ""


def _price(problem: Problem, route: int) -> tuple[float, float]:
    return problem.routes[route].cost_per_trip, float(problem.unit_transport_cost[route].sum())


def _closure(problem: Problem, route: int) -> str:
    when = " and ".join(map(str, problem.routes[route].closed_spells))
    return f"{problem.route_name(route)} is closed {when}"


@once_for_each_plan
def _reach_if_open(usage: Usage) -> Flags:
    problem = usage.problem
    routes = tuple(
        replace(r, closed_from=None, closed_until=None, closures=()) if r.closed_spells else r
        for r in problem.routes
    )
    has_it = (problem.supply + problem.comes_regardless).any(axis=2) & ~problem.is_area[:, None]
    return can_reach(replace(problem, routes=routes), has_it[:, :, None] & usage.to_come)


@once_for_each_plan
def _routes_into(usage: Usage) -> dict[int, list[int]]:
    into: dict[int, list[int]] = {}
    for index, route in enumerate(usage.problem.routes):
        into.setdefault(route.destination, []).append(index)
    return into


def _closed_route(usage: Usage, area: int, item: int) -> int | None:
    """The closed route nearest to the area, among those that the item could otherwise take."""
    sites = [area]
    for site in sites:
        for index in _routes_into(usage).get(site, ()):
            route = usage.problem.routes[index]
            if not _reach_if_open(usage)[route.origin, item].any():
                continue
            if route.closed_spells:
                return index
            if route.origin not in sites:
                sites.append(route.origin)
    return None
