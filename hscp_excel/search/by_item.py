"""Large models, one item at a time.

Items meet only in shared capacities, budgets and switches. HiGHS solves all the items' separate relaxations
many times faster than the joint one.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from hscp_excel.model.deadline import Deadline
from hscp_excel.model.program import Program, Role, merged
from hscp_excel.problem.problem import Flags, Floats
from hscp_excel.search import tuning
from hscp_excel.search.highs import Highs
from hscp_excel.search.pack_rounding import whole_packs
from hscp_excel.search.soft_limits import SoftLimits, shared_limits
from hscp_excel.search.switch_rounding import whole_switches, with_needed_switches


def _items(program: Program) -> list[int]:
    return np.unique(program.labels.item[program.labels.item >= 0]).tolist()


def _with_share_of(program: Program, shared: Flags) -> Program:
    """Each item pays an equal part of these."""
    return replace(program, cost=np.where(shared, program.cost / len(_items(program)), program.cost))


def _own(program: Program, item: int) -> Flags:
    return (program.labels.item == item) | (program.labels.item < 0)


class ItemPrices:
    """Bounds from the items' own relaxations, with a price on each budget and fleet in place of its limit."""

    def __init__(self, program: Program, deadline: Deadline) -> None:
        self.program, self.deadline = program, deadline
        self.shares: Floats | None = None  # [item's turn, shared limit]: what each would best take

    def bounds(self) -> Iterator[float]:
        """Each is valid for the whole program: it only drops the rows that join items, or prices them."""
        program, items, nothing = self.program, _items(self.program), np.zeros(self.program.size)
        rows = shared_limits(program)[0]
        is_shared, limits = program.labels.item < 0, program.row_upper[rows]
        uses = program.part(
            np.ones_like(is_shared), nothing, np.isin(np.arange(len(program.row_lower)), rows)
        )
        uses = replace(
            uses, entry_value=uses.entry_value / np.where(is_shared, len(items), 1)[uses.entry_column]
        )
        shared, parts = _with_share_of(program, is_shared).relaxed(), []
        for own in (_own(program, item) for item in items):
            part = shared.part(
                own,
                nothing,
                ~program.rows_with(~own) & ~program.rows_with(program.labels.role == Role.EXCESS),
            )
            parts.append((own, replace(part, offset=0.0)))
        solvers: list[Highs] = []
        offers: list[
            tuple[int, float, Floats]
        ] = []  # an item's turn, a plan's cost and its use of the limits
        prices = np.zeros(len(rows))
        for _ in range(tuning.ITEM_PRICE_ROUNDS):
            extra = np.bincount(uses.entry_column, uses.entry_value * prices[uses.entry_row], program.size)
            bound = program.offset - float(prices @ limits)
            for turn, (own, part) in enumerate(parts):
                solver = solvers[turn] if turn < len(solvers) else Highs(part, self.deadline)
                solvers += [solver] * (turn == len(solvers) and len(rows) > 0)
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
            prices, least = self._mix(offers, limits, len(items))
            if least - bound <= tuning.PRICES_SETTLED * abs(least):
                return

    def _mix(
        self, offers: list[tuple[int, float, Floats]], limits: Floats, items: int
    ) -> tuple[Floats, float]:
        """The best mix of each item's plans within the limits: its prices and its cost."""
        turns, costs, uses = map(np.array, zip(*offers, strict=True))
        is_own = turns[:, None] == np.arange(items)
        entries, ones = np.hstack([uses, is_own]), np.ones(items)
        empty = self.program.part(np.zeros(self.program.size, dtype=bool), np.zeros(self.program.size))
        lower, upper = np.append(np.full(len(limits), -np.inf), ones), np.append(limits.clip(min=0), ones)
        mixer = Highs(replace(empty, row_lower=lower, row_upper=upper), self.deadline)
        mixer.add_columns(costs, entries)
        answer = mixer.solve()
        self.shares = None if answer.x is None else (is_own * answer.x[:, None]).T @ uses
        return (-mixer.row_prices[: len(limits)]).clip(min=0), answer.bound


def _cost_of_nothing(part: Program) -> float:
    """Roughly: it only starts the prices off."""
    suffered = np.isin(part.labels.role, (Role.UNMET, Role.BALANCE))
    return float(part.cost[suffered] @ np.nan_to_num(part.upper[suffered], posinf=0))


def plans_by_item(
    program: Program, x: Floats, deadline: Deadline, caps: Floats | None = None
) -> Iterator[Floats]:
    """Re-plans each item in turn, within the room that the others leave.

    `caps` [turn, shared limit] stand in for the budgets and the limits on trips.
    """
    labels, paid_once = program.labels, _paid_once(program)
    shared = _with_share_of(program, paid_once)
    for turn, item in enumerate(_items(program)):
        # What the other items need stays switched on, and this one rides along for nothing.
        others = with_needed_switches(program, np.where(labels.item == item, 0.0, x))
        own, row_upper = _own(program, item), program.row_upper.copy()
        if caps is not None:
            row_upper[shared_limits(program)[0]] = caps[turn]
        part = replace(shared, lower=np.where(paid_once, others, program.lower), row_upper=row_upper).part(
            own, x
        )
        if (values := _rounded(part, deadline)) is not None:
            x = merged(x, own, values)
        yield x


def plans_sharing_limits(
    program: Program, idle: Floats, deadline: Deadline, best_shares: Callable[[], Floats | None]
) -> Iterator[Floats]:
    """Keeps the first items from using up a budget: each is cut alike, and then as `best_shares` says."""
    rows = shared_limits(program)[0]
    limits, wanted, fixed = program.row_upper[rows], [], []
    for x in plans_by_item(program, idle, deadline, np.full((len(_items(program)), len(rows)), np.inf)):
        yield x
        fixed.append(program.activity(x * _paid_once(program))[rows])
        wanted.append(program.activity(x)[rows])
    if (wanted[-1] > limits).any():
        # Visits and fleet are paid in full by whichever item comes first, unless they are what must be cut.
        uncut = np.where(fixed[-1] < limits / 2, fixed, 0.0)
        share = (limits - uncut[-1]) / (wanted[-1] - uncut[-1]).clip(min=1e-9)
        caps = np.where(share < 1, uncut + share * (wanted - uncut), limits)
        yield from plans_by_item(program, idle, deadline, caps)
        if (shares := best_shares()) is not None:
            to_date = shares.cumsum(axis=0) / shares.sum(axis=0).clip(min=1e-9)
            caps = np.where(share < 1, uncut + to_date * (limits - uncut[-1]), limits)
            yield from plans_by_item(program, idle, deadline, caps)


def _paid_once(program: Program) -> Flags:
    return np.isin(program.labels.role, (Role.VISIT, Role.FLEET))


def _rounded(part: Program, deadline: Deadline) -> Floats | None:
    relaxation = Highs(part.relaxed(), deadline)
    x = relaxation.solve().x
    x = None if x is None else whole_switches(relaxation, x)
    x = None if x is None else SoftLimits(part, x).within_limits(x, deadline)
    return (
        None
        if x is None
        else whole_packs(part, x, deadline, tuning.ITEM_ROUNDING_LOSS * float(part.cost @ x))
    )
