"""When each item runs out, and what to ask for."""

from collections.abc import Iterator, Sequence

import numpy as np

from hscp_excel import words
from hscp_excel.plan.pipeline import Pipeline, pipelines
from hscp_excel.plan.plan import Plan
from hscp_excel.sheets.layout import (
    Block,
    Chart,
    ChartKind,
    Column,
    Heading,
    Kind,
    Paragraph,
    Series,
    Sheet,
    Table,
    Tone,
)
from hscp_excel.sheets.results.long_tables import (
    figures,
    if_any,
    in_currency,
    items,
    on_days,
    table_of,
    units,
    when,
)
from hscp_excel.sheets.styles import PALETTE

PIPELINE_SHEET = "Pipeline"
_MOST_CHARTS = 12
_SHORT_COLOUR = "#B3402F"
_NOTE = (
    "The goods of all sites together, with the plan's orders, if everyone got all that they need. Goods "
    "count from when they could reach an area. The plan itself may leave some areas short sooner. Need that "
    "more goods could not reach, for want of a road or a vehicle, is left out here: see Shortfalls. So is "
    "need that a substitute meets."
)
_ABOUT_ASKS = (
    "What is on offer takes only money, in time to order by that day. For the rest, a supplier must offer "
    "more, and it is priced at the dearest offer. Delivery is at this plan's average cost by weight."
)


def pipelines_by_urgency(plan: Plan) -> list[Pipeline]:
    return sorted(pipelines(plan.ledger, plan.causes), key=_urgency) if plan.problem.follows_format_3 else []


def pipeline_sheet(plan: Plan, every: list[Pipeline]) -> Sheet:
    blocks: list[Block] = [Paragraph(_NOTE, Tone.NOTE), Heading("What runs out, and what to ask for")]
    if breaks := [each for each in every if each.runs_out is not None]:
        blocks += [
            _asks(plan, breaks),
            *(Paragraph(text, Tone.WARNING) for text in _cannot_be_helped(breaks)),
        ]
        blocks.append(Paragraph(_ABOUT_ASKS, Tone.NOTE))
    else:
        blocks.append(Paragraph("No item runs out before the plan ends.", Tone.GOOD))
    for position, each in enumerate(every):
        item, table = plan.problem.items[each.item], _course(each)
        blocks += [Heading(item.name + f" ({item.unit})" * bool(words.unit_of(item))), table]
        blocks += [_chart(item.name, table)] * (position < _MOST_CHARTS and len(table.rows) > 1)
    return Sheet(PIPELINE_SHEET, blocks, landscape=True)


def first_break(plan: Plan, every: list[Pipeline]) -> str:
    """For Summary. Empty if nothing runs out."""
    problem = plan.problem
    breaks = [
        f"{problem.items[each.item].name} on {words.plan_day(problem, each.runs_out)}"
        for each in every
        if each.runs_out is not None and each.never_met
    ]
    text = f"If everyone gets a full ration, these items run out: {words.listed(breaks)}."
    return f"{text} {PIPELINE_SHEET} says what to ask for." if breaks else ""


def _urgency(pipeline: Pipeline) -> tuple[bool, float]:
    return not pipeline.never_met, np.inf if pipeline.runs_out is None else pipeline.runs_out


def _asks(plan: Plan, breaks: Sequence[Pipeline]) -> Table:
    problem, asks = plan.problem, [each.ask for each in breaks]
    item = np.array([each.item for each in breaks], dtype=np.intp)
    of_asks = [
        (Column("Ask for", Kind.QUANTITY, rounded=True), [ask and ask.quantity for ask in asks]),
        (
            Column("Of that, not on offer", Kind.QUANTITY, rounded=True),
            [ask and ask.not_on_offer for ask in asks],
        ),
        on_days(problem, "Order by", [ask.day if ask else None for ask in asks]),
        (Column(in_currency("Goods", problem), Kind.MONEY), [ask and ask.purchase for ask in asks]),
        (Column(in_currency("Delivery", problem), Kind.MONEY), [ask and round(ask.delivery) for ask in asks]),
        (Column("To or from"), [ask and problem.sites[ask.site].name for ask in asks]),
    ]
    return table_of(
        [
            items(problem, item),
            *units(problem, item),
            on_days(problem, "Runs out", [each.runs_out for each in breaks]),
            (
                Column("Plan is short from period", Kind.WHOLE),
                [None if each.first_short is None else each.first_short + 1 for each in breaks],
            ),
            figures("Short by the end", np.array([each.never_met for each in breaks]), rounded=True),
            *(column for filled in of_asks for column in if_any(filled)),
        ]
    )


def _cannot_be_helped(breaks: Sequence[Pipeline]) -> Iterator[str]:
    for each in breaks:
        item, ask = each.problem.items[each.item], each.ask
        if not each.never_met:
            last = np.flatnonzero(each.shortage)[-1] + 1
            yield f"{item.name} is short for a time. Later arrivals make that up in period {last + 1}."
        elif each.too_soon:
            amount = words.amount_of(each.too_soon, item)
            yield f"No new order can come in time for {amount}. Only a loan or a quicker supplier can help."
        if ask and ask.purchase is None:
            yield f"Supply has no price for {item.name}, so only its delivery is priced."


def _course(pipeline: Pipeline) -> Table:
    problem = pipeline.problem
    periods = np.flatnonzero(problem.is_to_come)
    amounts = {
        "Opening stock": pipeline.opening,
        "Arrivals": pipeline.arrivals,
        **({"Expires or cannot be used": pipeline.other_use} if pipeline.other_use.any() else {}),
        "Need": pipeline.need,
        "Closing stock": pipeline.closing,
        "Short": pipeline.shortage,
    }
    columns = [figures(header, values[periods], rounded=True) for header, values in amounts.items()]
    tones = [Tone.BAD if short else Tone.PLAIN for short in pipeline.shortage[periods]]
    return table_of([*when(problem, periods), *columns], tones=tones)


def _chart(title: str, table: Table) -> Chart:
    at = {column.header: position for position, column in enumerate(table.columns)}
    colours = {"Need": PALETTE[1], "Closing stock": PALETTE[0], "Short": _SHORT_COLOUR}
    series = [Series(at[header], colour=colour) for header, colour in colours.items()]
    return Chart(ChartKind.COLUMN, title, table, series, "Period", height=200)
