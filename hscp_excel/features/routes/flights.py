"""Aircraft cost many times what trucks do, so they are offered only where the road fails."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from hscp_excel.features.routes.journeys import (
    LOADING_HOURS,
    ROUND_TRIP,
    Assumptions,
    Journey,
    flies,
)
from hscp_excel.problem.problem import Flags, Spell
from hscp_excel.reading.assembly.closures import closures_by_route, has_spell, spell_of
from hscp_excel.reading.checks.cross_checks import LEGS
from hscp_excel.reading.records.table import Row
from hscp_excel.reading.records.tables import Tables

LONG_ROAD_HOURS = 16  # one way: two days of driving


def may_send(tables: Tables, start: Row, end: Row) -> bool:
    return start is not end and end["Type"] in LEGS[tables.setting("Rules")][start["Type"]]


def flights(
    tables: Tables,
    routes: Sequence[Row],
    links: Iterable[tuple[Row, Row]],
    bases: dict[Row, Row],
    assumptions: Assumptions,
) -> Iterator[Row]:
    """To each site that needs one, from each aircraft's Base or else the nearest site that supplies it."""
    aircraft = {row["Vehicle"]: row for row in tables["Vehicles"] if flies(row)}
    if not aircraft:
        return
    flown = {(row["To"], row["Vehicle"]) for row in (*routes, *tables["Routes"].set_aside)}
    overland = [row for row in routes if row["Vehicle"] not in aircraft]
    is_open, hours = can_arrive(tables, overland), _hours_one_way(tables, overland, assumptions)
    roads, starts = defaultdict(list), defaultdict(list)
    for at, row in enumerate(overland):
        roads[row["To"]].append(at)
    for start, end in links:
        starts[end].append(start)
    offers: list[tuple[Row, Flags]] = []  # each with the periods in which it would be of use
    for end, near in starts.items():
        into = roads[end["Site"]]
        wanted = is_open[into].sum(axis=0) == 0
        why = "the road is closed" if into else "there is no road"
        if into and hours[into].min() > LONG_ROAD_HOURS:
            wanted, why = np.ones_like(wanted), "the road is long"
        if into:  # with no road at all, each must be able to send, since they hold different goods
            near = [min(near, key=lambda start: assumptions.road_km(start, end))]
        offers += [
            (journey.as_route(tables, why), wanted)
            for name, vehicle in aircraft.items()
            for start in ([bases[vehicle]] if vehicle in bases else near)
            if (end["Site"], name) not in flown and may_send(tables, start, end)
            if (journey := Journey(start, end, vehicle, assumptions)).is_possible
        ]
    can_land = can_arrive(tables, [row for row, _ in offers])
    yield from (row for (row, wanted), lands in zip(offers, can_land, strict=True) if (wanted & lands).any())


def can_arrive(tables: Tables, routes: Sequence[Row]) -> Flags:
    """[route, period of arrival]: no closure stands in the way."""
    is_open = np.ones((len(routes), tables.setting("Periods")), dtype=bool)
    for at, (row, spells) in enumerate(zip(routes, closures_by_route(tables, routes), strict=True)):
        own = [spell_of(row)] if has_spell(row) else []
        transit = row["Transit periods"]
        for spell in (*own, *spells):
            first = spell.first + transit * (spell.first > 1)
            is_open[at, Spell(first, spell.last and spell.last + transit).periods] = False
    return is_open


def _hours_one_way(tables: Tables, routes: Sequence[Row], assumptions: Assumptions) -> np.ndarray:
    """Typed hours count before the map's. A road of unknown length is not taken for long."""
    sites = {row["Site"]: row for row in assumptions.placed(tables)}
    vehicles = {row["Vehicle"]: row for row in tables["Vehicles"]}

    def hours(row: Row) -> float:
        if row[ROUND_TRIP] is not None:
            return (row[ROUND_TRIP] - LOADING_HOURS) / 2
        if row["From"] in sites and row["To"] in sites:
            journey = Journey(sites[row["From"]], sites[row["To"]], vehicles[row["Vehicle"]], assumptions)
            return journey.hours if journey.km < np.inf else 0
        return 0

    return np.array(list(map(hours, routes)))
