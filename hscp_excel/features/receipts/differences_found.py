"""Where the accounts differ from the waybills, or from each other."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial

from hscp_excel.features.receipts.follow_up import FollowUp, Matter
from hscp_excel.operation.accounts import Account
from hscp_excel.operation.facts import NO_PLAN, Dispatched, Party, Report
from hscp_excel.operation.replay import Actuals
from hscp_excel.plan.waybill_register import Change, is_typed_whole
from hscp_excel.words import listed, number


def follow_ups_on(accounts: Sequence[Account], actuals: Actuals, now: int) -> Iterator[FollowUp]:
    trucks = defaultdict(list)
    for account in accounts:
        trucks[account.waybill.number].append(account)
    typed = {id(account) for at in actuals.typed for account in actuals.accounts[at]}
    counting = {account.waybill.partners[1] for account in accounts if account.received}
    # A load that its receiver passed over is likelier to be missing than those of a partner who is silent.
    for aboard in sorted(trucks.values(), key=lambda aboard: aboard[0].waybill.partners[1] not in counting):
        waybill, due = aboard[0].waybill, aboard[0].due
        if any(account.sent or account.received for account in aboard):
            yield from _of_truck(aboard)
        awaited = [a for a in aboard if a.dispatched and a.counted is None and id(a) not in typed]
        missing = [account.item for account in awaited if account.arrivals[-1][0] < now]
        if missing and waybill.change is not Change.NOT_SENT and due - 1 not in actuals.listed_periods:
            if any(account.counted is not None for account in aboard):
                known = "Only part of it has been counted"
            elif any(account.sent for account in aboard):
                known = f"It left in period {aboard[0].left}"
            else:
                known = "No one has said that it left"
            what = f"{known}, and it was due in period {due}. Until you hear, it is assumed to have arrived."
            yield FollowUp(Matter.OVERDUE, what, waybill, listed(missing, 8))
    for at in sorted(actuals.typed):
        lines, came = actuals.accounts[at], sum(quantity for _, quantity in actuals.receipts[at])
        left, said = sum(a.dispatched for a in lines), sum(n for a in lines for _, n in a.arrivals)
        agrees = math.isclose(left, actuals.dispatched[at]) and math.isclose(said, came)
        if not agrees and not all(account.is_assumed for account in lines):
            what = f"By the receipts, {number(left)} left on this route and {number(said)} arrived."
            what += " What is on Actuals stands."
            yield FollowUp(Matter.TYPED, what, lines[0].waybill, lines[0].item)


def _where(*accounts: Account) -> str:
    return next((report.where for a in accounts for report in (a.received, a.sent) if report), "")


def _of_truck(aboard: Sequence[Account]) -> Iterator[FollowUp]:
    first, waybill, has_left = aboard[0], aboard[0].waybill, any(account.dispatched for account in aboard)
    note = partial(FollowUp, waybill=waybill, where=_where(*aboard))
    if not has_left and waybill.change is not Change.CANCELLED:
        yield note(Matter.NOT_SENT, "Nothing left. Its goods count as still at the store.")
        return
    if first.route != waybill.route:
        yield note(Matter.DIVERTED, f"It went to {first.route[1]} instead, and counts as delivered there.")
    if waybill.changed_in == NO_PLAN:
        yield note(Matter.DIVERTED, "This load was not on the plan. It is counted.")
    elif waybill.change is Change.CANCELLED and has_left:
        yield note(Matter.CHECK, "This waybill was cancelled, but the goods travelled. They are counted.")
    if first.left < waybill.period:
        yield note(Matter.CHECK, f"It left early, in period {first.left}. Re-plan, or it may be sent twice.")
    if first.due > waybill.arrival and waybill.load:
        yield note(Matter.LATE, f"It was due in period {waybill.arrival}, and arrives in period {first.due}.")
    for account in aboard:
        yield from (note(*point, item=account.item, where=_where(account)) for point in _of_line(account))


def _of_line(account: Account) -> Iterator[tuple[Matter, str]]:
    for taken, other in account.overruled:
        if taken.party is other.party:
            what = f"The {other.party} said that {_told(other)}, and then that {_told(taken)}."
            yield Matter.CHECK, f"{what} The later is taken."
        else:
            what = f"The {taken.party} says that {_told(taken)}, and the {other.party} that {_told(other)}."
            matter = Matter.TYPED if taken.party is Party.USER else Matter.DISAGREE
            yield matter, f"{what} The first is taken."
    sent, received, planned = account.sent, account.received, number(account.planned)
    left, came = account.dispatched, account.counted
    if came is not None and not math.isclose(left, came):
        gap, what = number(abs(left - came)), f"{number(left)} left and {number(came)} arrived."
        if not sent or sent.quantity is None:
            what = f"{number(came)} arrived of the waybill's {number(left)}."
            what += " The sender has not said what left."
        how = f"Taken as lost: {gap}." if came < left else f"That is {gap} too many. Both are taken as typed."
        yield Matter.DISAGREE, f"{what} {how}"
    if received and any((part.period or math.inf) < account.period for part in received.parts):
        yield Matter.DISAGREE, f"It arrived before it left. Both are put in period {account.period}."
    if not account.waybill.is_live:
        return
    if left > account.planned * (1 + 1e-9):
        yield Matter.CHECK, f"{number(left)} travelled, and the waybill has {planned}."
    elif any(report and report.planned not in (None, account.planned) for report in (sent, received)):
        yield Matter.CHECK, f"The sheet is of an earlier revision. The latest has {planned}."
    elif left < account.planned * (1 - 1e-9) and not is_typed_whole(left, account.planned):
        what = f"{number(left)} left, of the waybill's {planned}. The rest counts as still at the store."
        yield Matter.DISAGREE, what


def _told(report: Report) -> str:
    amount = "it" if report.quantity is None else number(report.quantity)
    when = f" in period {report.period}" if report.period else ""
    return f"{amount} {'left' if isinstance(report, Dispatched) else 'arrived'}{when}"
