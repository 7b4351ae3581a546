"""Counts very plentiful items in lots: with 100 million litres in a row, HiGHS proves false bounds."""

from dataclasses import replace

import numpy as np

from hscp_excel.problem.problem import Floats, Problem

_PLENTIFUL = 1e6
_COMFORTABLE = 1e5


def lot_sizes(problem: Problem) -> Floats:
    """[item]: powers of two, so that converting loses nothing."""
    largest = problem.need_to_date.max(axis=(0, 2))
    return np.where(largest > _PLENTIFUL, 2 ** np.ceil(np.log2(largest.clip(min=1) / _COMFORTABLE)), 1.0)


def in_lots(problem: Problem, lot: Floats) -> Problem:
    """The same problem, with every quantity in lots and every cost and size for one lot."""
    each = lot[:, None]
    items = tuple(
        replace(
            item,
            weight_kg=item.weight_kg and item.weight_kg * size,
            volume_m3=item.volume_m3 and item.volume_m3 * size,
            pack_size=item.pack_size and item.pack_size / size,
            holding_cost=item.holding_cost * size,
            deprivation_rate=item.deprivation_rate * size,
            shortfall_cost=item.shortfall_cost * size,
            need_per_person=item.need_per_person and item.need_per_person / size,
        )
        for item, size in zip(problem.items, lot.tolist(), strict=True)
    )
    past = problem.past
    return replace(
        problem,
        items=items,
        lot=problem.lot * lot,
        supply=problem.supply / each,
        supply_cost=problem.supply_cost * each,
        stock=problem.stock / lot,
        incoming=problem.incoming / each,
        demand=problem.demand / each,
        demand_low=problem.demand_low / each,
        demand_high=problem.demand_high / each,
        handling=problem.handling * each,
        past=past
        and replace(
            past,
            handed_out=None if past.handed_out is None else past.handed_out / each,
            shipments=past.shipments / each,
            supply=past.supply / each,
            receipts=past.receipts / each,
            recounted=problem.recounted / each,
            rounds=tuple(replace(made, loads=made.loads / lot) for made in past.rounds),
        ),
    )
