"""Dispatch: what each vehicle does, by day and hour."""

from collections.abc import Iterator

import numpy as np

from hscp_excel import words
from hscp_excel.plan.plan import Plan
from hscp_excel.plan.timetable import MOST_TRIPS
from hscp_excel.plan.timetable.duties import Delay, Duty
from hscp_excel.plan.timetable.working_days import Moment
from hscp_excel.problem.problem import Problem
from hscp_excel.problem.schema.choices import Measure
from hscp_excel.sheets.layout import Column, Kind, Paragraph, Sheet, Tone
from hscp_excel.sheets.results.long_tables import Filled, if_any, in_currency, table_of

DISPATCH_SHEET = "Dispatch"
WHY_LATE = {
    Delay.VEHICLE: "No vehicle is free in its period.",
    Delay.GOODS: "Its goods reach the store too late.",
    Delay.NO_WAY: "No chain of routes brings a vehicle of this type to the store.",
    Delay.CIRCLE: "Its goods come on a trip that itself waits for this one.",
}
_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


def day_name(moment: Moment) -> str:
    """Such as "Mon 4 Jan", or "Day 8" with no Start date."""
    date = moment.date
    return (
        f"{_WEEKDAYS[date.weekday()]} {words.day(date).rpartition(' ')[0]}" if date else f"Day {moment.day}"
    )


def day_and_time(moment: Moment) -> str:
    return f"{day_name(moment)}, {moment.time:%H:%M}"


def vehicle_name(problem: Problem, duty: Duty) -> str:
    return problem.vehicles[duty.vehicle].name + f" no. {duty.number}" * bool(duty.number)


def in_sheet_order(plan: Plan) -> list[Duty]:
    return sorted(plan.dispatch.duties, key=lambda duty: duty.period)


def dispatch_sheet(plan: Plan) -> Sheet:
    problem, timetable, duties = plan.problem, plan.dispatch, in_sheet_order(plan)
    sites, kg = [site.name for site in problem.sites], problem.size_in(Measure.KG)

    def remark(duty: Duty) -> str:
        if duty.is_late:
            return f"LATE. {WHY_LATE[duty.delay]}"
        nights = timetable.nights_away(duty)
        remarks = {
            "It drives empty to the store of its next trip.": not duty.trip,
            "It arrives only in the next period.": timetable.reached_late(duty),
            f"It is away for {words.count(nights, 'night')}.": nights,
            f"It stays at {sites[duty.ends_at]}.": duty.trip and duty.ends_at != duty.origin,
        }
        return " ".join(text for text, holds in remarks.items() if holds)

    filled: list[Filled] = [
        (Column("Period", Kind.WHOLE), [duty.period + 1 for duty in duties]),
        (Column("Vehicle"), [vehicle_name(problem, duty) for duty in duties]),
        (Column("Leaves"), [day_and_time(timetable.departure(duty)) for duty in duties]),
        (Column("From"), [sites[duty.origin] for duty in duties]),
        (
            Column("To", width=40),
            [", ".join(sites[stop] for stop in duty.stops or [duty.ends_at]) for duty in duties],
        ),
        (Column("Free again"), [day_and_time(timetable.end(duty)) for duty in duties]),
        (Column("Hours", Kind.QUANTITY), [round(duty.ends - duty.leaves, 1) for duty in duties]),
        (Column("Round or waybill"), [duty.trip and duty.trip.name for duty in duties]),
        *if_any(
            (
                Column("Load kg", Kind.QUANTITY, rounded=True),
                [d.trip and float((d.trip.loads @ kg).sum()) for d in duties],
            )
        ),
        *if_any(
            (Column(in_currency("Extra cost", problem), Kind.MONEY), [duty.cost or None for duty in duties])
        ),
        *if_any((Column("Remark", width=30), list(map(remark, duties)))),
    ]
    begins = timetable.days[0].moment(0).time
    note = (
        f"What each vehicle does next. Times are estimates, for a working day that begins at {begins:%H:%M}. "
        "Keep to the order, even if the hour slips. Filter by From for one store."
    )
    none = (
        f"There is no timetable for more than {MOST_TRIPS:,} trips."
        if plan.decisions.trips.sum() > MOST_TRIPS
        else "No trips are made."
    )
    tones = [Tone.BAD if duty.is_late else Tone.PLAIN if duty.trip else Tone.NOTE for duty in duties]
    table = table_of(filled, main=True, tones=tones, if_empty=none)
    return Sheet(
        DISPATCH_SHEET, [Paragraph(" ".join([note, *_out(problem)]), Tone.NOTE), table], landscape=True
    )


def _out(problem: Problem) -> Iterator[str]:
    for vehicle, sizes, number in zip(
        problem.vehicles, problem.fleet_size, problem.column("Vehicles", "Number"), strict=True
    ):
        for size in np.unique(sizes[(sizes < number) & problem.is_to_come]).tolist():
            which = (
                f"no. {number:.0f} is" if number - size == 1 else f"nos. {size + 1:.0f} to {number:.0f} are"
            )
            yield (
                f"{vehicle.name} {which} out in "
                f"{words.periods(np.flatnonzero((sizes == size) & problem.is_to_come))}."
            )


def empty_moves(plan: Plan) -> str:
    """For Summary. Empty if there are none."""
    if not (moves := plan.dispatch.empty_moves):
        return ""
    hours, cost = sum(move.ends - move.leaves for move in moves), sum(move.cost for move in moves)
    money = words.money(round(cost), plan.problem.settings.currency)
    allow = f"Allow about {money} for that, as the plan's cost and the Budget do not count it. "
    return (
        f"{'From now on, vehicles' if plan.problem.past else 'Vehicles'} make "
        f"{words.count(len(moves), 'empty move')} to work from another store, in "
        f"{words.rounded(hours)} hours. {allow * bool(round(cost))}{DISPATCH_SHEET} lists each move."
    )
