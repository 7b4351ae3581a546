"""From trips that were chosen elsewhere to the best loads for them."""

from dataclasses import replace

import numpy as np

from hscp_excel.model.deadline import Deadline
from hscp_excel.model.program import Program, Role, merged
from hscp_excel.problem.problem import Floats
from hscp_excel.search.highs import Highs
from hscp_excel.search.switch_rounding import whole_switches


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
