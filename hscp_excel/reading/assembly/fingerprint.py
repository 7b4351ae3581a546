"""A short code for what the inputs mean, however they were spelt, ordered or saved.

Saved plans carry it, so it must not change between releases. Values at their default are left out:
a column or setting added later then changes nothing for a workbook that does not use it.
"""

import hashlib
import json
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from hscp_excel.problem.lots import Lot
from hscp_excel.problem.problem import Floats, Ints, Problem
from hscp_excel.problem.schema.columns import ColumnSpec
from hscp_excel.problem.schema.settings import SETTINGS
from hscp_excel.reading.assembly.assemble import partner_of
from hscp_excel.reading.assembly.people import filled_items
from hscp_excel.reading.parsing.text import name_key
from hscp_excel.reading.records.tables import Tables


def fingerprint(tables: Tables, problem: Problem) -> str:
    lines = sorted(json.dumps(fact, sort_keys=True) for fact in _facts(tables, problem))
    return hashlib.sha256("\n".join(lines).encode()).hexdigest()[:12]


def _facts(tables: Tables, problem: Problem) -> Iterator[Any]:
    settings = {setting.name: tables.setting(setting.name) for setting in SETTINGS}
    settings |= {"Deprivation clock": problem.settings.clock, "Minimum service": None}
    yield "Settings", _record(SETTINGS, settings)
    if problem.timeline.is_monthly:
        yield "Calendar months"
    for sheet in ("Sites", "Items", "Vehicles", "Routes", "Handling", "Hops", "Overrides"):
        for row in filled_items(tables) if sheet == "Items" else tables[sheet]:
            values = {**row.typed, "Partner": partner_of(row)} if sheet == "Sites" else row.typed
            if sheet != "Handling" or row["Cost per unit"]:
                yield sheet, _record(row.spec.columns, values)
    for at in np.argwhere(problem.stock).tolist() if tables.format == 1 else ():
        stock = {"Site": problem.sites[at[0]].name, "Item": problem.items[at[1]].name}
        yield "Stock", _record(tables["Stock"].spec.columns, {**stock, "Quantity": problem.stock[*at]})
    yield from _partners_spelt_apart(problem)
    for row, route, is_closed in zip(tables["Routes"], problem.routes, problem.route_closed, strict=True):
        if route.closures and (closed := np.flatnonzero(is_closed).tolist()):
            yield "Closures", [name_key(row[name]) for name in row.spec.key], closed

    for hop in (hop for hop in problem.hops if hop.closures):
        named = problem.sites[hop.origin], problem.sites[hop.destination], problem.vehicles[hop.vehicle]
        yield "Closures", [name_key(each.name) for each in named], list(map(str, hop.closures))
    for vehicle, out in zip(problem.vehicles, np.atleast_2d(problem.vehicles_out), strict=True):
        if out.any():
            yield "Vehicles out", name_key(vehicle.name), out.tolist()

    # These can be typed for every period at once, period by period or in wide form: take the outcome.
    sites = [name_key(site.name) for site in problem.sites]
    items = [name_key(item.name) for item in problem.items]
    order = np.ix_(*(sorted(range(len(names)), key=names.__getitem__) for names in (sites, items)))
    if tables.format > 1:
        yield "Format", tables.format
        yield "Stock", _digest(problem.stock[order]), _digest(problem.incoming[order])
    yield "Supply", _digest(problem.supply[order])
    yield "Unit cost", _digest(np.where(problem.supply > 0, problem.supply_cost, 0)[order])
    yield "Demand", [_digest(d[order]) for d in (problem.demand, problem.demand_low, problem.demand_high)]
    if tables["Caseload"].rows:
        yield (
            "Caseload",
            _digest(np.asarray(problem.caseload)[order]),
            _digest(np.asarray(problem.population)[order[0]]),
        )
    yield from _lot_limits(problem, order[0].ravel())
    yield from _offers_and_grants(problem)
    yield "Periods", _digest(problem.period_budget), _digest(problem.minimum_service)
    for capacity in problem.capacities:
        item = None if capacity.item is None else items[capacity.item]
        limits = _digest(capacity.storage), _digest(capacity.throughput)
        yield "Capacities", sites[capacity.site], item, capacity.measure, limits


def _lot_limits(problem: Problem, sites: Ints) -> Iterator[Any]:
    """A lot's name and donor are only printed, so correcting one leaves the plan as it is."""
    kinds = defaultdict(list)
    for at, lot in enumerate(problem.all_lots):
        kinds[lot.limits(problem.periods)].append(at)
    for kind, lots in kinds.items():
        if kind != Lot(kind.item) and problem.lot_stock is not None and problem.lot_supply is not None:
            amounts = (each[sites][:, lots].sum(axis=1) for each in (problem.lot_stock, problem.lot_supply))
            areas = sorted(map(name_key, kind.areas or ()))
            yield "Lots", name_key(kind.item), kind.last_period, areas, *map(_digest, amounts)


def _offers_and_grants(problem: Problem) -> Iterator[Any]:
    for offer in problem.offers:
        if offer.lead_days or offer.minimum or offer.total < np.inf:
            names = problem.sites[offer.site].name, problem.all_lots[offer.lots[0]].item
            terms = offer.price, offer.lead_days, offer.minimum, offer.total
            yield "Offer", *map(_plain, (*names, *terms, *offer.quantity))
    for grant in problem.grants:
        kinds = grant.pays_for and sorted(map(name_key, grant.pays_for))
        yield "Grant", *map(_plain, (grant.name, grant.amount, grant.first, grant.last)), kinds


def _partners_spelt_apart(problem: Problem) -> Iterator[Any]:
    """CARE and Care get a pack each, so where both occur, which site has which matters."""
    spellings = Counter(map(name_key, {site.partner for site in problem.sites}))
    for site in problem.sites:
        if spellings[name_key(site.partner)] > 1:
            yield "Partner", name_key(site.name), site.partner


def _record(columns: Sequence[ColumnSpec], values: Mapping[str, Any]) -> dict[str, str]:
    return {
        column.name: _plain(value)
        for column in columns
        if column.shapes_plan and (value := values.get(column.name)) not in (None, "", column.default)
    }


def _plain(value: Any) -> str:
    # Twelve digits: programs differ in the last few that they save.
    return f"{value:.12g}" if isinstance(value, int | float) else name_key(str(value))


def _digest(array: Floats) -> str:
    values, positions = np.unique(array.ravel(), return_inverse=True)
    texts = np.array([_plain(value) for value in values.tolist()], dtype=object)
    return hashlib.sha256(" ".join(texts[positions]).encode()).hexdigest()
