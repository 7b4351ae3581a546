"""The Changes sheet of a re-plan."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from hscp_excel import words
from hscp_excel.features.replan.changes import Changed
from hscp_excel.plan.ledger import vehicle_hours
from hscp_excel.plan.plan import Plan
from hscp_excel.questions.answer import Answer, alerts, small_print
from hscp_excel.sheets.layout import Block, Column, Entry, Heading, Kind, Paragraph, Sheet, Table, Tone
from hscp_excel.sheets.results.identity import stamp

_NAMES = ("From", "To", "Vehicle", "Item")
_PLANS = ("Last plan", "New plan")


def changes_answer(
    plan: Plan, changes: Sequence[Changed], hand_outs: Sequence[Changed], notes: Sequence[str]
) -> Answer:
    first = plan.problem.first_period
    past, future = ([c for c in changes if (c.period > first) is ahead] for ahead in (False, True))
    counts = Counter(change.what.lower() for change in future)
    kinds = ", ".join(f"{times:,} {what}" for what, times in counts.most_common())
    line = f"Re-planned from period {first + 1}: "
    line += (
        f"changes to {words.count(len(future), 'shipment')} ({kinds})." if future else "no shipment changes."
    )
    if hand_outs:
        line += f" Hand-outs change in {words.count(len({c.names[0] for c in hand_outs}), 'area')}."
    unchanged = "No shipment changes." if hand_outs else "Nothing: carry on with the last plan."
    blocks: list[Block] = [
        Paragraph(line, Tone.STRONG),
        *alerts(notes),
        Heading(f"What to do differently from period {first + 1}"),
        _table(future, _NAMES, _PLANS, unchanged),
    ]
    if hand_outs:
        blocks += [
            Heading("What areas hand out differently"),
            _table(hand_outs, ("Area", "Item"), _PLANS, ""),
        ]
    if first:
        spent = words.money(float(plan.ledger.money_by_period[:first].sum()), plan.problem.settings.currency)
        blocks += [
            Heading("What did not go as planned"),
            _table(past, _NAMES, ("Expected", "Actual"), "Nothing that is new to this plan."),
            Heading(f"Carried into period {first + 1}"),
            _carried(plan),
            small_print(
                f"Money spent so far: {spent}. Backlog keeps its age. Supply counts as drawn as planned,",
                "as far as the Supply sheet still offers it; what was drawn and not sent is in stock.",
                "Areas count as having handed out what was planned, as far as they had it.",
                _still_out(plan),
            ),
        ]
    data = {
        "from": first + 1,
        "changes": [
            {
                **dict(zip(map(str.lower, _NAMES), change.names, strict=True)),
                "period": change.period,
                "before": change.before,
                "after": change.after,
            }
            for change in future
        ],
    }
    return Answer(Sheet("Changes", blocks, stamp=stamp(plan), landscape=True), [line], data)


def _table(
    changes: Sequence[Changed], names: Sequence[str], figures: tuple[str, str], if_empty: str
) -> Table:
    columns = [
        Column("Change"),
        Column("Period", Kind.WHOLE),
        *map(Column, names),
        *(Column(header, Kind.QUANTITY) for header in (*figures, "Difference")),
    ]
    rows: list[tuple[Entry, ...]] = [
        (c.what, c.period, *c.names, c.before, c.after, c.after - c.before) for c in changes
    ]
    return Table(columns, rows, if_empty=if_empty)


def _still_out(plan: Plan) -> str:
    problem = plan.problem
    assert problem.past
    hours = vehicle_hours(problem, problem.past.trips)[:, problem.first_period :].sum(axis=1)
    counted = np.flatnonzero((hours > 0) & (problem.column("Vehicles", "Number") < np.inf))
    taken = [f"{words.number(hours[at])} hours of {problem.vehicles[at].name}" for at in counted]
    return f"Trips that are under way still take {words.listed(taken, 8)}." if taken else ""


def _carried(plan: Plan) -> Table:
    problem, ledger, first = plan.problem, plan.ledger, plan.problem.first_period
    assert problem.past
    figures = {
        "In stores": ledger.closing[~problem.is_area, :, first - 1].sum(axis=0),
        "In areas": ledger.closing[problem.is_area, :, first - 1].sum(axis=0),
        "Stock still due": problem.incoming[:, :, first:].sum(axis=(0, 2)),
        "On the road": problem.past.receipts[:, :, first:].sum(axis=(0, 2)),
        "Handed out so far": ledger.delivered[:, :, :first].sum(axis=(0, 2)),
        "Backlog": ledger.unmet[:, :, first - 1].sum(axis=0) * problem.carries_over,
    }
    if not problem.incoming.any():
        del figures["Stock still due"]
    by_item = np.transpose(list(figures.values())).tolist()
    columns = [Column("Item"), *(Column(header, Kind.QUANTITY) for header in figures)]
    return Table(columns, [(item.name, *row) for item, row in zip(problem.items, by_item, strict=True)])
