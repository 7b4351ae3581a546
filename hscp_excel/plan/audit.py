"""Checks decisions against every rule, with no solver. No plan is shown unless it passes."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np
from numpy.typing import ArrayLike

from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.decisions import Decisions, large_pack_loads, load_in, pack_shares
from hscp_excel.plan.funding import shared_out
from hscp_excel.plan.goods import goods_of
from hscp_excel.plan.ledger import Cost, Ledger, by_item, tally, vehicle_hours, vehicle_trips
from hscp_excel.plan.round_audit import round_breaches
from hscp_excel.problem.grants import kind_names
from hscp_excel.problem.problem import Flags, Floats, Override, Problem
from hscp_excel.problem.schema.choices import Measure, Rules, SiteType

TOLERANCE = 1e-6


@dataclass(frozen=True)
class Breach:
    """The first place where a rule is broken."""

    rule: str
    message: str


def audit(
    problem: Problem, decisions: Decisions, baseline: Baseline | None = None
) -> tuple[Ledger, list[Breach]]:
    """Pass `baseline` to save working it out again when auditing many plans for one problem."""
    if not (goods := goods_of(problem)).are_the_items:
        of_goods = goods.problem.derived.setdefault("baseline", Baseline(goods.problem))
        ledger, breaches = audit(goods.problem, goods.split(decisions), of_goods)
        return by_item(goods, ledger), breaches
    ledger = tally(problem, decisions)
    evidence = _Evidence(problem, decisions, ledger, baseline or Baseline(problem))
    checks = {**_COMMON, **(_FIELD if problem.settings.rules is Rules.FIELD else _PUBLISHED)}
    return ledger, [Breach(rule, message) for rule, check in checks.items() for message in check(evidence)]


@dataclass(frozen=True)
class _Evidence:
    problem: Problem
    decisions: Decisions
    ledger: Ledger
    baseline: Baseline

    @cached_property
    def direct(self) -> Floats:
        return self.decisions.direct

    def first(self, broken: Flags, axes: str, what: str) -> Iterator[str]:
        """Describes the first True in `broken`, whose axes are named in `axes` and end with the period."""
        problem = self.problem
        broken = broken & problem.is_to_come
        if not broken.any():
            return
        name: dict[str, Callable[[int], str]] = {
            "route": problem.route_name,
            "site": lambda index: problem.sites[index].name,
            "item": lambda index: problem.items[index].name,
            "kind": lambda index: kind_names(problem)[index],
            "vehicle": lambda index: problem.vehicles[index].name,
        }
        *place, period = np.argwhere(broken)[0]
        names = [name[axis](index) for axis, index in zip(axes.split(), place, strict=True)]
        yield f"{', '.join([*names, f'period {period + 1}'])}: {what}"


def _over(amount: ArrayLike, limit: ArrayLike, scale: ArrayLike = 0.0) -> Flags:
    return np.asarray(np.subtract(amount, limit) > TOLERANCE * (1 + np.maximum(np.abs(limit), scale)))


def _quantities(e: _Evidence) -> Iterator[str]:
    d = e.decisions
    for values, axes in ((d.shipments, "route item"), (d.trips, "route"), (d.supply, "site item")):
        yield from e.first(~np.isfinite(values) | (values < 0), axes, "not a quantity of zero or more")


def _transit(e: _Evidence) -> Iterator[str]:
    loaded = (e.decisions.shipments > 0).any(axis=1)
    yield from e.first(loaded & ~e.problem.route_open, "route", "closed, or arrives after the last period")


def _use_by(e: _Evidence) -> Iterator[str]:
    problem = e.problem
    too_late = np.arange(problem.periods) + problem.transit[:, None, None] > problem.uses.last[:, None]
    yield from e.first(
        (e.decisions.shipments > 0) & too_late, "route item", "it would arrive too late to be used"
    )
    wasted = _over(
        e.ledger.expired, e.baseline.idle.expired + problem.pack[:, None], e.ledger.arrivals.cumsum(axis=2)
    )
    yield from e.first(
        wasted & problem.is_area[:, None, None], "site item", "it is sent only to expire there"
    )


def _only_for(e: _Evidence) -> Iterator[str]:
    barred = ~e.problem.uses.is_allowed[e.problem.destination, :, None]
    yield from e.first((e.decisions.shipments > 0) & barred, "route item", "it is only for other areas")


def _supply(e: _Evidence) -> Iterator[str]:
    offers, drawn = e.problem.on_offer, e.decisions.supply
    offered, in_time = (offers.placed + offers.at_sites(each) for each in (offers.unordered, offers.in_time))
    yield from e.first(_over(drawn, offered), "site item", "more drawn than offered")
    too_soon = _over(drawn, in_time) & ~_over(drawn, offered)
    yield from e.first(too_soon, "site item", "there is no time left to order it")
    yield from e.first(_over(offers.placed, drawn), "site item", "an order that is placed has been cut")


def _order_terms(e: _Evidence) -> Iterator[str]:
    offers, orders = e.problem.on_offer, e.ledger.orders
    too_small = (orders > 0) & _over(offers.minimum[:, None], orders)
    yield from e.first(offers.at_sites(too_small) > 0, "site item", "an order is under Minimum order")
    too_much = (orders > 0) & _over(orders.cumsum(axis=1), offers.total_left[:, None])
    yield from e.first(offers.at_sites(too_much) > 0, "site item", "orders are over Contract total")


def _grants(e: _Evidence) -> Iterator[str]:
    if e.problem.grants:
        costs = e.ledger.spending * e.problem.is_to_come
        unpaid = costs - shared_out(costs, *e.baseline.grants).sum(axis=0)
        yield from e.first(_over(unpaid, 0, costs.sum()), "kind", "no grant can pay for all of this")


def _stock(e: _Evidence) -> Iterator[str]:
    overdrawn = _over(-e.ledger.closing, 0, e.ledger.dispatches.cumsum(axis=2) / 100)
    yield from e.first(overdrawn, "site item", "more dispatched than is there")


def _capacities(e: _Evidence) -> Iterator[str]:
    for capacity in e.problem.capacities:
        sizes, site = e.problem.counted_by(capacity), capacity.site
        name = e.problem.sites[site].name
        stored, sent = sizes @ e.ledger.closing[site], sizes @ e.ledger.dispatches[site]
        yield from e.first(
            _over(stored, e.baseline.storage(capacity)), "", f"over {capacity.column} at {name}"
        )
        yield from e.first(_over(sent, capacity.throughput), "", f"over Throughput at {name}")
    kg = load_in(Measure.KG, e.problem, e.decisions.shipments)
    yield from e.first(_over(kg, e.problem.column("Routes", "Max kg")[:, None]), "route", "over Max kg")


def _trips(e: _Evidence) -> Iterator[str]:
    problem, shipments, trips = e.problem, e.direct, e.decisions.trips
    loaded = (shipments > 0).any(axis=1)
    has_hold = np.array([vehicle.has_hold for vehicle in problem.vehicles], dtype=bool)[problem.vehicle]
    yield from e.first(trips != trips.round(), "route", "trips are not a whole number")
    yield from e.first(loaded != (trips > 0), "route", "a load with no trip, or a trip with no load")
    yield from e.first((trips > 1) & ~has_hold[:, None], "route", "this vehicle takes any load in one trip")
    for measure, hold in problem.holds.items():
        too_much = _over(load_in(measure, problem, shipments), hold[:, None] * trips.clip(min=1))
        yield from e.first(too_much, "route", f"the trips do not hold the load in {measure}")
    made = vehicle_trips(problem, e.decisions)
    yield from e.first(
        made > problem.column("Vehicles", "Trips per period")[:, None], "vehicle", "over Trips per period"
    )
    least_kg = problem.least_kg[:, None] * trips
    yield from e.first(
        _over(least_kg, load_in(Measure.KG, problem, shipments)), "route", "under Minimum load"
    )


def _packs(e: _Evidence) -> Iterator[str]:
    yield from e.first(_splits_a_pack(e.problem, e.decisions.shipments), "route item", "not whole packs")


def _orders_in_packs(e: _Evidence) -> Iterator[str]:
    offers = e.problem.on_offer
    split = offers.at_sites(_over(e.ledger.orders, offers.in_packs(e.ledger.orders))) > 0
    split |= _splits_a_pack(e.problem, e.decisions.supply - offers.placed)
    yield from e.first(split, "site item", "not whole packs")


def _splits_a_pack(problem: Problem, amounts: Floats) -> Flags:
    pack = problem.pack[:, None]
    packs = np.divide(amounts, pack, out=np.zeros_like(amounts), where=pack > 0)
    return np.abs(packs - packs.round()) > TOLERANCE


def _whole_packs_on_a_trip(e: _Evidence) -> Iterator[str]:
    problem, shipments = e.problem, e.direct
    too_large = (pack_shares(problem).max(axis=2) > 1 + TOLERANCE)[:, :, None] & (shipments > 0)
    yield from e.first(too_large, "route item", "one pack is more than a trip holds")
    needed = np.zeros_like(e.decisions.trips)
    for route, period, _, loads in large_pack_loads(problem, shipments):
        needed[route, period] = len(loads)
    yield from e.first(
        needed > e.decisions.trips.clip(min=1), "route", "the packs do not fit whole on the trips"
    )


def _vehicle_hours(e: _Evidence) -> Iterator[str]:
    # In a re-plan, trips that have left may already take more than there is.
    allowed = np.maximum(e.problem.fleet_hours, vehicle_hours(e.problem, e.baseline.decisions))
    too_many = _over(vehicle_hours(e.problem, e.decisions), allowed)
    yield from e.first(too_many, "vehicle", "more hours than its Number of vehicles can work")


def _rounds(e: _Evidence) -> Iterator[str]:
    yield from islice(round_breaches(e.problem, e.decisions.rounds), 1)
    yield from e.first(e.direct < 0, "route item", "more is on rounds than is shipped")


def broken_overrides(problem: Problem, decisions: Decisions) -> Iterator[tuple[Override, int]]:
    """Each with the first period in which it is not kept."""
    visits = decisions.visits if problem.overrides else decisions.trips
    for row in problem.overrides:
        counted = (
            visits if row.item is None else decisions.shipments[:, problem.uses.item == row.item].sum(axis=1)
        )
        total = counted[row.routes_in(problem)].sum(axis=0)
        if (broken := (_over(total, row.most) | _over(row.least, total)) & row.periods_in(problem)).any():
            yield row, int(broken.argmax())


def _overrides(e: _Evidence) -> Iterator[str]:
    for override, period in broken_overrides(e.problem, e.decisions):
        yield f"period {period + 1}: row {override.row} of Overrides is not kept"


def _backlog(e: _Evidence) -> Iterator[str]:
    problem, ledger, planned = e.problem, e.ledger, e.decisions.handed_out
    if planned is not None:
        planned = np.where(planned == np.inf, ledger.delivered, planned)
        yield from e.first(~(planned >= 0), "site item", "not a quantity of zero or more")
        yield from e.first(
            _over(planned, ledger.delivered), "site item", "more handed out than is there or owed"
        )
    ahead = problem.periods_ahead[:, :, None]
    to_date = problem.need.cumsum(axis=2)
    last = (np.arange(problem.periods) + ahead).clip(max=problem.periods - 1)
    allowed = np.take_along_axis(to_date, last, axis=2) - to_date + problem.spare_pack[:, :, None]
    allowed += problem.buffer
    # An area may always keep what it has without being sent anything more, or the rest of a pack.
    allowed = np.maximum(allowed, e.baseline.may_keep)
    too_much = _over(ledger.cover, allowed, problem.need_to_date)
    what = "more delivered than is owed, or than Stock ahead days allows"
    yield from e.first(too_much & problem.is_area[:, None, None], "site item", what)


def _minimum_service(e: _Evidence) -> Iterator[str]:
    base = e.problem.need if e.problem.settings.rules is Rules.FIELD else e.ledger.owed
    arrivals, already = (e.problem.uses.pooled(each.arrivals) for each in (e.ledger, e.baseline.idle))
    too_small = (arrivals > 0) & (already == 0) & _over(base * e.problem.minimum_service, arrivals)
    yield from e.first(too_small, "site item", "a delivery below Minimum service")


def _spread(e: _Evidence, highs: Floats, lows: Floats) -> Iterator[str]:
    spread = np.fmax.reduce(highs, axis=0) - np.fmin.reduce(lows, axis=0)
    unfair = _over(spread, e.problem.settings.equity_tolerance)
    yield from e.first(unfair, "item", "areas differ by more than Equity tolerance")


def _field_equity(e: _Evidence) -> Iterator[str]:
    coverage = np.where(e.baseline.compared, e.ledger.coverage, np.nan)
    yield from _spread(e, coverage - e.baseline.head_start, coverage)


def _field_budget(e: _Evidence) -> Iterator[str]:
    if _over(e.ledger.budget_used, e.baseline.budget):
        yield "spending is over Budget"
    yield from e.first(
        _over(e.ledger.money_by_period, e.baseline.period_budget), "", "over this period's Budget"
    )


def _published_equity(e: _Evidence) -> Iterator[str]:
    owed = e.ledger.owed
    share = np.divide(e.ledger.delivered, owed, out=np.full_like(owed, np.nan), where=owed > 0)
    yield from _spread(e, share, share)


def _published_budget(e: _Evidence) -> Iterator[str]:
    if _over(e.ledger.budget_used, e.baseline.budget):
        yield "the number of periods times the delivery cost is over Budget"
    too_dear = _over(e.ledger.costs[Cost.DELIVERY].sum(), e.problem.period_budget)
    yield from e.first(too_dear, "", "the delivery cost is over this period's Budget")


def _pass_through(e: _Evidence) -> Iterator[str]:
    problem, ledger = e.problem, e.ledger
    kept = _over(ledger.closing, 0, ledger.dispatches.cumsum(axis=2) / 100)
    kept &= ~(problem.is_type(SiteType.CENTRE) | problem.is_area)[:, None, None]
    yield from e.first(kept, "site item", "only centres hold stock")
    for site in np.flatnonzero(problem.is_type(SiteType.NGO)):
        for index, vehicle in enumerate(problem.vehicles):
            by_vehicle = problem.vehicle == index
            came = ledger.receipts[by_vehicle & (problem.destination == site)].sum(axis=0)
            left = e.decisions.shipments[by_vehicle & (problem.origin == site)].sum(axis=0)
            what = f"in and out of {problem.sites[site].name} differ for {vehicle.name}"
            yield from e.first(_over(came, left) | _over(left, came), "item", what)


_Checks = dict[str, Callable[[_Evidence], Iterator[str]]]
_COMMON: _Checks = {
    "quantities": _quantities,
    "transit": _transit,
    "use by": _use_by,
    "only for": _only_for,
    "supply": _supply,
    "order terms": _order_terms,
    "stock": _stock,
    "capacities": _capacities,
    "trips": _trips,
    "packs": _packs,
    "orders in packs": _orders_in_packs,
    "whole packs on a trip": _whole_packs_on_a_trip,
    "vehicle hours": _vehicle_hours,
    "rounds": _rounds,
    "overrides": _overrides,
    "backlog": _backlog,
    "minimum service": _minimum_service,
}
_FIELD: _Checks = {"equity": _field_equity, "budget": _field_budget, "grants": _grants}
_PUBLISHED: _Checks = {
    "equity": _published_equity,
    "budget": _published_budget,
    "pass-through": _pass_through,
}
