"""A limit on something that adds up in each period, and the room that all such limits leave."""

from dataclasses import dataclass, field
from enum import Enum, auto

import numpy as np

from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.decisions import Decisions
from hscp_excel.plan.ledger import Ledger, vehicle_hours, vehicle_trips
from hscp_excel.problem.problem import Floats, Ints, Problem


class Counts(Enum):
    LOADS = auto()  # units that leave on `routes`; `weight` is [item]
    TRIPS = auto()  # trips on `routes`; `weight` is [route, periods since the trip left]
    STOCK = auto()  # units that `site` holds at the period's end; `weight` is [item]


class OfRound(Enum):
    """What a quota on trips counts of a round."""

    STOPS = auto()  # each, as a trip on its route
    TRIP = auto()  # one trip of its `vehicle`
    HOURS = auto()  # the hours of its `vehicle`


@dataclass(frozen=True, eq=False)
class Quota:
    """In each period, what it counts, times `weight`, adds up to at most `allowed`.

    With both of those below 0, it is a floor.
    """

    limit: str  # the name of the Limit that set it
    counts: Counts
    allowed: Floats  # [period]
    weight: Floats
    routes: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.intp))
    site: int = -1  # these four say what it is about, as far as they apply
    vehicle: int = -1
    route: int = -1
    row: int = -1  # of Overrides
    of_round: OfRound = OfRound.STOPS

    @property
    def is_floor(self) -> bool:
        return bool((self.weight < 0).any() or (self.allowed < 0).any())

    def left(self, baseline: Baseline) -> Floats:
        """[period]: for what is still to be decided. A trip that has already left may still be under way."""
        if self.counts is not Counts.TRIPS or self.is_floor:
            return self.allowed
        return (self.allowed - self.used(baseline.decisions, baseline.idle)).clip(min=0)

    def used(self, decisions: Decisions, ledger: Ledger) -> Floats:
        """[period]"""
        if self.counts is Counts.STOCK:
            return self.weight @ ledger.closing[self.site]
        if self.counts is Counts.LOADS:
            return self.weight @ decisions.shipments[self.routes].sum(axis=0)
        if self.of_round is not OfRound.STOPS:
            count = vehicle_hours if self.of_round is OfRound.HOURS else vehicle_trips
            return count(ledger.problem, decisions)[self.vehicle]
        used = np.zeros(len(self.allowed))
        for lag, by_departure in enumerate(self.weight.T @ decisions.visits[self.routes]):
            used[lag:] += by_departure[: len(used) - lag]
        return used


@dataclass(frozen=True)
class Tightest:
    """How much more fits, and the position of the quota that says so; -1 where none applies."""

    room: Floats
    quota: Ints


class Room:
    """What is left of each quota."""

    def __init__(self, problem: Problem, quotas: list[Quota], used: list[Floats] | None = None) -> None:
        self.problem, self.quotas = problem, quotas
        taken = used or [np.zeros(problem.periods)] * len(quotas)
        self.left = [(quota.allowed - some).clip(min=0) for quota, some in zip(quotas, taken, strict=True)]

    def for_loads(self, item: int) -> Tightest:
        """[route, period], in units."""
        return self._tightest(Counts.LOADS, len(self.problem.routes), item)

    def for_stock(self, item: int) -> Tightest:
        """[site, period], in units."""
        return self._tightest(Counts.STOCK, len(self.problem.sites), item)

    def for_trips(self) -> Tightest:
        """[route, period], not rounded down."""
        return self._tightest(Counts.TRIPS, len(self.problem.routes))

    def _tightest(self, counts: Counts, rows: int, item: int = -1) -> Tightest:
        periods = self.problem.periods
        room, which = np.full((rows, periods), np.inf), np.full((rows, periods), -1)
        for position, (quota, left) in enumerate(zip(self.quotas, self.left, strict=True)):
            if quota.counts is not counts:
                continue
            at = np.array([quota.site]) if counts is Counts.STOCK else quota.routes
            weights = quota.weight if counts is Counts.TRIPS else np.full((len(at), 1), quota.weight[item])
            for lag, weight in enumerate(weights.T):
                fits = np.full((len(at), periods), np.inf)
                np.divide(left[lag:], weight[:, None], fits[:, : periods - lag], where=weight[:, None] > 0)
                which[at] = np.where(fits < room[at], position, which[at])
                room[at] = np.minimum(fits, room[at])
        return Tightest(room, which)


def whole_trips(room: Floats) -> Floats:
    return np.floor(room + 1e-7)
