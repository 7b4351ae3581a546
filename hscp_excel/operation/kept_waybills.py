"""Carries the waybills through a re-plan, disturbing as few as it can of those that partners hold."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from hscp_excel.operation.differences import differ, noticeably_other
from hscp_excel.operation.last_plan import LastPlan
from hscp_excel.operation.replay import Actuals, departed
from hscp_excel.plan.identity import plan_id
from hscp_excel.plan.plan import Plan
from hscp_excel.plan.stowing import SLACK, excess
from hscp_excel.plan.timetable.slots import other_day, with_issued_slots
from hscp_excel.plan.waybill_numbers import (
    MOST_TRIPS,
    Issuer,
    WaybillNumbers,
    register_with_lots,
    stops_by_movement,
    trip_number,
)
from hscp_excel.plan.waybill_register import Change, Register, Waybill, by_movement
from hscp_excel.problem.problem import Floats
from hscp_excel.reading.parsing.text import keyed


def with_kept_waybills(plan: Plan, last: LastPlan, actuals: Actuals) -> Plan:
    if not (before := last.register).plans:
        return plan
    reissue, gone = _Reissue(plan, before), departed(plan.problem, last, actuals)
    planned = {
        (keyed(reissue.issuer.routes[route]), period + 1): (route, period)
        for route, period in reissue.issuer.movements(plan.decisions.shipments, plan.problem.first_period)
    }
    waybills: list[Waybill] = []
    for key, issued in {**dict.fromkeys(planned, ()), **by_movement(before.waybills)}.items():
        waybills += [gone[w.number] for w in issued if w.number in gone]
        held = [replace(w, on_road=(), left_in=0) for w in issued if w.number not in gone]
        if key in planned:
            waybills += reissue.movement(*planned[key], held, len(issued))
        else:
            waybills += [w.ended(Change.CANCELLED, reissue.edition) for w in held]
    waybills.sort(key=lambda waybill: (waybill.period, waybill.route))
    plans, hand_outs = (*before.plans, plan_id(plan)), tuple(_hand_outs_before(plan, last))
    return replace(plan, waybills=Register(plans, before.seed, tuple(waybills), hand_outs))


def with_days_and_lots_revised(plan: Plan, before: Register) -> Plan:
    """A waybill bears its date and its lots, so a change in either revises it, whatever its quantities."""
    if not plan.waybills:
        return plan
    register, timetable = register_with_lots(plan), plan.dispatch
    moved = {
        trip.name for duty, trip, slot in with_issued_slots(timetable) if other_day(timetable, duty, slot)
    }

    def revised(now: Waybill) -> Waybill:
        was, edition = before.by_number.get(now.number), len(register.plans) - 1
        if not was or not now.is_live or now.left_in or now.changed_in == edition:
            return now
        if (now.round or now.label) not in moved and (not was.lots or _same_lots(was, now)):
            return now
        return replace(now, earlier=(*now.earlier, now.load), change=Change.REVISED, changed_in=edition)

    return replace(plan, waybills=replace(register, waybills=tuple(map(revised, register.waybills))))


def _same_lots(one: Waybill, other: Waybill) -> bool:
    was, now = ({load[:-1]: load.quantity for load in each.lots} for each in (one, other))
    return was.keys() == now.keys() and _same(np.array([*was.values()]), np.array([now[lot] for lot in was]))


class _Reissue:
    def __init__(self, plan: Plan, before: Register) -> None:
        self.decisions, self.issuer, self.edition = plan.decisions, Issuer(plan.problem), len(before.plans)
        self.numbers = WaybillNumbers(plan_id(plan), plan.problem.periods, self.issuer.routes)
        self.direct, self.stops = plan.decisions.direct, stops_by_movement(plan.decisions)
        self.used = {waybill.number for waybill in before.waybills}

    def movement(self, route: int, period: int, held: Sequence[Waybill], issued: int) -> Iterator[Waybill]:
        """`held` are those of the `issued` that have not left."""
        issuer, trips = self.issuer, round(self.decisions.trips[route, period])
        old = {at: issuer.positions.quantities(w.load) for at, w in enumerate(held) if w.is_live}
        made, others = self._stops(route, period, held, old)
        free = {at: load for at, load in old.items() if at not in made}
        loads, rest = self._keeping(route, self.direct[route, :, period], trips, free) if trips else ({}, [])
        for at in sorted(free.keys() - loads.keys()):
            if rest:  # the load that is most like the one it had
                likeness = np.minimum(rest, old[at]).sum(axis=1) / np.maximum(rest, old[at]).sum(axis=1)
                loads[at] = rest.pop(int(np.argmax(likeness)))
        made |= {at: issuer.waybill("", route, period, load, trips) for at, load in loads.items()}
        others += [issuer.waybill("", route, period, load, trips) for load in rest]
        for at, was in enumerate(held):
            if at not in made:
                yield was.ended(Change.CANCELLED, self.edition)
                continue
            now = replace(made[at], number=was.number)
            is_same = len(now.load) == len(was.load) and _same(issuer.positions.quantities(now.load), old[at])
            if is_same and (now.arrival, now.trips, now.round) == (was.arrival, was.trips, was.round):
                yield replace(now, earlier=was.earlier, change=was.change, changed_in=was.changed_in)
            else:
                earlier = (*was.earlier, was.load)
                yield replace(now, earlier=earlier, change=Change.REVISED, changed_in=self.edition)
        stem, count = str(self.numbers.stem(issuer.routes[route], period + 1)), issued + len(others)
        numbers = (trip_number(stem, n, max(n, count)) for n in itertools.count(issued + 1))
        for new, number in zip(others, (n for n in numbers if n not in self.used), strict=False):
            yield replace(new, number=number, change=Change.NEW, changed_in=self.edition)

    def _stops(
        self, route: int, period: int, held: Sequence[Waybill], old: dict[int, Floats]
    ) -> tuple[dict[int, Waybill], list[Waybill]]:
        """The stops that take over a held waybill, and the others.

        Plain trips have first call on their own.
        """
        made, others = dict[int, Waybill](), []
        plain = [at for at in old if not held[at].round][: round(self.decisions.trips[route, period])]
        for now in (self.issuer.stop_waybill("", *stop) for stop in self.stops[route, period]):
            if free := [at for at in old if at not in made and at not in plain]:
                made[min(free, key=lambda at: held[at].round != now.round)] = now
            else:
                others.append(now)
        return made, others

    def _keeping(
        self, route: int, wanted: Floats, trips: int, old: dict[int, Floats]
    ) -> tuple[dict[int, Floats], list[Floats]]:
        """The old loads that can stay as they are, and loads for the rest of the goods."""
        hold, afresh = self.issuer.holds[route], self.issuer.loads(route, wanted, trips)
        if len(afresh) == 1 or trips > MOST_TRIPS:
            same = [at for at, load in old.items() if _same(load, wanted)]
            return ({same[0]: wanted}, []) if same else ({}, [wanted])

        def is_as_good(loads: Sequence[Floats]) -> bool:
            packs = np.array(loads)[:, hold.pack > 0] / hold.pack[hold.pack > 0]
            over = excess(np.array(loads) @ hold.shares).sum() - excess(afresh @ hold.shares).sum()
            is_whole = np.allclose(packs, packs.round(), rtol=0, atol=1e-4)
            return len(loads) == len(afresh) and over <= SLACK and is_whole

        if old and _same(sum(old.values(), 0 * wanted), wanted) and is_as_good(list(old.values())):
            return dict(old), []
        kept: dict[int, Floats] = {}
        left = wanted.copy()
        for at, load in sorted(old.items(), key=lambda pair: -(pair[1] @ hold.shares).max().round(6)):
            rest, free = left - load, len(afresh) - len(kept) - 1
            rest[np.abs(rest) <= 1e-9 * wanted] = 0
            is_possible = (rest >= 0).all() and rest.any() == (free > 0) and load.any() and hold.takes(load)
            if is_possible and (not free or hold.takes(rest / free)):
                kept[at], left = load, rest
        while kept:
            others = list(self.issuer.loads(route, left, len(afresh) - len(kept))) if left.any() else []
            is_light = any(load @ hold.shares[:, 0] < hold.least - SLACK for load in others)
            if not is_light and is_as_good([*kept.values(), *others]):
                return kept, others
            left = left + sum(kept.popitem()[1] for _ in range(1 + len(kept) // 16))
        return {}, list(afresh)


def _same(one: Floats, other: Floats) -> bool:
    return not differ(one, other).any()


def _hand_outs_before(plan: Plan, last: LastPlan) -> Iterator[tuple[str, str, int, float]]:
    if (before := last.handed_out) is not None:
        problem = plan.problem
        differs = noticeably_other(problem, before, plan.ledger.delivered) & problem.is_to_come
        for site, item, period in np.argwhere(differs).tolist():
            names = problem.sites[site].name, problem.items[item].name
            yield *names, period + 1, float(before[site, item, period])
