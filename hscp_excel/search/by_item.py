"""Large models, one item at a time.

Items meet only in shared capacities, budgets and switches. HiGHS solves all the items' separate relaxations
many times faster than the joint one.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hscp_excel.model.deadline import Deadline
from hscp_excel.model.program import Program, Role, merged
from hscp_excel.problem.problem import Flags, Floats
from hscp_excel.search import tuning
from hscp_excel.search.highs import Highs
from hscp_excel.search.pack_rounding import whole_packs
from hscp_excel.search.soft_limits import SoftLimits, shared_limits
from hscp_excel.search.switch_rounding import whole_switches, with_needed_switches


def _items(program: Program) -> list[int]:
    return np.unique(program.labels.item[program.labels.item >= 0]).tolist()


def _with_share_of(program: Program, shared: Flags) -> Program:
    """Each item pays an equal part of these."""
    return replace(program, cost=np.where(shared, program.cost / len(_items(program)), program.cost))


def _own(program: Program, item: int) -> Flags:
    return (program.labels.item == item) | (program.labels.item < 0)


def bound_by_item(program: Program, deadline: Deadline) -> float:
    """Valid for the whole program: it only drops the rows that join items."""
    shared, bound = _with_share_of(program, program.labels.item < 0).relaxed(), program.offset
    for item in _items(program):
        own = _own(program, item)
        part = shared.part(own, np.zeros(program.size), rows=~program.rows_with(~own))
        bound += Highs(replace(part, offset=0.0), deadline).solve().bound
    return bound if not np.isnan(bound) else -np.inf


def plans_by_item(
    program: Program, x: Floats, deadline: Deadline, caps: Floats | None = None
) -> Iterator[Floats]:
    """Re-plans each item in turn, within the room that the others leave.

    `caps` [turn, shared limit] stand in for the budgets and the limits on trips.
    """
    labels, paid_once = program.labels, _paid_once(program)
    shared = _with_share_of(program, paid_once)
    for turn, item in enumerate(_items(program)):
        # What the other items need stays switched on, and this one rides along for nothing.
        others = with_needed_switches(program, np.where(labels.item == item, 0.0, x))
        own, row_upper = _own(program, item), program.row_upper.copy()
        if caps is not None:
            row_upper[shared_limits(program)[0]] = caps[turn]
        part = replace(shared, lower=np.where(paid_once, others, program.lower), row_upper=row_upper).part(
            own, x
        )
        if (values := _rounded(part, deadline)) is not None:
            x = merged(x, own, values)
        yield x


def plans_sharing_limits(program: Program, idle: Floats, deadline: Deadline) -> Iterator[Floats]:
    """Keeps the first items from using up a budget: each is cut alike from what it would like."""
    rows = shared_limits(program)[0]
    limits, wanted, fixed = program.row_upper[rows], [], []
    for x in plans_by_item(program, idle, deadline, np.full((len(_items(program)), len(rows)), np.inf)):
        yield x
        fixed.append(program.activity(x * _paid_once(program))[rows])
        wanted.append(program.activity(x)[rows])
    if (wanted[-1] > limits).any():
        # Visits and fleet are paid in full by whichever item comes first, unless they are what must be cut.
        uncut = np.where(fixed[-1] < limits / 2, fixed, 0.0)
        share = (limits - uncut[-1]) / (wanted[-1] - uncut[-1]).clip(min=1e-9)
        caps = np.where(share < 1, uncut + share * (wanted - uncut), limits)
        yield from plans_by_item(program, idle, deadline, caps)


def _paid_once(program: Program) -> Flags:
    return np.isin(program.labels.role, (Role.VISIT, Role.FLEET))


def _rounded(part: Program, deadline: Deadline) -> Floats | None:
    relaxation = Highs(part.relaxed(), deadline)
    x = relaxation.solve().x
    x = None if x is None else whole_switches(relaxation, x)
    x = None if x is None else SoftLimits(part, x).within_limits(x, deadline)
    return (
        None
        if x is None
        else whole_packs(part, x, deadline, tuning.ITEM_ROUNDING_LOSS * float(part.cost @ x))
    )
