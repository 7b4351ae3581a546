"""What reaches each area, what it hands out and what it holds."""

import numpy as np

from hscp_excel.plan.plan import Plan
from hscp_excel.problem.problem import Floats, Ints
from hscp_excel.sheets.layout import Column, Kind, Link, Paragraph, Sheet, Tone
from hscp_excel.sheets.results.long_tables import (
    figures,
    items,
    link_to_record,
    period_header,
    pick,
    sites,
    table_of,
    units,
)

HAND_OUTS_SHEET = "Hand-outs"
HANDED_OUT, IN_STORE = "Handed out", "In store"
BY_SUBSTITUTE, EXPIRED = "Met by a substitute", "Expired"


class HandOuts:
    """A few lines for each area and item, with the periods across, as in a pipeline report."""

    def __init__(self, plan: Plan) -> None:
        self.problem = problem = plan.problem
        ledger = plan.ledger
        reaching = ledger.arrivals + problem.comes_regardless
        self.lines: dict[str, Floats] = {"Needed": problem.need, HANDED_OUT: ledger.issued}
        if ledger.instead.any():
            self.lines[BY_SUBSTITUTE] = ledger.met_by_substitutes
        if ledger.expired[problem.is_area].any():
            self.lines[EXPIRED] = ledger.expired
        if ledger.closing[problem.is_area].any():
            self.lines = {"Arrives": reaching, **self.lines, IN_STORE: ledger.closing}
        if problem.recounted[problem.is_area].any():
            self.lines = {"Arrives": reaching, **self.lines, "Count difference": problem.recounted}
            self.lines[IN_STORE] = self.lines.pop(IN_STORE, ledger.closing)
        is_shown = (problem.need.any(axis=2) | reaching.any(axis=2)) & problem.is_area[:, None]
        # A line on substitutes or expiry is only for the areas and items that have any.
        has_line = [
            is_shown & (values.any(axis=2) if name in (BY_SUBSTITUTE, EXPIRED) else True)
            for name, values in self.lines.items()
        ]
        self.has_line = np.stack(has_line, axis=2)
        self.rows: Ints = np.flatnonzero(self.has_line)

    def link(self, area: int, item: int, line: str) -> Link:
        at = np.ravel_multi_index((area, item, list(self.lines).index(line)), self.has_line.shape)
        return link_to_record(HAND_OUTS_SHEET, int(np.searchsorted(self.rows, at)))

    def sheet(self) -> Sheet:
        problem, (area, item, line) = self.problem, np.nonzero(self.has_line)
        values = np.stack(list(self.lines.values()), axis=2)[self.has_line]
        # A 0 is shown only where it is news: nothing handed out against a need.
        is_news = (line == list(self.lines).index(HANDED_OUT))[:, None] & (problem.need[area, item] > 0)
        values[(values == 0) & ~is_news] = np.nan
        small = problem.need[problem.need < 10]
        kind = Kind.QUANTITY if (small != small.round()).any() else Kind.WHOLE
        filled = [
            sites(problem, area, "Area"),
            items(problem, item),
            *units(problem, item),
            (Column("What"), pick(list(self.lines), line)),
            *(figures(period_header(problem, t), values[:, t], kind) for t in range(problem.periods)),
        ]
        note = (
            "What each area hands out. None holds stock: all is handed out in the period in which it arrives."
        )
        if IN_STORE in self.lines:
            note = (
                "Each area should hand out only what is shown, and keep the rest for later. In store is at "
                "the period's end: the last period's + Arrives - Handed out. Arrives includes the area's own "
                "Stock."
            )
        note += " What has Expired is taken off too." * (EXPIRED in self.lines)
        table = table_of(
            filled,
            main=True,
            frozen_columns=len(filled) - problem.periods,
            if_empty="No area needs anything.",
        )
        return Sheet(HAND_OUTS_SHEET, [Paragraph(note, Tone.NOTE), table], landscape=True)
