"""Lets a heuristic overstep budgets and limits on trips, at a price.

Part-filled trucks, rounded up, break a tight budget, and cutting trips until it fits wrecks the plan. It
works far better to start over the limit and let a rising price squeeze the waste out.
"""

from dataclasses import replace

import numpy as np

from hscp_excel.model.deadline import Deadline
from hscp_excel.model.program import Program, Role
from hscp_excel.problem.problem import Floats, Ints
from hscp_excel.search import tuning
from hscp_excel.search.switch_rounding import best_flows


def shared_limits(program: Program) -> tuple[Ints, Ints]:
    """The rows of the budgets and the limits on trips, and the EXCESS variable of each."""
    entries = program.labels.role[program.entry_column] == Role.EXCESS
    return program.entry_row[entries], program.entry_column[entries]


class SoftLimits:
    def __init__(self, strict: Program, x: Floats) -> None:
        self.strict = strict
        self.rows, self.columns = shared_limits(strict)
        limits = np.maximum(strict.row_upper[self.rows], 1)
        self.dust = 1e-7 * limits
        self.price = self.first_price = tuning.FIRST_OVERRUN_PRICE * (strict.value(x) + 1) / limits

    @property
    def program(self) -> Program:
        cost, upper = self.strict.cost.copy(), self.strict.upper.copy()
        cost[self.columns], upper[self.columns] = self.price, np.inf
        return replace(self.strict, cost=cost, upper=upper)

    def is_over(self, x: Floats) -> bool:
        return bool((x[self.columns] > self.dust).any())

    def press(self, before: Floats, x: Floats) -> None:
        """Raises the price of each limit that x oversteps, and faster if the last step hardly helped."""
        excess = x[self.columns]
        rise = np.where(
            excess > 0.8 * before[self.columns], tuning.OVERRUN_PRICE_RISE**3, tuning.OVERRUN_PRICE_RISE
        )
        self.price = np.minimum(self.price * np.where(excess > self.dust, rise, 1), 1e3 * self.first_price)

    def ease(self) -> None:
        """For when the search is stuck against the limits."""
        self.price = np.maximum(self.price / tuning.OVERRUN_PRICE_EASING, self.first_price / 2)

    def within_limits(self, x: Floats, deadline: Deadline) -> Floats | None:
        """Sends less on the same trips. If the trips alone cost too much, the latest are given up."""
        if not self.is_over(x):
            return x
        strict = self.strict
        if (fitted := best_flows(strict, x, deadline)) is not None:
            return fitted
        x = x.copy()
        for row, excess in zip(self.rows, x[self.columns], strict=True):
            entries = (strict.entry_row == row) & (strict.labels.is_switch & (x > 0))[strict.entry_column]
            switches = strict.entry_column[entries]
            order = np.lexsort((-switches, strict.labels.role[switches], -strict.labels.period[switches]))
            saving = (strict.entry_value[entries] * x[switches])[order]
            x[switches[order][saving.cumsum() - saving < excess]] = 0
        # A trip that costs nothing goes with its vehicle type, and a delivery with its visit.
        is_switch = strict.labels.is_switch
        broken = (strict.excess(x) > 0.5) & ~strict.rows_with(~is_switch)
        x[strict.entry_column[broken[strict.entry_row] & (strict.entry_value > 0)]] = 0
        return best_flows(strict, x, deadline)
