"""Translates between the variables of a bundled model and the arrays of `lot_sizing`.

Axes are named b (recurring, then one-off), a (customer), r (route into its area) and t (period of arrival).
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hscp_excel.model.formulation import Model
from hscp_excel.model.program import Role
from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.decisions import holds
from hscp_excel.plan.ledger import deprivation_of
from hscp_excel.problem.problem import Floats, Ints
from hscp_excel.rules.ceilings import area_stock_ceilings, delivery_ceilings
from hscp_excel.search.truckloads.bundles import NONE, unit_sizes
from hscp_excel.search.truckloads.lot_sizing import (
    LEVELS,
    Areas,
    Routes,
    best_schedules,
    interpolated,
    rows_of,
)

_TENTHS = np.linspace(0, 1, 11)


@dataclass(frozen=True)
class Proposals:
    """A schedule for each of some customers, as values of the model's variables."""

    customers: Ints
    variables: Ints  # [a, entry]
    values: Floats
    suffering: Floats  # [a]


def padded(values: Any, last: float, axis: int = 0) -> Any:
    """With one more entry, which is the one that NONE picks."""
    shape = (*values.shape[:axis], 1, *values.shape[axis + 1 :])
    return np.concatenate([values, np.full(shape, last, dtype=values.dtype)], axis=axis)


class Customers:
    """A customer is one area's need of one family of items."""

    def __init__(
        self, model: Model, baseline: Baseline, sites: Ints, families: list[tuple[int, int]]
    ) -> None:
        problem, size = model.problem, unit_sizes(model.problem)
        need = padded(problem.need.sum(axis=2), 0, axis=1)
        pairs = [
            (site, *bundles) for bundles in families for site in sites if need[site, list(bundles)].any()
        ]
        self.site, *bundles = np.array(pairs, dtype=np.intp).T
        self.bundles = np.array(bundles)
        into = [np.flatnonzero(problem.destination == site) for site in self.site]
        routes = np.array([[*some, *[NONE] * (max(map(len, into)) - len(some))] for some in into])
        self._find_variables(model, routes)
        self.kg = padded(size * model.lot, 1)[self.bundles][..., None]  # in one of a variable
        self.most_kg = (padded(model.program.upper, 0)[self.loads] * self.kg[..., None]).sum(axis=0)
        self.least = problem.least_kg[routes]
        self._describe_areas(baseline, size)
        # A trip holds less than its payload if the customer's mix of goods is bulky.
        mix = need[self.site, self.bundles]
        mix /= (mix * padded(size, 0)[self.bundles]).sum(axis=0)
        shares = [
            (mix * padded(problem.size_in(measure), 0)[self.bundles]).sum(axis=0)[:, None]
            / hold[routes].clip(min=1e-9)
            for measure, hold in holds(problem).items()
        ]
        self.capacity = np.minimum(
            1 / np.max(shares, axis=0).clip(min=1e-30), self.most_kg.max(axis=2) + 1e-9
        )

    def _find_variables(self, model: Model, routes: Ints) -> None:
        problem, labels = model.problem, model.labels
        arrival = labels.period + padded(problem.transit, 0)[labels.route]

        def variables(role: Role, rows: int, row: Ints) -> Ints:
            at = np.flatnonzero(labels.role == role)[::-1]  # of several pieces, the first
            found = np.full((rows + 1, len(problem.items) + 1, problem.periods), NONE)
            found[row[at], labels.item[at], arrival[at]] = at
            return found[..., problem.first_period :]

        self.loads = variables(Role.SHIPMENT, len(problem.routes), labels.route)[
            routes, self.bundles[..., None]
        ]
        self.trips = variables(Role.TRIPS, len(problem.routes), labels.route)[routes, NONE]
        self.unmet = variables(Role.UNMET, len(problem.sites), labels.site)[self.site, self.bundles]
        self.visits = variables(Role.VISIT, len(problem.sites), labels.site)[self.site, NONE]

    def _describe_areas(self, baseline: Baseline, size: Floats) -> None:
        problem, idle, first = baseline.problem, baseline.idle, baseline.problem.first_period

        def own(values: Floats, b: int) -> Floats:
            return padded(values, 0, axis=1)[self.site, self.bundles[b], first:]

        def in_kg(values: Floats, b: int) -> Floats:
            return own(values * size[:, None], b)

        def suffering(unmet: list[Floats], b: int) -> Floats:
            return np.stack([own(deprivation_of(problem, problem.need, some), b) for some in unmet], axis=2)

        coming = idle.arrivals + problem.comes_regardless
        if first:
            coming[..., first] += (idle.closing - idle.unmet * problem.carries_over[:, None])[..., first - 1]
        waiting = [(idle.unmet - level * idle.never_met[..., None]).clip(min=0) for level in LEVELS]
        self.waiting_kg = np.stack([in_kg(unmet, 1) for unmet in waiting], axis=2)
        one_off, at_level = self.waiting_kg[:, -1, 0], suffering(waiting, 1)
        too_soon = one_off[:, None, None] * LEVELS > 1.001 * in_kg(delivery_ceilings(baseline), 1)[..., None]
        self.out_of_the_question = 10 * (1 + idle.deprivation)
        self.areas = Areas(
            need=in_kg(problem.need, 0),
            coming=in_kg(coming, 0),
            most_held=in_kg(area_stock_ceilings(baseline), 0),
            most_unmet=in_kg(problem.need_to_date, 0),
            cost_if_short=suffering([tenth * problem.need_to_date for tenth in _TENTHS], 0),
            carries_over=padded(problem.carries_over, False)[self.bundles[0]],
            one_off=one_off,
            cost_at_level=at_level + too_soon * self.out_of_the_question,
            visit_cost=np.zeros(self.visits.shape),
        )

    def propose(self, which: Ints, cost: Floats, trip_cost: Floats, most_trips: Floats) -> Proposals:
        """The best schedules if each variable has this `cost`. The last two are [a, r, t]."""
        areas = rows_of(self.areas, which)
        cost, loads, kg, waiting = (
            padded(cost, 0),
            self.loads[:, which],
            self.kg[:, which],
            self.waiting_kg[which],
        )
        short, kept_waiting = (cost[self.unmet[:, which]] / kg)[..., None]
        priced = replace(
            areas,
            cost_if_short=areas.cost_if_short + short * areas.most_unmet[..., None] * _TENTHS,
            cost_at_level=areas.cost_at_level + kept_waiting * waiting,
            visit_cost=cost[self.visits[which]],
        )
        a_kg = np.where(loads == NONE, self.out_of_the_question, cost[loads]) / kg[..., None]
        routes = Routes(
            self.capacity[which],
            self.least[which],
            trip_cost,
            most_trips * (self.most_kg[which] > 0),
            a_kg[0],
            a_kg[1],
            self.most_kg[which],
        )
        found = best_schedules(priced, routes)

        a, t = np.arange(len(which))[:, None], np.arange(found.route.shape[1])
        one_off = areas.one_off[:, None] * np.diff(LEVELS[found.level], prepend=0)
        entries = (
            (self.trips[which[:, None], found.route, t], found.trips),
            (self.visits[which], found.trips > 0),
            *zip(loads[:, a, found.route, t], (found.recurring, one_off) / kg, strict=True),
            *zip(self.unmet[:, which], (found.unmet, waiting[a, t, found.level]) / kg, strict=True),
        )
        variables, values = (np.hstack(part) for part in zip(*entries, strict=True))
        tenths = 10 * found.unmet / areas.most_unmet.clip(min=1e-9)
        suffering = (
            interpolated(areas.cost_if_short, a * len(t) + t, tenths) + areas.cost_at_level[a, t, found.level]
        )
        return Proposals(which, variables, values * (variables != NONE), suffering.sum(axis=1))
