"""The vehicles of one type: where each is, when it is free, and which store it works for."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from hscp_excel.plan.decisions import idle_decisions
from hscp_excel.plan.ledger import vehicle_hours
from hscp_excel.plan.timetable.drives import Drives
from hscp_excel.plan.timetable.duties import Duty
from hscp_excel.plan.timetable.working_days import WorkingDays
from hscp_excel.problem.problem import Floats, Problem, Round


@dataclass(eq=False)
class Unit:
    """One vehicle."""

    number: int
    serves: int  # a store
    at: int | None  # None until one with no Base has begun
    free: float
    duties: list[Duty] = field(default_factory=list)


class Fleet:
    def __init__(
        self, problem: Problem, vehicle: int, trips: Sequence[Round], days: WorkingDays, drives: Drives
    ) -> None:
        self.problem, self.vehicle, self.days, self.drives = problem, vehicle, days, drives
        self.size, base = problem.fleet_size[vehicle], problem.vehicles[vehicle].base
        self.always = float(self.size.min())  # so many are never out
        # In a re-plan, long trips that have left may still keep some of them.
        busy = vehicle_hours(problem, idle_decisions(problem))[vehicle, problem.first_period :].copy()
        shift, self.units = problem.trip_hours_a_period[vehicle], list[Unit]()
        count = int(min(self.size.max(), len(trips) + np.ceil(busy.max() / shift)))
        for number, store in enumerate(self._first_stores(trips, count), 1):
            busy -= (own := busy.clip(0, shift))
            free = days.period_hours[problem.first_period] + own.sum()
            self.units.append(Unit(number, store if base is None else base, base, float(free)))

    def _first_stores(self, trips: Sequence[Round], count: int) -> list[int]:
        """Each store gets what its busiest period needs, if there are so many.

        The rest go where work begins.
        """
        work: dict[int, Floats] = defaultdict(lambda: np.zeros(self.problem.periods))
        for trip in trips:
            work[int(self.problem.origin[trip.routes[0]])][trip.period] += trip.hours + 1e-9
        first, has = min(trip.period for trip in trips), Counter[int]()

        def claim(store: int) -> tuple[bool, bool, float]:
            is_short = bool((work[store] > has[store] * self.problem.working_hours[self.vehicle]).any())
            hours = work[store].sum() if is_short else work[store][first]
            return not has[store], is_short, hours / (1 + has[store])

        stores = []
        for _ in range(count):
            stores.append(max(work, key=claim))
            has[stores[-1]] += 1
        return sorted(stores, key=lambda store: not work[store][first])

    def share_out(
        self, period: int, work: Mapping[int, float], ready: Mapping[int, float], overrun: float
    ) -> bool:
        """Gives a store that cannot finish its `work`, in hours, the vehicles that others can spare.

        Its goods are `ready` from some hour. A last trip may end `overrun` hours after the period.
        """
        end = self.days.period_hours[period + 1]

        def capacity(unit: Unit, store: int) -> float:
            begins = max(self.arrival(unit, store), ready[store])
            return end - begins + overrun if begins < end and unit.number <= self.size[period] else 0.0

        own = {unit: capacity(unit, unit.serves) for unit in self.units if unit.serves in work}
        has, has_changed = dict.fromkeys(work, 0.0), False
        for unit, hours in own.items():
            has[unit.serves] += hours

        def lack(store: int, without: float = 0.0) -> float:
            return work[store] - has[store] + without + (has[store] - without < 1e-9)

        for store in sorted(work, key=lack, reverse=True):
            while lack(store) > 1e-9:
                spare = [
                    u
                    for u in self.units
                    if u.serves != store and (u not in own or lack(u.serves, own[u]) <= 1e-9)
                ]
                if not (
                    able := [unit for unit in spare if self.can_reach(unit, store) and capacity(unit, store)]
                ):
                    break
                unit = min(able, key=lambda unit: (self.arrival(unit, store) - unit.free, unit.free))
                if unit in own:
                    has[unit.serves] -= own[unit]
                unit.serves, own[unit], has_changed = store, capacity(unit, store), True
                has[store] += own[unit]
        return has_changed

    def can_reach(self, unit: Unit, store: int) -> bool:
        """One that has not begun stays with the stores that it was meant for, if it is all that they have."""
        start = unit.serves if unit.at is None else unit.at
        return self.drives.between(self.vehicle, start, store).hours < math.inf or (
            unit.at is None and sum(other.serves == start for other in self.units) > 1
        )

    def arrival(self, unit: Unit, store: int) -> float:
        """When it can be at this store."""
        if unit.at == store:
            return unit.free
        return min(
            free + self.drives.between(self.vehicle, at, store).hours for at, free in self._ways(unit, store)
        )

    def _ways(self, unit: Unit, store: int) -> Iterator[tuple[int, float]]:
        """Where it can set out from, and when. After a trip to another store it need not first come back."""
        yield store if unit.at is None else unit.at, unit.free
        last = unit.duties[-1] if unit.duties else None
        if last and unit.at != store and last.stops and not self.problem.is_area[last.stops[0]]:
            yield last.stops[0], (last.leaves + last.ends) / 2

    def drive_hours(self, unit: Unit, store: int) -> float:
        return self.drives.between(self.vehicle, self._way(unit, store)[0], store).hours

    def _way(self, unit: Unit, store: int) -> tuple[int, float]:
        return min(
            self._ways(unit, store),
            key=lambda way: way[1] + self.drives.between(self.vehicle, way[0], store).hours,
        )

    def in_service(self, unit: Unit, leaves: float, hours: float) -> float:
        """The first time from `leaves` at which it can work for so long.

        The highest numbers are the ones that are out.
        """
        edges = self.days.period_hours
        for period in np.flatnonzero(self.size < unit.number).tolist():
            if leaves < edges[period + 1] - 1e-9 and leaves + max(hours, 1e-8) > edges[period] + 1e-9:
                leaves = float(edges[period + 1])
        return leaves

    def assign(self, unit: Unit, duty: Duty) -> None:
        at, free = self._way(unit, duty.origin)
        drive, saved = self.drives.between(self.vehicle, at, duty.origin), 0.0
        if unit.at not in (None, at):
            last = unit.duties[-1] = replace(unit.duties[-1], ends=free, ends_at=at)
            saved = last.trip.cost / 2 if last.trip else 0
        if at != duty.origin:
            leaves = max(free, duty.leaves - drive.hours)
            times = self.days.period_at(leaves), leaves, duty.leaves
            unit.duties.append(
                Duty(self.vehicle, unit.number, at, (), *times, duty.origin, cost=max(0, drive.cost - saved))
            )
        unit.duties.append(duty)
        unit.serves, unit.at, unit.free = duty.origin, duty.origin, duty.ends
