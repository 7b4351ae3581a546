"""The `field` rules typed straight into PuLP: a variable for everything, one big M, no strategy.

It is the benchmark's baseline. It shares no code with the product's model, so the tests also use it as a
second opinion on the optimum.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations, pairwise, permutations, product

import numpy as np
import pulp
from pulp import lpSum

from hscp_excel.problem.problem import Problem, Vehicle
from hscp_excel.problem.reach import can_reach
from hscp_excel.problem.schema.choices import Clock, Measure, SiteType

MOST_OF_ONE_ROUND = 2  # in a period. Rounds are for workbooks that need no more, and have only packed items


def large_packs(p: Problem, vehicle: Vehicle) -> dict[int, tuple[float, float]]:
    """For each item with fewer than ten packs to a trip: one pack's share of the payload and the volume."""

    def share(size: float, hold: float | None) -> float:
        return 0 if hold is None or not size else size / hold if hold else 2

    shares = {
        i: (
            share(item.pack_size * (item.weight_kg or 0), vehicle.payload_kg),
            share(item.pack_size * (item.volume_m3 or 0), vehicle.volume_m3),
        )
        for i, item in enumerate(p.items)
        if item.pack_size
    }
    return {i: pair for i, pair in shares.items() if 10 * max(pair) > 1 + 1e-9}


def loadings(packs: list[tuple[float, float]], kg: float = 1, m3: float = 1) -> Iterator[tuple[int, ...]]:
    """Each way to put whole packs on one trip, with as many of the last kind as still fit."""
    (pack_kg, pack_m3), *others = packs
    most = math.floor(min(room / size for room, size in ((kg, pack_kg), (m3, pack_m3)) if size) + 1e-9)
    if not others:
        yield (max(most, 0),)
    for count in range(max(most, 0) + 1) if others else ():
        yield from ((count, *rest) for rest in loadings(others, kg - count * pack_kg, m3 - count * pack_m3))


def buffer_of(p: Problem, area: int, i: int) -> list[float]:
    """By period. It counts day by day, so it is for whole days."""
    typed = (
        p.column("Items", "Buffer days")[i],
        p.column("Sites", "Buffer days")[area],
        p.column("Settings", "Buffer days", 0)[0],
    )
    days, length = int(next(each for each in typed if each < np.inf)), p.settings.period_length_days
    daily = [need / length for need in p.need[area, i].tolist() for _ in range(length)]
    daily += [daily[-1] * (not p.items[i].needed_once)] * days
    return [sum(daily[(t + 1) * length :][:days]) for t in range(p.periods)]


def by_lot(p: Problem, total: np.ndarray, named: np.ndarray | None) -> np.ndarray:
    """[site, lot, period]"""
    if named is None:
        return total
    amounts, names = named.copy(), [item.name for item in p.items]
    amounts[:, : len(names)] = total
    for k, lot in enumerate(p.lots, len(names)):
        amounts[:, names.index(lot.item)] -= named[:, k]
    return amounts


def expires_anyway(p: Problem, area: int, i: int, t: int, own: float) -> float:
    """Of an area's only lot of Stock. With nothing sent, the part of a kit is not used at all."""
    return max(0.0, own - float(p.need[area, i, : t + 1].sum()) * (not p.items[i].kit))


def kept_in_place_of(p: Problem, area: int, i: int) -> list[tuple[int, float]]:
    """The item itself, and each substitute that the area has no other use for, with what a unit is worth."""
    others = [(j, each.replaces_units) for j, each in enumerate(p.items) if each.replaces == p.items[i].name]
    own = [(i, 1.0)] if p.need[area, i].any() or not p.items[i].replaces else []
    return [*own, *((j, rate) for j, rate in others if not p.need[area, j].any())]


def most_kept(p: Problem, area: int, i: int) -> list[float]:
    """By period, the most that an area may have left."""
    need, ahead = p.need[area, i].tolist(), int(p.periods_ahead[area, i])
    own, owed, most = float(p.stock[area, i]), 0.0, []
    has_spare, buffer = ahead > 0 or p.settings.format >= 3, buffer_of(p, area, i)
    packs = sum(float(p.pack[j]) * worth for j, worth in kept_in_place_of(p, area, i))
    for t in range(p.periods):
        own, owed = own + float(p.incoming[area, i, t]), need[t] + owed * p.items[i].carry_over
        own, owed = max(own - owed, 0), max(owed - own, 0)
        most.append(max(own, sum(need[t + 1 : t + 1 + ahead]) + packs * has_spare + buffer[t]))
    return most


def every_round(p: Problem, t: int) -> Iterator[tuple[tuple[int, ...], float, float]]:
    """Its routes in order, its cost and its hours."""
    hops = {(hop.origin, hop.destination, hop.vehicle): hop for hop in p.hops}
    there_and_back = p.column("Routes", "Round trip hours", blank=0).tolist()
    for v in {hop.vehicle for hop in p.hops}:
        own = [r for r, route in enumerate(p.routes) if route.vehicle == v and p.is_area[route.destination]]
        for count in range(2, 1 + int(p.column("Vehicles", "Stops")[v])):
            for stops in permutations(own, count):
                legs = [p.routes[r] for r in stops]
                between = [hops.get((a.destination, b.destination, v)) for a, b in pairwise(legs)]
                kinds = {(leg.origin, leg.transit, p.sites[leg.destination].zone) for leg in legs}
                if len(kinds) > 1 or not all(
                    hop and not hop.is_shut(t, t + legs[0].transit) for hop in between
                ):
                    continue
                cost = (legs[0].cost_per_trip + legs[-1].cost_per_trip) / 2 + sum(hop.cost for hop in between)
                hours = (there_and_back[stops[0]] + there_and_back[stops[-1]]) / 2 + sum(
                    h.hours for h in between
                )
                if hours <= p.column("Vehicles", "Longest round hours")[v]:
                    yield stops, cost, hours


def plain_model(p: Problem) -> tuple[pulp.LpProblem, dict[str, pulp.LpAffineExpression]]:
    """The weighted model, and its logistics, fleet and deprivation costs."""
    lp, s = pulp.LpProblem("plain", pulp.LpMinimize), p.settings
    routes, items, periods = range(len(p.routes)), range(len(p.items)), range(p.periods)
    areas, stores = np.flatnonzero(p.is_area).tolist(), np.flatnonzero(~p.is_area).tolist()
    kg, m3 = p.size_in(Measure.KG).tolist(), p.size_in(Measure.M3).tolist()
    big = (p.supply.sum(axis=(0, 2)) + p.incoming.sum(axis=(0, 2)) + p.stock.sum(axis=0)).tolist()
    max_kg, round_trip = (p.column("Routes", name).tolist() for name in ("Max kg", "Round trip hours"))
    allowed, number = (p.column("Vehicles", name).tolist() for name in ("Trips per period", "Number"))
    working = (
        p.column("Vehicles", "Hours per day")
        * s.period_length_days
        * p.column("Vehicles", "Days per week")
        / 7
    ).tolist()
    out = np.broadcast_to(p.vehicles_out, (len(p.vehicles), p.periods)).tolist()
    names = iter(range(10**9))

    def new(upper: float | None = None, whole: bool = False) -> pulp.LpVariable:
        return lp.add_variable(f"v{next(names)}", 0, upper, "Integer" if whole else "Continuous")

    def add(constraint: pulp.LpConstraint) -> None:
        lp.addConstraint(constraint)

    x = {
        (r, i, t): new(None if p.route_open[r, t] else 0, bool(p.pack[i])) * float(p.pack[i] or 1)
        for r, i, t in product(routes, items, periods)
    }
    into = {site: np.flatnonzero(p.destination == site).tolist() for site in range(len(p.sites))}
    out_of = {site: np.flatnonzero(p.origin == site).tolist() for site in stores}

    def arriving(site: int, i: int, t: int) -> dict[int, pulp.LpAffineExpression]:
        return {r: x[r, i, t - p.routes[r].transit] for r in into[site] if t >= p.routes[r].transit}

    transport, other = [[] for _ in periods], [[] for _ in periods]
    # Every lot has flows of its own, and so have each item's goods that are in no lot.
    lots, item_at = p.all_lots, {item.name: i for i, item in enumerate(p.items)}
    lots_of = {i: [k for k, lot in enumerate(lots) if item_at[lot.item] == i] for i in items}
    comes, ordered, purchases = (
        by_lot(p, p.comes_regardless, p.lot_stock),
        defaultdict(list),
        defaultdict(list),
    )
    for offer in p.offers:
        i, orders = item_at[lots[offer.lots[0]].item], []
        for t in (t for t in periods if offer.quantity[t] and sum(p.period_days[:t]) >= offer.lead_days):
            order, is_placed = new(whole=bool(p.pack[i])) * float(p.pack[i] or 1), new(1, offer.minimum > 0)
            add(order <= offer.quantity[t] * is_placed)
            add(order >= offer.minimum * is_placed)
            orders.append(order)
            ordered[offer.site, offer.lots[t], t].append(order)
            purchases[p.items[i].name, t].append(offer.price * order)
        if orders and offer.total < np.inf:
            add(lpSum(orders) <= offer.total)
    sent = {}
    for (r, i, t), load in x.items():
        for k in lots_of[i]:
            sent[r, k, t] = (
                new(whole=bool(p.pack[i])) * float(p.pack[i] or 1) if len(lots_of[i]) > 1 else load
            )
            end = p.sites[p.routes[r].destination]
            is_barred = end.type is SiteType.AREA and end.name not in (lots[k].areas or [end.name])
            if is_barred or t + p.routes[r].transit > lots[k].last_period:
                add(sent[r, k, t] == 0)
        if len(lots_of[i]) > 1:
            add(lpSum(sent[r, k, t] for k in lots_of[i]) == load)

    closing, meeting, kept_for, wasted = {}, defaultdict(list), defaultdict(list), defaultdict(list)
    for (site, place), (i, item) in product(enumerate(p.sites), enumerate(p.items)):
        own = float(p.column("Sites", "Holding cost")[site])
        holding = own if own < np.inf else item.holding_cost * (place.type is SiteType.CENTRE)
        ways = [(i, 1.0), *[(item_at.get(item.replaces), item.replaces_units)] * bool(item.replaces)]
        home, worth = ways[0] if p.need[site, i].any() else ways[-1]
        closing |= {(site, i, t): lpSum([]) for t in periods}
        for k in lots_of[i]:
            before, may_use = 0, site in areas and place.name in (lots[k].areas or [place.name])
            for t in periods:
                held, drawn = new(), lpSum(ordered[site, k, t])
                came = lpSum(sent[r, k, t - p.routes[r].transit] for r in arriving(site, i, t))
                leaving = [sent[r, k, t] for r in out_of.get(site, ())]
                for need, rate in ways if may_use and t <= lots[k].last_period else ():
                    leaving.append(new())
                    meeting[site, need, t].append(rate * leaving[-1])
                add(held + lpSum(leaving) == before + float(comes[site, k, t]) + drawn + came)
                other[t].append(holding * held)
                if t < lots[k].last_period:
                    closing[site, i, t] += held
                    kept_for[site, home, t] += [worth * held] * may_use
                elif t == lots[k].last_period and may_use:
                    wasted[site, i, t, lots[k].areas].append(
                        held - expires_anyway(p, site, i, t, comes[site, k].sum())
                    )
                before = held
    for (_, i, *_), parts in wasted.items():
        add(lpSum(parts) <= float(p.pack[i]))
    for a, i in product(areas, items):
        for t, most in enumerate(most_kept(p, a, i)):
            add(lpSum(kept_for[a, i, t]) <= most)
    for site, t in product(range(len(p.sites)), periods):
        if cold := [m3[i] * closing[site, i, t] for i in items if p.items[i].cold]:
            add(lpSum(cold) <= float(p.column("Sites", "Cold m3", blank=0)[site]))
    for capacity, t in product((each for each in p.capacities if isinstance(each.measure, Measure)), periods):
        sizes = p.counted_by(capacity).tolist()
        if capacity.storage[t] < np.inf:
            add(lpSum(sizes[i] * closing[capacity.site, i, t] for i in items) <= float(capacity.storage[t]))
        if capacity.throughput[t] < np.inf and out_of[capacity.site]:
            sent = lpSum(sizes[i] * x[r, i, t] for r in out_of[capacity.site] for i in items)
            add(sent <= float(capacity.throughput[t]))

    in_use = {key: new(1, True) for key in product(range(len(p.vehicles)), periods)}
    made: dict[tuple[int, int], list[pulp.LpVariable]] = {key: [] for key in in_use}
    hours: dict[tuple[int, int], list[pulp.LpAffineExpression]] = {key: [] for key in in_use}
    large = [large_packs(p, vehicle) for vehicle in p.vehicles]
    ways = [list(loadings(list(packs.values()))) if packs else [] for packs in large]
    direct, visits = dict(x), {key: [] for key in product(routes, periods)}

    def makes(v: int, t: int, trips: pulp.LpVariable, cost: float, each: float, aboard: list) -> None:
        vehicle, load = p.vehicles[v], lpSum(kg[i] * aboard[i] for i in items)
        made[v, t].append(trips)
        transport[t].append(cost * trips)
        add(lpSum(aboard) <= sum(big) * trips)
        if vehicle.payload_kg is not None:
            add(load <= vehicle.payload_kg * trips)
        if vehicle.volume_m3 is not None:
            add(lpSum(m3[i] * aboard[i] for i in items) <= vehicle.volume_m3 * trips)
        if cold := [i for i in items if p.items[i].cold]:
            add(lpSum(m3[i] * aboard[i] for i in cold) <= (vehicle.cold_m3 or 0) * trips)
        for later in range(t, p.periods) if number[v] < np.inf else ():
            if (left := each - (later - t) * working[v]) > 0:
                hours[v, later].append(min(working[v], left) * trips)

    for t in periods:
        for stops, cost, each in [*every_round(p, t)] * MOST_OF_ONE_ROUND:
            is_made, vehicle = new(1, True), p.vehicles[v := p.routes[stops[0]].vehicle]
            packs = {key: new(whole=True) for key in product(stops, items)}
            aboard = [lpSum(packs[r, i] for r in stops) * float(p.pack[i]) for i in items]
            makes(v, t, is_made, cost, each, aboard)
            add(
                lpSum(kg[i] * aboard[i] for i in items) >= vehicle.minimum_load * vehicle.payload_kg * is_made
            )
            for r in stops:
                add(lpSum(packs[r, i] for i in items) >= is_made)
                visits[r, t].append(is_made)
                direct |= {(r, i, t): direct[r, i, t] - float(p.pack[i]) * packs[r, i] for i in items}
    for key in (key for key in x if direct[key] is not x[key]):
        add(direct[key] >= 0)
    for (r, route), t in product(enumerate(p.routes), periods):
        vehicle, load = p.vehicles[route.vehicle], lpSum(kg[i] * x[r, i, t] for i in items)
        transport[t] += [float(p.unit_transport_cost[r, i]) * x[r, i, t] for i in items]
        add(lpSum(x[r, i, t] for i in items) <= sum(big) * in_use[route.vehicle, t])
        if max_kg[r] < np.inf:
            add(load <= max_kg[r])
        v = route.vehicle
        if vehicle.has_hold or route.cost_per_trip or min(allowed[v], number[v]) < np.inf:
            trips = new(None if vehicle.has_hold else 1, True)
            visits[r, t].append(trips)
            makes(v, t, trips, route.cost_per_trip, round_trip[r], aboard := [direct[r, i, t] for i in items])
            if (
                vehicle.minimum_load
                and vehicle.payload_kg
                and (p.is_area[route.destination] or s.format >= 3)
            ):
                add(
                    lpSum(kg[i] * aboard[i] for i in items)
                    >= vehicle.minimum_load * vehicle.payload_kg * trips
                )
            if large[v]:
                # Each trip takes one loading of the large packs. Smaller goods fill the room that is left.
                loaded = [(way, new(None, True)) for way in ways[v]]
                add(lpSum(count for _, count in loaded) <= trips)
                for at, i in enumerate(large[v]):
                    add(aboard[i] <= float(p.pack[i]) * lpSum(way[at] * count for way, count in loaded))
    for (v, t), all_trips in made.items():
        if allowed[v] < np.inf and all_trips:
            add(lpSum(all_trips) <= allowed[v])
        if hours[v, t]:
            add(lpSum(hours[v, t]) <= (number[v] - out[v][t]) * working[v])

    suffering = []
    unmet = {key: new() for key in product(areas, items, periods)}
    for a, t in product(areas, periods):
        visit, site = new(1, True), p.sites[a]
        other[t].append(site.delivery_cost * visit)
        for i, item in enumerate(p.items):
            came, need = arriving(a, i, t), float(p.need[a, i, t])
            got, rate = lpSum(came.values()), site.priority * item.deprivation_rate
            handed_out = lpSum(meeting[a, i, t])
            add(unmet[a, i, t] + handed_out == need + (unmet[a, i, t - 1] if t and item.carry_over else 0))
            add(got - big[i] * visit <= 0)
            other[t] += [float(p.handling[i, p.vehicle[r]]) * amount for r, amount in came.items()]
            if p.minimum_service[t]:
                served = new(1, True)
                got = lpSum(
                    worth * lpSum(arriving(a, j, t).values()) for j, worth in kept_in_place_of(p, a, i)
                )
                add(got - 10 * sum(big) * served <= 0)
                add(got - float(p.minimum_service[t]) * need * served >= 0)
            suffering.append(rate * (t + 1 if s.clock is Clock.CALENDAR else 1) * unmet[a, i, t])
            if s.clock is Clock.WAITING_TIME and item.carry_over:
                for since in range(1, t + 1):
                    older = new()
                    add(older >= unmet[a, i, t] - float(p.need[a, i, since : t + 1].sum()))
                    suffering.append(rate * older)
            for tenth in range(1, 10) if s.fairness else ():
                deeper = new()
                add(deeper >= unmet[a, i, t] - tenth * float(p.need_to_date[a, i, t]) / 10)
                suffering.append(rate * s.fairness * deeper)
            if buffer := buffer_of(p, a, i)[t]:
                lacking = new()
                add(lacking + lpSum(kept_for[a, i, t]) >= buffer)
                suffering.append(min(1, site.priority) * item.deprivation_rate / (10 * p.periods) * lacking)
            if t == p.periods - 1:
                suffering.append(site.priority * item.shortfall_cost * unmet[a, i, t])
    for a, t, (i, j) in product(areas, periods, combinations(items, 2)):
        if p.items[i].kit and p.items[i].kit == p.items[j].kit and p.need_to_date[a, [i, j], t].all():
            add(
                unmet[a, i, t] * float(p.need_to_date[a, j, t])
                == unmet[a, j, t] * float(p.need_to_date[a, i, t])
            )
    has_own = (p.stock > 0) | p.incoming.any(axis=2)
    compared = can_reach(p) & (p.need_to_date > 0) & ~has_own[:, :, None]
    for i, t in product(items, periods) if s.equity_tolerance < 1 else ():
        best = new(1)
        for a in np.flatnonzero(compared[:, i, t]).tolist():
            need = float(p.need_to_date[a, i, t])
            add(unmet[a, i, t] >= need * best)
            add(unmet[a, i, t] <= need * best + need * s.equity_tolerance)

    fleet = [
        lpSum(vehicle.fixed_cost * in_use[v, t] for v, vehicle in enumerate(p.vehicles)) for t in periods
    ]
    spent = [
        lpSum([*transport[t], *other[t], *(lpSum(purchases[item.name, t]) for item in p.items)])
        for t in periods
    ]
    bills = purchases | {("transport", t): [*transport[t], fleet[t]] for t in periods}
    bills |= {("other", t): other[t] for t in periods}
    paid = {(grant, *bill): new() for grant, bill in product(p.grants, bills)}
    for (grant, kind, t), payment in paid.items():
        if not (grant.first <= t <= grant.last and kind in (grant.pays_for or [kind])):
            add(payment == 0)
    for bill, terms in bills.items() if p.grants else ():
        add(lpSum(paid[grant, *bill] for grant in p.grants) == lpSum(terms))
    for grant in p.grants:
        add(lpSum(paid[grant, *bill] for bill in bills) <= grant.amount)
    for t in np.flatnonzero(p.period_budget < np.inf):
        add(spent[t] + fleet[t] <= float(p.period_budget[t]))
    costs = {"logistics": lpSum(spent), "fleet": lpSum(fleet), "deprivation": lpSum(suffering)}
    if s.budget is not None:
        add(costs["logistics"] + costs["fleet"] <= s.budget)
    lp.setObjective(
        s.logistics_weight * costs["logistics"]
        + s.fleet_weight * costs["fleet"]
        + s.deprivation_weight * costs["deprivation"]
    )
    return lp, costs
