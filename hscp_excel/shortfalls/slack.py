"""What a plan leaves unused: goods, room on routes and in stores, trips and money."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.decisions import holds, load_in
from hscp_excel.plan.ledger import Cost
from hscp_excel.plan.plan import Plan
from hscp_excel.problem.problem import Flags, Floats, Problem
from hscp_excel.problem.schema.choices import Measure, Rules, SiteType


def in_units(room: Floats, size: float) -> Floats:
    """How many units of this size fit. Something with no size always fits."""
    return room.clip(min=0) / size if size > 0 else np.full_like(room, np.inf)


def least_from_now_on(values: Floats) -> Floats:
    return np.minimum.accumulate(values[..., ::-1], axis=-1)[..., ::-1]


@dataclass(frozen=True)
class Slack:
    plan: Plan

    @property
    def problem(self) -> Problem:
        return self.plan.problem

    @property
    def is_published(self) -> bool:
        return self.problem.settings.rules is Rules.PUBLISHED

    @cached_property
    def baseline(self) -> Baseline:
        return Baseline(self.problem)

    @cached_property
    def to_come(self) -> Flags:
        """[period]"""
        return np.arange(self.problem.periods) >= self.problem.first_period

    @cached_property
    def lasting(self) -> Floats:
        """[site, item, period]: need that is unmet then and is never met later."""
        unmet = self.plan.ledger.unmet
        return np.where(self.problem.carries_over[:, None], least_from_now_on(unmet), unmet)

    @cached_property
    def undrawn(self) -> Floats:
        """[site, item, period]"""
        left = self.problem.supply - self.plan.decisions.supply
        return np.where((left > 1e-7 * self.problem.supply) & self.to_come, left, 0)

    @cached_property
    def idle_stock(self) -> Floats:
        """[site, item, period]: stock that is there then and never leaves."""
        return least_from_now_on(self.plan.ledger.closing).clip(min=0) * self.to_come

    @cached_property
    def idle_total(self) -> Floats:
        """[item]"""
        return self.undrawn.sum(axis=(0, 2)) + self.idle_stock[:, :, -1].sum(axis=0)

    @cached_property
    def stores(self) -> Flags:
        """[site]: goods can wait here."""
        return self.problem.is_type(SiteType.CENTRE) if self.is_published else ~self.problem.is_area

    @cached_property
    def storage(self) -> Floats:
        """[site, item, period]: units."""
        limits = [self.baseline.storage(capacity) for capacity in self.problem.capacities]
        return self._room_at_sites(limits, self.plan.ledger.closing)

    @cached_property
    def throughput(self) -> Floats:
        """[site, item, period]: units."""
        limits = [capacity.throughput for capacity in self.problem.capacities]
        return self._room_at_sites(limits, self.plan.ledger.dispatches)

    def _room_at_sites(self, limits: list[Floats], used: Floats) -> Floats:
        room = np.full_like(used, np.inf)
        for capacity, limit in zip(self.problem.capacities, limits, strict=True):
            sizes, site = self.problem.counted_by(capacity), capacity.site
            left = (limit - sizes @ used[site]).clip(min=0)
            room[site, sizes > 0] = np.minimum(room[site, sizes > 0], left / sizes[sizes > 0, None])
        return room

    @cached_property
    def load(self) -> dict[Measure, Floats]:
        """[route, period]"""
        return {m: load_in(m, self.problem, self.plan.decisions.shipments) for m in (Measure.KG, Measure.M3)}

    @cached_property
    def road_kg(self) -> Floats:
        """[route, period]"""
        return self.problem.max_kg[:, None] - self.load[Measure.KG]

    @cached_property
    def hold(self) -> dict[Measure, Floats]:
        return holds(self.problem)

    @cached_property
    def aboard(self) -> dict[Measure, Floats]:
        """[route, period]: room in the trips that are made anyway."""
        trips = self.plan.decisions.trips
        return {m: hold[:, None] * trips.clip(min=1) - self.load[m] for m, hold in self.hold.items()}

    @cached_property
    def trips_made(self) -> Floats:
        """[vehicle, period]"""
        made = np.zeros((len(self.problem.vehicles), self.problem.periods))
        np.add.at(made, self.problem.vehicle, self.plan.decisions.trips)
        return made

    @cached_property
    def trips_left(self) -> Floats:
        """[vehicle, period]"""
        return (self.problem.trips_allowed[:, None] - self.trips_made).clip(min=0)

    @cached_property
    def kg_for_another_trip(self) -> Floats:
        """[route, period]: the weight that must be added for one more trip to keep Minimum load."""
        return self.problem.least_kg[:, None] * (self.plan.decisions.trips + 1) - self.load[Measure.KG]

    @cached_property
    def trip_cost(self) -> Floats:
        """[route]"""
        return np.array([route.cost_per_trip for route in self.problem.routes], dtype=float)

    @cached_property
    def money(self) -> float:
        """What is left of Budget, in the terms that the rule set counts it in."""
        ledger = self.plan.ledger
        left = self.baseline.budget - ledger.budget_used
        if self.is_published:
            lowest = self.problem.period_budget.min() - ledger.costs[Cost.DELIVERY].sum()
            left = min(left, lowest * self.problem.periods)
        return max(0.0, float(left))

    @cached_property
    def period_money(self) -> Floats:
        """[period]"""
        if self.is_published:
            return np.full(self.problem.periods, np.inf)
        return (self.baseline.period_budget - self.plan.ledger.money_by_period).clip(min=0)
