"""Proposes the routes that a workbook lacks, from its sites' coordinates."""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

from hscp_excel.errors import InputError, refusal
from hscp_excel.problem.schema.choices import Rules
from hscp_excel.problem.schema.maximums import FAR_PERIOD, MAX_ROWS
from hscp_excel.problem.schema.transport import ESTIMATE
from hscp_excel.reading import cross_checks
from hscp_excel.reading.cross_checks import AREA, CENTRE, GOVERNMENT, NGO
from hscp_excel.reading.table import Row, Table
from hscp_excel.reading.tables import Tables
from hscp_excel.reading.text import as_text, listed, quoted

EARTH_RADIUS_KM = 6371.0088
LOADING_HOURS = 2  # for each trip, loading and unloading together
_ROUND_TRIP = "Round trip hours"


@dataclass(frozen=True)
class Assumptions:
    nearest: int  # how many centres serve each area
    road_factor: float  # road km for each km in a straight line
    hours_a_day: float  # of driving, for a vehicle with no Hours per day


@dataclass(frozen=True)
class Proposal:
    routes: Table  # the typed rows, and then the proposed ones
    added: int
    timed: int  # typed rows that gained Round trip hours
    has_hours: bool  # False where the Format or the Rules have no Round trip hours
    warnings: list[str]


def straight_km(one: Row, other: Row) -> float:
    """The great-circle distance between two sites."""
    north, other_north = math.radians(one["Latitude"]), math.radians(other["Latitude"])
    east = math.radians(other["Longitude"] - one["Longitude"])
    half_chord = math.sin((other_north - north) / 2) ** 2
    half_chord += math.cos(north) * math.cos(other_north) * math.sin(east / 2) ** 2
    return 2 * EARTH_RADIUS_KM * math.asin(min(1, math.sqrt(half_chord)))


def propose_routes(tables: Tables, assumptions: Assumptions) -> Proposal:
    needed = ("Settings", "Sites", "Vehicles", "Routes")
    if errors := [error for sheet in needed for error in tables[sheet].errors]:
        raise InputError(errors)
    routes, vehicles = tables["Routes"], tables["Vehicles"]
    placed = [row for row in tables["Sites"] if None not in (row["Latitude"], row["Longitude"])]
    if not vehicles.rows:
        raise InputError([vehicles.error(None, "", "There are no vehicles.", "Add at least one row.")])
    links = dict.fromkeys(_links(tables, placed, assumptions.nearest))
    has_hours = tables.format > 1 and tables.setting("Rules") is Rules.FIELD
    kept = list(_with_round_trips(tables, placed, assumptions)) if has_hours else list(routes)
    timed = sum(new is not old for new, old in zip(kept, routes, strict=True))
    if not links and not timed:
        what = "No route can be proposed: that needs coordinates for a site that sends and one that receives."
        raise InputError([tables["Sites"].error(None, "", what, "Fill in Latitude and Longitude.")])
    # The user may know that only a boat gets there, so what they typed decides the vehicles.
    arriving: dict[str, set[str]] = defaultdict(set)
    for row in routes:
        arriving[row["To"]].add(row["Vehicle"])
    typed = {(row["From"], row["To"]) for row in (*routes, *routes.set_aside)}
    missing = [(start, end) for start, end in links if (start["Site"], end["Site"]) not in typed]
    if len(routes) + len(missing) * len(vehicles) > MAX_ROWS:
        raise refusal(f"That would be more than {MAX_ROWS:,} routes.", "Lower --nearest, or merge areas.")
    rows = [
        _estimate(tables, start, end, vehicle, assumptions, has_hours)
        for start, end in missing
        for vehicle in vehicles
        if end["Site"] not in arriving or vehicle["Vehicle"] in arriving[end["Site"]]
    ]
    headers = tuple(dict.fromkeys((*routes.note_headers, ESTIMATE)))
    proposed = replace(routes, rows=[*kept, *rows], note_headers=headers)
    return Proposal(proposed, len(rows), timed, has_hours, list(_warnings(tables, set(placed), kept)))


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


def _journey(start: Row, end: Row, vehicle: Row, assumptions: Assumptions) -> tuple[float, float]:
    """Road km and driving hours, one way."""
    km = straight_km(start, end) * assumptions.road_factor
    return km, km / vehicle["Speed km/h"]


def _round_trip(hours_one_way: float) -> float:
    return round(2 * hours_one_way + LOADING_HOURS, 1)


def _estimate(
    tables: Tables, start: Row, end: Row, vehicle: Row, assumptions: Assumptions, has_hours: bool
) -> Row:
    km, hours = _journey(start, end, vehicle, assumptions)
    a_day = vehicle.typed.get("Hours per day", assumptions.hours_a_day)
    values = {
        "From": start["Site"],
        "To": end["Site"],
        "Vehicle": vehicle["Vehicle"],
        "Cost per trip": round(km * vehicle["Cost per km"], 2),
        "Transit periods": int(min(hours / (a_day * tables.setting("Period length days")), FAR_PERIOD)),
        **({_ROUND_TRIP: _round_trip(hours)} if has_hours else {}),
    }
    return Row(
        tables["Routes"].spec, values, notes={ESTIMATE: f"estimated: {km:,.0f} km, {hours:,.1f} hours"}
    )


def _with_round_trips(tables: Tables, placed: list[Row], assumptions: Assumptions) -> Iterator[Row]:
    """The typed routes, with each blank Round trip hours estimated where both ends have coordinates."""
    sites = {row["Site"]: row for row in placed}
    vehicles = {row["Vehicle"]: row for row in tables["Vehicles"]}
    for row in tables["Routes"]:
        if row.is_blank(_ROUND_TRIP) and row["From"] in sites and row["To"] in sites:
            km, hours = _journey(sites[row["From"]], sites[row["To"]], vehicles[row["Vehicle"]], assumptions)
            marks = as_text(row.notes.get(ESTIMATE)), f"{_ROUND_TRIP} estimated from {km:,.0f} km"
            notes = {**row.notes, ESTIMATE: "; ".join(filter(None, marks))}
            row = replace(row.changed({_ROUND_TRIP: _round_trip(hours)}), notes=notes)
        yield row


def _warnings(tables: Tables, placed: set[Row], kept: list[Row]) -> Iterator[str]:
    counted = {row["Vehicle"] for row in tables["Vehicles"] if row["Number"] is not None}
    untimed = [row for row in kept if row["Vehicle"] in counted and row.is_blank(_ROUND_TRIP)]
    if untimed:
        names = listed((f"{quoted(row['From'])} to {quoted(row['To'])}" for row in untimed), 20)
        yield f"{_ROUND_TRIP} could not be estimated, and a vehicle with a Number needs it: {names}."
    if unplaced := [quoted(row["Site"]) for row in tables["Sites"] if row not in placed]:
        yield f"No route is proposed for sites with no coordinates: {listed(unplaced, 20)}."
    vehicles = tables["Vehicles"]
    for column in ("Speed km/h", "Cost per km"):
        if blank := [quoted(row["Vehicle"]) for row in vehicles if row.is_blank(column)]:
            yield (
                f"{column} is blank in Vehicles for {listed(blank)}, "
                f"so {vehicles.spec.column(column).when_blank} was assumed. "
                "For better estimates, fill it in and run this again on the same workbook."
            )
