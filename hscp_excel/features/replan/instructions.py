"""Changes as a partner is told them: one line for each movement, order of supply, or area's hand-outs."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hscp_excel import words
from hscp_excel.features.replan.changes import changed_movements
from hscp_excel.operation.differences import differ, noticeably_other
from hscp_excel.operation.last_plan import LastPlan
from hscp_excel.plan.identity import axis_names
from hscp_excel.plan.plan import Plan
from hscp_excel.plan.waybill_register import Waybill, movement_key
from hscp_excel.problem.problem import Flags, Floats, Item, Problem

_MOST_WAYBILLS = 4


class Instruction(NamedTuple):
    partners: tuple[str, ...]
    what: str
    period: int  # counted from 0
    where: str
    details: str
    waybills: str = ""


def for_movements(plan: Plan, last: LastPlan) -> dict[tuple[int, int], Instruction]:
    """By route and period."""
    problem, names, waybills = plan.problem, axis_names(plan.problem)["route"], _changed_waybills(plan)
    found = {}
    for route, period in np.argwhere(changed_movements(problem, last, plan.decisions)).tolist():
        was, now = (d.shipments[route, :, period] for d in (last.decisions, plan.decisions))
        booked, trips = (d.trips[route, period] for d in (last.decisions, plan.decisions))
        if not was.any():
            what, details = "New", [*_amounts(problem, now), words.count(trips, "trip")]
        elif not now.any():
            what, details = "Cancelled", [*_amounts(problem, was), words.count(booked, "trip")]
        else:
            what, details = "Other load", _differences(problem, was, now)
            details += [f"{words.count(trips, 'trip')} (was {booked:,.0f})"] * bool(trips != booked)
        found[route, period] = Instruction(
            _partners(problem, problem.origin[route], problem.destination[route]),
            what,
            period,
            problem.route_name(route),
            "; ".join(details),
            _listed(waybills[movement_key(names[route], period + 1)]),
        )
    return found


def for_what_is_gone(plan: Plan, last: LastPlan) -> Iterator[Instruction]:
    """Shipments whose route, item or period is no longer in the inputs."""
    loads, waybills = defaultdict(list), _changed_waybills(plan)
    for row in last.lost:
        loads[row.names[:3], row.period].append(f"{row.names[3]} {words.number(row.quantity)}")
    for (route, period), load in loads.items():
        held = waybills[movement_key(route, period)]
        partners = {site.partner for site in plan.problem.sites if site.name in route[:2]}
        partners |= {partner for waybill in held for partner in waybill.partners}
        where = "{} to {} by {}".format(*route)
        yield Instruction(
            tuple(sorted(partners - {""})), "Cancelled", period - 1, where, "; ".join(load), _listed(held)
        )


def for_supply(plan: Plan, last: LastPlan) -> Iterator[Instruction]:
    problem, old, new = plan.problem, last.decisions.supply, plan.decisions.supply
    for site, period in np.argwhere(differ(old, new).any(axis=1) & problem.is_to_come).tolist():
        details = "; ".join(_differences(problem, old[site, :, period], new[site, :, period]))
        yield Instruction(
            _partners(problem, site), "Supply to draw", period, problem.sites[site].name, details
        )


def for_hand_outs(plan: Plan, last: LastPlan) -> Iterator[Instruction]:
    """Where no area holds stock, they only repeat the shipments and are left out."""
    problem, old, new = plan.problem, last.handed_out, plan.ledger.delivered
    if old is None or last.decisions.handed_out is None:
        return
    holds_stock = (plan.ledger.closing > 0) | np.isfinite(last.decisions.handed_out)
    if not (holds_stock[problem.is_area].any() or problem.comes_regardless[problem.is_area].any()):
        return
    was_planned = problem.is_to_come & (np.arange(problem.periods) < last.periods)
    for what, more in (("Hand out less", old - new), ("Hand out more", new - old)):
        changed = (more > 0) & noticeably_other(problem, old, new) & was_planned
        for site in np.flatnonzero(changed.any(axis=(1, 2))).tolist():
            first = int(changed[site].any(axis=0).argmax())
            details = _by_spell(problem, changed[site], old[site], new[site])
            yield Instruction(_partners(problem, site), what, first, problem.sites[site].name, details)


def _by_spell(problem: Problem, changed: Flags, old: Floats, new: Floats) -> str:
    """Arrays are [item, period]. An item is summed over its own periods, as in others it may go back."""
    spells = sorted({tuple(np.flatnonzero(periods).tolist()) for periods in changed if periods.any()})
    parts = []
    for spell in spells:
        is_of_spell = changed & (changed == np.isin(np.arange(problem.periods), spell)).all(axis=1)[:, None]
        was, now = ((given * is_of_spell).sum(axis=1) for given in (old, new))
        when = f"{'Over' if len(spell) > 1 else 'In'} {words.periods(spell)}: "
        parts.append(when * (len(spells) > 1 or len(spell) > 1) + "; ".join(_differences(problem, was, now)))
    return ". ".join(parts)


def _partners(problem: Problem, *sites: int) -> tuple[str, ...]:
    return tuple(sorted({problem.sites[site].partner for site in sites} - {""}))


def _amount(item: Item, amount: float) -> str:
    return f"{item.name} {words.rounded(amount)} {words.unit_of(item)}".strip()


def _amounts(problem: Problem, load: Floats) -> list[str]:
    return [_amount(problem.items[item], load[item]) for item in np.flatnonzero(load)]


def _differences(problem: Problem, was: Floats, now: Floats) -> list[str]:
    found = []
    for at in np.flatnonzero(differ(was, now)):
        item, shown = problem.items[at], words.rounded if abs(now[at] - was[at]) >= 1 else words.number
        amount = f"{shown(now[at])} {words.unit_of(item)}".strip()
        found.append(f"{item.name} {amount} (was {shown(was[at])})")
    return found


def _changed_waybills(plan: Plan) -> dict[object, list[Waybill]]:
    found: dict[object, list[Waybill]] = defaultdict(list)
    for waybill in plan.waybills.changes() if plan.waybills else ():
        found[movement_key(waybill.route, waybill.period)].append(waybill)
    return found


def _listed(waybills: Sequence[Waybill]) -> str:
    if len(waybills) <= _MOST_WAYBILLS:
        return "; ".join(f"{waybill.label} {waybill.change}" for waybill in waybills)
    kinds = Counter(waybill.change for waybill in waybills)
    return f"{waybills[0].number} and on: " + ", ".join(f"{n:,} {change}" for change, n in kinds.items())
