"""The overview's charts. Deprivation is not money and can dwarf it, so the two never share an axis."""

from itertools import cycle

import numpy as np

from hscp_excel import words
from hscp_excel.plan.plan import Plan
from hscp_excel.problem.problem import Floats
from hscp_excel.sheets.layout import (
    Block,
    Chart,
    ChartKind,
    Column,
    Kind,
    Marker,
    Paragraph,
    Series,
    SideBySide,
    Table,
    Tone,
)
from hscp_excel.sheets.results.costs import MONEY_PARTS
from hscp_excel.sheets.results.long_tables import figures, in_currency, ratio, table_of, when
from hscp_excel.sheets.styles import PALETTE

_MOST_BESIDE = 4  # items whose legend fits half the page
_HEIGHT = 290
_SCALES = ((1e9, " in billions"), (1e6, " in millions"), (1e3, " in thousands"), (1, ""))


def summary_charts(plan: Plan) -> list[Block]:
    coverage, spending = _coverage(plan), _spending(plan)
    note: list[Block] = []
    if plan.problem.periods > 1:
        text = "Coverage is the share of all need so far that has been met."
        if fresh := [item.name for item in plan.problem.items if not item.carry_over]:
            text += f" For {words.listed(fresh)}, need does not carry over, so each period stands alone."
        note = [Paragraph(text, Tone.NOTE)]
    if len(coverage.series) <= _MOST_BESIDE:
        return [SideBySide([coverage, spending]), *note]
    return [coverage, *note, spending]


def _coverage(plan: Plan) -> Chart:
    problem, lines = plan.problem, _coverage_lines(plan)
    axis = when(problem, np.arange(problem.periods))[-1]
    table = table_of([axis, *(figures(name, shares, Kind.SHARE) for name, shares in lines.items())])
    title = "Coverage over time" if problem.periods > 1 else "Coverage"
    is_high = problem.periods > 1 and np.nanmin(list(lines.values())) > 0.5  # a column must start at 0
    if len(lines) == 1:
        title += f": {next(iter(lines))}"
    return Chart(
        ChartKind.LINE if problem.periods > 1 else ChartKind.COLUMN,
        title,
        table,
        [
            Series(y, marker=marker, marker_size=6)
            for y, marker in zip(range(1, len(lines) + 1), cycle(Marker))
        ],
        x_title="Period starting" if problem.settings.start_date else "Period",
        y_title="Share of need met",
        y_range=(0.5 if is_high else 0, 1),
        height=_HEIGHT,
    )


def _coverage_lines(plan: Plan) -> dict[str, Floats]:
    """A line an item, unless there would be too many to tell apart."""
    problem = plan.problem
    shares = 1 - ratio(plan.ledger.unmet.sum(axis=0), problem.need_to_date.sum(axis=0))
    needed = np.flatnonzero(problem.need.any(axis=(0, 2)))
    if len(needed) <= len(PALETTE):
        return {problem.items[item].name: shares[item] for item in needed}
    return {
        "Best-met item": np.fmax.reduce(shares),
        f"Average of {len(needed)} items": ratio(np.nansum(shares, axis=0), np.isfinite(shares).sum(axis=0)),
        "Least-met item": np.fmin.reduce(shares),
    }


def _spending(plan: Plan) -> Chart:
    amounts = {str(part): round(float(plan.ledger.costs[part].sum()), 9) for part in MONEY_PARTS}
    # Long figures would crowd the axis. Costs gives the whole amounts.
    size, scale = next(step for step in _SCALES if max(amounts.values()) >= step[0] or step[0] == 1)
    rows = [(part, amount / size, words.number(amount / size)) for part, amount in amounts.items()]
    table = Table([Column("Part"), Column("Cost", Kind.MONEY), Column("Label")], rows)
    return Chart(
        ChartKind.BAR,
        "Where the money goes",
        table,
        [Series(1, labels=2)],
        y_title=in_currency(f"Cost{scale}", plan.problem),
        y_range=None if plan.ledger.money else (0, 1),
        height=_HEIGHT,
    )
