"""Ways to put whole pieces on a given number of trips, within weight and volume.

`size` is [kind, measure]: the share of a trip that one piece takes. A stowing is [trip, kind], in pieces.
"""

from collections.abc import Iterator

import numpy as np

from hscp_excel.plan.loading import LARGE, loading, packs_that_fit
from hscp_excel.problem.problem import Floats, Ints

SLACK = 1e-6  # of a trip: a solver fills one only to within its own tolerance
_FEW = np.arange(1.0, 13)  # pieces to try in an exchange, beside the number that would just do
_MOST_PARTNERS = 12  # different loads with which an overloaded trip tries to exchange


def excess(used: Floats) -> Floats:
    """How far over a trip is, from the shares that it uses by weight and by volume."""
    return np.where(used > 1 + SLACK, used - 1, 0).sum(axis=-1)


def stowings(
    pieces: Floats, size: Floats, item: Ints, trips: int, least: float, mixes: bool
) -> Iterator[Floats]:
    """Those that keep items together come first, unless it `mixes`. Each holds every piece, fit or not."""
    empty = np.zeros((trips, len(pieces)))
    for at, start in enumerate((*[_evenly] * mixes, _together, _mixed_where_needed, _large_first, _evenly)):
        # A long convoy that does not fit the way that is preferred is reached sooner from a later start.
        exchanges = 20 + 6 * (min(trips, 10) if at <= mixes else trips)
        stowed = _relieved(start(empty.copy(), pieces, size, item), size, exchanges)
        yield _topped_up(stowed, size, least)


def _room_for(stowed: Floats, size: Floats, kind: int) -> Floats:
    """[trip]: how many more pieces of this kind."""
    counted = size[kind] > 0
    room = (1 + SLACK / 2 - stowed @ size)[:, counted] / size[kind, counted]
    return np.floor(room.min(axis=1, initial=np.inf)).clip(min=0)


def _together(stowed: Floats, pieces: Floats, size: Floats, item: Ints) -> Floats:
    """The largest consignment first. Each goes whole on one trip if it can, or else fills the emptiest."""
    for kind in np.argsort(-pieces * size.max(axis=1), kind="stable").tolist():
        left, room = pieces[kind], _room_for(stowed, size, kind)
        while left and room.any():
            if (fits := room >= left).any():
                beside_its_own = fits & stowed[:, item == item[kind]].any(axis=1)
                trip = np.where(beside_its_own if beside_its_own.any() else fits, room.clip(max=1e18), np.inf)
                at = trip.argmin()
            else:
                at = room.argmax()
            stowed[at, kind] += (put := min(left, room[at]))
            left, room[at] = left - put, 0
    return _evenly(stowed, pieces - stowed.sum(axis=0), size, item)


def _mixed_where_needed(stowed: Floats, pieces: Floats, size: Floats, item: Ints) -> Floats:
    """Full loads of one item while the rest would still fit. Heavy and bulky goods share the rest."""
    left, done = pieces.copy(), 0
    each = packs_that_fit(size.max(axis=1))
    for kind in np.argsort(-pieces * size.max(axis=1), kind="stable").tolist():
        while 0 < each[kind] <= left[kind] and done < len(stowed) - 1:
            if (left @ size - each[kind] * size[kind] > len(stowed) - done - 1).any():
                break
            stowed[done, kind] = each[kind]
            left[kind] -= each[kind]
            done += 1
    _evenly(stowed[done:], left, size, item)
    return stowed


def _large_first(stowed: Floats, pieces: Floats, size: Floats, item: Ints) -> Floats:
    """As the audit counted the trips."""
    fit = packs_that_fit(size.max(axis=1))
    if len(large := np.flatnonzero((fit > 0) & (fit < LARGE) & (pieces > 0))):
        loads = loading(tuple(pieces[large].astype(int).tolist()), tuple(map(tuple, size[large].tolist())))
        stowed[: len(loads), large] = loads[: len(stowed)]
    for kind in np.argsort(-size.max(axis=1), kind="stable").tolist():
        room = _room_for(stowed, size, kind).clip(max=(left := pieces[kind] - stowed[:, kind].sum()))
        stowed[:, kind] += np.floor(room * min(1, left / max(1, room.sum())))
    return _evenly(stowed, pieces - stowed.sum(axis=0), size, item, alike=False)


def _evenly(stowed: Floats, pieces: Floats, size: Floats, item: Ints, alike: bool = True) -> Floats:
    """Adds the pieces, each where it leaves most room. With `alike`, empty trips first get equal shares."""
    if alike and not stowed.any():
        stowed += pieces // len(stowed)
        pieces = pieces % len(stowed)
    used = stowed @ size
    for kind in np.argsort(-size.max(axis=1), kind="stable").tolist():
        left = pieces[kind]
        while left:
            put = max(1, left // (4 * len(stowed)))
            at = (used + put * size[kind]).max(axis=1).argmin()
            stowed[at, kind] += put
            used[at] += put * size[kind]
            left -= put
    return stowed


def _relieved(stowed: Floats, size: Floats, most: int) -> Floats:
    """Exchanges pieces between an overloaded trip and another for as long as that helps."""
    stuck: set[bytes] = set()
    for _ in range(most):
        over = np.flatnonzero(excess(stowed @ size))
        trip = next((at for at in over.tolist() if stowed[at].tobytes() not in stuck), None)
        if trip is None:
            break
        if not _exchange(stowed, size, trip):
            stuck.add(stowed[trip].tobytes())
    return stowed


def _exchange(stowed: Floats, size: Floats, trip: int) -> bool:
    """Some pieces of one kind go to another trip, and some of another kind, or none, come back."""
    used, inverse = stowed @ size, np.divide(1, size, out=np.zeros_like(size), where=size > 0)
    room = (1 - used)[:, used[trip].argmax()]
    roomiest = {
        stowed[at].tobytes(): at for at in np.argsort(-room, kind="stable").tolist() if room[at] > SLACK
    }
    if not len(others := np.array(list(roomiest.values())[:_MOST_PARTNERS], dtype=np.intp)):
        return False
    kinds = np.flatnonzero(stowed[trip])
    # Axes: other trip, kind out, how many out, kind back, how many back, measure.
    enough = np.ceil(((used[trip] - 1) * inverse[kinds]).max(axis=1, keepdims=True) - 1e-9).clip(min=1)
    out = np.hstack([np.tile(_FEW, (len(kinds), 1)), enough * 2 ** np.arange(8), stowed[trip, kinds, None]])
    fitting = np.array([_room_for(stowed[others], size, kind) for kind in kinds.tolist()]).max(
        axis=1, keepdims=True
    )
    out = np.minimum(np.hstack([out, fitting]), stowed[trip, kinds, None])
    leaving = (out[:, :, None] * size[kinds, None])[None, :, :, None, :]
    there, here = used[others, None, None, None] + leaving, used[trip] - leaving
    needed = np.ceil(((there - 1) * inverse).max(axis=-1) - 1e-9)
    back = np.stack([0 * needed, needed - 1, needed], axis=-1)
    back = np.minimum(back.clip(min=0), stowed[others, None, None, :, None])
    returning = back[..., None] * size[:, None]
    after = excess(here[..., None, :] + returning) + excess(there[..., None, :] - returning)
    gain = excess(used[trip]) + excess(used[others]).reshape(-1, 1, 1, 1, 1) - after
    if gain.max() < SLACK / 10:
        return False
    # Of the best, the one that puts fewest new items on a trip and moves least.
    is_new = (stowed[others][:, kinds] == 0)[:, :, None, None, None] + 1.0 * (back > 0) * (stowed[trip] == 0)[
        :, None
    ]
    upset = np.where(gain > gain.max() - 1e-12, is_new + leaving.max(axis=-1)[..., None] / 2, np.inf)
    other, kind, many, kind_back, _ = at = np.unravel_index(upset.argmin(), upset.shape)
    moved = np.zeros(len(size))
    moved[kinds[kind]] += out[kind, many]
    moved[kind_back] -= back[at]
    stowed[trip] -= moved
    stowed[others[other]] += moved
    return True


def _topped_up(stowed: Floats, size: Floats, least: float) -> Floats:
    """No trip runs empty, or under its Minimum load, while another can spare some of its own."""
    for trip in np.flatnonzero(~stowed.any(axis=1)).tolist():
        giver = int(np.where(stowed.sum(axis=1) > 1, (stowed @ size).max(axis=1), -1).argmax())
        if stowed[giver].sum() > 1:
            kinds = np.flatnonzero(stowed[giver])
            kind = int(kinds[(stowed[giver] * size.max(axis=1))[kinds].argmax()])
            stowed[trip, kind] = stowed[giver, kind] // (1 if len(kinds) > 1 else 2)
            stowed[giver, kind] -= stowed[trip, kind]
    weight = size[:, 0]
    for trip in np.flatnonzero(stowed @ weight < least - SLACK).tolist():
        for kind in sorted(np.flatnonzero(weight).tolist(), key=lambda kind: not stowed[trip, kind]):
            for giver in np.flatnonzero(stowed[:, kind]).tolist():
                wanted = np.ceil((least - stowed[trip] @ weight) / weight[kind] - 1e-9)
                if wanted <= 0:
                    break
                spare = np.floor((stowed[giver] @ weight - least) / weight[kind] + 1e-9)
                room = _room_for(stowed[trip, None], size, kind)[0]
                moved = max(0, min(wanted, spare, room, stowed[giver, kind]))
                stowed[giver, kind] -= moved
                stowed[trip, kind] += moved
    return stowed
