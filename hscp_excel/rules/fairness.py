"""A deep shortage hurts more than a shallow one: each further tenth of a need that goes unmet costs more."""

from hscp_excel.model.formulation import Formulation
from hscp_excel.model.network import Network
from hscp_excel.rules.rule import Rule


class Fairness(Rule):
    def constrain(self, f: Formulation, network: Network) -> None:
        problem = f.problem
        for (site, item, period), unmet in network.unmet.items() if problem.settings.fairness else ():
            rate = problem.sites[site].priority * problem.items[item].deprivation_rate
            tenth = problem.need_to_date[site, item, period] / 10
            f.charge_steps(unmet, tenth, 9, rate * problem.settings.fairness)
