"""The plan that was being followed, fitted to the inputs as they are now."""

from dataclasses import dataclass

import numpy as np

from hscp_excel.plan.decisions import Decisions, idle_decisions
from hscp_excel.problem.problem import Floats, Ints, Problem


@dataclass(frozen=True)
class Lost:
    """A shipment still to come whose route, item or period is no longer in the inputs."""

    names: tuple[str, ...]  # From, To, Vehicle, Item
    period: int  # counted from 1
    quantity: float


@dataclass(frozen=True)
class LastPlan:
    decisions: Decisions  # an area that kept nothing hands out all that it can
    due: Ints  # [route, item, dispatch period]: the arrival period
    past_periods: int  # above 0 if it was itself a re-plan
    receipts: Floats  # [route, item, arrival period]: from the dispatches of those periods
    lost: tuple[Lost, ...] = ()
    handed_out: Floats | None = None  # [site, item, period], in figures; None if it is not on record


def usual_arrivals(problem: Problem) -> Ints:
    due = np.arange(problem.periods) + problem.transit[:, None, None]
    return due.repeat(len(problem.items), axis=1)


def no_last_plan(problem: Problem) -> LastPlan:
    nothing = idle_decisions(problem)
    return LastPlan(nothing, usual_arrivals(problem), 0, np.zeros_like(nothing.shipments))
