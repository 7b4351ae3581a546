"""Eq. 20: an area is owed its new need, and what was unmet before if the item carries over."""

import numpy as np

from hscp_excel.model.formulation import Formulation
from hscp_excel.model.network import Network, units
from hscp_excel.model.program import Role
from hscp_excel.plan.baseline import Baseline
from hscp_excel.problem.problem import Floats
from hscp_excel.rules.rule import Rule


class Backlog(Rule):
    def constrain(self, f: Formulation, network: Network) -> None:
        problem, first, unmet = f.problem, f.problem.first_period, network.unmet
        # Goods already on the road in a re-plan meet part of the need, whatever is decided now.
        most = f.baseline.idle.unmet
        for site, item, period in np.argwhere(problem.need_to_date > 0).tolist():
            if period < first:
                continue
            place, before = (site, item, period), (site, item, period - 1)
            about = {"site": site, "item": item, "period": period}
            unmet[place] = f.variable(Role.UNMET, most[place], **about)
            terms, new_need = [(unmet[place], 1.0), *units(network.arriving.get(place, []))], most[place]
            if problem.items[item].carry_over and before in unmet:
                terms.append((unmet[before], -1))
                new_need -= most[before]
            f.equal("backlog", terms, new_need, **about)

    def largest_delivery(self, baseline: Baseline, item: int, period: int, unmet: Floats) -> Floats:
        return unmet[:, period:].min(axis=1) if baseline.problem.carries_over[item] else unmet[:, period]
