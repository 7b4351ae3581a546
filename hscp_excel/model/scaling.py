"""Counts plentiful items in larger units: with 100 million litres in a row, HiGHS proves false bounds."""

from dataclasses import replace

import numpy as np

from hscp_excel.problem.axes import Along, changed_arrays
from hscp_excel.problem.problem import Floats, Problem

_PLENTIFUL = 1e6
_COMFORTABLE = 1e5


def scales_of(problem: Problem) -> Floats:
    """[item]: powers of two, so that converting loses nothing."""
    largest, family = np.zeros(len(problem.items)), problem.uses.family
    np.maximum.at(largest, family, problem.need_to_date.max(axis=(0, 2)))
    largest = largest[family]  # so that Replaces units still holds
    return np.where(largest > _PLENTIFUL, 2 ** np.ceil(np.log2(largest.clip(min=1) / _COMFORTABLE)), 1.0)


def rescaled_problem(problem: Problem, scale: Floats) -> Problem:
    """The same problem, with every quantity, cost and size in units that are `scale` times as large."""

    def rescaled(values: Floats, along: Along) -> Floats:
        each = (
            scale.reshape([-1 if axis in ("item", "lot") else 1 for axis in along.axes])
            if along.units
            else 1.0
        )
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
        for item, size in zip(problem.items, scale.tolist(), strict=True)
    )
    offers = tuple(
        replace(
            offer,
            quantity=tuple(amount / size for amount in offer.quantity),
            price=offer.price * size,
            minimum=offer.minimum / size,
            total=offer.total / size,
        )
        for offer, size in zip(problem.offers, scale[problem.on_offer.item[:, 0]].tolist(), strict=True)
    )
    if past := problem.past:
        orders = tuple(
            replace(o, quantity=o.quantity / size, ordered=o.ordered / size, price=o.price * size)
            for o, size in ((order, float(scale[order.item])) for order in past.orders)
        )
        rounds = tuple(replace(made, loads=made.loads / scale) for made in past.rounds)
        past = replace(past, rounds=rounds, orders=orders, **changed_arrays(past, rescaled))
    return replace(
        problem,
        items=items,
        offers=offers,
        scale=problem.scale * scale,
        past=past,
        **changed_arrays(problem, rescaled),
    )
