"""The `field` rules: delivery cost, minimum service, equity and budgets."""

from collections import defaultdict

import numpy as np

from hscp_excel.model.deadline import Deadline
from hscp_excel.model.formulation import Formulation, Model, Part, Terms, Variable, without_collection
from hscp_excel.model.network import Network, add_network, units
from hscp_excel.model.program import Role
from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.ledger import Cost
from hscp_excel.rules.needs import Unmet, add_backlog, add_deprivation


@without_collection()
def build_field(baseline: Baseline, deadline: Deadline) -> Model:
    f = Formulation(baseline, deadline)
    network = add_network(f)
    unmet = add_backlog(f, network)
    add_deprivation(f, unmet)
    add_deliveries(f, network, unmet)
    add_equity(f, unmet)
    add_budgets(f)
    return f.finish()


def add_deliveries(f: Formulation, network: Network, unmet: Unmet) -> None:
    """Handling, the Delivery cost of each visit, and Eq. 15-16: a delivery is nothing or enough."""
    problem, idle = f.problem, f.baseline.idle
    visits: dict[tuple[int, int], Variable] = {}
    for place in unmet:
        site, item, period = place
        if not (arriving := network.arriving.get(place)):
            continue
        for s in arriving:
            if handling := problem.handling[item, problem.vehicle[s.route]]:
                f.charge(Part.LOGISTICS, units([s], handling), period)
        visit = visits.get((site, period))
        # A visit that goods already on the road will make is paid for either way.
        if visit is None and problem.sites[site].delivery_cost and not idle.arrivals[site, :, period].any():
            visit = visits[site, period] = f.variable(Role.VISIT, 1, site=site, period=period)
            f.charge(Part.LOGISTICS, [(visit, problem.sites[site].delivery_cost)], period)
        switch = visit
        least = problem.minimum_service[period] * problem.need[place] * (idle.arrivals[place] == 0)
        if least > problem.pack[item]:
            switch = f.variable(Role.SERVED, 1, site=site, item=item, period=period)
            f.at_least("minimum_service", [*units(arriving), (switch, -least)], 0)
            if visit is not None:
                f.at_most("visit", [(switch, 1), (visit, -1)], 0)
        if switch is not None:
            most = min(idle.unmet[place], sum(s.most for s in arriving))
            f.at_most("delivery", [*units(arriving), (switch, -most)], 0)
            before = site, item, period - 1
            if before in unmet and problem.items[item].carry_over:
                # With no delivery, this period's new need is unmet. Implied, but it tightens the bound.
                new_need = idle.unmet[place] - idle.unmet[before]
                if 0 < new_need < most:
                    f.at_least("no_delivery", [(unmet[place], 1), (switch, new_need)], new_need)


def add_equity(f: Formulation, unmet: Unmet) -> None:
    """Every area's unmet share of an item lies within the tolerance of the worst share."""
    problem, baseline, tolerance = f.problem, f.baseline, f.problem.settings.equity_tolerance
    if tolerance >= 1:
        return
    areas_of = defaultdict(list)
    for site, item, period in unmet:
        if baseline.compared[site, item, period]:
            areas_of[item, period].append(site)
    for (item, period), areas in areas_of.items():
        if len(areas) < 2:
            continue
        needs = problem.need_to_date[areas, item, period]
        # The worst share is counted in units of a typical area's need, which keeps coefficients near 1.
        typical = float(np.sqrt(needs.min() * needs.max()))
        worst = f.variable(Role.BALANCE, typical, item=item, period=period)
        for site, need in zip(areas, needs.tolist(), strict=True):
            place = site, item, period
            room = need * (tolerance + baseline.head_start[place])
            ahead = f.variable(Role.SLACK, room, site=site, item=item, period=period)
            f.equal("equity", [(unmet[place], 1), (ahead, 1), (worst, -need / typical)], 0)


def add_budgets(f: Formulation) -> None:
    """Also records what a re-plan cannot change: the costs of the past and of goods on the road."""
    problem, idle, first = f.problem, f.baseline.idle, f.problem.first_period
    is_past = np.arange(problem.periods) < first
    committed = idle.money_by_period - idle.costs[Cost.HOLDING] * ~is_past
    f.fixed_cost[Part.FLEET] = idle.fleet
    f.fixed_cost[Part.LOGISTICS] = committed.sum() - idle.fleet
    f.fixed_cost[Part.DEPRIVATION] = idle.costs[Cost.DEPRIVATION][:first].sum()
    if problem.settings.budget is not None:
        everything = [term for terms in f.money.values() for term in terms]
        f.within_limit("budget", _summed(everything), f.baseline.budget - committed.sum())
    for period, left in enumerate(f.baseline.period_budget - committed):
        if period >= first and left < np.inf:
            f.within_limit("period_budget", _summed(f.money[period]), left)


def _summed(terms: Terms) -> Terms:
    variables, totals = {}, defaultdict[str, float](float)
    for variable, coefficient in terms:
        variables[variable.name] = variable
        totals[variable.name] += coefficient
    return [(variables[name], total) for name, total in totals.items()]
