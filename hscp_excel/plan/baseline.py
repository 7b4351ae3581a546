"""Where planning starts: what follows if nothing more is sent, and the limits that then apply.

In a re-plan, what has already happened may have broken a rule. Each limit then gives way just far enough
for sending nothing more to keep it, so that there is still a plan.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hscp_excel.plan.decisions import Decisions, idle_decisions
from hscp_excel.plan.funding import Funding, amounts_left
from hscp_excel.plan.ledger import Cost, Ledger, tally
from hscp_excel.problem.grants import OTHER, may_pay
from hscp_excel.problem.problem import Capacity, Flags, Floats, Problem
from hscp_excel.problem.reach import can_reach


@dataclass(frozen=True)
class Baseline:
    problem: Problem

    @cached_property
    def decisions(self) -> Decisions:
        return idle_decisions(self.problem)

    @cached_property
    def idle(self) -> Ledger:
        return tally(self.problem, self.decisions)

    @property
    def comes(self) -> Floats:
        """[site, item, period]: what a site gets with nothing more sent; at first, with what it has."""
        is_to_come = self.problem.is_to_come
        return np.diff(self.idle.lying * is_to_come, axis=2, prepend=0) + self.idle.issued * is_to_come

    @cached_property
    def reach(self) -> Flags:
        """[site, item, period]"""
        if not self.problem.past:
            return can_reach(self.problem)
        stock = (self.idle.lying > 0) & ~self.problem.is_area[:, None, None]
        stock[:, :, : self.problem.first_period] = False
        return can_reach(self.problem, stock)

    @cached_property
    def can_be_served(self) -> Flags:
        """[site, item, period]: goods for that need can arrive."""
        return self.problem.uses.pooled(self.reach.astype(float)) > 0

    @cached_property
    def compared(self) -> Flags:
        """[site, item, period]: the areas whose coverage the field equity rule compares."""
        has_own = self.problem.uses.pooled(self.problem.comes_regardless).any(axis=2, keepdims=True)
        return self.can_be_served & (self.problem.need_to_date > 0) & ~has_own

    @cached_property
    def head_start(self) -> Floats:
        """[site, item, period]: coverage beyond the equity band that an area has already been given."""
        if not (self.problem.past and self.problem.past.excuses_inequity):
            return np.zeros_like(self.problem.need)
        coverage = np.where(self.compared, self.idle.coverage, np.nan)
        band_top = np.fmin.reduce(coverage, axis=0) + self.problem.settings.equity_tolerance
        return np.nan_to_num(coverage - band_top).clip(min=0)

    @cached_property
    def rest_of_pack(self) -> Floats:
        """[site, item, period]: what is left over when whole packs make up for a part that was lost."""
        problem, pack = self.problem, self.problem.pack[:, None]
        if not problem.past:
            return np.zeros_like(problem.need)
        packs = np.divide(self.idle.unmet, pack, out=np.zeros_like(problem.need), where=pack > 0)
        rest = (np.ceil(packs - 1e-6) - packs) * (problem.spare_pack == 0)[:, :, None]
        rest[:, :, : problem.first_period] = 0
        return np.maximum.accumulate(np.where(rest > 1e-6, rest, 0) * pack, axis=2)

    @cached_property
    def may_keep(self) -> Floats:
        """[site, item, period]: whatever Stock ahead days says."""
        return np.maximum(self.idle.cover, self.rest_of_pack)

    @property
    def budget(self) -> float:
        budget = self.problem.settings.budget
        if budget is None:
            return np.inf
        return max(budget, self.idle.money) if self.problem.past else budget

    @property
    def period_budget(self) -> Floats:
        budget = self.problem.period_budget
        return np.maximum(budget, self.idle.money_by_period) if self.problem.past else budget

    @cached_property
    def grants(self) -> tuple[Flags, Floats]:
        """What each may pay from now on [grant, kind, period], and its amount.

        One more stands for the costs that no grant may pay. It has no money unless the past has forced them.
        """
        problem, allowed = self.problem, may_pay(self.problem)
        allowed = np.concatenate([allowed, ~allowed.any(axis=0, keepdims=True)]) & problem.is_to_come
        amounts = np.append(amounts_left(problem), 0)
        if problem.past:
            last_payer = len(allowed) - 1 - allowed[::-1].argmax(axis=0)
            np.add.at(amounts, last_payer, Funding(self.idle).unfunded * problem.is_to_come)
        return allowed, amounts

    @property
    def committed(self) -> Floats:
        """[kind, period]: the money that no plan can save."""
        spending = self.idle.spending
        spending[OTHER] -= self.idle.costs[Cost.HOLDING] * self.problem.is_to_come
        return spending

    def storage(self, capacity: Capacity) -> Floats:
        if not self.problem.past:
            return capacity.storage
        return np.maximum(
            capacity.storage, self.problem.counted_by(capacity) @ self.idle.closing[capacity.site]
        )
