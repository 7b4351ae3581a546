"""Trips that the timetable cannot get away, or get there, in their period."""

from hscp_excel import words
from hscp_excel.plan.plan import Plan
from hscp_excel.sheets.results.dispatch import DISPATCH_SHEET, WHY_LATE, day_name, in_sheet_order
from hscp_excel.sheets.results.long_tables import link_to_record
from hscp_excel.sheets.results.queries.query import MOST_CASES, Query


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
        "Tell those areas. To avoid it, set Longest round hours to no more than Hours per day, "
        "or give a long route Transit periods."
    )
    return Query("Late arrivals", text, advice, cases, len(late) - len(cases)) if late else None
