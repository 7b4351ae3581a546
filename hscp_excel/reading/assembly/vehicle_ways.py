"""Whether a vehicle goes by road, air or water, and where it is based."""

import re

from hscp_excel.problem.schema.choices import Way
from hscp_excel.reading.records.table import Row
from hscp_excel.reading.records.tables import Tables

_NAMED = {
    Way.ROAD: r"truck|lorry|camion|camión|trailer|van\b",  # first, for a name such as Boat trailer
    Way.AIR: r"h[eé]lic[oó]pt|heli\b|(air|aero)?plane\b|aircraft|airlift|airdrop|flight|avi[oó]n|drone"
    r"|mi-?(8|17|26)|il-?76|c-?130|cessna|طائرة|مروحية",
    Way.WATER: r"(speed|motor|river)?boat|barge|ship\b|vessel|ferry|canoe|dhow"
    r"|bateau|pirogue|barco|lancha|قارب",
}


def way_of(vehicle: Row) -> Way:
    """Travels by, or where that is blank, what its name says."""
    name = vehicle["Vehicle"] or ""
    named = (way for way, words in _NAMED.items() if re.search(rf"\b(?:{words})", name, re.IGNORECASE))
    return vehicle["Travels by"] or next(named, Way.ROAD)


def base_of(vehicle: Row, tables: Tables) -> str:
    """As Sites spells it. Empty if it is blank, or is not in Sites."""
    names = tables.context.names.get("Sites")
    return (names and vehicle["Base"] and names.find(vehicle["Base"])) or ""
