"""Whole trips for a whole operation: prices first, then schedules that fit together, round after round."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hscp_excel.model.deadline import Deadline
from hscp_excel.model.formulation import Model, Part
from hscp_excel.model.program import Program, Role
from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.decisions import units_a_trip
from hscp_excel.problem.problem import Floats, Ints
from hscp_excel.rules.rulebook import build_field
from hscp_excel.search import tuning
from hscp_excel.search.goals import Goal
from hscp_excel.search.highs import Highs
from hscp_excel.search.truckloads.bundles import bundled, families_of
from hscp_excel.search.truckloads.customers import Customers
from hscp_excel.search.truckloads.fitting import Choices, fitted
from hscp_excel.search.truckloads.market import Market


def small_areas(baseline: Baseline) -> Ints:
    """Those that need so few truckloads that a part of one matters."""
    problem = baseline.problem
    loads = (baseline.idle.never_met[problem.destination] / units_a_trip(problem).clip(min=1e-9)).sum(axis=1)
    fewest = np.full(len(problem.sites), np.inf)
    np.minimum.at(fewest, problem.destination, loads)
    most = tuning.SMALL_AREA_LOADS * (problem.periods - problem.first_period)
    return np.flatnonzero(problem.is_area & baseline.idle.never_met.any(axis=1) & (fewest <= most))


def suits_truckloads(model: Model, baseline: Baseline) -> bool:
    """Many trips to choose, to areas that are not tied together by the equity band."""
    labels = model.labels
    if model.problem.settings.equity_tolerance < 1 or not model.cost[Part.DEPRIVATION].any():
        return False
    return bool(
        ((labels.role == Role.TRIPS) & np.isin(labels.site, small_areas(baseline))).sum()
        > tuning.FEW_SWITCHES
    )


class TripPlanner:
    def __init__(self, baseline: Baseline, goal: Goal, deadline: Deadline, patience: float) -> None:
        rough, families = bundled(baseline.problem, families_of(baseline))
        self.model = model = build_field(baseline := Baseline(rough), deadline)
        self.program = _in_points_of_deprivation(model, goal.guide(model))
        self.market = Market(
            self.program, Customers(model, baseline, small_areas(baseline), families), deadline
        )
        self.flows = Highs(self.program.relaxed(), deadline)
        self.random = np.random.default_rng(0)
        self.value, self.idle_rounds = np.inf, 0
        self.patience, self.is_near_its_limit = patience, False
        self.market.find_prices(tuning.PRICING_ROUNDS)
        self.limit = self.market.value  # what mixing schedules achieves: no bound, but seldom beaten

    @property
    def is_spent(self) -> bool:
        return self.idle_rounds >= tuning.IDLE_ROUNDS * self.patience or self.is_near_its_limit

    def rounds(self) -> Iterator[Floats | None]:
        """Each round gives trips [route, period] if they are the best yet."""
        market = self.market
        while not self.is_spent:
            market.round_rest(self.random if self.value < np.inf else None)
            order = np.lexsort((market.shares, market.owner))
            chosen = order[np.append(np.diff(market.owner[order]) > 0, True)]
            for _ in range(tuning.ROUNDS_A_ROUNDING):
                before, trips = self.value, None
                if market.value < np.inf:
                    self._ask_for_more(chosen)
                    if (found := self._fitted(chosen)) is not None:
                        trips = self._if_best(chosen := found)
                has_gained = self.value < before * (1 - tuning.NOTICEABLE_ROUND)
                self.idle_rounds = 0 if has_gained else self.idle_rounds + 1
                yield trips

    def _fitted(self, chosen: Ints) -> Ints | None:
        """Among the schedules that lose least at the market's prices, and the newest."""
        market = self.market
        loss = (
            market.cost
            - market.use @ market.prices[: market.height]
            - market.prices[market.height + market.owner]
        )
        loss[chosen] = loss[-market.count :] = -np.inf
        some = np.sort(np.argsort(loss, kind="stable")[: tuning.SCHEDULES_A_CUSTOMER * market.count])
        found = fitted(self._choices(some), np.searchsorted(some, chosen), tuning.FITTING_MOVES, self.random)
        return None if found is None else some[found]

    def _if_best(self, chosen: Ints) -> Floats | None:
        problem, labels, x = self.model.problem, self.model.labels, self.market.switches_of(chosen)
        at = np.flatnonzero(labels.role == Role.TRIPS)
        self.flows.set_bounds(x[at], x[at], at)
        answer = self.flows.solve()
        if answer.x is None or answer.bound >= self.value:
            return None
        self.is_near_its_limit = answer.bound <= self.limit * (1 + tuning.NOTICEABLE_ROUND)
        self.value, trips = answer.bound, np.zeros((len(problem.routes), problem.periods))
        trips[labels.route[at], labels.period[at]] = x[at]
        return trips

    def _room(self) -> Floats:
        """[limit]: what the trips between stores and to large areas leave."""
        market = self.market
        return (market.rest.row_upper - market.rest.activity(market.lower * market.rest.labels.is_switch))[
            market.is_limit
        ]

    def _ask_for_more(self, chosen: Ints) -> None:
        """Schedules at shaken prices; and the best for each customer in the room that others leave."""
        market, random = self.market, self.random
        everyone, shape = np.arange(market.count), market.customers.trips.shape
        for _ in range(tuning.SHAKES):
            spread = random.uniform(0, tuning.SHAKE, (shape[0], 1, 1))
            shapes = (shape[0], 1, shape[2]), (*shape[:2], 1), shape
            noise = np.exp(spread * sum(random.normal(size=some) for some in shapes))
            market.add(market.propose(everyone, market.prices, self.program.upper, noise))
        shared, limit = market.shared, market.is_limit.cumsum() - 1
        own = np.zeros((len(self.model.problem.sites), market.is_limit.sum()))
        np.add.at(own, market.customers.site, market.trips_use[chosen])
        left = self._room() - own.sum(axis=0) + own
        at = market.is_limit[shared.entry_row] & shared.labels.is_switch[shared.entry_column]
        columns, most = shared.entry_column[at], self.program.upper.copy()
        fits = left[shared.labels.site[columns], limit[shared.entry_row[at]]] / shared.entry_value[at]
        np.minimum.at(most, columns, np.floor(fits.clip(min=0) + 1e-7))
        cheaper = market.prices[: market.height] * np.where(self._only_on_trips(), random.random(), 1)
        market.add(market.propose(everyone, cheaper, most))

    def _only_on_trips(self) -> np.ndarray:
        """[shared row]: the limits whose leftovers are of no use to goods."""
        market, labels = self.market, self.program.labels
        return market.is_limit & ~market.shared.rows_with(~labels.is_switch & (labels.role != Role.EXCESS))

    def _choices(self, some: Ints) -> Choices:
        market, rest = self.market, self.market.rest
        prices = market.prices[: market.height]
        cost = market.cost - market.use @ (prices * ~self._only_on_trips())
        typical = market.value / market.count
        penalty = -prices[market.is_limit] + tuning.LEAST_PENALTY * typical / market.trips_use.max(
            axis=0
        ).clip(min=1e-9)

        # Prices alone would let every customer turn to one store. Taking more than it has costs extra.
        labels, x = rest.labels, market.x[: rest.size]
        closes = (
            (labels.role[rest.entry_column] == Role.STOCK)
            & (rest.entry_value > 0)
            & np.isfinite(rest.row_lower)[rest.entry_row]
        )
        closes &= ~self.model.problem.is_area[labels.site[rest.entry_column]]
        rows, stock = rest.entry_row[closes], rest.entry_column[closes]
        same = [label[stock][:, None] == label[stock] for label in (labels.site, labels.item)]
        taken = market.use[:, rows] @ (
            same[0] & same[1] & (labels.period[stock][:, None] <= labels.period[stock])
        )
        there = market.shares @ taken + x[stock]
        model = self.model
        unmet = model.labels.role == Role.UNMET
        worth = np.array(
            [
                self.program.cost[unmet & (model.labels.item == i)].mean()
                for i in range(len(model.problem.items))
            ]
        )
        matters = (taken.max(axis=0) > 0) & (x[stock] < there)
        return Choices(
            market.owner[some],
            cost[some],
            np.hstack([market.trips_use, taken[:, matters]])[some],
            np.append(self._room(), there[matters]),
            np.append(
                penalty,
                np.exp(self.random.uniform(*np.log(tuning.OVERDRAW))) * worth[labels.item[stock]][matters],
            ),
            np.arange(len(penalty) + matters.sum()) < len(penalty),
        )


def _in_points_of_deprivation(model: Model, guide: Program) -> Program:
    suffering = model.cost[Part.DEPRIVATION]
    weight = float(np.median(guide.cost[suffering > 0] / suffering[suffering > 0]))
    cost = guide.cost / weight
    return replace(guide, cost=cost, offset=guide.offset / weight)
