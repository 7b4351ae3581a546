"""The Changes sheet of a re-plan: what to do differently."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from hscp_excel import words
from hscp_excel.features.replan import instructions
from hscp_excel.features.replan.changes import Changed, Tally, changed_shipments, tally_of, unit_sizes
from hscp_excel.features.replan.instructions import Instruction
from hscp_excel.features.replan.news import how_much_is_confirmed, what_is_new
from hscp_excel.features.replan.what_it_buys import Reason
from hscp_excel.operation.differences import NOTICEABLE
from hscp_excel.operation.situation import Situation
from hscp_excel.plan.identity import stamp
from hscp_excel.plan.plan import Plan
from hscp_excel.problem.problem import Problem
from hscp_excel.questions.answer import Answer, alerts, small_print
from hscp_excel.sheets.layout import Block, Column, Entry, Heading, Kind, Paragraph, Sheet, Table, Tone
from hscp_excel.sheets.results.long_tables import table_of

_MOST_LEADING = 5


def changes_answer(
    plan: Plan, now: Situation, reasons: Sequence[Reason], steadier: str, upsets: Sequence[Changed]
) -> Answer:
    """`steadier` tells of a plan with fewer changes that Steadiness did not allow."""
    problem, last = plan.problem, now.last
    tally = tally_of(problem, last, plan.decisions)
    movements, hand_outs = instructions.for_movements(plan, last), [*instructions.for_hand_outs(plan, last)]
    listed = [*movements.values(), *instructions.for_what_is_gone(plan, last)]
    listed += [*instructions.for_rounds(plan, last), *instructions.for_days(plan)]
    listed += [*instructions.for_supply(plan, last), *hand_outs]
    line = _headline(problem, tally, len({hand_out.where for hand_out in hand_outs}))
    if moved := sum(change.what == instructions.OTHER_DAY for change in listed):
        line += f" {words.count(moved, 'load leaves', 'loads leave')} on another day."
    blocks: list[Block] = [Paragraph(line, Tone.STRONG), *alerts([*now.notes, *same_start(plan, now)])]
    blocks += _what_went_otherwise(problem, [upset for upset in upsets if upset.period > last.past_periods])
    news = how_much_is_confirmed(now), what_is_new(problem, last, now.actuals)
    blocks += [Paragraph(text) for text in news if text]
    if leading := [(movements[r.route, r.period], r.text) for r in reasons[:_MOST_LEADING]]:
        rows = [(", ".join(change.partners), change, text) for change, text in leading]
        blocks += [
            Heading("The changes that matter most"),
            _table(problem, rows, "What it buys"),
            small_print(
                "Each says what would be lost if the other changes were made and this one were not. "
                "Its money includes the purchases and onward trips that hang on it. "
                "Changes depend on each other, so the figures do not add up."
            ),
        ]
    blocks += [Paragraph(text) for text in (plan.given_up, steadier) if text]
    rows = [(partner, change, change.waybills) for change in listed for partner in change.partners or ("",)]
    rows.sort(key=lambda row: (not row[0], row[0].casefold(), row[1].period))
    blocks += [
        Heading("What to tell each partner" if any(row[0] for row in rows) else "What to do differently"),
        *_small_print(plan, listed),
        _table(problem, rows, "Waybills", main=True),
    ]
    data = {
        "from": problem.first_period + 1,
        "changes": [change.as_json() for change in changed_shipments(plan, last)],
        "movements": {"planned": tally.planned, "changed": tally.changes, "added": tally.added},
    }
    return Answer(Sheet("Changes", blocks, stamp=stamp(plan), landscape=True), [line], data)


def _headline(problem: Problem, tally: Tally, areas: int) -> str:
    date = problem.date_of(problem.first_period)
    line = f"Re-planned from period {problem.first_period + 1}{f' ({words.day(date)})' if date else ''}: "
    if not tally.changes:
        line += "no shipment changes."
    elif not tally.planned:
        line += f"{words.count(tally.added, 'new movement')}."
    else:
        parts = {"kept": tally.kept, "given another load": tally.altered, "cancelled": tally.cancelled}
        told = words.listed([f"{n:,} {what}" for what, n in parts.items() if n])
        line += f"of {words.count(tally.planned, 'movement')} still to come, {told}."
        line += f" {tally.added:,} added." * bool(tally.added)
    line += f" New periods have {words.count(tally.later, 'movement')}." * bool(tally.later)
    return line + f" Hand-outs change in {words.count(areas, 'area')}." * bool(areas)


def _what_went_otherwise(problem: Problem, upsets: Sequence[Changed]) -> Iterator[Paragraph]:
    """Since the last plan, by movement, the heaviest first."""
    items: dict[str, list[str]] = defaultdict(list)
    goods = {item.name: item for item in problem.items}
    size = dict(zip(goods, unit_sizes(problem), strict=True))
    for upset in sorted(upsets, key=lambda upset: -upset.amount * size[upset.names[3]]):
        if upset.is_rounding:
            continue
        origin, destination, _, item = upset.names
        amount = words.amount_of(upset.amount, goods[item])
        items[f"{origin} to {destination}, period {upset.period}: {upset.what.lower()}"].append(amount)
    told = [f"{what} ({words.listed(names, 3, 'other items')})." for what, names in items.items()]
    if told:
        more = f" Reconciliation lists {len(told) - _MOST_LEADING:,} more." * (len(told) > _MOST_LEADING)
        yield Paragraph(f"Not as planned: {' '.join(told[:_MOST_LEADING])}{more}")


def same_start(plan: Plan, now: Situation) -> Iterator[str]:
    last = now.last
    if not now.log.approved and last.past_periods and last.past_periods == plan.problem.first_period:
        yield (
            f"The last plan was itself re-planned from period {last.past_periods + 1}, and these changes "
            "come on top of its own. If it never went out, press Go back in the window, or give the plan "
            "that partners hold with --plan. Approve each plan that you send, and Changes are set against it."
        )


def _small_print(plan: Plan, listed: Sequence[Instruction]) -> Iterator[Paragraph]:
    partners = {site.partner for site in plan.problem.sites} - {""}
    touched = {partner for change in listed for partner in change.partners}
    if listed:
        yield small_print(
            f"Against plan {plan.waybills.plans[-2]}." if plan.waybills else "",
            "A movement is all that leaves on one route in one period. Other items stay as they were.",
            f"Changes of under {NOTICEABLE:.0%} of need to a hand-out are only on Hand-outs.",
            "Filter Partner for one partner's list." * bool(touched),
            f"No load changes for {words.listed(sorted(partners - touched), 12)}." * bool(partners - touched),
            "Other trips keep their day and vehicle, but the hour may differ."
            * bool(plan.problem.issued_slots),
            "The timetable is new, so send every partner its new pack."
            * bool(plan.dispatch.duties and not plan.problem.issued_slots),
        )


def _table(
    problem: Problem, rows: Sequence[tuple[str, Instruction, str]], last: str, main: bool = False
) -> Table:
    """Both tables have the same columns but the last, as they share their widths."""
    columns: list[tuple[Column, Sequence[Entry]]] = []
    changes = [change for _, change, _ in rows]
    if any(site.partner for site in problem.sites):
        columns.append((Column("Partner", width=14), [partner or None for partner, _, _ in rows]))
    columns.append((Column("Period", Kind.WHOLE), [change.period + 1 for change in changes]))
    if problem.settings.start_date:
        header = (
            "Period begins" if problem.issued_slots else "Date"
        )  # with a timetable, a trip has its own day
        columns.append((Column(header, Kind.DATE), [problem.date_of(change.period) for change in changes]))
    columns += [
        (Column("Where", width=26), [change.where for change in changes]),
        (Column("Change"), [change.what for change in changes]),
        (Column("Goods", width=42), [change.details for change in changes]),
        (Column(last, width=32), [text or None for _, _, text in rows]),
    ]
    return table_of(columns, main=main, if_empty="Nothing: carry on with the last plan.")
