"""Stock, coverage and every cost, worked out from the decisions alone, with no solver."""

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any

import numpy as np

from hscp_excel.plan.areas import AtAreas, hand_out, without_dust
from hscp_excel.plan.decisions import Decisions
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
    arrivals: Floats  # by a route
    dispatches: Floats
    closing: Floats  # stock
    owed: Floats
    delivered: Floats  # what areas hand out
    unmet: Floats
    deprivation_at: Floats  # from unmet need alone
    costs: dict[Cost, Floats]  # [period]
    visits: float  # to areas that a round can serve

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
        return _short_of_buffer(self.problem, self.closing)

    @property
    def unused(self) -> Floats:
        """[item]: goods that are in stock at the end, or are offered from now on and not drawn."""
        lapsing = (self.problem.in_packs(self.problem.supply) - self.drawn) * self.problem.is_to_come
        return (lapsing.sum(axis=2) + self.closing[:, :, -1]).sum(axis=0).clip(min=0)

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
    receipts = _receipts(problem, decisions)
    arrivals = by_site(problem, problem.destination, receipts)
    dispatches = by_site(problem, problem.origin, decisions.shipments)
    closing = _closing_stock(
        problem, decisions.supply + problem.incoming + arrivals - dispatches + problem.recounted
    )
    reaching = arrivals + problem.comes_regardless
    owed, delivered, kept = at_areas(problem, reaching, decisions.handed_out)
    closing[problem.is_area] = kept[problem.is_area]
    unmet = owed - delivered
    deprivation = deprivation_of(problem, delivered, unmet)
    trip_cost = np.array([route.cost_per_trip for route in problem.routes])
    costs = {
        Cost.TRANSPORT: np.einsum("rit,ri->t", decisions.shipments, problem.unit_transport_cost)
        + trip_cost @ decisions.trips,
        Cost.SUPPLY: (decisions.supply * problem.supply_cost).sum(axis=(0, 1)),
        Cost.HOLDING: np.einsum("sit,si->t", closing, problem.holding_cost),
        Cost.DELIVERY: delivery_cost(problem, receipts, arrivals),
        Cost.FLEET: _fleet_cost(problem, decisions),
        Cost.DEPRIVATION: deprivation.sum(axis=(0, 1)) + _buffer_cost(problem, closing),
    }
    for each in decisions.rounds:
        costs[Cost.TRANSPORT][each.period] += each.cost
    for part, spent in problem.past.spent.items() if problem.past else ():
        costs[Cost(part)][: len(spent)] = spent
    return Ledger(
        problem,
        receipts,
        decisions.supply,
        arrivals,
        dispatches,
        closing,
        owed,
        delivered,
        unmet,
        deprivation,
        costs,
        float(decisions.visits[problem.makes_rounds].sum()),
    )


def at_areas(problem: Problem, reaching: Floats, planned: Floats | None) -> AtAreas:
    recounted = problem.past.recounted if problem.past else None
    return hand_out(problem.need, reaching, problem.carries_over, planned, recounted)


def keeping(problem: Problem, decisions: Decisions, kept: Floats) -> Decisions:
    """With areas handing out, from now on, all but `kept` [site, item, period]."""
    reaching = by_site(problem, problem.destination, _receipts(problem, decisions)) + problem.comes_regardless
    first = problem.first_period
    before = at_areas(problem, reaching, decisions.handed_out)
    planned = reaching - kept
    planned[:, :, first + 1 :] += kept[:, :, first:-1]
    planned[:, :, first] += before.closing[:, :, first - 1] * (first > 0)
    planned = np.where(kept > 0, planned, np.inf)
    planned[:, :, :first] = before.handed_out[:, :, :first]
    return replace(decisions, handed_out=at_areas(problem, reaching, planned).handed_out)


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


def _closing_stock(problem: Problem, change: Floats) -> Floats:
    closing = np.zeros_like(change)
    held = problem.stock
    for period in range(problem.periods):
        held = held + change[:, :, period]
        if period < problem.first_period:
            held = held.clip(min=0)  # goods that really left were there, whatever the books said
        closing[:, :, period] = held
    return without_dust(closing, np.abs(change).sum(axis=2, keepdims=True))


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


def _short_of_buffer(problem: Problem, closing: Floats) -> Floats:
    return without_dust((problem.buffer - closing.clip(min=0)).clip(min=0), problem.buffer)


def _buffer_cost(problem: Problem, closing: Floats) -> Floats | float:
    if not problem.buffer_days.any():
        return 0.0
    return np.einsum("sit,si->t", _short_of_buffer(problem, closing), problem.buffer_rate)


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
