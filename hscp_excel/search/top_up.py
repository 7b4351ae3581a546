"""A small item can hide within Gap of a large one. This plans it again by itself, with no tolerance."""

import numpy as np

from hscp_excel.model.deadline import Deadline
from hscp_excel.model.formulation import Model
from hscp_excel.model.program import Role, merged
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
    guide, labels = incumbent.goal.guide(model), model.labels
    for item in items:
        if (x := completed(model, guide, incumbent, deadline)) is None:
            return
        free = (labels.item == item) | (labels.item < 0)
        part = guide.part(free, x)
        # Trips may be added, but those that other goods need are not up for choice.
        part.lower[part.labels.is_switch] = (
            x[free][part.labels.is_switch].round() * (part.labels.item < 0)[part.labels.is_switch]
        )
        a_unit = part.cost[(part.labels.role == Role.UNMET) & (part.cost > 0)].min(initial=np.inf)
        highs = Highs(
            part, deadline, **BRIEF, mip_max_nodes=tuning.PACK_NODES, mip_abs_gap=min(1e6, a_unit / 100)
        )
        if (values := highs.start_from(x[free]).solve().x) is not None:
            x = merged(x, free, values)
            incumbent.consider(incumbent.audited(model, x, is_draft=not guide.allows(x)))
