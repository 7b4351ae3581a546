"""What a plan decides. Everything else is worked out from them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hscp_excel.plan.loading import LARGE, PacksOnATrip, loading, packs_that_fit
from hscp_excel.problem import axes
from hscp_excel.problem.lots import Picks
from hscp_excel.problem.problem import Floats, Ints, Problem, Round, Space


@dataclass(frozen=True, eq=False)
class Decisions:
    """Over the whole horizon: in a re-plan the first periods repeat the problem's Past."""

    shipments: axes.OnRoutes  # by dispatch period, on rounds too
    trips: axes.TripCounts  # those with one stop
    supply: axes.AtSites
    # None, or infinity, means all that is there and owed. The ledger has the figure.
    handed_out: axes.AtSites | None = None
    rounds: tuple[Round, ...] = ()
    picks: Picks | None = None  # for the periods to come
    # Which offers give the `supply` that is still to be ordered. None leaves it to the cheapest.
    orders: axes.OnOffers | None = None

    @property
    def direct(self) -> Floats:
        """As `shipments`: what the trips with one stop carry."""
        return without_rounds(self.shipments, self.rounds)

    @property
    def visits(self) -> Floats:
        """As `trips`, with each stop of a round counted as one."""
        visits = self.trips.copy()
        for each in self.rounds:
            visits[each.routes, each.period] += 1
        return visits


def without_rounds(shipments: Floats, rounds: Sequence[Round]) -> Floats:
    if not rounds:
        return shipments
    direct = shipments.copy()
    for each in rounds:
        direct[each.routes, :, each.period] -= each.loads
    return np.where(np.abs(direct) > 1e-9 * shipments, direct, 0)


def idle_decisions(problem: Problem) -> Decisions:
    """Order and send nothing from now on."""
    if past := problem.past:
        supply = np.where(problem.is_to_come, problem.on_offer.placed, past.supply)
        return Decisions(past.shipments.copy(), past.trips.copy(), supply, past.handed_out, past.rounds)
    routes, periods = len(problem.routes), problem.periods
    return Decisions(
        np.zeros((routes, len(problem.items), periods)),
        np.zeros((routes, periods)),
        np.zeros_like(problem.supply),
    )


def orders_of(problem: Problem, decisions: Decisions) -> Floats:
    """[offer, period]: those still to be placed, as far as the offers go."""
    offers, wished = problem.on_offer, decisions.orders
    left, orders = (decisions.supply - offers.placed).clip(min=0), np.zeros_like(offers.quantity)
    left[left < 1e-9 * offers.placed] = 0
    # A question that adds an offer or a period leaves the wish with no meaning.
    first = [wished] if wished is not None and wished.shape == orders.shape and len(offers.ranks) > 1 else []
    for most in (*first, offers.most, offers.in_time):
        for at in offers.ranks:
            place, room = offers.place(*at), np.minimum(most[at], offers.in_time[at]) - orders[at]
            orders[at] += (more := np.minimum(left[place], room).clip(min=0))
            left[place] = np.where(left[place] - more > 1e-9 * more, left[place] - more, 0)
    return orders


def picks_of(problem: Problem, decisions: Decisions) -> Picks:
    """Those of the past, and then those of the decisions."""
    to_come = decisions.picks or Picks()
    if not problem.past:
        return to_come
    done = problem.past.picks or Picks()
    arrays: dict[str, Any] = {
        name: spliced(problem, getattr(done, name), getattr(to_come, name)) for name in axes.declared(Picks)
    }
    return replace(replace(to_come, **arrays), receipts=done.receipts)


def spliced(problem: Problem, done: Floats | None, to_come: Floats | None) -> Floats | None:
    if done is None and to_come is None:
        return None
    return np.where(problem.is_to_come, 0.0 if to_come is None else to_come, 0.0 if done is None else done)


def load_in(measure: Space, problem: Problem, shipments: Floats) -> Floats:
    """[route, period]: the mixed load."""
    return np.einsum("rit,i->rt", shipments, problem.size_in(measure))


def units_a_trip(problem: Problem) -> Floats:
    """[route, item]: what one trip holds of this item alone."""
    most = np.full((len(problem.routes), len(problem.items)), np.inf)
    for measure, hold in problem.holds.items():
        sized = problem.size_in(measure) > 0
        most[:, sized] = np.minimum(most[:, sized], hold[:, None] / problem.size_in(measure)[sized])
    whole = packs_that_fit(pack_shares(problem).max(axis=2))
    return np.where(whole < LARGE, whole.clip(max=LARGE) * problem.pack, most)


def pack_shares(problem: Problem) -> Floats:
    """[route, item, space]: the share of a trip that one pack takes."""
    return problem.trip_shares * problem.pack[:, None]


def large_pack_loads(
    problem: Problem, shipments: Floats
) -> Iterator[tuple[int, int, Ints, tuple[PacksOnATrip, ...]]]:
    """For each movement of large packs: its route and period, those items, and each trip's packs."""
    shares = pack_shares(problem)
    fit = packs_that_fit(shares.max(axis=2))
    if not (is_large := (fit > 0) & (fit < LARGE)).any():
        return
    aboard = is_large[:, :, None] & (shipments > 0) & np.isfinite(shipments)
    for route, period in np.argwhere(aboard.any(axis=1)).tolist():
        items = np.flatnonzero(aboard[route, :, period])
        packs = np.ceil(shipments[route, items, period] / problem.pack[items] - 1e-6).astype(int)
        yield (
            route,
            period,
            items,
            loading(tuple(packs.tolist()), tuple(map(tuple, shares[route, items].tolist()))),
        )


def fewest_trips(problem: Problem, shipments: Floats) -> Floats:
    """[route, period]: the fewest trips that hold these shipments."""
    trips = (shipments > 0).any(axis=1).astype(float)
    for measure, hold in problem.holds.items():
        load, room = load_in(measure, problem, shipments), hold[:, None]
        full_loads = np.divide(load, room, out=np.zeros_like(load), where=room > 0)
        # A solver fills a truck to within its own tolerance; that is not a second truck.
        trips = np.maximum(trips, np.ceil(full_loads * (1 - 1e-7)))
    for route, period, _, loads in large_pack_loads(problem, shipments):
        trips[route, period] = max(trips[route, period], len(loads))
    return trips


def with_trips(problem: Problem, plan: Decisions, rounds: Sequence[Round], wished: Floats) -> Decisions:
    """From now on: these rounds, and the fewest trips for the rest. Under Overrides, up to those `wished`."""
    fewest = fewest_trips(problem, without_rounds(plan.shipments, rounds) * problem.is_to_come)
    trips = np.maximum(fewest, np.minimum(wished, problem.least_trips) * (fewest > 0))
    done = problem.past.rounds if problem.past else ()
    return replace(plan, trips=np.where(problem.is_to_come, trips, plan.trips), rounds=(*done, *rounds))
