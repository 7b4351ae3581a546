"""The Explain sheet."""

from collections.abc import Sequence
from typing import Any

from hscp_excel import words
from hscp_excel.features.explain.explanation import Explanation, Gain
from hscp_excel.questions.answer import (
    COVERAGE_NOTE,
    Answer,
    alerts,
    fine_percent,
    inputs_stamp,
    plan_data,
    score_note,
    small_print,
)
from hscp_excel.questions.measures import Measures
from hscp_excel.reading.parsing.text import as_text
from hscp_excel.rules.ideas import Edit, Idea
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
from hscp_excel.sheets.results.long_tables import in_currency
from hscp_excel.sheets.results.story import main_causes

_UNSURE = "within the gap"


def explain_answer(found: Explanation, notes: Sequence[str]) -> Answer:
    base, settings = found.base, found.base.plan.problem.settings
    changes = [_line(base, idea, gain) for idea, gain in found.suggestions]
    if found.suggestions and found.suggestions[0][1].is_proven:
        lead = "Best change" if found.has_clear_best else "A change that helps, though others may do as much"
        lines = [f"{lead}: {changes[0]}", *changes[1:]]
    else:
        lines = [_no_sure_change(found), *changes]
    equity: list[Block] = []
    if settings.equity_tolerance < 1:
        lines.append(_equity_line(found))
        equity = [Heading("What the equity rule costs"), Paragraph(lines[-1])]
        if (gain := found.without_equity) and gain.amount:
            equity.append(_by_item(base, gain.measures))
    blocks: list[Block] = [
        Paragraph(lines[0], Tone.STRONG),
        *alerts(notes),
        Paragraph(_as_it_stands(base)),
        *(_suggestions(found) if found.suggestions else []),
        *([small_print(_others(found))] if _others(found) else []),
        *equity,
        small_print(
            COVERAGE_NOTE,
            score_note(base.plan.problem),
            "Equity tolerance is 100%, so no aid is withheld to keep areas level." * (not equity),
            "Trade-off shows what Fairness costs." * (not equity and settings.fairness > 0),
        ),
    ]
    return Answer(Sheet("Explain", blocks, stamp=inputs_stamp(base.plan)), lines, _data(found))


def _no_sure_change(found: Explanation) -> str:
    if found.suggestions:
        return "No change is proven to help: a longer search might gain as much with none."
    if not found.base.plan.ledger.unmet.any():
        return "All need is met on time, and no change was found that would improve the plan."
    if found.unfinished or found.unsettled:
        return "No change was shown to help in the time that there was."
    if found.no_help:
        return "No single change that was tried improves the plan."
    return "No change could be tried." if found.untried else "No limit is near enough for raising it to help."


def _line(base: Measures, idea: Idea, gain: Gain) -> str:
    before, after = fine_percent(base.coverage), fine_percent(gain.measures.coverage)
    coverage = f"coverage {before} to {after}" if before != after else "same coverage"
    better = f"score {fine_percent(gain.amount / base.plan.objective)} better"
    return f"{idea.title} ({better}, {coverage}{f'; {_UNSURE}' * (not gain.is_proven)})."


def _as_it_stands(base: Measures) -> str:
    plan = base.plan
    spent = words.money(plan.ledger.money, plan.problem.settings.currency)
    text = f"As it stands, the plan meets {fine_percent(base.coverage)} of need for {spent}. "
    return f"{text}{plan.possible_gain.sentence()} {main_causes(plan)}".rstrip()


def _suggestions(found: Explanation) -> list[Block]:
    base = found.base
    columns = [
        Column("Change", width=48),
        Column("Score improves by", Kind.GAP),
        Column("Coverage", Kind.GAP),
        Column("Deprivation", Kind.WHOLE),
        Column(in_currency("Money", base.plan.problem), Kind.WHOLE),
        Column("Gain"),
    ]

    def row(title: str, measures: Measures, share: float | None, verdict: str | None) -> tuple[Any, ...]:
        ledger = measures.plan.ledger
        return title, share, measures.coverage, ledger.deprivation, ledger.money, verdict

    rows = [
        row(
            f"{n}. {idea.title}",
            g.measures,
            g.amount / base.plan.objective,
            "proven" if g.is_proven else _UNSURE,
        )
        for n, (idea, g) in enumerate(found.suggestions, 1)
    ]
    tones = [Tone.PLAIN] * len(rows) + [Tone.NOTE]
    table = Table(columns, [*rows, row("As it stands", base, None, None)], tones=tones)
    bars = [Series(1, rows=range(len(rows)))]
    chart = Chart(
        ChartKind.BAR, "How much each change improves the score", table, bars, height=90 + 36 * len(rows)
    )
    unsure = not all(gain.is_proven for _, gain in found.suggestions)
    return [
        Heading("The changes that would help most"),
        table,
        small_print(
            "Each was solved by itself, so gains do not add up. The price of raising a limit is left out.",
            "Within the gap: a longer search might gain as much with no change at all." * unsure,
        ),
        *([chart] if len(rows) > 1 else []),
        Heading("What to type"),
        *(Paragraph(f"{n}. {_instruction(idea.edits)}") for n, (idea, _) in enumerate(found.suggestions, 1)),
        small_print(
            f"Type one and press {'Re-plan' if base.plan.problem.past else 'Solve'}.",
            "It starts from the plan found here, so its score will be at least as good.",
        ),
    ]


def _instruction(edits: Sequence[Edit]) -> str:
    first = edits[0]
    names = ", ".join(f"period {v}" if name == "Period" else str(v) for name, v in first.names.items())
    if first.row.index is None:
        return f"On {first.sheet}, add a row for {names} with {first.column} {as_text(first.after)}."
    return f"On {first.sheet}, in the row for {names}: {' and '.join(map(_typing, edits))}."


def _typing(edit: Edit) -> str:
    cell = f"{edit.column} (cell {edit.row.cell(edit.column)})"
    if edit.after is None:
        return f"clear {cell}"
    before, after = (
        as_text(value and edit.row.as_typed(edit.column, value)) for value in (edit.before, edit.after)
    )
    return f"change {cell} from {before} to {after}"


def _others(found: Explanation) -> str:
    lists = {"Tried, with no gain found": found.no_help, "Not settled in the time": found.unsettled}
    tried = "".join(
        f"{verdict}: {'; '.join(idea.title for idea in ideas)}. " for verdict, ideas in lists.items() if ideas
    )
    untried = f"Not tried: {words.count(found.untried, 'other change')}. Try your own on Scenarios."
    return (tried + untried * bool(found.untried)).strip()


def _equity_line(found: Explanation) -> str:
    base, gain = found.base, found.without_equity
    tolerance = base.plan.problem.settings.equity_tolerance
    if gain is None:
        return "The plan was not solved without the equity rule."
    rule = f"Without the Equity tolerance of {words.percent(tolerance)}"
    if not gain.amount:
        return f"{rule}, no better plan was found."
    free = gain.measures
    before, after = fine_percent(base.coverage), fine_percent(free.coverage)
    aid = f"stay at {before}" if before == after else f"go from {before} to {after}"
    better = (
        fine_percent(gain.amount / base.plan.objective) + " better" + f" ({_UNSURE})" * (not gain.is_proven)
    )
    then, now = (f"{fine_percent(m.worst_coverage)} ({m.worst_area})" for m in (free, base))
    return (
        f"{rule}, coverage would {aid} and the score would be {better}. "
        f"The worst-served area would get {then}, against {now} now."
    )


def _item_rows(base: Measures, free: Measures) -> list[tuple[str, float, float]]:
    names = (item.name for item in base.plan.problem.items)
    return list(zip(names, base.delivered.tolist(), free.delivered.tolist(), strict=True))


def _by_item(base: Measures, free: Measures) -> Table:
    headers = ("Delivered with the rule", "Delivered without it", "The rule costs")
    rows = [
        (name, fair, unfair, round(unfair - fair, 2 if fair < 100 else 0))
        for name, fair, unfair in _item_rows(base, free)
    ]
    return Table([Column("Item"), *(Column(header, Kind.QUANTITY) for header in headers)], rows)


def _gain_data(gain: Gain) -> dict[str, Any]:
    figures = plan_data(gain.measures)
    kept = ("objective", "costs", "coverage", "worst_area", "worst_coverage")
    return {"gain": gain.amount, "proven": gain.is_proven, **{key: figures[key] for key in kept}}


def _edit_data(edit: Edit) -> dict[str, Any]:
    place = {"sheet": edit.sheet, "cell": edit.row.cell(edit.column) or None, "row": edit.names}
    return {**place, "column": edit.column, "from": edit.before, "to": edit.after}


def _data(found: Explanation) -> dict[str, Any]:
    equity = None
    if gain := found.without_equity:
        keys = ("item", "delivered", "delivered_without")
        items = [dict(zip(keys, row, strict=True)) for row in _item_rows(found.base, gain.measures)]
        equity = {**_gain_data(gain), "items": items}
    return {
        "base": plan_data(found.base),
        "suggestions": [
            {"change": idea.title, "edits": list(map(_edit_data, idea.edits)), **_gain_data(gain)}
            for idea, gain in found.suggestions
        ],
        "equity": equity,
    }
