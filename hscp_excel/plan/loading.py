"""How large packs go onto trips. Smaller packs and loose goods are taken to fill whatever room is left."""

import math
from functools import lru_cache
from itertools import product

import numpy as np

from hscp_excel.problem.problem import Floats

LARGE = 10  # a pack is large where a trip holds fewer than this many
_MOST_STATES = 20_000  # combinations of packs left to load, up to which the fewest trips are found exactly

PacksOnATrip = tuple[int, ...]  # packs of each item
Shares = tuple[tuple[float, ...], ...]  # for each item, one pack's share of a trip by weight and by volume


def packs_that_fit(share_of_trip: Floats) -> Floats:
    return np.floor(
        np.divide(1 + 1e-9, share_of_trip, out=np.full_like(share_of_trip, np.inf), where=share_of_trip > 0)
    )


@lru_cache(maxsize=10_000)
def loading(packs: PacksOnATrip, shares: Shares) -> tuple[PacksOnATrip, ...]:
    """A load for each trip, in as few trips as could be found. Every pack must fit on its own."""
    size, left, loads = np.array(shares), np.array(packs), []
    if len(packs) == 1:
        full, rest = divmod(packs[0], each := int(packs_that_fit(size.max(axis=1))[0]))
        return ((each,),) * full + ((rest,),) * bool(rest)
    while math.prod(left + 1.0) > _MOST_STATES:
        loads.append(_fullest(left, size))
        left -= loads[-1]
    alone = packs_that_fit(size.max(axis=1))
    options = np.array(list(product(*(range(int(most) + 1) for most in np.minimum(left, alone)))))
    options = options[(options @ size <= 1 + 1e-9).all(axis=1)][1:]
    # fewest[n][packs] says whether n trips can take those packs.
    fewest = [np.zeros(left + 1, dtype=bool)]
    fewest[0].flat[0] = True
    while not fewest[-1][tuple(left)]:
        more = fewest[-1].copy()
        for option in options:
            more[tuple(slice(n, None) for n in option)] |= fewest[-1][tuple(map(slice, left + 1 - option))]
        fewest.append(more)
    for before in reversed(fewest[:-1]):
        loads.append(next(o for o in options[::-1] if (o <= left).all() and before[tuple(left - o)]))
        left -= loads[-1]
    return tuple(tuple(load.tolist()) for load in loads)


def _fullest(left: np.ndarray, size: Floats) -> np.ndarray:
    """One trip's load: the largest packs first."""
    load, room = np.zeros_like(left), np.ones(size.shape[1])
    for item in np.argsort(-size.max(axis=1), kind="stable"):
        counted = size[item] > 0
        load[item] = min(left[item], int((room[counted] / size[item, counted]).min() + 1e-9))
        room -= load[item] * size[item]
    return load
