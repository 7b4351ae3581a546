"""A pack's movements as inline SVG."""

from collections import defaultdict
from collections.abc import Sequence

from hscp_excel.features.export.pack import Movement, Pack
from hscp_excel.features.export.page.markup import Markup, tag
from hscp_excel.problem.schema.choices import SiteType
from hscp_excel.sheets.layout import Marker
from hscp_excel.sheets.map.drawing import GUIDE_COLOUR, LOOKS, STROKES, arrange, draw
from hscp_excel.sheets.map.labels import LINE, Label, label_width
from hscp_excel.sheets.map.points import Flows, Line, Place

_WIDTH, _HEIGHTS = 350, (150, 520)  # a phone's width, so that names are shown at their true size
_SHAPES = {
    Marker.SQUARE: "m-4.5-4.5h9v9h-9z",
    Marker.DIAMOND: "m0-6 6 6-6 6-6-6z",
    Marker.TRIANGLE: "m0-6 6 10.5h-12z",
    Marker.CIRCLE: "m-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0z",
}


class Pictures:
    """Arranged once, from the pack's own sites and those it deals with, so that sites stay put."""

    def __init__(self, pack: Pack) -> None:
        self.pack = pack
        self.is_weighed = all(movement.weight_kg for movement in pack.movements)
        self.places = list(dict.fromkeys([*pack.sites, *_ends(pack.movements)]))
        self.arrangement = arrange(self.places, self._flows(pack.movements), _WIDTH, _HEIGHTS)

    def whole_plan(self) -> Markup:
        measure = "weight" if self.is_weighed else "units"
        note = f"Thicker lines carry more {measure} than others in the same picture. {self.arrangement.note}"
        if not all(map(self.pack.owns, self.places)):
            note += " Hollow markers are sites of others."
        kinds = [kind for kind in SiteType if any(place.type is kind for place in self.places)]
        key = [
            tag("span", tag("svg", _marker(kind, 7, 7), viewBox="0 0 14 14", aria_hidden="true"), kind)
            for kind in kinds
        ]
        return self._figure(
            "All flows", self.pack.movements, self.places, tag("span", key, class_="key"), note
        )

    def of(self, title: str, movements: Sequence[Movement]) -> Markup:
        return self._figure(title, movements, _ends(movements))

    def _flows(self, movements: Sequence[Movement]) -> Flows:
        flows: dict[tuple[Place, Place], float] = defaultdict(float)
        for movement in movements:
            load = movement.weight_kg if self.is_weighed else sum(load.quantity for load in movement.loads)
            flows[movement.origin, movement.destination] += load or 0
        return flows

    def _figure(
        self, title: str, movements: Sequence[Movement], places: Sequence[Place], *caption: str
    ) -> Markup:
        arrangement = self.arrangement
        drawing = draw(arrangement, self._flows(movements), places)
        own = {arrangement.spots[place] for place in places if self.pack.owns(place)}
        picture = tag(
            "svg",
            [_lines(lines, *stroke) for stroke, lines in zip(STROKES, drawing.flows, strict=True)],
            _lines(drawing.guides, 0.7, GUIDE_COLOUR),
            [_marker(spot.type, spot.x, spot.y, spot.name, spot in own) for spot in drawing.spots],
            map(_label, drawing.labels),
            viewBox=f"0 0 {arrangement.width} {arrangement.height}",
            role="img",
            aria_label=title,
        )
        parts = [f"{part} " if type(part) is str else part for part in (*caption, drawing.left_out) if part]
        return tag("figure", picture, tag("figcaption", parts) if parts else None)


def _ends(movements: Sequence[Movement]) -> list[Place]:
    return [place for movement in movements for place in (movement.origin, movement.destination)]


def _lines(lines: Sequence[Line], width: float, colour: str) -> Markup | None:
    path = "".join("M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in line) for line in lines)
    return tag("path", d=path, stroke=colour, stroke_width=width, fill="none") if path else None


def _marker(kind: SiteType, x: float, y: float, name: str = "", is_own: bool = True) -> Markup:
    marker, colour = LOOKS[kind]
    return tag(
        "path",
        tag("title", name) if name else None,
        d=f"M{x:.1f},{y:.1f}{_SHAPES[marker]}",
        fill=colour if is_own else "#fff",
        stroke="#fff" if is_own else colour,
        stroke_width=0.7 if is_own else 1.6,
    )


def _label(label: Label) -> list[Markup]:
    """Each line is fitted to the room kept for it, because the reader's font may be of any width."""
    left, top, right, _ = label.box
    x, anchor = {1: (left + 1, "start"), 0: (label.x, "middle"), -1: (right - 1, "end")}[label.side]
    return [
        tag(
            "text",
            line,
            x=f"{x:.1f}",
            y=f"{top + LINE * (index + 0.78):.1f}",
            text_anchor=anchor,
            textLength=f"{label_width(line) - 2:.1f}",
            lengthAdjust="spacingAndGlyphs",
        )
        for index, line in enumerate(label.lines)
    ]
