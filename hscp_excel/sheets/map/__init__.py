"""The picture of the network. On Summary it is a native chart, so Excel sets the names, in any script."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hscp_excel.plan.plan import Plan
from hscp_excel.problem.schema.choices import Measure, SiteType
from hscp_excel.sheets.layout import Chart, ChartKind, Column, Kind, Plain, Series, Table
from hscp_excel.sheets.map.drawing import GUIDE_COLOUR, LOOKS, STROKES, Drawing, arrange, draw
from hscp_excel.sheets.map.labels import LINE, Label
from hscp_excel.sheets.map.points import Flows, Line, Place, places_of

_WIDTH, _HEIGHTS = 660, (320, 560)  # in a lower chart, LibreOffice wraps the names again
_TITLE, _LEGEND = 38, 36  # pixels kept clear above and below the drawing
_COLUMNS = (Column("Across", Kind.QUANTITY), Column("Up", Kind.QUANTITY), Column("Name"))


def network_block(plan: Plan) -> Chart:
    """Every site, and all that the plan still sends between them. `alt` is the caption to set below it."""
    places = places_of(plan.problem)
    flows, measure = _flows(plan, places)
    arrangement = arrange(places, flows, _WIDTH, _HEIGHTS)
    drawing = draw(arrangement, flows, places)
    loads = f"Thicker lines carry more {measure}." if flows else "Nothing is sent."
    note = " ".join(filter(None, (loads, arrangement.note, drawing.left_out)))
    depth = arrangement.height + _LEGEND
    table, series = _plotted(drawing)
    return Chart(
        ChartKind.SCATTER,
        "Where the goods go",
        table,
        series,
        x_range=(0, _WIDTH),
        y_range=(-depth, _TITLE),
        axes=False,
        width=_WIDTH,
        height=depth + _TITLE,
        alt=note,
    )


def _flows(plan: Plan, places: Sequence[Place]) -> tuple[Flows, str]:
    problem = plan.problem
    sent = plan.decisions.shipments[:, :, problem.first_period :].sum(axis=2)
    kg = problem.size_in(Measure.KG)
    is_weighed = bool(kg[sent.any(axis=0)].all())
    loads = sent @ kg if is_weighed else sent.sum(axis=1)
    flows: dict[tuple[Place, Place], float] = defaultdict(float)
    for route in np.flatnonzero(loads):
        flows[places[problem.origin[route]], places[problem.destination[route]]] += float(loads[route])
    return flows, "weight" if is_weighed else "units"


def _plotted(drawing: Drawing) -> tuple[Table, list[Series]]:
    rows: list[tuple[Plain, Plain, Plain]] = []
    series = []

    def add(look: Series, lines: Sequence[Line], names: Sequence[str] = ()) -> None:
        start, texts = len(rows), iter(names)
        for line in filter(None, lines):
            if len(rows) > start:
                rows.append((None, None, None))
            rows.extend((round(x, 1), round(-y, 1), next(texts, None)) for x, y in line)
        if len(rows) > start:
            series.append(replace(look, rows=range(start, len(rows))))

    plain = Series(y=1, marker=None, in_legend=False)
    for (width, colour), lines in zip(STROKES, drawing.flows, strict=True):
        add(replace(plain, name="Flows", colour=colour, line_width=width * 0.75), lines)
    add(replace(plain, name="Guides", colour=GUIDE_COLOUR, line_width=0.5), drawing.guides)
    for kind, (marker, colour) in LOOKS.items():
        size = 4 if kind is SiteType.AREA and len(drawing.spots) > 100 else 7
        look = Series(y=1, name=kind.label, colour=colour, line_width=0, marker=marker, marker_size=size)
        add(look, [[(spot.x, spot.y) for spot in drawing.spots if spot.type is kind]])
    # A chart sets a label just above its point, so each line of a name gets an unseen point below it.
    lines_of_names = [line for label in drawing.labels for line in _single_lines(label)]
    add(
        replace(plain, name="Names", line_width=0, labels=2),
        [[(line.x, line.y + LINE / 2 + 4) for line in lines_of_names]],
        [line.lines[0] for line in lines_of_names],
    )
    return Table(_COLUMNS, rows), series


def _single_lines(label: Label) -> list[Label]:
    lines = [
        Label(label.x, label.y - label.height / 2 + LINE * (index + 0.5), (text,))
        for index, text in enumerate(label.lines)
    ]
    return [line._replace(x=line.x - label.side * (label.width - line.width) / 2) for line in lines]
