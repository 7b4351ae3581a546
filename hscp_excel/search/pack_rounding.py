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


def whole_packs(
    program: Program, x: Floats, deadline: Deadline, tolerance: float, floor: float = 0.0
) -> Floats | None:
    """x has whole switches. `tolerance` is the loss to put up with. No plan's value is below `floor`."""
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
        for free, part in _by_itself(program, x, item):
            if (best := _solved(free, part, x, allowed, deadline)) is not None:
                break
        if best is not None and _is_cut_deep(program, x, best, allowed):
            best = _better(program, best, _served_first(program, x, item, items[:count], allowed, deadline))
        if best is None or _loses_too_much(program, x, best, allowed, floor):
            wider = _solved(*_with_room_made(program, x, item, done=items[:count]), x, allowed, deadline)
            best = _better(program, best, wider)
        if best is None and count and program.size <= tuning.SMALL_MODEL:
            best = _solved(*_with_packs_moved(program, x, items[: count + 1]), x, allowed, deadline)
        if best is None:
            return None
        x = best
    return with_needed_switches(program, np.where(program.whole, x.round(), x))


def _solved(free: Flags, part: Program, x: Floats, allowed: float, deadline: Deadline) -> Floats | None:
    values = Highs(part, deadline, **_OPTIONS, mip_abs_gap=allowed).solve().x
    return None if values is None else merged(x, free, np.where(part.whole, values.round(), values))


def _better(program: Program, *solutions: Floats | None) -> Floats | None:
    return min((x for x in solutions if x is not None), key=program.value, default=None)


def _is_cut_deep(program: Program, x: Floats, rounded: Floats, allowed: float) -> bool:
    value = program.value(x)
    return program.value(rounded) - value > max(4 * allowed, tuning.DEEP_CUT * value)


def _served_first(
    program: Program, x: Floats, item: int, done: list[int], allowed: float, deadline: Deadline
) -> Floats | None:
    """The item takes the room and the money that it needs, and goods not yet rounded share what is left.

    That is blind to what they lose, but takes a twentieth of the time of `_with_room_made`.
    """
    labels, near = program.labels, _near(program, x, [item], 1, 1)
    free = (labels.item == item) | (labels.role == Role.LOADING)
    rest = ~free & ~labels.is_switch & ~np.isin(labels.item, done)
    if not (gives_way := rest & (labels.item >= 0)).any():
        return None
    part = near.part(free, x)
    room = np.maximum(part.row_upper, near.part(free, x * ~gives_way).row_upper)
    if (served := _solved(free, replace(part, row_upper=room), x, allowed, deadline)) is None:
        return None
    if _is_cut_deep(program, x, served, allowed):
        return None  # room was not what it lacked
    values = Highs(program.part(rest, served).relaxed(), deadline).solve().x
    return None if values is None else merged(served, rest, values)


def _loses_too_much(program: Program, x: Floats, rounded: Floats, allowed: float, floor: float) -> bool:
    """Making room is slow, so the larger the model, the more is put up with."""
    value, enough = program.value(x), 4 * allowed
    if program.size > tuning.SMALL_FOR_PACKS:
        enough = max(
            enough, tuning.GREAT_ROUNDING_LOSS * (value - floor), tuning.SLIGHT_ROUNDING_LOSS * value
        )
    return program.size <= tuning.SMALL_MODEL and program.value(rounded) - value > enough


def _near(program: Program, x: Floats, items: list[int], below: float, above: float) -> Program:
    """Only these items are in packs, and each of their shipments is within so many of x."""
    labels = program.labels
    own = program.whole & (labels.role == Role.SHIPMENT) & np.isin(labels.item, items)
    lower = np.where(own, np.floor(x + DUST) - below, 0).clip(min=program.lower)
    upper = np.where(own, np.ceil(x - DUST) + above, np.inf).clip(max=program.upper)
    return replace(program.relaxed(own | labels.is_switch), lower=lower, upper=upper)


def _by_itself(program: Program, x: Floats, item: int) -> Iterator[tuple[Flags, Program]]:
    """Ever looser programs for rounding one item, with the others held."""
    free = (program.labels.item == item) | (program.labels.role == Role.LOADING)
    # Equity can rule out every plan near x when an area needs only a few packs. Sending less remains.
    for below, above in ((0, 0), (1, 1), (np.inf, 1)):
        yield free, _near(program, x, [item], below, above).part(free, x)


def _with_room_made(program: Program, x: Floats, item: int, done: list[int]) -> tuple[Flags, Program]:
    """In full trucks every pack rounds down, unless other goods give way or a route gets one more trip.

    While a plan is being made cheaper, no aid may be given up, so often nothing else will do.
    """
    labels, wider = program.labels, _near(program, x, [item], np.inf, 2)
    free = ~np.isin(labels.item, done) & (~labels.is_switch | (x > 0.5) | (labels.item == item))
    lower = np.where(labels.is_switch & (labels.item != item), x.round(), wider.lower)
    return free, replace(wider, lower=lower).part(free, x)


def _with_packs_moved(program: Program, x: Floats, items: list[int]) -> tuple[Flags, Program]:
    """Where the items rounded before have taken the last room in the fleet, a pack of theirs gives way."""
    labels, near = program.labels, _near(program, x, items, 1, 1)
    free = ~labels.is_switch | (x > 0.5)
    return free, replace(near, lower=np.where(labels.is_switch, x.round(), near.lower)).part(free, x)
