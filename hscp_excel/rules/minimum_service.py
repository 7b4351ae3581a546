"""Eq. 15 and 16: a delivery of an item is nothing, or at least Minimum service of the need."""

from collections.abc import Iterator

import numpy as np

from hscp_excel.model.formulation import Formulation
from hscp_excel.model.network import Network
from hscp_excel.model.program import Role
from hscp_excel.plan.causes import Cause
from hscp_excel.plan.ledger import Ledger
from hscp_excel.problem.problem import Flags, Floats
from hscp_excel.problem.schema.choices import Rules
from hscp_excel.reading.records.tables import Tables
from hscp_excel.rules.extra_delivery import ExtraDelivery, Hurdle
from hscp_excel.rules.ideas import Edit, Idea
from hscp_excel.rules.rule import Rule
from hscp_excel.rules.usage import Usage
from hscp_excel.words import number, percent


class MinimumService(Rule):
    cause = Cause.MINIMUM_SERVICE

    def constrain(self, f: Formulation, network: Network) -> None:
        problem, uses = f.problem, f.problem.uses
        already = uses.pooled(f.baseline.idle.arrivals)
        for place in network.unmet:  # with no need, any delivery is enough
            site, item, period = place
            least = problem.minimum_service[period] * problem.need[place] * (already[place] == 0)
            if least > problem.pack[item] * ~uses.is_tied[item] and (
                arriving := network.arriving_for(uses, place)
            ):
                about = {"site": site, "item": item, "period": period}
                served = network.served[place] = f.variable(Role.SERVED, 1, **about)
                f.at_least("minimum_service", [*arriving, (served, -least)], 0, **about)

    def smallest_delivery(self, ledger: Ledger, item: int) -> Floats:
        problem = ledger.problem
        base = ledger.owed if problem.settings.rules is Rules.PUBLISHED else problem.need
        least = base[:, item] * problem.minimum_service * (ledger.arrivals[:, item] == 0)
        return np.ceil(least / pack - 1e-9) * pack if (pack := problem.pack[item]) else least

    def stops(self, extra: ExtraDelivery, hurdle: Hurdle) -> Flags | bool:
        if hurdle is not Hurdle.ALONE or extra.is_imagined:
            return False
        # A proven plan would have combined several ways if that helped.
        most = extra.quantity if extra.usage.is_proven else extra.by_all_ways
        return most < extra.smallest * (1 - 1e-6)

    def blame(self, extra: ExtraDelivery, spot: int) -> str:
        problem, (area, period) = extra.usage.problem, extra.where(spot)
        return (
            f"Minimum service of {percent(problem.minimum_service[period])} allows no delivery under "
            f"{number(extra.smallest[spot])} to {problem.sites[area].name} in period {period + 1}, and only "
            f"{number(extra.quantity[spot])} can be brought."
        )

    def loosen(self, usage: Usage, tables: Tables) -> Iterator[Idea]:
        cells = [(row, "Minimum service", f" in period {row['Period']}") for row in tables["Periods"]]
        if setting := tables.setting_row("Minimum service"):
            cells.insert(0, (setting, "Value", ""))
        for row, column, when in cells:
            if row[column]:
                title = f"No Minimum service{when}"
                yield Idea(Cause.MINIMUM_SERVICE, title, title, (Edit(row.spec.name, row, column, 0.0),))
