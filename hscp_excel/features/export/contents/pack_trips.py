"""A plan's waybills as trips, with the sizes of their loads."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest

import numpy as np

from hscp_excel.features.export.language.partner_languages import Languages
from hscp_excel.features.export.pack import Load, PackItem, Period, Times, Trip
from hscp_excel.operation.accounts import accounts_of
from hscp_excel.operation.operation_log import Log
from hscp_excel.plan.plan import Plan
from hscp_excel.plan.timetable.duties import Timetable
from hscp_excel.plan.waybill_numbers import Issuer, register_with_lots
from hscp_excel.problem.problem import Floats, Item, Problem
from hscp_excel.sheets.map.points import Place

_UNWEIGHABLE = 5e-4  # of a trip: less than a weighbridge shows, and so no overload


def period_of(problem: Problem, number: int) -> Period:
    return Period(number, problem.timeline.first_day(number - 1), problem.timeline.last_day(number - 1))


class PackTrips:
    def __init__(self, plan: Plan, places: Sequence[Place], languages: Languages) -> None:
        self.problem, self.places, self.languages = plan.problem, places, languages
        self.issuer, self.register = Issuer(plan.problem), register_with_lots(plan)
        self.times = _times(plan.dispatch)
        self.quantities = self.issuer.positions.quantities
        routes = {w.number: self.issuer.positions.of("route", *w.route) for w in self.register.waybills}
        self.routes = {number: route for number, route in routes.items() if route >= 0}

    def to_come(self) -> list[Trip]:
        """Goods on the road by arrival, then what is still to be sent, in the order in which it leaves."""
        problem, on_road, planned = self.problem, [], []
        unnumbered = problem.past.receipts.copy() if problem.past else np.zeros((0, 0, 0))
        for number, route in self.routes.items():
            waybill = self.register.by_number[number]
            load = self.quantities(waybill.load)
            for arrival, cargo in waybill.on_road:
                coming = np.minimum(self.quantities(cargo), unnumbered[route, :, arrival - 1])
                unnumbered[route, :, arrival - 1] -= coming
                trip = self._trip(waybill.label, route, coming, arrival)
                on_road.append(replace(trip, issued=self._loads(load)))
            if waybill.is_live and not waybill.left_in and waybill.period > problem.first_period:
                over = load @ self.issuer.holds[route].shares / waybill.trips - 1
                over[over <= _UNWEIGHABLE] = 0
                kg, *m3 = (
                    share and share * hold[route]
                    for share, hold in zip(over.tolist(), problem.holds.values(), strict=True)
                )
                trip = self._trip(waybill.label, route, load, waybill.arrival, waybill.period)
                times = self.times.get((waybill.round or waybill.label, max(1, waybill.stop)))
                trip = replace(
                    trip,
                    count=waybill.trips,
                    revision=waybill.revision,
                    round=waybill.round,
                    stop=waybill.stop,
                    times=times,
                )
                planned.append(replace(trip, over_kg=float(kg), over_m3=float(max(m3))))
        planned.sort(
            key=lambda t: (
                t.dispatch,
                *((t.times.leaves, t.vehicle, t.times.number, t.round, t.stop) if t.times else ()),
            )
        )
        # These left with no waybill of ours, or under one that an earlier release did not keep.
        unnumbered[unnumbered < 1e-6] = 0
        for route, period in self.issuer.movements(unnumbered, problem.first_period) if problem.past else ():
            on_road.append(self._trip(None, route, unnumbered[route, :, period], period + 1))
        return [*sorted((t for t in on_road if t.loads), key=lambda t: t.arrival.number), *planned]

    def uncounted(self, log: Log) -> list[Trip]:
        """Earlier waybills that are only assumed to have arrived, in part or in full."""
        awaited = (a for a in accounts_of(log, self.register) if a.dispatched and a.counted is None)
        return [
            self._trip(waybill.label, self.routes[number], self.quantities(waybill.load), due)
            for number, (waybill, due) in {a.waybill.number: (a.waybill, a.due) for a in awaited}.items()
            if waybill.is_live and waybill.left_in and not waybill.on_road and number in self.routes
        ]

    def _trip(self, label: str | None, route: int, load: Floats, arrival: int, dispatch: int = 0) -> Trip:
        problem, leg = self.problem, self.problem.routes[route]
        ends, vehicle = (self.places[leg.origin], self.places[leg.destination]), problem.vehicles[leg.vehicle]
        when = period_of(problem, dispatch) if dispatch else None, period_of(problem, arrival)
        languages = tuple(self.languages.of_sites.get(end.name, self.languages.default) for end in ends)
        return Trip(
            label,
            *ends,
            vehicle.name,
            *when,
            self._loads(load),
            languages,
            vehicle.has_hold,
            by_lot=self._by_lot(label),
        )

    def _by_lot(self, label: str | None) -> tuple[Load, ...]:
        if not (waybill := self.register.labelled(label)) or not waybill.lots:
            return ()
        items = {item.name: item for item in self.problem.items}
        return tuple(
            line
            for load in self._loads(self.quantities(waybill.load))
            for line in [
                _load(items[lot.item], lot.quantity)._replace(lot=lot)
                for lot in waybill.lots
                if lot.item == load.item.name
            ]
            or [load]
        )

    def _loads(self, load: Floats) -> tuple[Load, ...]:
        return tuple(_load(self.problem.items[item], float(load[item])) for item in np.flatnonzero(load))


def _times(timetable: Timetable) -> dict[tuple[str, int], Times]:
    """By round or waybill, and stop. Trips that share a waybill have the times of the first."""
    sites, found = timetable.problem.sites, dict[tuple[str, int], Times]()
    for duty, following in zip_longest(timetable.duties, timetable.duties[1:]):
        if duty.trip:
            stays_at = sites[duty.ends_at].name * (duty.ends_at != duty.origin)
            back = timetable.end(duty)
            times = Times(duty.number, timetable.departure(duty), back, back, stays_at)
            if (
                following
                and not following.trip
                and (following.vehicle, following.number) == (duty.vehicle, duty.number)
            ):
                times = times._replace(
                    moves_to=sites[following.ends_at].name, moves_at=timetable.departure(following)
                )
            for stop, arrives in enumerate(timetable.arrivals(duty), 1):
                found.setdefault((duty.trip.name, stop), times._replace(arrives=arrives))
    return found


def _load(item: Item, quantity: float) -> Load:
    packs = round(quantity / item.pack_size, 6) if item.pack_size else None
    kg, m3 = (None if size is None else quantity * size for size in (item.weight_kg, item.volume_m3))
    return Load(PackItem(item.name, item.unit), quantity, packs, item.pack_size or None, kg, m3, item.cold)
