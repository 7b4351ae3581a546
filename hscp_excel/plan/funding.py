"""Which grant pays for what. It follows from the costs, so it is no decision of the search's."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hscp_excel.plan.ledger import Ledger
from hscp_excel.problem.grants import WORDS, Payment, kind_names, may_pay
from hscp_excel.problem.problem import Flags, Floats, Problem
from hscp_excel.reading.parsing.text import name_key


@dataclass(frozen=True)
class Funding:
    """Arrays are [grant, kind, period] unless noted."""

    ledger: Ledger

    @cached_property
    def paid(self) -> Floats:
        problem = self.ledger.problem
        paid = _as_array(problem, problem.past.payments if problem.past else ())
        costs = self.ledger.spending * problem.is_to_come
        return paid + shared_out(costs, may_pay(problem), amounts_left(problem))

    @cached_property
    def unfunded(self) -> Floats:
        """[kind, period]"""
        costs = self.ledger.spending
        rest = costs - self.paid.sum(axis=0)
        return np.where(rest > 1e-6 * (1 + costs.sum()), rest, 0)

    @cached_property
    def stages(self) -> Floats:
        """[stage, grant, kind, period]: spent, committed to orders that are placed, and only planned."""
        problem, paid = self.ledger.problem, self.paid * self.ledger.problem.is_to_come
        placed = np.vstack(
            [problem.on_offer.placed_cost.sum(axis=0), np.zeros((len(WORDS), problem.periods))]
        )
        committed = _up_to(paid, placed[None], axis=0)
        return np.stack([self.paid - paid, committed, (paid - committed).round(9)])

    @property
    def unfunded_stages(self) -> Floats:
        """[stage]"""
        problem = self.ledger.problem
        placed = problem.on_offer.still_to_pay
        spent, committed = self.unfunded.sum(axis=0) @ ~problem.is_to_come, placed - self.stages[1].sum()
        return np.array([spent, committed, self.unfunded.sum() - spent - committed]).round(2).clip(min=0)

    @property
    def left(self) -> Floats:
        """[grant]: when the plan ends."""
        amounts = np.array([grant.amount for grant in self.ledger.problem.grants])
        return (amounts - self.paid.sum(axis=(1, 2))).clip(min=0).round(6)

    @property
    def lapsing(self) -> Floats:
        """[grant]: what is left of one that ends by the plan's end."""
        problem = self.ledger.problem
        return self.left * [grant.last < problem.periods for grant in problem.grants]

    @property
    def payments(self) -> list[Payment]:
        return _as_list(self.ledger.problem, self.paid)


def amounts_left(problem: Problem) -> Floats:
    """[grant]: after what it has paid in the past."""
    left = {name_key(grant.name): grant.amount for grant in problem.grants}
    for payment in problem.past.payments if problem.past else ():
        if name_key(payment.grant) in left:
            left[name_key(payment.grant)] -= payment.amount
    return np.array(list(left.values()), dtype=float).clip(min=0)


def past_payments(idle: Ledger, planned: Sequence[Payment]) -> tuple[Payment, ...]:
    """Donors are told of these, so they stay as `planned` as far as the real costs and the terms allow."""
    problem = idle.problem
    allowed, amounts = may_pay(problem), np.array([grant.amount for grant in problem.grants], dtype=float)
    costs, kept = idle.spending, _as_array(problem, planned) * allowed * ~problem.is_to_come
    kept = _up_to(kept, costs[None], axis=0)
    by_time = kept.transpose(0, 2, 1)
    within = _up_to(by_time.reshape(len(kept), -1), amounts[:, None], axis=1)
    kept = within.reshape(by_time.shape).transpose(0, 2, 1)
    # With the orders that are placed, so that no grant pays for more of the past than it can spare.
    more = shared_out(costs - kept.sum(axis=0), allowed, amounts - kept.sum(axis=(1, 2)))
    return tuple(_as_list(problem, (kept + more) * ~problem.is_to_come))


def shared_out(costs: Floats, allowed: Flags, amounts: Floats) -> Floats:
    """As much of `costs` [kind, period] as can be paid. Each grant in turn pays all that it can."""
    period, kind = np.nonzero(costs.T > 0)
    paid = np.zeros(allowed.shape)
    if not (len(period) and len(amounts)):
        return paid
    # Costs with the same payers are taken together: first those with the fewest, and then the earliest.
    payers, earliest, group = np.unique(
        allowed[:, kind, period], axis=1, return_index=True, return_inverse=True
    )
    group, in_turn = group.ravel(), np.lexsort((earliest, payers.sum(axis=0)))
    flow = _most_flow(
        payers[:, in_turn], amounts, np.bincount(group, costs[kind, period]).astype(float)[in_turn]
    )
    for position, by_grant in zip(in_turn, flow.T, strict=True):
        at = kind[group == position], period[group == position]
        paid[:, *at] = overlaps(by_grant, costs[at])
    return paid


def overlaps(given: Floats, taken: Floats) -> Floats:
    """[giver, taker]: the first giver serves the first takers, and the next goes on from there."""
    ends = np.minimum.outer(np.append(0, given.cumsum()), np.append(0, taken.cumsum()))
    shares = np.diff(np.diff(ends, axis=0), axis=1)
    return np.where(shares > 1e-12 * taken.sum(), shares, 0)


def _most_flow(payers: Flags, amounts: Floats, costs: Floats) -> Floats:
    """[grant, cost]. A later grant may take a cost over from an earlier one, which then pays for another."""
    flow, unpaid, dust = np.zeros(payers.shape), costs.copy(), 1e-12 * costs.sum()
    for grant, left in enumerate(amounts.tolist()):
        while left > dust and (chain := _chain(grant, payers, flow > dust, unpaid > dust)):
            given_up = [(payer, cost) for (_, cost), (payer, _) in zip(chain, chain[1:], strict=False)]
            amount = min(left, unpaid[chain[-1][1]], *(flow[at] for at in given_up))
            for at in chain:
                flow[at] += amount
            for at in given_up:
                flow[at] -= amount
            unpaid[chain[-1][1]] -= amount
            left -= amount
    return flow


def _chain(grant: int, payers: Flags, pays: Flags, is_unpaid: Flags) -> list[tuple[int, int]]:
    """The shortest from this grant to an unpaid cost, as each grant with the cost that it takes on."""
    queue, seen = [(grant, list[tuple[int, int]]())], {grant}
    for payer, so_far in queue:
        if (open_costs := payers[payer] & is_unpaid).any():
            return [*so_far, (payer, int(open_costs.argmax()))]
        for other, cost in np.argwhere(pays & payers[payer]).tolist()[::-1]:
            if other not in seen:
                seen.add(other)
                queue.append((other, [*so_far, (payer, cost)]))
    return []


def _up_to(amounts: Floats, most: Floats, axis: int) -> Floats:
    """The last along this axis are cut first."""
    return np.diff(np.minimum(amounts.cumsum(axis=axis), most), axis=axis, prepend=0).clip(min=0)


def _as_array(problem: Problem, payments: Sequence[Payment]) -> Floats:
    """Without the grants, items and periods that are gone."""
    kinds = kind_names(problem)
    grant_at = {name_key(grant.name): at for at, grant in enumerate(problem.grants)}
    paid = np.zeros((len(problem.grants), len(kinds), problem.periods))
    for each in payments:
        if name_key(each.grant) in grant_at and each.kind in kinds and each.period < problem.periods:
            paid[grant_at[name_key(each.grant)], kinds.index(each.kind), each.period] += each.amount
    return paid


def _as_list(problem: Problem, paid: Floats) -> list[Payment]:
    kinds = kind_names(problem)
    return [
        Payment(problem.grants[grant].name, period, kinds[kind], float(paid[grant, kind, period]))
        for grant, period, kind in np.argwhere(paid.transpose(0, 2, 1) > 1e-9).tolist()
    ]
