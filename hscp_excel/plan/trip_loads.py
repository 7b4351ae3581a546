"""Shares a movement's goods among its trips, in whole packs.

The plan pools small packs over a movement's trips, so now and then no sharing fits. The loads then still add
up to the plan, and are over by as little as could be found.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hscp_excel.plan.decisions import holds
from hscp_excel.plan.stowing import SLACK, excess, stowings
from hscp_excel.problem.problem import Floats, Problem


@dataclass(frozen=True, eq=False)
class Hold:
    """One trip on one route."""

    shares: Floats  # [item, measure]: what one unit takes of it, by weight and by volume
    pack: Floats  # [item]: 0 if divisible
    least: float = 0.0  # the Minimum load, as a share of the payload

    def takes(self, loads: Floats) -> bool:
        return bool((loads @ self.shares <= 1 + SLACK).all())


def holds_of(problem: Problem) -> list[Hold]:
    """[route]"""
    shares = [problem.size_in(m) / hold[:, None].clip(min=1e-12) for m, hold in holds(problem).items()]
    least = np.array([v.minimum_load for v in problem.vehicles])[problem.vehicle] * (problem.least_kg > 0)
    return [Hold(s, problem.pack, float(f)) for s, f in zip(np.stack(shares, axis=2), least, strict=True)]


def trip_loads(quantities: Floats, trips: int, hold: Hold) -> Floats:
    """[trip, item]. No trip is empty, so there are fewer than `trips` if there are fewer packs."""
    if trips <= 1:
        return quantities[None].copy()
    items = np.flatnonzero(quantities)
    best, least_over = np.zeros((trips, len(items))), np.inf
    for loads in _attempts(quantities[items], trips, hold.shares[items], hold.pack[items], hold.least):
        if (over := excess(loads @ hold.shares[items]).sum()) < least_over - SLACK:
            best, least_over = loads, over
        if not over:
            break
    full = np.zeros((trips, len(quantities)))
    full[:, items] = sorted(best.tolist(), reverse=True)
    return full[full.any(axis=1)]


def _attempts(quantities: Floats, trips: int, shares: Floats, pack: Floats, least: float) -> Iterator[Floats]:
    """Loose goods are cut finer than a unit only if they must be."""
    finest = 10 ** np.floor(np.log10(SLACK / 10 / shares.max(axis=1).clip(min=SLACK)))
    for loose in (1.0, 0.01, finest)[: 1 if pack.all() else 3]:
        step = np.where(pack > 0, pack, loose)
        whole = np.floor(quantities / step + 1e-6)
        # What is left of a pack or a unit travels as one piece.
        odd = np.flatnonzero((quantities - whole * step > 1e-6 * step) | (whole == 0))
        item = np.concatenate([np.arange(len(step)), odd])
        amount = np.concatenate([step, (quantities - whole * step)[odd]])
        pieces = np.concatenate([whole, np.ones(len(odd))])
        for stowed in stowings(pieces, amount[:, None] * shares[item], item, trips, least):
            loads = np.round((stowed * amount) @ np.eye(len(step))[item], 10)
            dust = quantities - loads.sum(axis=0)
            loads[loads.argmax(axis=0), np.arange(len(step))] += dust * (np.abs(dust) > 1e-13 * quantities)
            yield loads
