"""The terms of the past: the last plan's record, but for rows that name a past period."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hscp_excel import words
from hscp_excel.errors import Finding, InputError
from hscp_excel.operation.differences import differ
from hscp_excel.operation.last_plan import LastPlan
from hscp_excel.operation.replay import Actuals
from hscp_excel.operation.sources.actuals_sheet import PAID
from hscp_excel.plan.name_lookup import Positions
from hscp_excel.plan.terms import terms_of
from hscp_excel.problem.problem import Flags, Floats, Past, Problem
from hscp_excel.problem.schema.choices import Measure
from hscp_excel.reading.assembly.caseload import group_in_need, group_of
from hscp_excel.reading.records.table import InputTable, Row
from hscp_excel.reading.records.tables import Tables


class Correction(NamedTuple):
    what: str
    period: int  # counted from 1
    where: str
    item: str
    before: float
    after: float


_TRANSPORT = ("cost_per_unit", "cost_per_tonne", "cost_per_trip")
_LISTED = {
    "demand": "Demand",
    "supply": "Supply",
    "supply_cost": "Unit cost on Supply",
    "arriving": "Stock that arrives",
}


def past_terms(
    tables: Tables, problem: Problem, last: LastPlan, actuals: Actuals, first: int
) -> tuple[dict[str, Floats], list[Correction]]:
    """Raises InputError if Stock has been typed over."""
    today, period = terms_of(problem), np.arange(problem.periods)
    terms = {}
    for name, now in today.items():
        then = last.terms.get(name, now)
        # A site or item that is new had no need and no goods. A new route has only today's price.
        is_goods = name in ("demand", "demand_at_level", "supply", "arriving", "opening_stock")
        unknown = np.where(period < last.periods, 0, now) if is_goods and "demand" in last.terms else now
        terms[name] = np.where(np.isnan(then), unknown, then)
    opening = terms["opening_stock"], today["opening_stock"]
    if findings := list(_typed_over(tables["Stock"], problem, *opening, actuals)):
        raise InputError(findings)
    recorded, has_other_demand = dict(terms), differ(terms["demand"], today["demand"])
    in_caseload, in_population = _named_in_caseload(tables, problem)
    in_demand = (_named(tables["Demand"], problem, "Area", "Period") | in_caseload) & has_other_demand
    in_supply = _named(tables["Supply"], problem, "Site", "Period")
    in_stock = _named(tables["Stock"], problem, "Site", "Arrives")
    in_stock |= _moved(tables["Stock"], problem, last, today["arriving"])
    named = {"demand": in_demand, "demand_at_level": in_demand, "supply": in_supply, "supply_cost": in_supply}
    for name, is_named in {
        **named,
        "arriving": in_stock,
        "caseload": in_caseload,
        "population": in_population,
    }.items():
        terms[name] = np.where(is_named, today[name], terms[name])
    corrections: list[Correction] = []
    for name, what in _LISTED.items():
        corrections += _changes(what, problem, recorded[name], terms[name], period < first)
    return terms, corrections


def _changes(what: str, problem: Problem, was: Floats, now: Floats, among: Flags) -> Iterator[Correction]:
    for site, item, at in np.argwhere(differ(was, now) & among).tolist():
        names = problem.sites[site].name, problem.items[item].name
        yield Correction(what, at + 1, *names, float(was[site, item, at]), float(now[site, item, at]))


def corrected_reports(problem: Problem, last: LastPlan, known: Actuals, now: Actuals) -> Iterator[Correction]:
    """Where the log now differs from `known`, which an earlier re-plan recorded."""
    for at, sent in now.dispatched.items():
        route, item, period = at
        if period < last.past_periods:
            was_sent = float(last.decisions.shipments[at])
            both = known.receipts.get(at, [(int(last.due[at]), was_sent)]), now.receipts[at]
            pairs = {"Dispatched": [was_sent, sent], "Received": [sum(n for _, n in came) for came in both]}
            if was_sent and sent:
                pairs["Arrival period"] = [max(came, default=(0,))[0] + 1 for came in both]
            names = problem.route_name(route), problem.items[item].name
            yield from (Correction(w, period + 1, *names, *p) for w, p in pairs.items() if differ(*p))
    for (site, item, period), before in known.counts.items():
        if differ(before, after := now.counts.get((site, item, period), before)):
            names = problem.sites[site].name, problem.items[item].name
            yield Correction("Counted", period + 1, *names, before, after)


def at_prices_paid(
    actuals: InputTable, problem: Problem, past: Past, paid: Mapping[tuple[int, int], Row]
) -> tuple[Past, list[Correction]]:
    """What a load really cost becomes its price for each trip, and so stays on record."""
    terms, corrections = dict(past.terms), []
    by_unit, by_tonne, by_trip = (np.array(terms[name]) for name in _TRANSPORT)
    terms.update(zip(_TRANSPORT, (by_unit, by_tonne, by_trip), strict=True))
    rounds, paid = list(past.rounds), dict(paid)
    for position, each in enumerate(rounds):
        # What is typed for its stops is the cost of the whole round.
        stops = [(route, each.period) for route in each.routes if not past.trips[route, each.period]]
        if rows := [paid.pop(stop) for stop in stops if stop in paid]:
            at_stops, total = (list(each.routes), each.period), sum(row[PAID] for row in rows)
            by_load = (
                by_unit[at_stops] @ each.loads.sum(axis=1)
                + by_tonne[at_stops] @ each.loads @ problem.size_in(Measure.KG) / 1000
            )
            if differ(before := float(each.cost + by_load), total):
                by_unit[at_stops], by_tonne[at_stops], rounds[position] = 0, 0, replace(each, cost=total)
                corrections.append(Correction(PAID, each.period + 1, f"Round {each.name}", "", before, total))
    for at, row in paid.items():
        route, period = at
        load, trips = past.shipments[route, :, period], past.trips[at]
        if not trips:
            what = f"No trip was made from {problem.route_name(route)} in period {period + 1}."
            raise InputError([actuals.error(row, PAID, what, "Check the Period, or fill in Trips made.")])
        tonnes = load @ problem.size_in(Measure.KG) / 1000
        before = float(by_unit[at] * load.sum() + by_tonne[at] * tonnes + by_trip[at] * trips)
        if differ(before, row[PAID]):
            by_unit[at], by_tonne[at], by_trip[at] = 0, 0, row[PAID] / trips
            corrections.append(Correction(PAID, period + 1, problem.route_name(route), "", before, row[PAID]))
    return replace(past, terms=terms, rounds=tuple(rounds)), corrections


def without_those_who_left(demand: InputTable, problem: Problem, past: Past) -> tuple[Past, list[Correction]]:
    """What is given once, and follows from Population, is no longer owed to people who have gone."""
    at = Positions(problem).of
    follows = problem.is_area[:, None] & np.array([item.needed_once for item in problem.items])
    for row in demand:
        follows[at("site", row["Area"]), at("item", row["Item"])] = False
    given = np.asarray(past.handed_out)[:, :, : past.periods].sum(axis=2)
    most = np.maximum(problem.demand_at_level.sum(axis=2), given)
    was = past.terms["demand_at_level"] * (np.arange(problem.periods) < past.periods)
    kept = np.diff(np.minimum(was.cumsum(axis=2), most[:, :, None]), axis=2, prepend=0)
    is_cut = follows[:, :, None] & differ(was, kept)
    cut = {name: np.where(is_cut, kept, past.terms[name]) for name in ("demand", "demand_at_level")}
    return replace(past, terms={**past.terms, **cut}), list(_changes("Demand", problem, was, kept, is_cut))


def _named(table: InputTable, problem: Problem, site: str, period: str) -> Flags:
    at, named = Positions(problem).of, np.zeros(problem.supply.shape, dtype=bool)
    for row in table:
        if row.typed.get(period, np.inf) <= problem.periods:
            named[at("site", row[site]), at("item", row["Item"]), row[period] - 1] = True
    return named


def _named_in_caseload(tables: Tables, problem: Problem) -> tuple[Flags, Flags]:
    """[site, item, period] for the items of each row's Group, and [site, period] for the Population."""
    at, groups = (
        Positions(problem).of,
        np.array([group_in_need(item, tables) for item in tables["Items"]], dtype=object),
    )
    named, everyone = (
        np.zeros(problem.supply.shape, dtype=bool),
        np.zeros(problem.supply.shape[::2], dtype=bool),
    )
    for row in (row for row in tables["Caseload"] if row["Period"]):
        site, period = at("site", row["Area"]), row["Period"] - 1
        named[site, groups == group_of(row), period] = True
        everyone[site, period] |= not group_of(row)
    return named, everyone


def _moved(stock: InputTable, problem: Problem, last: LastPlan, arriving: Floats) -> Flags:
    """An arrival that has left its period for another did not come then. One that was only cleared did."""
    at, before = Positions(problem).of, arriving if last.typed_arrivals is None else last.typed_arrivals
    has_gained = np.array(((arriving > before) & differ(arriving, before)).any(axis=2))
    for row in stock:
        if (row["Arrives"] or 0) > problem.periods:
            has_gained[at("site", row["Site"]), at("item", row["Item"])] = True
    return (before > 0) & has_gained[:, :, None]


def _typed_over(
    stock: InputTable, problem: Problem, recorded: Floats, typed: Floats, actuals: Actuals
) -> Iterator[Finding]:
    counted = {at[:2] for at in (*actuals.counts, *actuals.lot_counts)}
    for site, item in np.argwhere(differ(recorded[:, :, 0], typed[:, :, 0])).tolist():
        if (site, item) not in counted:
            names = problem.sites[site].name, problem.items[item].name
            rows = (row for row in stock if (row["Site"], row["Item"]) == names and not row["Arrives"])
            was, now = (words.number(figures[site, item, 0]) for figures in (recorded, typed))
            what = (
                f"Stock is what was there before period 1. For {names[1]} at {names[0]} the last plan had "
                f"{was}, and it now says {now}. Is that a new count?"
            )
            fix = "Type a count on Actuals: Period, the site under From, Item, and the figure under Counted."
            yield stock.error(next(rows, None), "Quantity", what, f"Put {was} back. {fix}")
