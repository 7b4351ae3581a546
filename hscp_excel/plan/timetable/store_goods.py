"""When each store has the goods for a trip. Times are days since the plan began."""

from bisect import insort
from collections import defaultdict

import numpy as np

from hscp_excel.plan.ledger import Ledger, by_site
from hscp_excel.problem.problem import Floats


def coming_regardless(ledger: Ledger) -> Floats:
    """[site, item, period]: there at the period's start, whatever trips are made from now on."""
    problem = ledger.problem
    coming = ledger.drawn + problem.incoming
    if problem.past:
        coming += by_site(problem, problem.destination, problem.past.receipts)
    coming[:, :, problem.first_period] += ledger.opening[:, :, problem.first_period]
    return coming * problem.is_to_come


class StoreGoods:
    def __init__(self, ledger: Ledger) -> None:
        self.coming = coming_regardless(ledger)
        # The audit's tolerance, and a solver's.
        self.there = 2e-6 * (1 + ledger.dispatches.sum(axis=2))
        self.arriving: dict[int, list[tuple[float, Floats]]] = defaultdict(list)
        self.today = 0.0

    def begin(self, period: int, day: float) -> None:
        self.today = day
        self.there += self.coming[:, :, period]
        for site, loads in self.arriving.items():
            self.there[site] += sum(load for when, load in loads if when <= day)
            loads[:] = [(when, load) for when, load in loads if when > day]

    def arrives(self, site: int, day: float, load: Floats) -> None:
        insort(self.arriving[site], (day, load), key=lambda arrival: arrival[0])

    def takes(self, site: int, load: Floats) -> None:
        self.there[site] -= load

    def ready(self, site: int, loads: Floats) -> Floats:
        """For each of `loads` [trip, item], if it were the next.

        Infinity if its goods are not yet on the way.
        """
        there, arriving = self.there[site], self.arriving[site]
        short = np.flatnonzero(loads.max(axis=0) > there.clip(0))
        if not short.size:
            return np.full(len(loads), self.today)
        by_then = np.cumsum([there, *(load for _, load in arriving)], axis=0).clip(0)
        awaited = np.max([by_then[:, item].searchsorted(loads[:, item]) for item in short], axis=0)
        return np.array([self.today, *(day for day, _ in arriving), np.inf])[awaited]
