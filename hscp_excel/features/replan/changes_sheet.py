"""The Changes sheet of a re-plan: what to do differently."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from hscp_excel import words
from hscp_excel.features.replan.changes import Changed, changed_bookings, changed_movements
from hscp_excel.features.replan.what_it_buys import Reason
from hscp_excel.plan.plan import Plan
from hscp_excel.questions.answer import Answer, alerts, small_print
from hscp_excel.questions.history.last_plan import LastPlan
from hscp_excel.sheets.layout import Block, Column, Entry, Heading, Kind, Paragraph, Sheet, Table, Tone
from hscp_excel.sheets.results.identity import axis_names, stamp

NAMES = ("From", "To", "Vehicle", "Item")
_MOST_LEADING = 5


def changes_answer(
    plan: Plan,
    last: LastPlan,
    shipments: Sequence[Changed],
    hand_outs: Sequence[Changed],
    reasons: Sequence[Reason],
    notes: Sequence[str],
) -> Answer:
    """`shipments` are those still to come."""
    first = plan.problem.first_period
    changed = int(changed_movements(plan.problem, last, plan.decisions)[:, : last.periods].sum())
    planned = int(np.count_nonzero(last.decisions.trips[:, first:]))
    counts = Counter(change.what.lower() for change in shipments)
    kinds = ", ".join(f"{times:,} {what}" for what, times in counts.most_common())
    line = f"Re-planned from period {first + 1}: "
    line += (
        f"changes to {words.count(len(shipments), 'shipment')} ({kinds})."
        if shipments
        else "no shipment changes."
    )
    if changed and planned:
        line += f" Movements changed or added: {changed:,}, against {planned:,} in the last plan."
    if hand_outs:
        line += f" Hand-outs change in {words.count(len({c.names[0] for c in hand_outs}), 'area')}."
    blocks: list[Block] = [Paragraph(line, Tone.STRONG), *alerts(notes)]
    if plan.given_up:
        blocks.append(Paragraph(plan.given_up))
    if reasons:
        blocks += [
            Heading("The changes that matter most"),
            _leading(plan, last, reasons[:_MOST_LEADING]),
            small_print(
                "Each is set against the new plan with that one movement as it was. Gains do not add up."
            ),
        ]
    if bookings := changed_bookings(plan, last):
        blocks += [Heading("Supply to order and trips to book"), _bookings(bookings)]
    blocks += [
        Heading(f"What to do differently from period {first + 1}"),
        small_print(
            "Filter Partner for one partner's list. A shipment between two partners is listed for each."
        ),
        _by_partner(plan, shipments, hand_outs),
    ]
    data = {
        "from": first + 1,
        "changes": [
            {
                **dict(zip(map(str.lower, NAMES), change.names, strict=True)),
                "period": change.period,
                "before": change.before,
                "after": change.after,
            }
            for change in shipments
        ],
        "movements": {"planned": planned, "changed": changed},
    }
    return Answer(Sheet("Changes", blocks, stamp=stamp(plan), landscape=True), [line], data)


def _leading(plan: Plan, last: LastPlan, reasons: Sequence[Reason]) -> Table:
    problem, names = plan.problem, axis_names(plan.problem)["route"]
    rows: list[tuple[Entry, ...]] = []
    for route, period, _, text in reasons:
        was, now = (decisions.shipments[route, :, period] for decisions in (last.decisions, plan.decisions))
        loads = [
            f"{problem.items[item].name} {words.number(was[item])} to {words.number(now[item])}"
            for item in np.flatnonzero(~np.isclose(was, now, rtol=1e-6, atol=0))
        ]
        what = "New" if not was.any() else "Cancelled" if not now.any() else "Other load"
        rows.append((what, period + 1, *names[route], words.listed(loads, 3), text))
    columns = [Column("Change"), Column("Period", Kind.WHOLE), *map(Column, NAMES[:3])]
    return Table([*columns, Column("Load", width=28), Column("What it buys", width=36)], rows)


def _bookings(changes: Sequence[Changed]) -> Table:
    rows: list[tuple[Entry, ...]] = [
        (c.what, c.period, *(name or None for name in c.names), float(c.before), float(c.after))
        for c in changes
    ]
    figures = [Column(header, Kind.QUANTITY) for header in ("Was", "Now")]
    return Table([Column("Booking"), Column("Period", Kind.WHOLE), *map(Column, NAMES), *figures], rows)


def _by_partner(plan: Plan, shipments: Sequence[Changed], hand_outs: Sequence[Changed]) -> Table:
    partner = {site.name: site.partner for site in plan.problem.sites}
    listed = [(c, c.what, c.names) for c in shipments]
    listed += [(c, f"Hand out {c.what.lower()}", (c.names[0], "", "", c.names[1])) for c in hand_outs]
    rows: list[tuple[Entry, ...]] = [
        (
            what,
            c.period,
            *(name or None for name in names),
            holder or None,
            c.before,
            c.after,
            c.after - c.before,
        )
        for c, what, names in sorted(listed, key=lambda entry: entry[0].period)
        for holder in sorted({partner.get(site, "") for site in names[:2]} - {""}) or [""]
    ]
    rows.sort(key=lambda row: str(row[6] or "").casefold())
    columns = [
        Column("Change"),
        Column("Period", Kind.WHOLE),
        *map(Column, (*NAMES, "Partner")),
        *(Column(header, Kind.QUANTITY) for header in ("Last plan", "New plan", "Difference")),
    ]
    return Table(columns, rows, main=True, if_empty="Nothing: carry on with the last plan.")
