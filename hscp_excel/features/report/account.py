"""What is known of an operation at the end of one period, and what its plan expects next."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hscp_excel.features.replan.trimming import as_far_as_goods_go
from hscp_excel.operation.facts import Served
from hscp_excel.operation.situation import Situation
from hscp_excel.operation.snapshots import causes_in
from hscp_excel.plan.decisions import Decisions
from hscp_excel.plan.ledger import Ledger, tally
from hscp_excel.plan.pipeline import Pipeline, pipelines
from hscp_excel.problem.problem import Floats, Problem
from hscp_excel.problem.schema.choices import Measure


class Arrival(NamedTuple):
    """Of some of one shipment. Periods count from 0."""

    route: int
    item: int
    left: int
    due: int
    period: int
    quantity: float
    is_confirmed: bool


@dataclass(frozen=True)
class PeriodAccount:
    now: Situation
    period: int  # counted from 0
    periods: int  # of the plan; `problem` has one more if this is the last

    @property
    def problem(self) -> Problem:
        return self.now.problem

    @property
    def has_outlook(self) -> bool:
        """Not once a later period is on record, as the plan has then moved on."""
        return self.period + 1 == self.problem.first_period < self.periods

    @cached_property
    def decisions(self) -> Decisions:
        """What happened, and then the plan that partners hold, as far as its goods are still there."""
        return as_far_as_goods_go(self.problem, self.now.last.decisions)

    @cached_property
    def ledger(self) -> Ledger:
        return tally(self.problem, self.decisions)

    @cached_property
    def pipelines(self) -> list[Pipeline]:
        return pipelines(self.ledger, causes_in(self.now.log.held.snapshot))

    @property
    def tonnes(self) -> Floats:
        """[item]: of one unit."""
        return self.problem.size_in(Measure.KG) / 1000

    @cached_property
    def arrivals(self) -> list[Arrival]:
        """Of all that had left by the period's end. What is missing from them was lost."""
        sent = self.decisions.shipments[:, :, : self.period + 1]
        return [each for at in np.argwhere(sent).tolist() for each in self._arrivals_of(*at) if each.quantity]

    def _arrivals_of(self, route: int, item: int, left: int) -> Iterator[Arrival]:
        at, actuals = (route, item, left), self.now.actuals
        due, confirmed = int(self.now.last.due[at]), actuals.confirmed.get(at, 0.0)
        for period, quantity in sorted(
            actuals.receipts.get(at, [(due, float(self.decisions.shipments[at]))])
        ):
            counted = min(confirmed, quantity)
            confirmed -= counted
            yield Arrival(route, item, left, due, period, counted, is_confirmed=True)
            yield Arrival(route, item, left, due, period, round(quantity - counted, 9), is_confirmed=False)

    @cached_property
    def fates(self) -> Floats:
        """[fate, route, item, period]: planned, sent, confirmed, assumed, on the way and lost.

        They go by the period in which the goods left.
        """
        has_passed = np.arange(self.problem.periods) <= self.period
        planned, sent = (each.shipments * has_passed for each in (self.now.last.ordered, self.decisions))
        came = np.zeros((3, *sent.shape))
        for each in self.arrivals:
            fate = 2 if each.period > self.period else 0 if each.is_confirmed else 1
            came[fate, each.route, each.item, each.left] += each.quantity
        return np.stack([planned, sent, *came, (sent - came.sum(axis=0)).round(6).clip(min=0)])

    @cached_property
    def tonnes_by_route(self) -> Floats:
        """[fate, route, period]"""
        return np.einsum("frit,i->frt", self.fates, self.tonnes)

    @cached_property
    def people_reported(self) -> dict[str, float]:
        """By area: those whom a partner says that it served in the period."""
        facts = self.now.log.standing(Served)
        return {fact.site: fact.value for fact in facts if fact.period == self.period + 1}

    @property
    def sites_counted(self) -> int:
        actuals = self.now.actuals
        return len({site for site, _, when in (*actuals.counts, *actuals.lot_counts) if when == self.period})
