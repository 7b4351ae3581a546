"""One account of each waybill and item. Each end's word stands for what happened there."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from hscp_excel import words
from hscp_excel.features.receipts.follow_up import FollowUp, Matter
from hscp_excel.features.receipts.statements import Part, Statement, Testimony, Voice
from hscp_excel.plan.waybill_register import Waybill
from hscp_excel.reading.text import name_key


@dataclass(frozen=True)
class Account:
    waybill: Waybill
    item: str
    sent: Statement | None = None
    received: Statement | None = None

    @property
    def planned(self) -> float:
        return next(
            (n for name, n in self.waybill.load.items() if name_key(name) == name_key(self.item)), 0.0
        )

    @property
    def counted(self) -> float | None:
        """What arrived, if every part of it has been counted."""
        is_whole = self.received and all(part.quantity is not None for part in self.received.parts)
        return self.received.quantity if self.received and is_whole else None

    @property
    def dispatched(self) -> float:
        """If no one has said, the waybill's figure; or its earlier revision's, if that is what came."""
        if self.sent and self.sent.quantity is not None:
            return self.sent.quantity
        if self.sent and self.sent.planned is not None:
            return self.sent.planned
        came = self.received and self.received.quantity
        if came and self.received and came == self.received.planned:
            return came
        return max(came or 0, self.planned if self.waybill.is_live or came or self.sent else 0)


def accounts_of(testimony: Testimony) -> tuple[list[Account], list[FollowUp]]:
    accounts, follow_ups = [], []
    for number, item in dict.fromkeys([*testimony.sent, *testimony.received]):
        account = Account(testimony.register.by_number[number], item)
        sent, doubts = _settled(account, testimony.sent.get((number, item), []), Voice.SENDER)
        account = replace(account, sent=sent)
        received, more = _settled(account, testimony.received.get((number, item), []), Voice.RECEIVER)
        accounts.append(account := replace(account, received=received))
        follow_ups += [*doubts, *more, *_doubts(account)]
    return accounts, follow_ups


def _settled(
    account: Account, heard: Sequence[Statement], own: Voice
) -> tuple[Statement | None, list[FollowUp]]:
    verb, follow_ups = "left" if own is Voice.SENDER else "arrived", []
    latest: dict[Voice, Statement] = {}
    for statement in sorted(heard, key=lambda each: each.first_period):
        if before := latest.get(statement.voice):
            statement = _after(before, statement, account.dispatched if own is Voice.RECEIVER else 0)
            if _differ(before, statement) and not set(before.parts) < set(statement.parts):
                what = (
                    f"The {statement.voice} said that {_told(before, verb)} ({before.where or 'earlier'}), "
                    f"and then that {_told(statement, verb)}. The later is taken."
                )
                follow_ups.append(
                    FollowUp(Matter.CHECK, what, account.waybill, account.item, statement.where)
                )
        latest[statement.voice] = statement
    ranked = sorted(
        latest.values(),
        key=lambda s: (s.quantity is None, s.voice is not own, s.voice is not Voice.COORDINATOR),
    )
    if not ranked:
        return None, []
    best, *others = ranked
    for other in others:
        if _differ(best, other):
            what = (
                f"The {best.voice} says that {_told(best, verb)}, and the {other.voice} that "
                f"{_told(other, verb)}. The {best.voice}'s word is taken."
            )
            follow_ups.append(FollowUp(Matter.DISAGREE, what, account.waybill, account.item, other.where))
        best = _dated(best, other)
    return best, follow_ups


def _after(before: Statement, now: Statement, most: float) -> Statement:
    """A blank takes nothing back. A re-plan's sheet may speak of only the part that was still on the road."""
    if now.quantity is None and before.quantity is not None:
        return _dated(before, now)
    earlier = [
        part for part in before.parts if part.quantity and (part.period or math.inf) < now.first_period
    ]
    is_the_rest = all((part.period or math.inf) >= now.first_period for part in now.parts)
    if earlier and is_the_rest and sum(p.quantity or 0 for p in (*earlier, *now.parts)) <= most * (1 + 1e-9):
        return replace(now, parts=(*earlier, *now.parts))
    return _dated(now, before)


def _dated(statement: Statement, other: Statement) -> Statement:
    return replace(
        statement, parts=tuple(Part(p.period or other.period, p.quantity) for p in statement.parts)
    )


def _differ(one: Statement, other: Statement) -> bool:
    pairs = (one.quantity, other.quantity), (one.period, other.period)
    return any(a is not None and b is not None and not math.isclose(a, b) for a, b in pairs)


def _told(statement: Statement, verb: str) -> str:
    amount = "it" if statement.quantity is None else words.number(statement.quantity)
    return f"{amount} {verb}" + f" in period {statement.period}" * bool(statement.period)


def _doubts(account: Account) -> Iterator[FollowUp]:
    waybill, sent, received = account.waybill, account.sent, account.received
    where = next((each.where for each in (received, sent) if each and each.where), "")

    def follow_up(matter: Matter, what: str) -> FollowUp:
        return FollowUp(matter, what, waybill, account.item, where)

    left, came = account.dispatched, account.counted
    if came is not None and not math.isclose(left, came):
        gap = words.number(abs(left - came))
        outcome = (
            f"Taken as lost: {gap}." if came < left else f"That is {gap} too many. Both are taken as typed."
        )
        if sent and sent.quantity is not None:
            yield follow_up(
                Matter.DISAGREE, f"{words.number(left)} left and {words.number(came)} arrived. {outcome}"
            )
        else:
            what = f"{words.number(came)} arrived of the waybill's {words.number(left)}."
            yield follow_up(Matter.DISAGREE, f"{what} The sender has not said what left. {outcome}")
    if (
        sent
        and received
        and sent.period
        and any((p.period or math.inf) < sent.period for p in received.parts)
    ):
        yield follow_up(Matter.DISAGREE, f"It arrived before it left. Both are put in period {sent.period}.")
    if left and not waybill.is_live and where:
        yield follow_up(
            Matter.CHECK, "This waybill was cancelled, but the goods travelled. They are counted."
        )
    elif left > account.planned * (1 + 1e-9) and where:
        what = f"{words.number(left)} travelled, and the waybill has {words.number(account.planned)}."
        yield follow_up(Matter.CHECK, what)
    elif any(each and each.planned not in (None, account.planned) for each in (sent, received)):
        what = f"The sheet is of an earlier revision. The latest has {words.number(account.planned)}."
        yield follow_up(Matter.CHECK, what)
