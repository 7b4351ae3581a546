"""The rules that both rule sets share: shipments, supply, stock, capacities, trips and fleet."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from hscp_excel.model.ceilings import shipment_ceilings
from hscp_excel.model.formulation import Formulation, Part, Terms, Variable, times
from hscp_excel.model.program import Role
from hscp_excel.problem.schema.choices import Measure, Rules, SiteType


class Shipment(NamedTuple):
    variable: Variable
    unit: float  # units in one of the variable: the pack size, or 1
    most: float  # units
    route: int
    item: int


Place = tuple[int, int, int]  # site, item, period


def units(shipments: list[Shipment], factor: float = 1.0) -> Terms:
    return [(shipment.variable, factor * shipment.unit) for shipment in shipments]


def measured(shipments: list[Shipment], sizes: list[float]) -> Terms:
    return [(s.variable, s.unit * sizes[s.item]) for s in shipments if sizes[s.item]]


@dataclass
class Network:
    leaving: dict[Place, list[Shipment]] = field(default_factory=lambda: defaultdict(list))
    arriving: dict[Place, list[Shipment]] = field(default_factory=lambda: defaultdict(list))
    loads: dict[tuple[int, int], list[Shipment]] = field(
        default_factory=lambda: defaultdict(list)
    )  # route, period
    closing: dict[Place, Variable] = field(default_factory=dict)
    trips: dict[tuple[int, int], tuple[Variable, float]] = field(default_factory=dict)  # with its ceiling


def add_network(f: Formulation) -> Network:
    network = Network()
    for add in (add_shipments, add_stock, add_capacities, add_trips, add_fleet):
        add(f, network)
    return network


def add_shipments(f: Formulation, network: Network) -> None:
    """Transit and packs: a variable only where the route is open, counting packs if there are any."""
    problem, ceilings = f.problem, shipment_ceilings(f.baseline)
    unit_cost = problem.unit_transport_cost.tolist()
    for (index, item, period), most in zip(
        np.argwhere(ceilings).tolist(), ceilings[ceilings > 0].tolist(), strict=True
    ):
        route, pack = problem.routes[index], problem.items[item].pack_size
        variable = f.variable(
            Role.SHIPMENT,
            round(most / pack) if pack else most,
            whole=bool(pack),
            site=route.destination,
            item=item,
            period=period,
            route=index,
        )
        shipment = Shipment(variable, pack or 1.0, most, index, item)
        network.leaving[route.origin, item, period].append(shipment)
        network.arriving[route.destination, item, period + route.transit].append(shipment)
        network.loads[index, period].append(shipment)
        if unit_cost[index][item]:
            f.charge(Part.LOGISTICS, units([shipment], unit_cost[index][item]), period)


def add_stock(f: Formulation, network: Network) -> None:
    """Eq. 8 and 14: supply drawn, and the stock balance of every site that is not an area."""
    problem, idle, first = f.problem, f.baseline.idle, f.problem.first_period
    for site, item in np.argwhere(f.baseline.reach.any(axis=2) & ~problem.is_area[:, None]).tolist():
        is_centre = problem.sites[site].type is SiteType.CENTRE
        stores = is_centre or problem.settings.rules is Rules.FIELD
        holding_cost = problem.items[item].holding_cost * is_centre
        opening: Terms = []
        for period in range(first, problem.periods):
            place = site, item, period
            terms = (
                units(network.leaving.get(place, [])) + units(network.arriving.get(place, []), -1) + opening
            )
            if offered := problem.supply[place]:
                drawn = f.variable(Role.DRAW, offered, site=site, item=item, period=period)
                f.charge(Part.LOGISTICS, times(problem.supply_cost[place], [(drawn, 1)]), period)
                terms.append((drawn, -1))
            if stores:
                closing = network.closing[place] = f.variable(Role.STOCK, site=site, item=item, period=period)
                f.charge(Part.LOGISTICS, times(holding_cost, [(closing, 1)]), period)
                terms.append((closing, 1))
                opening = [(closing, -1)]
            before = idle.closing[site, item, period - 1] if period > first else 0
            f.equal("stock", terms, idle.closing[place] - before)


def add_capacities(f: Formulation, network: Network) -> None:
    """Eq. 7 and 9, and a route's Max kg."""
    problem = f.problem
    for capacity in problem.capacities:
        sizes, storage = problem.counted_by(capacity).tolist(), f.baseline.storage(capacity)
        for period in range(problem.first_period, problem.periods):
            places = [(capacity.site, item, period) for item, size in enumerate(sizes) if size]
            stored = [
                (network.closing[place], sizes[place[1]]) for place in places if place in network.closing
            ]
            f.at_most("storage", stored, storage[period])
            sent = [shipment for place in places for shipment in network.leaving.get(place, [])]
            f.at_most("throughput", measured(sent, sizes), capacity.throughput[period])
    weights = problem.size_in(Measure.KG).tolist()
    for (index, _), load in network.loads.items():
        if (max_kg := problem.routes[index].max_kg) is not None:
            f.at_most("max_kg", measured(load, weights), max_kg)


def add_trips(f: Formulation, network: Network) -> None:
    """Whole trips hold the load. They need a variable only where they cost money or are limited."""
    problem = f.problem
    weights, volumes = problem.size_in(Measure.KG).tolist(), problem.size_in(Measure.M3).tolist()
    made: dict[tuple[int, int], Terms] = defaultdict(list)
    for (index, period), load in network.loads.items():
        route = problem.routes[index]
        vehicle = problem.vehicles[route.vehicle]
        least_kg = problem.least_kg[index]
        if not (route.cost_per_trip or least_kg or vehicle.trips_per_period is not None):
            continue
        spaces = [
            (hold, sizes, fullest)
            for hold, sizes in ((vehicle.payload_kg, weights), (vehicle.volume_m3, volumes))
            if hold and (fullest := sum(s.most * sizes[s.item] for s in load)) > hold
        ]
        most = max((math.ceil(fullest / hold) for hold, _, fullest in spaces), default=1)
        most = min(most, vehicle.trips_per_period or most)
        trips = f.variable(Role.TRIPS, most, site=route.destination, period=period, route=index)
        network.trips[index, period] = trips, most
        made[route.vehicle, period].append((trips, 1))
        f.charge(Part.LOGISTICS, times(route.cost_per_trip, [(trips, 1)]), period)
        for hold, sizes, _ in spaces:
            f.at_most("trips_hold", [*measured(load, sizes), (trips, -hold)], 0)
        for s in load:
            # Where an item alone cannot fill a trip, this says more than the hold does.
            if all(s.most * sizes[s.item] < hold for hold, sizes, _ in spaces):
                f.at_most("trips_needed", [(s.variable, s.unit), (trips, -s.most)], 0)
        if least_kg:
            f.at_least("minimum_load", [*measured(load, weights), (trips, -least_kg)], 0)
    for (index, _), terms in made.items():
        if (allowed := problem.vehicles[index].trips_per_period) is not None:
            f.within_limit("trips_per_period", terms, allowed)


def add_fleet(f: Formulation, network: Network) -> None:
    """Eq. 3 and 10-13: a vehicle type's fixed cost falls in each period in which it carries anything."""
    problem = f.problem
    in_use: dict[tuple[int, int], Variable] = {}
    for (index, period), load in network.loads.items():
        vehicle = problem.routes[index].vehicle
        if not (fixed_cost := problem.vehicles[vehicle].fixed_cost):
            continue
        if (vehicle, period) not in in_use:
            in_use[vehicle, period] = f.variable(Role.FLEET, 1, period=period)
            f.charge(Part.FLEET, [(in_use[vehicle, period], fixed_cost)], period)
        if (index, period) in network.trips:
            trips, most = network.trips[index, period]
            f.at_most("fleet", [(trips, 1), (in_use[vehicle, period], -most)], 0)
        else:
            # Each item counts as a share of its ceiling; scaled so that no coefficient is lost as too small.
            largest = max(s.most for s in load)
            shares = [(s.variable, s.unit * largest / s.most) for s in load]
            f.at_most("fleet", [*shares, (in_use[vehicle, period], -largest * len(load))], 0)
