"""How soon a store needs each load that reaches it in the period in which it is to be sent on."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from hscp_excel.plan.ledger import Ledger
from hscp_excel.problem.problem import Floats, Round


def latest_departures(ledger: Ledger, trips: Sequence[Round], busy: Floats) -> dict[Round, float]:
    """As a share of its period, for each trip without which a store's vehicles would stand idle.

    `busy` [vehicle, period] is the share of its hours that a fleet works. A store sends what it has first.
    """
    problem, into, sending = ledger.problem, defaultdict(list), defaultdict[tuple[int, int], float](float)
    for trip in trips:
        route = problem.routes[trip.routes[0]]
        feeds = not (problem.is_area[route.destination] or route.transit)
        if feeds:
            into[route.destination, trip.period].append(trip)
        key = route.origin, trip.period
        sending[key] = max(sending[key], 1.0 if feeds else busy[route.vehicle, trip.period])
    latest = {}
    for (store, period), loads in into.items():
        wanted = ledger.dispatches[store, :, period].clip(min=1e-9)
        brings = np.array([trip.loads[0] for trip in loads]) / wanted
        lacking = brings.sum(axis=0) - ledger.closing[store, :, period] / wanted  # as shares of what it sends
        while lacking.max() > 1e-6 and (helps := np.minimum(brings, lacking.clip(0)).sum(axis=1)).any():
            trip = loads[at := int(helps.argmax())]
            way_out = trip.hours / 2 / problem.working_hours[problem.vehicle[trip.routes[0]], period]
            latest[trip] = float(1 - sending[store, period] * lacking.max() - way_out)
            lacking, brings[at] = lacking - brings[at], 0
    return latest
