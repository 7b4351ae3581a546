"""What a plan uses and what it leaves, as more than one rule needs to know it."""

from collections.abc import Callable
from functools import cached_property, wraps
from typing import Any, TypeVar, cast

import numpy as np

from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.goods import goods_of
from hscp_excel.plan.plan import Plan, Status
from hscp_excel.problem.problem import Flags, Floats
from hscp_excel.problem.schema.choices import Rules
from hscp_excel.rules.quota import Quota, Room

Function = TypeVar("Function", bound=Callable[..., Any])


def least_from_now_on(values: Floats) -> Floats:
    return np.minimum.accumulate(values[..., ::-1], axis=-1)[..., ::-1]


class Usage:
    def __init__(self, plan: Plan, baseline: Baseline, quotas: list[Quota]) -> None:
        self.plan, self.baseline, self.quotas = plan, baseline, quotas
        self.problem, self.decisions, self.ledger = plan.problem, plan.decisions, plan.ledger
        self.is_proven = plan.status is Status.OPTIMAL
        self.is_published = plan.problem.settings.rules is Rules.PUBLISHED
        self.to_come: Flags = np.arange(plan.problem.periods) >= plan.problem.first_period
        self.remembered: dict[tuple[Any, ...], Any] = {}

    def quotas_of(self, limit: str) -> list[Quota]:
        return [quota for quota in self.quotas if quota.limit == limit]

    def used(self, quota: Quota) -> Floats:
        return quota.used(self.decisions, self.ledger)

    @cached_property
    def room(self) -> Room:
        return Room(self.problem, self.quotas, [self.used(quota) for quota in self.quotas])

    @cached_property
    def never_met(self) -> Floats:
        """[site, item, period]: need that is unmet then and is not made up later."""
        unmet = self.ledger.unmet
        return np.where(self.problem.carries_over[:, None], least_from_now_on(unmet), unmet)

    def falls_due(self, item: int) -> Floats:
        """[spot]: the need that is never met, by the period in which it arises."""
        short = self.never_met[:, item]
        return (np.diff(short, axis=1, prepend=0) if self.problem.carries_over[item] else short).ravel()

    @cached_property
    def undrawn(self) -> Floats:
        """[site, item, period]: supply that the plan lets lapse, and that any area may have."""
        kinds = self.ledger.by_kind
        uses, lapsing = kinds.problem.uses, kinds.undrawn
        is_earmarked = np.array([lot.areas is not None for lot in uses.lots])
        left = goods_of(self.problem).by_item(lapsing * (uses.is_in_date & ~is_earmarked[:, None]))
        return np.where((left > 1e-7 * self.problem.supply) & self.to_come, left, 0)

    @cached_property
    def idle_stock(self) -> Floats:
        """[site, item, period]: stock that is in a store then, never leaves it, and is good for any need."""
        free = self.ledger.by_kind.closing[:, : len(self.problem.items)]
        return least_from_now_on(free * ~self.problem.is_area[:, None, None]).clip(min=0) * self.to_come

    @cached_property
    def idle_total(self) -> Floats:
        """[item]: all the goods that the plan could have used and does not."""
        return self.undrawn.sum(axis=(0, 2)) + self.idle_stock[:, :, -1].sum(axis=0)

    @cached_property
    def suffering_beyond(self) -> Floats:
        """[site], up to 1: an area's deprivation, or for a store that of the areas which it can serve."""
        problem, suffering = self.problem, self.ledger.deprivation_at.sum(axis=(1, 2))
        ways_in = np.bincount(problem.destination, minlength=len(suffering))[problem.destination]
        for _ in range(2):
            beyond = np.bincount(problem.origin, suffering[problem.destination] / ways_in, len(suffering))
            suffering = np.where(problem.is_area, suffering, beyond)
        return (1 + suffering) / (1 + suffering.max())


def once_for_each_plan(function: Function) -> Function:
    """Caches a function whose first argument is a Usage, for as long as that lives."""

    @wraps(function)
    def remembering(usage: Usage, *arguments: Any) -> Any:
        if (key := (function, *arguments)) not in usage.remembered:
            usage.remembered[key] = function(usage, *arguments)
        return usage.remembered[key]

    return cast(Function, remembering)
