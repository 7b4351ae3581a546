"""Proposes the routes that a workbook lacks, from its sites' coordinates."""

import heapq
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

from hscp_excel.errors import InputError, refusal
from hscp_excel.features.routes.flights import LONG_ROAD_HOURS, flights, may_send
from hscp_excel.features.routes.journeys import (
    LOADING_HOURS,
    ROUND_TRIP,
    Assumptions,
    Journey,
    flies,
    has_round_trips,
    speed_of,
)
from hscp_excel.problem.schema.choices import Way
from hscp_excel.problem.schema.maximums import MAX_ROWS
from hscp_excel.problem.schema.transport import ESTIMATE
from hscp_excel.reading.assembly.vehicle_ways import way_of
from hscp_excel.reading.checks import cross_checks
from hscp_excel.reading.checks.cross_checks import AREA, CENTRE, GOVERNMENT, NGO
from hscp_excel.reading.checks.positions import placed_sites, position_doubts, straight_km
from hscp_excel.reading.checks.route_doubts import COSTS
from hscp_excel.reading.parsing.text import as_text, is_blank, listed, quoted
from hscp_excel.reading.records.table import Row, Table
from hscp_excel.reading.records.tables import Tables

__all__ = ["LOADING_HOURS", "Assumptions", "Proposal", "propose_routes"]

_UNUSED = {
    Way.ROAD: "It is offered only from any Base, and not to sites whose routes use other vehicles.",
    Way.AIR: f"Aircraft are offered only where the road is closed, or takes over {LONG_ROAD_HOURS} hours. "
    "Fill in Closures and propose routes again, or type its routes.",
    Way.WATER: "Coordinates do not show where a boat can go, so type its routes.",
}


@dataclass(frozen=True)
class Proposal:
    routes: Table  # the typed rows, and then the proposed ones
    added: int
    timed: int  # typed rows that gained hours or a cost
    has_hours: bool  # False where the Format or the Rules have no Round trip hours
    warnings: list[str]


def propose_routes(tables: Tables, assumptions: Assumptions) -> Proposal:
    needed = ("Settings", "Sites", "Vehicles", "Routes", "Closures")
    if errors := [error for sheet in needed for error in tables[sheet].errors]:
        raise InputError(errors)
    routes, vehicles = tables["Routes"], tables["Vehicles"]
    placed = placed_sites(tables)
    if not vehicles.rows:
        raise InputError([vehicles.error(None, "", "There are no vehicles.", "Add at least one row.")])
    links = dict.fromkeys(_links(tables, placed, assumptions.nearest))
    has_hours = has_round_trips(tables)
    kept = list(_completed(tables, placed, assumptions))
    timed = sum(new is not old for new, old in zip(kept, routes, strict=True))
    if not links and not timed:
        what = "No route can be proposed: that needs coordinates for a site that sends and one that receives."
        raise InputError([tables["Sites"].error(None, "", what, "Fill in Latitude and Longitude.")])
    if len(routes) + len(links) * len(vehicles) > MAX_ROWS:
        raise refusal(f"That would be more than {MAX_ROWS:,} routes.", "Lower --nearest, or merge areas.")
    bases = _bases(tables, placed)
    rows = [journey.as_route(tables) for journey in _overland(tables, links, bases, assumptions)]
    rows += flights(tables, [*routes, *rows], links, bases, assumptions)
    headers = tuple(dict.fromkeys((*routes.note_headers, ESTIMATE)))
    proposed = replace(routes, rows=[*kept, *rows], note_headers=headers)
    warnings = [*_warnings(tables, set(placed), kept), *_fleet_warnings(tables, proposed)]
    return Proposal(proposed, len(rows), timed, has_hours, warnings)


def _bases(tables: Tables, placed: list[Row]) -> dict[Row, Row]:
    """The site of each vehicle that has a Base."""
    vehicles, names = tables["Vehicles"], tables.context.names["Sites"]
    senders = {site["Site"]: site for site in placed if site["Type"] is not AREA}
    bases, errors = {}, []
    for vehicle in (row for row in vehicles if row["Base"]):
        name = names.find(vehicle["Base"])
        if name in senders:
            bases[vehicle] = senders[name]
        elif name:
            what = f"No route can be proposed from {quoted(name)}."
            fix = "Name a site that has coordinates and is not an affected area."
            errors.append(vehicles.error(vehicle, "Base", what, fix))
        else:
            what = f"{quoted(vehicle['Base'])} is not in Sites."
            errors.append(vehicles.error(vehicle, "Base", what, names.advice(vehicle["Base"])))
    if errors:
        raise InputError(errors)
    return bases


def _overland(
    tables: Tables, links: Collection[tuple[Row, Row]], bases: dict[Row, Row], assumptions: Assumptions
) -> Iterator[Journey]:
    """By road, and by water to where a boat is known to go."""
    routes, fleet = tables["Routes"], [row for row in tables["Vehicles"] if not flies(row)]
    usual = [row for row in fleet if way_of(row) is Way.ROAD] or fleet
    # The user may know that only a boat gets there, so what they typed decides the vehicles.
    # A flight that was proposed says nothing of the kind.
    aircraft = {row["Vehicle"] for row in tables["Vehicles"] if flies(row)}
    arriving: dict[str, set[str]] = defaultdict(set)
    typed = set()
    for row in routes:
        if row["Vehicle"] not in aircraft or is_blank(row.notes.get(ESTIMATE)):
            arriving[row["To"]].add(row["Vehicle"])
            typed.add((row["From"], row["To"]))
    typed |= {(row["From"], row["To"]) for row in routes.set_aside}
    starts: dict[Row, list[Row]] = defaultdict(list)
    for start, end in links:
        starts[end].append(start)
    journeys = []
    for end, near in starts.items():
        known = arriving.get(end["Site"])
        able = [row for row in fleet if row["Vehicle"] in known] if known else usual
        own = [(start, row) for start in near for row in able if bases.get(row, start) is start]
        # Where none is based near, those from further off must do.
        own = own or [(bases[row], row) for row in able if may_send(tables, bases[row], end)]
        journeys += [
            Journey(start, end, row, assumptions)
            for start, row in own
            if (start["Site"], end["Site"]) not in typed
        ]
    order = {link: at for at, link in enumerate(links)}
    yield from sorted(journeys, key=lambda journey: order.get((journey.start, journey.end), len(order)))


def _links(tables: Tables, sites: list[Row], nearest: int) -> Iterator[tuple[Row, Row]]:
    legs = cross_checks.LEGS[tables.setting("Rules")]
    of_type = {kind: [row for row in sites if row["Type"] is kind] for kind in legs}
    with_goods = {row["Site"] for sheet in ("Supply", "Stock") for row in tables[sheet]}

    def closest(site: Row, others: list[Row]) -> list[Row]:
        others = [other for other in others if other is not site]
        return heapq.nsmallest(nearest, others, key=lambda other: straight_km(site, other))

    # Sources hold different goods, so each must be able to reach every area, not only its nearest.
    hubs = of_type[CENTRE] or of_type[AREA]
    hub_type = CENTRE if of_type[CENTRE] else AREA
    for source in (*of_type[GOVERNMENT], *of_type[NGO]):
        if hub_type not in legs[source["Type"]]:
            continue
        has_goods = source["Site"] in with_goods or not with_goods or CENTRE not in legs[GOVERNMENT]
        yield from ((source, hub) for hub in (hubs if has_goods else closest(source, hubs)))
    for ngo in of_type[NGO]:
        governments = closest(ngo, of_type[GOVERNMENT]) if CENTRE in legs[GOVERNMENT] else of_type[GOVERNMENT]
        yield from ((government, ngo) for government in governments)
    for centre in of_type[CENTRE] if CENTRE in legs[CENTRE] else ():
        if centre["Site"] in with_goods:
            yield from ((centre, other) for other in of_type[CENTRE] if other is not centre)
    for area in of_type[AREA]:
        yield from ((centre, area) for centre in closest(area, of_type[CENTRE]))
        if CENTRE not in legs[GOVERNMENT] and not of_type[NGO]:
            yield from ((government, area) for government in of_type[GOVERNMENT])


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
            if figures:
                marks = (
                    as_text(row.notes.get(ESTIMATE)),
                    f"{listed(figures)} estimated from {journey.km:,.0f} km",
                )
                row = replace(
                    row.changed(figures), notes={**row.notes, ESTIMATE: "; ".join(filter(None, marks))}
                )
        yield row


def _warnings(tables: Tables, placed: set[Row], kept: list[Row]) -> Iterator[str]:
    yield from map(str, position_doubts(tables))
    counted = {row["Vehicle"] for row in tables["Vehicles"] if row["Number"] is not None}
    untimed = [row for row in kept if row["Vehicle"] in counted and row.is_blank(ROUND_TRIP)]
    if untimed:
        names = listed((f"{quoted(row['From'])} to {quoted(row['To'])}" for row in untimed), 20)
        yield f"{ROUND_TRIP} could not be estimated, and a vehicle with a Number needs it: {names}."
    if unplaced := [quoted(row["Site"]) for row in tables["Sites"] if row not in placed]:
        yield f"No route is proposed for sites with no coordinates: {listed(unplaced, 20)}."


def _fleet_warnings(tables: Tables, routes: Table) -> Iterator[str]:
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
            "For better estimates, fill it in, delete the proposed rows and propose them again."
        )
