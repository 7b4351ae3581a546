"""Two ways to choose whole trips, and which of them gets the time.

`truckloads` is far the better for many small areas. But it takes a ration for one item and sends one kind of
truck to an area in a period, so it fails where rice and beans lie in different stores, or where only a mix of
trucks will do. Its first plan shows that, and `diving` then takes over. Values are in the guide's units.
"""

import time
from dataclasses import replace

import numpy as np

from hscp_excel.plan.baseline import Baseline
from hscp_excel.problem.problem import Floats
from hscp_excel.search import tuning
from hscp_excel.search.diving import Dive
from hscp_excel.search.goals import price_of_a_point, spending
from hscp_excel.search.loading_trips import load_and_offer
from hscp_excel.search.race import Race
from hscp_excel.search.truckloads.trip_planner import TripPlanner, small_areas


class _Loading:
    """Loading the real items takes a while, so trips are handed in only once they have gained enough."""

    def __init__(self, race: Race, step: str) -> None:
        self.race, self.step = race, step
        self.handed_in, self.seconds = np.inf, 0.0
        self.least = np.inf  # the value of the best plan that this has made
        self.money = 0.0  # what its latest plan spends

    def offer(self, trips: Floats, promise: float, is_last: bool = False, floor: float = 0.0) -> None:
        race, started = self.race, time.monotonic()
        is_last |= race.deadline.seconds_left < 2 * self.seconds + tuning.SECONDS_FOR_A_ROUND
        if promise >= self.handed_in * (1 if is_last else 1 - tuning.WORTH_LOADING):
            return
        with race.own.step(self.step):
            x = load_and_offer(
                race.model, race.guide, trips, race.own, race.deadline, tuning.TRUCKLOADS_GAP, floor
            )
        race.publish()
        if race.stalled_at is None:
            race.offer_to_the_proof()
        self.least = min(self.least, np.inf if x is None else race.guide.value(x))
        self.money = self.money if x is None else spending(race.model).value(x)
        self.handed_in, self.seconds = promise, time.monotonic() - started


class _Truckloads:
    """A trip planner as far as its first plan. It is told of `more_money`, as a share of what there is."""

    def __init__(self, race: Race, more_money: float = 0.0) -> None:
        baseline = race.own.baseline
        if more_money:
            problem, budget = baseline.problem, baseline.budget
            settings = replace(problem.settings, budget=budget + more_money * (budget - baseline.idle.money))
            baseline = Baseline(replace(problem, settings=settings))
        with race.own.step("Prices"):
            self.planner = TripPlanner(baseline, race.own.goal, race.deadline, race.patience)
        self.loading, self.rounds = _Loading(race, "Truckloads"), self.planner.rounds()
        self.trips = next((trips for trips in self.rounds if trips is not None), None)
        self._offer()

    @property
    def fills_the_budget(self) -> bool:
        return self.loading.money > tuning.BUDGET_FILLED * self.loading.race.own.baseline.budget

    def go_on(self) -> None:
        for trips in self.rounds:
            self.trips = self.trips if trips is None else trips
            self._offer()

    def _offer(self) -> None:
        if self.trips is not None:
            self.loading.offer(self.trips, self.planner.value, self.planner.is_spent)


def by_truckloads(race: Race, rounded: float) -> None:
    """`rounded` is the value of the rounded relaxation."""
    best = _Truckloads(race)
    planner, least = best.planner, best.loading.least
    far = tuning.FAR_OFF * planner.limit
    is_far_off = least > far * price_of_a_point(race.model, race.guide)
    if best.trips is not None and (is_far_off or least > rounded):
        only_the_mix_is_wrong = is_far_off and planner.value <= far
        if by_diving(race, least, best.trips if only_the_mix_is_wrong else None):
            return
    if best.fills_the_budget:
        best.go_on()
    # A bundle has one price, but real loads can draw on stock of its dear parts, or cut those deepest.
    latest = best
    for more_money in tuning.MORE_MONEY:
        if race.own.is_settled or not latest.planner.is_short_of_money:
            break
        latest = _Truckloads(race, more_money)
        if latest.loading.least < best.loading.least:
            best = latest
        elif latest.fills_the_budget:
            break
    best.go_on()


def by_diving(race: Race, to_beat: float, into_small_areas: Floats | None = None) -> bool:
    """Goes on only if its first plan is better than `to_beat`. Those trips are kept in it, if given."""
    dive, loading = Dive(race.model, race.guide, race.deadline), _Loading(race, "Dive")
    if into_small_areas is not None:
        is_free = ~np.isin(race.model.problem.destination, small_areas(race.own.baseline))
        dive.around(into_small_areas, np.broadcast_to(is_free[:, None], dive.trips.shape))
        loading.offer(dive.trips, dive.value)
    is_quick = race.guide.size <= tuning.SMALL_MODEL
    if is_quick or (dive.value == np.inf and len(race.guide.row_lower) <= tuning.MOST_ROWS_AT_ONCE):
        dive.afresh()
        loading.offer(dive.trips, dive.value, floor=dive.relaxed_value)
    if loading.least >= to_beat:
        return False
    if race.own.best:  # a plan to start from may be better still
        dive.around(race.own.best.decisions.trips, np.zeros_like(dive.trips, dtype=bool))
    for _ in dive.again(race.patience):
        loading.offer(dive.trips, dive.value, floor=dive.relaxed_value)
        if race.own.is_settled:
            break
    loading.offer(dive.trips, dive.value, is_last=True, floor=dive.relaxed_value)
    return True
