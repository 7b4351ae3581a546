"""Follows the lots of each item through the stores.

A store issues what was picked, or else each in its turn.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from hscp_excel.plan.decisions import Decisions
from hscp_excel.problem.lots import Picks
from hscp_excel.problem.problem import Floats, Problem

Departures = Mapping[tuple[int, int], float]  # by route and period: when its first trip sets out


@dataclass
class Issuing:
    """`goods` is `typed` with lots for items. `picks` and `preferred` are along its item axis too.

    `picks` says how much of each kind of lot goes, and `preferred` which lots of that kind.
    """

    typed: Problem
    goods: Problem
    decisions: Decisions
    picks: Picks
    preferred: Floats | None
    leaves: Departures
    ordered: Floats  # the part of what is drawn whose lot its offer settles

    def __post_init__(self) -> None:
        typed, uses, past = self.typed, self.goods.uses, self.typed.past
        sent, count = self.decisions.shipments, len(typed.items)
        self.shipments, self.receipts = np.zeros((2, len(typed.routes), *self.goods.supply.shape[1:]))
        self.supply, self.recounted = np.zeros((2, *self.goods.supply.shape))
        self.came = past.receipts if past else np.zeros_like(sent)  # of what left in the past
        self.shipments[:, :count], self.receipts[:, :count] = sent, self.came
        self.supply[:, :count], self.recounted[:, :count] = self.decisions.supply, typed.recounted
        for item in range(count):
            if len(lots := uses.in_turn[uses.item[uses.in_turn] == item].tolist()) > 1:
                _OneItem(self, item, lots).follow()


class _OneItem:
    """Its own arrays are over its `lots`, which are in their turn."""

    def __init__(self, issuing: Issuing, item: int, lots: list[int]) -> None:
        self.all, self.item, self.lots, self.problem = issuing, item, lots, issuing.typed
        uses, self.no_lot = issuing.goods.uses, lots.index(item)
        self.kind, self.last, self.allowed = (
            uses.kind[lots].tolist(),
            uses.last[lots],
            uses.is_allowed[:, lots],
        )
        self.held, self.fresh = np.zeros((2, len(self.problem.sites), len(lots)))
        self.arriving = np.zeros((self.problem.periods, *self.held.shape))
        self.on_road: dict[int, dict[int, Floats]] = defaultdict(dict)  # in the past, by route and period

    def follow(self) -> None:
        issuing, problem, item, lots = self.all, self.problem, self.item, self.lots
        comes, offered = issuing.goods.comes_regardless[:, lots], issuing.goods.supply[:, lots]
        for period in range(problem.periods):
            self.held += comes[:, :, period] + self.arriving[period]
            self.fresh[:] = 0
            for site in np.flatnonzero(issuing.decisions.supply[:, item, period]).tolist():
                amount = issuing.decisions.supply[site, item, period]
                drawn = self._of(issuing.ordered, site, period)
                if (rest := amount - drawn.sum()) > 1e-9 * amount:
                    wish = (self._of(issuing.picks.supply, site, period) - drawn).clip(min=0)
                    drawn += self._take(rest, offered[site, :, period] - drawn, wish, wish)
                elif rest < -1e-9 * amount:
                    drawn *= amount / drawn.sum()
                issuing.supply[site, lots, period] = drawn
                self.held[site] += drawn
            loaded = np.flatnonzero(issuing.decisions.shipments[:, item, period]).tolist()
            at_once = {route for route in loaded if not problem.transit[route]}
            for route in set(np.flatnonzero(issuing.came[:, item, period]).tolist()) - at_once:
                self.held[problem.destination[route]] += self._receive(route, period)
            for route in self._in_order(loaded, at_once, period):
                self._send(route, period)
            self.held = np.where(self.last <= period, self.held.clip(max=0), self.held)
            self._recount(period)

    def _of(self, wishes: Floats | None, at: int, period: int) -> Floats:
        return np.zeros(len(self.lots)) if wishes is None else wishes[at, self.lots, period]

    def _in_order(self, loaded: list[int], at_once: set[int], period: int) -> Iterator[int]:
        """A store sends once its own goods have come: first the loads as preferred, and then by time."""
        problem, sent = self.problem, self.all.decisions.shipments[:, self.item, period]

        def turn(route: int) -> tuple[bool, float, str]:
            is_other = (
                abs(self._of(self.all.preferred, route, period).sum() - sent[route]) > 1e-9 * sent[route]
            )
            return is_other, self.all.leaves.get((route, period), 0.0), problem.route_name(route)

        by_store, fed_by = defaultdict(list), defaultdict(set)
        for route in sorted(loaded, key=turn):
            by_store[problem.routes[route].origin].append(route)
        for route in at_once:
            fed_by[problem.routes[route].destination].add(problem.routes[route].origin)
        while by_store:
            yield from by_store.pop(min(by_store, key=lambda store: len(fed_by[store] & by_store.keys())))

    def _send(self, route: int, period: int) -> None:
        issuing, leg = self.all, self.problem.routes[route]
        arrival = period + leg.transit
        issuing.shipments[route, self.lots, period] = load = self._take(
            issuing.decisions.shipments[route, self.item, period],
            self.held[leg.origin],
            self._of(issuing.picks.shipments, route, period),
            self._of(issuing.preferred, route, period),
            usable=np.flatnonzero(self.allowed[leg.destination] & (arrival <= self.last)).tolist(),
            # Its vehicles set out before those goods are there.
            fresh=self.fresh[leg.origin] * self.problem.has_counted_fleet[leg.origin],
        )
        self.held[leg.origin] -= load
        if period < self.problem.first_period:
            self.on_road[route][period] = load.copy()
            load = self._receive(route, period) if not leg.transit else 0 * load
        elif leg.transit:
            self.arriving[arrival : arrival + 1, leg.destination] += load
            load = 0 * load
        elif issuing.came[route, self.item, period]:
            load = load + self._receive(route, period)
        self.held[leg.destination] += load
        self.fresh[leg.destination] += load

    def _receive(self, route: int, period: int) -> Floats:
        """Of the past's loads, the one that was due nearest. What is lost is the latest to expire."""
        left, came = self.all.came[route, self.item, period], np.zeros(len(self.lots))
        said, transit = self._of(self.all.picks.receipts, route, period), self.problem.transit[route]
        for _, load in sorted(self.on_road[route].items(), key=lambda sent: abs(sent[0] + transit - period)):
            if (amount := min(left, load.sum())) > 0:
                wish = (said - came).clip(min=0)
                part = self._take(amount, load, wish, wish)
                load -= part
                came, left = came + part, left - amount
        came[self.no_lot] += max(0.0, left)
        self.all.receipts[route, self.lots, period] = came
        return came

    def _recount(self, period: int) -> None:
        """What is missing from no named lot is the latest to expire. Areas settle that for themselves."""
        found = self.problem.recounted[:, self.item, period]
        named = np.zeros_like(self.held)
        if self.all.picks.recounted is not None:
            named = self.all.picks.recounted[:, self.lots, period]
        for site in np.flatnonzero((found != 0) | named.any(axis=1)).tolist():
            change = named[site].copy()
            change[self.no_lot] += found[site] - change.sum()
            if not self.problem.is_area[site]:
                after = self.held[site] + change
                missing, after = -after.clip(max=0).sum(), after.clip(min=0)
                after = np.diff(np.minimum(after.cumsum(), max(0.0, after.sum() - missing)), prepend=0)
                change, self.held[site] = after - self.held[site], after
            self.all.recounted[site, self.lots, period] = change
        if period < self.problem.first_period:
            self.held = self.held.clip(min=0)

    def _take(
        self,
        amount: float,
        there: Floats,
        wish: Floats,
        preferred: Floats,
        usable: Sequence[int] | None = None,
        fresh: Floats | None = None,
    ) -> Floats:
        """Whatever is not there is taken to be in no lot."""
        got, left, stock = [0.0] * len(self.lots), float(amount), there.clip(min=0).tolist()
        every, pack, dust = range(len(got)), self.problem.pack[self.item], 1e-9 * amount
        room = dict.fromkeys(self.kind, 0.0 if wish.any() else np.inf)
        for kind, wished in zip(self.kind, wish.tolist(), strict=True):
            room[kind] += wished
        at_hand = stock if fresh is None else (there - fresh).clip(min=0).tolist()
        usable = every if usable is None else usable
        wished = every if wish.any() else usable
        # Each try: the lots, what may be had of each, its step, and whether it keeps to the wished kinds.
        tries = [(wished, np.minimum(preferred, stock).tolist(), 0.0, True)]
        for lots, is_wished in (wished, True), (usable, False), (every, False):
            tries += [
                (lots, at_hand, pack, is_wished),
                (lots, stock, pack, is_wished),
                (lots, stock, 0.0, is_wished),
            ]
        for lots, most, step, is_wished in tries:
            for lot in lots if left > dust else ():
                some = min(left, most[lot] - got[lot], room[self.kind[lot]] if is_wished else left)
                if (some := (some / step + 1e-7) // 1 * step if step else some) > dust:
                    got[lot], left = got[lot] + some, left - some
                    room[self.kind[lot]] -= some
        got[self.no_lot if left > dust else got.index(max(got))] += left
        return np.array(got)
