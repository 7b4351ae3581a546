"""Works out what returned sheets add to the log, and what is to be followed up. It writes nothing."""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from hscp_excel.errors import Finding, InputError
from hscp_excel.features.export.language import ENGLISH, Language
from hscp_excel.features.export.language.partner_languages import Catalogues
from hscp_excel.features.receipts.differences_found import follow_ups_on
from hscp_excel.features.receipts.follow_up import FollowUp, Matter
from hscp_excel.features.receipts.hearing import Hearing
from hscp_excel.features.receipts.returned_sheets import Returned, headers_in, read_returned
from hscp_excel.features.receipts.roster import Roster
from hscp_excel.features.receipts.the_present import present_period, so_far
from hscp_excel.operation.accounts import Account, accounts_of
from hscp_excel.operation.facts import Approved, Heard, Issued, LogFact, Report, Told
from hscp_excel.operation.last_plan import last_plan
from hscp_excel.operation.operation_log import Log
from hscp_excel.operation.reading_log import read_log
from hscp_excel.operation.renames import under_todays_names
from hscp_excel.operation.replay import actuals_of
from hscp_excel.operation.sources.actuals_sheet import ActualsSheet
from hscp_excel.plan.waybill_register import Register
from hscp_excel.problem.problem import Problem
from hscp_excel.reading.reader import build_problem
from hscp_excel.reading.records.tables import Tables
from hscp_excel.sheets.saved_plan import NoSavedPlan


@dataclass(frozen=True)
class Receipts:
    problem: Problem
    log: Log
    register: Register
    accounts: Sequence[Account]
    files: Sequence[tuple[str, str, int]]  # of those read: its name, whose it is, and its filled rows
    news: int  # waybills of which there is a new report
    follow_ups: Sequence[FollowUp]  # those that the user has not been told of, and all that is overdue
    told_before: Sequence[FollowUp]
    now: int  # the latest period that has begun


def bring_in(tables: Tables, book: Path, files: Sequence[Path], as_of: str | None = None) -> Receipts:
    """`files` are oldest first. Raises InputError if the workbook has mistakes, or no file is of use."""
    problem, headers = build_problem(tables), headers_in(_languages(book))
    log, renamed = under_todays_names(read_log(tables.source), problem)
    if not log.plans:
        raise NoSavedPlan
    known, read, said = set(log.standing(Report)), [], list[LogFact]()
    follow_ups = [FollowUp(Matter.CHECK, note) for note in renamed]
    for path in files:
        try:
            returned = read_returned(path, headers)
            holding, notes = _as_held(log, returned)
            holder = (roster := Roster(holding, problem)).holder(returned.code)
        except InputError as error:
            follow_ups.append(FollowUp(Matter.NOT_TAKEN, str(error), where=path.name))
            continue
        hearing = Hearing(roster, returned, holder)
        log = holding.adding([Heard(hearing.source), *(f for f in hearing.facts if isinstance(f, Issued))])
        said, follow_ups = said + hearing.facts, [*follow_ups, *notes, *hearing.follow_ups]
        read.append((path.name, holder or "Coordinator", len(returned.lines)))
    if not read:
        raise InputError(Finding("", "", f'"{each.where}": {each.what}') for each in follow_ups if each.where)
    last = last_plan(log, problem)
    said = [fact for fact in said if not isinstance(fact, Report) or fact.waybill in last.register.by_number]
    now = present_period(as_of, said, last.register, problem, last.past_periods + 1)
    checked = list(so_far(log.unheard(said), last.register, now))
    log = log.adding(each for each in checked if isinstance(each, LogFact))
    follow_ups += [each for each in checked if isinstance(each, FollowUp)]
    # The user's rows count here, but only Re-plan puts them on record: until then they can be deleted.
    typed = ActualsSheet(tables["Actuals"], problem, last, log, problem.periods).log
    actuals = actuals_of(typed, problem, last, problem.periods)
    accounts = {(a.waybill.number, a.item): a for a in accounts_of(typed, last.register)}
    accounts |= {(a.waybill.number, a.item): a for each in actuals.accounts.values() for a in each}
    lines = list(accounts.values())
    follow_ups = [*_taken_as_done(lines, now), *follow_ups, *follow_ups_on(lines, actuals, now)]
    points, told = {Told(each.digest): each for each in follow_ups}, set(log.standing(Told))
    new, old = ([each for key, each in points.items() if (key in told) == was] for was in (False, True))
    news = len({report.waybill for report in log.standing(Report) if report not in known})
    return Receipts(problem, log.adding(points), last.register, lines, read, news, new, old, now)


def _as_held(log: Log, returned: Returned) -> tuple[Log, list[FollowUp]]:
    """A sheet from the latest plan shows that it went out, although another was approved."""
    if returned.plan_id != log.latest.plan_id or returned.plan_id == log.held.plan_id:
        return log, []
    what = f"This file is from plan {returned.plan_id}, which was not approved. It now counts as approved."
    return log.adding([Approved(log.latest.number)]), [FollowUp(Matter.CHECK, what, where=returned.path.name)]


def _languages(book: Path) -> Iterator[Language]:
    """A catalogue that is broken is for Export to report. The columns are then known by their order."""
    yield ENGLISH
    for catalogues in (Catalogues(None), Catalogues(book)):
        for name in catalogues.names:
            with contextlib.suppress(InputError):
                yield catalogues.language(name) or ENGLISH


def _taken_as_done(accounts: Sequence[Account], now: int) -> Iterator[FollowUp]:
    """One report on the present period makes Re-plan start after it. Its other loads are not overdue yet."""
    of_period = [account for account in accounts if account.waybill.is_live and account.period == now]
    numbers = {account.waybill.number for account in of_period}
    silent = len(numbers - {account.waybill.number for account in of_period if not account.is_assumed})
    if 0 < silent < len(numbers):
        what = (
            f"There is no word yet of {silent:,} of period {now}'s {len(numbers):,} waybills. Re-plan will "
            f"assume that they go as planned, and start from period {now + 1}. To change them too, re-plan "
            f"from period {now}."
        )
        yield FollowUp(Matter.CHECK, what)
