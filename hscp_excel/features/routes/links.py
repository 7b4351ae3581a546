"""Which sites are to be joined by a route, and with which vehicles."""

import heapq
import math
from collections import defaultdict
from collections.abc import Collection, Iterator

from hscp_excel.errors import InputError
from hscp_excel.features.routes.access import access_of, admits, is_named_for
from hscp_excel.features.routes.flights import may_send
from hscp_excel.features.routes.journeys import (
    Assumptions,
    Journey,
    flies,
)
from hscp_excel.problem.schema.choices import Way
from hscp_excel.problem.schema.transport import ESTIMATE
from hscp_excel.reading.assembly.vehicle_ways import way_of
from hscp_excel.reading.checks import cross_checks
from hscp_excel.reading.checks.cross_checks import AREA, CENTRE, GOVERNMENT, NGO
from hscp_excel.reading.parsing.text import is_blank, quoted
from hscp_excel.reading.records.table import Row
from hscp_excel.reading.records.tables import Tables


def bases_of(tables: Tables, placed: list[Row]) -> dict[Row, Row]:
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


def overland(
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
    journeys, stores = [], [site for site in assumptions.placed(tables) if site["Type"] is not AREA]
    for end, near in starts.items():
        known = arriving.get(end["Site"])
        named = [row for row in fleet if is_named_for(end, row)] if access_of(end) else usual
        able = [row for row in fleet if row["Vehicle"] in known] if known and not access_of(end) else named
        senders = [
            site for site in stores if site is not end and any(site["Type"] is n["Type"] for n in near)
        ]
        ports = {row: [site for site in senders if is_named_for(site, row)] for row in able}
        own = [
            (start, row)
            for start in near
            for row in able
            if bases.get(row, start) is start and admits(start, row)
            if row in bases or way_of(row) is Way.ROAD or start in ports[row] or not ports[row]
        ]
        # Where none can come from near, those from further off must do.
        own = own or [
            (start, row)
            for row in able
            for start in ([bases[row]] if row in bases else _closest(end, ports[row], assumptions))
            if may_send(tables, start, end)
        ]
        offered = (Journey(start, end, row, assumptions) for start, row in own)
        journeys += [
            each for each in offered if each.is_possible and (each.start["Site"], end["Site"]) not in typed
        ]
    order = {link: at for at, link in enumerate(links)}
    yield from sorted(journeys, key=lambda journey: order.get((journey.start, journey.end), len(order)))


def _closest(site: Row, others: list[Row], assumptions: Assumptions) -> list[Row]:
    km = {other: assumptions.road_km(other, site) for other in others if other is not site}
    return heapq.nsmallest(
        assumptions.nearest, (other for other in km if km[other] < math.inf), key=km.__getitem__
    )


def links_between(tables: Tables, sites: list[Row], assumptions: Assumptions) -> Iterator[tuple[Row, Row]]:
    legs = cross_checks.LEGS[tables.setting("Rules")]
    of_type = {kind: [row for row in sites if row["Type"] is kind] for kind in legs}
    with_goods = {row["Site"] for sheet in ("Supply", "Stock") for row in tables[sheet]}

    def closest(site: Row, others: list[Row]) -> list[Row]:
        return _closest(site, others, assumptions)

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
