"""Finds each trip its vehicle and its hour. The search for that is written in C++."""

from collections import defaultdict
from dataclasses import replace

from hscp_excel.compiled import Compiled
from hscp_excel.plan.timetable.dispatcher.work import Work
from hscp_excel.plan.timetable.duties import Delay, Duty, Timetable


def dispatched(work: Work, effort: float | None, drops_late: bool = False) -> Timetable:
    """With no `effort`, the issued timetable is followed as it stands."""
    duties = _duties(work, effort, drops_late) if work.trips else ()
    return Timetable(work.problem, tuple(duties), work.days, work.before)


def _duties(work: Work, effort: float | None, drops_late: bool) -> list[Duty]:
    """By vehicle type, vehicle and time."""
    program, problem = Compiled(__name__), work.problem
    program.write(work.tables(drops_late))
    program.call("dispatch", float(effort or 0), float(effort is None))
    of_unit, delays = defaultdict[float, list[Duty]](list), list(Delay)
    for at, unit, store, sets_out, leaves, delay in program.read("departures", (len(work.trips), 6)).tolist():
        trip, number = work.trips[int(at)], work.units[int(unit)].number if unit >= 0 else 0
        leg, stops = problem.routes[trip.routes[0]], tuple(problem.routes[r].destination for r in trip.routes)
        times = trip.period, leaves, leaves + trip.hours
        duty = Duty(
            leg.vehicle, number, leg.origin, stops, *times, leg.origin, trip, 0.0, delays[int(delay)], int(at)
        )
        if number:
            _bring(work, of_unit[unit], work.stores[int(store)], sets_out, duty)
        of_unit[unit].append(duty)
    duties = (duty for own in of_unit.values() for duty in own)
    return sorted(duties, key=lambda duty: (problem.vehicles[duty.vehicle].name, duty.number, duty.leaves))


def _bring(work: Work, done: list[Duty], store: int, sets_out: float, duty: Duty) -> None:
    """Adds to what a vehicle has `done` whatever takes it to this duty, from this store."""
    saved = 0.0
    if done and (last := done[-1]).trip and last.ends_at != store:
        done[-1], saved = replace(last, ends=(last.leaves + last.ends) / 2, ends_at=store), last.trip.cost / 2
    if store != duty.origin:
        drive = work.drives.between(duty.vehicle, store, duty.origin)
        times = work.days[duty.vehicle].period_at(sets_out), sets_out, sets_out + drive.hours
        cost = max(0, drive.cost - saved)
        done.append(Duty(duty.vehicle, duty.number, store, (), *times, duty.origin, cost=cost))
