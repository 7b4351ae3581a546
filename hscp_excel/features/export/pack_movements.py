"""A plan's shipments, gathered into movements with waybill numbers."""

from collections.abc import Sequence

import numpy as np

from hscp_excel.features.export.pack import Goods, Load, Movement, Period
from hscp_excel.plan.decisions import large_pack_loads
from hscp_excel.plan.plan import Plan
from hscp_excel.problem.problem import Floats, Item, Problem
from hscp_excel.sheets.map.points import Place
from hscp_excel.sheets.results.identity import axis_names
from hscp_excel.sheets.results.waybill_numbers import WaybillNumbers


def periods_of(problem: Problem) -> list[Period]:
    timeline = problem.timeline
    return [Period(n + 1, timeline.first_day(n), timeline.last_day(n)) for n in range(problem.periods)]


def movements_of(plan: Plan, plan_id: str, places: Sequence[Place]) -> list[Movement]:
    """Goods on the road by arrival, then what is still to be sent, in the order of its waybills."""
    problem, first = plan.problem, plan.problem.first_period
    periods = periods_of(problem)
    # In the order of their names: sorting the Routes sheet changes neither the plan nor its waybills.
    names = axis_names(problem)["route"]
    routes = sorted(range(len(problem.routes)), key=names.__getitem__)
    numbers = WaybillNumbers(plan_id, problem.periods, names, plan.kept_waybills)
    goods = [Goods(item.name, item.unit) for item in problem.items]
    large_packs: dict[tuple[int, int | None], tuple[tuple[tuple[Goods, int], ...], ...]] = {
        (route, period): tuple(
            tuple((goods[item], packs) for item, packs in zip(items, load, strict=True) if packs)
            for load in sorted(loads, reverse=True)
        )
        for route, period, items, loads in large_pack_loads(problem, plan.decisions.shipments)
    }

    def movement(rank: int, quantities: Floats, dispatch: int | None, arrival: int) -> Movement:
        route = routes[rank]
        leg = problem.routes[route]
        return Movement(
            None if dispatch is None else numbers.of(names[route], dispatch + 1),
            places[leg.origin],
            places[leg.destination],
            problem.vehicles[leg.vehicle].name,
            None if dispatch is None else periods[dispatch],
            periods[arrival],
            None if dispatch is None else round(plan.decisions.trips[route, dispatch]),
            tuple(_load(problem.items[item], float(quantities[item])) for item in np.flatnonzero(quantities)),
            problem.vehicles[leg.vehicle].has_hold,
            large_packs.get((route, dispatch), ()),
        )

    def loaded(moved: Floats) -> list[tuple[int, Floats, int]]:
        found = np.argwhere(moved.sum(axis=1)[routes].T).tolist()
        return [(rank, moved[routes[rank], :, period], period) for period, rank in found if period >= first]

    on_road = loaded(problem.past.receipts) if problem.past else []
    return [movement(rank, quantities, None, period) for rank, quantities, period in on_road] + [
        movement(rank, quantities, period, period + problem.routes[routes[rank]].transit)
        for rank, quantities, period in loaded(plan.decisions.shipments)
    ]


def _load(item: Item, quantity: float) -> Load:
    return Load(
        Goods(item.name, item.unit),
        quantity,
        round(quantity / item.pack_size, 6) if item.pack_size else None,
        item.pack_size or None,
        None if item.weight_kg is None else quantity * item.weight_kg,
        None if item.volume_m3 is None else quantity * item.volume_m3,
    )
