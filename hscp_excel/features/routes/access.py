"""Which vehicles can get to a site, from its Access."""

import re

from hscp_excel.errors import InputError
from hscp_excel.problem.schema.choices import Access, Way
from hscp_excel.problem.schema.synonyms import ACCESS_WORDS
from hscp_excel.reading.assembly.vehicle_ways import way_of
from hscp_excel.reading.parsing.text import quoted, word_key
from hscp_excel.reading.records.table import Row
from hscp_excel.reading.records.tables import Tables

_MEANINGS = {word_key(word): access for access, words in ACCESS_WORDS.items() for word in (access, *words)}
_BETWEEN = re.compile(r"[,;/+&،]|\b(?:and|or|only|by|et|ou|y|o)\b", re.IGNORECASE)
_OFF_ROAD = re.compile(r"[46] ?[x×] ?[46]|[4a]wd|pick-?\s?up|land ?cruiser|moto|tractor|quad", re.IGNORECASE)


def _words(site: Row) -> list[str]:
    return [word.strip() for word in _BETWEEN.split(site["Access"] or "") if word.strip()]


def access_of(site: Row) -> set[Access]:
    """Empty where nothing is typed."""
    return {_MEANINGS[word_key(word)] for word in _words(site)}


def check_access(tables: Tables) -> None:
    sites, fix = tables["Sites"], f"Type one or more of these, with commas between: {', '.join(Access)}."
    errors = [
        sites.error(site, "Access", f"{quoted(word)} is not a way of reaching a site.", fix)
        for site in sites
        for word in _words(site)
        if word_key(word) not in _MEANINGS
    ]
    if errors:
        raise InputError(errors)


def is_named_for(site: Row, vehicle: Row) -> bool:
    """The site's Access names a way that this vehicle can take."""
    is_off_road = vehicle.typed.get("Off road", bool(_OFF_ROAD.search(vehicle["Vehicle"])))
    by_road = {Access.ROAD, Access.OFF_ROAD} if is_off_road else {Access.ROAD}
    ways = {Way.ROAD: by_road, Way.WATER: {Access.BOAT}, Way.AIR: {Access.AIR}}
    return bool(ways[way_of(vehicle)] & access_of(site))


def admits(site: Row, vehicle: Row) -> bool:
    return is_named_for(site, vehicle) or not access_of(site)
