"""Sites in columns by type, for when coordinates are missing."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence

from hscp_excel.problem.schema.choices import SiteType
from hscp_excel.sheets.map.labels import LINE, WIDEST_LABEL, label_width, wrap
from hscp_excel.sheets.map.points import Arrangement, Flows, Place, Spot

_PLURAL = {
    SiteType.GOVERNMENT: "sources",
    SiteType.NGO: "NGOs",
    SiteType.CENTRE: "centres",
    SiteType.AREA: "areas",
}
_MOST_ROWS = {True: 28, False: 20}  # the last column's names are beside its markers, so it holds more
_EDGE = 8

_ABOVE, _BESIDE = ((0, -1),), ((1, 0),)

_Row = tuple[str, list[Place]]
GroupName = Callable[
    [int, Place | None], str
]  # from how many sites there are, and their source if they have one


def arrange_in_tiers(
    places: Sequence[Place], flows: Flows, width: int, lowest: int, group_name: GroupName | None = None
) -> Arrangement:
    tiers = [tier for kind in SiteType if (tier := [place for place in places if place.type is kind])]
    sources = {to: origin for (origin, to), _ in sorted(flows.items(), key=lambda flow: flow[1])}
    rank: dict[Place, float] = {}
    columns = []
    for tier in tiers:
        # Following each site's main source down the page keeps most lines from crossing.
        tier.sort(key=lambda place: rank.get(sources[place], math.inf) if place in sources else math.inf)
        rows = _rows(tier, sources, _MOST_ROWS[tier is tiers[-1]], group_name)
        rank |= {place: (index + 0.5) / len(rows) for index, row in enumerate(rows) for place in row[1]}
        columns.append(rows)
    height, spots = _spread(columns, width, lowest)
    note = "Not to scale: goods move from left to right."
    if any(place.latitude is not None for place in places):
        note += " A map needs coordinates for every site, in more than one place."
    if len(set(spots.values())) < len(places):
        note += " Sites are grouped by their main source."
    return Arrangement(width, height, spots, note)


def _rows(
    tier: list[Place], sources: Mapping[Place, Place], most: int, group_name: GroupName | None
) -> list[_Row]:
    if len(tier) <= most:
        return [(place.name, [place]) for place in tier]
    groups: dict[Place | None, list[Place]] = defaultdict(list)
    for place in tier:
        groups[sources.get(place)].append(place)
    kept = set(sorted(groups, key=lambda source: (source is not None, -len(groups[source])))[: most - 1])
    plural = _PLURAL[tier[0].type]
    unserved = " not served" if tier[0].type is SiteType.AREA else ""
    rows = [
        (f"{len(group)} {plural}" + (f" from {source.name}" if source else unserved), group)
        for source, group in groups.items()
        if source in kept
    ]
    if rest := [place for source, group in groups.items() if source not in kept for place in group]:
        rows.append((f"{len(rest)} other {plural}", rest))
    if group_name:
        rows = [(group_name(len(g), None if g is rest else sources.get(g[0])), g) for _, g in rows]
    return [(name if len(group) > 1 else group[0].name, group) for name, group in rows]


def _spread(columns: list[list[_Row]], width: int, lowest: int) -> tuple[int, dict[Place, Spot]]:
    last = len(columns) - 1
    gutter = min(WIDEST_LABEL, width / 3 - 14, max(label_width(name) for name, _ in columns[-1]))
    right = width - gutter - 2 * _EDGE if last else width / 2
    room = min(WIDEST_LABEL, right / (last + 0.5) - _EDGE)
    left = room / 2 + _EDGE / 2
    wrapped = [
        [wrap(name, gutter if index == last else room) for name, _ in rows]
        for index, rows in enumerate(columns)
    ]
    heights = [
        [len(lines) * LINE + (4 if index == last else 20) for lines in names]
        for index, names in enumerate(wrapped)
    ]
    height = max(lowest, 30 * min(len(columns[-1]), 10), max(map(sum, heights)) + 2 * _EDGE)
    spots: dict[Place, Spot] = {}
    for index, rows in enumerate(columns):
        x = left + (right - left) * index / last if last else right
        spare, top = (height - 2 * _EDGE - sum(heights[index])) / len(rows), float(_EDGE)
        for (name, group), lines, tall in zip(rows, wrapped[index], heights[index], strict=True):
            y = top + spare / 2 + (tall / 2 if index == last else tall - 9)
            spots |= dict.fromkeys(
                group, Spot(x, y, group[0].type, name, lines, _BESIDE if index == last else _ABOVE)
            )
            top += tall + spare
    return height, spots
