"""From trips that were chosen elsewhere to the best loads for them."""

from dataclasses import replace

import numpy as np

from hscp_excel.model.deadline import Deadline
from hscp_excel.model.formulation import Model
from hscp_excel.model.program import Program, Role, merged
from hscp_excel.plan.ledger import tally
from hscp_excel.problem.problem import Floats
from hscp_excel.search.highs import Highs
from hscp_excel.search.incumbent import Incumbent
from hscp_excel.search.pack_rounding import whole_packs
from hscp_excel.search.soft_limits import SoftLimits
from hscp_excel.search.switch_rounding import whole_switches, with_needed_switches


def loaded(program: Program, trips: Floats, deadline: Deadline) -> Floats | None:
    """Divisible goods on no more than these `trips` [route, period]. Shared limits may be overrun."""
    labels, nothing = program.labels, np.zeros(program.size)
    is_trips, most = labels.role == Role.TRIPS, trips[labels.route, labels.period]
    unused = np.zeros(trips.shape, dtype=bool)
    unused[labels.route[is_trips], labels.period[is_trips]] = most[is_trips] == 0
    free = ~((labels.route >= 0) & unused[labels.route, labels.period])
    upper = np.where(is_trips, np.minimum(most, program.upper), program.upper)
    # Where a Minimum load or a budget rules some of the trips out, the rest may still be made.
    for lower in (np.where(is_trips, upper, 0), nothing):
        relaxation = Highs(replace(program, lower=lower, upper=upper).part(free, nothing).relaxed(), deadline)
        if (x := relaxation.solve().x) is not None:
            relaxation.program = replace(relaxation.program, lower=nothing[free])
            x = whole_switches(relaxation, x)
            return None if x is None else merged(nothing, free, x)
    return None


def load_and_offer(
    model: Model,
    guide: Program,
    trips: Floats,
    incumbent: Incumbent,
    deadline: Deadline,
    gap: float = 0.0,
    floor: float = 0.0,
) -> Floats | None:
    """`gap` is how far from the best the trips are thought to be. `floor` is as in `whole_packs`."""
    if (x := loaded(guide, trips, deadline)) is not None:
        x = SoftLimits(guide, x).within_limits(x, deadline)
    return None if x is None else pack_and_offer(model, guide, x, incumbent, deadline, gap, floor)


def pack_and_offer(
    model: Model,
    guide: Program,
    x: Floats,
    incumbent: Incumbent,
    deadline: Deadline,
    gap: float = 0.0,
    floor: float = 0.0,
) -> Floats | None:
    """Rounds divisible loads to whole packs, and offers and returns the result."""
    ledger = tally(model.problem, model.decisions(x))
    plan = whole_packs(guide, x, deadline, incumbent.rounding_tolerance(ledger, model, gap), floor)
    incumbent.consider(incumbent.audited(model, plan))
    return plan


def completed(model: Model, guide: Program, incumbent: Incumbent, deadline: Deadline) -> Floats | None:
    """Every variable's value in the best plan, which may not have come whole from the solver."""
    if (best := incumbent.best) is None:
        return None
    if best.x is not None and guide.excess(best.x).max(initial=0) <= 1e-4:
        return best.x
    labels, x = guide.labels, model.values(best.decisions, best.ledger)
    rest = (labels.role >= Role.STOCK) & ~labels.is_switch
    lower = np.where(labels.role == Role.TRIPS, best.decisions.trips[labels.route, labels.period], 0)
    x = with_needed_switches(replace(guide, lower=lower), x)
    if (values := Highs(guide.part(rest, x), deadline).solve().x) is None:
        return None
    incumbent.best = replace(best, model=model, x=merged(x, rest, values))
    return incumbent.best.x
