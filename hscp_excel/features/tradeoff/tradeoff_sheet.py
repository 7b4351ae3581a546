"""The Trade-off sheet."""

from collections.abc import Sequence
from typing import cast

from hscp_excel import words
from hscp_excel.features.tradeoff.curves import CurvePoint, Tradeoff
from hscp_excel.plan.ledger import tally
from hscp_excel.plan.plan import Plan
from hscp_excel.questions.answer import (
    COVERAGE_NOTE,
    GAP_NOTE,
    Answer,
    alerts,
    fine_percent,
    from_zero,
    gap_entry,
    inputs_stamp,
    plan_data,
    small_print,
)
from hscp_excel.questions.measures import Measures, are_told_apart
from hscp_excel.questions.solves import with_settings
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

_MONEY, _DEPRIVATION, _DEPTH = 1, 2, 5  # columns of the tables


def tradeoff_answer(tradeoff: Tradeoff, notes: Sequence[str]) -> Answer:
    lines = _lines(tradeoff)
    blocks: list[Block] = [
        Paragraph(lines[0], Tone.STRONG),
        *alerts(notes),
        Paragraph(" ".join(lines[1:])),
        *_money(tradeoff),
        *(_fairness(tradeoff) if tradeoff.by_fairness else _equity(tradeoff)),
        small_print(
            "Deprivation is a score for unmet need, not money: less is better.", COVERAGE_NOTE, GAP_NOTE
        ),
    ]
    varied = tradeoff.varied.lower().replace(" ", "_")
    data = {
        "base": plan_data(tradeoff.base),
        "money": [{varied: point.value, **plan_data(point.measures)} for point in tradeoff.money],
        "equity": [
            {
                "equity_tolerance": point.measures.plan.problem.settings.equity_tolerance,
                "fairness": point.measures.plan.problem.settings.fairness,
                **plan_data(point.measures),
            }
            for point in tradeoff.equity
        ],
    }
    return Answer(Sheet("Trade-off", blocks, stamp=inputs_stamp(tradeoff.base.plan)), lines, data)


def _lines(tradeoff: Tradeoff) -> list[str]:
    def buys(measures: Measures) -> str:
        spent = words.money(measures.plan.ledger.money, measures.plan.problem.settings.currency)
        return f"meets {fine_percent(measures.coverage)} of need for {spent}"

    lines = [f"As it stands, the plan {buys(tradeoff.base)}."]
    for point in dict.fromkeys([len(tradeoff.money) // 2, len(tradeoff.money) - 1] if tradeoff.money else []):
        value, measures = tradeoff.money[point].value, tradeoff.money[point].measures
        setting = "no Budget" if value is None else f"{tradeoff.varied} {words.number(value)}"
        lines.append(f"With {setting} it {buys(measures)}.")
    lines += _if_unsure(tradeoff.money[len(tradeoff.money) // 2 :])
    if len(tradeoff.equity) > 1:
        for end in (tradeoff.equity[0], tradeoff.equity[-1]):
            value, measures = end.value or 0, end.measures
            if tradeoff.by_fairness:
                setting = f"Fairness {words.number(value)}"
            else:
                setting = f"Equity tolerance {words.percent(value)}"
            worst = f"the worst-served area gets {fine_percent(measures.worst_coverage)}"
            lines.append(f"With {setting} it {buys(measures)}, and {worst}.")
        lines += _if_unsure(tradeoff.equity)
    return lines


def _if_unsure(points: Sequence[CurvePoint]) -> list[str]:
    """Of the first and the last."""
    ends = [point.measures for point in (*points[:1], *points[1:][-1:])]
    is_unsure = len(ends) == 2 and any(m.open_gap for m in ends) and not are_told_apart(*ends)
    return ["The difference between those two is within their gaps."] * is_unsure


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
                gap_entry(m.plan),
            )
            for value, m in rows
        ],
        tones=[Tone.STRONG if measures.plan is base.plan else Tone.PLAIN for _, measures in rows],
    )


def _money(tradeoff: Tradeoff) -> list[Block]:
    def value(point: CurvePoint) -> Entry:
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
    return [
        Heading("Equity tolerance against both"),
        _side_by_side(table, (_DEPRIVATION, _MONEY), 1),
        table,
        small_print(
            "A low tolerance keeps areas level; 100% turns the rule off. The bold row is your setting."
        ),
    ]


def _fairness(tradeoff: Tradeoff) -> list[Block]:
    """Fairness is part of the score, so each plan's is split into two parts that do not depend on it."""

    def deprivation(plan: Plan, fairness: float) -> float:
        return tally(with_settings(plan.problem, fairness=fairness), plan.decisions).deprivation

    columns = [
        Column("Fairness", Kind.QUANTITY),
        Column(in_currency("Money", tradeoff.base.plan.problem), Kind.WHOLE),
        Column("Plain deprivation", Kind.WHOLE, width=12),
        Column("Coverage", Kind.SHARE),
        Column("Lowest area coverage", Kind.SHARE, width=14),
        Column("Depth of shortages", Kind.WHOLE, width=12),
        Column("Gap", Kind.GAP),
    ]
    rows: list[tuple[Entry, ...]] = []
    for point in tradeoff.equity:
        m, plain = point.measures, deprivation(point.measures.plan, 0)
        depth = deprivation(m.plan, 1) - plain
        rows.append(
            (point.value, m.plan.ledger.money, plain, m.coverage, m.worst_coverage, depth, gap_entry(m.plan))
        )
    tones = [Tone.STRONG if point.measures is tradeoff.base else Tone.PLAIN for point in tradeoff.equity]
    table = Table(columns, rows, tones=tones)
    return [
        Heading("What Fairness costs, and what it buys"),
        _side_by_side(table, (_DEPRIVATION, _DEPTH), max(point.value or 0 for point in tradeoff.equity)),
        table,
        small_print(
            "Plain deprivation counts all unmet need alike. Depth of shortages is what Fairness 1 adds.",
            "It is high where an area goes almost without. The bold row is your setting.",
        ),
    ]


def _side_by_side(table: Table, figures: Sequence[int], most: float) -> SideBySide:
    """A chart of each of these columns against the first."""
    return SideBySide(
        [
            Chart(
                ChartKind.SCATTER,
                table.columns[y].header,
                table,
                [Series(y)],
                table.columns[0].header,
                x_range=(0, most),
                y_range=from_zero(max(cast(float, row[y]) for row in table.rows)),
                height=220,
            )
            for y in figures
        ]
    )
