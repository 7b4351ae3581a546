"""The improvement loop. It is given its moves, and lets each earn time by what it has lately gained in it."""

import contextlib
import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Protocol

from hscp_excel.model.deadline import Deadline, OutOfTime
from hscp_excel.search import tuning
from hscp_excel.search.incumbent import Incumbent


class Move(Protocol):
    name: str

    def seconds_needed(self, seconds_left: float) -> float:
        """Roughly, for its next turn. Infinity if it has nothing to try just now."""

    def make(self, incumbent: Incumbent, deadline: Deadline) -> None:
        """Offers the incumbent whatever plan it finds."""


@dataclass
class Turn:
    """A move that is one function."""

    name: str
    work: Callable[[Deadline], None]
    is_ready: Callable[[], bool]
    seconds: float | None = (
        None  # that its last turn took; at first a guess. With none, it keeps its own time
    )

    def __post_init__(self) -> None:
        self.is_timed = self.seconds is not None

    def seconds_needed(self, seconds_left: float) -> float:
        return self.seconds or 0.0 if self.is_ready() else math.inf

    def make(self, incumbent: Incumbent, deadline: Deadline) -> None:
        started = time.monotonic()
        ends = min(deadline.at, started + max(tuning.LONGEST_TURN * (self.seconds or 0), tuning.GRACE))
        with contextlib.suppress(OutOfTime):
            self.work(replace(deadline, at=ends) if self.is_timed else deadline)
        self.seconds = time.monotonic() - started


@dataclass
class _Record:
    move: Move
    rate: float = 0.0  # its gain in a second, lately
    credit: float = 0.0  # seconds that it has earned and not used


def improve(
    incumbent: Incumbent,
    moves: Sequence[Move],
    deadline: Deadline,
    is_done: Callable[[], bool] = lambda: False,
) -> None:
    """Moves take turns until `is_done`. Raises OutOfTime at the deadline."""
    records = [_Record(move) for move in moves]
    records[0].rate = math.ulp(1)  # until something has gained, the first move is taken for the best
    while not is_done():
        deadline.check()
        if not (record := _next_turn(records, deadline.seconds_left)):
            time.sleep(tuning.PAUSE)
            continue
        before, started = incumbent.own_gain, time.monotonic()
        with incumbent.step(record.move.name), contextlib.suppress(OutOfTime):
            record.move.make(incumbent, deadline)
        seconds = max(time.monotonic() - started, 1e-6)
        kept = tuning.MEMORY * math.exp(-seconds / (tuning.LONG_TURN * incumbent.seconds_searched))
        record.rate = kept * record.rate + (1 - kept) * (incumbent.own_gain - before) / seconds
        record.credit -= seconds


def _next_turn(records: list[_Record], seconds_left: float) -> _Record | None:
    """Each earns credit at its own speed, until one has enough for half a turn."""
    needs = [
        (record, need) for record in records if (need := record.move.seconds_needed(seconds_left)) < math.inf
    ]
    if not needs:
        return None
    ready = [pair for pair in needs if pair[1] <= seconds_left] or [min(needs, key=lambda pair: pair[1])]
    fastest = max(record.rate for record, _ in ready) or math.inf
    shares = [tuning.LEAST_SHARE + record.rate / fastest for record, _ in ready]
    waits = [
        (needed / 2 - record.credit) / share for (record, needed), share in zip(ready, shares, strict=True)
    ]
    for (record, _), share in zip(ready, shares, strict=True):
        record.credit += max(0.0, min(waits)) * share
    return ready[waits.index(min(waits))][0]
