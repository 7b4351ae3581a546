"""The picture of the network. On Summary it is a native chart, so Excel sets the names, in any script."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, cycle, islice, pairwise

import numpy as np

from hscp_excel.plan.plan import Plan
from hscp_excel.problem.problem import Floats, Problem
from hscp_excel.problem.schema.choices import Measure, SiteType
from hscp_excel.sheets.layout import Chart, ChartKind, Series
from hscp_excel.sheets.map.drawing import GUIDE_COLOUR, LOOKS, STROKES, Drawing, arrange, draw
from hscp_excel.sheets.map.labels import LINE, Label
from hscp_excel.sheets.map.plot import Plot
from hscp_excel.sheets.map.points import Arrangement, Flows, Place, places_of
from hscp_excel.sheets.styles import PALETTE

MAP_WIDTH, _HEIGHTS = 660, (320, 560)  # in a lower chart, LibreOffice wraps the names again
_TITLE, _LEGEND = 38, 36  # pixels kept clear above and below the drawing
_MOST_MAPS = 12
_PLAIN = Series(y=1, marker=None, in_legend=False)


def network_block(plan: Plan) -> Chart:
    """Every site, and all that the plan still sends between them. `alt` is the caption to set below it."""
    places = places_of(plan.problem)
    sent = plan.decisions.shipments[:, :, plan.problem.first_period :].sum(axis=2)
    flows, measure = flows_of(plan.problem, sent, places)
    arrangement = arrange(places, flows, MAP_WIDTH, _HEIGHTS)
    drawing = draw(arrangement, flows, places)
    loads = f"Thicker lines carry more {measure}." if flows else "Nothing is sent."
    note, plot = " ".join(filter(None, (loads, arrangement.note, drawing.left_out))), flow_lines(drawing)
    return map_chart("Where the goods go", plot, arrangement, drawing, note)


def rounds_blocks(plan: Plan) -> Iterator[Chart]:
    """For the next period that has rounds, a map of each store's, with a colour for each round."""
    problem, places = plan.problem, places_of(plan.problem)
    to_come = [each for each in plan.decisions.rounds if each.period >= problem.first_period]
    of_store: dict[Place, dict[str, Flows]] = defaultdict(dict)
    for each in (each for each in to_come if each.period == to_come[0].period):
        store, stops = (
            places[problem.origin[each.routes[0]]],
            (places[problem.destination[r]] for r in each.routes),
        )
        of_store[store][each.name] = dict.fromkeys(pairwise([store, *stops, store]), 1.0)
    for store, rounds in islice(of_store.items(), _MOST_MAPS):
        legs = {leg: 1.0 for flows in rounds.values() for leg in flows}
        visited, plot = list(dict.fromkeys(start for start, _ in legs)), Plot()
        arrangement = arrange(
            visited, {(store, stop): 1.0 for stop in visited if stop != store}, MAP_WIDTH, _HEIGHTS
        )
        for (name, flows), colour in zip(rounds.items(), cycle(PALETTE)):
            lines = draw(arrangement, flows, (start for start, _ in flows)).flows
            look = replace(
                _PLAIN, name=name, colour=colour, line_width=1.75, in_legend=len(rounds) <= len(PALETTE)
            )
            plot.add(look, [*chain(*lines)])
        title = f"Rounds from {store.name} in period {to_come[0].period + 1}"
        yield map_chart(title, plot, arrangement, draw(arrangement, legs, visited), title)


def flow_lines(drawing: Drawing) -> Plot:
    plot = Plot()
    for (width, colour), lines in zip(STROKES, drawing.flows, strict=True):
        plot.add(replace(_PLAIN, name="Flows", colour=colour, line_width=width * 0.75), lines)
    return plot


def map_chart(
    title: str,
    plot: Plot,
    arrangement: Arrangement,
    drawing: Drawing,
    alt: str,
    legend: Mapping[SiteType, str] | None = None,
) -> Chart:
    plot.add(replace(_PLAIN, name="Guides", colour=GUIDE_COLOUR, line_width=0.5), drawing.guides)
    for kind, (marker, colour) in LOOKS.items():
        size = 4 if kind is SiteType.AREA and len(drawing.spots) > 100 else 7
        look = Series(
            y=1,
            name=legend[kind] if legend else kind.label,
            colour=colour,
            line_width=0,
            marker=marker,
            marker_size=size,
        )
        plot.add(look, [[(spot.x, spot.y) for spot in drawing.spots if spot.type is kind]])
    plot.add_names(
        [(line.x, line.y, line.lines[0]) for label in drawing.labels for line in _single_lines(label)]
    )
    depth = arrangement.height + _LEGEND
    return Chart(
        ChartKind.SCATTER,
        title,
        *plot.result(),
        x_range=(0, MAP_WIDTH),
        y_range=(-depth, _TITLE),
        axes=False,
        width=MAP_WIDTH,
        height=depth + _TITLE,
        alt=alt,
    )


def flows_of(problem: Problem, sent: Floats, places: Sequence[Place]) -> tuple[Flows, str]:
    """From [route, item], with what they are measured in."""
    kg = problem.size_in(Measure.KG)
    is_weighed = bool(kg[sent.any(axis=0)].all())
    loads = sent @ kg if is_weighed else sent.sum(axis=1)
    flows: dict[tuple[Place, Place], float] = defaultdict(float)
    for route in np.flatnonzero(loads):
        flows[places[problem.origin[route]], places[problem.destination[route]]] += float(loads[route])
    return flows, "weight" if is_weighed else "units"


def _single_lines(label: Label) -> list[Label]:
    lines = [
        Label(label.x, label.y - label.height / 2 + LINE * (index + 0.5), (text,))
        for index, text in enumerate(label.lines)
    ]
    return [line._replace(x=line.x - label.side * (label.width - line.width) / 2) for line in lines]
