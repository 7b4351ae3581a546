"""Distances between sites, and warnings of coordinates that would mislead the routes made from them."""

import math
import re
import statistics
from collections import defaultdict
from collections.abc import Iterator

from hscp_excel.errors import Finding
from hscp_excel.problem.schema.choices import SiteType
from hscp_excel.problem.schema.transport import ESTIMATE
from hscp_excel.reading.parsing.text import as_text, listed, quoted
from hscp_excel.reading.records.table import Row
from hscp_excel.reading.records.tables import Tables

_EARTH_RADIUS_KM = 6371.0088
_FEWEST_SITES = 4  # to tell where the operation lies
_FAR_KM, _FAR_FACTOR = 500, 5  # from its middle, and against four fifths of the sites
_STALE_KM, _STALE_FACTOR = 20, 1.5  # between an estimate and what it would be now
_MOST_ROAD_FACTOR = 3
_ESTIMATED_KM = re.compile(r"estimated(?::| from) ([\d,]+) km")

_Position = tuple[float, float]


def straight_km(one: Row, other: Row) -> float:
    """The great-circle distance between two sites."""
    return _km(_position(one), _position(other))


def is_placed(site: Row) -> bool:
    return None not in _position(site)


def placed_sites(tables: Tables) -> list[Row]:
    return list(filter(is_placed, tables["Sites"]))


def position_doubts(tables: Tables) -> Iterator[Finding]:
    yield from _far_off(tables)
    yield from _stale_estimates(tables)


def _position(site: Row) -> _Position:
    return site["Latitude"], site["Longitude"]


def _km(one: _Position, other: _Position) -> float:
    north, other_north, east = map(math.radians, (one[0], other[0], other[1] - one[1]))
    half_chord = math.sin((other_north - north) / 2) ** 2
    half_chord += math.cos(north) * math.cos(other_north) * math.sin(east / 2) ** 2
    return 2 * _EARTH_RADIUS_KM * math.asin(min(1, math.sqrt(half_chord)))


def _far_off(tables: Tables) -> Iterator[Finding]:
    """A supplier may well be abroad, so it is doubted only if a common slip would explain it."""
    if len(sites := placed_sites(tables)) < _FEWEST_SITES:
        return
    latitudes, longitudes = zip(*map(_position, sites), strict=True)
    middle = statistics.median_low(latitudes), statistics.median_low(longitudes)
    away = [_km(_position(site), middle) for site in sites]
    limit = max(_FAR_KM, _FAR_FACTOR * sorted(away)[int(0.8 * len(away)) - 1])
    for site, km in zip(sites, away, strict=True):
        north, east = _position(site)
        slips = {
            "Are Latitude and Longitude swapped?": (east, north),
            "Should Latitude have the other sign?": (-north, east),
            "Should Longitude have the other sign?": (north, -east),
        }
        slip = min(slips, key=lambda question: _km(slips[question], middle))
        is_slip = _km(slips[slip], middle) < limit / 2
        if km > limit and (is_slip or site["Type"] is SiteType.AREA):
            what = f"{quoted(site['Site'])} lies {km:,.0f} km from the middle of the other sites."
            fix = slip if is_slip else "Check its coordinates."
            yield tables["Sites"].warning(site, "Latitude", what, fix)


def _stale_estimates(tables: Tables) -> Iterator[Finding]:
    sites, by_vehicle = {site["Site"]: site for site in placed_sites(tables)}, defaultdict(list)
    for row in tables["Routes"]:
        said = _ESTIMATED_KM.search(as_text(row.notes.get(ESTIMATE)))
        if said and row["From"] in sites and row["To"] in sites:
            now = straight_km(sites[row["From"]], sites[row["To"]])
            by_vehicle[row["Vehicle"]].append((row, float(said[1].replace(",", "") or 0), now))
    stale = []
    for estimates in by_vehicle.values():
        # The road factor that was used is not on record, but most rows still show it.
        factor = statistics.median_low(then / max(now, 1) for _, then, now in estimates)
        factor = min(max(factor, 1), _MOST_ROAD_FACTOR)
        for row, then, now in estimates:
            low, high = sorted((then, factor * now))
            stale += [(row, then, now)] * (high > _STALE_FACTOR * low + _STALE_KM)
    if stale:
        (row, then, now), *others = stale
        what = (
            f"{quoted(row['From'])} to {quoted(row['To'])} was estimated as {then:,.0f} km, but Sites now "
            f"puts them {now:,.0f} km apart."
        )
        what += f" Likewise {listed((other.cell('From') for other, *_ in others), 12)}." * bool(others)
        fix = (
            "Delete such rows and press Routes, letting it offer deleted rows again. "
            f"Or correct them and clear {ESTIMATE}."
        )
        yield tables["Routes"].warning(row, "From", what, fix)
