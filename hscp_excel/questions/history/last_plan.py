"""The plan that was being followed, fitted to the inputs as they are now."""

from dataclasses import dataclass, field

import numpy as np

from hscp_excel.plan.decisions import Decisions, idle_decisions
from hscp_excel.plan.terms import Terms
from hscp_excel.problem.problem import Floats, Ints, Problem

Shipment = tuple[int, int, int]  # route, item, dispatch period
Place = tuple[int, int, int]  # site, item, period


@dataclass
class Actuals:
    """What has been reported. Periods count from 0."""

    dispatched: dict[Shipment, float] = field(default_factory=dict)
    receipts: dict[Shipment, list[tuple[int, float]]] = field(default_factory=dict)  # period, quantity
    trips: dict[tuple[int, int], int] = field(default_factory=dict)  # by route and period
    counts: dict[Place, float] = field(default_factory=dict)  # at the period's end
    complete_periods: set[int] = field(default_factory=set)  # nothing moved but what is reported


@dataclass(frozen=True)
class Lost:
    """A shipment still to come whose route, item or period is no longer in the inputs."""

    names: tuple[str, ...]  # From, To, Vehicle, Item
    period: int  # counted from 1
    quantity: float


@dataclass(frozen=True)
class LastPlan:
    decisions: Decisions  # an area that kept nothing hands out all that it can
    ordered: Decisions  # the same, but with what was planned for its past in place of what happened
    due: Ints  # [route, item, dispatch period]: the arrival period
    periods: int  # its horizon
    past_periods: int = 0  # above 0 if it was itself a re-plan
    reported: Actuals = field(default_factory=Actuals)  # of those periods
    terms: Terms = field(default_factory=dict)  # NaN, or absent, where they are not on record
    typed_arrivals: Floats | None = None  # Stock with Arrives, as the sheet then had it
    lost: tuple[Lost, ...] = ()
    handed_out: Floats | None = None  # [site, item, period], in figures; None if it is not on record


def usual_arrivals(problem: Problem) -> Ints:
    due = np.arange(problem.periods) + problem.transit[:, None, None]
    return due.repeat(len(problem.items), axis=1)


def no_last_plan(problem: Problem) -> LastPlan:
    nothing = idle_decisions(problem)
    return LastPlan(nothing, nothing, usual_arrivals(problem), 0)
