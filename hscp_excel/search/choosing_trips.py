"""Two ways to choose whole trips, and which of them gets the time.

`truckloads` is far the better for many small areas. But it takes a ration for one item and sends one kind of
truck to an area in a period, so it fails where rice and beans lie in different stores, or where only a mix of
trucks will do. Its first plan shows that, and `diving` then takes over.
"""

import time

import numpy as np

from hscp_excel.plan.baseline import Baseline
from hscp_excel.problem.problem import Floats
from hscp_excel.search import tuning
from hscp_excel.search.diving import Dive
from hscp_excel.search.goals import price_of_a_point
from hscp_excel.search.loading_trips import load_and_offer
from hscp_excel.search.race import Race
from hscp_excel.search.truckloads.trip_planner import TripPlanner, small_areas


class _Loading:
    """Loading the real items takes a while, so trips are handed in only once they have gained enough."""

    def __init__(self, race: Race, step: str, gap: float) -> None:
        self.race, self.step, self.gap = race, step, gap
        self.handed_in, self.seconds = np.inf, 0.0

    def offer(self, trips: Floats, value: float, is_last: bool = False) -> Floats | None:
        """Returns the plan, if one was made."""
        race, started = self.race, time.monotonic()
        is_last |= race.deadline.seconds_left < 2 * self.seconds + tuning.SECONDS_FOR_A_ROUND
        if value >= self.handed_in * (1 if is_last else 1 - tuning.WORTH_LOADING):
            return None
        with race.own.step(self.step):
            plan = load_and_offer(race.model, race.guide, trips, race.own, race.deadline, self.gap)
        race.publish()
        if race.stalled_at is None:
            race.offer_to_the_proof()
        self.handed_in, self.seconds = value, time.monotonic() - started
        return plan


def by_truckloads(race: Race, baseline: Baseline, rounded: float) -> None:
    """`rounded` is the value of the rounded relaxation, in the guide's units."""
    with race.own.step("Prices"):
        planner = TripPlanner(baseline, race.own.goal, race.deadline, race.patience)
    loading, best = _Loading(race, "Truckloads", tuning.TRUCKLOADS_GAP), None
    for trips in planner.rounds():
        is_first, best = best is None, best if trips is None else trips
        plan = None if best is None else loading.offer(best, planner.value, planner.is_spent)
        if not is_first or best is None:
            continue
        value, far = np.inf if plan is None else race.guide.value(plan), tuning.FAR_OFF * planner.limit
        is_far_off = value > far * price_of_a_point(race.model, race.guide)
        if is_far_off or value > rounded:
            dive, diving = Dive(race.model, race.guide, race.deadline), _dive_loading(race)
            if is_far_off and planner.value <= far:  # then only the stores' mix of items is wrong
                _between_stores(dive, best, baseline)
                diving.offer(dive.trips, dive.value)
            if dive.value == np.inf or race.guide.size <= tuning.SMALL_MODEL:
                _afresh(dive, diving)
            if dive.value < value:
                return _improve(dive, diving)
    return None


def by_diving(race: Race) -> None:
    """For when the rounded relaxation is far from the bound."""
    dive, loading = Dive(race.model, race.guide, race.deadline), _dive_loading(race)
    _afresh(dive, loading)
    if dive.value < np.inf:
        _improve(dive, loading)


def _dive_loading(race: Race) -> _Loading:
    return _Loading(race, "Dive", tuning.TRUCKLOADS_GAP)


def _between_stores(dive: Dive, trips: Floats, baseline: Baseline) -> None:
    is_free = ~np.isin(baseline.problem.destination, small_areas(baseline))
    dive.around(trips, np.broadcast_to(is_free[:, None], trips.shape))


def _afresh(dive: Dive, loading: _Loading) -> None:
    if len(loading.race.guide.row_lower) <= tuning.MOST_ROWS_AT_ONCE:
        dive.afresh()
        loading.offer(dive.trips, dive.value)


def _improve(dive: Dive, loading: _Loading) -> None:
    race = loading.race
    if race.own.best:  # a plan to start from may be better still
        dive.around(race.own.best.decisions.trips, np.zeros_like(dive.trips, dtype=bool))
    for _ in dive.again(race.patience):
        loading.offer(dive.trips, dive.value)
        if race.own.is_settled:
            return
    loading.offer(dive.trips, dive.value, is_last=True)
