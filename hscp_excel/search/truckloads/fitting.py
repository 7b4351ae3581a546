"""Picks one schedule for each customer, so that their trips fit the fleet and the budget.

A tabu search that may go over a limit, at a penalty which rises for as long as it stays over. It packs trips
of different lengths into a week far more tightly than rounding does.
"""

from dataclasses import dataclass

import numpy as np

from hscp_excel.problem.problem import Flags, Floats, Ints
from hscp_excel.search import tuning


@dataclass(frozen=True)
class Choices:
    owner: Ints  # [schedule]
    cost: Floats
    use: Floats  # [schedule, row]
    room: Floats  # [row]
    penalty: Floats  # for each unit over
    is_hard: Flags  # a soft row's penalty is a true cost, and does not change

    def value(self, chosen: Ints) -> float:
        over = (self.use[chosen].sum(axis=0) - self.room).clip(min=0)
        return (
            np.inf
            if (over[self.is_hard] > 1e-6).any()
            else float(self.cost[chosen].sum() + over @ self.penalty)
        )


def fitted(choices: Choices, start: Ints, moves: int, random: np.random.Generator) -> Ints | None:
    """The best that fits, within this many moves from `start`."""
    order = np.argsort(choices.owner, kind="stable")  # so that a customer's schedules are a slice
    owner, cost, hard = choices.owner[order], choices.cost[order], choices.is_hard
    firsts, chosen = np.searchsorted(owner, np.arange(len(start) + 1)), np.argsort(order)[start]
    use, penalty = np.ascontiguousarray(choices.use[order].T, dtype=np.float32), choices.penalty.copy()
    over = choices.use[start].sum(axis=0) - choices.room
    # [row, schedule]: what a switch to that schedule would add, and how far over the row would then be.
    change, extra = use - use[:, chosen[owner]], cost - cost[chosen[owner]]
    after = np.maximum(change + over[:, None].astype(np.float32), 0)
    barred_until, best, least = np.zeros(len(owner)), start, choices.value(start)
    barred_until[chosen] = np.inf
    for move in range(moves):
        score = extra + np.einsum("r,rs->s", penalty.astype(np.float32), after)
        score[barred_until > move] = np.inf
        if score[pick := int(score.argmin())] == np.inf:
            continue
        gains, customer = score[pick] < (np.maximum(over, 0) * penalty).sum(), owner[pick]
        added, mine = (
            choices.use[order[pick]] - choices.use[order[chosen[customer]]],
            slice(*firsts[customer : customer + 2]),
        )
        barred_until[chosen[customer]], barred_until[pick] = (
            move + random.integers(*tuning.TABU_MOVES),
            np.inf,
        )
        over, chosen[customer], rows = over + added, pick, np.flatnonzero(added)
        change[:, mine], extra[mine] = use[:, mine] - use[:, pick, None], cost[mine] - cost[pick]
        after[:, mine] = np.maximum(change[:, mine] + over[:, None], 0)
        after[rows] = np.maximum(change[rows] + over[rows, None].astype(np.float32), 0)

        is_over, floor = hard & (over > 1e-6), choices.penalty / 2
        if not is_over.any():
            if (value := cost[chosen].sum() + (np.maximum(over, 0) * penalty).sum()) < least:
                best, least = order[chosen], value
            penalty[hard] = np.maximum(penalty * tuning.PENALTY_EASING, floor)[hard]
        elif not gains:
            penalty[hard] = np.maximum(
                penalty * np.where(is_over, tuning.PENALTY_RISE, tuning.PENALTY_DECAY), floor
            )[hard]
    return best if least < np.inf else None
