"""Solves a part of the model with whole switches, and then with whole packs."""

from dataclasses import replace

import numpy as np

from hscp_excel.model.deadline import Deadline
from hscp_excel.model.program import Program, Role, merged
from hscp_excel.problem.problem import Flags, Floats
from hscp_excel.search import tuning
from hscp_excel.search.highs import BRIEF, DUST, Highs


def with_needed_switches(program: Program, x: Floats) -> Floats:
    """x with each switch at the least whole number that allows its shipments."""
    x = np.where(program.labels.role == Role.CHOICE, 0, x)
    for role in (Role.TRIPS, Role.SERVED, Role.VISIT, Role.FLEET, Role.CHOICE):
        of_role = program.labels.role == role
        # Trips that an override asks for stay, though their loads might fit in fewer.
        is_floor = (
            (program.row_upper < 0)[program.entry_row] & of_role[program.entry_column] & (role is Role.TRIPS)
        )
        asked_for = np.isin(np.arange(program.size), program.entry_column[is_floor])
        x[of_role] = (np.ceil(x - DUST) * asked_for)[of_role]
        # The rows that a switch opens are those of the form: flow - ceiling x switch <= 0.
        opens = of_role[program.entry_column] & (program.entry_value < 0) & ~is_floor
        rows = program.entry_row[opens]
        needed = (program.activity(x)[rows] - program.row_upper[rows] - DUST) / -program.entry_value[opens]
        np.maximum.at(x, program.entry_column[opens], np.ceil(needed * (1 - 1e-9)))
        x[of_role] = x[of_role].clip(program.lower[of_role], program.upper[of_role])
    return x


def best_loads(program: Program, x: Floats, deadline: Deadline, free: Flags | None = None) -> Floats | None:
    """The best quantities under x's switches, but for any that are `free`. Those not needed are dropped."""
    free = ~program.labels.is_switch if free is None else free
    x = np.where(free, x, x.round())
    part = program.part(free, x)
    values = Highs(part.relaxed(part.labels.is_switch), deadline).solve().x
    return None if values is None else with_needed_switches(program, merged(x, free, values))


def in_packs(program: Program, x: Floats, deadline: Deadline, tolerance: float) -> Floats | None:
    """x in whole packs, one item at a time, for a loss of about `tolerance`."""
    labels = program.labels
    is_packed, is_sent = program.whole & ~labels.is_switch, labels.role == Role.SHIPMENT
    items = np.unique(labels.family[is_packed]).tolist()
    options = {**BRIEF, "mip_heuristic_run_feasibility_jump": True, "mip_max_stall_nodes": 1}
    # Items needed in few packs are the hardest, so they go first, while the others can still make room.
    items.sort(key=lambda item: np.median(program.upper[is_packed & (labels.family == item)]))
    for turn, item in enumerate(items):
        own, free = (
            is_packed & (labels.family == item),
            (labels.family == item) | (labels.role == Role.LOADING),
        )
        if (np.abs(x - x.round())[own] <= DUST).all():
            continue
        waiting = ~free & ~labels.is_switch & (labels.family >= 0) & ~np.isin(labels.family, items[:turn])
        for below in (1, np.inf):  # the band may rule out every plan near x, but sending less remains
            lower = np.where(own & is_sent, np.floor(x + DUST) - below, 0).clip(min=program.lower)
            upper = np.where(own & is_sent, np.ceil(x - DUST) + 1, np.inf).clip(max=program.upper)
            near = replace(program, lower=lower, upper=upper)
            part = replace(near.part(free, x), row_upper=_with_room(near, free, x, waiting))
            highs = Highs(
                part, deadline, **options, mip_max_nodes=tuning.PACK_NODES, mip_abs_gap=tolerance / len(items)
            )
            if (values := highs.solve().x) is not None:
                break
        else:
            return None
        x = merged(x, free, np.where(part.whole, values.round(), values))
        if waiting.any() and program.excess(x).max() > 10 * DUST:
            if (values := Highs(program.part(waiting, x).relaxed(), deadline).solve().x) is None:
                return None
            x = merged(x, waiting, values)
    return with_needed_switches(program, x)


def _with_room(program: Program, free: Flags, x: Floats, gives_way: Flags) -> Floats:
    """The upper limits of a part's rows, if these variables take no room."""
    return np.maximum(program.part(free, x).row_upper, program.part(free, x * ~gives_way).row_upper)


def one_item(program: Program, x: Floats, item: int, deadline: Deadline) -> Floats | None:
    """Plans one item afresh. It may add trips, but those that other goods need are not up for choice."""
    labels = program.labels
    free, is_shared = (labels.family == item) | (labels.family < 0), labels.is_switch & (labels.family < 0)
    lower = np.where(
        is_shared, with_needed_switches(program, np.where(labels.family == item, 0, x)), program.lower
    )
    values = dive(replace(program, lower=lower).part(free, x), deadline)
    return None if values is None else with_needed_switches(program, merged(x, free, values))


def dive(program: Program, deadline: Deadline) -> Floats | None:
    """Rounds the relaxation's switches up. Where the rules leave no room for that, it settles the surest of
    them, solves again, and repeats."""
    relaxation, switches = Highs(program.relaxed(), deadline), program.labels.is_switch
    lower, upper = program.lower.copy(), program.upper.copy()
    x = relaxation.solve().x
    while x is not None:
        rounded = with_needed_switches(replace(program, lower=lower), x)
        if program.excess(rounded).max(initial=0) <= 10 * DUST:
            return rounded
        part = x % 1
        if not len(doubtful := np.flatnonzero(switches & (np.minimum(part, 1 - part) > DUST))):
            return np.where(switches, x.round(), x)
        doubt = np.minimum((1 - part) / (1 - tuning.ROUND_UP_FROM), part / tuning.ROUND_UP_FROM)
        # A choice for a whole period decides much else, so those go first, one by one.
        choices = doubtful[program.labels.role[doubtful] == Role.CHOICE]
        surest = doubtful[np.argsort(doubt[doubtful], kind="stable")][
            : -(-len(doubtful) // tuning.DIVE_STEPS)
        ]
        chosen, before = choices[:1] if len(choices) else surest, lower.copy()
        is_up = part[chosen] > tuning.ROUND_UP_FROM
        lower[chosen[is_up]], upper[chosen[~is_up]] = np.ceil(x[chosen[is_up]]), np.floor(x[chosen[~is_up]])
        floors = np.floor(x[chosen])
        # Sending less keeps the rules, once nothing is forced to be sent.
        for least in (lower, before, program.lower.copy()):
            relaxation.set_bounds(lower := least, upper)
            if (x := relaxation.solve().x) is not None:
                break
            upper[chosen] = floors
    return None
