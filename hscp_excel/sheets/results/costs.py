"""Each cost in each period."""

import numpy as np

from hscp_excel.plan.ledger import LOGISTICS, Cost
from hscp_excel.plan.plan import Plan
from hscp_excel.sheets.layout import Block, Chart, ChartKind, Kind, Paragraph, Series, Sheet, SideBySide, Tone
from hscp_excel.sheets.results.long_tables import figures, in_currency, table_of, when
from hscp_excel.sheets.styles import PALETTE

MONEY_PARTS = (*LOGISTICS, Cost.FLEET)
DEPRIVATION_COLOUR = "#B3402F"
_HEIGHT = 250


def costs_sheet(plan: Plan) -> Sheet:
    problem, ledger = plan.problem, plan.ledger
    filled = when(problem, np.arange(problem.periods))
    x = len(filled) - 1
    filled += [figures(str(part), ledger.costs[part], Kind.MONEY, total=True) for part in MONEY_PARTS]
    filled.append(figures(in_currency("All money", problem), ledger.money_by_period, Kind.MONEY, total=True))
    if np.isfinite(problem.period_budget).any():
        filled.append(figures("Period's budget", problem.period_budget, Kind.MONEY))
    filled.append(figures(str(Cost.DEPRIVATION), ledger.costs[Cost.DEPRIVATION], Kind.MONEY, total=True))
    tones = [Tone.NOTE if period < problem.first_period else Tone.PLAIN for period in range(problem.periods)]
    table = table_of(filled, tones=tones)

    x_title = "Period starting" if x else "Period"
    spent = [
        Series(y, x, colour=PALETTE[y - x - 1])
        for y, part in enumerate(MONEY_PARTS, x + 1)
        if ledger.costs[part].any()
    ]
    hardship = [Series(len(filled) - 1, x, colour=DEPRIVATION_COLOUR)] if ledger.deprivation else []
    money = in_currency("Money", problem)
    title = "Money by period" if len(spent) != 1 else f"{filled[spent[0].y][0].header} cost by period"
    charts = [
        Chart(ChartKind.STACKED, title, table, spent, x_title, money, height=_HEIGHT),
        Chart(ChartKind.COLUMN, "Deprivation by period", table, hardship, x_title, "Score", height=_HEIGHT),
    ]
    note = "No weights are applied here. Deprivation is a score for the hardship of going without, not money."
    note += " Grey periods are past." * bool(problem.past)
    blocks: list[Block] = [Paragraph(note, Tone.NOTE), table]
    if problem.periods > 1:
        blocks.append(SideBySide(charts))
    return Sheet("Costs", blocks, landscape=True)
