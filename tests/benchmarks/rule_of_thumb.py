"""The plan that a logistician might make with no solver, as a floor for the search.

Each site has one supplier for each item. Areas get regular visits and the same share of their need, and
stores are sent what they will issue, just in time. The share is the largest with which the plan keeps every
rule. If that is under 30%, some stores' areas are left out instead.
"""

from itertools import product

import numpy as np

from hscp_excel.plan.audit import audit
from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.decisions import Decisions, fewest_trips, load_in, units_a_trip
from hscp_excel.plan.ledger import tally
from hscp_excel.problem.schema.choices import Measure


def rule_of_thumb(problem):
    """Its decisions and its ledger."""
    baseline = Baseline(problem)
    for reached, share in product((1, 0.75, 0.5, 0.25, 0), np.linspace(1, 0.3, 29)):
        plan = at_share(baseline, share, reached)
        ledger, breaches = audit(problem, plan, baseline)
        if not breaches:
            return plan, ledger
    raise ValueError("Even sending nothing breaks a rule.")


def at_share(baseline, share, reached=1):
    """Only the first stores' areas are served, as far as the share that is `reached`."""
    problem = baseline.problem
    shipments = np.zeros((len(problem.routes), len(problem.items), problem.periods))
    usual = _usual_routes(baseline)
    handed_out = np.zeros_like(problem.need)
    areas = sorted(np.flatnonzero(problem.is_area), key=lambda area: problem.origin[usual[area].max()])
    for area in areas[: round(reached * len(areas))]:
        for route in np.unique(usual[area][usual[area] >= 0]):
            _visit(baseline, route, usual[area] == route, share, shipments, handed_out)
    too_light = load_in(Measure.KG, problem, shipments) < problem.least_kg[:, None] * fewest_trips(
        problem, shipments
    )
    shipments *= ~too_light[:, None]
    _within_fleet(problem, shipments, share)
    drawn = np.zeros_like(problem.supply)
    for store in reversed(np.flatnonzero(~problem.is_area)):  # the generator lists suppliers before customers
        issued = shipments[problem.origin == store].sum(axis=0)
        lacking = np.maximum.accumulate(
            (issued - problem.comes_regardless[store]).cumsum(axis=1).clip(min=0), axis=1
        )
        for item, route in enumerate(usual[store]):
            if route < 0:
                drawn[store, item] = _bought(np.diff(lacking[item], prepend=0), problem.supply[store, item])
            else:
                lead = problem.transit[route]
                due = _in_packs(lacking[item], problem.pack[item])[lead:]
                shipments[route, item, : len(due)] = np.diff(due, prepend=0)
    return Decisions(
        shipments,
        fewest_trips(problem, shipments),
        drawn,
        _as_far_as_it_goes(baseline, shipments, handed_out),
    )


def _usual_routes(baseline):
    """[site, item]: the cheapest route for a full load, or for two periods of an area's need; or -1."""
    problem = baseline.problem
    weekly = problem.need.mean(axis=2) @ problem.size_in(Measure.KG)
    wanted = np.where(problem.is_area, 2 * weekly, np.inf)[problem.destination]
    cost = np.array([route.cost_per_trip + 1 for route in problem.routes]) / np.minimum(
        problem.holds[Measure.KG], wanted
    ).clip(1, 1e9)
    usual = np.full(problem.stock.shape, -1)
    for route in np.argsort(-cost, kind="stable"):
        usual[problem.destination[route], baseline.reach[problem.origin[route]].any(axis=1)] = route
    return usual


def _visit(baseline, route, items, share, shipments, handed_out):
    problem, area = baseline.problem, baseline.problem.destination[route]
    recurring, lead = items & ~problem.carries_over, problem.transit[route]
    need = share * problem.need[area]
    loads = (need.mean(axis=1) / units_a_trip(problem)[route])[recurring].sum()
    stores = [
        c.storage.min() / (problem.counted_by(c) @ need.max(axis=1) or 1)
        for c in problem.capacities
        if c.site == area
    ]
    longest = min([problem.periods_ahead[area, recurring].min(initial=3) + 1, *stores])
    every = int(max(1, min(1 / (loads or 1), longest)))
    is_open = np.flatnonzero(
        problem.route_open[route] & baseline.reach[problem.origin[route], items].all(axis=0)
    )
    holds_nothing = any(c.site == problem.origin[route] and not c.storage.any() for c in problem.capacities)
    turn = problem.origin[route] if holds_nothing else area
    visits = [t for t in is_open if (t + turn) % every == 0 or t - 1 not in is_open or t + 1 not in is_open]
    for item in np.flatnonzero(items):
        sent = given = 0.0
        for leaves, following in zip(visits, [*visits[1:], problem.periods], strict=False):
            start, end = leaves + lead, min(following + lead, leaves + lead + int(max(1, longest)))
            if problem.carries_over[item]:  # it comes in thirds, with the first visits
                target = need[item, : start + 1].sum() * min(1, (visits.index(leaves) + 1) / 3)
                handed_out[area, item] = np.inf
            else:
                handed_out[area, item, start:end] = need[item, start:end]
                target = given = given + need[item, start:end].sum()
            rounds_down = problem.carries_over[item] or not problem.periods_ahead[area, item]
            shipments[route, item, leaves] = max(0, _in_packs(target, problem.pack[item], rounds_down) - sent)
            sent += shipments[route, item, leaves]
            given = sent if rounds_down else given


def _within_fleet(problem, shipments, share):
    """Where a period's visits take more than this share of the hours, the longest are left out."""
    hours = problem.column("Routes", "Round trip hours", blank=0)[:, None] * fewest_trips(problem, shipments)
    for vehicle, period in np.argwhere(np.isfinite(problem.fleet_hours)):
        routes = np.flatnonzero(problem.vehicle == vehicle)
        routes = routes[np.argsort(problem.column("Routes", "Round trip hours")[routes], kind="stable")]
        is_too_many = hours[routes, period].cumsum() > share**0.5 * problem.fleet_hours[vehicle, period]
        shipments[routes[is_too_many], :, period] = 0


def _in_packs(amount, pack, rounds_down=False):
    if not pack:
        return amount
    return pack * (np.floor(amount / pack + 1e-9) if rounds_down else np.ceil(amount / pack - 1e-9))


def _bought(wanted, offered):
    """As late as the offers allow."""
    bought, owing = np.zeros_like(wanted), 0.0
    for period in reversed(range(len(wanted))):
        bought[period] = min(offered[period], owing := owing + wanted[period])
        owing -= bought[period]
    return bought


def _as_far_as_it_goes(baseline, shipments, handed_out):
    problem = baseline.problem
    return tally(
        problem, Decisions(shipments, fewest_trips(problem, shipments), 0 * problem.supply, handed_out)
    ).delivered
