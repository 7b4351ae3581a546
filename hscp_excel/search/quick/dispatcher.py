"""Books goods onto routes, one request at a time, within the stock, quotas and money that are left."""

import math
from collections import defaultdict

import numpy as np

from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.decisions import Decisions, fewest_trips, units_a_trip
from hscp_excel.problem.problem import Flags
from hscp_excel.rules.limits import all_quotas
from hscp_excel.rules.quota import Counts, Room
from hscp_excel.search import tuning
from hscp_excel.search.quick.route_costs import RouteCosts

DUST = 1e-6
_Left = list[float]  # of a quota or a budget, by period


class Dispatcher:
    """Plain lists, as it looks up single figures a million times."""

    def __init__(self, baseline: Baseline, is_open: Flags, money: float, for_dear_routes: float) -> None:
        """`for_dear_routes` is the money for flights and the like. It is released period by period."""
        self.baseline = baseline
        self.problem = problem = baseline.problem
        self.money, self.period_money = (
            money,
            (baseline.period_budget - baseline.idle.money_by_period).tolist(),
        )
        self.spent, self._may_buy = 0.0, True
        free = (problem.comes_regardless + problem.supply * (problem.supply_cost == 0)).any(axis=0)
        self._last_free_goods = (free * np.arange(problem.periods)).max(axis=1).tolist()  # [item]: a period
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
        self.trifle = (tuning.TRIFLE * problem.need[problem.is_area].mean(axis=(0, 2))).clip(min=DUST)
        self.usual_share = np.ones(
            problem.stock.shape
        )  # [site, item]: of the largest vehicle that goes there
        np.minimum.at(self.usual_share, problem.destination, shares)
        self._list_quotas()
        self.costs = RouteCosts(baseline, shares)
        self.is_dear = self.costs.are_dear().tolist()
        self.for_dear_routes, self.spent_on_dear_routes, self.dear_allowance = for_dear_routes, 0.0, 0.0
        self.lacked_money_for_dear_routes = False
        self.routes_into: dict[int, list[tuple[int, int, int]]] = {}

    def begin(self, period: int) -> None:
        """Ranks the routes afresh, since a store that has run out is only as near as its own supplier."""
        problem, first = self.problem, self.problem.first_period
        # More of it comes early: at the start no area has stock, and trucks cannot reach them all at once.
        self.dear_allowance = self.for_dear_routes * math.sqrt(
            (period + 1 - first) / (problem.periods - first)
        )
        at_hand, until = np.full(problem.stock.shape, np.inf), slice(first, period + 1)
        for site, stock in self.stock.items():
            is_offered = np.array(self.offered[site])[:, until] >= self.trifle[:, None]
            price = np.where(is_offered, problem.supply_cost[site, :, until], np.inf).min(axis=1)
            at_hand[site] = np.where(np.array(stock)[:, period:].min(axis=1) >= self.trifle, 0, price)
        self.routes_into = defaultdict(list)
        for index in self.costs.cheapest_first(at_hand):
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

    def top_up(self, area: int, item: int, period: int, wanted: float) -> float:
        """Fills trips that are booked. Under a budget, it buys nothing while free goods are still to come."""
        self._may_buy = self.money == math.inf or period >= self._last_free_goods[item]
        empty = self.empty if self._may_buy else self.empty.copy()  # a store that could buy is not empty
        brought = self.bring(area, item, period, wanted, new_trips=False)
        self._may_buy, self.empty = True, empty
        return brought

    def take_back(self, area: int, item: int, period: int, amount: float) -> None:
        """Undoes the last leg of what was just brought, which then stays in the store that sent it."""
        for route, origin, transit in self.routes_into[area]:
            if self.sent.get((route, item, leaves := period - transit), 0.0) >= amount - DUST:
                self._book(route, item, leaves, -amount)
                return self._add_stock(origin, item, leaves, amount)
        return None

    def _add_stock(self, site: int, item: int, period: int, amount: float) -> None:
        stock = self.stock[site][item]
        stock[period:] = [held + amount for held in stock[period:]]
        self.keep(site, item, range(period, len(stock)), amount)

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
        by_money, money = math.inf, min(self.money - self.spent, self.period_money[period])
        if self.is_dear[route]:
            money = min(money, self.dear_allowance - self.spent_on_dear_routes)
            self.lacked_money_for_dear_routes |= money <= self.problem.routes[route].cost_per_trip
        if money < math.inf:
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
        spent = self.spent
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
        self.spent_on_dear_routes += (self.spent - spent) * self.is_dear[route]

    def _take(self, site: int, item: int, period: int, wanted: float, legs: int) -> float:
        """Makes up to `wanted` ready to leave a store: its stock, then the latest supply or arrivals."""
        stock, offered = self.stock[site][item], self.offered[site][item]
        if (taken := self.whole(item, max(0.0, min(wanted, *stock[period:])))) > 0:
            self._add_stock(site, item, period, -taken)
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
                if price and (not self._may_buy or self._has_cheaper_goods(site, item, earlier, price))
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

    def _has_cheaper_goods(self, site: int, item: int, period: int, price: float) -> bool:
        """Buying waits while a store that supplies this one has a truckload that is cheaper to fetch."""
        for route, origin, transit in self.routes_into[site]:
            leaves, share = period - transit, self.share_of_trip[route][item]
            if leaves < 0 or not self.can_go[route][item][leaves]:
                continue
            saving = price - self.unit_cost[route][item] - self.problem.routes[route].cost_per_trip * share
            prices = self.problem.supply_cost[origin, item]
            there = min(self.stock[origin][item][leaves:]) + sum(
                self.offered[origin][item][t]
                for t in range(self.problem.first_period, leaves + 1)
                if prices[t] < saving
            )
            if saving > 0 and min(there, self._room(route, item, leaves, may_add=True)) * share >= 1:
                return True
        return False

    def decisions(self) -> Decisions:
        problem, past, first = self.problem, self.baseline.decisions, self.problem.first_period
        shipments, trips, supply = past.shipments.copy(), past.trips.copy(), past.supply.copy()
        for shipment, amount in self.sent.items():
            shipments[shipment] = amount if amount > DUST / 10 else 0.0
        for site, offered in self.offered.items():
            supply[site, :, first:] = (problem.supply[site] - offered)[:, first:]
        trips[:, first:] = fewest_trips(problem, shipments)[:, first:]
        return Decisions(shipments, trips, supply, past.handed_out)
