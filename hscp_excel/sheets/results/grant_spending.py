"""What each grant has paid and will pay."""

from collections.abc import Iterator

import numpy as np

from hscp_excel import words
from hscp_excel.plan.plan import Plan
from hscp_excel.problem.grants import Grant, kind_names
from hscp_excel.problem.lots import NEVER
from hscp_excel.sheets.layout import Block, Column, Heading, Kind, Paragraph, Sheet, Table, Tone
from hscp_excel.sheets.results.long_tables import figures, in_currency, pick, table_of, when

GRANTS_SHEET = "Grant spending"  # Grants is the input sheet
_STAGES = "Spent", "Committed", "Planned"
_NOTE = (
    "Spent is for periods that have passed. Committed is for orders that are placed and have not come yet. "
    "Planned can still change. Where two grants may pay for a cost, the one that ends first pays."
)


def grants_sheet(plan: Plan) -> Sheet:
    problem, funding = plan.problem, plan.funding
    names = [grant.name for grant in problem.grants]
    amounts = np.array([grant.amount for grant in problem.grants])
    totals = dict(zip(_STAGES, funding.stages.sum(axis=(2, 3)), strict=True))
    money = {in_currency("Amount", problem): amounts, **totals, "Left": funding.left}
    ends = [_end_of(grant) for grant in problem.grants]
    if funding.unfunded.any():
        rest = np.nan, *funding.unfunded_stages, np.nan
        money = {header: np.append(money[header], more) for header, more in zip(money, rest, strict=True)}
        names, ends = [*names, "Not funded"], [*ends, ""]
    filled = [
        (Column("Grant"), names),
        *(figures(header, values, Kind.MONEY, total=True) for header, values in money.items()),
        (Column("Ends"), ends),
    ]
    blocks: list[Block] = [Paragraph(_NOTE, Tone.NOTE)]
    blocks += [Paragraph(text, Tone.BAD) for text in unfunded_costs(plan)]
    blocks += [Paragraph(text, Tone.WARNING) for text in lapsing_money(plan)]
    blocks += [table_of(filled), Heading("By kind of cost"), _by_kind(plan)]
    return Sheet(GRANTS_SHEET, [*blocks, Heading("By period and kind of cost"), _by_period(plan)])


def _by_kind(plan: Plan) -> Table:
    problem, stages = plan.problem, plan.funding.stages.sum(axis=3)
    grant, kind = np.nonzero(stages.sum(axis=0) > 0.005)
    return table_of(
        [
            (Column("Grant"), pick([each.name for each in problem.grants], grant)),
            (Column("For"), pick(kind_names(problem), kind)),
            *(
                figures(name, stage[grant, kind], Kind.MONEY)
                for name, stage in zip(_STAGES, stages, strict=True)
            ),
        ]
    )


def _by_period(plan: Plan) -> Table:
    problem, stages = plan.problem, plan.funding.stages
    grant, period, kind = np.nonzero(plan.funding.paid.transpose(0, 2, 1) > 0.005)
    shown = np.where(stages > 0.005, stages, np.nan)[:, grant, kind, period]
    return table_of(
        [
            (Column("Grant"), pick([each.name for each in problem.grants], grant)),
            (Column("For"), pick(kind_names(problem), kind)),
            *(figures(name, stage, Kind.MONEY) for name, stage in zip(_STAGES, shown, strict=True)),
            *when(problem, period),
        ]
    )


def _end_of(grant: Grant) -> str:
    if grant.until:
        return words.day(grant.until)
    return "" if grant.last == NEVER else f"period {grant.last + 1}"


def lapsing_money(plan: Plan) -> Iterator[str]:
    """Less than a hundredth is what whole packs and trips leave over."""
    problem = plan.problem
    for grant, left in zip(problem.grants, plan.funding.lapsing.tolist(), strict=True):
        if left > grant.amount / 100:
            money, verb = words.money(left, problem.settings.currency), "ends"
            verb = "ended" if grant.last < problem.first_period else verb
            yield f"{grant.name} {verb} with {money} unspent. Its end is {_end_of(grant)}."


def unfunded_costs(plan: Plan) -> Iterator[str]:
    problem, unfunded = plan.problem, plan.funding.unfunded
    for kind in np.flatnonzero(unfunded.any(axis=1)).tolist():
        money = words.money(unfunded[kind].sum(), problem.settings.currency)
        during = words.periods(np.flatnonzero(unfunded[kind]).tolist())
        yield f'No grant can pay {money} for "{kind_names(problem)[kind]}" in {during}.'


def grants_used(plan: Plan) -> str:
    """For Summary. Empty with no grants."""
    currency = plan.problem.settings.currency
    used = [
        f"{words.money(grant.amount - left, '')} of {words.money(grant.amount, currency)} from {grant.name}"
        for grant, left in zip(plan.problem.grants, plan.funding.left.tolist(), strict=True)
    ]
    return f"By its end, the plan uses {words.listed(used, 5)}." if used else ""
