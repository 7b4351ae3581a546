"""The problem as the search has it: with kinds of lot for items, and its rows in the order of their names.

So sorting a sheet cannot change the plan.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from hscp_excel.plan.decisions import Decisions
from hscp_excel.plan.goods import goods_of
from hscp_excel.plan.terms import caseload, population
from hscp_excel.problem.axes import Along, changed_arrays
from hscp_excel.problem.problem import Floats, Ints, Past, Problem
from hscp_excel.reading.parsing.text import name_key

Choices = TypeVar("Choices", Decisions, Past)


def _order(keys: Sequence[Any]) -> Ints:
    return np.array(sorted(range(len(keys)), key=keys.__getitem__), dtype=np.intp)


def _at(positions: list[int], typed: int | None) -> int | None:
    return None if typed is None else positions[typed]


class Ordering:
    def __init__(self, typed: Problem) -> None:
        self.goods = goods_of(typed)
        typed = self.goods.problem
        named = typed.sites, typed.items, typed.vehicles
        self.sites, self.items, self.vehicles = (
            _order([name_key(row.name) for row in rows]) for rows in named
        )
        vehicles = self.vehicles
        site_at, item_at, vehicle_at = (
            np.argsort(order).tolist() for order in (self.sites, self.items, vehicles)
        )
        routes = [
            replace(
                r, origin=site_at[r.origin], destination=site_at[r.destination], vehicle=vehicle_at[r.vehicle]
            )
            for r in typed.routes
        ]
        self.routes = _order([(r.origin, r.destination, r.vehicle) for r in routes])
        hops = [
            hop._replace(origin=site_at[hop[0]], destination=site_at[hop[1]], vehicle=vehicle_at[hop[2]])
            for hop in typed.hops
        ]
        overrides = [
            replace(
                o,
                destination=site_at[o.destination],
                origin=_at(site_at, o.origin),
                vehicle=_at(vehicle_at, o.vehicle),
                item=_at(item_at, o.item),
            )
            for o in typed.overrides
        ]
        capacities = [replace(c, site=site_at[c.site], item=_at(item_at, c.item)) for c in typed.capacities]
        rows = {"Sites": self.sites, "Items": self.items, "Vehicles": vehicles, "Routes": self.routes}
        self.orders = {"site": self.sites, "item": self.items, "vehicle": vehicles, "route": self.routes}
        self.orders["lot"] = self.items
        # Progress is told in people.
        terms = {
            "population": population(typed)[self.sites],
            "caseload": caseload(typed)[self.sites][:, self.items],
        }
        placed = tuple(replace(o, site=site_at[o.site], item=item_at[o.item]) for o in typed.placed)
        self.problem = replace(
            typed,
            sites=tuple(typed.sites[n] for n in self.sites),
            items=tuple(typed.items[n] for n in self.items),
            vehicles=tuple(
                replace(typed.vehicles[n], base=_at(site_at, typed.vehicles[n].base)) for n in vehicles
            ),
            hops=tuple(sorted(hops)),
            issued_slots=(),
            issued_orders=(),
            offers=tuple(
                replace(o, site=site_at[o.site], lots=tuple(item_at[goods] for goods in o.lots))
                for o in typed.offers
            ),
            overrides=tuple(sorted(overrides, key=lambda o: repr(replace(o, row=0)))),
            routes=tuple(routes[n] for n in self.routes),
            capacities=tuple(
                sorted(capacities, key=lambda c: (c.site, -1 if c.item is None else c.item, c.measure))
            ),
            figures={key: column[rows.get(key[0], slice(None))] for key, column in typed.figures.items()},
            past=typed.past and replace(_permuted(typed.past, self.orders), terms=terms, orders=placed),
            **_arrays_in(self.orders, typed),
        )

    def sorted(self, decisions: Decisions) -> Decisions:
        return _permuted(self.goods.split(decisions), self.orders)

    def as_typed(self, decisions: Decisions) -> Decisions:
        back = {axis: np.argsort(order) for axis, order in self.orders.items()}
        return self.goods.joined(_permuted(decisions, back))


def _arrays_in(orders: Mapping[str, Ints], record: object) -> dict[str, Any]:
    def in_order(values: Floats, along: Along) -> Floats:
        for at, axis in enumerate(along.axes):
            values = values.take(orders[axis], axis=at) if axis in orders else values
        return values

    return changed_arrays(record, in_order)


def _permuted(choices: Choices, orders: Mapping[str, Ints]) -> Choices:
    route_at = np.argsort(orders["route"]).tolist()
    rounds = tuple(
        replace(
            each, routes=tuple(route_at[route] for route in each.routes), loads=each.loads[:, orders["item"]]
        )
        for each in choices.rounds
    )
    return replace(choices, rounds=rounds, **_arrays_in(orders, choices))
