"""Eq. 20, and stock in areas: an area hands out at most what it is owed, and may keep some for later."""

from collections.abc import Iterator

import numpy as np

from hscp_excel.model.formulation import CostPart, Formulation, LinearTerms, times
from hscp_excel.model.network import Network, units
from hscp_excel.model.program import Role
from hscp_excel.plan.causes import Cause
from hscp_excel.problem.problem import Floats, Problem
from hscp_excel.reading.records.tables import Tables
from hscp_excel.rules.ceilings import area_stock_ceilings, delivery_ceilings
from hscp_excel.rules.ideas import NEARLY_FULL, Edit, Idea
from hscp_excel.rules.rule import Rule
from hscp_excel.rules.usage import Usage, once_for_each_plan
from hscp_excel.words import number


class Backlog(Rule):
    def constrain(self, f: Formulation, network: Network) -> None:
        """What is handed out has no variable: it is what was owed, less what stays unmet."""
        problem, idle, first = f.problem, f.baseline.idle, f.problem.first_period
        most_held = area_stock_ceilings(f.baseline)
        most_unmet = np.minimum(delivery_ceilings(f.baseline), problem.need_to_date)
        # Need, less the goods that are there or will come whatever is decided now.
        lacking = idle.unmet - idle.closing
        lacking[:, :, first + 1 :] -= (idle.unmet * problem.carries_over[:, None] - idle.closing)[
            :, :, first:-1
        ]
        has_row = (problem.need_to_date > 0) | (most_held > 0)
        has_row[:, :, 1:] |= most_held[:, :, :-1] > 0
        has_row[:, :, :first] = has_row[:, problem.uses.is_tied] = False  # see tied_goods.py
        for site, item, period in np.argwhere(has_row).tolist():
            place, before = (site, item, period), (site, item, period - 1)
            about = {"site": site, "item": item, "period": period}
            newly_unmet: LinearTerms = []
            if problem.need_to_date[place]:
                network.unmet[place] = f.variable(Role.UNMET, most_unmet[place], **about)
                newly_unmet.append((network.unmet[place], 1))
            terms = units(network.arriving.get(place, []))
            if most_held[place]:
                network.closing[place] = f.variable(Role.STOCK, most_held[place], **about)
                f.charge(
                    CostPart.LOGISTICS,
                    times(problem.holding_cost[site, item], [(network.closing[place], 1)]),
                    period,
                )
                terms.append((network.closing[place], -1))
            if before in network.closing:
                terms.append((network.closing[before], 1))
            if problem.items[item].carry_over and before in network.unmet:
                newly_unmet.append((network.unmet[before], -1))
                if most_held[place]:  # what has been handed out cannot be taken back into stock
                    f.at_most("handed_out", newly_unmet, problem.need[place], **about)
            f.equal("backlog", newly_unmet + terms, lacking[place], **about)

    def loosen(self, usage: Usage, tables: Tables) -> Iterator[Idea]:
        """Twice as long, where an area that holds all it may still runs short later."""
        problem, ledger, row = usage.problem, usage.ledger, tables.setting_row("Stock ahead days")
        is_full = ledger.cover >= NEARLY_FULL * area_stock_ceilings(usage.baseline)
        runs_out = np.logical_or.accumulate(is_full & (ledger.unmet == 0), axis=2) & (ledger.unmet > 0)
        horizon = problem.periods * problem.settings.period_length_days
        if problem.settings.format > 1 and row and (row["Value"] or 0) < horizon and runs_out.any():
            days = min(horizon, max(2 * (row["Value"] or 0), 4 * problem.settings.period_length_days))
            edit, title = Edit("Settings", row, "Value", days), f"Raise Stock ahead days to {number(days)}"
            yield Idea(Cause.CAPACITY, "Stock ahead days", title, (edit,), float(runs_out.sum()))


@once_for_each_plan
def room_to_stock_ahead(usage: Usage) -> Floats:
    """[site, item, period]"""
    return (area_stock_ceilings(usage.baseline) - usage.ledger.cover).clip(min=0)


def blame_stock_ahead(problem: Problem, area: int, period: int) -> str:
    return f"In period {period + 1}, {problem.sites[area].name} holds all that its Stock ahead days allow."
