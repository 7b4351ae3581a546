"""Works out what returned sheets add to Actuals, and what is to be followed up. It writes nothing."""

import contextlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from hscp_excel import words
from hscp_excel.errors import Finding, InputError, refusal
from hscp_excel.features.export.language import ENGLISH, Language
from hscp_excel.features.export.language.partner_languages import Catalogues
from hscp_excel.features.receipts.accounts import Account, accounts_of
from hscp_excel.features.receipts.actual_rows import recall, timing
from hscp_excel.features.receipts.actuals_update import Update, Updater
from hscp_excel.features.receipts.follow_up import FollowUp, Matter
from hscp_excel.features.receipts.returned_sheets import headers_in, read_returned
from hscp_excel.features.receipts.statements import Testimony
from hscp_excel.features.receipts.the_present import (
    arrived_by,
    drop_early_zeros,
    latest_period,
    period_asked_for,
)
from hscp_excel.features.receipts.users_rows import UsersRows
from hscp_excel.plan.waybill_register import Register, is_typed_whole
from hscp_excel.problem.problem import Problem
from hscp_excel.questions.history.actuals import has_barely_begun
from hscp_excel.questions.history.last_plan import LastPlan
from hscp_excel.questions.history.plan_followed import read_last_plan
from hscp_excel.reading.reader import build_problem
from hscp_excel.reading.table import Table
from hscp_excel.reading.tables import Tables
from hscp_excel.reading.text import name_key
from hscp_excel.sheets.saved_plan.issued_waybills import issued_waybills


@dataclass(frozen=True)
class Receipts:
    problem: Problem
    register: Register
    files: Sequence[
        tuple[str, str, int]
    ]  # of those read: its name, whose it is, and its rows that are filled in
    update: Update
    follow_ups: Sequence[FollowUp]
    now: int  # the latest period that has begun


def bring_in(tables: Tables, book: Path, files: Sequence[Path], as_of: str | None = None) -> Receipts:
    """`files` are oldest first. Raises InputError if the workbook has mistakes, or no file is of use."""
    problem, actuals = build_problem(tables), tables["Actuals"]
    if actuals.errors:
        raise InputError(actuals.errors)
    if not (register := issued_waybills(tables.source, problem)):
        raise refusal("This workbook holds no plan.", "Give the one that the packs were exported from.")
    testimony, headers = Testimony(register, problem), headers_in(_languages(book))
    recall(testimony, actuals.rows)
    read, unread = [], []
    for path in files:
        try:
            returned = read_returned(path, headers)
            read.append((path.name, testimony.hear(returned) or "Coordinator", len(returned.lines)))
        except InputError as error:
            unread.append(FollowUp(Matter.NOT_TAKEN, str(error), where=path.name))
    if not read:
        raise InputError(Finding("", "", f'"{each.where}": {each.what}') for each in unread)
    last, (accounts, _) = read_last_plan(tables.source, problem, 0), accounts_of(testimony)
    now = max(last.past_periods + 1, latest_period(accounts, problem))
    now = period_asked_for(as_of, problem) if as_of else now
    unread += drop_early_zeros(testimony, accounts, now)
    accounts, doubts = accounts_of(testimony)
    accounts = [arrived_by(account, now) for account in accounts]
    updater = Updater(actuals, register, problem, last)
    update = updater.work_out(accounts, min(now, problem.periods))
    overdue = _not_as_planned(register, accounts, updater.users, now)
    closing = _taken_as_done(register, accounts, update.applied_to(actuals), last, now)
    follow_ups = [*unread, *testimony.follow_ups, *doubts, *closing, *update.follow_ups, *overdue]
    distinct = {(f.matter, f.what, f.waybill and f.waybill.number, f.item or f.where): f for f in follow_ups}
    return Receipts(problem, register, read, update, list(distinct.values()), now)


def _languages(book: Path) -> Iterator[Language]:
    """A catalogue that is broken is for Export to report. The columns are then known by their order."""
    yield ENGLISH
    for catalogues in (Catalogues(None), Catalogues(book)):
        for name in catalogues.names:
            with contextlib.suppress(InputError):
                yield catalogues.language(name) or ENGLISH


def _taken_as_done(
    register: Register, accounts: Sequence[Account], actuals: Table, last: LastPlan, now: int
) -> Iterator[FollowUp]:
    """One row for the present period makes Re-plan start after it. Its other loads are not overdue yet."""
    rows = [row.typed for row in actuals if row["Period"] == now]
    numbers = {waybill.number for waybill in register.waybills if waybill.is_live and waybill.period == now}
    silent = numbers - {account.waybill.number for account in accounts}
    if silent and now > last.past_periods and any(row.get("Waybill") for row in rows):
        what = (
            f"There is no word yet of {len(silent):,} of period {now}'s {len(numbers):,} waybills. "
            f"Re-plan will count them as going as planned, and start from period {now + 1}."
        )
        if has_barely_begun(rows, last, now - 1):
            what += f" To change them too, set Re-plan from to {now} in Settings, for this once."
        yield FollowUp(Matter.CHECK, what)


def _left_short(accounts: Iterable[Account]) -> Iterator[FollowUp]:
    for account in accounts:
        left, planned, sent = account.dispatched, account.planned, account.sent
        if sent and sent.where and left < planned * (1 - 1e-9) and not is_typed_whole(left, planned):
            what = f"{words.number(left)} left, of the waybill's {words.number(planned)}."
            what += " The rest counts as still at the store."
            yield FollowUp(Matter.DISAGREE, what, account.waybill, account.item, sent.where)


def _not_as_planned(
    register: Register, accounts: Sequence[Account], users: UsersRows, now: int
) -> Iterator[FollowUp]:
    spoken: dict[str, dict[str, Account]] = defaultdict(dict)
    for account in accounts:
        spoken[account.waybill.number][name_key(account.item)] = account
    counting = {account.waybill.partners[1] for account in accounts if account.received}
    # A load that its receiver passed over is likelier to be missing than those of a partner who is silent.
    for waybill in sorted(register.waybills, key=lambda waybill: waybill.partners[1] not in counting):
        said = spoken.get(waybill.number, {})
        aboard = {name_key(item): Account(waybill, item) for item in waybill.load} | said
        left, due = timing(waybill, list(said.values()))
        is_news = any(account.sent and account.sent.where for account in said.values())
        if waybill.is_live and is_news and not any(account.dispatched for account in aboard.values()):
            yield FollowUp(Matter.NOT_SENT, "Nothing left. Its goods count as still at the store.", waybill)
        elif waybill.is_live:
            yield from _left_short(said.values())
        if due > waybill.arrival and any(a.received and a.received.where for a in said.values()):
            what = f"It was due in period {waybill.arrival}, and arrives in period {due}."
            yield FollowUp(Matter.LATE, what, waybill)
        missing = [
            account.item
            for account in aboard.values()
            if account.dispatched
            and account.counted is None
            and ((account.received and account.received.period) or due) < now
            and not users.settle(waybill, account.item)
        ]
        if missing:
            has_left = any(account.sent for account in said.values())
            start = f"It left in period {left}" if has_left else "No one has said that it left"
            if len(missing) < len([account for account in aboard.values() if account.dispatched]):
                start = "Only part of it has been counted"
            what = f"{start}, and it was due in period {due}. Until you hear, it counts as arrived."
            if waybill.partners[1] in counting:
                what += " Its receiver has counted other goods: ask, and put the answer on Actuals."
            yield FollowUp(Matter.OVERDUE, what, waybill, words.listed(missing, 8))
