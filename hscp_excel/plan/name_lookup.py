"""Finds sites, items, vehicles and routes by name, since what is saved must outlast changes to the inputs."""

from collections.abc import Mapping

import numpy as np

from hscp_excel.problem.problem import Floats, Problem
from hscp_excel.reading.parsing.text import keyed


def axis_names(problem: Problem) -> dict[str, list[tuple[str, ...]]]:
    """What names each position along the route, site, item, vehicle and lot axes."""
    sites = [site.name for site in problem.sites]
    return {
        "route": [
            (sites[r.origin], sites[r.destination], problem.vehicles[r.vehicle].name) for r in problem.routes
        ],
        "site": [(name,) for name in sites],
        "item": [(item.name,) for item in problem.items],
        "vehicle": [(vehicle.name,) for vehicle in problem.vehicles],
        "lot": [lot.names for lot in problem.all_lots],
    }


class Positions:
    """One that is gone from the inputs is at -1."""

    def __init__(self, problem: Problem) -> None:
        self.names = axis_names(problem)
        self._at = {axis: {keyed(n): at for at, n in enumerate(each)} for axis, each in self.names.items()}

    def of(self, axis: str, *names: str) -> int:
        return self._at[axis].get(keyed(names), -1)

    def route(self, *names: str) -> int:
        """If no vehicle is named, or it does not serve those ends, as for a diverted load: one that does."""
        alike = (at for key, at in self._at["route"].items() if key[:2] == keyed(names[:2]))
        return at if (at := self.of("route", *names)) >= 0 else next(alike, -1)

    def quantities(self, cargo: Mapping[str, float]) -> Floats:
        """[item]. An item that is gone is left out."""
        load = np.zeros(len(self.names["item"]) + 1)
        load[[self.of("item", name) for name in cargo]] = list(cargo.values())
        return load[:-1]
