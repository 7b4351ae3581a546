"""Figures that are each allowed, but that together are more than a solver can hold."""

from collections.abc import Iterator

import numpy as np

from hscp_excel.errors import Finding
from hscp_excel.problem.problem import Problem
from hscp_excel.problem.schema.maximums import LARGEST_NUMBER, LARGEST_UNIT_COST
from hscp_excel.reading.parsing.text import quoted
from hscp_excel.reading.records.tables import Tables


def magnitude_errors(tables: Tables, problem: Problem) -> Iterator[Finding]:
    items = tables["Items"]
    need = problem.demand.sum(axis=(0, 2))
    coming = problem.incoming.sum(axis=(0, 2))
    priority = max(site.priority for site in problem.sites)
    transport = problem.unit_transport_cost.max(axis=0)
    weight = max(problem.settings.logistics_weight, problem.settings.deprivation_weight, 1)
    steepest = problem.periods + 9 * problem.settings.fairness  # a unit of the last tenth, at the end
    for position, (row, item) in enumerate(zip(items, problem.items, strict=True)):
        name = quoted(item.name)
        suffering = priority * (item.deprivation_rate * steepest + item.shortfall_cost)
        if need[position] > LARGEST_NUMBER:
            what = f"The need for {name} adds up to {need[position]:.3g}, which is too large to plan exactly."
            yield items.error(row, "Item", what, "Check the figures, or count it in a larger unit.")
        elif coming[position] > LARGEST_NUMBER:
            what = (
                f"The Stock of {name} to arrive adds up to {coming[position]:.3g}, too much to plan exactly."
            )
            yield items.error(row, "Item", what, "Check the figures, or count it in a larger unit.")
        elif item.pack_size and need[position] / item.pack_size > LARGEST_NUMBER:
            what = f"The Pack size of {name} is too small to count its need in packs."
            yield items.error(row, "Pack size", what, "Leave it blank for goods that can be divided.")
        if (cost := weight * np.maximum(suffering, transport[position])) > LARGEST_UNIT_COST:
            what = f"Moving or lacking one unit of {name} costs up to {cost:.3g}, too much to plan exactly."
            yield items.error(row, "Item", what, "Scale down the rates, priorities, weights or costs.")
