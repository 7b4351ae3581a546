"""The `field` rules typed straight into PuLP: a variable for everything, one big M, no strategy.

It is the benchmark's baseline. It shares no code with the product's model, so the tests also use it as a
second opinion on the optimum.
"""

from itertools import product

import numpy as np
import pulp
from pulp import lpSum

from hscp_excel.problem.problem import Problem
from hscp_excel.problem.reach import can_reach
from hscp_excel.problem.schema.choices import Clock, Measure, SiteType


def plain_model(p: Problem) -> tuple[pulp.LpProblem, dict[str, pulp.LpAffineExpression]]:
    """The weighted model, and its logistics, fleet and deprivation costs."""
    lp, s = pulp.LpProblem("plain", pulp.LpMinimize), p.settings
    routes, items, periods = range(len(p.routes)), range(len(p.items)), range(p.periods)
    areas, stores = np.flatnonzero(p.is_area).tolist(), np.flatnonzero(~p.is_area).tolist()
    kg, m3 = p.size_in(Measure.KG).tolist(), p.size_in(Measure.M3).tolist()
    big = (p.supply.sum(axis=(0, 2)) + p.stock.sum(axis=0)).tolist()
    names = iter(range(10**9))

    def new(upper: float | None = None, whole: bool = False) -> pulp.LpVariable:
        return lp.add_variable(f"v{next(names)}", 0, upper, "Integer" if whole else "Continuous")

    def add(constraint: pulp.LpConstraint) -> None:
        lp.addConstraint(constraint)

    x = {
        (r, i, t): new(None if p.route_open[r, t] else 0, bool(p.pack[i])) * float(p.pack[i] or 1)
        for r, i, t in product(routes, items, periods)
    }
    into = {site: np.flatnonzero(p.destination == site).tolist() for site in range(len(p.sites))}
    out_of = {site: np.flatnonzero(p.origin == site).tolist() for site in stores}

    def arriving(site: int, i: int, t: int) -> dict[int, pulp.LpAffineExpression]:
        return {r: x[r, i, t - p.routes[r].transit] for r in into[site] if t >= p.routes[r].transit}

    logistics: list[list[pulp.LpAffineExpression]] = [[] for _ in periods]
    closing = {key: new() for key in product(stores, items, periods)}
    for (site, i, t), held in closing.items():
        drawn = new(float(p.supply[site, i, t]))
        opening = closing[site, i, t - 1] if t else float(p.stock[site, i])
        add(
            held + lpSum(x[r, i, t] for r in out_of[site])
            == opening + drawn + lpSum(arriving(site, i, t).values())
        )
        holding = p.items[i].holding_cost * (p.sites[site].type is SiteType.CENTRE)
        logistics[t].append(float(p.supply_cost[site, i, t]) * drawn + holding * held)
    for capacity, t in product(p.capacities, periods):
        sizes = p.counted_by(capacity).tolist()
        if capacity.storage[t] < np.inf:
            add(lpSum(sizes[i] * closing[capacity.site, i, t] for i in items) <= float(capacity.storage[t]))
        if capacity.throughput[t] < np.inf and out_of[capacity.site]:
            sent = lpSum(sizes[i] * x[r, i, t] for r in out_of[capacity.site] for i in items)
            add(sent <= float(capacity.throughput[t]))

    in_use = {key: new(1, True) for key in product(range(len(p.vehicles)), periods)}
    made: dict[tuple[int, int], list[pulp.LpVariable]] = {key: [] for key in in_use}
    for (r, route), t in product(enumerate(p.routes), periods):
        vehicle, load = p.vehicles[route.vehicle], lpSum(kg[i] * x[r, i, t] for i in items)
        logistics[t] += [float(p.unit_transport_cost[r, i]) * x[r, i, t] for i in items]
        add(lpSum(x[r, i, t] for i in items) <= sum(big) * in_use[route.vehicle, t])
        if (max_kg := p.column("Routes", "Max kg")[r]) < np.inf:
            add(load <= max_kg)
        if (
            vehicle.has_hold
            or route.cost_per_trip
            or p.column("Vehicles", "Trips per period")[route.vehicle] < np.inf
        ):
            trips = new(None if vehicle.has_hold else 1, True)
            made[route.vehicle, t].append(trips)
            logistics[t].append(route.cost_per_trip * trips)
            add(lpSum(x[r, i, t] for i in items) <= sum(big) * trips)
            if vehicle.payload_kg is not None:
                add(load <= vehicle.payload_kg * trips)
                if vehicle.minimum_load and p.is_area[route.destination]:
                    add(load >= vehicle.minimum_load * vehicle.payload_kg * trips)
            if vehicle.volume_m3 is not None:
                add(lpSum(m3[i] * x[r, i, t] for i in items) <= vehicle.volume_m3 * trips)
    for (v, _), all_trips in made.items():
        if (allowed := p.column("Vehicles", "Trips per period")[v]) < np.inf and all_trips:
            add(lpSum(all_trips) <= allowed)

    suffering = []
    unmet = {key: new() for key in product(areas, items, periods)}
    for a, t in product(areas, periods):
        visit, site = new(1, True), p.sites[a]
        logistics[t].append(site.delivery_cost * visit)
        for i, item in enumerate(p.items):
            came, need = arriving(a, i, t), float(p.need[a, i, t])
            got, rate = lpSum(came.values()), site.priority * item.deprivation_rate
            add(unmet[a, i, t] + got == need + (unmet[a, i, t - 1] if t and item.carry_over else 0))
            add(got - big[i] * visit <= 0)
            logistics[t] += [float(p.handling[i, p.vehicle[r]]) * amount for r, amount in came.items()]
            if p.minimum_service[t]:
                served = new(1, True)
                add(got - big[i] * served <= 0)
                add(got - float(p.minimum_service[t]) * need * served >= 0)
            suffering.append(rate * (t + 1 if s.clock is Clock.CALENDAR else 1) * unmet[a, i, t])
            if s.clock is Clock.WAITING_TIME and item.carry_over:
                for since in range(1, t + 1):
                    older = new()
                    add(older >= unmet[a, i, t] - float(p.need[a, i, since : t + 1].sum()))
                    suffering.append(rate * older)
            if t == p.periods - 1:
                suffering.append(site.priority * item.shortfall_cost * unmet[a, i, t])
    compared = can_reach(p) & (p.need_to_date > 0)
    for i, t in product(items, periods) if s.equity_tolerance < 1 else ():
        best = new(1)
        for a in np.flatnonzero(compared[:, i, t]).tolist():
            need = float(p.need_to_date[a, i, t])
            add(unmet[a, i, t] >= need * best)
            add(unmet[a, i, t] <= need * best + need * s.equity_tolerance)

    fleet = [
        lpSum(vehicle.fixed_cost * in_use[v, t] for v, vehicle in enumerate(p.vehicles)) for t in periods
    ]
    spent = [lpSum(terms) for terms in logistics]
    for t in np.flatnonzero(p.period_budget < np.inf):
        add(spent[t] + fleet[t] <= float(p.period_budget[t]))
    costs = {"logistics": lpSum(spent), "fleet": lpSum(fleet), "deprivation": lpSum(suffering)}
    if s.budget is not None:
        add(costs["logistics"] + costs["fleet"] <= s.budget)
    lp.setObjective(
        s.logistics_weight * costs["logistics"]
        + s.fleet_weight * costs["fleet"]
        + s.deprivation_weight * costs["deprivation"]
    )
    return lp, costs
