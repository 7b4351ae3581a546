"""The kernel's numbering of movements, and a plan in those terms."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.decisions import (
    Decisions,
    fewest_trips,
    idle_decisions,
    units_a_trip,
    with_trips,
    without_rounds,
)
from hscp_excel.plan.ledger import keeping
from hscp_excel.plan.rounds import fitted, make_round
from hscp_excel.problem.problem import Floats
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
        ceilings, offered = shipment_ceilings(baseline), problem.in_packs(problem.supply) * problem.is_to_come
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
        self.site, self.drawn_in = np.nonzero(offered.any(axis=1))
        one_trip = (
            problem.in_packs(np.minimum(ceilings, units_a_trip(problem)[:, :, None]))
            if problem.hops
            else ceilings
        )
        self.most = self._either(ceilings, one_trip, offered)

    def of(self, on_routes: Floats, at_sites: Floats) -> Floats:
        """[movement, item], from [route, item, period] and [site, item, period]."""
        return np.vstack([on_routes[self.route, :, self.leaves], at_sites[self.site, :, self.drawn_in]])

    def _either(self, direct: Floats, at_stops: Floats, at_sites: Floats) -> Floats:
        figures, stop = self.of(direct, at_sites), np.flatnonzero(self.is_stop)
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
        return Loaded(self._either(direct, decisions.shipments - direct, decisions.supply), trips, following)

    def decisions(self, loaded: Loaded, kept: Floats) -> Decisions:
        problem, shipped, loads = self.problem, len(self.route), loaded.loads
        plan, pack = idle_decisions(problem), problem.pack
        loads = np.where(np.abs(loads - loads.round(3)) < 1e-9, loads.round(3), loads)
        loads = np.where(pack > 0, (loads / np.where(pack > 0, pack, 1)).round() * pack, loads)
        np.add.at(plan.shipments.transpose(0, 2, 1), (self.route, self.leaves), loads[:shipped])
        plan.supply[self.site, :, self.drawn_in] = loads[shipped:]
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
