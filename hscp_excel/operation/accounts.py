"""One account of each line of each waybill. Each end's word stands for what happened there."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from hscp_excel.operation.facts import NO_PLAN, Dispatched, Heard, Part, Party, Received, Report
from hscp_excel.operation.operation_log import Log
from hscp_excel.plan.waybill_register import Change, Register, RouteName, Waybill
from hscp_excel.reading.parsing.text import name_key

_Dispute = tuple[Report, Report]  # the one that stands, and one that says otherwise


@dataclass(frozen=True)
class Account:
    waybill: Waybill
    item: str
    sent: Report | None = None
    received: Report | None = None
    overruled: tuple[_Dispute, ...] = ()
    # These three are the truck's, as far as any of its items tells.
    route: RouteName = ()
    left: int = 0
    due: int = 0

    @property
    def planned(self) -> float:
        return sum(n for name, n in self.waybill.load.items() if name_key(name) == name_key(self.item))

    @property
    def is_assumed(self) -> bool:
        as_issued = self.waybill.route, self.waybill.period, self.waybill.arrival
        return not (self.sent or self.received) and (self.route, self.left, self.due) == as_issued

    @property
    def period(self) -> int:
        return (self.sent.period if self.sent else None) or self.left

    @property
    def trips(self) -> int:
        """Loads that were not on the plan share one number for their road, and each row is a truck."""
        reports = (self.sent, self.received) if self.waybill.changed_in == NO_PLAN else ()
        return max([self.waybill.trips, *(len(report.parts) for report in reports if report)])

    @property
    def counted(self) -> float | None:
        """What arrived, if every part of it has been counted."""
        is_whole = self.received and all(part.quantity is not None for part in self.received.parts)
        return self.received.quantity if self.received and is_whole else None

    @property
    def dispatched(self) -> float:
        """If no one has said, the waybill's figure; or its earlier revision's, if that is what came."""
        for said in (self.sent.quantity, self.sent.planned) if self.sent else ():
            if said is not None:
                return said
        came = self.received and self.received.quantity
        if came and self.received and came == self.received.planned:
            return came
        has_left = self.waybill.change is not Change.CANCELLED or came or self.sent
        return max(came or 0, self.planned if has_left else 0)

    @property
    def arrivals(self) -> list[tuple[int, float]]:
        """Period and quantity. A part that no one has counted bears whatever the others leave."""
        parts = self.received.parts if self.received else (Part(None, None),)
        rest = max(0.0, self.dispatched - sum(part.quantity or 0 for part in parts))
        arrivals: dict[int, float] = defaultdict(float)
        for period, quantity in parts:
            arrivals[max(self.period, period or self.due)] += rest if quantity is None else quantity
            rest *= quantity is not None
        return sorted(arrivals.items())


def accounts_of(log: Log, register: Register) -> list[Account]:
    order = {heard.source: at for at, heard in enumerate(log.standing(Heard))}
    reports: dict[str, dict[str, list[Report]]] = defaultdict(lambda: defaultdict(list))
    for report in sorted(log.standing(Report), key=lambda each: (each.pack, order.get(each.source, -1))):
        if report.parts:
            reports[report.waybill][name_key(report.item)].append(report)
    return [line for waybill in register.waybills for line in _of_truck(waybill, reports[waybill.number])]


def _of_truck(waybill: Waybill, reports: dict[str, list[Report]]) -> Iterator[Account]:
    items = {key: heard[-1].item for key, heard in reports.items()} | {name_key(n): n for n in waybill.load}
    everything = [report for heard in reports.values() for report in heard]
    diverted_in = min((report.pack for report in everything if report.site), default=math.inf)
    on_site = [report for report in everything if report.site or not _only_agrees(report, diverted_in)]
    site = next((r.site for r in _by_trust(on_site, Party.RECEIVER) if r.site or r.party is Party.USER), "")
    accounts = []
    for key, item in items.items():
        heard = reports.get(key, [])
        sent, others = _settled([r for r in heard if isinstance(r, Dispatched)], Party.SENDER, 0)
        # Those who were waiting for a diverted load rightly say that nothing came.
        came = [r for r in heard if isinstance(r, Received) and not (site and r.quantity == 0 and not r.site)]
        received, more = _settled(came, Party.RECEIVER, Account(waybill, item, sent).dispatched)
        accounts.append(Account(waybill, item, sent, received, (*others, *more)))
    transit = waybill.arrival - waybill.period
    left_in = [a.sent.period for a in accounts if a.sent and a.sent.period and a.dispatched]
    came_in = [p.period for a in accounts if a.received for p in a.received.parts if p.period]
    is_early = min(came_in, default=math.inf) < waybill.period
    left = min(left_in, default=max(1, min(came_in) - transit) if is_early else waybill.period)
    due, route = max(left, min(came_in, default=left + transit)), waybill.route
    for account in accounts:
        yield replace(account, route=(route[0], site, route[2]) if site else route, left=left, due=due)


def _only_agrees(report: Report, pack: float) -> bool:
    """A later pack's sheet does not show what was reported before, so "yes" on it takes nothing back."""
    return report.is_implied and report.pack > pack


def _by_trust(reports: Sequence[Report], own: Party) -> list[Report]:
    """The latest report of each party, the most trusted first."""
    trust = (Party.USER, own, Party.COORDINATOR, Party.SENDER, Party.RECEIVER)
    return sorted({r.party: r for r in reports}.values(), key=lambda report: trust.index(report.party))


def _settled(heard: Sequence[Report], own: Party, most: float) -> tuple[Report | None, list[_Dispute]]:
    latest: dict[Party, Report] = {}
    overruled = []
    for report in heard:
        if before := latest.get(report.party):
            report = _after(before, report, most)
            if _differ(before, report) and not set(before.parts) < set(report.parts):
                overruled.append((report, before))
        latest[report.party] = report
    if not (ranked := _by_trust(list(latest.values()), own)):
        return None, []
    best = next((report for report in ranked if report.quantity is not None), ranked[0])
    if ranked[0].party is Party.USER and ranked[0].period and best is not ranked[0]:
        best = replace(ranked[0], parts=(Part(ranked[0].period, best.quantity),))
    for other in ranked:
        overruled += [(best, other)] * _differ(best, other)
        best = _dated(best, other)
    return best, overruled


def _after(before: Report, now: Report, most: float) -> Report:
    """A blank takes nothing back. A re-plan's sheet may speak of only the part that was still on the road."""
    if _only_agrees(now, before.pack) and all(part.quantity is not None for part in before.parts):
        return before
    if now.quantity is None and before.quantity is not None:
        if len(before.parts) == 1 and now.period:  # only the date is new
            return replace(now, parts=(Part(now.period, before.quantity),))
        return _dated(before, now)
    earlier = [part for part in before.parts if part.quantity and (part.period or math.inf) < now.pack]
    is_the_rest = all((part.period or math.inf) >= now.pack for part in now.parts)
    if earlier and is_the_rest and sum(p.quantity or 0 for p in (*earlier, *now.parts)) <= most * (1 + 1e-9):
        return replace(now, parts=(*earlier, *now.parts))
    return _dated(now, before)


def _dated(report: Report, other: Report) -> Report:
    return replace(report, parts=tuple(Part(p.period or other.period, p.quantity) for p in report.parts))


def _differ(one: Report, other: Report) -> bool:
    pairs = (one.quantity, other.quantity), (one.period, other.period)
    return any(a is not None and b is not None and not math.isclose(a, b) for a, b in pairs)
