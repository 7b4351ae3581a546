"""Routes that cannot work as they stand."""

import re
from collections.abc import Iterator

import numpy as np

from hscp_excel.errors import Finding
from hscp_excel.problem.problem import Problem
from hscp_excel.reading.parsing.text import as_text, quoted
from hscp_excel.reading.records.tables import Tables

COSTS = ("Cost per unit", "Cost per tonne", "Cost per trip")
_NO_ROAD = re.compile(r"9{4,}|10{6,}")  # as people type infinity


def no_way_out(tables: Tables, problem: Problem) -> Iterator[Finding]:
    has_goods = (problem.stock + (problem.supply + problem.incoming).sum(axis=2)).any(axis=1)
    has_way = np.isin(np.arange(len(problem.sites)), problem.origin)
    for site in np.flatnonzero(has_goods & ~has_way & ~problem.is_area).tolist():
        what = f"{quoted(problem.sites[site].name)} has goods, but no route leaves it."
        fix = "Add a route from it on Routes."
        yield tables["Sites"].warning(tables["Sites"].rows[site], "Site", what, fix)


def free_routes(tables: Tables, problem: Problem) -> Iterator[Finding]:
    priced = {row["Vehicle"] for row in tables["Vehicles"] if row.typed.get("Cost per km")}
    for row in tables["Routes"]:
        if row["Vehicle"] in priced and not any(row[cost] for cost in COSTS):
            what = (
                f"This route costs nothing in the plan, although {quoted(row['Vehicle'])} has a Cost per km."
            )
            fix = "Type its Cost per trip. Or leave that blank and press Routes, which estimates it."
            yield tables["Routes"].warning(row, "Cost per trip", what, fix)


def no_road_figures(tables: Tables, problem: Problem) -> Iterator[Finding]:
    routes = tables["Routes"]
    for name in (*COSTS, "Round trip hours", "Transit periods"):
        typed = {row: row.as_typed(name, row.typed[name]) for row in routes if name in row.typed}
        huge = [row for row, figure in typed.items() if _NO_ROAD.fullmatch(as_text(round(figure, 6)))]
        usual = max((typed[row] for row in typed.keys() - set(huge)), default=0)
        for row in (row for row in huge if typed[row] > 10 * usual > 0):
            what = f"This figure is read as a real route from {quoted(row['From'])} to {quoted(row['To'])}."
            yield routes.warning(row, name, what, "If it means that there is no road, delete it or its row.")
