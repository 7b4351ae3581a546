"""Gives each trip of a plan a numbered waybill."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from hscp_excel.plan.decisions import Decisions
from hscp_excel.plan.identity import plan_id
from hscp_excel.plan.name_lookup import Positions
from hscp_excel.plan.plan import Plan
from hscp_excel.plan.trip_loads import holds_of, trip_loads
from hscp_excel.plan.waybill_register import Register, Waybill
from hscp_excel.problem.problem import Floats, Problem, Round
from hscp_excel.reading.parsing.text import keyed

MOST_TRIPS = 999  # of one movement. With more, as by porters, they share one waybill


class WaybillNumbers:
    """Plan, period and route. Gaps in a running number would tell a partner how much the others move."""

    def __init__(self, plan_id: str, periods: int, routes: Iterable[Sequence[str]]) -> None:
        self.series, self.periods = plan_id[:4], periods
        self.ranks = {keyed(r): rank for rank, r in enumerate(sorted(map(tuple, routes)), 1)}

    def stem(self, route: Sequence[str], period: int) -> str | None:
        """What a movement's numbers start with. None for a route that the plan did not have."""
        if (rank := self.ranks.get(keyed(route))) is None:
            return None
        period_digits, route_digits = (max(2, len(str(n))) for n in (self.periods, len(self.ranks)))
        return f"WB-{self.series}-{period:0{period_digits}}-{rank:0{route_digits}}"


class Issuer:
    """Turns a problem's figures into waybills, and back. Its routes and periods count from 0."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.holds, self.positions = problem, holds_of(problem), Positions(problem)
        self.routes = self.positions.names["route"]

    def movements(self, shipments: Floats, first: int) -> Iterator[tuple[int, int]]:
        """By period and then name: sorting the Routes sheet changes neither the plan nor its waybills."""
        order = sorted(range(len(self.routes)), key=self.routes.__getitem__)
        for period, rank in np.argwhere(shipments[order].any(axis=1).T).tolist():
            if period >= first:
                yield order[rank], period

    def loads(self, route: int, quantities: Floats, trips: int) -> Floats:
        return trip_loads(quantities, 1 if trips > MOST_TRIPS else trips, self.holds[route])

    def waybill(self, number: str, route: int, period: int, load: Floats, of_trips: int) -> Waybill:
        leg, sites = self.problem.routes[route], self.problem.sites
        return Waybill(
            number,
            self.routes[route],
            (sites[leg.origin].partner, sites[leg.destination].partner),
            period + 1,
            period + 1 + leg.transit,
            {self.problem.items[item].name: float(load[item]) for item in np.flatnonzero(load)},
            of_trips if of_trips > MOST_TRIPS else 1,
        )

    def stop_waybill(self, number: str, trip: Round, stop: int) -> Waybill:
        """`stop` counts from 0."""
        plain = self.waybill(number, trip.routes[stop], trip.period, trip.loads[stop], 1)
        return replace(plain, round=trip.name, stop=stop + 1)

    def issue(self, decisions: Decisions, numbers: WaybillNumbers, first: int) -> Iterator[Waybill]:
        direct, stops = decisions.direct, stops_by_movement(decisions)
        for route, period in self.movements(decisions.shipments, first):
            if stem := numbers.stem(self.routes[route], period + 1):
                trips = round(decisions.trips[route, period])
                loads = self.loads(route, direct[route, :, period], trips) if trips else ()
                made = [self.waybill("", route, period, load, trips) for load in loads]
                made += [self.stop_waybill("", *stop) for stop in stops[route, period]]
                for trip, waybill in enumerate(made, 1):
                    yield replace(waybill, number=trip_number(stem, trip, len(made)))


def stops_by_movement(decisions: Decisions) -> dict[tuple[int, int], list[tuple[Round, int]]]:
    """By route and period: each round that stops there, and which of its stops that is."""
    stops = defaultdict(list)
    for each in decisions.rounds:
        for stop, route in enumerate(each.routes):
            stops[route, each.period].append((each, stop))
    return stops


def trip_number(stem: str, trip: int, of: int) -> str:
    return stem if of == 1 else f"{stem}/{trip}"


def seed_of(quantities: Iterable[float]) -> str:
    """From every shipment of the first plan, which no one partner knows."""
    return hashlib.sha256(np.sort(np.array(list(quantities), dtype="<f8")).tobytes()).hexdigest()[:32]


@lru_cache(maxsize=1)
def _first_register(plan: Plan) -> Register:
    issuer, problem, shipments = Issuer(plan.problem), plan.problem, plan.decisions.shipments
    numbers = WaybillNumbers(plan_id(plan), problem.periods, issuer.routes)
    waybills = tuple(issuer.issue(plan.decisions, numbers, problem.first_period))
    return Register((plan_id(plan),), seed_of(shipments[shipments != 0]), waybills)


def register_with_lots(plan: Plan) -> Register:
    """The lots follow from the timetable, which itself needs the waybills."""
    return plan.by_lot.on_waybills(register_of(plan))


def register_of(plan: Plan) -> Register:
    return plan.waybills or _first_register(plan)
