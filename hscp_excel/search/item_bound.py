"""A bound for a large model, one item at a time.

Items meet only in shared capacities, budgets and switches. HiGHS solves all the items' separate relaxations
many times faster than the joint one.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hscp_excel.model.deadline import Deadline
from hscp_excel.model.program import Program, Role, merged
from hscp_excel.problem.problem import Floats
from hscp_excel.search import tuning
from hscp_excel.search.highs import Highs

ItemPlan = tuple[int, float, Floats]  # an item's turn, a plan's cost and its use of the shared limits


def item_bounds(program: Program, deadline: Deadline) -> Iterator[float]:
    """Each holds for the whole program: it drops the rows that join items, but prices the shared limits."""
    labels, nothing = program.labels, np.zeros(program.size)
    items, is_shared = np.unique(labels.family[labels.family >= 0]).tolist(), labels.family < 0
    is_limit = program.rows_with(labels.role == Role.EXCESS)
    limits, each_pays = program.row_upper[is_limit], 1 / np.where(is_shared, len(items), 1)
    uses = program.part(np.ones_like(is_shared), nothing, is_limit)
    uses = replace(uses, entry_value=uses.entry_value * each_pays[uses.entry_column])
    shared, parts = replace(program, cost=program.cost * each_pays, offset=0.0).relaxed(), []
    for own in ((labels.family == item) | is_shared for item in items):
        parts.append((own, shared.part(own, nothing, ~program.rows_with(~own) & ~is_limit)))
    solvers: list[Highs] = []
    offers: list[ItemPlan] = []
    prices = np.zeros(len(limits))
    for _ in range(tuning.ITEM_PRICE_ROUNDS):
        extra = np.bincount(uses.entry_column, uses.entry_value * prices[uses.entry_row], program.size)
        bound = program.offset - float(prices @ limits)
        for turn, (own, part) in enumerate(parts):
            solver = solvers[turn] if turn < len(solvers) else Highs(part, deadline)
            solvers += [solver] * (turn == len(solvers) and len(limits) > 0)
            solver.set_costs(part.cost + extra[own])
            if (answer := solver.solve()).x is None:
                yield answer.bound
                return
            bound += answer.bound
            offers.append((turn, part.value(answer.x), uses.activity(merged(nothing, own, answer.x))))
        yield bound
        if not prices.any():
            if (sum(use for *_, use in offers) <= limits).all():
                return
            offers += [(turn, _cost_of_nothing(part), 0 * limits) for turn, (_, part) in enumerate(parts)]
        prices, least = _best_mix(program, offers, limits, len(items), deadline)
        if least - bound <= tuning.PRICES_SETTLED * abs(least):
            return


def _best_mix(
    program: Program, offers: list[ItemPlan], limits: Floats, items: int, deadline: Deadline
) -> tuple[Floats, float]:
    """Of each item's plans, within the limits: its prices and its cost."""
    turns, costs, uses = map(np.array, zip(*offers, strict=True))
    entries, ones = np.hstack([uses, turns[:, None] == np.arange(items)]), np.ones(items)
    empty = program.part(np.zeros(program.size, dtype=bool), np.zeros(program.size))
    lower, upper = np.append(np.full(len(limits), -np.inf), ones), np.append(limits.clip(min=0), ones)
    mixer = Highs(replace(empty, row_lower=lower, row_upper=upper), deadline)
    mixer.add_columns(costs, entries)
    least = mixer.solve().bound
    return (-mixer.row_prices[: len(limits)]).clip(min=0), least


def _cost_of_nothing(part: Program) -> float:
    """Roughly: it only starts the prices off."""
    suffered = np.isin(part.labels.role, (Role.UNMET, Role.BALANCE))
    return float(part.cost[suffered] @ np.nan_to_num(part.upper[suffered], posinf=0))
