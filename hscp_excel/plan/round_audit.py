"""The audit's checks of rounds. They work from the rows of Hops, and not from what the search was given."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import isclose

import numpy as np

from hscp_excel.problem.problem import Problem, Round
from hscp_excel.problem.schema.choices import Measure

_SLACK = 1 + 1e-6


def round_breaches(problem: Problem, rounds: Sequence[Round]) -> Iterator[str]:
    auditor = _Auditor(problem)
    for each in (each for each in rounds if each.period >= problem.first_period):
        for what in (*auditor.course(each), *auditor.load(each)):
            yield (
                f"The round that begins {problem.route_name(each.routes[0])}, period {each.period + 1}: "
                f"{what}"
            )


class _Auditor:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.hours = problem, problem.column("Routes", "Round trip hours", blank=0)
        self.most_stops = problem.column("Vehicles", "Stops")
        self.longest = problem.column("Vehicles", "Longest round hours")
        self.kg, self.m3 = problem.size_in(Measure.KG), problem.size_in(Measure.M3)

    def course(self, trip: Round) -> Iterator[str]:
        problem, legs = self.problem, [self.problem.routes[route] for route in trip.routes]
        areas, first = [leg.destination for leg in legs], legs[0]
        if not 2 <= len(legs) <= self.most_stops[first.vehicle]:
            yield "it has one stop, or more than Stops allows"
        if len(set(areas)) < len(areas):
            yield "it visits an area twice"
        if (
            len({(leg.origin, leg.vehicle, leg.transit, problem.sites[leg.destination].zone) for leg in legs})
            > 1
        ):
            yield "its stops differ in their store, vehicle, Transit periods or Zone"
        found = [problem.hop_between.get((*ends, first.vehicle)) for ends in pairwise(areas)]
        hops = [hop for hop in found if hop and not hop.is_shut(trip.period, trip.period + first.transit)]
        if len(hops) < len(found):
            yield "no open hop joins two of its stops"
        cost = (first.cost_per_trip + legs[-1].cost_per_trip) / 2 + sum(hop.cost for hop in hops)
        hours = (self.hours[trip.routes[0]] + self.hours[trip.routes[-1]]) / 2 + sum(
            hop.hours for hop in hops
        )
        if not (isclose(cost, trip.cost, abs_tol=1e-9) and isclose(hours, trip.hours, abs_tol=1e-9)):
            yield "its cost or its hours are not those of its routes and hops"
        if hours > self.longest[first.vehicle] * _SLACK:
            yield "it takes more than Longest round hours"

    def load(self, trip: Round) -> Iterator[str]:
        problem, aboard = self.problem, trip.loads.sum(axis=0)
        vehicle, packed = problem.vehicles[problem.vehicle[trip.routes[0]]], problem.pack > 0
        if not ((trip.loads >= 0).all() and trip.loads.any(axis=1).all()):
            yield "a stop gets nothing"
        packs = trip.loads[:, packed] / problem.pack[packed]
        if (np.abs(packs - packs.round()) > 1e-6).any():
            yield "a stop does not get whole packs"
        cold = aboard @ (self.m3 * problem.is_cold), vehicle.cold_m3 or 0
        for size, hold in (aboard @ self.kg, vehicle.payload_kg), (aboard @ self.m3, vehicle.volume_m3), cold:
            if hold is not None and size > hold * _SLACK:
                yield "the vehicle does not hold its load"
        if aboard @ self.kg * _SLACK < vehicle.minimum_load * (vehicle.payload_kg or 0):
            yield "it is under Minimum load"
