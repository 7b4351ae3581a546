"""The Hops sheet, as one hop for each direction and each vehicle type that makes rounds."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from hscp_excel.problem.problem import Hop, Spell
from hscp_excel.reading.assembly.closures import has_spell, spell_of
from hscp_excel.reading.assembly.vehicle_ways import way_of
from hscp_excel.reading.records.table import Row
from hscp_excel.reading.records.tables import Tables

HopName = tuple[str, str, str]  # From, To, Vehicle


def hop_rows(tables: Tables) -> dict[HopName, Row]:
    """A row for that direction stands over one for the other, and one for that type over one for all."""
    types = [row["Vehicle"] for row in tables["Vehicles"] if row["Stops"] > 1]
    rows = sorted(tables["Hops"], key=lambda row: row["Vehicle"] is not None)
    return {
        (row[start], row[end], vehicle): row
        for start, end in (("To", "From"), ("From", "To"))
        for row in rows
        for vehicle in types
        if row["Vehicle"] in (None, vehicle)
    }


def shut_roads(tables: Tables) -> dict[HopName, list[Spell]]:
    """The spells of the rows of Closures that name two ends."""
    spells = defaultdict(list)
    for row in (row for row in tables["Closures"] if row["Other end"] and has_spell(row)):
        for vehicle in tables["Vehicles"]:
            if row["Vehicle"] in (None, vehicle["Vehicle"]) and row["Travels by"] in (None, way_of(vehicle)):
                for ends in (row["Site"], row["Other end"]), (row["Other end"], row["Site"]):
                    spells[*ends, vehicle["Vehicle"]].append(spell_of(row))
    return dict(spells)


def hops_of(tables: Tables, site_at: Mapping[str, int], vehicle_at: Mapping[str, int]) -> Iterator[Hop]:
    shut = shut_roads(tables)
    for (start, end, vehicle), row in hop_rows(tables).items():
        closures = Spell.joined(shut.get((start, end, vehicle), ()))
        yield Hop(
            site_at[start], site_at[end], vehicle_at[vehicle], row["Cost"], row["Hours"] or 0.0, closures
        )
