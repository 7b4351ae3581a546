"""Handling is paid on each unit that reaches an area, and Delivery cost once in each period that any does."""

import numpy as np

from hscp_excel.model.formulation import CostPart, Formulation, Variable
from hscp_excel.model.network import Network, SiteItemPeriod, units
from hscp_excel.model.program import Role
from hscp_excel.problem.grants import OTHER
from hscp_excel.problem.problem import Floats
from hscp_excel.rules.ceilings import delivery_ceilings
from hscp_excel.rules.rule import Rule
from hscp_excel.rules.usage import Usage


class DeliveryCost(Rule):
    def constrain(self, f: Formulation, network: Network) -> None:
        problem, idle = f.problem, f.baseline.idle
        visits: dict[tuple[int, int], Variable] = {}
        most_taken = delivery_ceilings(f.baseline)
        for place, arriving in sorted(network.arriving.items()):
            site, item, period = place
            if not problem.is_area[site]:
                continue
            for s in arriving:
                if handling := problem.handling[item, problem.vehicle[s.route]]:
                    f.charge(CostPart.LOGISTICS, units([s], handling), period, OTHER)
            visit, cost = visits.get((site, period)), problem.sites[site].delivery_cost
            # A visit that goods already on the road will make is paid for either way.
            if visit is None and cost and not idle.arrivals[site, :, period].any():
                visit = visits[site, period] = f.variable(Role.VISIT, 1, site=site, period=period)
                f.charge(CostPart.LOGISTICS, [(visit, cost)], period, OTHER)
            served = network.served.get((site, int(problem.uses.home[site, item]), period))
            if served is not None and visit is not None:
                f.at_most("visit", [(served, 1), (visit, -1)], 0, site=site, item=item, period=period)
            if (switch := visit if served is None else served) is not None:
                _only_if_switched_on(f, network, place, switch, most_taken[place])


def _only_if_switched_on(
    f: Formulation, network: Network, place: SiteItemPeriod, switch: Variable, most_taken: float
) -> None:
    site, item, period = place
    idle, arriving, before = f.baseline.idle, network.arriving[place], (site, item, period - 1)
    about = {"site": site, "item": item, "period": period}
    most = min(most_taken, sum(s.most for s in arriving))
    f.at_most("delivery", [*units(arriving), (switch, -most)], 0, **about)
    holds_stock = before in network.closing or place in network.closing
    if before in network.unmet and f.problem.items[item].carry_over and not holds_stock:
        # With no delivery, this period's new need is unmet. Implied, but it tightens the bound.
        new_need = idle.unmet[place] - idle.unmet[before]
        if 0 < new_need < most:
            f.at_least("no_delivery", [(network.unmet[place], 1), (switch, new_need)], new_need, **about)


def cost_of_delivering(usage: Usage, item: int, handling: Floats) -> tuple[Floats, Floats]:
    """[spot]: `handling` as the rule set counts it, and the cost of a visit that the plan does not make."""
    problem, ledger = usage.problem, usage.ledger
    fixed, served = np.array([site.delivery_cost for site in problem.sites]), ledger.arrivals > 0
    if not usage.is_published:
        return handling, (fixed[:, None] * ~served.any(axis=1)).ravel()
    # Eq. 19 and 21: the cost is eta x sigma, and a new delivery raises both.
    by_route = np.einsum("rit,ir->r", ledger.receipts, problem.handling[:, problem.vehicle])
    eta = fixed + np.bincount(problem.destination, by_route, minlength=len(fixed))
    is_new = ~served[:, item]
    sigma = (served.sum(axis=(1, 2))[:, None] + is_new) / problem.periods
    return handling * sigma.ravel(), (eta[:, None] * is_new).ravel() / problem.periods
