"""A last pass: the same goods between the same sites in the same period, on the cheapest vehicles.

A search busy with need may leave a few bags on a large truck, or a small truck beside a half-empty one.
"""

import contextlib
from dataclasses import replace

import numpy as np

from hscp_excel.model.deadline import Deadline, OutOfTime
from hscp_excel.model.program import Role, merged
from hscp_excel.plan.decisions import Decisions, holds, load_in
from hscp_excel.problem.problem import Flags, Problem
from hscp_excel.search import tuning
from hscp_excel.search.goals import spending
from hscp_excel.search.highs import BRIEF, Highs
from hscp_excel.search.incumbent import Candidate, Incumbent, rounding_error

_UNLIMITED = 1e12  # for a vehicle that gives no payload or no volume


def on_right_vehicles(candidate: Candidate, incumbent: Incumbent, deadline: Deadline) -> Candidate:
    model, x = candidate.model, candidate.x
    if model is None or x is None:
        return candidate
    labels, program = model.labels, spending(model)
    has_room = _with_room_to_spare(model.problem, candidate.decisions)
    may_change = (labels.route >= 0) & has_room[labels.route, labels.period]
    with contextlib.suppress(OutOfTime):
        for period in np.unique(labels.period[may_change]):
            free = (may_change | (labels.role == Role.FLEET)) & (labels.period == period)
            part = replace(program.part(free, x), offset=0.0)
            highs = Highs(part, deadline, **BRIEF, mip_max_nodes=tuning.STEP_NODES)
            values, before = highs.start_from(x[free]).solve().x, part.value(x[free])
            if values is not None and part.value(values) < before - rounding_error(before):
                x = merged(x, free, np.where(part.whole, values.round(), values))
    cheaper = None if x is candidate.x else incumbent.audited(model, x, is_draft=True)
    return cheaper if cheaper and incumbent.is_as_good(cheaper, candidate) else candidate


def _with_room_to_spare(problem: Problem, decisions: Decisions) -> Flags:
    """[route, period]: the trips between its two sites have room for a load of their smallest vehicle."""
    _, leg, vehicles = np.unique(
        problem.origin * len(problem.sites) + problem.destination, return_inverse=True, return_counts=True
    )
    has_room = np.zeros((len(vehicles), problem.periods), dtype=bool)
    np.logical_or.at(has_room, leg, (decisions.trips > 0) & (vehicles > 1)[leg, None])
    for measure, hold in holds(problem).items():
        hold = hold.clip(max=_UNLIMITED)
        spare, smallest = np.zeros(has_room.shape), np.full(len(vehicles), np.inf)
        np.add.at(
            spare, leg, decisions.trips * hold[:, None] - load_in(measure, problem, decisions.shipments)
        )
        np.minimum.at(smallest, leg, hold)
        has_room &= (spare >= smallest[:, None]) | (smallest == _UNLIMITED)[:, None]
    return has_room[leg]
