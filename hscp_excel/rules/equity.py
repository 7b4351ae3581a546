"""Eq. 22: for each item and period, areas' coverage differs by at most Equity tolerance."""

from collections import defaultdict

import numpy as np

from hscp_excel.model.formulation import Formulation, Variable
from hscp_excel.model.network import Network
from hscp_excel.model.program import Role
from hscp_excel.plan.causes import Cause
from hscp_excel.problem.problem import Flags, Floats, Ints
from hscp_excel.rules.deprivation import token_does_not_pay
from hscp_excel.rules.extra_delivery import ExtraDelivery, Hurdle
from hscp_excel.rules.rule import Rule
from hscp_excel.rules.usage import Usage, once_for_each_plan
from hscp_excel.words import percent


class Equity(Rule):
    cause = Cause.EQUITY

    def constrain(self, f: Formulation, network: Network) -> None:
        """Every area's unmet share lies within the tolerance of the worst share."""
        problem, baseline, tolerance = f.problem, f.baseline, f.problem.settings.equity_tolerance
        if tolerance >= 1:
            return
        areas_of = defaultdict(list)
        for site, item, period in network.unmet:
            if baseline.compared[site, item, period]:
                areas_of[item, period].append(site)
        all_visited: dict[tuple[int, tuple[int, ...]], Variable] = {}
        for (item, period), areas in areas_of.items():
            if len(areas) < 2:
                continue
            needs = problem.need_to_date[areas, item, period]
            # The worst share is counted in units of a typical area's need, which keeps coefficients near 1.
            typical = float(np.sqrt(needs.min() * needs.max()))
            worst = f.variable(Role.BALANCE, typical, "worst_share", item=item, period=period)
            for site, need in zip(areas, needs.tolist(), strict=True):
                place, about = (site, item, period), {"site": site, "item": item, "period": period}
                room = need * (tolerance + baseline.head_start[place])
                ahead = f.variable(Role.SLACK, room, "ahead", **about)
                terms = [(network.unmet[place], 1.0), (ahead, 1), (worst, -need / typical)]
                f.equal("equity", terms, 0, **about)
            if (switch := _all_visited(f, network, item, period, areas, all_visited)) is not None:
                f.at_least("all_visited", [(worst, 1), (switch, typical)], typical, item=item, period=period)

    def stops(self, extra: ExtraDelivery, hurdle: Hurdle) -> Flags | bool:
        if extra.is_imagined or hurdle is Hurdle.ALONE:
            return False
        room, worst_spot = headroom(extra.usage, extra.item)
        if hurdle is Hurdle.IN_FULL:
            return token_does_not_pay(extra) & (room < extra.quantity)
        held = room < np.maximum(extra.token, extra.smallest) * (1 - 1e-6)
        # Unless the plan is proven, the worst-served area must itself be stuck: otherwise all could rise.
        return held & (extra.usage.is_proven | ~extra.unstopped[worst_spot])

    def blame(self, extra: ExtraDelivery, spot: int) -> str:
        problem = extra.usage.problem
        other, period = extra.where(int(headroom(extra.usage, extra.item)[1][spot]))
        return (
            f"More would put {problem.sites[extra.where(spot)[0]].name} further ahead of "
            f"{problem.sites[other].name} in period {period + 1} than the Equity tolerance of "
            f"{percent(problem.settings.equity_tolerance)} allows."
        )


def _all_visited(
    f: Formulation,
    network: Network,
    item: int,
    period: int,
    areas: list[int],
    known: dict[tuple[int, tuple[int, ...]], Variable],
) -> Variable | None:
    """A switch that is on only if a trip reaches every one of the areas that would otherwise have nothing.

    The band implies it: one area with nothing caps all the others. But the relaxation visits everyone with
    part of a trip, and so cannot see that in some periods there are too few trips, or too little money, to go
    round.
    """
    problem = f.problem
    if problem.uses.is_tied[item]:
        return None
    if problem.items[item].carry_over or not f.has_shared_limits and problem.settings.budget is None:
        return None
    trips_to = {}
    for site in areas:
        place = site, item, period
        movements = {
            (s.route, period - int(problem.transit[s.route])) for s in network.arriving.get(place, [])
        }
        has_other_goods = (site, item, period - 1) in network.closing or f.baseline.idle.delivered[place] > 0
        is_by_trips = movements <= network.trips.keys() and network.stops.keys().isdisjoint(movements)
        if movements and not has_other_goods and is_by_trips:
            trips_to[site] = sorted(movements)
    key = period, tuple(route for movements in trips_to.values() for route, _ in movements)
    if len(trips_to) > 1 and key not in known:
        known[key] = f.variable(Role.CHOICE, 1, "all_visited", period=period)
        for site, made in trips_to.items():
            terms = [(known[key], 1.0), *((network.trips[movement][0], -1.0) for movement in made)]
            f.at_most("all_visited", terms, 0, site=site, period=period)
    return known.get(key)


@once_for_each_plan
def headroom(usage: Usage, item: int) -> tuple[Floats, Ints]:
    """[spot]: how many more units the band allows, and the spot of the worst-served area, which sets it."""
    problem, ledger = usage.problem, usage.ledger
    tolerance, periods = problem.settings.equity_tolerance, problem.periods
    if usage.is_published:
        base = ledger.owed[:, item]
        share = np.divide(ledger.delivered[:, item], base, out=np.full_like(base, np.inf), where=base > 0)
    else:
        base = problem.need_to_date[:, item]
        share = np.where(usage.baseline.compared[:, item], ledger.coverage[:, item], np.inf)
    worst, next_worst = np.argsort(share, axis=0, kind="stable")[:2]
    other = np.where(np.arange(len(share))[:, None] == worst, next_worst, worst)
    top = np.take_along_axis(share, other, axis=0) + tolerance
    if not usage.is_published:
        top += usage.baseline.head_start[:, item]
    limited = np.isfinite(share) & (top < 1)
    top, share = np.where(limited, top, 1), np.where(limited, share, 0)
    room = np.where(limited, (top - share) * base, np.inf).clip(min=0)
    worst_spot = other * periods + np.arange(periods)
    if problem.carries_over[item]:
        # An earlier delivery raises every later share too: under the published rules, by leaving less owed.
        limit = np.where(share > 0, room / top.clip(min=1e-12), np.inf) if usage.is_published else room.copy()
        later, later_worst_spot = np.full(len(room), np.inf), worst_spot[:, -1]
        for t in reversed(range(periods)):
            own_worst_spot = worst_spot[:, t].copy()
            worst_spot[:, t] = np.where(later < room[:, t], later_worst_spot, own_worst_spot)
            room[:, t] = np.minimum(room[:, t], later)
            later_worst_spot = np.where(later < limit[:, t], later_worst_spot, own_worst_spot)
            later = np.minimum(later, limit[:, t])
    return room.ravel(), worst_spot.ravel()
