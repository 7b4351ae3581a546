"""Whole trips hold each load, by weight, by volume and in their cold space."""

import math

import numpy as np

from hscp_excel.model.formulation import CostPart, Formulation, Variable, times
from hscp_excel.model.network import Network, ShipmentVariable, measured
from hscp_excel.model.program import Role
from hscp_excel.plan.decisions import load_in, units_a_trip
from hscp_excel.plan.loading import LARGE
from hscp_excel.plan.rounds import fullness
from hscp_excel.problem.problem import Floats, Problem, Space
from hscp_excel.rules.ceilings import most_trips
from hscp_excel.rules.rule import Rule
from hscp_excel.rules.usage import Usage, once_for_each_plan
from hscp_excel.words import number

_TRACE = 1e-3  # units


class Trips(Rule):
    def constrain(self, f: Formulation, network: Network) -> None:
        """Trips need a variable only where they cost money, are limited or have a Minimum load."""
        problem, allowed = f.problem, most_trips(f.baseline)
        each = units_a_trip(problem)
        is_large = each < LARGE * problem.pack
        has_large_packs = is_large.sum(axis=1).tolist()
        for (index, period), load in network.loads.items():
            route = problem.routes[index]
            least, is_limited = problem.least_trips[index, period], allowed[index, period] < np.inf
            if not (
                route.cost_per_trip
                or problem.least_kg[index]
                or is_limited
                or least
                or problem.makes_rounds[index]
            ):
                continue
            vehicle, about = problem.vehicles[route.vehicle], {"route": index, "period": period}
            spaces = [
                (hold, sizes, fullest)
                for hold, sizes in problem.limits_on_a_trip(index)
                if (fullest := sum(s.most * sizes[s.item] for s in load)) > hold
            ]
            most = max((math.ceil(fullest / hold) for hold, _, fullest in spaces), default=1)
            if has_large_packs[index]:  # they may leave room on a trip that nothing else fills
                most = max(
                    most,
                    sum(
                        math.ceil(s.most / each[index, s.item] - 1e-9)
                        for s in load
                        if is_large[index, s.item]
                    ),
                )
            most = min(max(most, least * vehicle.has_hold), allowed[index, period])
            trips = f.variable(Role.TRIPS, most, site=route.destination, **about)
            network.trips[index, period] = trips, most
            f.charge(CostPart.LOGISTICS, times(route.cost_per_trip, [(trips, 1)]), period)
            if least:
                carries_something(f, load, trips, **about)
            for hold, sizes, _ in spaces:
                f.at_most("trips_hold", [*measured(load, sizes), (trips, -hold)], 0, **about)
            for s in load:
                # Where an item alone cannot fill a trip, this says more than the hold does.
                if all(s.most * sizes[s.item] < hold for hold, sizes, _ in spaces):
                    f.at_most(
                        "trips_needed", [(s.variable, s.unit), (trips, -s.most)], 0, item=s.item, **about
                    )


def carries_something(f: Formulation, load: list[ShipmentVariable], trips: Variable, **about: int) -> None:
    """Each trip brings at least a pack, or a trace of loose goods."""
    pieces = [(s.variable, 1.0 if f.problem.pack[s.item] else 1 / _TRACE) for s in load]
    f.at_least("not_empty", [*pieces, (trips, -1)], 0, **about)


def room_aboard(usage: Usage, item: int) -> Floats:
    """[route, period]: the units that fit in trips and rounds which are made anyway."""
    problem, trips = usage.problem, usage.decisions.trips
    room = np.where(trips > 0, np.inf, 0.0)
    for measure, hold in problem.holds.items():
        if size := problem.size_in(measure)[item]:
            spare = hold[:, None] * trips.clip(min=1) - load_of(usage, measure)
            room = np.minimum(room, spare.clip(min=0) / size)
    each = units_a_trip(problem)[:, item, None]
    whole = np.multiply(each, trips, out=np.zeros_like(trips), where=trips > 0)
    room = np.minimum(room, (whole - _direct(usage)[:, item]).clip(min=0))
    a_unit = 1.0 * (np.arange(len(problem.items)) == item)
    for made, taken in zip(usage.decisions.rounds, _round_fullness(usage), strict=True):
        size = fullness(problem, made.routes[0], a_unit)
        room[made.routes, made.period] += ((1 - taken).clip(min=0)[size > 0] / size[size > 0]).min(
            initial=np.inf
        )
    return room


@once_for_each_plan
def _round_fullness(usage: Usage) -> list[Floats]:
    return [
        fullness(usage.problem, made.routes[0], made.loads.sum(axis=0)) for made in usage.decisions.rounds
    ]


@once_for_each_plan
def _direct(usage: Usage) -> Floats:
    return usage.decisions.direct


@once_for_each_plan
def load_of(usage: Usage, measure: Space) -> Floats:
    return load_in(measure, usage.problem, _direct(usage))


def blame_hold(problem: Problem, route: int, item: int) -> str:
    """For a route on which one trip holds none of the item."""
    vehicle, goods = problem.vehicles[problem.vehicle[route]], problem.items[item]
    if goods.cold and (vehicle.cold_m3 or 0) < (goods.volume_m3 or 0) * (goods.pack_size or 1e-9):
        return (
            f"{vehicle.name} has too little Cold m3 to take {goods.name}, so it cannot go from "
            f"{problem.route_name(route)}."
        )
    too_heavy = (
        vehicle.payload_kg is not None
        and (goods.weight_kg or 0) * (goods.pack_size or 1) > vehicle.payload_kg
    )
    limit, size = ("Payload kg", vehicle.payload_kg) if too_heavy else ("Volume m3", vehicle.volume_m3)
    carries = f"cannot take one pack of {goods.name}" if size else "carries nothing"
    return f"{vehicle.name} has a {limit} of {number(size or 0)}, so {problem.route_name(route)} {carries}."
