"""From divisible goods to whole packs, one item at a time."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hscp_excel.model.deadline import Deadline
from hscp_excel.model.program import Program, Role, merged
from hscp_excel.problem.problem import Flags, Floats
from hscp_excel.search import tuning
from hscp_excel.search.highs import BRIEF, DUST, Highs
from hscp_excel.search.switch_rounding import with_needed_switches

_OPTIONS = {
    **BRIEF,
    "mip_heuristic_run_feasibility_jump": True,
    "mip_max_nodes": tuning.PACK_NODES,
    "mip_max_stall_nodes": 1,
}


def whole_packs(program: Program, x: Floats, deadline: Deadline, tolerance: float) -> Floats | None:
    """x has whole switches. `tolerance` is the loss to put up with."""
    labels = program.labels
    in_packs = program.whole & ~labels.is_switch
    items = np.unique(labels.item[in_packs]).tolist()
    # Items needed in few packs are the hardest, so they go first, while the others can still make room.
    items.sort(key=lambda item: np.median(program.upper[in_packs & (labels.item == item)]))
    for count, item in enumerate(items):
        own = in_packs & (labels.item == item)
        if (np.abs(x - x.round())[own] <= DUST).all():
            continue
        best, allowed = None, tolerance / len(items)
        for free, part, is_wider in _attempts(program, x, item, done=items[:count]):
            if best is not None and not is_wider:
                continue
            if best is not None and program.value(best) - program.value(x) <= 4 * allowed:
                break
            values = Highs(part, deadline, **_OPTIONS, mip_abs_gap=allowed).solve().x
            if values is not None and (best is None or part.value(values) < program.value(best)):
                best = merged(x, free, np.where(part.whole, values.round(), values))
        if best is None:
            return None
        x = best
    return with_needed_switches(program, np.where(program.whole, x.round(), x))


def _attempts(
    program: Program, x: Floats, item: int, done: list[int]
) -> Iterator[tuple[Flags, Program, bool]]:
    """Ever looser programs for rounding one item, and whether to try each even after a success."""
    labels = program.labels
    own = program.whole & (labels.role == Role.SHIPMENT) & (labels.item == item)

    def near(below: float, above: float) -> Program:
        lower = np.where(own, np.floor(x + DUST) - below, 0).clip(min=program.lower)
        upper = np.where(own, np.ceil(x - DUST) + above, np.inf).clip(max=program.upper)
        return replace(program.relaxed(own | labels.is_switch), lower=lower, upper=upper)

    # Equity can rule out every plan near x when an area needs only a few packs. Sending less remains.
    free = (labels.item == item) | (labels.role == Role.LOADING)
    for below, above in ((0, 0), (1, 1), (np.inf, 1)):
        yield free, near(below, above).part(free, x), False
    if program.size <= tuning.SMALL_FOR_PACKS:
        # In full trucks every pack rounds down, unless other goods give way or a route gets one more trip.
        free = ~np.isin(labels.item, done) & (~labels.is_switch | (x > 0.5) | (labels.item == item))
        wider = near(np.inf, 2)
        lower = np.where(labels.is_switch & (labels.item != item), x.round(), wider.lower)
        yield free, replace(wider, lower=lower).part(free, x), True
