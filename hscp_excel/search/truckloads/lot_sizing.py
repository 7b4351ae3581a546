"""When to send a truck to each area, and how full, if money, hours and goods all have a price.

Dynamic programming over periods, for all areas at once. An area's state is its stock of recurring goods, on a
grid, and the level to which its one-off need is met. Quantities are in kg. Axes are named a (area), r (route
into it), n (number of trips), j (jump from one level to another), g (point of the grid) and t (period of
arrival).
"""

from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from hscp_excel.problem.problem import Flags, Floats, Ints
from hscp_excel.search import tuning

LEVELS = np.array(tuning.ONE_OFF_LEVELS)
_BEFORE, _AFTER = np.triu_indices(len(LEVELS))
_FIRST_JUMP = np.searchsorted(_BEFORE, np.arange(len(LEVELS)))
_POINTS = np.arange(tuning.STOCK_POINTS)
_SHORT = np.float32  # the large arrays are twice as fast in it, and only choices are taken from them


@dataclass(frozen=True)
class Areas:
    need: Floats  # [a, t], recurring
    coming: Floats  # [a, t], whatever is decided
    most_held: Floats  # [a, t]
    most_unmet: Floats  # [a, t]
    cost_if_short: Floats  # [a, t, tenths of `most_unmet`]
    carries_over: Flags  # [a]: a backlog is then stock below zero
    one_off: Floats  # [a]
    cost_at_level: Floats  # [a, t, level]
    visit_cost: Floats  # [a, t]


@dataclass(frozen=True)
class Routes:
    capacity: Floats  # [a, r], of one trip
    least: Floats  # [a, r]: its Minimum load
    trip_cost: Floats  # [a, r, t], as are the rest
    most_trips: Floats
    recurring_cost: Floats  # of a kg loaded
    one_off_cost: Floats
    most_kg: Floats


@dataclass(frozen=True)
class Schedules:
    route: Ints  # [a, t], as are the rest
    level: Ints
    trips: Floats
    recurring: Floats
    unmet: Floats


Arrays = TypeVar("Arrays", Areas, Routes)


def best_schedules(areas: Areas, routes: Routes) -> Schedules:
    count = len(areas.need)
    groups = np.array_split(np.arange(count), -(-count // tuning.AREAS_AT_ONCE))
    found = [_Programme(rows_of(areas, group), rows_of(routes, group)).forward() for group in groups]
    return Schedules(
        *(np.concatenate(part) for part in zip(*(vars(some).values() for some in found), strict=True))
    )


def rows_of(arrays: Arrays, which: Ints) -> Arrays:
    return replace(arrays, **{name: values[which] for name, values in vars(arrays).items()})


def interpolated(values: Any, rows: Ints, position: Any) -> Any:
    """Along the last axis of `values`. `rows` counts through all its other axes."""
    points = values.shape[-1]
    below = np.floor(position)
    np.clip(below, 0, points - 2, out=below)
    index = below.astype(np.intp) + rows * points
    first, rise = values.take(index), values.ravel()[1:].take(index)
    rise -= first
    rise *= position - below
    rise += first
    return rise


class _Programme:
    def __init__(self, areas: Areas, routes: Routes) -> None:
        self.areas, self.routes = areas, routes
        self.count, self.periods = areas.need.shape
        self.every, busiest = np.arange(self.count), areas.need.max(axis=1)
        self.low = (
            -np.minimum(areas.most_unmet.max(axis=1), tuning.BACKLOG_PERIODS * busiest) * areas.carries_over
        )
        span = (areas.most_held + areas.need).max(axis=1) + 1e-6 - self.low
        # Where it can, a period's need is a whole number of steps: the cost has its corners there.
        steps = np.floor(_POINTS[-1] * busiest / span + 0.01)
        self.step = np.where(steps > 0, busiest / steps.clip(min=1), span / _POINTS[-1])
        usual = np.minimum(routes.capacity, (2 * busiest + areas.one_off + 1e-9)[:, None])
        a_kg = routes.trip_cost / usual[..., None] + np.where(
            busiest[:, None, None] > 0, routes.recurring_cost, routes.one_off_cost
        )
        tried = min(tuning.ROUTES_TRIED, max(1, (routes.most_trips > 0).sum(axis=1).max()))
        self.tried = np.argsort(np.where(routes.most_trips > 0, a_kg, np.inf), axis=1)[:, :tried]

        # What the rest of the plan costs, [a, level, g]: from each period's end, and once its trips are in.
        self.at_end: dict[int, Any] = {}
        self.unloaded: dict[int, Any] = {}
        self.offers: dict[int, tuple[Any, ...]] = {}
        grid = self.low[:, None] + self.step[:, None] * _POINTS
        later = np.zeros((self.count, len(LEVELS), len(_POINTS)), dtype=_SHORT)
        for t in reversed(range(self.periods)):
            self.at_end[t] = later
            later = self.unloaded[t] = self._handing_out(t, grid)[0].min(axis=2)
            self.offers[t] = self._offers(t)
            if t:
                sent = self._sending(t, _POINTS.astype(_SHORT))[0].min(axis=(1, 2))
                later = np.minimum(later, np.minimum.reduceat(sent, _FIRST_JUMP, axis=1))

    def _position(self, stock: Floats) -> Any:
        shape = (-1,) + (1,) * (stock.ndim - 1)
        return np.minimum((stock - self.low.reshape(shape)) / self.step.reshape(shape), _POINTS[-1]).astype(
            _SHORT
        )

    def _handing_out(self, t: int, stock: Floats) -> tuple[Any, Floats, Floats]:
        """For each size of ration: the cost from here [a, level, ration, g]; what is left; what is unmet."""
        areas, now = self.areas, (slice(None), t, None, None)
        there, need, carries = (
            stock[:, None] + areas.coming[now],
            areas.need[now],
            areas.carries_over[:, None, None],
        )
        given = np.where(carries, need, np.minimum(there, need * np.array(tuning.RATIONS)[:, None]))
        left = there - given
        unmet = np.where(carries, np.maximum(-left, 0), need - given)
        tenths = 10 * unmet / np.maximum(areas.most_unmet[now], 1e-9)
        rows = self.every[:, None, None, None] * len(LEVELS) + np.arange(len(LEVELS))[:, None, None]
        cost = interpolated(
            self.at_end[t], rows, self._position(np.minimum(left, areas.most_held[now]))[:, None]
        )
        cost += interpolated(areas.cost_if_short[:, t], self.every[:, None, None], tenths).astype(_SHORT)[
            :, None
        ]
        cost += areas.cost_at_level[:, t, :, None, None].astype(_SHORT)
        return cost, left, unmet

    def _offers(self, t: int) -> tuple[Any, ...]:
        """Each route's figures in points of the grid, shaped to go with [a, r, n, j, g]."""
        areas, routes, at = self.areas, self.routes, (self.every[:, None], self.tried[..., t], t)
        step = self.step[:, None]
        a_point = routes.recurring_cost[at] * step
        # The stock at which a further kg stops paying.
        target = (self.unloaded[t][:, None] + a_point[..., None, None] * _POINTS).argmin(axis=3)[..., _AFTER]
        one_off = areas.one_off[:, None, None] * (LEVELS[_AFTER] - LEVELS[_BEFORE])
        fixed = areas.visit_cost[:, t, None, None] + one_off * routes.one_off_cost[at][..., None]
        capacity, most = routes.capacity[at[:2]].clip(max=1e12) / step, routes.most_trips[at]
        most_room = (
            np.minimum(routes.most_kg[at] / step, most * capacity)[..., None] - one_off / step[..., None]
        )
        fixed = np.where((most_room >= -1e-6) & (most > 0)[..., None], fixed, np.inf)
        by_route = (
            part[..., None] for part in (a_point, capacity, routes.trip_cost[at], routes.least[at[:2]] / step)
        )
        parts = target, one_off / step[..., None], most_room.clip(min=0), fixed, *by_route
        return tuple(part.astype(_SHORT)[:, :, None, :, None] for part in parts)

    def _sending(self, t: int, start: Any) -> tuple[Any, Any, Any]:
        """[a, r, n, j, g]: the cost from here, the points of stock that are added, and the trips.

        Three numbers of trips are tried: the fewest, as many as can be filled, and one more for the rest.
        """
        target, one_off, most_room, fixed, a_point, capacity, trip_cost, least = self.offers[t]
        wanted = np.minimum(np.maximum(target - start, 0), most_room)
        loads, fewest = (wanted + one_off) / capacity, np.maximum(np.ceil(one_off / capacity), 1)
        trips = np.maximum(
            np.concatenate([0 * loads, np.floor(loads), np.ceil(loads - 1e-4)], axis=2), fewest
        )
        added = np.minimum(wanted, trips * capacity - one_off)
        if least.any():
            added = np.maximum(added, trips * least - one_off)
            top = self._position(self.areas.most_held[:, t] + self.areas.need[:, t])[
                :, None, None, None, None
            ]
            fixed = np.where(
                (least > 0) & (added > np.minimum(most_room, top - start)), _SHORT(np.inf), fixed
            )
        rows = self.every[:, None, None, None, None] * len(LEVELS) + _AFTER[:, None]
        cost = interpolated(self.unloaded[t], rows, start + added)
        cost += added * a_point
        cost += trips * trip_cost
        cost += fixed
        return cost, added, trips

    def forward(self) -> Schedules:
        areas, a, shape = self.areas, self.every, (self.count, self.periods)
        found = Schedules(*np.zeros((2, *shape), dtype=np.intp), *np.zeros((3, *shape)))
        stock, level = np.zeros(self.count), np.zeros(self.count, dtype=np.intp)
        for t in range(self.periods):
            start = self._position(stock)
            cost, added, trips = self._sending(t, start[:, None, None, None, None])
            cost = np.where(level[:, None, None, None] == _BEFORE, cost[..., 0], np.inf)
            r, n, j = np.unravel_index(cost.reshape(self.count, -1).argmin(axis=1), cost.shape[1:])
            sends = cost[a, r, n, j] < interpolated(self.unloaded[t], a * len(LEVELS) + level, start)
            loaded, reached = added[a, r, n, j, 0] * self.step * sends, np.where(sends, _AFTER[j], level)
            one_off, level = areas.one_off * (LEVELS[reached] - LEVELS[level]), reached

            cost, left, unmet = self._handing_out(t, (stock + loaded)[:, None])
            ration = a, cost[a, level, :, 0].argmin(axis=1), 0
            stock = np.minimum(left[ration], areas.most_held[:, t])
            loaded = np.maximum(loaded - (left[ration] - stock), 0)
            route = found.route[:, t] = self.tried[a, r, t]
            filled = np.ceil((loaded + one_off) / self.routes.capacity[a, route] * (1 - 1e-4))
            found.trips[:, t] = np.minimum(trips[a, r, n, j, 0], filled)
            found.level[:, t], found.recurring[:, t], found.unmet[:, t] = level, loaded, unmet[ration]
        return found
