"""Shares a movement's goods among its trips, in whole packs.

The plan pools small packs over a movement's trips, so now and then no sharing fits. The loads then still add
up to the plan, and are over by as little as could be found.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from hscp_excel.plan.stowing import SLACK, excess, stowings
from hscp_excel.problem.problem import Floats, Problem


@dataclass(frozen=True, eq=False)
class Hold:
    """One trip on one route."""

    shares: Floats  # [item, space]: what one unit takes of it
    pack: Floats  # [item]: 0 if divisible
    least: float = 0.0  # the Minimum load, as a share of the payload
    mixes: bool = (
        False  # each trip brings some of everything, so that vehicles there can set out after the first
    )

    def takes(self, loads: Floats) -> bool:
        return bool((loads @ self.shares <= 1 + SLACK).all())


def holds_of(problem: Problem) -> list[Hold]:
    """[route]"""
    least = np.array([v.minimum_load for v in problem.vehicles])[problem.vehicle] * (problem.least_kg > 0)
    feeds = problem.has_counted_fleet[problem.destination] & (problem.transit == 0) & problem.follows_format_3
    each = zip(problem.trip_shares, least.tolist(), feeds.tolist(), strict=True)
    return [Hold(own, problem.pack, least_load, mixes) for own, least_load, mixes in each]


def trip_loads(quantities: Floats, trips: int, hold: Hold) -> Floats:
    """[trip, item]. No trip is empty, so there are fewer than `trips` if there are fewer packs."""
    if trips <= 1:
        return quantities[None].copy()
    figures = (each.astype(float).tobytes() for each in (quantities, hold.shares, hold.pack))
    return _shared_out(trips, hold.least, hold.mixes, *figures).copy()


@lru_cache(maxsize=1024)  # the plans that a search tries have most movements in common
def _shared_out(trips: int, least: float, mixes: bool, *figures: bytes) -> Floats:
    quantities, shares, pack = map(np.frombuffer, figures)
    hold = Hold(shares.reshape(len(pack), -1), pack, least, mixes)
    items = np.flatnonzero(quantities)
    best, least_over = np.zeros((trips, len(items))), np.inf
    for loads in _attempts(
        quantities[items], trips, replace(hold, shares=hold.shares[items], pack=hold.pack[items])
    ):
        if (over := excess(loads @ hold.shares[items]).sum()) < least_over - SLACK:
            best, least_over = loads, over
        if not over:
            break
    full = np.zeros((trips, len(quantities)))
    full[:, items] = sorted(best.tolist(), reverse=True)
    return full[full.any(axis=1)]


def _attempts(quantities: Floats, trips: int, hold: Hold) -> Iterator[Floats]:
    """Loose goods are cut finer than a unit only if they must be."""
    shares, pack = hold.shares, hold.pack
    finest = 10 ** np.floor(np.log10(SLACK / 10 / shares.max(axis=1).clip(min=SLACK)))
    for loose in (1.0, 0.01, finest)[: 1 if pack.all() else 3]:
        step = np.where(pack > 0, pack, loose)
        whole = np.floor(quantities / step + 1e-6)
        # What is left of a pack or a unit travels as one piece.
        odd = np.flatnonzero((quantities - whole * step > 1e-6 * step) | (whole == 0))
        item = np.concatenate([np.arange(len(step)), odd])
        amount = np.concatenate([step, (quantities - whole * step)[odd]])
        pieces = np.concatenate([whole, np.ones(len(odd))])
        for stowed in stowings(pieces, amount[:, None] * shares[item], item, trips, hold.least, hold.mixes):
            loads = np.round((stowed * amount) @ np.eye(len(step))[item], 10)
            dust = quantities - loads.sum(axis=0)
            loads[loads.argmax(axis=0), np.arange(len(step))] += dust * (np.abs(dust) > 1e-13 * quantities)
            yield loads
