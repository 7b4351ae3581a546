"""A problem as the tables that the kernel reads. It leaves the past out: that is in what comes regardless."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.decisions import Decisions
from hscp_excel.problem.problem import Floats, Problem
from hscp_excel.problem.schema.choices import Clock, ColdSpace, Measure, Objective
from hscp_excel.rules.ceilings import area_stock_ceilings, waste_ceilings
from hscp_excel.rules.limits import all_quotas
from hscp_excel.rules.pools import pools_of
from hscp_excel.rules.quota import Counts, OfRound, Quota
from hscp_excel.search.kernel.circuits import circuit_tables
from hscp_excel.search.kernel.numbering import NO_STOP, Movements

KernelTables = dict[str, ArrayLike]
_CRUMB = 1e-3
_DRAWS = 1e-6
_CHANGE_PRICE = 10  # its column in the table of movements
_VISIT_TIES = 0.11, 0.1  # a plain trip gives way to a round of one stop, which others can join


@dataclass(frozen=True)
class ReplanTerms:
    """What a re-plan adds to the score."""

    issued: Decisions
    change_price: Floats  # [period]: for each movement that differs from the issued one, in the score's units
    area_weight: Floats | float = 1.0  # [site]: multiplies its Priority
    is_in_money: bool = False  # the price is, even under needs first
    # [site, item]. If given, no area may lose anything, each unit more is worth this, and the score is money.
    worth_of_aid: Floats | None = None


def tables_of(baseline: Baseline, movements: Movements, terms: ReplanTerms | None) -> KernelTables:
    problem = baseline.problem
    usual, (may_keep, quotas) = _usual(problem), _ceilings_and_quotas(baseline)
    typical = np.median(usual[problem.is_area], axis=0)
    tables: KernelTables = {
        "sites": len(problem.sites),
        "items": len(problem.items),
        "periods": problem.periods,
        "first": problem.first_period,
        "routes": 2 * len(problem.routes),  # the second half are those of stops
        "pack": problem.pack,
        "kg": problem.size_in(Measure.KG),
        "cold": problem.size_in(ColdSpace.M3),
        "m3": problem.size_in(Measure.M3),
        "carries_over": problem.carries_over,
        "is_area": problem.is_area,
        "usual": usual,
        "least_step": 10 ** np.floor(np.log10(typical / 200)),
        "typical": typical,
        "may_keep": may_keep,
        **_needs(baseline),
        **_uses(baseline),
        **_movements(problem, movements, quotas),
        **_money(baseline, movements, typical),
        **_orders(problem, movements),
        **_quotas(baseline, quotas),
        "as_issued": [],
        "trips_issued": [],
        "next_issued": [],
        "worth_of_aid": [],
    }
    return tables if terms is None else tables | _steadiness(problem, movements, terms, tables)


def _ceilings_and_quotas(baseline: Baseline) -> tuple[Floats, list[Quota]]:
    """An area's room for one item is shared with nothing, so it needs no price.

    It lowers what may be kept.
    """
    may_keep, shared, is_tied = area_stock_ceilings(baseline), [], baseline.problem.uses.is_tied
    for quota in all_quotas(baseline):
        counted = np.flatnonzero(quota.weight)
        if (
            quota.counts is Counts.STOCK
            and baseline.problem.is_area[quota.site]
            and len(counted) == 1
            and not is_tied[counted[0]]
        ):
            at = quota.site, counted[0]
            may_keep[at] = np.minimum(may_keep[at], quota.allowed / quota.weight[counted[0]])
        else:
            shared.append(quota)
    return may_keep, shared


def _steadiness(
    problem: Problem, movements: Movements, terms: ReplanTerms, tables: KernelTables
) -> KernelTables:
    rows, weight = np.array(tables["movements"]), np.reshape(terms.area_weight, (-1, 1))
    rows[:, _CHANGE_PRICE] = np.append(
        terms.change_price[movements.leaves], _DRAWS * terms.change_price[movements.drawn_in]
    )
    issued = movements.loaded(terms.issued)
    changed: KernelTables = {
        "movements": rows,
        "as_issued": issued.loads,
        "trips_issued": issued.trips.clip(min=1),
        "next_issued": np.where(issued.loads.any(axis=1), issued.next, NO_STOP - 1),
    }
    if terms.worth_of_aid is not None:
        money_only = {"logistics_weight": 1, "fleet_weight": 1, "deprivation_weight": 0}
        return changed | money_only | {"worth_of_aid": terms.worth_of_aid}
    if problem.settings.objective is Objective.NEEDS_FIRST and not terms.is_in_money:
        rows[:, _CHANGE_PRICE] *= tables["deprivation_weight"]
    return changed | {name: weight * np.asarray(tables[name]) for name in ("rate", "last_rate")}


def _usual(problem: Problem) -> Floats:
    """[site, item]: about what passes through in a period. It sets the size of steps, and no rule."""
    needed = (
        problem.need.sum(axis=2) / (problem.need > 0).sum(axis=2).clip(min=1) ** 0.5 / problem.periods**0.5
    )
    uses = problem.uses
    needed = np.take_along_axis(needed, uses.home, axis=1) / np.where(uses.worth > 0, uses.worth, 1)
    legs = np.unique(np.column_stack([problem.origin, problem.destination]), axis=0).reshape(-1, 2)
    ways_in, usual = np.bincount(legs[:, 1], minlength=len(needed)).clip(min=1) ** 0.5, needed
    for _ in range(4):
        usual, before = needed.copy(), usual
        np.add.at(usual, legs[:, 0], (before / ways_in[:, None])[legs[:, 1]])
        usual = np.minimum(usual, needed.sum(axis=0))
    least = np.where(needed > 0, needed, np.inf).min(axis=0)
    return np.maximum(usual, np.where(least < np.inf, least, 1))


def _needs(baseline: Baseline) -> KernelTables:
    problem, idle, first = baseline.problem, baseline.idle, baseline.problem.first_period
    settings, priority = problem.settings, problem.column("Sites", "Priority")
    rate = np.outer(priority, [item.deprivation_rate for item in problem.items])
    least = problem.minimum_service * problem.need * (problem.uses.pooled(idle.arrivals) == 0)
    pack = (problem.pack * ~problem.uses.is_tied)[:, None]
    least = np.where(pack > 0, np.ceil(least / pack.clip(min=1e-12) - 1e-9) * pack, least)
    band = np.where(
        baseline.compared & (baseline.compared.sum(axis=0) > 1),
        settings.equity_tolerance + baseline.head_start,
        np.inf,
    )
    return {
        "comes": baseline.comes,
        "met_before": idle.delivered[:, :, :first].sum(axis=2) * problem.carries_over,
        "need": problem.need,
        "buffer": problem.buffer if problem.buffer.any() else [],
        "buffer_rate": problem.buffer_rate * problem.buffer.any(axis=2),
        "least_delivery": least if least.any() else [],
        "band": band if band.min() < 1 else [],
        "rate": rate,
        "last_rate": np.outer(priority, [item.shortfall_cost for item in problem.items]),
        "evenness": rate / ((rate * problem.need.mean(axis=2)).mean() or 1),
        "fairness": settings.fairness,
        "ages": settings.clock is Clock.WAITING_TIME,
        "clock": 1 + np.arange(problem.periods) * (settings.clock is Clock.CALENDAR),
    }


def _uses(baseline: Baseline) -> KernelTables:
    uses, kit = baseline.problem.uses, np.full(len(baseline.problem.items), -1)
    for number, parts in enumerate(uses.kits):
        kit[parts] = number
    return {
        "home": uses.home,
        "worth": uses.worth,
        "last": uses.last,
        "turn": uses.turn,
        "family": uses.family,
        "kit": kit,
        "may_waste": [] if uses.are_plain else waste_ceilings(baseline),
    }


def _movements(problem: Problem, movements: Movements, quotas: list[Quota]) -> KernelTables:
    route, leaves, is_stop = movements.route, movements.leaves, movements.is_stop
    hold, drawn_in, (tables, circuit, node) = (
        problem.holds,
        movements.drawn_in,
        circuit_tables(problem, quotas),
    )
    cold_room = problem.column("Vehicles", "Cold m3")
    shipped: tuple[ArrayLike, ...] = (
        *(route + is_stop * len(problem.routes), problem.origin[route], problem.destination[route]),
        *(problem.vehicle[route], leaves, leaves + problem.transit[route]),
        *(hold[m][route].clip(min=1e-12) for m in (Measure.KG, Measure.M3)),
        *(problem.least_kg[route], problem.column("Routes", "Cost per trip")[route] * ~is_stop, 0),
        *(np.where(is_stop, circuit[route] * problem.periods + leaves, -1), node[route]),
        np.choose(is_stop, _VISIT_TIES) * problem.makes_rounds[route],
        # `most` keeps cold goods off a vehicle that has no room for them.
        np.where(cold_room > 0, cold_room, np.inf)[problem.vehicle[route]],
    )
    drawn: tuple[ArrayLike, ...] = (
        *(-1, -1, movements.site, -1, drawn_in, drawn_in),
        *(np.inf, np.inf, 0, 0, 0, -1, -1, 0, np.inf),
    )
    rows = [np.column_stack(np.broadcast_arrays(*columns)) for columns in (shipped, drawn)]
    return {"movements": np.vstack(rows), "most": movements.most, **tables}


def _money(baseline: Baseline, movements: Movements, typical: Floats) -> KernelTables:
    problem, idle, settings = baseline.problem, baseline.idle, baseline.problem.settings

    def in_every_period(on_routes: Floats) -> Floats:
        return np.broadcast_to(on_routes[:, :, None], (*on_routes.shape, problem.periods))

    handling = problem.handling.T[problem.vehicle] * problem.is_area[problem.destination, None]
    prices = np.outer(problem.on_offer.price, np.ones(problem.periods))
    unit_cost = movements.of(in_every_period(problem.unit_transport_cost), prices)
    committed, pools = baseline.committed, pools_of(baseline)
    delivery = np.array([site.delivery_cost for site in problem.sites]) * problem.is_area
    holding = problem.holding_cost
    outlays = [
        np.array([r.cost_per_trip for r in problem.routes]),
        (unit_cost * (movements.most > 0)) @ typical,
        delivery,
        np.array([vehicle.fixed_cost for vehicle in problem.vehicles]),
        problem.handling.T @ typical,
        holding @ typical,
    ]
    small_change = next((float(np.median(some[some > 0])) for some in outlays if some.any()), 1.0)
    weights = settings.logistics_weight, settings.fleet_weight, settings.deprivation_weight
    if settings.objective is Objective.NEEDS_FIRST:
        worth = typical * [item.deprivation_rate + item.shortfall_cost for item in problem.items]
        worth = np.append(worth, typical * (problem.buffer_rate * problem.buffer.any(axis=2)).max(axis=0))
        dearest = sum(some.max(initial=0) for some in outlays) or 1.0
        weights = 1, 1, dearest / _CRUMB / worth[worth > 0].min(initial=np.inf)
    return {
        **dict(zip(("logistics_weight", "fleet_weight", "deprivation_weight"), weights, strict=True)),
        "small_change": small_change * (max(weights[:2]) or 1e-6),
        "weight_of_harm": 1e6 if settings.objective is Objective.NEEDS_FIRST else 1,
        "unit_cost": unit_cost,
        "handling": movements.of(in_every_period(handling), 0 * prices) if handling.any() else [],
        "holding_cost": holding,
        "visit_cost": delivery[:, None] * ~idle.arrivals.any(axis=1),
        "fixed_cost": np.outer(
            [vehicle.fixed_cost for vehicle in problem.vehicles], np.ones(problem.periods)
        ),
        "budget": baseline.budget - committed.sum(),
        "period_budget": np.where(problem.is_to_come, baseline.period_budget - committed.sum(axis=0), np.inf),
        "grant_amounts": [pool.left_after(committed) for pool in pools],
        "grant_covers": [pool.covers for pool in pools],
    }


def _orders(problem: Problem, movements: Movements) -> KernelTables:
    """`contract` numbers the Contract totals from 1."""
    offers, nothing = problem.on_offer, np.zeros((len(problem.routes), *problem.need.shape[1:]))
    has_total = np.isfinite(offers.total)
    contract = np.outer(has_total.cumsum() * has_total, np.ones(problem.periods))
    return {
        "least_order": movements.of(nothing, offers.least) if offers.minimum.any() else [],
        "contract": movements.of(nothing, contract) if has_total.any() else [],
        "contract_totals": offers.total_left[has_total],
    }


def _quotas(baseline: Baseline, quotas: list[Quota]) -> KernelTables:
    """A row of shares is the route or the site, the quota, the lag and the weight."""
    routes, items = len(baseline.problem.routes), len(baseline.problem.items)
    shares: dict[Counts, list[tuple[float, ...]]] = {counts: [] for counts in Counts}
    allowed, weights = [], []
    for number, quota in enumerate(quotas):
        is_trips = quota.counts is Counts.TRIPS
        allowed.append(np.where(baseline.problem.is_to_come, quota.left(baseline), np.inf))
        weights.append(np.zeros(items) if is_trips else quota.weight)
        if is_trips:
            parts = [
                (quota.routes[row], lag, quota.weight[row, lag]) for row, lag in np.argwhere(quota.weight)
            ]
        else:
            parts = [
                (owner, 0, 1) for owner in (quota.routes if quota.counts is Counts.LOADS else [quota.site])
            ]
        if quota.counts is not Counts.STOCK and quota.of_round is OfRound.STOPS:
            parts += [(route + routes, lag, weight) for route, lag, weight in parts]
        shares[quota.counts] += [(owner, number, lag, weight) for owner, lag, weight in parts]
    return {
        "quotas": len(quotas),
        "allowed": allowed,
        "quota_weight": weights,
        "quota_site": [quota.site for quota in quotas],
        "trip_shares": shares[Counts.TRIPS],
        "load_shares": shares[Counts.LOADS],
        "stock_shares": shares[Counts.STOCK],
    }
