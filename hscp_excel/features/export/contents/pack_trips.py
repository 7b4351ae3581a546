"""A plan's waybills as trips, with the sizes of their loads."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from hscp_excel.features.export.language.partner_languages import Languages
from hscp_excel.features.export.pack import Goods, Load, Period, Trip
from hscp_excel.operation.accounts import accounts_of
from hscp_excel.operation.operation_log import Log
from hscp_excel.plan.plan import Plan
from hscp_excel.plan.waybill_numbers import Issuer, register_of
from hscp_excel.problem.problem import Floats, Item, Problem
from hscp_excel.sheets.map.points import Place

_UNWEIGHABLE = 5e-4  # of a trip: less than a weighbridge shows, and so no overload


def period_of(problem: Problem, number: int) -> Period:
    return Period(number, problem.timeline.first_day(number - 1), problem.timeline.last_day(number - 1))


def periods_of(problem: Problem) -> list[Period]:
    return [period_of(problem, n + 1) for n in range(problem.periods)]


def trips_of(plan: Plan, places: Sequence[Place], languages: Languages) -> list[Trip]:
    """Goods on the road by arrival, then what is still to be sent, in the order of its waybills."""
    problem, issuer = plan.problem, Issuer(plan.problem)
    trip = partial(_trip, problem, places, languages)
    on_road, planned = [], []
    unnumbered = problem.past.receipts.copy() if problem.past else 0 * plan.decisions.shipments
    for waybill in register_of(plan).waybills:
        if (route := issuer.route_of(waybill)) is None:
            continue
        for arrival, cargo in waybill.on_road:
            coming = np.minimum(issuer.quantities(cargo), unnumbered[route, :, arrival - 1])
            unnumbered[route, :, arrival - 1] -= coming
            issued = trip(None, route, issuer.quantities(waybill.load), None, arrival).loads
            on_road.append(replace(trip(waybill.label, route, coming, None, arrival), issued=issued))
        if waybill.is_live and not waybill.left_in and waybill.period > problem.first_period:
            load, vehicle = issuer.quantities(waybill.load), problem.vehicles[problem.vehicle[route]]
            over = load @ issuer.holds[route].shares / waybill.trips - 1
            kg, m3 = (
                over * (over > _UNWEIGHABLE) * (vehicle.payload_kg or 0, vehicle.volume_m3 or 0)
            ).tolist()
            made = trip(waybill.label, route, load, waybill.period, waybill.arrival)
            planned.append(
                replace(made, count=waybill.trips, revision=waybill.revision, over_kg=kg, over_m3=m3)
            )
    # These left with no waybill of ours, or under one that an earlier release did not keep.
    unnumbered[unnumbered < 1e-6] = 0
    for route, period in issuer.movements(unnumbered, problem.first_period):
        on_road.append(trip(None, route, unnumbered[route, :, period], None, period + 1))
    return [*sorted((t for t in on_road if t.loads), key=lambda t: t.arrival.number), *planned]


def uncounted_trips(plan: Plan, places: Sequence[Place], languages: Languages, log: Log) -> list[Trip]:
    """Earlier waybills that are only assumed to have arrived, in part or in full."""
    problem, issuer, register = plan.problem, Issuer(plan.problem), register_of(plan)
    trip, accounts = partial(_trip, problem, places, languages), accounts_of(log, register)
    awaited = {a.waybill.number: (a.waybill, a.due) for a in accounts if a.dispatched and a.counted is None}
    return [
        trip(waybill.label, route, issuer.quantities(waybill.load), None, due)
        for waybill, due in awaited.values()
        if waybill.is_live and waybill.left_in and not waybill.on_road
        if (route := issuer.route_of(waybill)) is not None
    ]


def _trip(
    problem: Problem,
    places: Sequence[Place],
    languages: Languages,
    label: str | None,
    route: int,
    load: Floats,
    dispatch: int | None,
    arrival: int,
) -> Trip:
    leg = problem.routes[route]
    ends, vehicle = (places[leg.origin], places[leg.destination]), problem.vehicles[leg.vehicle]
    return Trip(
        label,
        *ends,
        vehicle.name,
        period_of(problem, dispatch) if dispatch else None,
        period_of(problem, arrival),
        tuple(_load(problem.items[item], float(load[item])) for item in np.flatnonzero(load)),
        tuple(languages.of_sites.get(end.name, languages.default) for end in ends),
        vehicle.has_hold,
    )


def _load(item: Item, quantity: float) -> Load:
    return Load(
        Goods(item.name, item.unit),
        quantity,
        round(quantity / item.pack_size, 6) if item.pack_size else None,
        item.pack_size or None,
        None if item.weight_kg is None else quantity * item.weight_kg,
        None if item.volume_m3 is None else quantity * item.volume_m3,
    )
