"""The published model's non-linear equations as they stand, for the global solver SCIP.

It shares no code with the product's model, and covers what the paper has: no transit, packs or payloads.
"""

from itertools import combinations, product

import numpy as np
from pyscipopt import Expr, Model, quicksum

from hscp_excel.problem.problem import Problem
from hscp_excel.problem.schema.choices import Clock, SiteType


def literal_optimum(p: Problem, time_limit: float, gap: float = 1e-6) -> tuple[float, float]:
    """The best objective that SCIP finds (infinity if none), and its bound."""
    m, s, last = Model(), p.settings, p.periods
    m.hideOutput()
    m.setParams({"limits/time": time_limit, "limits/gap": gap})
    routes, items, periods = range(len(p.routes)), range(len(p.items)), range(last)
    governments, ngos, centres, areas = (np.flatnonzero(p.is_type(kind)).tolist() for kind in SiteType)
    big = 3 * float(p.supply.sum() + p.stock.sum())  # a unit crosses up to three legs
    x = {(r, i, t): m.addVar(ub=big * p.route_open[r, t]) for r, i, t in product(routes, items, periods)}

    def flow(ends: np.ndarray, site: int, i: int, t: int, vehicle: int | None = None) -> Expr:
        return quicksum(x[r, i, t] for r in routes if ends[r] == site and vehicle in (None, p.vehicle[r]))

    logistics = quicksum(p.unit_transport_cost[r, i] * amount for (r, i, _), amount in x.items())
    for n, i, t, v in product(ngos, items, periods, range(len(p.vehicles))):
        m.addCons(flow(p.destination, n, i, t, v) == flow(p.origin, n, i, t, v))  # Eq. 5
    for g, i, t in product(governments, items, periods):
        m.addCons(flow(p.origin, g, i, t) <= p.supply[g, i, t])  # Eq. 8
        logistics += p.supply_cost[g, i, t] * flow(p.origin, g, i, t)
    stock = {key: m.addVar() for key in product(centres, items, periods)}
    for (j, i, t), held in stock.items():
        before = stock[j, i, t - 1] if t else p.stock[j, i]
        m.addCons(held == before + flow(p.destination, j, i, t) - flow(p.origin, j, i, t))  # Eq. 14
        logistics += p.items[i].holding_cost * held
    for c, t in product(p.capacities, periods):
        sizes = p.counted_by(c)
        if c.storage[t] < np.inf and c.site in centres:
            m.addCons(quicksum(sizes[i] * stock[c.site, i, t] for i in items) <= c.storage[t])  # Eq. 7
        if c.throughput[t] < np.inf:
            m.addCons(
                quicksum(sizes[i] * flow(p.origin, c.site, i, t) for i in items) <= c.throughput[t]
            )  # Eq. 9
    fleet = 0
    for (v, vehicle), t in product(enumerate(p.vehicles), periods):
        used = m.addVar(vtype="B")
        m.addCons(
            quicksum(x[r, i, t] for r in routes if p.vehicle[r] == v for i in items) <= big * used
        )  # Eq. 10-13
        fleet += vehicle.fixed_cost * used  # Eq. 3

    deprivation, delivery, share = 0, 0, {}
    for k in areas:
        deliveries = 0
        for i, item in enumerate(p.items):
            unmet, clock = 0, 0
            for t in periods:
                most = float(p.need_to_date[k, i, t])
                owed, got, y = m.addVar(ub=most), flow(p.destination, k, i, t), m.addVar(vtype="B")
                m.addCons(owed == p.need[k, i, t] + (unmet if item.carry_over else 0))  # Eq. 20
                m.addCons(got <= most * y)  # Eq. 15
                m.addCons(got >= p.minimum_service[t] * owed * y)  # Eq. 16
                m.addCons(got >= 1e-3 * y)
                share[k, i, t] = m.addVar(ub=1)
                m.addCons(got == share[k, i, t] * owed)  # where nothing is owed, the share is free
                unmet = m.addVar(ub=most)
                m.addCons(unmet == owed - got)
                deliveries += y
                if s.clock is Clock.SINCE_DELIVERY:
                    since = m.addVar(ub=t + 1)
                    m.addCons(since == (clock + 1) * (1 - y))
                    suffering, clock = since * unmet, since
                elif s.clock is Clock.CALENDAR:
                    suffering = (t + 1) * unmet
                else:
                    waiting = {
                        n: m.addVar(ub=p.need[k, i, n]) for n in range(0 if item.carry_over else t, t + 1)
                    }
                    m.addCons(quicksum(waiting.values()) == unmet)
                    suffering = quicksum((t - n + 1) * amount for n, amount in waiting.items())
                at_end = item.shortfall_cost * unmet * (t == last - 1)
                deprivation += p.sites[k].priority * (item.deprivation_rate * suffering + at_end)  # Eq. 4
        eta, sigma = m.addVar(), m.addVar(ub=len(items))
        handled = (
            p.handling[i, p.vehicle[r]] * amount for (r, i, _), amount in x.items() if p.destination[r] == k
        )
        m.addCons(eta == p.sites[k].delivery_cost + quicksum(handled))  # Eq. 19
        m.addCons(last * sigma == deliveries)  # Eq. 21
        delivery += eta * sigma
    for (k, other), i, t in product(combinations(areas, 2), items, periods):
        m.addCons(
            (-s.equity_tolerance <= share[k, i, t] - share[other, i, t]) <= s.equity_tolerance
        )  # Eq. 22
    if (budget := min(np.inf if s.budget is None else s.budget / last, p.period_budget.min())) < np.inf:
        m.addCons(delivery <= budget)  # Eq. 17 and 18
    total = m.addVar()
    m.addCons(
        total
        >= s.logistics_weight * (logistics + delivery)
        + s.fleet_weight * fleet
        + s.deprivation_weight * deprivation
    )  # Eq. 1
    m.setObjective(total)
    m.optimize()
    return (m.getPrimalbound() if m.getNSols() else np.inf), m.getDualbound()
