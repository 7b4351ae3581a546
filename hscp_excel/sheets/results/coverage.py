"""Who gets how much of what they need, and why not more."""

import numpy as np

from hscp_excel.plan.plan import Plan
from hscp_excel.sheets.layout import Column, Kind, Paragraph, Sheet, Table, Tone
from hscp_excel.sheets.results.long_tables import figures, items, period_header, sites, table_of, units


def coverage_sheet(plan: Plan) -> Sheet:
    problem, ledger = plan.problem, plan.ledger
    needed = problem.need.sum(axis=2)
    item, area = np.nonzero(needed.T)
    need, unmet, shares = needed[area, item], ledger.never_met[area, item], ledger.coverage[area, item]
    filled = [
        sites(problem, area, "Area"),
        items(problem, item),
        *units(problem, item),
        figures("Needed", need),
        figures("Delivered", ledger.delivered[area, item].sum(axis=1)),
        figures("Unmet", unmet),
        figures("Share", 1 - unmet / need, Kind.SHARE, heat=True),
    ]
    note = "Needed, Delivered, Unmet and Share are for the whole plan."
    if ledger.closing[problem.is_area].any():
        note += " Delivered is what is handed out, and leaves out what an area still holds."
    if problem.periods > 1:
        for period in range(problem.periods):
            filled.append(figures(period_header(problem, period), shares[:, period], Kind.SHARE, heat=True))
        by_period = {"needed": problem.need, "delivered": ledger.delivered, "unmet": ledger.unmet}
        filled += [
            figures(f"Period {period + 1} {name}", values[area, item, period], printed=False)
            for period in range(problem.periods)
            for name, values in by_period.items()
        ]
        note += " Each period then shows the share of need so far that has been met"
        if not problem.carries_over.all():
            note += " (for an item that does not carry over, of that period's need)"
        note += (
            "; an empty cell means no need. Each period's quantities are further right, and are not printed."
        )
    table = table_of(filled, main=True, frozen_columns=2, if_empty="No area needs anything.")
    return Sheet("Coverage", [Paragraph(note, Tone.NOTE), table], landscape=True)


def shortfalls_sheet(plan: Plan) -> Sheet:
    unit = {item.name: item.unit for item in plan.problem.items}
    table = Table(
        [
            Column("Area"),
            Column("Item"),
            Column("Unmet", Kind.QUANTITY),
            Column("Unit"),
            Column("Cause"),
            Column("Why", width=72),
        ],
        [(s.area, s.item, s.quantity, unit.get(s.item), ", ".join(s.labels), s.reason) for s in plan.causes],
        main=True,
        if_empty="No causes were worked out; see Coverage."
        if plan.ledger.never_met.any()
        else "All need is met.",
    )
    note = "Need that the plan never meets, and why. Explain finds the changes that would help most."
    return Sheet("Shortfalls", [Paragraph(note, Tone.NOTE), table], landscape=True)
