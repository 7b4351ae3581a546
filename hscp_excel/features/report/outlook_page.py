"""The second page, under its map: the money, and what comes next."""

import numpy as np

from hscp_excel.features.export.language import Language
from hscp_excel.features.export.pack import Period
from hscp_excel.features.export.wording import when
from hscp_excel.features.report.account import PeriodAccount
from hscp_excel.features.report.past_page import item_label, people_table
from hscp_excel.features.report.report_tables import in_tonnes, short_table, shown
from hscp_excel.plan.funding import Funding
from hscp_excel.problem.problem import Floats, Problem
from hscp_excel.sheets.layout import Block, Column, Entry, Heading, Kind, Paragraph, Tone
from hscp_excel.sheets.results.long_tables import in_currency

_MOST_GRANTS, _MOST_GRANTS_AND_BREAKS = 6, 10


def outlook_blocks(account: PeriodAccount, language: Language) -> list[Block]:
    say, problem = language.say, account.problem
    blocks = [Heading(in_currency(say("Money"), problem)), *_money(account, language)]
    if not account.has_outlook:
        return blocks
    coming = account.period + 1
    blocks.append(Heading(say("Outlook: {period}", period=period_name(language, problem, coming))))
    to_areas = account.decisions.shipments[problem.is_area[problem.destination], :, coming].sum(axis=0)
    if tonnes := in_tonnes(to_areas @ account.tonnes):
        blocks.append(
            Paragraph(say("Tonnes that the plan sends to affected areas: {tonnes}.", tonnes=tonnes))
        )
    blocks += people_table(account, language, coming)
    return [*blocks, Heading(say("Pipeline breaks")), *_breaks(account, language)]


def period_name(language: Language, problem: Problem, period: int) -> str:
    return when(language, Period(period + 1, problem.date_of(period), problem.timeline.last_day(period)))


def _day(language: Language, problem: Problem, day: int) -> str:
    date = problem.timeline.date_on(day)
    return language.day(date) if date else language.say("Day {n}", n=day + 1)


def _money(account: PeriodAccount, language: Language) -> list[Block]:
    say, problem, funding = language.say, account.problem, Funding(account.ledger)
    is_past = np.arange(problem.periods) <= account.period

    def figures(amount: float | None, paid: Floats, committed: float) -> Floats:
        """`paid` is [period]. NaN is left empty."""
        spent, amount = paid @ is_past, np.nan if amount is None else amount
        ahead = (committed, paid.sum() - spent - committed) if account.has_outlook else (np.nan, np.nan)
        return np.array(
            [amount, paid[account.period], spent, *ahead, amount - spent - np.nansum(ahead)]
        ).round()

    lines = [
        (grant.name, figures(grant.amount, funding.paid[at].sum(axis=0), funding.stages[1, at].sum()))
        for at, grant in enumerate(problem.grants)
    ]
    if len(lines) > _MOST_GRANTS:
        lines.sort(key=lambda line: -line[1][0])
        lines[_MOST_GRANTS - 1 :] = [(say("Other grants"), _total(lines[_MOST_GRANTS - 1 :]))]
    if not lines:
        committed = problem.on_offer.still_to_pay
        lines = [
            (
                say("Whole operation"),
                figures(problem.settings.budget, account.ledger.money_by_period, committed),
            )
        ]
    elif np.nansum(unfunded := figures(None, funding.unfunded.sum(axis=0), funding.unfunded_stages[1])):
        lines.append((say("Not funded"), unfunded))
    lines += [(say("Total"), _total(lines))] * (len(lines) > 1)
    rows: list[list[Entry]] = [[name, *(None if np.isnan(n) else int(n) for n in own)] for name, own in lines]
    headers = [say("Amount"), say("Spent in this period"), say("Spent since the start")]
    headers += [say("Ordered, not yet come"), say("Still planned")]
    headers.append(say("Left after the plan") if account.has_outlook else say("Left"))
    columns = [Column(say("Grant")), *(Column(header, Kind.WHOLE) for header in headers)]
    notes = [say("Spending is worked out from the plan's prices and the reports, and not from invoices.")]
    for grant, left in zip(problem.grants, funding.lapsing.tolist(), strict=True):
        if account.has_outlook and left:
            end = language.day(grant.until) if grant.until else say("Period {period}", period=grant.last + 1)
            notes.append(
                say(
                    "{grant} will have {amount} unspent at its end ({end}).",
                    grant=grant.name,
                    amount=round(left),
                    end=end,
                )
            )
    return [
        *short_table(language, columns, rows, len(rows)),
        Paragraph(" ".join(notes[:3]), Tone.NOTE),
    ]


def _total(lines: list[tuple[str, Floats]]) -> Floats:
    figures = np.array([own for _, own in lines])
    return np.where(np.isnan(figures).all(axis=0), np.nan, np.nansum(figures, axis=0))


def _breaks(account: PeriodAccount, language: Language) -> list[Block]:
    say, problem = language.say, account.problem
    rows: list[list[Entry]] = [
        [
            item_label(language, problem.items[each.item]),
            _day(language, problem, each.runs_out or 0),
            shown(each.never_met),
            each.ask.quantity if each.ask else None,
            _day(language, problem, each.ask.day) if each.ask else None,
            round(each.ask.purchase + each.ask.delivery) if each.ask and each.ask.purchase else None,
        ]
        for each in sorted(account.pipelines, key=lambda each: each.runs_out or 0)
        if each.never_met
    ]
    if not rows:
        return [Paragraph(say("No item is expected to run out before the plan ends."))]
    columns = [
        Column(say("Item")),
        Column(say("Runs out")),
        Column(say("Short by the end of the plan"), Kind.WHOLE),
        Column(say("Quantity asked for"), Kind.WHOLE),
        Column(say("To be ordered by")),
        Column(say("Cost with delivery"), Kind.WHOLE),
    ]
    note = say("The dates are for full rations. No quantity is asked for where an order would come too late.")
    note += " " + say("Quantities are rounded up to whole packs and to minimum orders.")
    most = _MOST_GRANTS_AND_BREAKS - min(len(problem.grants), _MOST_GRANTS)
    return [*short_table(language, columns, rows, most), Paragraph(note, Tone.NOTE)]
