"""Plans one item again by itself. A small one can hide within Gap of a large one, or be left no room."""

from dataclasses import replace

import numpy as np

from hscp_excel.model.deadline import Deadline
from hscp_excel.model.formulation import Model
from hscp_excel.model.program import Program, Role, merged
from hscp_excel.problem.problem import Floats
from hscp_excel.search import tuning
from hscp_excel.search.highs import BRIEF, Highs
from hscp_excel.search.incumbent import Incumbent
from hscp_excel.search.loading_trips import completed, load_and_offer


def reload(model: Model, incumbent: Incumbent, deadline: Deadline) -> None:
    """For a plan that the solver did not load: on the same trips, one item may deserve another's room."""
    if incumbent.best and not incumbent.best.is_from_solver:
        load_and_offer(
            model, incumbent.goal.guide(model), incumbent.best.decisions.trips, incumbent, deadline
        )


def top_up(model: Model, items: list[int], incumbent: Incumbent, deadline: Deadline) -> None:
    guide = incumbent.goal.guide(model)
    for item in items:
        if (x := completed(model, guide, incumbent, deadline)) is None:
            return
        x = _planned_again(guide, x, item, deadline)
        incumbent.consider(incumbent.audited(model, x, is_draft=not guide.allows(x)))


def top_up_sparingly(model: Model, item: int, incumbent: Incumbent, deadline: Deadline) -> None:
    """Adds no trip for a crumb, or just to be a period sooner: it would go nearly empty."""
    guide, labels, problem = incumbent.goal.guide(model), model.labels, model.problem
    if (x := completed(model, guide, incumbent, deadline)) is None:
        return
    is_unmet, is_trips = (labels.role == Role.UNMET) & (labels.item == item), labels.role == Role.TRIPS
    is_wait = is_unmet & (labels.period < problem.periods - 1) & problem.carries_over[item]
    cost, need = guide.cost * ~is_wait, problem.need[:, item].sum(axis=1)
    if not len(relief := cost[is_unmet & (cost > 0)]):
        return
    crumb = tuning.CRUMB * np.median(need[need > 0]) / model.lot[item]
    hurdle = float(crumb * relief.min())
    x = _planned_again(replace(guide, cost=cost + is_trips * hurdle), x, item, deadline, hurdle)
    if is_wait.any():
        x = _planned_again(
            replace(guide, upper=np.where(is_trips, x.round(), guide.upper)), x, item, deadline
        )
    incumbent.consider(incumbent.audited(model, x, is_draft=not guide.allows(x)))


def _planned_again(
    program: Program, x: Floats, item: int, deadline: Deadline, tolerance: float = 0.0
) -> Floats:
    free = (program.labels.item == item) | (program.labels.item < 0)
    part = program.part(free, x)
    # Trips may be added, but those that other goods need are not up for choice.
    part.lower[part.labels.is_switch] = (
        x[free][part.labels.is_switch].round() * (part.labels.item < 0)[part.labels.is_switch]
    )
    a_unit = part.cost[(part.labels.role == Role.UNMET) & (part.cost > 0)].min(initial=np.inf)
    gap = max(tolerance, min(1e6, a_unit / 100))
    highs = Highs(part, deadline, **BRIEF, mip_max_nodes=tuning.PACK_NODES, mip_abs_gap=gap)
    values = highs.start_from(x[free]).solve().x
    return x if values is None else merged(x, free, values)
