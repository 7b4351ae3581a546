"""What happened: Actuals where it speaks, and the last plan where it is silent."""

from collections.abc import Iterator

import numpy as np

from hscp_excel import words
from hscp_excel.features.replan.actuals import Actuals
from hscp_excel.features.replan.last_plan import LastPlan
from hscp_excel.plan.areas import hand_out
from hscp_excel.plan.decisions import fewest_trips
from hscp_excel.problem.problem import Floats, Past, Problem


def build_past(problem: Problem, last: LastPlan, actuals: Actuals, first: int) -> tuple[Past, list[str]]:
    """The past, and each thing that had to be assumed or that does not add up."""
    has_passed = np.arange(problem.periods) < first
    planned = last.decisions.shipments * has_passed
    shipments = planned.copy()
    shipments[:, :, sorted(actuals.complete_periods)] = 0
    for shipment, quantity in actuals.dispatched.items():
        shipments[shipment] = quantity
    as_planned = (shipments == planned).all(axis=1)
    trips = np.where(as_planned, last.decisions.trips * has_passed, fewest_trips(problem, shipments))
    for trip, made in actuals.trips.items():
        trips[trip] = made
    receipts = _receipts(last, actuals, shipments, first)
    supply, unexplained = _supply(problem, last, shipments, receipts, first)
    notes = [
        *_silences(actuals, last, planned, first),
        *_added_trips(problem, last, actuals, trips),
        *_unexplained(problem, unexplained),
    ]
    return Past(first, shipments, trips, supply, receipts, _handed_out(problem, last, receipts, first)), notes


def _handed_out(problem: Problem, last: LastPlan, receipts: Floats, first: int) -> Floats | None:
    """As planned, as far as the goods were there. Need that carries over is made up once they come."""
    if last.handed_out is None or last.decisions.handed_out is None:
        return None
    reaching, planned = problem.comes_regardless.copy(), last.decisions.handed_out.copy()
    np.add.at(reaching, problem.destination, receipts)
    for period in range(1, first + 1):
        given = hand_out(problem.need, reaching, problem.carries_over, planned).handed_out
        behind = (last.handed_out - given)[:, :, :period].sum(axis=2).clip(min=0)
        planned[:, :, period] += behind * problem.carries_over
    return np.where(np.arange(problem.periods) < first, given, np.inf) if first else None


def _receipts(last: LastPlan, actuals: Actuals, shipments: Floats, first: int) -> Floats:
    # What an earlier re-plan recorded stands, unless Actuals now speaks of that route and item at that time.
    before = last.past_periods if last.past_periods <= first else 0
    stands = (shipments == last.decisions.shipments)[:, :, :before].all(axis=2) & (before > 0)
    for route, item, period in actuals.dispatched:
        stands[route, item] &= period >= before
    receipts = last.receipts * stands[:, :, None]
    for route, item, period in {*map(tuple, np.argwhere(shipments).tolist()), *actuals.receipts}:
        if period < before and stands[route, item]:
            continue
        shipment = route, item, period
        for arrival, quantity in actuals.receipts.get(shipment, [(last.due[shipment], shipments[shipment])]):
            if arrival < receipts.shape[2]:
                receipts[route, item, arrival] += quantity
    return receipts


def _supply(
    problem: Problem, last: LastPlan, shipments: Floats, receipts: Floats, first: int
) -> tuple[Floats, Floats]:
    """Supply is drawn as planned, as far as Supply now offers it, and more where more left than was there.

    Also returns [site, item, period]: what left that neither stock nor any offer accounts for.
    """
    supply = np.minimum(last.decisions.supply, problem.supply) * (np.arange(problem.periods) < first)
    moved = problem.incoming.copy()
    np.add.at(moved, problem.destination, receipts)
    np.subtract.at(moved, problem.origin, shipments)
    unexplained, held = np.zeros_like(supply), problem.stock
    for period in range(first):
        held = held + supply[:, :, period] + moved[:, :, period]
        lacking = np.where(held < -1e-6 * (1 + np.abs(moved).sum(axis=2)), -held, 0)
        for earlier in range(period, -1, -1):
            drawn = np.minimum(lacking, (problem.supply - supply)[:, :, earlier].clip(min=0))
            supply[:, :, earlier] += drawn
            lacking = lacking - drawn
        unexplained[:, :, period] = lacking
        supply[:, :, period] += lacking * (problem.supply[:, :, period] > 0)  # and so it is paid for
        held = held.clip(min=0)
    return supply, unexplained


def _periods(indexes: list[int]) -> str:
    if len(indexes) > 2 and indexes[-1] - indexes[0] == len(indexes) - 1:
        return f"periods {indexes[0] + 1} to {indexes[-1] + 1}"
    return f"period{'s' * (len(indexes) > 1)} {words.listed([str(index + 1) for index in indexes], 12)}"


def _silences(actuals: Actuals, last: LastPlan, planned: Floats, first: int) -> Iterator[str]:
    spoken = actuals.complete_periods | actuals.rest_as_planned
    if silent := [period for period in range(first) if period not in spoken]:
        yield f"Actuals says nothing of {_periods(silent)}, so the last plan is taken as carried out."
    for period in sorted(actuals.complete_periods):
        rows = np.argwhere(planned[:, :, period]).tolist()
        if missing := sum((route, item, period) not in actuals.dispatched for route, item in rows):
            yield (
                f"Period {period + 1}: Actuals has no row for {words.count(missing, 'planned shipment')}, "
                "now taken as not sent. If the rest went as planned, add a row with nothing but that Period."
            )


def _added_trips(problem: Problem, last: LastPlan, actuals: Actuals, trips: Floats) -> Iterator[str]:
    planned = last.decisions.trips
    places = [
        f"{problem.route_name(route)} in period {period + 1} "
        f"({words.number(trips[route, period])}, not {words.number(planned[route, period])})"
        for route, period in np.argwhere(trips > planned).tolist()
        if (route, period) not in actuals.trips
    ]
    if places:
        yield (
            "To hold the loads in Actuals, more trips are assumed than were planned: "
            f"{words.listed(places, 5)}. Their cost counts as spent. If fewer were made, fill in Trips made "
            "on Actuals."
        )


def _unexplained(problem: Problem, unexplained: Floats) -> Iterator[str]:
    places = [
        f"{words.number(unexplained[site, item, period])} {problem.items[item].name} from "
        f"{problem.sites[site].name} in period {period + 1}"
        for site, item, period in np.argwhere(unexplained).tolist()
    ]
    if places:
        yield (
            f"More left than the workbook shows was there: {words.listed(places, 5)}. It is taken as sent, "
            "and the store as empty. If it was not sent, record that in Actuals; or correct Stock or Supply."
        )
