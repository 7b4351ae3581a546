"""After a mishap, a steady plan can leave goods in a store for good. This puts them to use.

The price of a change is set by the score, which hardly feels money or a minor item. So these two kinds of
change are judged by their own measure, with no solver.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hscp_excel.features.replan.changes import changed_movements
from hscp_excel.features.replan.mending import PRICES, Mending
from hscp_excel.model.deadline import Deadline
from hscp_excel.plan.audit import audit
from hscp_excel.plan.decisions import Decisions, fewest_trips, holds, load_in
from hscp_excel.plan.ledger import Ledger, tally
from hscp_excel.problem.problem import Floats, Problem
from hscp_excel.search.incumbent import Candidate, rounding_error


def put_to_use(plan: Candidate, mending: Mending, deadline: Deadline) -> Candidate:
    """They ride to areas that lack them, in trucks that go anyway. The rest take the place of purchases."""
    for route, item, period in _rides(plan.ledger, plan.decisions):
        if not deadline.passed:
            plan = _with_ride(plan, mending, route, item, period)
    while not deadline.passed and (cheaper := _buying_less(plan, mending, deadline)):
        plan = cheaper
    return plan


def _idle(ledger: Ledger) -> Floats:
    """[site, item, period]: what lies in a store from then to the end."""
    least_after = np.minimum.accumulate(ledger.closing[:, :, ::-1], axis=2)[:, :, ::-1]
    return least_after.clip(min=0) * ~ledger.problem.is_area[:, None, None]


def _in_packs(problem: Problem, quantities: Floats) -> Floats:
    """[item], rounded down."""
    pack = np.where(problem.pack > 0, problem.pack, 1)
    return np.where(problem.pack > 0, np.floor(quantities / pack + 1e-9) * pack, quantities)


def _rides(ledger: Ledger, decisions: Decisions) -> Iterator[tuple[int, int, int]]:
    """The earliest first."""
    problem = ledger.problem
    is_owed = (ledger.never_met > 0) & problem.carries_over
    could_go = (_idle(ledger)[problem.origin] > 0) & is_owed[problem.destination][:, :, None]
    could_go &= ((decisions.trips > 0) & problem.route_open)[:, None]
    yield from ((route, item, period) for period, item, route in np.argwhere(could_go.T).tolist())


def _with_ride(plan: Candidate, mending: Mending, route: int, item: int, period: int) -> Candidate:
    problem, old, ledger = mending.problem, plan.decisions, plan.ledger
    area = problem.destination[route]
    more = np.minimum(_idle(ledger)[problem.origin[route], :, period], ledger.never_met[area])
    for measure, hold in holds(problem).items():
        if size := problem.size_in(measure)[item]:
            room = (
                hold[route] * old.trips[route, period]
                - load_in(measure, problem, old.shipments)[route, period]
            )
            more = np.minimum(more, room / size)
    extra = _in_packs(problem, more)[item]
    is_changed = changed_movements(problem, mending.last, old)[route, period]
    if extra <= mending.steadiness * problem.need[area, item].sum() * (not is_changed):
        return plan
    shipments, handed_out = old.shipments.copy(), ledger.delivered.copy()
    shipments[route, item, period] += extra
    handed_out[area, item, period + problem.transit[route] :] = np.inf
    decisions = replace(old, shipments=shipments, handed_out=handed_out)
    new, breaches = audit(problem, decisions, mending.baseline)
    if breaches or new.objective >= ledger.objective:
        return plan
    return Candidate(replace(decisions, handed_out=new.delivered), new)


def _buying_less(plan: Candidate, mending: Mending, deadline: Deadline) -> Candidate | None:
    """The cut that saves most beyond the price of its changes; of equals, the latest."""
    problem, idle = mending.problem, _idle(plan.ledger)
    price = PRICES[0] * mending.steadiness * plan.ledger.to_come.money * mending.firmness
    before = changed_movements(problem, mending.last, plan.decisions)
    best, most = None, rounding_error(plan.ledger.money)
    for site, period in np.argwhere(idle.any(axis=1))[::-1].tolist():
        for decisions in _taking_less(problem, plan.decisions, site, period, idle[site, :, period]):
            if deadline.passed:
                return best
            ledger, breaches = audit(problem, decisions, mending.baseline)
            added = changed_movements(problem, mending.last, decisions) & ~before
            saving = plan.ledger.money - ledger.money - float((added * price).sum())
            is_as_good = ledger.objective <= plan.ledger.objective + rounding_error(ledger.objective)
            if saving > most * (1 + 1e-9) and is_as_good and not breaches:
                best, most = Candidate(decisions, ledger), saving
    return best


def _taking_less(
    problem: Problem, old: Decisions, site: int, period: int, most: Floats
) -> Iterator[Decisions]:
    """Each way for a store to take in up to `most` [item] less in this period."""
    if problem.is_to_come[period] and (cut := np.minimum(most, old.supply[site, :, period])).any():
        supply = old.supply.copy()
        supply[site, :, period] -= cut
        yield replace(old, supply=supply)
    for route in np.flatnonzero(problem.destination == site).tolist():
        left_in = period - int(problem.transit[route])
        if left_in < problem.first_period:
            continue
        if (cut := _in_packs(problem, np.minimum(most, old.shipments[route, :, left_in]))).any():
            shipments, trips = old.shipments.copy(), old.trips.copy()
            shipments[route, :, left_in] -= cut
            trips[route, left_in] = fewest_trips(problem, shipments)[route, left_in]
            yield _passed_back(problem, replace(old, shipments=shipments, trips=trips), route, left_in, cut)


def _passed_back(problem: Problem, decisions: Decisions, route: int, period: int, cut: Floats) -> Decisions:
    """What no longer leaves a store need not be drawn there, or brought there."""
    site = int(problem.origin[route])
    for earlier in range(period, problem.first_period - 1, -1):
        ledger = tally(problem, decisions)
        spare = np.minimum(cut, _idle(ledger)[site, :, earlier])
        if not spare.any():
            break
        decisions = next(_taking_less(problem, decisions, site, earlier, spare), decisions)
        cut = cut - (ledger.closing - tally(problem, decisions).closing)[site, :, -1]
    return decisions
