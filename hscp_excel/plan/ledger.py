"""Stock, coverage and every cost, worked out from the decisions alone, with no solver."""

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any

import numpy as np

from hscp_excel.plan.areas import AtAreas, hand_out, without_dust
from hscp_excel.plan.decisions import Decisions, orders_of
from hscp_excel.plan.goods import Goods, goods_of
from hscp_excel.problem.problem import Floats, Ints, Problem
from hscp_excel.problem.schema.choices import Clock, Objective, Rules


class Cost(StrEnum):
    TRANSPORT = "Transport"
    SUPPLY = "Supply"
    HOLDING = "Holding"
    DELIVERY = "Delivery"
    FLEET = "Fleet"
    DEPRIVATION = "Deprivation"


LOGISTICS = (Cost.TRANSPORT, Cost.SUPPLY, Cost.HOLDING, Cost.DELIVERY)


@dataclass(frozen=True, eq=False)
class Ledger:
    """Arrays are [site, item, period] unless noted."""

    problem: Problem
    receipts: Floats  # [route, item, arrival period]
    drawn: Floats
    bought: Floats  # what that costs
    arrivals: Floats  # by a route
    dispatches: Floats
    closing: Floats  # stock
    owed: Floats
    delivered: Floats  # the need that areas meet
    unmet: Floats
    deprivation_at: Floats  # from unmet need alone
    costs: dict[Cost, Floats]  # [period]
    visits: float  # to areas that a round can serve
    given: Floats  # goods that are handed out for the need of their own item
    instead: Floats  # and for that of the item which they replace
    expired: Floats  # written off at the period's end
    undrawn: Floats  # what more could be ordered
    cover: Floats  # what an area's closing stock is worth to each need
    orders: Floats  # [offer, period]: still to be placed
    of_kinds: "Ledger | None" = None  # the same with kinds of lot for items, if the plan tells any apart

    @property
    def issued(self) -> Floats:
        """The goods that areas hand out. `delivered` is the need that they meet."""
        return self.given + self.instead

    @property
    def by_kind(self) -> "Ledger":
        """Its first items are the goods that may be used anywhere until the plan ends."""
        return self.of_kinds or self

    @property
    def met_by_substitutes(self) -> Floats:
        return self.problem.uses.met_by(np.zeros_like(self.given), self.instead)

    @property
    def lying(self) -> Floats:
        """Closing stock, and what is written off from now on: that too bears its Holding cost."""
        return _lying(self.problem, self.closing, self.expired)

    @property
    def out_of_turn(self) -> float:
        """Of plans that are otherwise alike, the one with less of this uses goods in their turn."""
        if self.of_kinds:
            return self.of_kinds.out_of_turn
        uses = self.problem.uses
        if uses.are_plain:
            return 0.0
        earliness = 2 - np.arange(self.problem.periods) / self.problem.periods
        return float(uses.turn @ (self.given + uses.rate[:, None] * self.instead).sum(axis=0) @ earliness)

    @property
    def opening(self) -> Floats:
        return np.concatenate([self.problem.stock[:, :, None], self.closing[:, :, :-1]], axis=2)

    @property
    def coverage(self) -> Floats:
        """The share of need to date that is met; NaN where there is no need."""
        need = self.problem.need_to_date
        return 1 - np.divide(self.unmet, need, out=np.full_like(need, np.nan), where=need > 0)

    @property
    def never_met(self) -> Floats:
        """[site, item]: need that the plan does not meet, on time or late."""
        return np.where(self.problem.carries_over, self.unmet[:, :, -1], self.unmet.sum(axis=2))

    @property
    def short_of_buffer(self) -> Floats:
        return _short_of_buffer(self.problem, self.cover)

    @property
    def spending(self) -> Floats:
        """[kind, period]: money as grants tell it apart."""
        transport = self.costs[Cost.TRANSPORT] + self.costs[Cost.FLEET]
        other = self.costs[Cost.HOLDING] + self.costs[Cost.DELIVERY]
        return np.vstack([self.bought.sum(axis=0), transport, other])

    @property
    def unused(self) -> Floats:
        """[item]: goods for it that are never handed out, or are offered from now on and not drawn."""
        own, uses = (
            (self.undrawn.sum(axis=2) + self.lying[:, :, -1]).sum(axis=0).clip(min=0),
            self.problem.uses,
        )
        return own + np.bincount(uses.replaces + 1, own * uses.rate, len(own) + 1)[1:]

    @property
    def to_come(self) -> "Ledger":
        """With the costs of only the periods that can still be planned."""
        return replace(
            self, costs={part: cost * self.problem.is_to_come for part, cost in self.costs.items()}
        )

    @property
    def logistics(self) -> float:
        return float(sum(self.costs[part].sum() for part in LOGISTICS))

    @property
    def fleet(self) -> float:
        return float(self.costs[Cost.FLEET].sum())

    @property
    def deprivation(self) -> float:
        return float(self.costs[Cost.DEPRIVATION].sum())

    @property
    def money(self) -> float:
        return self.logistics + self.fleet

    @property
    def money_by_period(self) -> Floats:
        return np.sum([self.costs[part] for part in (*LOGISTICS, Cost.FLEET)], axis=0)

    @property
    def budget_used(self) -> float:
        """What counts against Budget: all money, or under the published rules T x the delivery cost."""
        if self.problem.settings.rules is Rules.PUBLISHED:
            return self.problem.periods * float(self.costs[Cost.DELIVERY].sum())
        return self.money

    @property
    def weighted_spending(self) -> float:
        settings = self.problem.settings
        return settings.logistics_weight * self.logistics + settings.fleet_weight * self.fleet

    @property
    def weighted_total(self) -> float:
        return self.weighted_spending + self.problem.settings.deprivation_weight * self.deprivation

    @property
    def objective(self) -> float:
        """Under `needs first` this is deprivation alone: money only breaks ties."""
        needs_first = self.problem.settings.objective is Objective.NEEDS_FIRST
        return self.deprivation if needs_first else self.weighted_total


def tally(problem: Problem, decisions: Decisions) -> Ledger:
    """The consequences of these decisions, whether or not they keep the rules."""
    if not (goods := goods_of(problem)).are_the_items:
        return by_item(goods, tally(goods.problem, goods.split(decisions)))
    receipts = _receipts(problem, decisions)
    arrivals = by_site(problem, problem.destination, receipts)
    dispatches = by_site(problem, problem.origin, decisions.shipments)
    closing, expired = _closing_stock(
        problem, decisions.supply + problem.incoming + arrivals - dispatches + problem.recounted
    )
    areas = at_areas(problem, arrivals + problem.comes_regardless, decisions)
    closing[problem.is_area], expired[problem.is_area] = (
        areas.closing[problem.is_area],
        areas.expired[problem.is_area],
    )
    unmet, cover = areas.owed - areas.handed_out, problem.uses.pooled(closing)
    deprivation = deprivation_of(problem, areas.handed_out, unmet)
    trip_cost = np.array([route.cost_per_trip for route in problem.routes])
    offers, orders = problem.on_offer, orders_of(problem, decisions)
    unordered = decisions.supply - offers.placed - offers.at_sites(orders)  # as in the past it may have been
    bought = offers.placed_cost + offers.at_sites(orders * offers.price[:, None])
    bought += without_dust(unordered, decisions.supply) * problem.supply_cost
    costs = {
        Cost.TRANSPORT: np.einsum("rit,ri->t", decisions.shipments, problem.unit_transport_cost)
        + trip_cost @ decisions.trips,
        Cost.SUPPLY: bought.sum(axis=(0, 1)),
        Cost.HOLDING: np.einsum("sit,si->t", _lying(problem, closing, expired), problem.holding_cost),
        Cost.DELIVERY: delivery_cost(problem, receipts, arrivals),
        Cost.FLEET: _fleet_cost(problem, decisions),
        Cost.DEPRIVATION: deprivation.sum(axis=(0, 1)) + _buffer_cost(problem, cover),
    }
    for each in decisions.rounds:
        costs[Cost.TRANSPORT][each.period] += each.cost
    for part, spent in problem.past.spent.items() if problem.past else ():
        costs[Cost(part)][: len(spent)] = spent
    return Ledger(
        problem,
        receipts,
        decisions.supply,
        bought,
        arrivals,
        dispatches,
        closing,
        areas.owed,
        areas.handed_out,
        unmet,
        deprivation,
        costs,
        float(decisions.visits[problem.makes_rounds].sum()),
        areas.given,
        areas.instead,
        expired,
        offers.at_sites(offers.room_beside(orders)),
        cover,
        orders,
    )


def by_item(goods: Goods, ledger: Ledger) -> Ledger:
    """From the ledger of `goods.problem`. Only the typed items have needs, so every array adds up."""
    arrays = {name: values for name, values in vars(ledger).items() if isinstance(values, np.ndarray)}
    del arrays["orders"]
    summed: dict[str, Any] = {name: goods.by_item(values) for name, values in arrays.items()}
    return replace(ledger, problem=goods.typed, of_kinds=ledger, **summed)


def at_areas(problem: Problem, reaching: Floats, decisions: Decisions) -> AtAreas:
    picks = None if problem.uses.are_plain else goods_of(problem).picks_of(decisions)
    return hand_out(
        problem, reaching, decisions.handed_out, picks, problem.past.recounted if problem.past else None
    )


def keeping(problem: Problem, decisions: Decisions, kept: Floats, met: Floats) -> Decisions:
    """With areas handing out, from now on, all but `kept`; or for a need that is tied to others, `met`."""
    reaching = by_site(problem, problem.destination, _receipts(problem, decisions)) + problem.comes_regardless
    first = problem.first_period
    before = at_areas(problem, reaching, decisions)
    planned = reaching - kept
    planned[:, :, first + 1 :] += kept[:, :, first:-1]
    planned[:, :, first] += before.closing[:, :, first - 1] * (first > 0)
    planned = np.where(problem.uses.is_tied[:, None], met, np.where(kept > 0, planned, np.inf))
    planned[:, :, :first] = before.handed_out[:, :, :first]
    return replace(
        decisions, handed_out=at_areas(problem, reaching, replace(decisions, handed_out=planned)).handed_out
    )


def _lying(problem: Problem, closing: Floats, expired: Floats) -> Floats:
    return closing if problem.uses.are_plain else closing + (expired * problem.is_to_come).cumsum(axis=2)


def _receipts(problem: Problem, decisions: Decisions) -> Floats:
    receipts = problem.past.receipts.copy() if problem.past else np.zeros_like(decisions.shipments)
    first, periods = problem.first_period, problem.periods
    for transit in np.unique(problem.transit[problem.transit < periods - first]):
        routes = problem.transit == transit
        receipts[routes, :, first + transit :] += decisions.shipments[routes, :, first : periods - transit]
    return receipts


def by_site(problem: Problem, site_of_route: Ints, on_routes: Floats) -> Floats:
    total = np.zeros((len(problem.sites), *on_routes.shape[1:]))
    used = on_routes.any(axis=tuple(range(1, on_routes.ndim)))
    np.add.at(total, site_of_route[used], on_routes[used])
    return total


def _closing_stock(problem: Problem, change: Floats) -> tuple[Floats, Floats]:
    """And what is written off."""
    closing, expired = np.zeros((2, *change.shape))
    held = problem.stock
    for period in range(problem.periods):
        held = held + change[:, :, period]
        if period < problem.first_period:
            held = held.clip(min=0)  # goods that really left were there, whatever the books said
        expired[:, :, period] = held.clip(min=0) * problem.uses.is_written_off[:, period]
        closing[:, :, period] = held = held - expired[:, :, period]
    scale = np.abs(change).sum(axis=2, keepdims=True)
    return without_dust(closing, scale), without_dust(expired, scale)


def deprivation_of(problem: Problem, delivered: Floats, unmet: Floats) -> Floats:
    calendar = np.arange(1, problem.periods + 1)
    if problem.settings.clock is Clock.CALENDAR:
        suffering = unmet * calendar
    elif problem.settings.clock is Clock.SINCE_DELIVERY:
        suffering = unmet * (calendar - np.maximum.accumulate((delivered > 0) * calendar, axis=2))
    else:
        # Oldest need is served first, so what is unmet is the newest. Each pass adds those older still.
        suffering, older = unmet.copy(), unmet * problem.carries_over[:, None]
        for age in range(1, problem.periods):
            older = (older[:, :, 1:] - problem.need[:, :, 1 : problem.periods - age + 1]).clip(min=0)
            suffering[:, :, age:] += older
    for tenths in range(1, 10) if problem.settings.fairness else ():
        suffering += problem.settings.fairness * (unmet - tenths * problem.need_to_date / 10).clip(min=0)
    cost = suffering * np.array([item.deprivation_rate for item in problem.items])[:, None]
    cost[:, :, -1] += unmet[:, :, -1] * [item.shortfall_cost for item in problem.items]
    return cost * np.array([site.priority for site in problem.sites])[:, None, None]


def _short_of_buffer(problem: Problem, cover: Floats) -> Floats:
    return without_dust((problem.buffer - cover.clip(min=0)).clip(min=0), problem.buffer)


def _buffer_cost(problem: Problem, cover: Floats) -> Floats | float:
    if not problem.buffer_days.any():
        return 0.0
    return np.einsum("sit,si->t", _short_of_buffer(problem, cover), problem.buffer_rate)


def vehicle_hours(problem: Problem, decisions: Decisions) -> Floats:
    """[vehicle, period]: hours on the road. A long trip runs on into the periods after its own."""
    route, period = np.nonzero(decisions.trips)
    journeys: list[tuple[Any, ...]] = [
        *zip(route, period, problem.route_hours[route], decisions.trips[route, period], strict=True)
    ]
    journeys += [(each.routes[0], each.period, each.hours, 1) for each in decisions.rounds]
    hours = np.zeros((len(problem.vehicles), 2 * problem.periods))
    first_stop, leaves, to_go, how_many = np.array(journeys, dtype=float).reshape(-1, 4).T
    vehicle = problem.vehicle[first_stop.astype(np.intp)]
    for later in range(problem.periods):
        if not to_go.any():
            break
        now = np.minimum(to_go, problem.trip_hours_a_period[vehicle])
        np.add.at(hours, (vehicle, leaves.astype(np.intp) + later), now * how_many)
        to_go = to_go - now
    return hours[:, : problem.periods]


def vehicle_trips(problem: Problem, decisions: Decisions) -> Floats:
    """[vehicle, period]: a round is one trip."""
    made = np.zeros((len(problem.vehicles), problem.periods))
    np.add.at(made, problem.vehicle, decisions.trips)
    for each in decisions.rounds:
        made[problem.vehicle[each.routes[0]], each.period] += 1
    return made


def delivery_cost(problem: Problem, receipts: Floats, arrivals: Floats) -> Floats:
    fixed = np.array([site.delivery_cost for site in problem.sites])[problem.is_area]
    handled = by_site(problem, problem.destination, receipts * problem.handling.T[problem.vehicle, :, None])
    handled, received = handled[problem.is_area], arrivals[problem.is_area] > 0
    if problem.settings.rules is Rules.FIELD:
        return fixed @ received.any(axis=1) + handled.sum(axis=(0, 1))
    eta = fixed + handled.sum(axis=(1, 2))
    return eta @ received.sum(axis=1) / problem.periods


def _fleet_cost(problem: Problem, decisions: Decisions) -> Floats:
    loaded = decisions.shipments.sum(axis=1) > 0
    cost = np.zeros(problem.periods)
    for index, vehicle in enumerate(problem.vehicles):
        cost += vehicle.fixed_cost * loaded[problem.vehicle == index].any(axis=0)
    return cost
