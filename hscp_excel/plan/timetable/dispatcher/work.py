"""A plan's trips, vehicles and goods as the tables that work.hpp reads."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from hscp_excel.plan.decisions import Decisions
from hscp_excel.plan.ledger import Ledger, vehicle_hours
from hscp_excel.plan.timetable.drives import Drives
from hscp_excel.plan.timetable.duties import hours_to_stops
from hscp_excel.plan.timetable.feeding import latest_departures
from hscp_excel.plan.timetable.fleet import last_duties, units_of
from hscp_excel.plan.timetable.slots import slots_for
from hscp_excel.plan.timetable.store_goods import coming_later, coming_regardless
from hscp_excel.plan.timetable.working_days import WorkingDays
from hscp_excel.problem.problem import Floats, Ints, Round, Slot


class Work:
    def __init__(
        self,
        decisions: Decisions,
        ledger: Ledger,
        trips: Sequence[Round],
        issued: Sequence[Slot],
        tried: Sequence[Slot],
    ) -> None:
        """`trips` are in the order of their periods."""
        self.ledger, self.trips, self.earlier = ledger, trips, (issued, tried)
        self.problem = problem = ledger.problem
        self.days = days = [WorkingDays(problem, vehicle) for vehicle in range(len(problem.vehicles))]
        self.before = last_duties(problem, issued)
        self.drives, of_type = Drives(problem), defaultdict(list)
        self.busy = vehicle_hours(problem, decisions) / problem.fleet_hours.clip(min=1e-9)
        for trip in trips:
            of_type[problem.routes[trip.routes[0]].vehicle].append(trip)
        self.units = [
            unit
            for vehicle, own in sorted(of_type.items())
            if 0 < problem.fleet_size[vehicle].max() < math.inf
            for unit in units_of(problem, vehicle, own, days[vehicle], issued or tried)
        ]
        self.stores = sorted(
            {*np.flatnonzero(~problem.is_area).tolist(), *(unit.home for unit in self.units)}
        )
        self.store_at = {site: at for at, site in enumerate(self.stores)}

    def tables(self, drops_late: bool) -> dict[str, ArrayLike]:
        problem, ledger, stores = self.problem, self.ledger, self.stores
        longest, a_day = (
            problem.column("Vehicles", name) for name in ("Longest round hours", "Hours per day")
        )
        later, days_later = coming_later(ledger)
        tables: dict[str, ArrayLike] = {
            "sizes": [len(stores), len(problem.items), problem.periods, problem.first_period, drops_late],
            "period_days": self.days[0].period_days,
            "drive_hours": self._drive_hours(),
            "coming": (coming_regardless(ledger) - later)[stores],
            "later": later[stores],
            "days_later": days_later[stores],
            "margin": 2e-6 * (1 + ledger.dispatches[stores].sum(axis=2)),  # the audit's, and a solver's
            "keeps_days": longest <= a_day,
            "units": [unit._replace(home=self.store_at[unit.home]) for unit in self.units],
            "trips": np.hstack([list(self._trip_rows()), self._loads]),
        }
        for vehicle, days in enumerate(self.days):
            own: dict[str, ArrayLike] = {
                "days": days.days,
                "hours": days.hours,
                "lengths": days.lengths,
                "edges": days.period_hours,
            }
            own |= {"size": problem.fleet_size[vehicle], "busy": self.busy[vehicle].clip(max=1)}
            tables |= {f"{name} {vehicle}": values for name, values in own.items()}
        return tables

    @cached_property
    def _loads(self) -> Floats:
        return np.array([trip.loads.sum(axis=0) for trip in self.trips])

    def _drive_hours(self) -> Floats:
        """[vehicle, store, store]"""
        hours = np.full((len(self.days), len(self.stores), len(self.stores)), np.inf)
        for vehicle in {unit.vehicle for unit in self.units}:
            hours[vehicle] = [
                [self.drives.between(vehicle, a, b).hours for b in self.stores] for a in self.stores
            ]
        return hours

    def _trip_rows(self) -> Iterator[tuple[float, ...]]:
        problem, trips = self.problem, self.trips
        latest, want = latest_departures(self.ledger, trips, self.busy), _want(self.ledger).tolist()
        unit_at = {unit[:2]: at for at, unit in enumerate(self.units)}
        earlier = (slots_for(trips, slots) for slots in self.earlier)
        for trip, worth, *slots in zip(trips, self._worth().tolist(), *earlier, strict=True):
            legs = [problem.routes[route] for route in trip.routes]
            leg, days = legs[0], self.days[legs[0].vehicle]
            feeds = -1 if problem.is_area[leg.destination] else self.store_at[leg.destination]
            row = [trip.period, leg.vehicle, self.store_at[leg.origin], feeds]
            row += [
                trip.hours,
                hours_to_stops(problem, trip)[-1],
                leg.transit,
                worth,
                latest.get(trip, math.inf),
            ]
            row.append(max(want[each.destination][trip.period + leg.transit] for each in legs))
            for slot in slots:
                is_same = slot and slot.vehicle == leg.vehicle
                row += (
                    [unit_at.get(slot[:2], -1), days.hours_at(slot.leaves)] if slot and is_same else [-1, -1]
                )
            yield tuple(row)

    def _worth(self) -> Floats:
        """[trip]: about 1.

        Half is for being a trip at all, and half for the hardship that its load spares.
        """
        problem = self.problem
        rates = np.array([item.deprivation_rate for item in problem.items])
        priority = np.array([site.priority for site in problem.sites])[problem.destination]
        spared = self._loads @ rates * priority[[trip.routes[0] for trip in self.trips]]
        return (1 + spared / spared.mean()) / 2 if spared.any() else np.ones(len(spared))


def _want(ledger: Ledger) -> Ints:
    """[site, period]: 1 if it would run out of something, and 2 if it had none of that before."""
    runs_out, had_none = (
        ledger.problem.uses.pooled(ledger.opening) < ledger.delivered * (1 - 1e-9),
        np.zeros(ledger.unmet.shape, dtype=bool),
    )
    had_none[:, :, 1:] = ((ledger.unmet > 0) & (ledger.delivered <= 0))[:, :, :-1]
    return (runs_out * (1 + had_none)).max(axis=1)
