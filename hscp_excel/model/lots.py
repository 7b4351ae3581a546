"""Counts very plentiful items in lots: with 100 million litres in a row, HiGHS proves false bounds."""

from dataclasses import replace

import numpy as np

from hscp_excel.problem.axes import Along, changed_arrays
from hscp_excel.problem.problem import Floats, Problem

_PLENTIFUL = 1e6
_COMFORTABLE = 1e5


def lot_sizes(problem: Problem) -> Floats:
    """[item]: powers of two, so that converting loses nothing."""
    largest = problem.need_to_date.max(axis=(0, 2))
    return np.where(largest > _PLENTIFUL, 2 ** np.ceil(np.log2(largest.clip(min=1) / _COMFORTABLE)), 1.0)


def in_lots(problem: Problem, lot: Floats) -> Problem:
    """The same problem, with every quantity in lots and every cost and size for one lot."""

    def rescaled(values: Floats, along: Along) -> Floats:
        each = lot.reshape([-1 if axis == "item" else 1 for axis in along.axes]) if along.units else 1.0
        return values / each**along.units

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
    if past := problem.past:
        rounds = tuple(replace(made, loads=made.loads / lot) for made in past.rounds)
        past = replace(past, rounds=rounds, **changed_arrays(past, rescaled))
    return replace(
        problem, items=items, lot=problem.lot * lot, past=past, **changed_arrays(problem, rescaled)
    )
