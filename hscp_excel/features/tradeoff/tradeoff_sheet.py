"""The Trade-off sheet."""

from collections.abc import Sequence

from hscp_excel import words
from hscp_excel.features.tradeoff.curves import Point, Tradeoff
from hscp_excel.questions.answer import (
    COVERAGE_NOTE,
    GAP_NOTE,
    Answer,
    alerts,
    fine_percent,
    from_zero,
    inputs_stamp,
    plan_data,
    small_print,
)
from hscp_excel.questions.measures import Measures
from hscp_excel.sheets.layout import (
    Block,
    Chart,
    ChartKind,
    Column,
    Entry,
    Heading,
    Kind,
    Marked,
    Marker,
    Paragraph,
    Series,
    Sheet,
    SideBySide,
    Table,
    Tone,
)
from hscp_excel.sheets.results.long_tables import in_currency

_MONEY, _DEPRIVATION = 1, 2  # columns of both tables


def tradeoff_answer(tradeoff: Tradeoff, notes: Sequence[str]) -> Answer:
    lines = _lines(tradeoff)
    blocks: list[Block] = [
        Paragraph(lines[0], Tone.STRONG),
        *alerts(notes),
        Paragraph(" ".join(lines[1:])),
        *_money(tradeoff),
        *_equity(tradeoff),
        small_print(
            "Deprivation is a score for unmet need, not money: less is better.", COVERAGE_NOTE, GAP_NOTE
        ),
    ]
    varied = tradeoff.varied.lower().replace(" ", "_")
    data = {
        "base": plan_data(tradeoff.base),
        "money": [{varied: point.value, **plan_data(point.measures)} for point in tradeoff.money],
        "equity": [
            {"equity_tolerance": point.value, **plan_data(point.measures)} for point in tradeoff.equity
        ],
    }
    return Answer(Sheet("Trade-off", blocks, stamp=inputs_stamp(tradeoff.base.plan)), lines, data)


def _lines(tradeoff: Tradeoff) -> list[str]:
    def buys(measures: Measures) -> str:
        spent = words.money(measures.plan.ledger.money, measures.plan.problem.settings.currency)
        return f"meets {fine_percent(measures.coverage)} of need for {spent}"

    lines = [f"As it stands, the plan {buys(tradeoff.base)}."]
    if len(tradeoff.money) > 2:
        middle = tradeoff.money[len(tradeoff.money) // 2]
        lines.append(f"With {tradeoff.varied} {words.number(middle.value or 0)} it {buys(middle.measures)}.")
    if tradeoff.money:
        least = min(tradeoff.money, key=lambda point: point.measures.plan.ledger.deprivation).measures
        lines.append(f"The plan with the least deprivation {buys(least)}.")
    if len(tradeoff.equity) > 1:
        lines += [
            f"With Equity tolerance {words.percent(point.value or 0)} it {buys(point.measures)}, and the "
            f"worst-served area gets {fine_percent(point.measures.worst_coverage)}."
            for point in (tradeoff.equity[0], tradeoff.equity[-1])
        ]
    return lines


def _table(first: Column, rows: Sequence[tuple[Entry, Measures]], base: Measures) -> Table:
    columns = [
        first,
        Column(in_currency("Money", base.plan.problem), Kind.WHOLE),
        Column("Deprivation", Kind.WHOLE),
        Column("Coverage", Kind.SHARE),
        Column("Lowest area coverage", Kind.SHARE, width=14),
        Column("Gap", Kind.GAP),
    ]
    return Table(
        columns,
        [
            (
                value,
                m.plan.ledger.money,
                m.plan.ledger.deprivation,
                m.coverage,
                m.worst_coverage,
                words.shown_gap(m.plan.gap),
            )
            for value, m in rows
        ],
        tones=[Tone.STRONG if measures.plan is base.plan else Tone.PLAIN for _, measures in rows],
    )


def _money(tradeoff: Tradeoff) -> list[Block]:
    def value(point: Point) -> Entry:
        return "No limit" if point.value is None else Marked(point.value, Kind.QUANTITY)

    if not (count := len(tradeoff.money)):
        return []
    rows = [*((value(point), point.measures) for point in tradeoff.money), ("As it stands", tradeoff.base)]
    table = _table(Column(tradeoff.varied, Kind.QUANTITY), rows, tradeoff.base)
    curve = Series(_DEPRIVATION, _MONEY, f"By {tradeoff.varied}", range(count))
    own = Series(
        _DEPRIVATION,
        _MONEY,
        "As it stands",
        range(count, count + 1),
        line_width=0,
        marker=Marker.DIAMOND,
        marker_size=11,
    )
    objective = "needs first" if tradeoff.varied == "Budget" else "weighted"
    x_title, title = table.columns[_MONEY].header, "What money buys"
    return [
        Heading("Money against deprivation"),
        Chart(ChartKind.SCATTER, title, table, [curve, own], x_title, "Deprivation", height=260),
        table,
        small_print(
            f"To get one of these plans, type its {tradeoff.varied} and set Objective to {objective}."
        ),
    ]


def _equity(tradeoff: Tradeoff) -> list[Block]:
    rows = [(point.value, point.measures) for point in tradeoff.equity]
    table = _table(Column("Equity tolerance", Kind.SHARE), rows, tradeoff.base)
    ledgers = [point.measures.plan.ledger for point in tradeoff.equity]
    tops = {_DEPRIVATION: max(x.deprivation for x in ledgers), _MONEY: max(x.money for x in ledgers)}
    charts = [
        Chart(
            ChartKind.SCATTER,
            table.columns[y].header,
            table,
            [Series(y)],
            "Equity tolerance",
            x_range=(0, 1),
            y_range=from_zero(top),
            height=220,
        )
        for y, top in tops.items()
    ]
    return [
        Heading("Equity tolerance against both"),
        SideBySide(charts),
        table,
        small_print(
            "A low tolerance keeps areas level; 100% turns the rule off. The bold row is your setting."
        ),
    ]
