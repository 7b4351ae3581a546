"""The numbered vehicles: where each is when the timetable begins, and from when it is free."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hscp_excel.plan.decisions import idle_decisions
from hscp_excel.plan.ledger import vehicle_hours
from hscp_excel.plan.timetable.working_days import WorkingDays
from hscp_excel.problem.problem import Floats, Problem, Round, Slot


class Unit(NamedTuple):
    """One vehicle."""

    vehicle: int
    number: int
    home: int  # a store
    has_begun: bool  # or else it begins wherever it is first needed
    free: float


def last_duties(problem: Problem, slots: Iterable[Slot]) -> list[Slot]:
    """Of each vehicle that had set out before the periods that are still to come."""
    today = problem.period_days[: problem.first_period].sum()
    begun = (slot for slot in slots if slot.number and slot.leaves < today - 1e-9)
    return list({slot[:2]: slot for slot in sorted(begun, key=lambda slot: slot.ends)}.values())


def units_of(
    problem: Problem, vehicle: int, trips: Sequence[Round], days: WorkingDays, slots: Sequence[Slot]
) -> Iterator[Unit]:
    """`trips` are this type's. Vehicles are taken to have kept to the `slots` of an earlier timetable."""
    slots = [slot for slot in slots if slot.vehicle == vehicle]
    last = {slot.number: slot for slot in last_duties(problem, slots)}
    first = {slot.number: slot.origin for slot in sorted(slots, key=lambda slot: -slot.leaves)}
    begins, shift = days.period_hours[problem.first_period], problem.trip_hours_a_period[vehicle]
    # With no such timetable, long trips that have left are taken to keep the lowest numbers.
    busy = vehicle_hours(problem, idle_decisions(problem))[vehicle, problem.first_period :] * (not last)
    wanted = max([len(trips) + np.ceil(busy.max() / shift), *first])
    base, count = problem.vehicles[vehicle].base, int(min(problem.fleet_size[vehicle].max(), wanted))
    for number, store in enumerate(_first_stores(problem, vehicle, trips, count), 1):
        busy -= (own := busy.clip(0, shift))
        if done := last.get(number):
            yield Unit(vehicle, number, done.ends_at, True, max(begins, days.hours_at(done.ends)))
        else:
            home = first.get(number, store) if base is None else base
            yield Unit(vehicle, number, home, base is not None, begins + own.sum())


def _first_stores(problem: Problem, vehicle: int, trips: Sequence[Round], count: int) -> list[int]:
    """Each store gets what its busiest period needs, if there are so many. The rest go where work begins."""
    work: dict[int, Floats] = defaultdict(lambda: np.zeros(problem.periods))
    for trip in trips:
        work[problem.routes[trip.routes[0]].origin][trip.period] += trip.hours + 1e-9
    first, has = min(trip.period for trip in trips), Counter[int]()

    def claim(store: int) -> tuple[bool, bool, float]:
        is_short = bool((work[store] > has[store] * problem.working_hours[vehicle]).any())
        hours = work[store].sum() if is_short else work[store][first]
        return not has[store], is_short, hours / (1 + has[store])

    stores = []
    for _ in range(count):
        stores.append(max(work, key=claim))
        has[stores[-1]] += 1
    return sorted(stores, key=lambda store: not work[store][first])
