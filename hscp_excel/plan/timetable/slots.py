"""Finds each trip's place in an earlier timetable."""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence

from hscp_excel.plan.timetable.duties import Duty, Timetable
from hscp_excel.plan.timetable.working_days import Moment
from hscp_excel.plan.waybill_register import parse_label
from hscp_excel.problem.problem import Round, Slot


def slots_for(trips: Sequence[Round], slots: Iterable[Slot]) -> list[Slot | None]:
    """A trip has the slot with its name, or else the first one left that goes the same way."""

    def by_name(each: Round | Slot) -> object:
        return each.name and (each.period, parse_label(each.name)[0])

    def by_way(each: Round | Slot) -> object:
        return each.period, each.routes

    found: list[Slot | None] = [None] * len(trips)
    left = [slot for slot in slots if slot.routes]
    for key in by_name, by_way:
        free = defaultdict[object, deque[Slot]](deque)
        for slot in left:
            free[key(slot)].append(slot)
        for at, trip in enumerate(trips if left else ()):
            if not found[at] and (wanted := key(trip)) and free[wanted]:
                found[at] = free[wanted].popleft()
        left = [slot for alike in free.values() for slot in alike]
    return found


def other_day(timetable: Timetable, duty: Duty, slot: Slot) -> Moment | None:
    """When the slot had it leave, if that was on another day."""
    was = timetable.days[duty.vehicle].moment_of_day(slot.leaves)
    return was if was.day != timetable.departure(duty).day else None


def with_issued_slots(timetable: Timetable) -> Iterator[tuple[Duty, Round, Slot]]:
    """Each trip that the timetable before this one had too."""
    duties = sorted((duty for duty in timetable.duties if duty.trip), key=lambda duty: duty.listed)
    trips = [duty.trip for duty in duties if duty.trip]
    for duty, trip, slot in zip(duties, trips, slots_for(trips, timetable.problem.issued_slots), strict=True):
        if slot:
            yield duty, trip, slot
