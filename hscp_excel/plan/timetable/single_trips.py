"""Every trip that is still to come, one by one, with its load."""

import numpy as np

from hscp_excel.plan.decisions import Decisions
from hscp_excel.plan.waybill_numbers import Issuer
from hscp_excel.plan.waybill_register import Register, by_movement
from hscp_excel.problem.problem import Problem, Round
from hscp_excel.reading.parsing.text import keyed


def single_trips(problem: Problem, decisions: Decisions, register: Register | None) -> list[Round]:
    """By period and then by name, so that sorting a sheet cannot change the timetable.

    A plain trip is named after its waybill.
    """
    issuer, direct, hours, first = (
        Issuer(problem),
        decisions.direct,
        problem.route_hours,
        problem.first_period,
    )
    issued = register.waybills if register else ()
    waybills = by_movement(w for w in issued if w.is_live and not w.left_in and not w.round)
    trips = [each for each in decisions.rounds if each.period >= first]
    for route, period in issuer.movements(direct, first):
        count = round(decisions.trips[route, period])
        loads = [
            (issuer.positions.quantities(w.load), w.label)
            for w in waybills[keyed(issuer.routes[route]), period + 1]
        ]
        loads = loads or [(load, "") for load in issuer.loads(route, direct[route, :, period], count)]
        if len(loads) == 1:  # too many to list share a waybill
            loads = [(loads[0][0] / count, loads[0][1])] * count
        loads += [(np.zeros(len(problem.items)), "")] * (
            count - len(loads)
        )  # an override asked for more than packs
        cost = problem.routes[route].cost_per_trip
        trips += [
            Round(period, (route,), load[None], cost, float(hours[route]), name) for load, name in loads
        ]
    return sorted(trips, key=lambda trip: (trip.period, [issuer.routes[route] for route in trip.routes]))
