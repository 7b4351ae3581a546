"""Trips that the timetable cannot get away, or get there, in time."""

import numpy as np

from hscp_excel import words
from hscp_excel.plan.plan import Plan
from hscp_excel.sheets.results.dispatch import DISPATCH_SHEET, WHY_LATE, day_name, in_sheet_order
from hscp_excel.sheets.results.long_tables import link_to_record
from hscp_excel.sheets.results.queries.query import MOST_CASES, Query

_DAYS_WITHOUT = 3  # a shorter wait is within the error of the estimated times


def late_trips(plan: Plan) -> Query | None:
    problem, duties = plan.problem, in_sheet_order(plan)
    if not (late := [(row, duty) for row, duty in enumerate(duties) if duty.is_late]):
        return None
    cases = [
        (
            link_to_record(DISPATCH_SHEET, row),
            f"The trip from {problem.sites[duty.origin].name} to {problem.sites[duty.stops[0]].name} by "
            f"{problem.vehicles[duty.vehicle].name} is planned for period {duty.period + 1}. "
            f"{WHY_LATE[duty.delay]} "
            f"It can leave on {day_name(plan.dispatch.departure(duty))} at the earliest.",
        )
        for row, duty in late[:MOST_CASES]
    ]
    trips = words.count(sum(bool(duty.trip) for duty in duties), "trip")
    text = (
        f"{len(late):,} of {trips} cannot leave in the period that the plan counts on, so those goods "
        "will come late."
    )
    advice = "Add a vehicle or working hours, or raise Time limit and plan again."
    if not problem.follows_format_3:
        advice = "Upgrade the workbook and plan again: the plan then changes until every trip fits."
    return Query("Late trips", text, advice, cases, len(late) - len(cases), is_grave=True)


def late_arrivals(plan: Plan) -> Query | None:
    """The plan counts these goods as handed out a period too soon."""
    problem, timetable = plan.problem, plan.dispatch
    late = [
        (moment.day - timetable.days[0].first_day_of(duty.period + 1), row, duty, area, moment)
        for row, duty in enumerate(in_sheet_order(plan))
        if not duty.is_late
        for area, moment in timetable.reached_late(duty)
    ]
    cases = [
        (
            link_to_record(DISPATCH_SHEET, row),
            f"The {problem.vehicles[duty.vehicle].name} that leaves on {day_name(timetable.departure(duty))} "
            f"reaches {problem.sites[area].name} only on {day_name(moment)}.",
        )
        for _, row, duty, area, moment in sorted(late, key=lambda case: (-case[0], case[1]))[:MOST_CASES]
    ]
    text = (
        f"{words.count(len(late), 'load')} would reach an area only after the period in which Hand-outs and "
        "Coverage count on it."
    )
    advice = (
        "Tell those areas, since they may go without until then. "
        "A trip that cannot end on the day on which it "
        "leaves needs Transit periods on Routes. Overrides can move a delivery to the period before."
    )
    return Query("Late arrivals", text, advice, cases, len(late) - len(cases)) if late else None


def waiting_areas(plan: Plan) -> Query | None:
    """The plan counts need by the period, so it does not see the days before a load comes."""
    problem, timetable, ledger = plan.problem, plan.dispatch, plan.ledger
    is_daily = ~problem.carries_over[:, None] & (ledger.delivered > 0)
    lasts = np.divide(
        problem.uses.pooled(ledger.opening), ledger.delivered, out=np.ones(is_daily.shape), where=is_daily
    )
    first: dict[tuple[int, int, int], tuple[int, int]] = {}  # the day and the row, by area, item and period
    for row, duty in enumerate(in_sheet_order(plan)):
        if duty.trip and not (duty.is_late or timetable.reached_late(duty)):
            period = duty.period + problem.routes[duty.trip.routes[0]].transit
            for area, moment, load in zip(duty.stops, timetable.arrivals(duty), duty.trip.loads, strict=True):
                for item in np.flatnonzero((load > 0) & (lasts[area, :, period] < 1)).tolist():
                    came = moment.day, row
                    first[area, item, period] = min(first.get((area, item, period), came), came)
    waits: dict[tuple[int, int], tuple[int, int, int]] = {}
    for (area, item, period), (day, row) in first.items():
        length = problem.period_days[period]
        days = int(day - 1 - timetable.days[0].first_day_of(period) - lasts[area, item, period] * length)
        if days >= _DAYS_WITHOUT:
            waits[area, period] = max(waits.get((area, period), (0, 0, 0)), (days, item, row))
    worst = sorted(waits.items(), key=lambda wait: -wait[1][0])[:MOST_CASES]
    cases = [
        (
            link_to_record(DISPATCH_SHEET, row),
            f"In period {period + 1}, {problem.sites[area].name} has no {problem.items[item].name} "
            f"for about {days} days before its load comes.",
        )
        for (area, period), (days, item, row) in worst
    ]
    text = (
        f"{words.count(len({area for area, _ in waits}), 'area runs', 'areas run')} out some "
        "days before a load "
        "comes. Coverage counts those periods as met."
    )
    advice = "Tell those areas when to expect their goods. Shorter periods let the plan see such waits."
    return Query("Days without", text, advice, cases, len(waits) - len(cases)) if waits else None
