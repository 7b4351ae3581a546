"""Eq. 3 and 10-13: a vehicle type's Fixed cost falls in each period in which it carries anything."""

from hscp_excel.model.formulation import CostPart, Formulation, LinearTerms, Variable
from hscp_excel.model.network import Network
from hscp_excel.model.program import Role
from hscp_excel.rules.rule import Rule


class FixedCost(Rule):
    def constrain(self, f: Formulation, network: Network) -> None:
        problem = f.problem
        in_use: dict[tuple[int, int], Variable] = {}
        for (route, period), load in (*network.loads.items(), *network.stop_loads.items()):
            vehicle = problem.routes[route].vehicle
            if not (fixed_cost := problem.vehicles[vehicle].fixed_cost):
                continue
            if (vehicle, period) not in in_use:
                in_use[vehicle, period] = f.variable(Role.FLEET, 1, vehicle=vehicle, period=period)
                f.charge(CostPart.FLEET, [(in_use[vehicle, period], fixed_cost)], period)
            terms: LinearTerms
            if (route, period) in network.trips and load is network.loads[route, period]:
                trips, most = network.trips[route, period]
                terms = [(trips, 1)]
            else:
                # Each item counts as a share of its ceiling, scaled so that HiGHS drops no coefficient.
                largest = max(s.most for s in load)
                terms, most = [(s.variable, s.unit * largest / s.most) for s in load], largest * len(load)
            f.at_most("fleet", [*terms, (in_use[vehicle, period], -most)], 0, route=route, period=period)
