"""A pack's trips as inline SVG."""

from collections import defaultdict
from collections.abc import Container, Sequence
from functools import partial
from itertools import chain, pairwise

from hscp_excel.features.export.language import Language, marked
from hscp_excel.features.export.pack import Pack, Trip
from hscp_excel.features.export.page.markup import Markup, tag
from hscp_excel.problem.schema.choices import SiteType
from hscp_excel.sheets.layout import Marker
from hscp_excel.sheets.map.drawing import GUIDE_COLOUR, LOOKS, STROKES, Drawing, arrange, draw
from hscp_excel.sheets.map.labels import LINE, Label, label_width
from hscp_excel.sheets.map.points import Arrangement, Flows, Place, Polyline, Spot

_WIDTH, _HEIGHTS = 350, (150, 520)  # a phone's width, so that names are shown at their true size
_SHAPES = {
    Marker.SQUARE: "m-4.5-4.5h9v9h-9z",
    Marker.DIAMOND: "m0-6 6 6-6 6-6-6z",
    Marker.TRIANGLE: "m0-6 6 10.5h-12z",
    Marker.CIRCLE: "m-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0z",
}
KINDS = {
    SiteType.GOVERNMENT: marked("Government, port or supplier"),
    SiteType.NGO: marked("NGO"),
    SiteType.CENTRE: marked("Distribution centre"),
    SiteType.AREA: marked("Affected area"),
}


class Pictures:
    """Arranged once, from the pack's own sites and those it deals with, so that sites stay put."""

    def __init__(self, pack: Pack) -> None:
        self.pack = pack
        self.is_weighed = all(trip.weight_kg for trip in pack.trips)
        self.places = list(dict.fromkeys([*pack.sites, *_ends(pack.trips)]))
        flows, names = self._flows(pack.trips), partial(group_name, pack.language)
        self.arrangement = arrange(self.places, flows, _WIDTH, _HEIGHTS, names)

    def whole_plan(self) -> Markup:
        language = self.pack.language
        notes = map_notes(language, self.arrangement)
        if not all(map(self.pack.owns, self.places)):
            notes.append(language.say("Hollow markers are sites of others."))
        title, key = language.say("All flows"), map_key(language, self.places)
        return self._figure(title, self.pack.trips, self.places, key, *notes)

    def of(self, title: str, trips: Sequence[Trip]) -> Markup:
        return self._figure(title, list(trips), _ends(trips))

    def _flows(self, trips: Sequence[Trip], by_way: bool = False) -> Flows:
        """`by_way` takes each load past the earlier stops of its round."""
        flows: dict[tuple[Place, Place], float] = defaultdict(float)
        for trip in trips:
            load = trip.weight_kg if self.is_weighed else sum(load.quantity for load in trip.loads)
            stops = self.pack.rounds.get(trip.round, ()) if by_way else ()
            before = [stop.destination for stop in stops if stop.stop < trip.stop]
            for leg in pairwise([trip.origin, *before, trip.destination]):
                flows[leg] += load or 0
        return flows

    def _figure(self, title: str, trips: Sequence[Trip], places: Sequence[Place], *caption: str) -> Markup:
        arrangement = self.arrangement
        flows = self._flows(trips, by_way=trips is not self.pack.trips)
        drawing = draw(arrangement, flows, dict.fromkeys([*places, *chain(*flows)]))
        own = {arrangement.spots[place] for place in places if self.pack.owns(place)}
        return figure(self.pack.language, title, arrangement, drawing, own, *caption)


def group_name(language: Language, sites: int, source: Place | None) -> str:
    if source:
        return language.count("{n} site from {source}", "{n} sites from {source}", sites, source=source.name)
    return language.count("{n} other site", "{n} other sites", sites)


def map_notes(language: Language, arrangement: Arrangement) -> list[str]:
    say = language.say
    notes = [say("Thicker lines carry more than others in the same picture.")]
    if arrangement.km_per_pixel is None:
        notes.append(say("Not to scale: goods move from left to right."))
    else:
        notes.append(say("To scale, with north at the top. Lines join sites directly and are not roads."))
    if len(set(arrangement.spots.values())) < len(arrangement.spots):
        notes.append(say("Sites are grouped by their main source."))
    return notes


def map_key(language: Language, places: Sequence[Place]) -> Markup:
    kinds = [kind for kind in SiteType if any(place.type is kind for place in places)]
    markers = (tag("svg", _marker(kind, 7, 7), viewBox="0 0 14 14", aria_hidden="true") for kind in kinds)
    key = [
        tag("span", marker, language.say(KINDS[kind])) for kind, marker in zip(kinds, markers, strict=True)
    ]
    return tag("span", key, class_="key")


def figure(
    language: Language,
    title: str,
    arrangement: Arrangement,
    drawing: Drawing,
    own: Container[Spot],
    *caption: str,
) -> Markup:
    """Sites that are not one's `own` are hollow."""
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
    say, (names, unshown) = language.say, drawing.missing
    left_out = (
        say("There is no room for {n} of the names.", n=names) * bool(names),
        say("There is no room for {n} of the smallest flows.", n=unshown) * bool(unshown),
    )
    parts = [f"{part} " if type(part) is str else part for part in (*caption, *left_out) if part]
    return tag("figure", picture, tag("figcaption", parts) if parts else None)


def _ends(trips: Sequence[Trip]) -> list[Place]:
    return [place for trip in trips for place in (trip.origin, trip.destination)]


def _lines(lines: Sequence[Polyline], width: float, colour: str) -> Markup | None:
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
