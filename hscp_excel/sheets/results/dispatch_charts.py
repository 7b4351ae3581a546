"""Each vehicle's week as a chart, and the next rounds as maps."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from hscp_excel.plan.plan import Plan
from hscp_excel.plan.timetable.duties import Duty
from hscp_excel.sheets.layout import Block, Chart, ChartKind, PageBreak, Paragraph, Series, Sheet, Tone
from hscp_excel.sheets.map import rounds_blocks
from hscp_excel.sheets.map.labels import LINE, label_width
from hscp_excel.sheets.map.plot import Plot
from hscp_excel.sheets.map.points import Polyline
from hscp_excel.sheets.results.dispatch import DISPATCH_SHEET, day_name, vehicle_name
from hscp_excel.sheets.styles import PALETTE, RULE

CHARTS_SHEET = "Dispatch charts"
_WEEKS = 2  # later ones will have been planned again before they come
_MOST_ROWS = 18  # in one chart, so that it fits a page
_WIDTH, _LEFT, _TOP, _ROW = 980, 190, 66, 27  # pixels
_DAY = (_WIDTH - _LEFT - 10) / 7
_BARS = {"To areas": PALETTE[0], "Between stores": PALETTE[2], "Empty move": "#A6A6A6", "Late": "#C00000"}


def charts_sheet(plan: Plan) -> Sheet:
    timetable, note = (
        plan.dispatch,
        f"The next {_WEEKS} weeks, and the next rounds. {DISPATCH_SHEET} lists every trip.",
    )
    first = int(timetable.days[0].first_day_of(plan.problem.first_period))
    weeks = [chart for day in range(first, first + 7 * _WEEKS, 7) for chart in _week(plan, day)]
    blocks: list[Block] = [Paragraph(note, Tone.NOTE)]
    for block in (*weeks, *rounds_blocks(plan)):
        if not isinstance(blocks[-1], Paragraph) and not isinstance(block, Paragraph):
            blocks.append(PageBreak())
        blocks.append(block)
    return Sheet(CHARTS_SHEET, blocks, landscape=True)


def _span(plan: Plan, duty: Duty) -> tuple[float, float]:
    days = plan.dispatch.days[duty.vehicle]
    return days.day_at(duty.leaves), days.day_at(duty.ends, is_end=True)


def _week(plan: Plan, first: int) -> Iterator[Chart]:
    duties = [
        d
        for d in plan.dispatch.duties
        if d.number and (span := _span(plan, d))[0] < first + 7 and span[1] > first
    ]
    rows = [list(own) for _, own in groupby(duties, lambda duty: (duty.vehicle, duty.number))]
    for start in range(0, len(rows), _MOST_ROWS):
        yield _chart(plan, first, rows[start : start + _MOST_ROWS])


def _chart(plan: Plan, first: int, rows: Sequence[Sequence[Duty]]) -> Chart:
    problem, plot, foot = plan.problem, Plot(), _TOP + _ROW * len(rows)
    days = [day_name(plan.dispatch.days[0].moment_of_day(first + day)) for day in range(7)]
    names = [(_LEFT + (day + 0.5) * _DAY, _TOP - 10.0, name) for day, name in enumerate(days)]
    bars: dict[str, list[Polyline]] = {kind: [] for kind in _BARS}
    for row, duties in enumerate(rows):
        y, name = _TOP + _ROW * (row + 0.75), vehicle_name(problem, duties[0])
        while label_width(name) > _LEFT - 12:
            name = f"{name[:-9].rstrip('…')[:-1]}…{name[-8:]}"
        names.append((_LEFT - 8 - label_width(name) / 2, y - 4, name))
        for duty in duties:
            left, right = (_LEFT + _DAY * min(7, max(0, day - first)) for day in _span(plan, duty))
            kind = (
                "Empty move"
                if not duty.trip
                else "To areas"
                if problem.is_area[duty.stops[0]]
                else "Between stores"
            )
            bars["Late" if duty.is_late else kind].append(((left + 2, y), (max(left + 3, right - 3), y)))
            labels = (_first_stop(plan, duty), duty.trip.name) if duty.trip else ()
            if fitting := [label for label in labels if label_width(label) < right - left]:
                names.append(((left + right) / 2, y - LINE + 2, fitting[0]))
    plain = Series(y=1, marker=None, in_legend=False)
    edges = [((x, _TOP - 18.0), (x, foot + 4.0)) for x in (_LEFT + day * _DAY for day in range(8))]
    plot.add(replace(plain, name="Days", colour=RULE, line_width=0.75), edges)
    for kind, lines in bars.items():
        plot.add(replace(plain, name=kind, colour=_BARS[kind], line_width=4.5, in_legend=True), lines)
    plot.add_names(names)
    title, height = f"Each vehicle's week: {days[0]} to {days[-1]}", foot + 44
    return Chart(
        ChartKind.SCATTER,
        title,
        *plot.result(),
        x_range=(0, _WIDTH),
        y_range=(-height, 0),
        axes=False,
        width=_WIDTH,
        height=height,
    )


def _first_stop(plan: Plan, duty: Duty) -> str:
    return plan.problem.sites[duty.stops[0]].name + f" +{len(duty.stops) - 1}" * (len(duty.stops) > 1)
