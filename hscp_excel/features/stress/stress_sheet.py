"""The Stress sheet."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hscp_excel import words
from hscp_excel.features.stress.draws import WELL_BELOW, Played, Stress
from hscp_excel.plan.identity import stamp
from hscp_excel.problem.problem import Floats
from hscp_excel.questions.answer import (
    COVERAGE_NOTE,
    GAP_NOTE,
    Answer,
    alerts,
    fine_percent,
    gap_entry,
    small_print,
)
from hscp_excel.questions.measures import measure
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

_BAD, _GOOD = 0.05, 0.95


def stress_answer(stress: Stress, notes: Sequence[str]) -> Answer:
    base, lines = stress.base, _lines(stress)
    blocks: list[Block] = [
        Paragraph(lines[0], Tone.STRONG),
        *alerts(notes),
        Paragraph(" ".join(lines[1:])),
        _histogram(base.coverage),
        Heading("What a higher Demand level buys"),
        _levels(stress),
        small_print(
            "Each row is a plan made for that Demand level, played against the same draws.",
            "To use one, type its level in Settings and solve.",
            GAP_NOTE,
        ),
        Heading("Each area's chance of falling short"),
        _areas(stress),
        small_print(
            "Falling short: some need is never met.",
            f"Well below plan: coverage more than {100 * WELL_BELOW:g}",
            "points under what is planned. Bad case: one draw in twenty is worse.",
            "Good case: one in twenty is better.",
            COVERAGE_NOTE,
        ),
        small_print(
            f"{words.count(stress.draws, 'draw')}, seed {stress.chance.seed}. In each,",
            "all areas share one" if stress.chance.together else "every area gets its own",
            f"point {_range(stress)}, the same for all items and periods. Shipments stay as planned.",
            "An area hands out what it has, up to its need, and keeps the rest for later periods.",
        ),
    ]
    return Answer(Sheet("Stress", blocks, stamp=stamp(base.plan)), lines, _data(stress))


def _range(stress: Stress) -> str:
    if stress.spread is None:
        return "between Low and High"
    return f"within {fine_percent(stress.spread)} of Quantity"


def _lines(stress: Stress) -> list[str]:
    base = stress.base
    bad, good = map(fine_percent, np.quantile(base.coverage, [_BAD, _GOOD]))
    spread = bad if bad == good else f"{bad} to {good}"
    low, middle, high = map(fine_percent, base.if_all.values())
    lines = [
        f"In nine draws out of ten, the plan meets {spread} of need.",
        f"Demand was drawn {_range(stress)}{', for all areas together' * stress.chance.together}. "
        "If every area is at the top of its range at once, the plan "
        f"meets {high}; at Quantity, {middle}; at the bottom, {low}.",
    ]
    if stress.higher:
        base = stress.own_level
        best = max(stress.higher, key=lambda played: round(played.coverage.mean(), 3))
        unsure = measure(base.plan).open_coverage + measure(best.plan).open_coverage
        currency = stress.problem.settings.currency
        if round(best.coverage.mean(), 3) <= round(base.coverage.mean(), 3):
            lines.append("No higher Demand level that was tried gave more coverage on average.")
        elif best.coverage.mean() - base.coverage.mean() <= unsure:
            lines.append("What a higher Demand level adds to average coverage is within the plans' gaps.")
        else:
            extra = best.plan.ledger.money - base.plan.ledger.money
            lines.append(
                f"Demand level {_level(best):.0%} takes average coverage from "
                f"{fine_percent(base.coverage.mean())} to {fine_percent(best.coverage.mean())}, and costs "
                f"{words.money(abs(extra), currency)} {'more' if extra >= 0 else 'less'}."
            )
    return lines


def _level(played: Played) -> float:
    return played.plan.problem.settings.demand_level


def _histogram(coverage: Floats) -> Chart:
    points = np.round(100 * coverage, 6)
    width = next((w for w in (0.1, 0.2, 0.5, 1, 2, 5) if np.ptp(points) <= 12 * w), 10)
    band = np.minimum(np.floor(points / width + 1e-9), round(100 / width) - 1).astype(int)
    rows = [
        (f"{n * width:g} to {(n + 1) * width:g}%", float((band == n).mean()))
        for n in range(band.min(), band.max() + 1)
    ]
    table = Table([Column("Coverage"), Column("Share of draws", Kind.SHARE)], rows)
    title = "How coverage varies from draw to draw"
    return Chart(ChartKind.COLUMN, title, table, [Series(1)], "Coverage", "Share of draws", height=250)


def _levels(stress: Stress) -> Table:
    columns = [
        Column("Plan"),
        Column("Average coverage", Kind.SHARE),
        Column("Bad case", Kind.SHARE),
        Column("Good case", Kind.SHARE),
        Column("Areas short, on average", Kind.QUANTITY),
        Column(in_currency("Money", stress.problem), Kind.WHOLE),
        Column("Gap", Kind.GAP),
    ]
    is_beaten = stress.own_level is not stress.base
    remarks = {id(stress.own_level): " (solved again)", id(stress.base): " (this plan)"}
    rows: list[tuple[Any, ...]] = [
        (
            f"Demand level {_level(played):.0%}{remarks.get(id(played), '')}",
            float(played.coverage.mean()),
            *np.quantile(played.coverage, [_BAD, _GOOD]).tolist(),
            round(float(played.chance_short.sum()), 1),
            played.plan.ledger.money,
            gap_entry(played.plan),
        )
        for played in (stress.base, *[stress.own_level] * is_beaten, *stress.higher)
    ]
    return Table(columns, rows)


def _area_rows(stress: Stress, played: Played) -> list[tuple[Any, ...]]:
    bad, good = np.quantile(played.area_coverage, [_BAD, _GOOD], axis=0)
    figures = (played.area_coverage.mean(axis=0), bad, good, played.planned)
    columns = [array.tolist() for array in (*figures, played.chance_short, played.chance_well_below)]
    return list(zip((stress.problem.sites[area].name for area in stress.areas), *columns, strict=True))


def _areas(stress: Stress) -> Table:
    coverages = ("Average coverage", "Bad case", "Good case", "Planned coverage")
    columns = [
        Column("Area"),
        *(Column(header, Kind.SHARE, width=11, heat=True) for header in coverages),
        Column("Chance of falling short", Kind.SHARE, width=13),
        Column("Chance of well below plan", Kind.SHARE, width=15),
    ]
    return Table(columns, sorted(_area_rows(stress, stress.base), key=lambda row: row[2]))


def _spread_data(played: Played) -> dict[str, float]:
    p5, p50, p95 = np.quantile(played.coverage, [_BAD, 0.5, _GOOD]).tolist()
    ends = {"all_low": played.if_all[0], "all_high": played.if_all[1]}
    return {"mean": float(played.coverage.mean()), "p5": p5, "p50": p50, "p95": p95, **ends}


def _data(stress: Stress) -> dict[str, Any]:
    keys = ("area", "mean", "p5", "p95", "planned", "chance_short", "chance_well_below")
    return {
        "draws": stress.draws,
        "seed": stress.chance.seed,
        "coverage": _spread_data(stress.base),
        "areas": [dict(zip(keys, row, strict=True)) for row in _area_rows(stress, stress.base)],
        "levels": [
            {
                "demand_level": _level(played),
                "gap": played.plan.gap,
                "costs": played.plan.costs,
                "coverage": _spread_data(played),
                "areas_short": float(played.chance_short.sum()),
            }
            for played in (stress.base, *stress.higher)
        ],
    }
