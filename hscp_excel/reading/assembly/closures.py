"""The Closures sheet, as the periods in which nothing may leave on each route, or vehicles are out."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from hscp_excel.problem.problem import Floats, Spell
from hscp_excel.reading.assembly.vehicle_ways import way_of
from hscp_excel.reading.records.table import Row
from hscp_excel.reading.records.tables import Tables

ENDS = ("Closed from", "Closed until")


def has_spell(row: Row) -> bool:
    """Of Closures or Routes. With both ends blank, a row closes nothing."""
    return any(row[end] is not None for end in ENDS)


def spell_of(row: Row) -> Spell:
    return Spell(row["Closed from"] or 1, row["Closed until"])


def vehicles_out(tables: Tables, vehicle_at: Mapping[str, int]) -> Floats:
    """[vehicle, period]. Rows that overlap are about different vehicles, and so add up."""
    out = np.zeros((len(vehicle_at), tables.setting("Periods")))
    for row in tables["Closures"]:
        if row["Vehicles out"] and has_spell(row):
            out[vehicle_at[row["Vehicle"]], spell_of(row).periods] += row["Vehicles out"]
    return out


def covered_routes(tables: Tables, routes: Sequence[Row]) -> Iterator[tuple[Row, list[int]]]:
    """Each row of Closures, with the positions of the routes that it speaks of."""
    ways = {row["Vehicle"]: way_of(row) for row in tables["Vehicles"]}
    at_site = defaultdict(list)
    for at, route in enumerate(routes if tables["Closures"].rows else ()):
        at_site[route["From"]].append((at, route["To"], route["Vehicle"]))
        at_site[route["To"]].append((at, route["From"], route["Vehicle"]))
    for row in tables["Closures"]:
        covered = [
            at
            for at, other_end, vehicle in at_site[row["Site"]]
            if row["Other end"] in (None, other_end)
            and row["Vehicle"] in (None, vehicle)
            and row["Travels by"] in (None, ways.get(vehicle))
        ]
        yield row, covered


def barred_departures(closure: Row, route: Row) -> Spell | None:
    """Nothing leaves or reaches a closed site, and nothing is under way on a closed road."""
    first, last, transit = closure["Closed from"] or 1, closure["Closed until"], route["Transit periods"]
    is_inbound = route["To"] == closure["Site"]
    if is_inbound or closure["Other end"]:
        first = max(first - transit, 1)
    if is_inbound and not closure["Other end"] and last is not None:
        last -= transit
    return Spell(first, last) if has_spell(closure) and (last is None or last >= first) else None


def closures_by_route(tables: Tables, routes: Sequence[Row]) -> list[tuple[Spell, ...]]:
    """For each route, what Closures adds to its own Closed from and Closed until."""
    spells: list[list[Spell]] = [[] for _ in routes]
    for closure, covered in covered_routes(tables, routes):
        for at in covered:
            if spell := barred_departures(closure, routes[at]):
                spells[at].append(spell)
    return list(map(Spell.joined, spells))
