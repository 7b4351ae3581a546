"""Every step that one more unit of an item could take, with its cost and the room that is left on it.

Steps join spots. A spot is a site in a period, numbered site x periods + period, and one more spot, the last,
is where all goods come from. A step can also undo part of the plan: if the port could serve a town, the goods
that the hub sends there are free for another area.
"""

from dataclasses import dataclass, fields
from enum import IntEnum, auto
from typing import Any

import numpy as np

from hscp_excel.plan.decisions import units_a_trip
from hscp_excel.problem.grants import OTHER, TRANSPORT
from hscp_excel.problem.problem import Flags, Floats, Ints
from hscp_excel.problem.schema.choices import Measure, SiteType
from hscp_excel.rules.backlog import room_to_stock_ahead
from hscp_excel.rules.minimum_load import kg_for_another_trip
from hscp_excel.rules.quota import whole_trips
from hscp_excel.rules.trips import room_aboard
from hscp_excel.rules.usage import Usage, once_for_each_plan


class StepKind(IntEnum):
    TAKE = auto()
    WAIT = auto()
    TRAVEL = auto()
    UNDO = auto()


@dataclass(frozen=True)
class Steps:
    """Parallel arrays. Quantities are units of the item."""

    move: Ints
    start: Ints  # spots
    end: Ints
    period: Ints
    route: Ints  # -1 unless it travels
    goods: Floats  # what there is to take, or to undo
    room: Floats  # under the limits on loads and stock
    room_quota: Ints  # the position of the tightest of those; -1 for Stock ahead days
    aboard: Floats  # room in trips that are made anyway
    trip_holds: Floats
    trips_left: Floats  # under the limits on trips; not rounded down
    trips_quota: Ints
    under_load: Floats  # 1 where too little could be sent for another trip to keep Minimum load
    kind: Ints  # of its costs, as grants tell them apart
    least_paid: Floats  # the units that must be paid for, however few are wanted
    unit_cost: Floats
    handling: Floats
    trip_cost: Floats
    fixed_cost: Floats  # of a vehicle type that is not yet in use

    @property
    def carried(self) -> Floats:
        """The most that the fleet could carry."""
        trips = whole_trips(self.trips_left)
        can_add = (trips > 0) & (self.under_load == 0) & (self.trip_holds > 0)
        return self.aboard + np.multiply(trips, self.trip_holds, out=np.zeros_like(self.room), where=can_add)

    def trips_for(self, step: Ints, quantity: Floats) -> Floats:
        extra, holds = (quantity - self.aboard[step]).clip(min=0), self.trip_holds[step].clip(min=1e-12)
        return np.where(extra > 1e-7 * quantity, np.ceil(extra / holds * (1 - 1e-7)).clip(min=1), 0)


_Figures = dict[str, Any]
_UNLESS_GIVEN = {
    "kind": TRANSPORT,
    **dict.fromkeys(("route", "room_quota", "trips_quota"), -1),
    **dict.fromkeys(("goods", "room", "aboard", "trip_holds", "trips_left"), np.inf),
}


def steps_for(usage: Usage, item: int, least: float, imagined: bool) -> Steps:
    """Less than `least` is not worth a step. With `imagined`, whoever has the item has it without limit."""
    parts = [
        *([_imagine(usage, item)] if imagined else [_take(usage, item, least), _draw(usage, item, least)]),
        _wait(usage, item),
        _travel(usage, item, imagined),
        *_undo(usage, item, least),
    ]
    columns: _Figures = {
        name: np.concatenate(
            [
                np.broadcast_to(part.get(name, _UNLESS_GIVEN.get(name, 0.0)), part["end"].shape)
                for part in parts
            ]
        )
        for name in (field.name for field in fields(Steps))
    }
    return Steps(**columns)


def _from_the_source(usage: Usage, site: Ints, period: Ints, **figures: Any) -> _Figures:
    periods = usage.problem.periods
    source = len(usage.problem.sites) * periods
    return {
        "move": StepKind.TAKE,
        "start": source,
        "end": site * periods + period,
        "period": period,
        **figures,
    }


def _can_store(usage: Usage) -> Flags:
    return usage.problem.is_type(SiteType.CENTRE) if usage.is_published else ~usage.problem.is_area


def _take(usage: Usage, item: int, least: float) -> _Figures:
    """Only what is in stock is free: a crumb of it does not pay for the offer beside it."""
    stock = usage.idle_stock[:, item]
    site, period = np.nonzero(stock >= least)
    saved = usage.problem.holding_cost[site, item] * (usage.problem.periods - period)
    return _from_the_source(usage, site, period, goods=stock[site, period], kind=OTHER, unit_cost=-saved)


def _draw(usage: Usage, item: int, least: float) -> _Figures:
    stock, undrawn = usage.idle_stock[:, item], usage.undrawn[:, item]
    site, period = np.nonzero((stock + undrawn >= least) & (undrawn > 0))
    cost, minimum = (each[site, item, period] for each in _next_order(usage))
    goods = (stock + undrawn)[site, period]
    return _from_the_source(usage, site, period, goods=goods, kind=item, least_paid=minimum, unit_cost=cost)


@once_for_each_plan
def _next_order(usage: Usage) -> tuple[Floats, Floats]:
    """[site, item, period]: the price of the cheapest offer that has more, and the least that it takes."""
    offers, orders = usage.problem.on_offer, usage.ledger.orders
    price, least, room = (
        usage.problem.supply_cost.copy(),
        np.zeros(usage.undrawn.shape),
        offers.room_beside(orders),
    )
    for offer, period in offers.ranks[::-1]:
        has_more = room[offer, period] > 1e-7 * offers.quantity[offer, period]
        at = offer[has_more], period[has_more]
        price[offers.place(*at)], least[offers.place(*at)] = (
            offers.price[at[0]],
            offers.least[at] * (orders[at] == 0),
        )
    return price, least


def _imagine(usage: Usage, item: int) -> _Figures:
    problem = usage.problem
    has_it = problem.supply[:, item].any(axis=1) | (problem.stock[:, item] > 0)
    has_it |= usage.baseline.idle.closing[:, item, problem.first_period :].any(axis=1)
    site, period = np.nonzero((has_it & ~problem.is_area)[:, None] & usage.to_come)
    return _from_the_source(
        usage, site, period, kind=item, unit_cost=problem.supply_cost[site, item].max(axis=1)
    )


def _wait(usage: Usage, item: int) -> _Figures:
    """In a store, or in an area that may stock ahead."""
    problem, storage = usage.problem, usage.room.for_stock(item)
    ahead = np.where(problem.is_area[:, None], room_to_stock_ahead(usage)[:, item], np.inf)
    can_wait = (
        _can_store(usage) | (problem.periods_ahead + problem.spare_pack + problem.buffer_days > 0)[:, item]
    )
    at = site, period = np.nonzero(can_wait[:, None] & usage.to_come[:-1])
    spot = site * problem.periods + period
    return {
        "move": StepKind.WAIT,
        "start": spot,
        "end": spot + 1,
        "period": period,
        "room": np.minimum(storage.room, ahead)[at],
        "room_quota": np.where(ahead < storage.room, -1, storage.quota)[at],
        "unit_cost": usage.problem.holding_cost[site, item],
    }


def _ends(usage: Usage, route: Ints, period: Ints) -> tuple[Ints, Ints]:
    problem = usage.problem
    return (
        problem.origin[route] * problem.periods + period,
        problem.destination[route] * problem.periods + period + problem.transit[route],
    )


def _travel(usage: Usage, item: int, imagined: bool) -> _Figures:
    problem = usage.problem
    at = route, period = np.nonzero(problem.route_open)
    start, end = _ends(usage, route, period)
    vehicle, loads, trips = problem.vehicle[route], usage.room.for_loads(item), usage.room.for_trips()
    sendable = usage.ledger.unmet if imagined else np.minimum(usage.ledger.unmet, usage.idle_total[:, None])
    sendable_kg = np.einsum("sit,i->st", sendable, problem.size_in(Measure.KG)).ravel()
    in_use = np.zeros((len(problem.vehicles), problem.periods), dtype=bool)
    np.logical_or.at(in_use, problem.vehicle, usage.decisions.visits > 0)
    return {
        "move": StepKind.TRAVEL,
        "start": start,
        "end": end,
        "period": period,
        "route": route,
        "room": loads.room[at],
        "room_quota": loads.quota[at],
        "aboard": room_aboard(usage, item)[at],
        "trip_holds": units_a_trip(problem)[route, item],
        "trips_left": trips.room[at],
        "trips_quota": trips.quota[at],
        "under_load": sendable_kg[end] < kg_for_another_trip(usage)[at] * (1 - 1e-7),
        "unit_cost": problem.unit_transport_cost[route, item],
        "handling": problem.handling[item, vehicle] * problem.is_area[problem.destination[route]],
        "trip_cost": problem.column("Routes", "Cost per trip")[route],
        "fixed_cost": problem.column("Vehicles", "Fixed cost")[vehicle] * ~in_use[vehicle, period],
    }


def _undo(usage: Usage, item: int, least: float) -> list[_Figures]:
    sent = usage.decisions.shipments[:, item]
    route, period = np.nonzero((sent >= least) & usage.problem.route_open)
    left, arrived = _ends(usage, route, period)
    kept = usage.ledger.closing[:, item] - usage.idle_stock[:, item]
    site, night = np.nonzero((kept[:, :-1] >= least) & usage.to_come[:-1])
    spot = site * usage.problem.periods + night
    return [
        {
            "move": StepKind.UNDO,
            "start": arrived,
            "end": left,
            "period": period,
            "goods": sent[route, period],
        },
        {"move": StepKind.UNDO, "start": spot + 1, "end": spot, "period": night, "goods": kept[site, night]},
    ]
