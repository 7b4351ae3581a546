"""How far the operation has got, so that a slip or a sheet filled in ahead is not taken for what happened."""

import datetime
from collections.abc import Iterator, Sequence
from dataclasses import replace

from hscp_excel.errors import refusal
from hscp_excel.features.receipts import typed_figures
from hscp_excel.features.receipts.follow_up import FollowUp, Matter
from hscp_excel.operation.facts import Dispatched, LogFact, OfPeriod, Part, Received, Report
from hscp_excel.plan.waybill_register import Register
from hscp_excel.problem.problem import Problem
from hscp_excel.reading.parsing.text import CellError

today = datetime.date.today


def present_period(
    as_of: str | None, facts: Sequence[LogFact], register: Register, problem: Problem, first: int
) -> int:
    """Today's. If today is outside the rest of the plan, the clock is no guide, and the reports tell."""
    if as_of:
        try:
            return typed_figures.period_or_date(as_of, problem, "day first")
        except CellError as error:
            fix = "Give a period's number, or a date such as 2027-03-31."
            raise refusal(f"--as-of: {error.what}", fix) from None
    by_clock = problem.timeline.period_of(today()) + 1 if problem.timeline.start else None
    if by_clock and first <= by_clock <= problem.periods:
        return by_clock
    planned, dated = [first], [first]
    for report in (fact for fact in facts if isinstance(fact, Report)):
        waybill, has_left = register.by_number[report.waybill], isinstance(report, Dispatched)
        due = waybill.period if has_left else waybill.arrival
        for part in report.parts:
            if part.quantity or (has_left and part.period):
                planned.append(due)
                dated.append(part.period or due)
    # With a clock that is behind, a date far beyond every load that is reported is likelier a slip.
    is_behind = by_clock is not None and by_clock < first
    return max(period for period in dated if not is_behind or period <= max(planned) + 1)


def so_far(facts: Sequence[LogFact], register: Register, now: int) -> Iterator[LogFact | FollowUp]:
    """Each fact, or why it is not taken. A date with no quantity may say when a load is expected."""
    has_come = {f.waybill for f in facts if isinstance(f, Received) and set(f.parts) != {Part(None, 0)}}
    for fact in facts:
        if isinstance(fact, OfPeriod) and fact.period > now:
            yield FollowUp(Matter.NOT_TAKEN, f"A count is for period {fact.period}, which has not begun.")
        elif isinstance(fact, Received) and fact.is_implied and not fact.period:
            yield from [fact] * (register.by_number[fact.waybill].arrival <= now)  # or it has only left
        elif isinstance(fact, Report):
            yield _checked(fact, register, now, fact.waybill in has_come)
        else:
            yield fact


def _checked(report: Report, register: Register, now: int, has_come: bool) -> Report | FollowUp:
    waybill, is_receipt = register.by_number[report.waybill], isinstance(report, Received)
    said = [p.period or waybill.period for p in report.parts if p.quantity is not None or not is_receipt]
    if is_receipt and not has_come and waybill.arrival >= now:
        what = f"0 is typed as received, but it is due in period {waybill.arrival} and may still come."
        fix = "If it is lost, give a date."
    elif max(said, default=0) > now:
        what = f"This is for period {max(said)}, but it is only period {now}."
        fix = "Check that day and month are not swapped. If this computer's date is wrong, correct it."
    elif is_receipt and now < waybill.arrival:  # what has been counted is there, even if it was not due yet
        parts = (Part(p.period or (now if p.quantity else None), p.quantity) for p in report.parts)
        return replace(report, parts=tuple(parts))
    else:
        return report
    return FollowUp(Matter.NOT_TAKEN, f"{what} {fix}", waybill, report.item, report.where)
