"""Where the accounts differ from the waybills, or from each other."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from hscp_excel import words
from hscp_excel.features.receipts.follow_up import FollowUp, Matter
from hscp_excel.operation.accounts import Account
from hscp_excel.operation.facts import NO_PLAN, Dispatched, Party, Report
from hscp_excel.operation.replay import Actuals
from hscp_excel.plan.waybill_register import Change, is_typed_whole


def follow_ups_on(accounts: Sequence[Account], actuals: Actuals, now: int) -> Iterator[FollowUp]:
    trucks, typed = (
        defaultdict(list),
        {id(account) for at in actuals.typed for account in actuals.accounts[at]},
    )
    for account in accounts:
        trucks[account.waybill.number].append(account)
    counting = {account.waybill.partners[1] for account in accounts if account.received}
    # A load that its receiver passed over is likelier to be missing than those of a partner who is silent.
    for aboard in sorted(trucks.values(), key=lambda aboard: aboard[0].waybill.partners[1] not in counting):
        waybill, due = aboard[0].waybill, aboard[0].due
        yield from _of_truck(aboard)
        missing = [
            account.item
            for account in aboard
            if account.dispatched and account.counted is None and id(account) not in typed
            if account.arrivals[-1][0] < now and due - 1 not in actuals.listed_periods
        ]
        if missing and waybill.change is not Change.NOT_SENT:
            start = (
                f"It left in period {aboard[0].left}"
                if any(a.sent for a in aboard)
                else "No one has said that it left"
            )
            start = (
                "Only part of it has been counted" if any(a.counted is not None for a in aboard) else start
            )
            what = f"{start}, and it was due in period {due}. Until you hear, it is assumed to have arrived."
            yield FollowUp(Matter.OVERDUE, what, waybill, words.listed(missing, 8))
    for at in sorted(actuals.typed):
        lines, came = actuals.accounts[at], sum(quantity for _, quantity in actuals.receipts[at])
        left, said = sum(a.dispatched for a in lines), sum(n for a in lines for _, n in a.arrivals)
        if not all(a.is_assumed for a in lines) and not (
            math.isclose(left, actuals.dispatched[at]) and math.isclose(said, came)
        ):
            what = (
                f"By the receipts, {words.number(left)} left on this route and {words.number(said)} "
                "arrived. What is on Actuals stands."
            )
            yield FollowUp(Matter.TYPED, what, lines[0].waybill, lines[0].item)


def _of_truck(aboard: Sequence[Account]) -> Iterator[FollowUp]:
    first, waybill = aboard[0], aboard[0].waybill
    if not (
        reports := [report for account in aboard for report in (account.received, account.sent) if report]
    ):
        return
    if not any(account.dispatched for account in aboard) and waybill.change is not Change.CANCELLED:
        yield FollowUp(
            Matter.NOT_SENT,
            "Nothing left. Its goods count as still at the store.",
            waybill,
            where=reports[0].where,
        )
        return
    for is_so, matter, what in (
        (
            first.route != waybill.route,
            Matter.DIVERTED,
            f"It went to {first.route[1]} instead, and counts as delivered there.",
        ),
        (waybill.changed_in == NO_PLAN, Matter.DIVERTED, "This load was not on the plan. It is counted."),
        (
            waybill.change is Change.CANCELLED
            and waybill.changed_in != NO_PLAN
            and any(a.dispatched for a in aboard),
            Matter.CHECK,
            "This waybill was cancelled, but the goods travelled. They are counted.",
        ),
        (
            first.left < waybill.period,
            Matter.CHECK,
            f"It left early, in period {first.left}. Re-plan now, or it may be sent twice.",
        ),
        (
            first.due > waybill.arrival and bool(waybill.load),
            Matter.LATE,
            f"It was due in period {waybill.arrival}, and arrives in period {first.due}.",
        ),
    ):
        if is_so:
            yield FollowUp(matter, what, waybill, where=reports[0].where)
    for account in aboard:
        where = next((report.where for report in (account.received, account.sent) if report), "")
        yield from (
            FollowUp(matter, what, waybill, account.item, where) for matter, what in _of_line(account)
        )


def _of_line(account: Account) -> Iterator[tuple[Matter, str]]:
    for taken, other in account.overruled:
        if taken.party is other.party:
            yield (
                Matter.CHECK,
                f"The {other.party} said that {_told(other)}, and then that {_told(taken)}. "
                "The later is taken.",
            )
        else:
            what = (
                f"The {taken.party} says that {_told(taken)}, and the {other.party} that {_told(other)}. "
                "The first is taken."
            )
            yield Matter.TYPED if taken.party is Party.USER else Matter.DISAGREE, what
    sent, received, planned = account.sent, account.received, words.number(account.planned)
    left, came = account.dispatched, account.counted
    if came is not None and not math.isclose(left, came):
        gap, figures = (
            words.number(abs(left - came)),
            f"{words.number(left)} left and {words.number(came)} arrived.",
        )
        if not sent or sent.quantity is None:
            figures = (
                f"{words.number(came)} arrived of the waybill's {words.number(left)}. "
                "The sender has not said what left."
            )
        yield (
            Matter.DISAGREE,
            f"{figures} Taken as lost: {gap}."
            if came < left
            else f"{figures} That is {gap} too many. Both are taken as typed.",
        )
    if received and any((part.period or math.inf) < account.period for part in received.parts):
        yield Matter.DISAGREE, f"It arrived before it left. Both are put in period {account.period}."
    if not account.waybill.is_live:
        return
    if left > account.planned * (1 + 1e-9):
        yield Matter.CHECK, f"{words.number(left)} travelled, and the waybill has {planned}."
    elif any(report and report.planned not in (None, account.planned) for report in (sent, received)):
        yield Matter.CHECK, f"The sheet is of an earlier revision. The latest has {planned}."
    elif left < account.planned * (1 - 1e-9) and not is_typed_whole(left, account.planned):
        yield (
            Matter.DISAGREE,
            f"{words.number(left)} left, of the waybill's {planned}. The rest counts as still at the store.",
        )


def _told(report: Report) -> str:
    amount = "it" if report.quantity is None else words.number(report.quantity)
    return (
        f"{amount} {'left' if isinstance(report, Dispatched) else 'arrived'}"
        + f" in period {report.period}" * bool(report.period)
    )
