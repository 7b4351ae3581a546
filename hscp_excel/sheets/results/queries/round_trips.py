"""Goods that leave a store and come back to it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hscp_excel import words
from hscp_excel.plan.plan import Plan
from hscp_excel.problem.problem import Floats
from hscp_excel.sheets.results.movements import shipment_link
from hscp_excel.sheets.results.queries.query import MOST_CASES, Query


class _Move(NamedTuple):
    period: int
    arrival: int
    origin: int
    destination: int
    route: int
    quantity: float


def round_trips(plan: Plan) -> Query | None:
    problem = plan.problem
    found = [
        (quantity / problem.need[:, item].sum().clip(min=quantity), quantity, item, back)
        for item in range(len(problem.items))
        for quantity, back in _loops(_between_stores(plan, item), plan.ledger.closing[:, item])
    ]
    if not found:
        return None
    found.sort(key=lambda loop: -loop[0])
    cases = [
        (
            shipment_link(plan, back.route, item, back.period),
            f"{problem.sites[back.destination].name} sends out "
            f"{words.amount_of(quantity, problem.items[item])} and gets as much back from "
            f"{problem.sites[back.origin].name}, starting in period {back.arrival + 1}.",
        )
        for _, quantity, item, back in found[:MOST_CASES]
    ]
    more = "is 1 more" if len(found) == 2 else f"are {len(found) - 1:,} more"
    text = cases[0][1] + f" There {more} like it." * (len(found) > 1)
    advice = (
        "Goods on the road pay no Holding cost and take no Storage. Check those two, and the Cost per trip."
    )
    return Query("Goods that come back", text, advice, cases, len(found) - len(cases), found[0][0] >= 0.05)


def _between_stores(plan: Plan, item: int) -> list[_Move]:
    """In order of dispatch, less those that cannot be part of a loop."""
    problem, first = plan.problem, plan.problem.first_period
    sent = plan.decisions.shipments[:, item, first:]
    routes = np.flatnonzero(sent.any(axis=1))
    while True:
        origin, destination = problem.origin[routes], problem.destination[routes]
        if (kept := np.isin(origin, destination) & np.isin(destination, origin)).all():
            break
        routes = routes[kept]
    return [
        _Move(
            first + t,
            first + t + problem.transit[routes[n]],
            origin[n],
            destination[n],
            routes[n],
            sent[routes[n], t],
        )
        for t, n in np.argwhere(sent[routes].T).tolist()
    ]


def _loops(moves: list[_Move], held: Floats) -> Iterator[tuple[float, _Move]]:
    """For each store that goods return to: how much, and the first move back. A loop is told once."""
    told: set[int] = set()
    for home in dict.fromkeys(move.origin for move in moves):
        if home in told:
            continue
        earliest: dict[int, float] = {home: 0}
        while onward := [
            move
            for move in moves
            if earliest.get(move.origin, np.inf) <= move.period
            and move.arrival < earliest.get(move.destination, np.inf)
        ]:
            earliest |= {move.destination: move.arrival for move in sorted(onward, key=lambda m: -m.arrival)}
        reached = [move for move in moves if earliest.get(move.origin, np.inf) <= move.period]
        if back := [m for m in reached if m.destination == home and _never_used_up(m, reached, held)]:
            left = sum(m.quantity for m in moves if m.origin == home and m.arrival <= back[-1].period)
            told |= earliest.keys()
            yield min(left, sum(move.quantity for move in back)), back[0]


def _never_used_up(back: _Move, moves: list[_Move], held: Floats) -> bool:
    """A store that has run empty since it was last sent any returns other goods. `held` is [site, period]."""
    came = max(m.arrival for m in moves if m.destination == back.origin and m.arrival <= back.period)
    return bool((held[back.origin, came : back.period] > 1e-6).all())
