"""The study's workbook: the paper's Table 8 beside ours, the gaps reached, and its Figures 3 and 4."""

from collections.abc import Sequence
from statistics import mean, median

from hscp_excel.features.study.runner import InstanceResult
from hscp_excel.features.study.subsets import HORIZONS, PAPER_TOLERANCE, SIZES, TOLERANCES
from hscp_excel.plan.plan import Status
from hscp_excel.sheets.layout import (
    Block,
    Chart,
    ChartKind,
    Column,
    Entry,
    Heading,
    Kind,
    Paragraph,
    Series,
    Sheet,
    SideBySide,
    Table,
    Tone,
)
from hscp_excel.words import shown_gap

# Malmir & Zobel (2021), Table 8: mean P1, P2 and P3 at horizons 5, 10 and 15. Shown, never aimed at.
_TABLE_8 = {
    "small": ((378_000, 1_340, 790_000), (446_000, 3_480, 1_650_000), (449_887, 4_020, 2_136_500)),
    "medium": ((1_210_000, 2_180, 1_823_000), (1_113_150, 4_360, 6_238_666), (945_532, 6_420, 8_759_650)),
    "large": ((6_607_000, 1_090, 3_510_000), (9_800_000, 2_180, 18_500_000), (11_434_500, 4_050, 28_030_880)),
}
_PARTS = ("P1 logistics", "P2 fleet", "P3 deprivation", "Total")

_Cells = dict[tuple[str, int], list[InstanceResult]]


def study_sheets(results: Sequence[InstanceResult], planned: int) -> list[Sheet]:
    main = [result for result in results if result.instance.tolerance == PAPER_TOLERANCE]
    cells: _Cells = {
        (size, horizon): group
        for size in SIZES
        for horizon in HORIZONS
        if (group := [r for r in main if (r.instance.size, r.instance.horizon) == (size, horizon)])
    }
    stamp = (
        f"{len(main)} instances, seed {results[0].instance.seed}, at most {results[0].time_limit:g} s each"
    )
    unfinished: list[Block] = []
    if len(results) < planned:
        text = f"Unfinished: {len(results)} of {planned} solves. Run the same command again to go on."
        unfinished = [Paragraph(text, Tone.WARNING)]
    return [
        Sheet(
            "Table 8",
            [*unfinished, *_table_8(cells)],
            "The paper's Table 8 beside ours",
            stamp,
            landscape=True,
        ),
        Sheet("Gaps", [_gaps(cells)], "How far our plans are proven", stamp, landscape=True),
        Sheet("Figure 3", _figure_3(cells), "Deprivation by size and horizon", stamp, landscape=True),
        Sheet("Figure 4", _figure_4(results), "Deprivation by equity tolerance", stamp, landscape=True),
        Sheet("Instances", [_instances(results)], "Every solve", stamp, landscape=True),
    ]


def _papers(size: str, horizon: int) -> tuple[int, int, int]:
    return _TABLE_8[size][HORIZONS.index(horizon)]


def _table_8(cells: _Cells) -> list[Block]:
    rows = []
    for (size, horizon), group in cells.items():
        ours = [
            mean(r.logistics for r in group),
            mean(r.fleet for r in group),
            mean(r.deprivation for r in group),
        ]
        theirs = _papers(size, horizon)
        pairs = zip([*theirs, sum(theirs)], [*ours, sum(ours)], strict=True)
        counts = [
            len(group),
            sum(r.share_delivered == 0 for r in group),
            sum(r.status != Status.OPTIMAL for r in group),
        ]
        rows.append([size, horizon, *(figure for pair in pairs for figure in pair), *counts])
    columns = [
        Column(f"{part}, {whose}", Kind.WHOLE, width=14.5) for part in _PARTS for whose in ("paper", "ours")
    ]
    columns += [
        Column(name, Kind.WHOLE, width=10) for name in ("Instances", "Shipping nothing", "Not proven")
    ]
    return [
        Paragraph(
            "Means over the instances, unweighted, as in Malmir & Zobel (2021). The paper's figures "
            "cannot come from "
            "the parameters that it states, so the two are not expected to agree. Nothing is tuned "
            "towards them."
        ),
        Paragraph("P1 and P2 are 0 where every plan ships nothing."),
        Table([Column("Size"), Column("Horizon", Kind.WHOLE), *columns], rows),
    ]


def _gaps(cells: _Cells) -> Table:
    columns = [
        Column("Size"),
        *(
            Column(name, Kind.WHOLE)
            for name in ("Horizon", "Instances", "Proven optimal", "Shipping nothing")
        ),
        Column("Need delivered", Kind.SHARE),
        Column("Median gap", Kind.GAP),
        Column("Largest gap", Kind.GAP),
        Column("Median seconds", Kind.QUANTITY),
    ]
    rows: list[list[Entry]] = [
        [
            size,
            horizon,
            len(group),
            sum(r.status == Status.OPTIMAL for r in group),
            sum(r.share_delivered == 0 for r in group),
            mean(r.share_delivered for r in group),
            shown_gap(median(r.gap for r in group)),
            shown_gap(max(r.gap for r in group)),
            round(median(r.seconds for r in group), 1),
        ]
        for (size, horizon), group in cells.items()
    ]
    return Table(columns, rows)


def _figure_3(cells: _Cells) -> list[Block]:
    rows: list[list[Entry]] = [
        [
            size,
            *(mean(r.deprivation for r in cells[size, h]) if (size, h) in cells else None for h in HORIZONS),
            *(_papers(size, horizon)[2] for horizon in HORIZONS),
        ]
        for size in dict.fromkeys(size for size, _ in cells)
    ]
    columns = [
        Column(f"{whose}, T = {horizon}", Kind.WHOLE) for whose in ("Ours", "Paper") for horizon in HORIZONS
    ]
    table = Table([Column("Size"), *columns], rows)
    charts = [
        Chart(
            ChartKind.COLUMN,
            title,
            table,
            [Series(first + place, name=f"T = {horizon}") for place, horizon in enumerate(HORIZONS)],
            x_title="Size",
            y_title="Mean deprivation (P3)",
        )
        for title, first in (("Ours", 1), ("The paper's Figure 3", 1 + len(HORIZONS)))
    ]
    return [SideBySide(charts), table] if rows else [table]


def _figure_4(results: Sequence[InstanceResult]) -> list[Block]:
    """Only instances solved at all three tolerances count, so that each row compares like with like."""
    by_draw: dict[tuple[str, int, int, int], dict[float, InstanceResult]] = {}
    for result in results:
        i = result.instance
        by_draw.setdefault((i.size, i.scenario, i.horizon, i.draw), {})[i.tolerance] = result
    rows: list[list[Entry]] = []
    for size in SIZES:
        if trios := [
            trio for key, trio in by_draw.items() if key[0] == size and len(trio) == len(TOLERANCES)
        ]:
            means = [mean(trio[tolerance].deprivation for trio in trios) for tolerance in TOLERANCES]
            objectives = [mean(trio[tolerance].objective for trio in trios) for tolerance in TOLERANCES]
            rows.append(
                [size, len(trios), *means, *objectives, mean(r.gap for trio in trios for r in trio.values())]
            )
    columns = [Column(f"{what} at {t:g}", Kind.WHOLE) for what in ("P3", "Objective") for t in TOLERANCES]
    table = Table(
        [Column("Size"), Column("Instances", Kind.WHOLE), *columns, Column("Mean gap", Kind.GAP)], rows
    )
    series = [
        Series(2 + place, name=f"Tolerance {tolerance:g}") for place, tolerance in enumerate(TOLERANCES)
    ]
    chart = Chart(ChartKind.COLUMN, "Ours", table, series, x_title="Size", y_title="Mean deprivation (P3)")
    note = Paragraph(
        "The paper gives no numbers for its Figure 4. A difference smaller than the gap proves nothing."
    )
    return [note, *([chart] if rows else []), Heading("Means"), table]


def _instances(results: Sequence[InstanceResult]) -> Table:
    columns = [
        Column("Size"),
        *(Column(name, Kind.WHOLE) for name in ("Scenario", "Horizon", "Draw")),
        Column("Equity tolerance", Kind.SHARE),
        Column("Status"),
        Column("Objective", Kind.WHOLE),
        Column("Gap", Kind.GAP),
        *(Column(part, Kind.WHOLE) for part in _PARTS[:3]),
        Column("Need delivered", Kind.SHARE),
        Column("Seconds", Kind.QUANTITY),
    ]
    rows: list[list[Entry]] = [
        [
            *(
                r.instance.size,
                r.instance.scenario,
                r.instance.horizon,
                r.instance.draw,
                r.instance.tolerance,
            ),
            *(
                r.status,
                r.objective,
                shown_gap(r.gap),
                r.logistics,
                r.fleet,
                r.deprivation,
                r.share_delivered,
                round(r.seconds, 1),
            ),
        ]
        for r in results
    ]
    return Table(columns, rows, main=True)
