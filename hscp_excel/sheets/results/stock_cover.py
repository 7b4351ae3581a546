"""How long each area's stock would last, beside the buffer that it should keep."""

import numpy as np

from hscp_excel import words
from hscp_excel.plan.ledger import Ledger
from hscp_excel.plan.plan import Plan
from hscp_excel.problem.problem import Flags, Floats
from hscp_excel.sheets.layout import Column, Entry, Kind, Marked, Paragraph, Sheet, Tone
from hscp_excel.sheets.results.long_tables import figures, items, period_header, sites, table_of

COVER_SHEET = "Stock cover"


def days_of_stock(ledger: Ledger) -> Floats:
    """[site, item, period]: of the need that follows. Infinity where the stock outlasts all need."""
    problem = ledger.problem
    days = np.zeros_like(ledger.closing)
    for period in range(problem.periods):
        left, has_run_out = ledger.cover[:, :, period].clip(min=0), np.zeros(days.shape[:2], dtype=bool)
        for later in range(period + 1, problem.periods):
            need = problem.need[:, :, later]
            share = np.divide(left, need, out=np.ones_like(left), where=need > left)
            days[:, :, period] += share * problem.period_days[later] * ~has_run_out
            has_run_out, left = has_run_out | (need > left), (left - need).clip(min=0)
        beyond = problem.daily_need_beyond
        after = np.divide(left, beyond, out=np.full_like(left, np.inf), where=beyond > 0)
        days[:, :, period] += np.where(has_run_out, 0, after)
    return days


def stock_outs(ledger: Ledger) -> Flags:
    """[site, item, period]: need goes unmet, and nothing is left. An area that keeps some back has none."""
    return (ledger.unmet > 0) & (ledger.cover <= 1e-6 * ledger.unmet)


def cover_sheet(plan: Plan) -> Sheet:
    problem, ledger = plan.problem, plan.ledger
    item, area = np.nonzero((problem.need.any(axis=2) & problem.is_area[:, None]).T)
    weeks, is_out, is_low = (
        each[area, item] for each in (days_of_stock(ledger) / 7, ledger.unmet > 0, ledger.short_of_buffer > 0)
    )

    def cell(row: int, period: int) -> Entry:
        tone = Tone.BAD if is_out[row, period] else Tone.WARNING if is_low[row, period] else Tone.GOOD
        shown = round(float(weeks[row, period]), 2)
        return (
            Marked(shown, tone=tone if problem.is_to_come[period] or is_out[row, period] else Tone.NOTE)
            if shown < np.inf
            else None
        )

    filled = [
        sites(problem, area, "Area"),
        items(problem, item),
        figures("Buffer, weeks", (problem.buffer_days[area, item] / 7).round(2)),
        figures("Stock-outs", stock_outs(ledger)[area, item].sum(axis=1), Kind.WHOLE),
        *(
            (
                Column(period_header(problem, period), Kind.QUANTITY),
                [cell(row, period) for row in range(len(area))],
            )
            for period in range(problem.periods)
        ),
    ]
    note = (
        "The weeks of need that each area has in stock at the end of each period. Red means that some "
        "need goes unmet, which is a stock-out if nothing is left. Yellow is less than the buffer. "
        "An empty cell means that the stock will last "
        "for all the need that is left."
    )
    return Sheet(
        COVER_SHEET,
        [Paragraph(note, Tone.NOTE), table_of(filled, main=True, frozen_columns=2)],
        landscape=True,
    )


def buffers_kept(plan: Plan) -> str:
    """For Summary. Empty with no buffer."""
    problem, short = plan.problem, plan.ledger.short_of_buffer
    if not (wanted := problem.buffer > 0).any():
        return ""
    if not short.any():
        return "Every area ends every period with its whole buffer."
    kept = words.percent(1 - np.count_nonzero(short) / wanted.sum())
    lacking = short.sum(axis=(0, 2)) / problem.buffer.sum(axis=(0, 2)).clip(min=1e-12)
    lowest = [problem.items[item].name for item in np.argsort(-lacking, kind="stable") if lacking[item]]
    outs = words.count(int(stock_outs(plan.ledger).sum()), "stock-out")
    if cut := int(np.count_nonzero(plan.ledger.unmet) - stock_outs(plan.ledger).sum()):
        outs += f", and {words.count(cut, 'case')} where an area has stock but hands out less than is needed"
    return (
        f"The buffer is whole in {kept} of cases, counting each area, item and period. It is short for "
        f"{words.listed(lowest, 4)}. The plan has {outs}. {COVER_SHEET} shows where and when."
    )
