"""One trip between two sites: its distance, hours and cost."""

from dataclasses import dataclass

from hscp_excel.problem.schema.choices import Rules, Way
from hscp_excel.problem.schema.maximums import FAR_PERIOD
from hscp_excel.problem.schema.transport import ESTIMATE, FLYING_SPEED
from hscp_excel.reading.assembly.vehicle_ways import way_of
from hscp_excel.reading.checks.positions import straight_km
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

    @property
    def km(self) -> float:
        return straight_km(self.start, self.end) * (
            1 if flies(self.vehicle) else self.assumptions.road_factor
        )

    @property
    def hours(self) -> float:
        """One way."""
        return self.km / speed_of(self.vehicle)

    @property
    def round_trip(self) -> float:
        return round(2 * self.hours + (AIR_LOADING_HOURS if flies(self.vehicle) else LOADING_HOURS), 1)

    @property
    def cost(self) -> float:
        return round(self.km * self.vehicle["Cost per km"], 2)

    def as_route(self, tables: Tables, why: str = "") -> Row:
        a_day = self.vehicle.typed.get("Hours per day", self.assumptions.hours_a_day)
        periods = self.hours / (a_day * tables.setting("Period length days"))
        values = {
            "From": self.start["Site"],
            "To": self.end["Site"],
            "Vehicle": self.vehicle["Vehicle"],
            "Cost per trip": self.cost,
            "Transit periods": int(min(periods, FAR_PERIOD)),
            **({ROUND_TRIP: self.round_trip} if has_round_trips(tables) else {}),
        }
        mark = f"estimated: {self.km:,.0f} km, {self.hours:,.1f} hours" + f"; {why}" * bool(why)
        return Row(tables["Routes"].spec, values, notes={ESTIMATE: mark})
