"""Goes through each period as a dispatcher would: the next free vehicle takes the most pressing load."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from enum import IntEnum, auto
from typing import NamedTuple

import numpy as np

from hscp_excel.plan.ledger import Ledger
from hscp_excel.plan.timetable.drives import Drives
from hscp_excel.plan.timetable.duties import Delay, Duty, arrival_days
from hscp_excel.plan.timetable.fleet import Fleet, Unit
from hscp_excel.plan.timetable.store_goods import StoreGoods
from hscp_excel.plan.timetable.working_days import WorkingDays
from hscp_excel.problem.problem import Floats, Ints, Round


class Haste(IntEnum):
    BY_DAY = auto()  # a trip that fits in a day waits for the morning, sooner than stay out overnight
    BY_PERIOD = auto()  # trips follow each other at once, the longest last, as it need only leave in time
    AT_ONCE = auto()  # and vehicles change stores whenever work would run on into the next period


class _Queue:
    """The trips that one vehicle type has left at one store in this period, most pressing first."""

    def __init__(self, vehicle: int, store: int, trips: list[Round]) -> None:
        self.vehicle, self.store, self.trips = vehicle, store, trips
        self.loads = np.array([trip.loads.sum(axis=0) for trip in trips])
        self.hours = np.array([trip.hours for trip in trips])
        self.ready = np.zeros(len(trips))  # in days

    def pop(self, at: int) -> Round:
        self.loads, self.hours, self.ready = (
            np.delete(each, at, axis=0) for each in (self.loads, self.hours, self.ready)
        )
        return self.trips.pop(at)


class _Offer(NamedTuple):
    day: float
    leaves: float
    at: int  # in its queue
    unit: Unit | None
    is_sure: bool = True  # or else it depends on what the vehicles of other stores do


def _want(ledger: Ledger) -> Ints:
    """[site, period]: 1 if it would run out of something, and 2 if it had none of that before."""
    runs_out, had_none = (
        ledger.opening < ledger.delivered * (1 - 1e-9),
        np.zeros(ledger.unmet.shape, dtype=bool),
    )
    had_none[:, :, 1:] = ((ledger.unmet > 0) & (ledger.delivered <= 0))[:, :, :-1]
    return (runs_out * (1 + had_none)).max(axis=1)


class Dispatcher:
    def __init__(
        self,
        ledger: Ledger,
        trips: Sequence[Round],
        days: Sequence[WorkingDays],
        haste: Ints,
        latest: Mapping[Round, float],
        drops_late: bool,
    ) -> None:
        """`haste` is [vehicle, period]. `latest` ranks the trips that other vehicles wait for."""
        self.latest, self.drops_late = latest, drops_late
        self.problem = problem = ledger.problem
        self.trips, self.days, self.haste, self.goods = trips, days, haste, StoreGoods(ledger)
        self.want = _want(ledger)
        longest, a_day = (
            problem.column("Vehicles", name) for name in ("Longest round hours", "Hours per day")
        )
        self.keeps_days = (haste == Haste.BY_DAY) | (longest <= a_day)[:, None]
        of_type, drives = defaultdict(list), Drives(problem)
        for trip in trips:
            of_type[int(problem.vehicle[trip.routes[0]])].append(trip)
        counted = (vehicle for vehicle in of_type if 0 < problem.fleet_size[vehicle].max() < math.inf)
        self.fleets = {v: Fleet(problem, v, of_type[v], days[v], drives) for v in counted}
        self.unnumbered: list[Duty] = []

    def duties(self) -> list[Duty]:
        """By vehicle type, vehicle and time."""
        for period in range(self.problem.first_period, self.problem.periods):
            self._go_through(period)
        numbered = (duty for fleet in self.fleets.values() for unit in fleet.units for duty in unit.duties)
        names = [vehicle.name for vehicle in self.problem.vehicles]
        return sorted(
            [*numbered, *self.unnumbered], key=lambda duty: (names[duty.vehicle], duty.number, duty.leaves)
        )

    def _go_through(self, period: int) -> None:
        problem, waiting = self.problem, defaultdict(list)
        self.goods.begin(period, self.days[0].first_day_of(period))
        for trip in (trip for trip in self.trips if trip.period == period):
            waiting[int(problem.vehicle[trip.routes[0]]), int(problem.origin[trip.routes[0]])].append(trip)
        queues = [_Queue(*key, sorted(trips, key=self._urgency)) for key, trips in waiting.items()]
        offers: dict[_Queue, _Offer] = {}
        stores, sent, last = {queue.store for queue in queues}, Counter[int](), None
        while queues:
            stale = {queue for queue in queues if queue.store in stores}
            for queue in stale:
                queue.ready = self.goods.ready(queue.store, queue.loads)
            for vehicle in {queue.vehicle for queue in stale} & self.fleets.keys():
                own = [queue for queue in queues if queue.vehicle == vehicle]
                # A large fleet is shared out anew only now and then, or when a store's work is done.
                is_due = not sent[vehicle] % (1 + len(self.fleets[vehicle].units) // 4) or not (
                    last and last.trips
                )
                if is_due and self._share_out(own, period):
                    stale.update(own)
            offers |= {queue: self._offer(queue, period) for queue in stale}
            last = min(queues, key=lambda queue: offers[queue].day)
            moves = (unit := offers[last].unit) and unit.serves != last.store
            stores, sent[last.vehicle] = self._send(last, offers[last], period), sent[last.vehicle] + 1
            queues = [queue for queue in queues if queue.trips]
            stores |= {
                queue.store
                for queue in queues
                if queue.vehicle == last.vehicle and (moves or not offers[queue].is_sure)
            }

    def _urgency(self, trip: Round) -> tuple[float, int, float]:
        """First those that others wait for, then those to the areas in most want."""
        problem, first, latest = self.problem, trip.routes[0], self.latest.get(trip, math.inf)
        if not self.keeps_days[problem.vehicle[first], trip.period]:
            return latest, 0, trip.hours
        stops = problem.destination[list(trip.routes)]
        return latest, -self.want[stops, trip.period + problem.transit[first]].max(), -trip.hours

    def _share_out(self, queues: list[_Queue], period: int) -> bool:
        fleet = self.fleets[queues[0].vehicle]
        if all(unit.serves == queue.store for unit in fleet.units for queue in queues):
            return False
        haste = self.haste[fleet.vehicle, period]
        overrun = min(queue.hours.max() for queue in queues) / 2 if haste == Haste.BY_PERIOD else 0.0
        begins = fleet.days.first_day_of(period)
        ready = {
            q.store: fleet.days.hours_at(day if (day := q.ready.min()) < math.inf else begins) for q in queues
        }
        return fleet.share_out(
            period, {queue.store: float(queue.hours.sum()) for queue in queues}, ready, overrun
        )

    def _offer(self, queue: _Queue, period: int) -> _Offer:
        """The queue's next departure. If none of its goods are on the way yet, that is on no day."""
        days, fleet = self.days[queue.vehicle], self.fleets.get(queue.vehicle)
        is_ready = np.isfinite(queue.ready).any()
        ready = queue.ready if is_ready else np.full(len(queue.trips), days.first_day_of(period + 1))
        soonest, end = days.hours_at(ready.min()), days.period_hours[period + 1]
        offers = []
        if fleet:
            offers = self._of_first(
                queue, ready, soonest, period, [u for u in fleet.units if u.serves == queue.store]
            )
        if fleet and min((offer.leaves for offer in offers), default=end) >= end - 1e-9:
            # It is late whatever its own vehicles do, so another may come, once its store has had its turn.
            able = [u for u in fleet.units if u.serves != queue.store and fleet.can_reach(u, queue.store)]
            others = self._of_first(queue, ready, soonest, period, able)
            offers += [offer for offer in others if offer.leaves < end - 1e-9 or not offers]
            offers = [
                o._replace(day=max(o.day, days.first_day_of(period + 1)), is_sure=False) for o in offers
            ]
        alone = _Offer(days.day_at(soonest), soonest, int(ready.argmin()), None)
        offer = min(offers, key=lambda offer: offer.leaves, default=alone)
        return offer if is_ready else offer._replace(day=math.inf)

    def _of_first(
        self, queue: _Queue, ready: Floats, soonest: float, period: int, units: list[Unit]
    ) -> list[_Offer]:
        """Of the vehicle that can be there first, and of any that is out for a time."""
        fleet = self.fleets[queue.vehicle]
        sure = sorted(
            (u for u in units if u.number <= fleet.always), key=lambda u: fleet.arrival(u, queue.store)
        )
        return [
            self._of_unit(queue, ready, soonest, period, u)
            for u in (*sure[:1], *(u for u in units if u.number > fleet.always))
        ]

    def _of_unit(self, queue: _Queue, ready: Floats, soonest: float, period: int, unit: Unit) -> _Offer:
        days, fleet = self.days[queue.vehicle], self.fleets[queue.vehicle]
        leaves = max(soonest, fleet.arrival(unit, queue.store))
        can_go = ready <= max(ready.min(), days.day_at(leaves))
        if self.keeps_days[queue.vehicle, period]:
            rest, whole = days.rest_of_day(leaves)
            # One that takes several days anyway leaves at once, unless that costs it another night.
            fits = can_go & ((queue.hours - 1e-9) % whole <= rest) | can_go & (queue.hours == 0)
            leaves, can_go = (leaves, fits) if fits.any() else (leaves + rest, can_go)
        at, drive = int(can_go.argmax()), fleet.drive_hours(unit, queue.store)
        if unit.number > fleet.always:
            leaves = fleet.in_service(unit, leaves - drive, drive + queue.hours[at]) + drive
        return _Offer(days.day_at(leaves), float(leaves), at, unit)

    def _send(self, queue: _Queue, offer: _Offer, period: int) -> set[int]:
        """Returns the stores whose goods have changed."""
        problem, days, ready = self.problem, self.days[queue.vehicle], queue.ready[offer.at]
        trip, delay = queue.pop(offer.at), Delay.NONE
        if ready == math.inf:
            delay = Delay.CIRCLE
        elif queue.vehicle in self.fleets and not offer.unit:
            delay = Delay.NO_WAY
        elif offer.leaves >= days.period_hours[period + 1] - 1e-9:
            delay = Delay.GOODS if days.hours_at(ready) >= offer.leaves - 1e-9 else Delay.VEHICLE
        stops = tuple(problem.destination[list(trip.routes)].tolist())
        times = period, offer.leaves, offer.leaves + trip.hours
        number = offer.unit.number if offer.unit else 0
        duty = Duty(queue.vehicle, number, queue.store, stops, *times, queue.store, trip, delay=delay)
        if duty.is_late and self.drops_late:
            self.unnumbered.append(duty)
            return {queue.store}
        if offer.unit:
            self.fleets[queue.vehicle].assign(offer.unit, duty)
        else:
            self.unnumbered.append(duty)
        self.goods.takes(queue.store, trip.loads.sum(axis=0))
        if not problem.is_area[stops[0]]:
            self.goods.arrives(stops[0], arrival_days(problem, days, trip, offer.leaves)[0], trip.loads[0])
        return {queue.store, stops[0]}
