"""Trips into an area are filled to Minimum load."""

from collections.abc import Iterator

from hscp_excel.model.formulation import Formulation
from hscp_excel.model.network import Network, measured
from hscp_excel.plan.causes import Cause
from hscp_excel.problem.problem import Floats, Problem
from hscp_excel.problem.schema.choices import Measure
from hscp_excel.reading.records.tables import Tables
from hscp_excel.rules.ideas import Edit, Idea
from hscp_excel.rules.rule import Rule
from hscp_excel.rules.trips import load_of
from hscp_excel.rules.usage import Usage
from hscp_excel.words import percent


class MinimumLoad(Rule):
    def constrain(self, f: Formulation, network: Network) -> None:
        weights = f.problem.size_in(Measure.KG).tolist()
        for (route, period), (trips, _) in network.trips.items():
            if least_kg := f.problem.least_kg[route]:
                terms = [*measured(network.loads[route, period], weights), (trips, -least_kg)]
                f.at_least("minimum_load", terms, 0, route=route, period=period)

    def loosen(self, usage: Usage, tables: Tables) -> Iterator[Idea]:
        for row in tables["Vehicles"]:
            if row["Minimum load"]:
                title = f"No Minimum load for {row['Vehicle']}"
                yield Idea(Cause.FLEET, title, title, (Edit("Vehicles", row, "Minimum load", None),), 1.0)


def kg_for_another_trip(usage: Usage) -> Floats:
    """[route, period]: the weight that must be added before one more trip is allowed."""
    return usage.problem.least_kg[:, None] * (usage.decisions.trips + 1) - load_of(usage, Measure.KG)


def blame_minimum_load(problem: Problem, route: int) -> str:
    least = percent(problem.vehicles[problem.vehicle[route]].minimum_load)
    return f"There is too little to send on {problem.route_name(route)} for its Minimum load of {least}."
