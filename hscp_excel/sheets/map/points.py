"""The sites of a picture, the flows between them, and where each site is drawn."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from hscp_excel.problem.problem import Problem
from hscp_excel.problem.schema.choices import SiteType

Point = tuple[float, float]  # pixels from the top left corner
Polyline = Sequence[Point]


class Place(NamedTuple):
    """What may be said of a site to anyone who sends to it or receives from it."""

    name: str
    type: SiteType
    partner: str = ""
    p_code: str = ""
    latitude: float | None = None
    longitude: float | None = None


Flows = Mapping[tuple[Place, Place], float]


def places_of(problem: Problem) -> list[Place]:
    return [Place(s.name, s.type, s.partner, s.p_code, s.latitude, s.longitude) for s in problem.sites]


class Spot(NamedTuple):
    """One marker: a site, or in a crowded tier a group of sites."""

    x: float
    y: float
    type: SiteType
    name: str
    lines: tuple[str, ...]  # the name, wrapped
    sides: tuple[
        tuple[int, int], ...
    ] = ()  # where the name may stand, as (right, below); by default anywhere


@dataclass(frozen=True)
class Arrangement:
    width: int
    height: int
    spots: Mapping[Place, Spot]
    note: str  # how to read the picture
    km_per_pixel: float | None = None  # None in a tiered picture
