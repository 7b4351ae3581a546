"""The kernel's numbering of movements, and a plan in those terms."""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.decisions import (
    Decisions,
    fewest_trips,
    idle_decisions,
    orders_of,
    units_a_trip,
    with_trips,
    without_rounds,
)
from hscp_excel.plan.ledger import keeping
from hscp_excel.plan.rounds import fitted, make_round
from hscp_excel.problem.problem import Floats, Ints, Problem
from hscp_excel.rules.ceilings import shipment_ceilings

NO_STOP = -1


class Loaded(NamedTuple):
    loads: Floats  # [movement, item]
    trips: Floats  # [movement]
    next: Floats  # [movement]: the stop that follows it on its round


class Movements:
    """Each route in each period in which it can carry anything, then each possible stop, then each draw.

    A round of one stop is a plain trip. So an area that can take no more than one trip has only the stop.
    """

    def __init__(self, baseline: Baseline) -> None:
        self.problem = problem = baseline.problem
        ceilings, offers = shipment_ceilings(baseline), problem.on_offer
        is_open = ceilings.any(axis=1)
        has_stop = is_open & problem.makes_rounds[:, None]
        if problem.hops:
            is_open &= (
                ~has_stop
                | (fewest_trips(problem, ceilings * has_stop[:, None]) > 1)
                | (problem.least_trips > 1)
            )
        self.has_trips, self.has_stop = is_open, has_stop
        kind, self.route, self.leaves = np.nonzero([is_open, has_stop])
        self.is_stop = kind == 1
        self.site, self.drawn_in, self.offer = _draws(problem)
        one_trip = (
            problem.in_packs(np.minimum(ceilings, units_a_trip(problem)[:, :, None]))
            if problem.hops
            else ceilings
        )
        self.most = self._either(ceilings, one_trip, offers.most)

    def of(self, on_routes: Floats, on_offers: Floats) -> Floats:
        """[movement, item], from [route, item, period] and [offer, period]."""
        drawn = np.vstack([on_offers, np.zeros(self.problem.periods)])[self.offer, self.drawn_in[:, None]]
        return np.vstack([on_routes[self.route, :, self.leaves], drawn])

    def _either(self, direct: Floats, at_stops: Floats, on_offers: Floats) -> Floats:
        figures, stop = self.of(direct, on_offers), np.flatnonzero(self.is_stop)
        figures[stop] = at_stops[self.route[stop], :, self.leaves[stop]]
        return figures

    def loaded(self, decisions: Decisions) -> Loaded:
        """The kernel has one stop for each route and period.

        A round that needs another becomes plain trips.
        """
        number = np.full(self.has_stop.shape, NO_STOP)
        number[self.route[self.is_stop], self.leaves[self.is_stop]] = np.flatnonzero(self.is_stop)
        following, is_taken, rounds = (
            np.full(len(self.most), float(NO_STOP)),
            np.zeros_like(self.has_stop),
            [],
        )
        within = np.zeros_like(decisions.shipments)
        within[self.route[self.is_stop], :, self.leaves[self.is_stop]] = self.most[
            np.flatnonzero(self.is_stop)
        ]
        for each in fitted(self.problem, decisions.rounds, np.where(within > 0, decisions.shipments, 0)):
            if not is_taken[each.routes, each.period].any():
                is_taken[each.routes, each.period] = True
                rounds.append(each)
                for stop, after in pairwise(number[each.routes, each.period]):
                    following[stop] = after
        direct = without_rounds(decisions.shipments, rounds)
        is_one_stop = self.has_stop & (~self.has_trips | (~is_taken & (decisions.visits == 1)))
        direct = direct * ~is_one_stop[:, None]
        trips = np.append(
            np.where(self.is_stop, 1, decisions.trips[self.route, self.leaves]), np.ones(len(self.site))
        )
        orders = orders_of(self.problem, decisions)
        return Loaded(self._either(direct, decisions.shipments - direct, orders), trips, following)

    def decisions(self, loaded: Loaded, kept: Floats) -> Decisions:
        problem, shipped, loads = self.problem, len(self.route), loaded.loads
        plan, pack = idle_decisions(problem), problem.pack
        loads = np.where(np.abs(loads - loads.round(3)) < 1e-9, loads.round(3), loads)
        loads = np.where(pack > 0, (loads / np.where(pack > 0, pack, 1)).round() * pack, loads)
        np.add.at(plan.shipments.transpose(0, 2, 1), (self.route, self.leaves), loads[:shipped])
        orders, (draw, item) = np.zeros_like(problem.on_offer.most), np.nonzero(self.offer >= 0)
        orders[self.offer[draw, item], self.drawn_in[draw]] = loads[shipped + draw, item]
        plan = replace(plan, supply=plan.supply + problem.on_offer.at_sites(orders), orders=orders)
        following, rounds = loaded.next.astype(np.intp), []
        is_plain = (following == NO_STOP) & ~np.isin(np.arange(len(following)), following)
        for first in np.setdiff1d(np.flatnonzero(following != NO_STOP), following).tolist():
            stops = [first]
            while following[stops[-1]] != NO_STOP:
                stops.append(following[stops[-1]])
            rounds.append(
                make_round(problem, int(self.leaves[first]), self.route[stops].tolist(), loads[stops])
            )
        trips = np.zeros_like(plan.trips)
        np.add.at(trips, (self.route, self.leaves), (loaded.trips * is_plain)[:shipped])
        return keeping(problem, with_trips(problem, plan, list(filter(None, rounds)), trips), kept, kept)


def _draws(problem: Problem) -> tuple[Ints, Ints, Ints]:
    """The site and period of each, and its offer of each item or -1. A site's cheapest offers come last."""
    found: dict[tuple[int, int, int], list[int]] = {}
    for (site, item, period), offers in problem.on_offer.open_at.items():
        for rank, offer in enumerate(offers):
            found.setdefault((site, period, -rank), [-1] * len(problem.items))[item] = offer
    rows = np.array([(*key, *found[key]) for key in sorted(found)], dtype=np.intp)
    rows = rows.reshape(-1, 3 + len(problem.items))
    return rows[:, 0], rows[:, 1], rows[:, 3:]
