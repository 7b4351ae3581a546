"""Every step that one more unit of an item could take, with what it costs and how much room is left on it.

A place is a site in a period, numbered site x periods + period. One more place, the last, is where goods
come from. A step can also undo part of the plan, so that goods elsewhere may stand in for those it frees.
"""

from dataclasses import dataclass, fields
from enum import IntEnum, auto
from typing import Any

import numpy as np

from hscp_excel.problem.problem import Floats, Ints
from hscp_excel.problem.schema.choices import Measure, SiteType
from hscp_excel.shortfalls.slack import Slack, in_units


class Move(IntEnum):
    TAKE = auto()
    WAIT = auto()
    TRAVEL = auto()
    UNDO = auto()


@dataclass(frozen=True)
class Steps:
    """Parallel arrays. Quantities are units of the item."""

    move: Ints
    tail: Ints
    head: Ints
    period: Ints
    route: Ints  # -1 unless it travels
    goods: Floats  # what there is to take, or to undo
    room: Floats  # under Max kg, Throughput and Storage
    aboard: Floats  # room in trips that are made anyway
    trip_holds: Floats
    trips_left: Floats
    under_load: Floats  # 1 where too little could be sent for another trip to keep Minimum load
    unit_cost: Floats
    handling: Floats
    trip_cost: Floats
    fixed_cost: Floats  # of a vehicle type that is not yet in use

    @property
    def carried(self) -> Floats:
        """The most that the fleet could carry."""
        can_add = (self.trips_left > 0) & (self.under_load == 0) & (self.trip_holds > 0)
        more = np.multiply(self.trips_left, self.trip_holds, out=np.zeros_like(self.room), where=can_add)
        return self.aboard + more

    def trips_for(self, step: Ints, quantity: Floats) -> Floats:
        extra, holds = (quantity - self.aboard[step]).clip(min=0), self.trip_holds[step].clip(min=1e-12)
        return np.where(extra > 1e-7 * quantity, np.ceil(extra / holds * (1 - 1e-7)).clip(min=1), 0)


_FREE = {"route": -1, "goods": np.inf, "room": np.inf, "aboard": np.inf, "trip_holds": np.inf}


def steps_for(slack: Slack, item: int, lot: float, imagined: bool) -> Steps:
    """`lot` is the least quantity that counts. With `imagined`, whoever has the item has it without limit."""
    parts = [
        _imagine(slack, item) if imagined else _take(slack, item, lot),
        _wait(slack, item),
        _travel(slack, item, imagined),
        *_undo(slack, item, lot),
    ]
    columns: dict[str, Any] = {
        name: np.concatenate(
            [np.broadcast_to(part.get(name, _FREE.get(name, 0.0)), part["head"].shape) for part in parts]
        )
        for name in (field.name for field in fields(Steps))
    }
    return Steps(**columns)


def _from_nowhere(slack: Slack, site: Ints, period: Ints, **figures: Any) -> dict[str, Any]:
    periods = slack.problem.periods
    start = len(slack.problem.sites) * periods
    return {"move": Move.TAKE, "tail": start, "head": site * periods + period, "period": period, **figures}


def _holding(slack: Slack, item: int) -> Floats:
    return np.where(slack.problem.is_type(SiteType.CENTRE), slack.problem.items[item].holding_cost, 0.0)


def _take(slack: Slack, item: int, lot: float) -> dict[str, Any]:
    problem, stock, undrawn = slack.problem, slack.idle_stock[:, item], slack.undrawn[:, item]
    gathered = undrawn.copy()  # small offers can be saved up, where there is room for them
    for t in range(1, problem.periods):
        gathered[:, t] += np.minimum(gathered[:, t - 1], slack.storage[:, item, t - 1]) * slack.stores
    site, period = np.nonzero((stock + gathered >= lot) & (stock + undrawn > 0))
    saved = _holding(slack, item)[site] * (problem.periods - period)
    cost = np.where(stock[site, period] >= lot, -saved, problem.supply_cost[site, item, period])
    return _from_nowhere(slack, site, period, goods=(stock + gathered)[site, period], unit_cost=cost)


def _imagine(slack: Slack, item: int) -> dict[str, Any]:
    problem = slack.problem
    has_it = problem.supply[:, item].any(axis=1) | (problem.stock[:, item] > 0)
    if problem.past:
        has_it |= slack.baseline.idle.closing[:, item, problem.first_period :].any(axis=1)
    site, period = np.nonzero(has_it[:, None] & slack.to_come)
    return _from_nowhere(slack, site, period, unit_cost=problem.supply_cost[site, item].max(axis=1))


def _wait(slack: Slack, item: int) -> dict[str, Any]:
    site, period = np.nonzero(slack.stores[:, None] & slack.to_come[:-1])
    place = site * slack.problem.periods + period
    return {
        "move": Move.WAIT,
        "tail": place,
        "head": place + 1,
        "period": period,
        "room": slack.storage[site, item, period],
        "unit_cost": _holding(slack, item)[site],
    }


def _ends(slack: Slack, route: Ints, period: Ints) -> tuple[Ints, Ints]:
    problem = slack.problem
    return (
        problem.origin[route] * problem.periods + period,
        problem.destination[route] * problem.periods + period + problem.transit[route],
    )


def _travel(slack: Slack, item: int, imagined: bool) -> dict[str, Any]:
    problem = slack.problem
    route, period = np.nonzero(problem.route_open)
    tail, head = _ends(slack, route, period)
    vehicle, size = problem.vehicle[route], {m: problem.size_in(m)[item] for m in slack.hold}
    aboard = np.minimum(*(in_units(slack.aboard[m][route, period], size[m]) for m in size))
    sendable = slack.plan.ledger.unmet
    if not imagined:
        sendable = np.minimum(sendable, slack.idle_total[:, None])
    sendable_kg = np.einsum("sit,i->st", sendable, problem.size_in(Measure.KG)).ravel()
    fixed_cost = np.array([vehicle.fixed_cost for vehicle in problem.vehicles])
    return {
        "move": Move.TRAVEL,
        "tail": tail,
        "head": head,
        "period": period,
        "route": route,
        "room": np.minimum(
            in_units(slack.road_kg[route, period], size[Measure.KG]),
            slack.throughput[problem.origin[route], item, period],
        ),
        "aboard": np.where(slack.plan.decisions.trips[route, period] > 0, aboard, 0),
        "trip_holds": np.minimum(*(in_units(slack.hold[m][route], size[m]) for m in size)),
        "trips_left": slack.trips_left[vehicle, period],
        "under_load": sendable_kg[head] < slack.kg_for_another_trip[route, period] * (1 - 1e-7),
        "unit_cost": problem.unit_transport_cost[route, item],
        "handling": problem.handling[item, vehicle] * problem.is_area[problem.destination[route]],
        "trip_cost": slack.trip_cost[route],
        "fixed_cost": fixed_cost[vehicle] * (slack.trips_made[vehicle, period] == 0),
    }


def _undo(slack: Slack, item: int, lot: float) -> list[dict[str, Any]]:
    sent = slack.plan.decisions.shipments[:, item]
    route, period = np.nonzero((sent >= lot) & slack.problem.route_open)
    left, arrived = _ends(slack, route, period)
    kept = slack.plan.ledger.closing[:, item] - slack.idle_stock[:, item]
    site, night = np.nonzero((kept[:, :-1] >= lot) & slack.to_come[:-1])
    place = site * slack.problem.periods + night
    return [
        {"move": Move.UNDO, "tail": arrived, "head": left, "period": period, "goods": sent[route, period]},
        {"move": Move.UNDO, "tail": place + 1, "head": place, "period": night, "goods": kept[site, night]},
    ]
