"""Proposes hops between near neighbours that one round could serve."""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from hscp_excel.features.routes.journeys import ROUND_TRIP, Assumptions, Journey
from hscp_excel.problem.schema.choices import SiteType
from hscp_excel.reading.assembly.hops import hop_rows, shut_roads
from hscp_excel.reading.parsing.text import name_key
from hscp_excel.reading.records.table import Row
from hscp_excel.reading.records.tables import Tables


def proposed_hops(tables: Tables, routes: Sequence[Row], assumptions: Assumptions) -> Iterator[Row]:
    """One row serves both ways, unless the table of distances gives the other way another length."""
    taken, shut = set(hop_rows(tables)), shut_roads(tables)
    taken |= {(row["From"], row["To"], row["Vehicle"]) for row in tables["Hops"].set_aside}
    for journey in _between_neighbours(tables, routes, assumptions):
        ends, vehicle = (journey.start["Site"], journey.end["Site"]), journey.vehicle["Vehicle"]
        both_ways, is_open = {(*ends, vehicle), (*ends[::-1], vehicle)}, np.ones(tables.setting("Periods"))
        for spell in shut.get((*ends, vehicle), ()):
            is_open[spell.periods] = 0
        if is_open.any() and not both_ways & taken:
            taken |= both_ways
            back = Journey(journey.end, journey.start, journey.vehicle, assumptions)
            for each in (journey, back) if round(back.km) != round(journey.km) else (journey,):
                yield each.as_hop(tables)


def _between_neighbours(tables: Tables, routes: Sequence[Row], assumptions: Assumptions) -> Iterator[Journey]:
    areas = {row["Site"]: row for row in assumptions.placed(tables) if row["Type"] is SiteType.AREA}
    vehicles = {row["Vehicle"]: row for row in tables["Vehicles"] if row["Stops"] > 1}
    ways_out: dict[tuple[str, str, str, int], dict[Row, float]] = defaultdict(dict)  # in hours
    for route in routes:
        if route["Vehicle"] in vehicles and (area := areas.get(route["To"])):
            together = route["Vehicle"], route["From"], name_key(area["Zone"] or ""), route["Transit periods"]
            ways_out[together][area] = (route[ROUND_TRIP] or 0) / 2
    for (name, *_), way_out in ways_out.items():
        longest = vehicles[name]["Longest round hours"] or math.inf
        for area in way_out:
            journeys = (Journey(area, other, vehicles[name], assumptions) for other in way_out)
            fitting = (
                each
                for each in journeys
                if each.end is not area
                and each.km < math.inf
                and way_out[area] + each.hop_hours + way_out[each.end] <= longest
            )
            yield from heapq.nsmallest(assumptions.neighbours, fitting, key=lambda each: each.km)
