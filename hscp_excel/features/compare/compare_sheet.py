"""The Compare sheet."""

from collections.abc import Callable, Sequence
from typing import Any

from hscp_excel import words
from hscp_excel.features.compare.comparison import ScenarioResult, difference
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
    score_note,
    small_print,
)
from hscp_excel.questions.measures import Measures, are_told_apart
from hscp_excel.sheets.layout import (
    Block,
    Chart,
    ChartKind,
    Column,
    Entry,
    Heading,
    Kind,
    Marked,
    Paragraph,
    Plain,
    Series,
    Sheet,
    SideBySide,
    Table,
    Tone,
)
from hscp_excel.sheets.results.long_tables import in_currency

_OTHER_SCORE = "Scored differently"


def compare_answer(results: Sequence[ScenarioResult], notes: Sequence[str]) -> Answer:
    base = results[0]
    lines = [_headline(results), *(f"{r.scenario.name}: {_outcome(base, r)}" for r in results)]
    solved = [result.measures for result in results if result.measures]
    blocks: list[Block] = [
        Paragraph(lines[0], Tone.STRONG),
        *alerts(notes),
        _table(results),
        small_print(
            COVERAGE_NOTE,
            "The Gini index is 0 when all areas have the same coverage, and nears 1 when one has it all.",
            score_note(base.scenario.problem),
            GAP_NOTE,
            "Too close to say: a longer search could change which of the two scores is better.",
            "Scored differently: the scenario changes what counts, such as Fairness, so go by coverage."
            * any(_verdict(base, result) == _OTHER_SCORE for result in results),
        ),
        *(_charts(results) if len(solved) > 1 else []),
        Heading("What each scenario changes"),
        *(Paragraph(f"{r.scenario.name}: {'; '.join(r.scenario.changes)}.") for r in results[1:]),
    ]
    stamp = inputs_stamp(solved[0].plan) if solved else ""
    data = {"scenarios": [_data(base, result) for result in results]}
    return Answer(Sheet("Compare", blocks, stamp=stamp, landscape=len(results) > 6), lines, data)


def _headline(results: Sequence[ScenarioResult]) -> str:
    solved = [(r.measures, r.scenario.name) for r in results if r.measures]
    if len(solved) < 2:
        return "There are too few plans to compare."
    (low, worst), (high, best) = (pick(solved, key=lambda s: round(s[0].coverage, 6)) for pick in (min, max))
    least, most = fine_percent(low.coverage), fine_percent(high.coverage)
    if least == most:
        return f"Coverage is {most} in all {len(solved)} plans."
    if not are_told_apart(low, high):
        return f"Coverage runs from {least} to {most}, but that is within the plans' gaps and ranks nothing."
    return f"Coverage runs from {least} ({worst}) to {most} ({best})."


def _outcome(base: ScenarioResult, result: ScenarioResult) -> str:
    if not (m := result.measures):
        return f"{result.status}."
    spent = words.money(m.plan.ledger.money, m.plan.problem.settings.currency)
    verdict = _verdict(base, result)
    worst = f"worst served {m.worst_area} ({fine_percent(m.worst_coverage)})"
    return f"{fine_percent(m.coverage)} of need for {spent}; {worst}." + f" {verdict}." * bool(verdict)


def _verdict(base: ScenarioResult, result: ScenarioResult) -> str:
    if not result.measures:
        return result.status.capitalize()
    if result is base or not base.measures:
        return ""
    if not (found := difference(base, result)):
        return _OTHER_SCORE
    return "Too close to say" if found.is_within_gaps else "Better" if found.amount < 0 else "Worse"


def _table(results: Sequence[ScenarioResult]) -> Table:
    base, problem = results[0], results[0].scenario.problem

    def row(label: str, kind: Kind, figure: Callable[[Measures], Plain]) -> list[Entry]:
        return [label, *(Marked(figure(r.measures), kind) if r.measures else None for r in results)]

    def share_of(item: int) -> Callable[[Measures], Plain]:
        return lambda m: float(m.delivered[item] / m.needed[item]) if m.needed[item] else None

    differences = [difference(base, result) for result in results]
    rows: list[list[Entry]] = [
        row("Coverage", Kind.GAP, lambda m: m.coverage),
        *(row(f"Coverage of {item.name}", Kind.GAP, share_of(n)) for n, item in enumerate(problem.items)),
        row("Worst-served area", Kind.TEXT, lambda m: m.worst_area if m.worst_coverage < 1 else "All met"),
        row("Its coverage", Kind.GAP, lambda m: m.worst_coverage),
        row("Gini index of coverage", Kind.MONEY, lambda m: m.gini),
        row(in_currency("Money", problem), Kind.WHOLE, lambda m: m.plan.ledger.money),
        row("of which logistics", Kind.WHOLE, lambda m: m.plan.ledger.logistics),
        row("of which fleet", Kind.WHOLE, lambda m: m.plan.ledger.fleet),
        row("Deprivation", Kind.WHOLE, lambda m: m.plan.ledger.deprivation),
        row("Score", Kind.WHOLE, lambda m: m.plan.objective),
        ["Score less the base's", *(Marked(d.amount, Kind.WHOLE) if d else None for d in differences)],
        ["Against the base", *(_marked(_verdict(base, result)) for result in results)],
        ["Gap", *(gap_entry(r.measures.plan) if r.measures else None for r in results)],
    ]
    strong = ("Coverage", in_currency("Money", problem), "Deprivation")
    return Table(
        [Column("Measure"), *(Column(result.scenario.name, Kind.WHOLE, width=14) for result in results)],
        rows,
        tones=[Tone.STRONG if row[0] in strong else Tone.PLAIN for row in rows],
    )


def _marked(verdict: str) -> Entry:
    tones = {"Better": Tone.GOOD, "Worse": Tone.BAD, "No plan": Tone.BAD, "Too close to say": Tone.WARNING}
    return Marked(verdict, tone=tones.get(verdict, Tone.PLAIN)) if verdict else None


def _charts(results: Sequence[ScenarioResult]) -> list[Block]:
    money = in_currency("Money", results[0].scenario.problem)
    shares = (Column(header, Kind.SHARE) for header in ("All areas", "Worst-served area"))
    rows = [
        (result.scenario.name, m.coverage, m.worst_coverage, m.plan.ledger.money)
        for result in results
        if (m := result.measures)
    ]
    table = Table([Column("Scenario"), *shares, Column(money, Kind.WHOLE)], rows)
    are_few = len(rows) <= 4
    kind, height = (ChartKind.COLUMN, 240) if are_few else (ChartKind.BAR, 110 + 30 * len(rows))
    charts = [
        Chart(kind, "Coverage", table, [Series(1), Series(2)], y_range=(0, 1), height=height),
        Chart(kind, money, table, [Series(3)], y_range=from_zero(max(row[3] for row in rows)), height=height),
    ]
    return [SideBySide(charts)] if are_few else [*charts]


def _data(base: ScenarioResult, result: ScenarioResult) -> dict[str, Any]:
    found = difference(base, result)
    figures = (
        plan_data(result.measures) if result.measures else {"status": result.status, "reason": result.why}
    )
    against = {"difference": found and found.amount, "within_gaps": found and found.is_within_gaps}
    return {"name": result.scenario.name, **figures, **against}
