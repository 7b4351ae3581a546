"""What a timetable holds. Times are in a vehicle type's working hours since the plan began."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Any

from hscp_excel.plan.timetable.working_days import Moment, WorkingDays
from hscp_excel.problem.problem import Problem, Round, Slot


class Delay(Enum):
    """Why a trip does not leave in its period."""

    NONE = auto()
    VEHICLE = auto()  # none is free
    GOODS = auto()  # they reach the store too late
    NO_WAY = auto()  # no vehicle of its type can get to the store
    CIRCLE = auto()  # its goods come by a trip that waits for this one


@dataclass(frozen=True)
class Duty:
    """A trip, or an empty move to another store."""

    vehicle: int
    number: int  # from 1; 0 if the type has no Number, or none can get there
    origin: int
    stops: tuple[int, ...]  # sites; none for an empty move
    period: int
    leaves: float
    ends: float
    ends_at: int
    trip: Round | None = None
    cost: float = 0.0  # of an empty move, beyond what the plan pays
    delay: Delay = Delay.NONE
    listed: int = 0  # its trip's place among the plan's, which tells apart those that go the same way

    @property
    def is_late(self) -> bool:
        return self.delay is not Delay.NONE


@dataclass(frozen=True, eq=False)
class Timetable:
    problem: Problem
    duties: tuple[Duty, ...]
    days: Sequence[WorkingDays]  # [vehicle]
    before: Sequence[Slot] = ()  # in a re-plan: the last duty of each vehicle that has begun

    @cached_property
    def slots(self) -> tuple[Slot, ...]:
        def slot(duty: Duty) -> Slot:
            leaves, ends = map(self.days[duty.vehicle].day_at, (duty.leaves, duty.ends))
            plain = Slot(duty.vehicle, duty.number, duty.origin, duty.ends_at, leaves, ends, duty.period)
            return plain._replace(routes=duty.trip.routes, name=duty.trip.name) if duty.trip else plain

        return (*self.before, *map(slot, sorted(self.duties, key=lambda duty: duty.listed)))

    @property
    def late(self) -> list[Duty]:
        return [duty for duty in self.duties if duty.is_late]

    @property
    def empty_moves(self) -> list[Duty]:
        return [duty for duty in self.duties if not duty.trip]

    def departure(self, duty: Duty) -> Moment:
        return self.days[duty.vehicle].moment(duty.leaves)

    def end(self, duty: Duty) -> Moment:
        return self.days[duty.vehicle].moment(duty.ends, is_end=duty.ends > duty.leaves)

    def arrivals(self, duty: Duty) -> list[Moment]:
        """At each stop."""
        assert duty.trip
        days = self.days[duty.vehicle]
        return [
            days.moment_of_day(day)
            for day in arrival_days(self.problem, days, duty.trip, duty.leaves, is_shown=True)
        ]

    def nights_away(self, duty: Duty) -> int:
        return self.end(duty).day - self.departure(duty).day

    def reached_late(self, duty: Duty) -> list[tuple[int, Moment]]:
        """The areas that it reaches only after the period in which they are to hand its goods out."""
        if not duty.trip:
            return []
        due = self.days[0].first_day_of(duty.period + self.problem.routes[duty.trip.routes[0]].transit + 1)
        stops = zip(duty.stops, self.arrivals(duty), strict=True)
        return [(stop, moment) for stop, moment in stops if self.problem.is_area[stop] and moment.day > due]

    def rows(self) -> list[tuple[Any, ...]]:
        """Of the vehicles that are counted, as programs get them."""
        sites, vehicles = self.problem.sites, self.problem.vehicles
        return [
            (
                *(
                    vehicles[d.vehicle].name,
                    d.number,
                    sites[d.origin].name,
                    [sites[stop].name for stop in d.stops],
                ),
                *(d.period + 1, round(d.leaves, 9), round(d.ends, 9), sites[d.ends_at].name),
            )
            for d in self.duties
            if d.number
        ]


def hours_to_stops(problem: Problem, trip: Round) -> list[float]:
    """From when it leaves."""
    hops = (problem.next_stops[route][following].hours for route, following in pairwise(trip.routes))
    return list(accumulate(hops, initial=float(problem.route_hours[trip.routes[0]]) / 2))


def arrival_days(
    problem: Problem, days: WorkingDays, trip: Round, leaves: float, is_shown: bool = False
) -> list[float]:
    """At each stop, in days since the plan began. Nothing arrives before its Transit periods have passed."""
    earliest = days.first_day_of(trip.period + problem.routes[trip.routes[0]].transit)
    return [
        max(earliest, days.day_at(leaves + hours, is_end=is_shown and hours > 0))
        for hours in hours_to_stops(problem, trip)
    ]
