"""Areas' stock and hand-outs, where lots, substitutes or a kit tie several goods and needs together."""

from collections import defaultdict

import numpy as np

from hscp_excel.model.formulation import CostPart, Formulation, LinearTerms, times
from hscp_excel.model.network import Network, SiteItemPeriod, units
from hscp_excel.model.program import Role
from hscp_excel.problem.grants import OTHER
from hscp_excel.rules.ceilings import area_stock_ceilings, waste_ceilings
from hscp_excel.rules.rule import Rule


class TiedGoods(Rule):
    def constrain(self, f: Formulation, network: Network) -> None:
        problem, uses, idle = f.problem, f.problem.uses, f.baseline.idle
        if uses.are_plain:
            return
        first, most_held = problem.first_period, area_stock_ceilings(f.baseline)
        meeting = _hand_outs(f, network)
        is_needed = (problem.need_to_date > 0) & uses.is_tied[:, None] & problem.is_to_come
        for site, need, period in np.argwhere(is_needed).tolist():
            place, about = (site, need, period), {"site": site, "item": need, "period": period}
            unmet = network.unmet[place] = f.variable(Role.UNMET, problem.need_to_date[place], **about)
            before = network.unmet.get((site, need, period - 1)) if problem.carries_over[need] else None
            terms = [(unmet, 1.0), *meeting[place], *([] if before is None else [(before, -1.0)])]
            f.equal("backlog", terms, idle.owed[place] if period == first else problem.need[place], **about)
        may_hold = np.outer(problem.is_area, uses.is_tied)[:, :, None] & problem.is_to_come
        for site, need, period in np.argwhere(may_hold).tolist():
            place, about = (site, need, period), {"site": site, "item": need, "period": period}
            f.at_most("stock_ahead", network.kept_for(uses, place), most_held[place], **about)


def _hand_outs(f: Formulation, network: Network) -> dict[SiteItemPeriod, LinearTerms]:
    """By need. What is written off stays in its variable, as it still bears its Holding cost."""
    problem, uses, comes = f.problem, f.problem.uses, f.baseline.comes
    is_there = (f.baseline.reach | (comes > 0)).any(axis=2)
    meeting, most_wasted = defaultdict[SiteItemPeriod, LinearTerms](list), waste_ceilings(f.baseline)
    for site, goods in np.argwhere(is_there & np.outer(problem.is_area, uses.is_tied)).tolist():
        opening: LinearTerms = []
        for period in range(problem.first_period, problem.periods):
            place, about = (site, goods, period), {"site": site, "item": goods, "period": period}
            if period < uses.last[goods]:
                left = network.closing[place] = f.variable(Role.STOCK, **about)
            else:
                most = most_wasted[place] if period == uses.last[goods] else np.inf
                left = f.variable(Role.BALANCE, most, "written_off", **about)
            f.charge(CostPart.LOGISTICS, times(problem.holding_cost[site, goods], [(left, 1)]), period, OTHER)
            terms = [(left, 1.0), *opening, *units(network.arriving.get(place, []), -1)]
            ways = (Role.GIVEN, uses.item[goods], 1.0), (Role.INSTEAD, uses.replaces[goods], uses.rate[goods])
            for role, need, rate in (
                ways if uses.is_in_date[goods, period] and uses.is_allowed[site, goods] else ()
            ):
                if need >= 0 and problem.need_to_date[site, need, period]:
                    out = f.variable(role, **about)
                    terms.append((out, 1))
                    meeting[site, int(need), period].append((out, float(rate)))
            f.equal("area_stock", terms, comes[place], **about)
            opening = [(left, -1)]
    return meeting
