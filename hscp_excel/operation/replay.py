"""From a log to what is reported of each shipment, and to what became of each waybill."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from hscp_excel.operation.accounts import Account, accounts_of
from hscp_excel.operation.facts import ACTUALS, Counted, Listed, Shipped, TripsMade
from hscp_excel.operation.last_plan import LastPlan
from hscp_excel.operation.operation_log import Log
from hscp_excel.plan.name_lookup import Positions
from hscp_excel.plan.waybill_register import Change, RouteName, Waybill
from hscp_excel.problem.problem import Floats, Problem
from hscp_excel.reading.parsing.text import name_key

RouteItemPeriod = tuple[int, int, int]  # route, item, dispatch period
Arrivals = list[tuple[int, float]]  # period, quantity


@dataclass
class Actuals:
    """What has been reported of the periods that have passed. Periods count from 0."""

    dispatched: dict[RouteItemPeriod, float] = field(default_factory=dict)
    receipts: dict[RouteItemPeriod, Arrivals] = field(default_factory=dict)
    trips: dict[tuple[int, int], int] = field(default_factory=dict)  # by route and period
    counts: dict[tuple[int, int, int], float] = field(default_factory=dict)  # by site, item and period
    lot_counts: dict[tuple[int, int, int], dict[str, float]] = field(
        default_factory=dict
    )  # likewise, by name
    complete_periods: set[int] = field(default_factory=set)  # nothing moved but what is reported
    listed_periods: set[int] = field(default_factory=set)  # those, and those said to have gone as planned
    confirmed: dict[RouteItemPeriod, float] = field(default_factory=dict)  # what someone has said arrived
    accounts: dict[RouteItemPeriod, list[Account]] = field(default_factory=lambda: defaultdict(list))
    typed: set[RouteItemPeriod] = field(default_factory=set)  # given whole on Actuals, whatever waybills say

    @property
    def periods(self) -> set[int]:
        reported = (*self.dispatched, *self.trips, *self.counts, *self.lot_counts)
        return self.listed_periods | {at[-1] for at in reported}


def _shipment(places: Positions, route: RouteName, item: str, period: int) -> RouteItemPeriod:
    return places.route(*route), places.of("item", item), period - 1


def actuals_of(log: Log, problem: Problem, last: LastPlan, first: int) -> Actuals:
    places, actuals = Positions(problem), Actuals()
    actuals.complete_periods = {f.period - 1 for f in log.standing(Listed) if f.value and f.period <= first}
    actuals.listed_periods = {f.period - 1 for f in log.standing(Listed) if f.period <= first}
    _from_waybills(actuals, accounts_of(log, last.register), places, first)
    for fact in log.standing(Shipped):
        if min(at := _shipment(places, fact.route, fact.item, fact.period)) >= 0 and fact.period <= first:
            actuals.dispatched[at], arrivals, actuals.confirmed[at] = fact.value
            actuals.receipts[at] = [(period - 1, quantity) for period, quantity in arrivals]
            actuals.typed.add(at)
            actuals.trips.pop(at[::2], None)
    for made in log.standing(TripsMade):
        if made.value is not None and (route := places.route(*made.route)) >= 0 and made.period <= first:
            actuals.trips[route, made.period - 1] = made.value
    for count in sorted(log.standing(Counted), key=lambda count: count.source == ACTUALS):
        at = places.of("site", count.site), places.of("item", count.item), count.period - 1
        if min(at) < 0 or count.period > first:
            continue
        if count.lot:
            actuals.lot_counts.setdefault(at, {})[name_key(count.lot)] = count.value
        else:
            actuals.counts[at] = count.value
    return actuals


def _from_waybills(actuals: Actuals, accounts: Sequence[Account], places: Positions, first: int) -> None:
    """A report of one truck makes its shipment the sum of its trucks. The silent ones went as planned."""
    reported, trucks = set(), defaultdict[tuple[int, int], dict[str, int]](dict)
    for account in accounts:
        waybill, at = account.waybill, _shipment(places, account.route, account.item, account.period)
        if not account.is_assumed:
            reported |= {at, _shipment(places, waybill.route, account.item, waybill.period)}
        if account.dispatched or account.counted:
            actuals.accounts[at].append(account)
            if not (account.is_assumed and at[2] in actuals.complete_periods):
                so_far = trucks[at[::2]].get(waybill.number, 0)
                trucks[at[::2]][waybill.number] = max(so_far, account.trips)
    for at in sorted(at for at in reported if min(at) >= 0 and at[2] < first):
        went = [a for a in actuals.accounts[at] if a.waybill.number in trucks[at[::2]]]
        actuals.dispatched[at] = sum(account.dispatched for account in went)
        actuals.receipts[at] = [(period - 1, quantity) for a in went for period, quantity in a.arrivals]
        actuals.confirmed[at] = sum(a.received.quantity or 0 for a in went if a.received)
        actuals.trips[at[::2]] = sum(trucks[at[::2]].values())


def departed(problem: Problem, last: LastPlan, actuals: Actuals) -> dict[str, Waybill]:
    """By number, each waybill that has left or should have: whether it did, and what is still on the road."""
    first, left_in = problem.first_period, dict[str, int]()
    coming: dict[str, dict[int, dict[str, float]]] = defaultdict(lambda: defaultdict(dict))
    for at, accounts in actuals.accounts.items():
        for account, arrivals in _shared(problem, last, actuals, at, accounts) if at[2] < first else ():
            left_in[account.waybill.number] = at[2] + 1
            for period, quantity in arrivals:
                if quantity and first < period <= problem.periods:
                    coming[account.waybill.number][period][account.item] = quantity
    settled = {}
    for waybill in last.register.waybills:
        number, change = waybill.number, waybill.change
        if number in left_in:
            change = Change.NONE if change is Change.NOT_SENT else change
            on_road = tuple(sorted(coming[number].items()))
            settled[number] = replace(waybill, change=change, on_road=on_road, left_in=left_in[number])
        elif waybill.period <= first:
            missed = waybill.ended(Change.NOT_SENT, len(last.register.plans)) if waybill.is_live else waybill
            settled[number] = replace(missed, on_road=(), left_in=0)
    return settled


def _shared(
    problem: Problem, last: LastPlan, actuals: Actuals, at: RouteItemPeriod, accounts: Sequence[Account]
) -> Iterator[tuple[Account, Arrivals]]:
    """Each truck that left, with its arrivals. If only their total is known, the last out come last."""
    assert problem.past
    sent = float(problem.past.shipments[at]) if min(at) >= 0 else 0
    room: Floats = np.array([account.dispatched for account in accounts])
    if min(at) < 0 or (at not in actuals.typed and np.isclose(room.sum(), sent)):
        yield from ((account, account.arrivals) for account in accounts)
    elif sent:
        shares: list[dict[int, float]] = [defaultdict(float) for _ in accounts]
        for arrival, quantity in sorted(actuals.receipts.get(at, [(int(last.due[at]), sent)])):
            fitting = np.flatnonzero(np.isclose(room, quantity)).tolist()
            trips = fitting[:1] or np.flatnonzero(room).tolist() or [0]
            for trip in trips:
                put = quantity if trip == trips[-1] else min(quantity, float(room[trip]))
                shares[trip][arrival + 1] += put
                room[trip], quantity = max(0, room[trip] - put), quantity - put
        yield from ((account, list(share.items())) for account, share in zip(accounts, shares, strict=True))
