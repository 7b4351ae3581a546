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
from hscp_excel.search.goals import Goal, price_of_a_point
from hscp_excel.search.highs import Highs
from hscp_excel.search.truckloads.bundles import bundled, families_of
from hscp_excel.search.truckloads.customers import Customers
from hscp_excel.search.truckloads.fitting import fitted
from hscp_excel.search.truckloads.market import Market
from hscp_excel.search.truckloads.shortlist import choices_among, promising


def _loads_needed(baseline: Baseline) -> Floats:
    """[site]: of the largest vehicle that goes there, and 0 where none does."""
    problem = baseline.problem
    loads = (baseline.idle.never_met[problem.destination] / units_a_trip(problem).clip(min=1e-9)).sum(axis=1)
    fewest = np.full(len(problem.sites), np.inf)
    np.minimum.at(fewest, problem.destination, loads)
    return np.where(np.isfinite(fewest), fewest, 0)


def small_areas(baseline: Baseline) -> Ints:
    """Those that need so few truckloads that a part of one matters."""
    problem = baseline.problem
    most = tuning.SMALL_AREA_LOADS * (problem.periods - problem.first_period)
    is_in_need = problem.is_area & baseline.idle.never_met.any(axis=1)
    return np.flatnonzero(is_in_need & problem.has_route_in & (_loads_needed(baseline) <= most))


def are_most_loads_for_large_areas(baseline: Baseline) -> bool:
    """Rounding trips up then adds few to their number."""
    loads = _loads_needed(baseline)
    return bool(loads[small_areas(baseline)].sum() < tuning.FEW_SMALL_LOADS * loads.sum())


def suits_truckloads(model: Model, baseline: Baseline) -> bool:
    """Many trips to choose. Under the equity band, only if Fairness and stock keep areas close anyway."""
    problem, labels = model.problem, model.labels
    stay_close = problem.settings.fairness > 0 and problem.periods_ahead.any()
    if (problem.settings.equity_tolerance < 1 and not stay_close) or not model.cost[Part.DEPRIVATION].any():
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
        self.best: tuple[Ints, Floats] | None = None  # the schedules, and the other trips
        self.market.find_prices(tuning.PRICING_ROUNDS)
        self.limit = self.market.value  # what mixing schedules achieves: no bound, but seldom beaten
        has_price = self.market.prices[: self.market.height] != 0
        is_on_goods = self.market.is_limit & ~self.market.is_on_trips_alone
        self.is_short_of_money = bool(baseline.budget < np.inf and (has_price & is_on_goods).any())

    @property
    def is_spent(self) -> bool:
        return self.idle_rounds >= tuning.IDLE_ROUNDS * self.patience or self.is_near_its_limit

    def rounds(self) -> Iterator[Floats | None]:
        """Each round gives trips [route, period] if they are the best yet."""
        market = self.market
        while not self.is_spent:
            if self.best is None or self.random.random() < tuning.FRESH_STARTS:
                market.round_rest(self.random if self.best else None)
                order = np.lexsort((market.shares, market.owner))
                chosen = order[np.append(np.diff(market.owner[order]) > 0, True)]
            else:
                chosen, rest = self.best
                first = self.random.integers(self.model.problem.periods)
                window = np.isin(market.rest.labels.period, first + np.arange(tuning.PERIODS_ROUNDED_AGAIN))
                market.round_rest(self.random, np.where(window, np.nan, rest))
            for _ in range(tuning.ROUNDS_A_ROUNDING):
                before, trips = self.value, None
                if market.value < np.inf:
                    self._ask_for_more(chosen)
                    market.solve()
                    some = promising(market, chosen)
                    # Cautious about a store's goods first, then bolder.
                    for overdraw in tuning.OVERDRAW:
                        choices, start = choices_among(market, some, overdraw), np.searchsorted(some, chosen)
                        if (found := fitted(choices, start, tuning.FITTING_MOVES, self.random)) is not None:
                            best = self._if_best(chosen := some[found])
                            trips = trips if best is None else best
                has_gained = self.value < before * (1 - tuning.NOTICEABLE_ROUND)
                self.idle_rounds = 0 if has_gained else self.idle_rounds + 1
                yield trips

    def _if_best(self, chosen: Ints) -> Floats | None:
        problem, labels, x = self.model.problem, self.model.labels, self.market.switches_of(chosen)
        at = np.flatnonzero(labels.role == Role.TRIPS)
        self.flows.set_bounds(x[at], x[at], at)
        if (answer := self.flows.solve()).infeasible:  # some trip cannot get its Minimum load
            self.flows.set_bounds(0 * x[at], x[at], at)
            answer = self.flows.solve()
        if answer.x is None or answer.bound >= self.value:
            return None
        self.is_near_its_limit = answer.bound <= self.limit * (1 + tuning.NOTICEABLE_ROUND)
        self.best = chosen, self.market.lower.copy()
        self.value, trips = answer.bound, np.zeros((len(problem.routes), problem.periods))
        trips[labels.route[at], labels.period[at]] = x[at]
        return trips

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
        left = market.room_for_trips - own.sum(axis=0) + own
        at = market.is_limit[shared.entry_row] & shared.labels.is_switch[shared.entry_column]
        columns, most = shared.entry_column[at], self.program.upper.copy()
        fits = left[shared.labels.site[columns], limit[shared.entry_row[at]]] / shared.entry_value[at]
        np.minimum.at(most, columns, np.floor(fits.clip(min=0) + 1e-7))
        cheaper = market.prices[: market.height] * np.where(market.is_on_trips_alone, random.random(), 1)
        market.add(market.propose(everyone, cheaper, most))


def _in_points_of_deprivation(model: Model, guide: Program) -> Program:
    weight = price_of_a_point(model, guide)
    return replace(guide, cost=guide.cost / weight, offset=guide.offset / weight)
