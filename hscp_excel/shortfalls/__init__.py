"""Why need goes unmet.

For each shortfall, the missing delivery is tried from what the plan leaves unused: `steps` lists the moves
that goods could make, `ways` finds the best chain of them, `trial` asks the rules whether they object, and
`shares` divides the shortfall among the objections.
"""

import time
from collections.abc import Iterator

import numpy as np

from hscp_excel.plan.causes import Cause
from hscp_excel.plan.plan import Plan, Shortfall
from hscp_excel.problem.problem import Ints, Problem
from hscp_excel.rules.rulebook import usage_of
from hscp_excel.rules.usage import Usage
from hscp_excel.shortfalls.reasons import reason_for
from hscp_excel.shortfalls.shares import shares_of
from hscp_excel.watch import Watch
from hscp_excel.words import number

_NOT_EXAMINED = "There was no time to find the cause. Raise Time limit."
_SLIGHT = 0.005  # of an area's need
_REMAINDER = f"Under {_SLIGHT:.1%} of the need, left over from fitting whole packs into trips."
_NO_TIME = (
    "Goods are left and the fleet has hours, but no timetable was found that gets such a trip away in time."
)
_MIGHT_BE_USED_BETTER = {Cause.CAPACITY, Cause.FLEET, Cause.BUDGET, Cause.GRANTS}

_Sentences = dict[Cause, str]


def find_shortfalls(plan: Plan, watch: Watch, seconds: float) -> tuple[Shortfall, ...]:
    """One for each area and item with need that is never met. Items not begun within `seconds` say so."""
    deadline = time.monotonic() + seconds
    problem, never_met, usage = plan.problem, plan.ledger.never_met, usage_of(plan)
    short = never_met > 1e-7 * problem.need.sum(axis=2)  # anything less is the solver's rounding
    found: dict[tuple[int, int], _Sentences] = {}
    for item in np.flatnonzero(short.any(axis=0)).tolist():
        if found and time.monotonic() > deadline:
            break
        watch.say("Finding why need is unmet")
        areas = np.flatnonzero(short[:, item])
        found.update(zip(((a, item) for a in areas.tolist()), _sentences(usage, item, areas), strict=True))
    shortfalls = []
    for area, item in np.argwhere(short).tolist():
        sentences = _with_its_kit(problem, found, area, item)
        if sentences.keys() == {Cause.TIME_LIMIT}:
            sentences = _no_room_for_the_rest(usage, area, item) or sentences
        if plan.is_fitted and Cause.TIME_LIMIT in sentences:
            del sentences[Cause.TIME_LIMIT]
            sentences.setdefault(Cause.FLEET, _NO_TIME)
        cause, reason = _verdict(sentences, usage.is_proven, plan.has_stopped_gaining)
        names, quantity = (problem.sites[area].name, problem.items[item].name), float(never_met[area, item])
        is_slight = quantity < _SLIGHT * problem.need[area, item].sum()
        is_for_packs = quantity < problem.pack[item] or (cause is Cause.TIME_LIMIT and problem.pack[item])
        if is_remainder := bool(is_slight and is_for_packs):
            reason = _REMAINDER
        shortfalls.append(Shortfall(*names, quantity, cause.value, reason, tuple(sentences), is_remainder))
    return tuple(shortfalls)


def _no_room_for_the_rest(usage: Usage, area: int, item: int) -> _Sentences:
    """Deliveries are tried unit by unit, which overlooks what is left of a pack once the need is met."""
    problem, short = usage.problem, usage.never_met[area, item]
    left_over = (problem.pack[item] - short)[short > 0]
    if not (left_over > usage.room.for_stock(item).room[area][short > 0]).all():
        return {}
    return {
        Cause.CAPACITY: f"One more whole pack would leave {number(left_over[0])} over, and "
        f"{problem.sites[area].name} has no room to keep that. "
        "Check its Storage, and its Cold m3 for cold goods."
    }


def _with_its_kit(
    problem: Problem, found: dict[tuple[int, int], _Sentences], area: int, item: int
) -> _Sentences:
    """A part of which more could be sent is short for the same reason as the part that it waits for."""
    own = found.get((area, item), {})
    parts = [part for kit in problem.uses.kits if item in kit for part in kit.tolist()]
    for part in parts if Cause.TIME_LIMIT in own else ():
        if (theirs := found.get((area, part))) and Cause.TIME_LIMIT not in theirs:
            first, kit = next(iter(theirs)), problem.items[item].kit
            waits = (
                f"It is handed out only with the rest of the kit {kit}, and "
                f"{problem.items[part].name} is short."
            )
            return {**theirs, first: f"{waits} {theirs[first]}"}
    return dict(own)


def _sentences(usage: Usage, item: int, areas: Ints) -> Iterator[_Sentences]:
    """For each area, the causes that matter, each told of the period in which it holds back the most."""
    periods = usage.problem.periods
    whole, shares = usage.ledger.never_met[areas, item], list(shares_of(usage, item))
    by_period = np.array([share.quantity.reshape(-1, periods)[areas] for share in shares])
    quantities, spots = by_period.sum(axis=2), areas * periods + by_period.argmax(axis=2)
    matters = quantities > np.array([share.threshold for share in shares])[:, None] * whole
    matters[quantities.argmax(axis=0), np.arange(len(areas))] = True
    for n in range(len(areas)):
        sentences: _Sentences = {}
        for k in np.flatnonzero(matters[:, n]).tolist():
            if shares[k].cause not in sentences:
                is_part = quantities[k, n] < 0.995 * whole[n] and matters[:, n].sum() > 1
                part = f"About {number(quantities[k, n])} of it: " if is_part else ""
                sentences[shares[k].cause] = part + reason_for(shares[k], int(spots[k, n]))
        yield sentences


def _verdict(sentences: _Sentences, is_proven: bool, has_stopped_gaining: bool) -> tuple[Cause, str]:
    if not sentences:
        return Cause.SEVERAL, _NOT_EXAMINED
    cause, reason = next(iter(sentences)), " ".join(sentences.values())
    if len(sentences) > 1 or (cause is Cause.TIME_LIMIT and is_proven):
        cause = Cause.SEVERAL
    if not (is_proven or has_stopped_gaining) and _MIGHT_BE_USED_BETTER & sentences.keys():
        reason += " The plan is not proven best, so a longer search might make more of what there is."
    return cause, reason
