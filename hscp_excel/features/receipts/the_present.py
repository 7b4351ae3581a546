"""How far the operation has got, so that a sheet filled in ahead of time is not taken for what happened."""

import datetime
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from hscp_excel.errors import refusal
from hscp_excel.features.receipts import typed_figures
from hscp_excel.features.receipts.accounts import Account
from hscp_excel.features.receipts.actual_rows import timing
from hscp_excel.features.receipts.follow_up import FollowUp, Matter
from hscp_excel.features.receipts.statements import Part, Testimony
from hscp_excel.problem.problem import Problem
from hscp_excel.reading.text import CellError


def period_asked_for(as_of: str, problem: Problem) -> int:
    try:
        return typed_figures.period(f"P{as_of}" if as_of.isdigit() else as_of, problem, 1, "day first")
    except CellError as error:
        fix = "Give a period's number, or a date such as 2027-03-31."
        raise refusal(f"--as-of: {error.what}", fix) from None


def latest_period(accounts: Sequence[Account], problem: Problem) -> int:
    """That of today or of a later date typed. Where today is outside the plan, quantities tell too."""
    typed, implied = [1], [1]
    for account in accounts:
        left, due = timing(account.waybill, [account])
        if account.sent and account.dispatched:
            (typed if account.sent.period else implied).append(left)
        for part in account.received.parts if account.received else ():
            if part.quantity:
                (typed if part.period else implied).append(part.period or due)
    today = problem.timeline.period_of(datetime.date.today()) + 1 if problem.timeline.start else 0
    return max(*typed, *([today] if 1 <= today <= problem.periods else implied))


def drop_early_zeros(testimony: Testimony, accounts: Sequence[Account], now: int) -> Iterator[FollowUp]:
    """Undated zeros against a whole load that may yet come mean "not yet", and not "lost"."""
    by_waybill = defaultdict(list)
    for account in accounts:
        by_waybill[account.waybill.number].append(account)
    for number, spoken in by_waybill.items():
        waybill, came = spoken[0].waybill, [a.received for a in spoken if a.received and a.dispatched]
        due = timing(waybill, spoken)[1]
        if came and due >= now and all(part == Part(None, 0) for said in came for part in said.parts):
            for account in spoken:
                testimony.received.pop((number, account.item), None)
            what = (
                f"0 is typed as received, but it is not due until period {due}. If it is lost, give a date."
            )
            yield FollowUp(Matter.NOT_TAKEN, what, waybill, where=came[0].where)


def arrived_by(account: Account, now: int) -> Account:
    """What has been counted is there, even if it was not due yet."""
    left, due = timing(account.waybill, [account])
    if not account.received or not left <= now < due:
        return account
    parts = tuple(Part(p.period or (now if p.quantity else None), p.quantity) for p in account.received.parts)
    return replace(account, received=replace(account.received, parts=parts))
