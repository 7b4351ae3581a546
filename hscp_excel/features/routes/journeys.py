"""One trip between two sites: its distance, hours and cost."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from hscp_excel.features.routes import NEIGHBOURS
from hscp_excel.features.routes.access import admits
from hscp_excel.features.routes.distances import Distances
from hscp_excel.problem.schema.choices import Rules, Way
from hscp_excel.problem.schema.columns import SheetSpec
from hscp_excel.problem.schema.maximums import FAR_PERIOD
from hscp_excel.problem.schema.transport import ESTIMATE, FLYING_SPEED
from hscp_excel.reading.assembly.vehicle_ways import way_of
from hscp_excel.reading.checks.positions import is_placed, straight_km
from hscp_excel.reading.records.table import Row
from hscp_excel.reading.records.tables import Tables

LOADING_HOURS = 2  # for each trip, loading and unloading together
AIR_LOADING_HOURS = 1
ROUND_TRIP = "Round trip hours"


@dataclass(frozen=True)
class Assumptions:
    nearest: int  # how many centres serve each area
    road_factor: float  # road km for each km in a straight line
    hours_a_day: float  # of driving, for a vehicle with no Hours per day
    neighbours: int = NEIGHBOURS  # how many other areas each gets hops to
    distances: Distances = field(default_factory=dict)

    def placed(self, tables: Tables) -> list[Row]:
        """The sites with coordinates, or in the table of distances."""
        listed = {start for start, _ in self.distances}
        return [site for site in tables["Sites"] if is_placed(site) or site["Site"] in listed]

    def road_km(self, start: Row, end: Row) -> float:
        """Infinity if there is no telling."""
        if (km := self.distances.get((start["Site"], end["Site"]))) is not None:
            return km
        return straight_km(start, end) * self.road_factor if is_placed(start) and is_placed(end) else math.inf


def flies(vehicle: Row) -> bool:
    return way_of(vehicle) is Way.AIR


def speed_of(vehicle: Row) -> float:
    return vehicle.typed.get("Speed km/h", FLYING_SPEED) if flies(vehicle) else vehicle["Speed km/h"]


def has_round_trips(tables: Tables) -> bool:
    return tables.format > 1 and tables.setting("Rules") is Rules.FIELD


@dataclass(frozen=True)
class Journey:
    start: Row
    end: Row
    vehicle: Row
    assumptions: Assumptions

    @cached_property
    def km(self) -> float:
        if flies(self.vehicle) and is_placed(self.start) and is_placed(self.end):
            return straight_km(self.start, self.end)
        return self.assumptions.road_km(self.start, self.end)

    @property
    def is_possible(self) -> bool:
        return self.km < math.inf and admits(self.start, self.vehicle) and admits(self.end, self.vehicle)

    @property
    def source(self) -> str:
        """Check compares the other estimates with the coordinates, in case those change."""
        is_listed = (self.start["Site"], self.end["Site"]) in self.assumptions.distances
        return "the table of distances: " * (
            is_listed and self.km == self.assumptions.road_km(self.start, self.end)
        )

    @property
    def hours(self) -> float:
        """One way."""
        return self.km / speed_of(self.vehicle)

    @property
    def loading_hours(self) -> float:
        return AIR_LOADING_HOURS if flies(self.vehicle) else LOADING_HOURS

    @property
    def round_trip(self) -> float:
        return round(2 * self.hours + self.loading_hours, 1)

    @property
    def hop_hours(self) -> float:
        """With the unloading."""
        return round(self.hours + self.loading_hours / 2, 1)

    @property
    def cost(self) -> float:
        return round(self.km * self.vehicle["Cost per km"], 2)

    def as_route(self, tables: Tables, why: str = "") -> Row:
        a_day = self.vehicle.typed.get("Hours per day", self.assumptions.hours_a_day)
        periods = self.hours / (a_day * tables.setting("Period length days"))
        values = {
            "Cost per trip": self.cost,
            "Transit periods": int(min(periods, FAR_PERIOD)),
            **({ROUND_TRIP: self.round_trip} if has_round_trips(tables) else {}),
        }
        return self._row(tables["Routes"].spec, values, why)

    def as_hop(self, tables: Tables) -> Row:
        """Cost per km pays for the way back too, and a hop has none."""
        return self._row(tables["Hops"].spec, {"Cost": round(self.cost / 2, 2), "Hours": self.hop_hours})

    def _row(self, spec: SheetSpec, values: Mapping[str, float], why: str = "") -> Row:
        key = {"From": self.start["Site"], "To": self.end["Site"], "Vehicle": self.vehicle["Vehicle"]}
        mark = f"estimated from {self.source}" if self.source else "estimated: "
        mark += f"{self.km:,.0f} km, {self.hours:,.1f} hours" + f"; {why}" * bool(why)
        return Row(spec, {**key, **values}, notes={ESTIMATE: mark})
