"""The linear program that shares money, hours and goods among customers' schedules, and so prices them.

It is the model itself, with each small area's own rows and variables replaced by a mix of schedules. In the
field's terms it is the master problem of a Dantzig-Wolfe decomposition.
"""

from dataclasses import replace

import numpy as np

from hscp_excel.model.deadline import Deadline
from hscp_excel.model.program import Program, Role
from hscp_excel.problem.problem import Flags, Floats, Ints
from hscp_excel.search import tuning
from hscp_excel.search.highs import Highs
from hscp_excel.search.truckloads.customers import Customers, Proposals, padded

_PRIMAL, _DUAL = 4, 1  # HiGHS's simplex strategies: one for after new columns, one for after new bounds


class Market:
    """`program` counts in points of deprivation."""

    def __init__(self, program: Program, customers: Customers, deadline: Deadline) -> None:
        self.program, self.customers, self.count = program, customers, len(customers.site)
        labels, nothing = program.labels, np.zeros(program.size)
        inside = np.isin(labels.site, customers.site) & (labels.role != Role.SLACK)
        self.outside, rows = ~inside, program.rows_with(~inside)
        self.shared = program.part(np.ones_like(inside), nothing, rows)
        self.rest = rest = program.part(self.outside, nothing, rows)
        self.height = len(rest.row_lower)
        self.is_limit = self.shared.rows_with(labels.role == Role.EXCESS)
        on_goods = self.shared.rows_with(~labels.is_switch & (labels.role != Role.EXCESS))
        self.is_on_trips_alone = self.is_limit & ~on_goods  # what is left of such a limit is of no other use
        self.money = np.where(np.isin(labels.role, (Role.UNMET, Role.BALANCE)), 0, program.cost)
        ones = np.ones(self.count)
        lower, upper = np.append(rest.row_lower, ones), np.append(rest.row_upper, ones)
        self.lp = Highs(replace(rest.relaxed(), row_lower=lower, row_upper=upper), deadline, presolve="off")
        self.lower, self.upper = rest.lower.copy(), rest.upper.copy()

        # For each schedule: whose it is, what it costs, and what it takes from the shared rows.
        self.owner, self.cost = np.zeros(0, dtype=np.intp), np.zeros(0)
        self.use, self.trips_use = np.zeros((0, self.height)), np.zeros((0, self.is_limit.sum()))
        self.switches: list[tuple[Ints, Floats]] = []
        self.seen: set[bytes] = set()
        self.x, self.value, self.prices = np.zeros(0), np.inf, np.zeros(self.height + self.count)
        idle = self.propose(np.arange(self.count), self.prices, nothing)
        self.first = rest.size + self._allow_overruns(inside, idle.suffering.sum() + 1)
        self.in_lp = 0
        self.add(idle)

    def _allow_overruns(self, inside: Flags, worst: float) -> int:
        """Rows on goods may be broken at a high price, as the first schedules may not fit together."""
        shared, largest = self.shared, np.ones(self.height)
        most = np.nan_to_num(shared.upper, posinf=0)[shared.entry_column]
        np.maximum.at(largest, shared.entry_row, np.abs(shared.entry_value) * most)
        is_equation = np.isfinite(shared.row_lower)
        too_much = np.flatnonzero(shared.rows_with(inside & ~shared.labels.is_switch) | is_equation)
        rows = np.append(too_much, np.flatnonzero(is_equation))
        signs = np.where(np.arange(len(rows)) < len(too_much), -1.0, 1.0)
        self.lp.add_columns(worst / largest[rows], signs[:, None] * (rows[:, None] == np.arange(self.height)))
        return len(rows)

    def propose(self, which: Ints, prices: Floats, most: Floats, noise: Floats | float = 1.0) -> Proposals:
        """`most` bounds each trips variable, and `noise` [a, r, t] multiplies what trips cost."""
        self.lp.deadline.check()
        shared, trips = self.shared, self.customers.trips[which]
        cost: Floats = self.money - np.bincount(
            shared.entry_column, shared.entry_value * prices[shared.entry_row], shared.size
        )
        return self.customers.propose(which, cost, padded(cost, 0)[trips] * noise, padded(most, 1e6)[trips])

    def add(self, proposals: Proposals) -> float:
        """Returns what they might save at the last prices."""
        which, variables, values = proposals.customers, proposals.variables, proposals.values
        is_switch = self.program.labels.is_switch[variables] & (values > 0)
        use = self._use(variables, values)
        cost = proposals.suffering + (self.money[variables] * values).sum(axis=1)
        keys = [np.append(row.round(1), owner).tobytes() for row, owner in zip(use, which, strict=True)]
        new = np.flatnonzero([key not in self.seen for key in keys])
        self.seen.update(keys)
        self.owner, self.cost = np.append(self.owner, which[new]), np.append(self.cost, cost[new])
        self.use = np.vstack([self.use, use[new]])
        self.trips_use = np.vstack(
            [self.trips_use, self._use(variables, values * is_switch)[new][:, self.is_limit]]
        )
        self.switches += [(variables[n, is_switch[n]], values[n, is_switch[n]]) for n in new]
        return float(
            (use @ self.prices[: self.height] + self.prices[self.height + which] - cost).clip(min=0).sum()
        )

    def _use(self, variables: Ints, values: Floats) -> Floats:
        """[schedule, shared row]"""
        schedule, entry = np.nonzero(values)
        of, at = self.shared.entries_of(variables[schedule, entry])
        amounts = self.shared.entry_value[at] * values[schedule, entry][of]
        cell = schedule[of] * self.height + self.shared.entry_row[at]
        return np.bincount(cell, amounts, len(values) * self.height).astype(float).reshape(-1, self.height)

    def solve(self) -> float:
        """With every schedule so far, and the rest between `lower` and `upper`."""
        new = slice(self.in_lp, None)
        entries = np.hstack([self.use[new], self.owner[new, None] == np.arange(self.count)])
        self.lp.add_columns(self.cost[new], entries)
        self.lp.set_bounds(self.lower, self.upper)
        self.in_lp = len(self.owner)
        answer = self.lp.solve(simplex_strategy=_PRIMAL if len(entries) else _DUAL)
        if answer.x is not None:
            self.x, self.prices = answer.x, self.lp.row_prices
        self.value = np.inf if answer.x is None else answer.bound
        return self.value

    def find_prices(self, rounds: int) -> None:
        """Asks for better schedules until they would save next to nothing."""
        everyone, asked = np.arange(self.count), None
        self.solve()
        soon = self.lp.deadline.share(tuning.SHARE_FOR_PRICES)
        for _ in range(rounds):
            if soon.passed and rounds > 1:
                return
            # Prices swing from round to round. Asking at a running mean takes half as many rounds.
            asked = self.prices if asked is None else (asked + self.prices) / 2
            saving = self.add(self.propose(everyone, asked, self.program.upper))
            if saving <= tuning.PRICES_SETTLED * self.solve():
                if (
                    self.add(self.propose(everyone, self.prices, self.program.upper))
                    <= tuning.PRICES_SETTLED * self.value
                ):
                    self.solve()
                    return
                self.solve()

    def round_rest(self, random: np.random.Generator | None, kept: Floats | None = None) -> None:
        """Makes the trips between stores and to large areas whole: the earliest first, each the better way.

        With `random`, a rounding that costs little may go either way. Those in `kept` stay, unless NaN.
        """
        labels = self.rest.labels
        self.lower, self.upper = self.rest.lower.copy(), self.rest.upper.copy()
        if kept is not None:
            stays = labels.is_switch & ~np.isnan(kept)
            self.lower[stays] = self.upper[stays] = kept[stays]
        self.solve()
        while self.value < np.inf:
            x = self.x[: self.rest.size]
            broken = np.flatnonzero(labels.is_switch & (np.abs(x - x.round()) > 1e-5))
            if not len(broken):
                self.lower[labels.is_switch] = self.upper[labels.is_switch] = x.round()[labels.is_switch]
                self.find_prices(1)
                return
            at = broken[np.lexsort((np.abs(x - x.round())[broken], labels.period[broken]))[0]]
            down, up = (self.lower[at], np.floor(x[at])), (np.ceil(x[at]), self.upper[at])
            nearer, other = (down, up) if x[at] % 1 < (random.random() if random else 0.5) else (up, down)
            before, (self.lower[at], self.upper[at]) = self.value, nearer
            if (value := self.solve()) > before * (1 + tuning.CHEAP_ROUNDING):
                self.lower[at], self.upper[at] = other
                if self.solve() > value:
                    self.lower[at], self.upper[at] = nearer
                    self.solve()

    @property
    def shares(self) -> Floats:
        """[schedule]: its part in the last solution."""
        return np.append(self.x[self.first :], np.zeros(self.first + len(self.owner) - len(self.x)))

    @property
    def room_for_trips(self) -> Floats:
        """[limit]: what the trips between stores and to large areas leave."""
        rest = self.rest
        return (rest.row_upper - rest.activity(self.lower * rest.labels.is_switch))[self.is_limit]

    def switches_of(self, chosen: Ints) -> Floats:
        """Every switch of the model, with these schedules and the rest as it has been rounded."""
        x = np.zeros(self.program.size)
        x[self.outside] = self.lower * self.rest.labels.is_switch
        for schedule in chosen:
            np.add.at(x, *self.switches[schedule])
        return x
