"""Changes as a partner is told them: one line for each movement, order of supply, or area's hand-outs."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hscp_excel import words
from hscp_excel.features.replan.changes import changed_movements
from hscp_excel.operation.differences import differ, noticeably_other
from hscp_excel.operation.last_plan import LastPlan
from hscp_excel.plan.name_lookup import axis_names
from hscp_excel.plan.plan import Plan
from hscp_excel.plan.rounds import stops_of
from hscp_excel.plan.timetable.slots import other_day, with_issued_slots
from hscp_excel.plan.waybill_numbers import register_of, stops_by_movement
from hscp_excel.plan.waybill_register import Waybill, by_movement
from hscp_excel.problem.offers import added_up
from hscp_excel.problem.problem import Flags, Floats, Problem
from hscp_excel.reading.parsing.text import keyed
from hscp_excel.sheets.results.dispatch import day_name, vehicle_name

OTHER_DAY = "Other day"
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
    problem, names, found = plan.problem, axis_names(plan.problem)["route"], {}
    waybills = by_movement(register_of(plan).changes())
    visits, stops = (last.decisions.visits, plan.decisions.visits), stops_by_movement(plan.decisions)
    for route, period in np.argwhere(changed_movements(problem, last, plan.decisions)).tolist():
        was, now = (d.shipments[route, :, period] for d in (last.decisions, plan.decisions))
        booked, trips = (each[route, period] for each in visits)
        if not was.any():
            what, details = "New", [*_amounts(problem, now), words.count(trips, "trip")]
        elif not now.any():
            what, details = "Cancelled", [*_amounts(problem, was), words.count(booked, "trip")]
        else:
            what, details = "Other load", _differences(problem, was, now)
            details += [f"{words.count(trips, 'trip')} (was {booked:,.0f})"] * bool(trips != booked)
        details += [f"stop {stop + 1} of round {made.name}" for made, stop in stops[route, period]]
        partners = _partners(problem, problem.origin[route], problem.destination[route])
        where, held = problem.route_name(route), _listed(waybills[keyed(names[route]), period + 1])
        found[route, period] = Instruction(partners, what, period, where, "; ".join(details), held)
    return found


def for_what_is_gone(plan: Plan, last: LastPlan) -> Iterator[Instruction]:
    """Shipments whose route, item or period is no longer in the inputs."""
    loads, waybills = defaultdict(list), by_movement(register_of(plan).changes())
    for row in last.lost:
        loads[row.names[:3], row.period].append(f"{row.names[3]} {words.number(row.quantity)}")
    for (route, period), load in loads.items():
        held = waybills[keyed(route), period]
        partners = {site.partner for site in plan.problem.sites if site.name in route[:2]}
        partners |= {partner for waybill in held for partner in waybill.partners}
        told, where = tuple(sorted(partners - {""})), "{} to {} by {}".format(*route)
        yield Instruction(told, "Cancelled", period - 1, where, "; ".join(load), _listed(held))


def for_rounds(plan: Plan, last: LastPlan) -> Iterator[Instruction]:
    """For the sender, whose drivers need new sheets."""
    problem = plan.problem
    old, new = (
        {each.name: each for each in d.rounds if each.period >= problem.first_period}
        for d in (last.decisions, plan.decisions)
    )
    for name, each in (old | new).items():
        was, now = (
            ", ".join(stops_of(problem, rounds[name])) if name in rounds else "" for rounds in (old, new)
        )
        if was != now and each.period < last.periods:
            what = "New round" if not was else "Other stops" if now else "Round cancelled"
            store, details = (
                problem.origin[each.routes[0]],
                f"{now} (was {was})" if was and now else was + now,
            )
            yield Instruction(
                _partners(problem, store),
                what,
                each.period,
                f"Round {name} from {problem.sites[store].name}",
                details,
            )


def for_days(plan: Plan) -> Iterator[Instruction]:
    """For each load that now leaves on another day, and each trip that has another vehicle."""
    problem, timetable = plan.problem, plan.dispatch
    own_slot = {duty.listed: slot for duty, _, slot in with_issued_slots(timetable)}
    on_that_route = {(slot.period, route): slot for slot in problem.issued_slots for route in slot.routes}
    visits = plan.decisions.visits
    for duty, trip in ((duty, duty.trip) for duty in timetable.duties if duty.trip):
        now, own = timetable.departure(duty), own_slot.get(duty.listed)
        for route, stop in zip(trip.routes, duty.stops, strict=True):
            # An area's one visit may have joined another round.
            other = on_that_route.get((duty.period, route)) if visits[route, duty.period] == 1 else None
            if not (slot := own if own and route in own.routes else other):
                continue
            about = duty.period, problem.route_name(route)
            if was := other_day(timetable, duty, slot):
                details = f"Leaves on {day_name(now)} (was {day_name(was)}); {vehicle_name(problem, duty)}"
                yield Instruction(
                    _partners(problem, duty.origin, stop), OTHER_DAY, *about, details, trip.name
                )
            elif slot.number != duty.number and stop == duty.stops[0]:
                details = f"{vehicle_name(problem, duty)} (was no. {slot.number})"
                yield Instruction(
                    _partners(problem, duty.origin), "Other vehicle", *about, details, trip.name
                )


def for_supply(plan: Plan, last: LastPlan) -> Iterator[Instruction]:
    problem, old, new = plan.problem, last.decisions.supply, plan.decisions.supply
    placed = {order.number for order in problem.placed} - {""}  # nothing can be done about those
    old = (old - added_up(problem, (order for order in last.orders if order.number in placed))).round(9)
    new = (new - problem.on_offer.placed).round(9)
    for site, period in np.argwhere(differ(old, new).any(axis=1) & problem.is_to_come).tolist():
        details = "; ".join(_differences(problem, old[site, :, period], new[site, :, period]))
        where = problem.sites[site].name
        yield Instruction(_partners(problem, site), "Supply to draw", period, where, details)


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


def _amounts(problem: Problem, load: Floats) -> list[str]:
    aboard = ((problem.items[at], load[at]) for at in np.flatnonzero(load))
    return [f"{item.name} {words.rounded(amount)} {words.unit_of(item)}".strip() for item, amount in aboard]


def _differences(problem: Problem, was: Floats, now: Floats) -> list[str]:
    found = []
    for at in np.flatnonzero(differ(was, now)):
        item, shown = problem.items[at], words.rounded if abs(now[at] - was[at]) >= 1 else words.number
        amount = f"{shown(now[at])} {words.unit_of(item)}".strip()
        found.append(f"{item.name} {amount} (was {shown(was[at])})")
    return found


def _listed(waybills: Sequence[Waybill]) -> str:
    if len(waybills) <= _MOST_WAYBILLS:
        return "; ".join(f"{waybill.label} {waybill.change}" for waybill in waybills)
    kinds = Counter(waybill.change for waybill in waybills)
    return f"{waybills[0].number} and on: " + ", ".join(f"{n:,} {change}" for change, n in kinds.items())
