"""The network as lines, markers and names, for a chart or a web page to copy."""

import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from hscp_excel.problem.schema.choices import SiteType
from hscp_excel.sheets.layout import Marker
from hscp_excel.sheets.map.labels import LINE, Label, label_width, place_labels
from hscp_excel.sheets.map.points import Arrangement, Flows, Place, Point, Polyline, Spot
from hscp_excel.sheets.map.tiers import GroupName, arrange_in_tiers
from hscp_excel.sheets.map.to_scale import arrange_to_scale
from hscp_excel.sheets.styles import NAVY, PALETTE

# Shapes differ too, for the sake of black-and-white printers.
LOOKS = {
    SiteType.GOVERNMENT: (Marker.SQUARE, NAVY),
    SiteType.NGO: (Marker.DIAMOND, PALETTE[2]),
    SiteType.CENTRE: (Marker.TRIANGLE, PALETTE[0]),
    SiteType.AREA: (Marker.CIRCLE, PALETTE[5]),
}
GUIDE_COLOUR = "#222222"
STROKES = ((1.0, "#B4C4D4"), (2.0, "#8AA4BE"), (3.5, "#5F82A6"))  # width in pixels and colour, by load
_MOST_ARROWS, _MOST_FLOWS = 60, 300
_CLEAR = 6


@dataclass(frozen=True)
class Drawing:
    flows: Sequence[Sequence[Polyline]]  # for each of STROKES
    guides: Sequence[Polyline]  # the scale bar, and leaders from names to markers
    spots: Sequence[Spot]
    labels: Sequence[Label]
    left_out: str  # a sentence, if there was no room for everything
    missing: tuple[int, int]  # how many names, and how many flows


def arrange(
    places: Sequence[Place],
    flows: Flows,
    width: int,
    heights: tuple[int, int],
    group_name: GroupName | None = None,
) -> Arrangement:
    """`heights` are the least, and for a map the greatest. Tiers take the room that their names need."""
    return arrange_to_scale(places, width, *heights) or arrange_in_tiers(
        places, flows, width, heights[0], group_name
    )


def draw(arrangement: Arrangement, flows: Flows, places: Iterable[Place]) -> Drawing:
    """These sites and flows, which may be only some of those arranged."""
    loads: dict[tuple[Spot, Spot], float] = defaultdict(float)
    handled: dict[Spot, float] = dict.fromkeys((arrangement.spots[place] for place in places), 0.0)
    for (origin, destination), load in flows.items():
        ends = arrangement.spots[origin], arrangement.spots[destination]
        if ends[0] != ends[1]:
            loads[ends] += load
        for end in ends:
            handled[end] += load
    drawn = Counter(loads).most_common(_MOST_FLOWS)
    lines: list[list[Polyline]] = [[] for _ in STROKES]
    steps = _thickness_steps([load for _, load in drawn])
    for (start, end), load in drawn:
        if line := _line(start, end, is_tiered=arrangement.km_per_pixel is None):
            thickness = sum(load > step for step in steps)
            lines[thickness] += [line, *(_arrow(line) if len(drawn) <= _MOST_ARROWS else ())]
    spots = sorted(handled, key=lambda spot: -handled[spot])
    guides, scale = _scale_bar(arrangement)
    labels = place_labels(
        spots, [*itertools.chain(*lines)], arrangement.width, arrangement.height - 20 * len(scale)
    )
    guides += [label.leader for label in labels if label.leader]
    counts = len(spots) - len(labels), len(loads) - len(drawn)
    missing = [
        f"{count:,} of the {what}"
        for count, what in zip(counts, ("names", "smallest flows"), strict=True)
        if count
    ]
    left_out = f"There is no room for {' and '.join(missing)}." if missing else ""
    return Drawing(lines, guides, spots, labels + scale, left_out, counts)


def _thickness_steps(heaviest_first: Sequence[float]) -> list[float]:
    """Only a few lines may be thick, or they would blot out the picture."""
    loads = [*heaviest_first, *[0.0] * 21]
    heavy = loads[len(heaviest_first) // 10]  # not the heaviest, which may dwarf all the rest
    return [max(0.2 * heavy, loads[20]), max(0.6 * heavy, loads[6])]


def _line(start: Spot, end: Spot, is_tiered: bool) -> Polyline:
    """It stops short of both markers, since some programs draw lines over them."""
    ends = (start.x, start.y), (end.x, end.y)
    if math.dist(*ends) <= 2 * _CLEAR:
        return ()
    bends = []
    if is_tiered and start.x == end.x:  # or it would run through the sites between
        bend = math.copysign(min(24, 8 + abs(end.y - start.y) / 8), end.y - start.y)
        bends = [(start.x + bend, (start.y + end.y) / 2)]
    points = [ends[0], *bends, ends[1]]
    return _step(points[0], points[1]), *bends, _step(points[-1], points[-2])


def _step(start: Point, towards: Point) -> Point:
    share = _CLEAR / math.dist(start, towards)
    return start[0] + share * (towards[0] - start[0]), start[1] + share * (towards[1] - start[1])


def _arrow(line: Polyline) -> list[Polyline]:
    (x0, y0), (x1, y1) = line[-2:]
    if math.hypot(x1 - x0, y1 - y0) < 26:
        return []
    x, y, heading = x0 + 0.62 * (x1 - x0), y0 + 0.62 * (y1 - y0), math.atan2(y1 - y0, x1 - x0)
    one, other = ((x - 7 * math.cos(heading + a), y - 7 * math.sin(heading + a)) for a in (-0.55, 0.55))
    return [(one, (x, y), other)]


def _scale_bar(arrangement: Arrangement) -> tuple[list[Polyline], list[Label]]:
    if arrangement.km_per_pixel is None:
        return [], []
    longest = 100 * arrangement.km_per_pixel
    power = 10.0 ** math.floor(math.log10(longest))
    km = max(step * power for step in (1, 2, 5) if step == 1 or step * power <= longest)
    left, y = 12, arrangement.height - 8
    right, text = left + km / arrangement.km_per_pixel, f"{km:,g} km"
    bar = ((left, y - 5), (left, y), (right, y), (right, y - 5))
    return [bar], [Label(right + 5 + label_width(text) / 2, y + 3 - LINE / 2, (text,), side=1)]
