"""Books goods onto routes, one request at a time, within the stock, quotas and money that are left."""

import math
from collections import defaultdict

import numpy as np

from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.decisions import Decisions, fewest_trips, units_a_trip
from hscp_excel.problem.problem import Flags, Floats
from hscp_excel.rules.ceilings import delivery_ceilings
from hscp_excel.rules.limits import all_quotas
from hscp_excel.rules.quota import Counts, Room
from hscp_excel.search import tuning

DUST = 1e-6
_Left = list[float]  # of a quota or a budget, by period


class Dispatcher:
    """Plain lists, as it looks up single figures a million times."""

    def __init__(self, baseline: Baseline, is_open: Flags, money: float, is_thrifty: bool) -> None:
        """If it `is_thrifty`, it does without routes that are far dearer than the usual, such as flights."""
        self.baseline = baseline
        self.problem = problem = baseline.problem
        self.money, self.period_money = (
            money,
            (baseline.period_budget - baseline.idle.money_by_period).tolist(),
        )
        self.spent = 0.0
        self.pack, self.is_area = problem.pack.tolist(), problem.is_area.tolist()
        stores = np.flatnonzero(~problem.is_area).tolist()
        self.stock = {site: baseline.idle.closing[site].tolist() for site in stores}
        self.offered = {site: problem.supply[site].tolist() for site in stores}
        each = units_a_trip(problem)
        self.can_go = (baseline.reach[problem.origin] & is_open[:, None] & (each > 0)[..., None]).tolist()
        # [route, item]. A vehicle that takes any load is never filled, yet any load is a trip.
        shares = (1 / each.clip(min=1e-9)).clip(min=1e-13)
        self.share_of_trip = shares.tolist()
        handling = problem.handling.T[problem.vehicle] * problem.is_area[problem.destination, None]
        self.unit_cost = (problem.unit_transport_cost + handling).tolist()
        self.loads: dict[tuple[int, int], float] = defaultdict(float)  # in trips, by route and period
        self.sent: dict[tuple[int, int, int], float] = defaultdict(float)
        self.paid_for: dict[tuple[str, int, int], int] = defaultdict(int)  # trips that share a fixed cost
        self.empty: set[tuple[int, int, int]] = set()
        self._list_quotas()
        self.routes_into: dict[int, list[tuple[int, int, int]]] = defaultdict(list)
        costs, cheapest = self._cost_of_a_full_load(shares), np.full(len(problem.sites), np.inf)
        np.minimum.at(cheapest, problem.destination, costs)
        self.is_dear = costs > tuning.DEAR_ROUTE * np.maximum(cheapest[problem.destination], np.median(costs))
        for index in np.argsort(costs, kind="stable").tolist():
            if is_thrifty and self.is_dear[index]:
                continue
            route = problem.routes[index]
            self.routes_into[route.destination].append((index, route.origin, route.transit))

    def _list_quotas(self) -> None:
        """By route or site: what is left of each of its quotas, and what a unit or a trip takes."""
        baseline, quotas = self.baseline, all_quotas(self.baseline)
        self.by_unit: dict[int, list[tuple[_Left, list[float]]]] = defaultdict(list)
        self.by_trip: dict[int, list[tuple[_Left, int, float]]] = defaultdict(list)
        self.by_stock: dict[int, list[tuple[_Left, list[float]]]] = defaultdict(list)
        room = Room(self.problem, quotas, [quota.used(baseline.decisions, baseline.idle) for quota in quotas])
        for quota, left in zip(quotas, (left.tolist() for left in room.left), strict=True):
            weights = quota.weight.tolist()
            if quota.counts is Counts.STOCK:
                self.by_stock[quota.site].append((left, weights))
            for row, route in enumerate(quota.routes.tolist()):
                if quota.counts is Counts.TRIPS:
                    self.by_trip[route] += [
                        (left, lag, each) for lag, each in enumerate(weights[row]) if each
                    ]
                else:
                    self.by_unit[route].append((left, weights))

    def _cost_of_a_full_load(self, shares: Floats) -> Floats:
        """[route]: for the usual mix, from the nearest goods. A load is no more than the area can take."""
        problem = self.problem
        mix = problem.need.sum(axis=(0, 2))
        most = delivery_ceilings(self.baseline).max(axis=2)[problem.destination]
        filled = np.where(problem.is_area[problem.destination], (most * shares).sum(axis=1).clip(1e-13, 1), 1)
        trips = np.maximum(shares @ mix / filled, 1e-9)
        leg = (
            problem.unit_transport_cost @ mix
            + problem.column("Routes", "Cost per trip") * trips
            + 1e-9 * trips
        )
        has = ((problem.supply + problem.comes_regardless).sum(axis=2) / mix.clip(min=1e-9)).mean(axis=1)
        at_site = np.where(problem.is_area | (has == 0), np.inf, 0.0)
        for _ in range(tuning.LONGEST_CHAIN):
            np.minimum.at(at_site, problem.destination, at_site[problem.origin] + leg)
        return np.nan_to_num(at_site, posinf=0.0)[problem.origin] + leg

    @property
    def has_used_dear_routes(self) -> bool:
        return any(load > DUST and self.is_dear[route] for (route, _), load in self.loads.items())

    def whole(self, item: int, amount: float) -> float:
        return math.floor(amount / pack + 1e-9) * pack if (pack := self.pack[item]) else amount

    def bring(
        self,
        site: int,
        item: int,
        period: int,
        wanted: float,
        new_trips: bool = True,
        legs: int = tuning.LONGEST_CHAIN,
    ) -> float:
        """Moves up to `wanted` so that it arrives in this period, on trips already booked if it can."""
        missing = wanted
        for may_add in (False, True)[: (1 + new_trips) * (legs > 0)]:
            for route, origin, transit in self.routes_into[site]:
                leaves = period - transit
                if not may_add and not self.loads.get((route, leaves)):
                    continue
                if leaves < 0 or not self.can_go[route][item][leaves] or (origin, item, leaves) in self.empty:
                    continue
                if (
                    booked := self.whole(item, min(missing, self._room(route, item, leaves, may_add)))
                ) > DUST:
                    # Booked first, so that the legs before this one cannot take the same trips.
                    self._book(route, item, leaves, booked)
                    amount = self._take(origin, item, leaves, booked, legs - 1)
                    if amount < booked:
                        self._book(route, item, leaves, amount - booked)
                    if (missing := missing - amount) <= DUST:
                        return wanted - missing
        return wanted - missing

    def room_aboard(self, area: int, period: int) -> tuple[float, list[float]]:
        """Of the emptiest trip that arrives then: the share that is free, and that a unit takes."""
        loads = [
            (self.loads.get((route, period - transit), 0.0), route)
            for route, _, transit in self.routes_into[area]
        ]
        free, route = max(
            ((math.ceil(load - 1e-14) - load, route) for load, route in loads), default=(0.0, 0)
        )
        return free, self.share_of_trip[route]

    def room_to_keep(self, site: int, item: int, periods: range) -> float:
        quotas = self.by_stock.get(site, ())
        return min(
            (left[t] / each[item] for left, each in quotas if each[item] for t in periods), default=math.inf
        )

    def keep(self, site: int, item: int, periods: range, amount: float) -> None:
        for left, each in self.by_stock.get(site, ()):
            for t in periods:
                left[t] -= amount * each[item]

    def _room(self, route: int, item: int, period: int, may_add: bool) -> float:
        share, loads = self.share_of_trip[route][item], self.loads.get((route, period), 0.0)
        trips, aboard = 1e15 * may_add, math.ceil(loads - 1e-14) - loads
        for left, lag, each in self.by_trip.get(route, ()):
            if period + lag < len(left):
                trips = min(trips, left[period + lag] / each)
        by_money = math.inf
        if (money := min(self.money - self.spent, self.period_money[period])) < math.inf:
            a_unit, a_trip = self.unit_cost[route][item], self.problem.routes[route].cost_per_trip
            money = max(
                0.0,
                money - sum(cost for key, cost in self._fixed_costs(route, period) if not self.paid_for[key]),
            )
            trips = min(trips, money / a_trip if a_trip else trips, trips * (money > 0))
            if a_unit:
                by_money = max(
                    min(money / a_unit, aboard / share), (money - a_trip) / (a_unit + a_trip * share)
                )
        room = min(by_money, (math.floor(max(trips, 0) + 1e-9) + aboard) / share)
        for left, weights in self.by_unit.get(route, ()):
            if weights[item]:
                room = min(room, left[period] / weights[item])
        return room

    def _fixed_costs(self, index: int, period: int) -> list[tuple[tuple[str, int, int], float]]:
        problem, route = self.problem, self.problem.routes[index]
        visit = problem.sites[route.destination].delivery_cost * self.is_area[route.destination]
        return [
            (("fleet", route.vehicle, period), problem.vehicles[route.vehicle].fixed_cost),
            (("visit", route.destination, period + route.transit), visit),
        ]

    def _pay(self, period: int, amount: float) -> None:
        self.spent += amount
        self.period_money[period] -= amount

    def _book(self, route: int, item: int, period: int, amount: float) -> None:
        self.sent[route, item, period] += amount
        self._pay(period, amount * self.unit_cost[route][item])
        for left, weights in self.by_unit.get(route, ()):
            left[period] -= amount * weights[item]
        before = self.loads[route, period]
        after = self.loads[route, period] = before + amount * self.share_of_trip[route][item]
        if trips := math.ceil(after - 1e-14) - math.ceil(before - 1e-14):
            self._pay(period, trips * self.problem.routes[route].cost_per_trip)
            for left, lag, each in self.by_trip.get(route, ()):
                if period + lag < len(left):
                    left[period + lag] -= trips * each
            for key, cost in self._fixed_costs(route, period):
                was_paid, self.paid_for[key] = bool(self.paid_for[key]), self.paid_for[key] + trips
                self._pay(key[2], cost * (bool(self.paid_for[key]) - was_paid))

    def _take(self, site: int, item: int, period: int, wanted: float, legs: int) -> float:
        """Makes up to `wanted` ready to leave a store: its stock, then the latest supply or arrivals."""
        stock, offered = self.stock[site][item], self.offered[site][item]
        if (taken := self.whole(item, max(0.0, min(wanted, *stock[period:])))) > 0:
            stock[period:] = [held - taken for held in stock[period:]]
            self.keep(site, item, range(period, len(stock)), -taken)
        missing = wanted - taken
        self.empty.add((site, item, period))  # also keeps a chain from coming back through here
        for earlier in range(period, self.problem.first_period - 1, -1):
            waits = range(earlier, period)
            if (asked := self.whole(item, min(missing, self.room_to_keep(site, item, waits)))) <= DUST:
                break
            price = self.problem.supply_cost[site, item, earlier]
            affordable = (
                min(self.money - self.spent, self.period_money[earlier]) / price if price else math.inf
            )
            got = (
                0.0
                if self._has_free_goods(site, item, earlier, price)
                else self.whole(item, max(0.0, min(asked, offered[earlier], affordable)))
            )
            offered[earlier] -= got
            self._pay(earlier, got * price)
            if asked - got > DUST:
                got += self.bring(site, item, earlier, asked - got, legs=legs)
            self.keep(site, item, waits, got)
            missing -= got
        if missing <= DUST:
            self.empty.discard((site, item, period))
        return wanted - missing

    def _has_free_goods(self, site: int, item: int, period: int, price: float) -> bool:
        """Buying waits while a store that supplies this one has stock, if that is cheaper to fetch."""
        return bool(price) and any(
            period >= transit
            and self.can_go[route][item][period - transit]
            and self.unit_cost[route][item]
            + self.problem.routes[route].cost_per_trip * self.share_of_trip[route][item]
            < price
            and min(self.stock[origin][item][period - transit :]) * self.share_of_trip[route][item] >= 1
            and self._room(route, item, period - transit, may_add=True) * self.share_of_trip[route][item] >= 1
            for route, origin, transit in self.routes_into[site]
        )

    def decisions(self) -> Decisions:
        problem, past, first = self.problem, self.baseline.decisions, self.problem.first_period
        shipments, trips, supply = past.shipments.copy(), past.trips.copy(), past.supply.copy()
        for shipment, amount in self.sent.items():
            shipments[shipment] = amount if amount > DUST / 10 else 0.0
        for site, offered in self.offered.items():
            supply[site, :, first:] = (problem.supply[site] - offered)[:, first:]
        trips[:, first:] = fewest_trips(problem, shipments)[:, first:]
        return Decisions(shipments, trips, supply, past.handed_out)
