"""Picks one schedule for each customer, so that their trips fit the fleet and the budget.

A tabu search that may go over a limit, at a penalty which rises for as long as it stays over. It packs trips of
different lengths into a week far more tightly than rounding does.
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
    owner, use, hard = choices.owner, choices.use.astype(np.float32), choices.is_hard
    chosen, penalty = start.copy(), choices.penalty.copy()
    change, extra = use - use[chosen][owner], choices.cost - choices.cost[chosen][owner]
    over, after = choices.use[chosen].sum(axis=0) - choices.room, np.empty_like(use)
    own = [np.flatnonzero(owner == customer) for customer in range(len(chosen))]
    barred_until, (best, least) = np.zeros(len(owner)), (start, choices.value(start))
    barred_until[chosen] = np.inf
    for move in range(moves):
        np.maximum(np.add(change, over.astype(np.float32), out=after), 0, out=after)
        score = np.where(barred_until > move, np.inf, extra + after @ penalty.astype(np.float32))
        if score[pick := int(score.argmin())] == np.inf:
            barred_until[barred_until < np.inf] = 0
            continue
        gains = score[pick] < over.clip(min=0) @ penalty
        customer, mine = owner[pick], own[owner[pick]]
        over += choices.use[pick] - choices.use[chosen[customer]]
        barred_until[chosen[customer]], barred_until[pick] = (
            move + random.integers(*tuning.TABU_MOVES),
            np.inf,
        )
        chosen[customer] = pick
        change[mine], extra[mine] = use[mine] - use[pick], choices.cost[mine] - choices.cost[pick]
        is_over = hard & (over > 1e-6)
        if not is_over.any():
            if (value := choices.value(chosen)) < least:
                best, least = chosen.copy(), value
            penalty[hard] = np.maximum(penalty[hard] * tuning.PENALTY_EASING, choices.penalty[hard] / 2)
        elif not gains:
            penalty[is_over] *= tuning.PENALTY_RISE
            penalty[hard & ~is_over] = np.maximum(penalty * tuning.PENALTY_DECAY, choices.penalty / 2)[
                hard & ~is_over
            ]
    return best if least < np.inf else None
