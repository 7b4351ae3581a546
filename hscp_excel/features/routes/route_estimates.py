"""Proposes the routes and hops that a workbook lacks."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace

from hscp_excel.errors import InputError, refusal
from hscp_excel.features.routes.access import check_access
from hscp_excel.features.routes.distances import Distances
from hscp_excel.features.routes.flights import LONG_ROAD_HOURS, can_arrive, flights
from hscp_excel.features.routes.hop_estimates import proposed_hops
from hscp_excel.features.routes.journeys import (
    ROUND_TRIP,
    Assumptions,
    Journey,
    has_round_trips,
    speed_of,
)
from hscp_excel.features.routes.links import bases_of, links_between, overland
from hscp_excel.problem.schema.choices import Rules, Way
from hscp_excel.problem.schema.maximums import MAX_ROWS
from hscp_excel.problem.schema.transport import ESTIMATE, OFFERED
from hscp_excel.reading.assembly.vehicle_ways import way_of
from hscp_excel.reading.checks.cross_checks import AREA
from hscp_excel.reading.checks.positions import position_doubts
from hscp_excel.reading.checks.route_doubts import COSTS
from hscp_excel.reading.parsing.text import as_text, keyed, listed, quoted
from hscp_excel.reading.records.table import InputTable, Row
from hscp_excel.reading.records.tables import Tables

_UNUSED = {
    Way.ROAD: "It is offered only from any Base, and not to sites whose routes use other vehicles.",
    Way.AIR: f"Aircraft are offered only where the road is closed, or takes over {LONG_ROAD_HOURS} hours. "
    "Fill in Closures and propose routes again, or type its routes.",
    Way.WATER: "Coordinates do not show where a boat can go, so type its routes. "
    "From Format 3 on, it is enough to type boat under Access on Sites.",
}


RowKey = tuple[str, ...]


@dataclass(frozen=True)
class Proposal:
    routes: InputTable  # the typed rows, and then the proposed ones
    hops: InputTable  # likewise
    offered: InputTable
    rows: list[Row]  # all that are proposed, ticked or not
    held_back: int  # since they were offered before
    timed: int  # typed rows that gained hours or a cost
    warnings: list[str]


def key_of(row: Row) -> RowKey:
    return keyed(row[name] or "" for name in OFFERED.headers)


def propose_routes(
    tables: Tables, assumptions: Assumptions, unticked: Collection[RowKey] = (), again: bool = False
) -> Proposal:
    """What was offered before, and is no longer there, is left out unless it is wanted `again`."""
    needed = ("Settings", "Sites", "Vehicles", "Routes", "Hops", "Closures")
    if errors := [error for sheet in needed for error in tables[sheet].errors]:
        raise InputError(errors)
    check_access(tables)
    routes, vehicles, placed = tables["Routes"], tables["Vehicles"], assumptions.placed(tables)
    if not vehicles.rows:
        raise InputError([vehicles.error(None, "", "There are no vehicles.", "Add at least one row.")])
    links = dict.fromkeys(links_between(tables, placed, assumptions))
    kept = list(_completed(tables, placed, assumptions))
    timed = sum(new is not old for new, old in zip(kept, routes, strict=True))
    if len(routes) + len(links) * len(vehicles) > MAX_ROWS:
        raise refusal(f"That would be more than {MAX_ROWS:,} routes.", "Lower --nearest, or merge areas.")
    before, bases, held_back = set(map(key_of, tables[OFFERED.name])), bases_of(tables, placed), set[RowKey]()

    def fresh(rows: Iterable[Row]) -> list[Row]:
        by_key = {key_of(row): row for row in rows}
        held_back.update(() if again else by_key.keys() & before)
        return [row for key, row in by_key.items() if key not in held_back]

    def ticked(rows: list[Row]) -> list[Row]:
        return [row for row in rows if key_of(row) not in unticked]

    rows = fresh(journey.as_route(tables) for journey in overland(tables, links, bases, assumptions))
    rows = _ever_open(tables, rows) + fresh(flights(tables, [*routes, *rows], links, bases, assumptions))
    hops = (
        fresh(proposed_hops(tables, _ever_open(tables, [*kept, *ticked(rows)]), assumptions))
        if may_hop(tables)
        else []
    )
    if not (links or timed or hops or held_back):
        what = "No route can be proposed: that needs coordinates for a site that sends and one that receives."
        fix = "Fill in Latitude and Longitude, or give a table of road distances."
        raise InputError([tables["Sites"].error(None, "", what, fix)])
    proposed, offered = _marked(routes, [*kept, *ticked(rows)]), tables[OFFERED.name]
    noted = [
        Row(OFFERED, {name: row[name] for name in OFFERED.headers})
        for row in (*rows, *hops)
        if key_of(row) not in before and tables.format >= OFFERED.since
    ]
    return Proposal(
        proposed,
        _marked(tables["Hops"], [*tables["Hops"], *ticked(hops)]),
        replace(offered, rows=[*offered, *noted]),
        [*rows, *hops],
        len(held_back),
        timed,
        [
            *_warnings(tables, set(placed), kept, assumptions.distances),
            *_unserved(tables, placed, proposed),
            *_fleet_warnings(tables, proposed),
        ],
    )


def may_hop(tables: Tables) -> bool:
    return tables.format >= tables["Hops"].spec.since and tables.setting("Rules") is Rules.FIELD


def _ever_open(tables: Tables, routes: list[Row]) -> list[Row]:
    return [row for row, is_open in zip(routes, can_arrive(tables, routes), strict=True) if is_open.any()]


def _marked(table: InputTable, rows: list[Row]) -> InputTable:
    return replace(table, rows=rows, note_headers=tuple(dict.fromkeys((*table.note_headers, ESTIMATE))))


def _completed(tables: Tables, placed: list[Row], assumptions: Assumptions) -> Iterator[Row]:
    """The typed routes, with blank hours and costs estimated where both ends have coordinates."""
    sites, has_hours = {row["Site"]: row for row in placed}, has_round_trips(tables)
    vehicles = {row["Vehicle"]: row for row in tables["Vehicles"]}
    for row in tables["Routes"]:
        if row["From"] in sites and row["To"] in sites:
            vehicle, figures = vehicles[row["Vehicle"]], {}
            journey = Journey(sites[row["From"]], sites[row["To"]], vehicle, assumptions)
            if has_hours and row.is_blank(ROUND_TRIP):
                figures[ROUND_TRIP] = journey.round_trip
            if vehicle.typed.get("Cost per km") and all(map(row.is_blank, COSTS)):
                figures["Cost per trip"] = journey.cost
            if figures and journey.km < math.inf:
                marks = (
                    as_text(row.notes.get(ESTIMATE)),
                    f"{listed(figures)} estimated from {journey.source}{journey.km:,.0f} km",
                )
                row = replace(
                    row.changed(figures), notes={**row.notes, ESTIMATE: "; ".join(filter(None, marks))}
                )
        yield row


def _warnings(tables: Tables, placed: set[Row], kept: list[Row], distances: Distances) -> Iterator[str]:
    listed_sites = {start for start, _ in distances}
    yield from map(str, position_doubts(tables))
    counted = {row["Vehicle"] for row in tables["Vehicles"] if row["Number"] is not None}
    untimed = [row for row in kept if row["Vehicle"] in counted and row.is_blank(ROUND_TRIP)]
    if untimed:
        names = listed((f"{quoted(row['From'])} to {quoted(row['To'])}" for row in untimed), 20)
        yield f"{ROUND_TRIP} could not be estimated, and a vehicle with a Number needs it: {names}."
    if listed_sites and (
        missing := [quoted(row["Site"]) for row in tables["Sites"] if row["Site"] not in listed_sites]
    ):
        yield (
            "These sites are not in the table of distances, or are spelt otherwise there: "
            f"{listed(missing, 20)}."
        )
    if unplaced := [quoted(row["Site"]) for row in tables["Sites"] if row not in placed]:
        yield f"No route is proposed for sites with no coordinates: {listed(unplaced, 20)}."


def _unserved(tables: Tables, placed: list[Row], routes: InputTable) -> Iterator[str]:
    served = {row["To"] for row in routes}
    if names := [quoted(row["Site"]) for row in placed if row["Type"] is AREA and row["Site"] not in served]:
        yield (
            f"No route leads to {listed(names, 20)}. Check Access on Sites, and Closures. "
            "Then add a vehicle that can get there, or type a route."
        )


def _fleet_warnings(tables: Tables, routes: InputTable) -> Iterator[str]:
    used = {row["Vehicle"] for row in routes}
    blanks = defaultdict(list)
    for row in tables["Vehicles"]:
        name, way = quoted(row["Vehicle"]), way_of(row)
        if way is not Way.ROAD and row.is_blank("Travels by"):
            yield f"{name} is taken to travel by {way}. If it does not, fill in Travels by on Vehicles."
        if row["Vehicle"] not in used:
            yield f"No route is proposed for {name}. {_UNUSED[way]}"
            continue
        for column, assumed in (("Speed km/h", speed_of(row)), ("Cost per km", row["Cost per km"])):
            if row.is_blank(column):
                blanks[column, assumed].append(name)
        if way is Way.AIR and row.is_blank("Cost per km"):
            yield f"With no Cost per km, {name} will look as cheap as a truck, and the plan may prefer it."
    for (column, assumed), names in blanks.items():
        yield (
            f"{column} is blank in Vehicles for {listed(names)}, so {assumed:g} was assumed. "
            "For better estimates, fill it in, delete the proposed rows and offer them again."
        )
