"""A first plan with no solver, so that there is a useful one within seconds at any size.

Item by item and period by period, the worst-covered areas pull goods along the cheapest routes that have
room. It heeds the common limits only. The audit judges each item, and one that breaks a rule is left out.
"""

import math
from collections import defaultdict

import numpy as np

from hscp_excel.model.deadline import Deadline
from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.decisions import Decisions, fewest_trips, holds, idle_decisions
from hscp_excel.problem.problem import Floats
from hscp_excel.problem.schema.choices import Measure
from hscp_excel.search.incumbent import Incumbent

_LONGEST_CHAIN = 4
_MOST_ROUNDS = 12


def make_quick_plan(incumbent: Incumbent, deadline: Deadline) -> None:
    baseline, problem = incumbent.baseline, incumbent.baseline.problem
    kept = idle_decisions(problem)
    urgency = [-item.deprivation_rate / (item.weight_kg or 1) for item in problem.items]
    for item in np.argsort(urgency, kind="stable").tolist():
        puller = _Puller(baseline, kept, item)
        for period in range(problem.first_period, problem.periods):
            deadline.check()
            puller.serve(period)
        decisions = puller.decisions()
        if not incumbent.offer(decisions):
            kept = decisions


class _Puller:
    """Plans one item on top of the decisions already kept."""

    def __init__(self, baseline: Baseline, kept: Decisions, item: int) -> None:
        self.baseline, self.kept, self.item = baseline, kept, item
        self.problem = problem = baseline.problem
        self.pack = float(problem.pack[item])
        self.unmet = baseline.idle.unmet[:, item].copy()
        self.stock = baseline.idle.closing[:, item].tolist()
        self.offered = problem.supply[:, item].tolist()
        self.route_room = (self._route_room() * baseline.reach[problem.origin, item]).tolist()
        self.site_room = self._site_room().tolist()
        # [route, item]; a vehicle that takes any load is never filled, yet any load is a trip.
        shares = np.max(
            [problem.size_in(m) / hold[:, None].clip(min=1e-9) for m, hold in holds(problem).items()], axis=0
        )
        shares = shares.clip(min=1e-10)
        self.share_of_trip = shares[:, item].tolist()
        self.loads = np.einsum("rit,ri->rt", kept.shipments, shares).tolist()
        self.trips_left = [
            (allowed - kept.trips[problem.vehicle == index].sum(axis=0)).tolist()
            for index, allowed in enumerate(problem.trips_allowed)
        ]
        self.sent: dict[tuple[int, int], float] = defaultdict(float)
        self.empty: set[tuple[int, int]] = set()
        self.routes_into = defaultdict(list)
        for index in np.argsort(self._chain_cost(), kind="stable").tolist():
            route = problem.routes[index]
            self.routes_into[route.destination].append((index, route.origin, route.transit))

    def serve(self, period: int) -> None:
        """Raises the worst-covered areas in rounds. Equity would hold if nothing more were ever sent."""
        problem, item = self.problem, self.item
        areas = np.flatnonzero(self.baseline.compared[:, item, period])
        affected = slice(period, None if problem.carries_over[item] else period + 1)
        compared = self.baseline.compared[:, item, affected]
        need = np.where(compared, problem.need_to_date[:, item, affected], 1.0)
        least = (problem.minimum_service[period] * problem.need[:, item, period]).tolist()
        for _ in range(_MOST_ROUNDS):
            unmet = self.unmet[:, affected]
            short = np.where(compared, unmet / need, 0.0)
            may_be_short = (short.max(axis=0) - problem.settings.equity_tolerance).clip(min=0)
            wanted = (unmet - may_be_short * need * compared).min(axis=1).tolist()
            sent_any = False
            for area in areas[np.argsort(-short[areas, 0], kind="stable")].tolist():
                amount = self._whole(wanted[area])
                if amount > 1e-6 and amount >= least[area] and (amount := self._bring(area, period, amount)):
                    unmet[area] -= amount
                    least[area], sent_any = 0.0, True
            if not sent_any:
                return

    def decisions(self) -> Decisions:
        problem, first = self.problem, self.problem.first_period
        shipments, trips, supply = self.kept.shipments.copy(), self.kept.trips.copy(), self.kept.supply.copy()
        for (route, period), amount in self.sent.items():
            shipments[route, self.item, period] = amount if amount > 1e-7 else 0.0
        supply[:, self.item, first:] = (problem.supply[:, self.item] - self.offered)[:, first:]
        trips[:, first:] = fewest_trips(problem, shipments)[:, first:]
        return Decisions(shipments, trips, supply)

    def _whole(self, amount: float) -> float:
        return math.floor(amount / self.pack + 1e-9) * self.pack if self.pack else amount

    def _bring(self, site: int, period: int, wanted: float, legs: int = _LONGEST_CHAIN) -> float:
        """Moves up to `wanted` so that it arrives at the site in this period. Returns how much."""
        missing = wanted
        for route, origin, transit in self.routes_into[site] if legs else ():
            leaves = period - transit
            if leaves < 0 or (origin, leaves) in self.empty:
                continue
            room = min(
                self.route_room[route][leaves],
                self.site_room[origin][leaves],
                self._fleet_room(route, leaves),
            )
            if (booked := self._whole(min(missing, room))) > 1e-6:
                # Booked first, so that the legs before this one cannot take the same trips.
                self._book(route, origin, leaves, booked)
                amount = self._take(origin, leaves, booked, legs - 1)
                self._book(route, origin, leaves, amount - booked)
                if (missing := missing - amount) <= 1e-6:
                    break
        return wanted - missing

    def _fleet_room(self, route: int, period: int) -> float:
        left = self.trips_left[self.problem.routes[route].vehicle][period]
        loads = self.loads[route][period]
        return (left + math.ceil(loads - 1e-12) - loads) / self.share_of_trip[route]

    def _book(self, route: int, origin: int, period: int, amount: float) -> None:
        self.sent[route, period] += amount
        self.route_room[route][period] -= amount
        self.site_room[origin][period] -= amount
        before = self.loads[route][period]
        after = self.loads[route][period] = before + amount * self.share_of_trip[route]
        extra_trips = math.ceil(after - 1e-12) - math.ceil(before - 1e-12)
        self.trips_left[self.problem.routes[route].vehicle][period] -= extra_trips

    def _take(self, site: int, period: int, wanted: float, legs: int) -> float:
        """Makes up to `wanted` ready to leave a store: its stock, then the latest supply or arrivals."""
        stock = self.stock[site]
        missing = wanted - self._whole(max(0.0, min(wanted, *stock[period:])))
        stock[period:] = [held - (wanted - missing) for held in stock[period:]]
        self.empty.add((site, period))  # also keeps a chain from coming back through here
        for earlier in range(period, self.problem.first_period - 1, -1):
            if missing <= 1e-6:
                break
            drawn = self._whole(min(missing, self.offered[site][earlier]))
            self.offered[site][earlier] -= drawn
            missing -= drawn
            if missing > 1e-6:
                missing -= self._bring(site, earlier, missing, legs)
        if missing <= 1e-6:
            self.empty.discard((site, period))
        return wanted - missing

    def _route_room(self) -> Floats:
        """[route, period], in units. A route with a Minimum load gets none: it could not be promised."""
        problem, weight = self.problem, self.problem.size_in(Measure.KG)
        spare_kg = (problem.max_kg[:, None] - np.einsum("rit,i->rt", self.kept.shipments, weight)).clip(min=0)
        room = spare_kg / weight[self.item] if weight[self.item] else np.full_like(spare_kg, np.inf)
        has_minimum = np.array([vehicle.minimum_load > 0 for vehicle in problem.vehicles], dtype=bool)[
            problem.vehicle
        ]
        usable = ~(has_minimum & problem.is_area[problem.destination])
        return np.where(problem.route_open & usable[:, None], room.clip(max=1e15), 0.0)

    def _site_room(self) -> Floats:
        """[site, period]: the Throughput left, in units."""
        problem = self.problem
        room = np.full((len(problem.sites), problem.periods), np.inf)
        for capacity in problem.capacities:
            sizes = problem.counted_by(capacity)
            if sizes[self.item]:
                used = sizes @ self.kept.shipments[problem.origin == capacity.site].sum(axis=0)
                left = (capacity.throughput - used).clip(min=0) / sizes[self.item]
                room[capacity.site] = np.minimum(room[capacity.site], left)
        return room

    def _chain_cost(self) -> Floats:
        """[route]: the cost of a unit from its cheapest source to this route's end, in full loads."""
        problem, item = self.problem, self.item
        per_trip = np.array([route.cost_per_trip for route in problem.routes])
        leg = problem.unit_transport_cost[:, item] + per_trip * self.share_of_trip
        at_site = np.where(problem.supply[:, item].any(axis=1), 0.0, np.inf)
        for _ in range(_LONGEST_CHAIN):
            np.minimum.at(at_site, problem.destination, at_site[problem.origin] + leg)
        return np.nan_to_num(at_site, posinf=0.0)[problem.origin] + leg
