"""A first plan with no solver, so that there is a useful one within seconds at any size.

Item by item and period by period, the worst-covered areas pull goods along the cheapest routes that have
room. The rules say what room there is, but money is not counted: the audit
judges each item, and one that breaks a rule is left out.
"""

import math
from collections import defaultdict

import numpy as np

from hscp_excel.model.deadline import Deadline
from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.decisions import Decisions, fewest_trips, idle_decisions, units_a_trip
from hscp_excel.plan.ledger import tally
from hscp_excel.problem.problem import Floats
from hscp_excel.rules.limits import all_quotas
from hscp_excel.rules.quota import Counts, Room
from hscp_excel.rules.rulebook import field_rules
from hscp_excel.search import tuning
from hscp_excel.search.incumbent import Incumbent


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
        self.rules, ledger = field_rules(), tally(problem, kept)
        self.smallest, safe = np.zeros_like(self.unmet), baseline.reach[problem.origin, item]
        for rule in self.rules:
            self.smallest = np.maximum(self.smallest, rule.smallest_delivery(ledger, item))
            safe = safe & rule.safe_routes(problem)
        self.safe = safe.tolist()
        # [route, item]; a vehicle that takes any load is never filled, yet any load is a trip.
        shares = (1 / units_a_trip(problem).clip(min=1e-9)).clip(min=1e-10)
        self.share_of_trip = shares[:, item].tolist()
        self.loads = np.einsum("rit,ri->rt", kept.shipments, shares).tolist()
        # For each route, what is left of each quota that it draws on, and what a unit or a trip takes of it.
        self.by_unit: dict[int, list[tuple[list[float], float]]] = defaultdict(list)
        self.by_trip: dict[int, list[tuple[list[float], int, float]]] = defaultdict(list)
        quotas = all_quotas(baseline)
        room = Room(problem, quotas, [quota.used(kept, ledger) for quota in quotas])
        for quota, left in zip(quotas, (left.tolist() for left in room.left), strict=True):
            for row, index in enumerate(quota.routes.tolist()):
                if quota.counts is Counts.TRIPS:
                    self.by_trip[index] += [(left, *use) for use in enumerate(quota.weight[row]) if use[1]]
                elif quota.weight[item]:
                    self.by_unit[index].append((left, float(quota.weight[item])))
        self.sent: dict[tuple[int, int], float] = defaultdict(float)
        self.empty: set[tuple[int, int]] = set()
        self.routes_into = defaultdict(list)
        for index in np.argsort(self._chain_cost(), kind="stable").tolist():
            route = problem.routes[index]
            self.routes_into[route.destination].append((index, route.origin, route.transit))

    def serve(self, period: int) -> None:
        """Raises the worst-covered areas in rounds."""
        problem, item = self.problem, self.item
        areas = np.flatnonzero(
            self.baseline.reach[:, item, period] & (problem.need_to_date[:, item, period] > 0)
        )
        affected = slice(period, None if problem.carries_over[item] else period + 1)
        need, least = problem.need_to_date[areas, item, period], self.smallest[:, period].tolist()
        for _ in range(tuning.MOST_ROUNDS):
            wanted, sent_any = np.full(len(problem.sites), np.inf), False
            for rule in self.rules:
                wanted = np.minimum(wanted, rule.largest_delivery(self.baseline, item, period, self.unmet))
            for area in areas[np.argsort(-self.unmet[areas, period] / need, kind="stable")].tolist():
                amount = self._whole(float(wanted[area]))
                if amount > 1e-6 and amount >= least[area] and (amount := self._bring(area, period, amount)):
                    self.unmet[area, affected] -= amount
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
        return Decisions(shipments, trips, supply, self.kept.handed_out)

    def _whole(self, amount: float) -> float:
        return math.floor(amount / self.pack + 1e-9) * self.pack if self.pack else amount

    def _bring(self, site: int, period: int, wanted: float, legs: int = tuning.LONGEST_CHAIN) -> float:
        """Moves up to `wanted` so that it arrives at the site in this period. Returns how much."""
        missing = wanted
        for route, origin, transit in self.routes_into[site] if legs else ():
            leaves = period - transit
            if leaves < 0 or not self.safe[route][leaves] or (origin, leaves) in self.empty:
                continue
            if (booked := self._whole(min(missing, self._room(route, leaves)))) > 1e-6:
                # Booked first, so that the legs before this one cannot take the same trips.
                self._book(route, leaves, booked)
                amount = self._take(origin, leaves, booked, legs - 1)
                self._book(route, leaves, amount - booked)
                if (missing := missing - amount) <= 1e-6:
                    break
        return wanted - missing

    def _room(self, route: int, period: int) -> float:
        trips, loads = 1e15, self.loads[route][period]
        for left, lag, weight in self.by_trip[route]:
            if period + lag < len(left):
                trips = min(trips, left[period + lag] / weight)
        room = (math.floor(trips + 1e-7) + math.ceil(loads - 1e-12) - loads) / self.share_of_trip[route]
        return min([room, *(left[period] / weight for left, weight in self.by_unit[route])])

    def _book(self, route: int, period: int, amount: float) -> None:
        self.sent[route, period] += amount
        for left, weight in self.by_unit[route]:
            left[period] -= amount * weight
        before = self.loads[route][period]
        after = self.loads[route][period] = before + amount * self.share_of_trip[route]
        if extra_trips := math.ceil(after - 1e-12) - math.ceil(before - 1e-12):
            for left, lag, weight in self.by_trip[route]:
                if period + lag < len(left):
                    left[period + lag] -= extra_trips * weight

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

    def _chain_cost(self) -> Floats:
        """[route]: the cost of a unit from its cheapest source to this route's end, in full loads."""
        problem, item = self.problem, self.item
        per_trip = np.array([route.cost_per_trip for route in problem.routes])
        leg = problem.unit_transport_cost[:, item] + per_trip * self.share_of_trip
        at_site = np.where(problem.supply[:, item].any(axis=1), 0.0, np.inf)
        for _ in range(tuning.LONGEST_CHAIN):
            np.minimum.at(at_site, problem.destination, at_site[problem.origin] + leg)
        return np.nan_to_num(at_site, posinf=0.0)[problem.origin] + leg
