"""The problem with its rows in the order of their names, so that sorting a sheet cannot change the plan."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from hscp_excel.plan.decisions import Decisions
from hscp_excel.plan.terms import population
from hscp_excel.problem.problem import Floats, Ints, Past, Problem
from hscp_excel.reading.parsing.text import name_key

Choices = TypeVar("Choices", Decisions, Past)


def _order(keys: Sequence[Any]) -> Ints:
    return np.array(sorted(range(len(keys)), key=keys.__getitem__), dtype=np.intp)


def _at(positions: list[int], typed: int | None) -> int | None:
    return None if typed is None else positions[typed]


class Ordering:
    def __init__(self, typed: Problem) -> None:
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
        by_site = ("supply", "supply_cost", "stock", "incoming", "demand", "demand_low", "demand_high")
        arrays: dict[str, Any] = {name: getattr(typed, name)[self.sites][:, self.items] for name in by_site}
        past = typed.past and self.sorted(typed.past)
        terms = {"population": population(typed)[self.sites]}  # progress is told in people
        past = past and replace(past, recounted=typed.recounted[self.sites][:, self.items], terms=terms)
        self.problem = replace(
            typed,
            sites=tuple(typed.sites[n] for n in self.sites),
            items=tuple(typed.items[n] for n in self.items),
            vehicles=tuple(
                replace(typed.vehicles[n], base=_at(site_at, typed.vehicles[n].base)) for n in vehicles
            ),
            hops=tuple(sorted(hops)),
            issued_slots=(),
            overrides=tuple(sorted(overrides, key=lambda o: repr(replace(o, row=0)))),
            vehicles_out=np.broadcast_to(typed.vehicles_out, typed.fleet_size.shape)[vehicles],
            routes=tuple(routes[n] for n in self.routes),
            capacities=tuple(
                sorted(capacities, key=lambda c: (c.site, -1 if c.item is None else c.item, c.measure))
            ),
            handling=typed.handling[self.items][:, vehicles],
            figures={key: column[rows.get(key[0], slice(None))] for key, column in typed.figures.items()},
            past=past and replace(past, receipts=past.receipts[self.routes][:, self.items]),
            **arrays,
        )

    def sorted(self, choices: Choices) -> Choices:
        return _permuted(choices, self.sites, self.items, self.routes)

    def as_typed(self, decisions: Decisions) -> Decisions:
        return _permuted(decisions, *map(np.argsort, (self.sites, self.items, self.routes)))


def _permuted(choices: Choices, sites: Ints, items: Ints, routes: Ints) -> Choices:
    def at_sites(values: Floats) -> Floats:
        return values[sites][:, items]

    route_at = np.argsort(routes).tolist()
    return replace(
        choices,
        rounds=tuple(
            replace(each, routes=tuple(route_at[route] for route in each.routes), loads=each.loads[:, items])
            for each in choices.rounds
        ),
        shipments=choices.shipments[routes][:, items],
        trips=choices.trips[routes],
        supply=at_sites(choices.supply),
        handed_out=None if choices.handed_out is None else at_sites(choices.handed_out),
    )
