"""A rough copy of a problem, in which the items that fill the same trucks travel as one.

Choosing trips for a bundle takes a fraction of the time. The real items are then loaded onto those trips.
"""

from dataclasses import dataclass, replace

import numpy as np

from hscp_excel.plan.baseline import Baseline
from hscp_excel.problem.problem import Floats, Item, Problem
from hscp_excel.problem.schema.choices import Measure
from hscp_excel.search import tuning

NONE = -1
_ADDED_UP = ("weight_kg", "volume_m3", "holding_cost", "deprivation_rate", "shortfall_cost")


@dataclass(frozen=True)
class Family:
    """Items that share trips: food and household kits from one hub, say. Water from a borehole is another."""

    recurring: list[int]  # alike in Carry over and in how long they keep
    one_off: list[int]


def unit_sizes(problem: Problem) -> Floats:
    """[item]: kg, or failing that something else in which all loads can be added up."""
    measures = Measure.KG, Measure.M3, Measure.UNITS
    sizes = next(size for measure in measures if (size := problem.size_in(measure)).any())
    return sizes.clip(min=1e-6 * sizes.max())


def families_of(baseline: Baseline) -> list[Family]:
    problem = baseline.problem
    last_legs = baseline.reach.max(axis=2)[problem.origin] & problem.is_area[problem.destination, None]
    weight = problem.need.sum(axis=(0, 2)) * unit_sizes(problem) * last_legs.any(axis=0)
    is_light = weight < tuning.LIGHT_ITEM * weight.sum()
    is_one_off = problem.carries_over & (((problem.need > 0).sum(axis=2).max(axis=0) <= 1) | is_light)

    def suits(family: Family, item: int) -> bool:
        leader = (family.recurring or family.one_off)[0]
        if last_legs[last_legs[:, item], leader].mean() < 0.5:
            return False
        if is_one_off[item] or not family.recurring:
            return True
        keeps_alike = (problem.periods_ahead[:, item] == problem.periods_ahead[:, leader]).all()
        return problem.carries_over[item] == problem.carries_over[leader] and (keeps_alike or is_light[item])

    families: list[Family] = []
    for item in np.argsort(-weight, kind="stable")[: np.count_nonzero(weight)].tolist():
        if not (family := next((family for family in families if suits(family, item)), None)):
            families.append(family := Family([], []))
        (family.one_off if is_one_off[item] else family.recurring).append(item)
    return families


def bundled(problem: Problem, families: list[Family]) -> tuple[Problem, list[tuple[int, int]]]:
    """Also returns each family's two bundles, or NONE. Packs become divisible, and the band is dropped."""
    groups = [items for family in families for items in (family.recurring, family.one_off) if items]
    position = {item: bundle for bundle, items in enumerate(groups) for item in items}
    need, size = problem.need.sum(axis=(0, 2)), unit_sizes(problem)
    # [bundle, item]: the units in one bundle; and the bundles that one unit is worth, going by weight.
    holds, worth = np.zeros((2, len(groups), len(problem.items)))
    for bundle, items in enumerate(groups):
        holds[bundle, items] = need[items] / need[items[0]]
        worth[bundle, items] = size[items] / (size @ holds[bundle])

    def counted(quantities: Floats) -> Floats:
        return np.einsum("bi,si...->sb...", worth, quantities)

    leaders, past, demand = [items[0] for items in groups], problem.past, counted(problem.need)
    if past:
        given = None if past.handed_out is None else counted(past.handed_out.clip(max=1e18))
        shipments, supply, receipts = map(counted, (past.shipments, past.supply, past.receipts))
        past = replace(past, shipments=shipments, supply=supply, receipts=receipts, handed_out=given)
        past = replace(past, recounted=counted(problem.recounted))
    supply = counted(problem.supply)
    price_of_all = np.einsum("bi,sit->sbt", holds > 0, problem.supply * problem.supply_cost)
    rough = replace(
        problem,
        settings=replace(problem.settings, equity_tolerance=1.0),
        items=tuple(_item(problem, units, leader) for units, leader in zip(holds, leaders, strict=True)),
        capacities=tuple(
            c if c.item is None else replace(c, item=position[c.item])
            for c in problem.capacities
            if c.item is None or [c.item] in groups
        ),
        supply=supply,
        supply_cost=price_of_all / supply.clip(min=1e-12),
        stock=counted(problem.stock),
        incoming=counted(problem.incoming),
        demand=demand,
        demand_low=demand,
        demand_high=demand,
        handling=holds @ problem.handling,
        figures={key: row[leaders] if key[0] == "Items" else row for key, row in problem.figures.items()},
        past=past,
        lot=holds.sum(axis=1),
    )
    return rough, [
        (position[f.recurring[0]] if f.recurring else NONE, position[f.one_off[0]] if f.one_off else NONE)
        for f in families
    ]


def _item(problem: Problem, units: Floats, leader: int) -> Item:
    totals = {
        name: float(units @ [getattr(item, name) or 0.0 for item in problem.items]) for name in _ADDED_UP
    }
    return replace(problem.items[leader], pack_size=None, **totals)  # type: ignore[arg-type]
