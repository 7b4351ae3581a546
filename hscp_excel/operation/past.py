"""What happened: what is reported, and the last plan where nothing is."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hscp_excel import words
from hscp_excel.operation.holdups import by_site, cut_back, lacking_at
from hscp_excel.operation.last_plan import LastPlan
from hscp_excel.operation.replay import Actuals
from hscp_excel.plan.areas import hand_out, without_dust
from hscp_excel.plan.decisions import fewest_trips, idle_decisions
from hscp_excel.plan.ledger import LOGISTICS, Cost, tally
from hscp_excel.plan.terms import RATES, Terms, at_prices_of
from hscp_excel.problem.problem import Floats, Past, Problem


def build_past(
    problem: Problem, terms: Terms, last: LastPlan, actuals: Actuals, first: int
) -> tuple[Past, list[str]]:
    """The past, and each thing that had to be assumed or that does not add up.

    `problem` already has the needs and offers of `terms`.
    """
    stores, confirmed = _Stores(problem, last, actuals, first), np.zeros_like(last.ordered.shipments)
    for period in range(first):
        stores.go_through(period)
    as_planned = (stores.shipments == stores.planned).all(axis=1)
    planned_trips = last.ordered.trips * (np.arange(problem.periods) < first)
    trips = np.where(as_planned, planned_trips, fewest_trips(problem, stores.shipments))
    for trip, made in actuals.trips.items():
        trips[trip] = made
    for at, quantity in actuals.confirmed.items():
        confirmed[at] = quantity
    handed_out = _through_areas(problem, last, actuals, stores.receipts, stores.recounted, first)
    past = Past(
        first,
        stores.shipments,
        trips,
        stores.supply,
        stores.receipts,
        handed_out,
        recounted=stores.recounted,
        terms=terms,
        confirmed=confirmed,
    )
    # The last re-plan has already told of whatever it recorded.
    is_news = (np.arange(problem.periods) >= last.past_periods) | (
        stores.shipments != last.decisions.shipments
    ).any(axis=(0, 1))
    notes = [
        *_silences(actuals, last, stores.planned, first),
        *_held_up(problem, stores.held_up * (stores.shipments != last.decisions.shipments)),
        *_added_trips(problem, last, actuals, trips * is_news),
        *_unexplained(problem, stores.unexplained * is_news),
    ]
    return past, notes


class _Stores:
    """Follows the goods through every site but the areas, a period at a time."""

    def __init__(self, problem: Problem, last: LastPlan, actuals: Actuals, first: int) -> None:
        self.problem, self.due, self.counts = problem, last.due, actuals.counts
        has_passed = np.arange(problem.periods) < first
        self.planned = last.ordered.shipments * has_passed
        self.shipments = self.planned.copy()
        self.shipments[:, :, sorted(actuals.complete_periods)] = 0
        self.is_assumed = self.shipments > 0
        self.receipts, self.held_up = np.zeros((2, *self.planned.shape))
        for shipment, quantity in actuals.dispatched.items():
            self.shipments[shipment], self.is_assumed[shipment] = quantity, False
            for arrival, received in actuals.receipts[shipment]:
                self.receipts[shipment[0], shipment[1], arrival : arrival + 1] += received
        self.supply = np.minimum(last.ordered.supply, problem.supply) * has_passed
        self.recounted, self.unexplained = np.zeros((2, *self.supply.shape))
        self.held = problem.stock + 0.0
        self.beyond_plan = np.zeros_like(self.held)  # sent, and not yet drawn for

    def go_through(self, period: int) -> None:
        problem, leaving = self.problem, self.shipments[:, :, period]
        is_assumed, due = self.is_assumed[:, :, period], self.due[:, :, period]
        self.held += problem.incoming[:, :, period] + self.supply[:, :, period]
        self.held += by_site(problem, problem.destination, self.receipts[:, :, period])
        self.beyond_plan += by_site(problem, problem.origin, leaving - self.planned[:, :, period])

        def passing() -> Floats:
            return by_site(problem, problem.destination, leaving * (is_assumed & (due == period)))

        def lacking() -> Floats:
            return lacking_at(problem, self.held + passing(), leaving)

        self.beyond_plan -= self._draw(np.minimum(lacking(), self.beyond_plan.clip(min=0)), period)
        # A load that is cut may itself have been meant to go on in the same period.
        while (cut := cut_back(problem, leaving, is_assumed, lacking())).any():
            leaving -= cut
            self.held_up[:, :, period] += cut
        self._draw(lacking(), period)
        self.unexplained[:, :, period] = unexplained = lacking()
        is_offered = problem.supply[:, :, period] > 0
        self.supply[:, :, period] += unexplained * is_offered  # and so it is paid for
        self.recounted[:, :, period] = unexplained * ~is_offered
        self.held = (self.held + passing() - by_site(problem, problem.origin, leaving)).clip(min=0)
        route, item = np.nonzero(is_assumed & (due < problem.periods))
        self.receipts[route, item, due[route, item]] += leaving[route, item]
        for (site, goods, when), counted in self.counts.items():
            if when == period and not problem.is_area[site]:
                self.recounted[site, goods, period] += without_dust(
                    counted - self.held[site, goods], np.array(counted)
                )
                self.held[site, goods] = counted

    def _draw(self, wanted: Floats, period: int) -> Floats:
        """From the latest offers that were left. Returns what they gave."""
        drawn = np.zeros_like(wanted)
        for earlier in range(period, -1, -1) if wanted.any() else ():
            left = self.problem.supply[:, :, earlier] - self.supply[:, :, earlier]
            more = np.minimum(wanted - drawn, left).clip(min=0)
            self.supply[:, :, earlier] += more
            drawn += more
        self.held += drawn
        return drawn


def _through_areas(
    problem: Problem, last: LastPlan, actuals: Actuals, receipts: Floats, recounted: Floats, first: int
) -> Floats:
    """Hand-outs as planned, as far as the goods were there. Fills in the areas' part of `recounted`."""
    reaching = problem.comes_regardless.copy()
    np.add.at(reaching, problem.destination, receipts)
    planned = np.full_like(reaching, np.inf)
    if last.decisions.handed_out is not None:
        planned = last.decisions.handed_out.copy()
    for period in range(first):
        _, given, closing = hand_out(problem.need, reaching, problem.carries_over, planned, recounted)
        for (site, item, when), counted in actuals.counts.items():
            if when == period and problem.is_area[site]:
                recounted[site, item, period] = without_dust(
                    counted - closing[site, item, period], np.array(counted)
                )
        if last.handed_out is not None:  # need that carries over is made up once the goods come
            behind = (last.handed_out - given)[:, :, : period + 1].sum(axis=2).clip(min=0)
            planned[:, :, period + 1] += behind * problem.carries_over
    return np.where(np.arange(problem.periods) < first, given, np.inf)


def with_spending(problem: Problem, past: Past) -> Past:
    """Each past period's money, at the prices that it had."""
    problem, terms = replace(problem, past=past), past.terms
    spent = {str(part): np.zeros(problem.first_period) for part in (*LOGISTICS, Cost.FLEET)}
    prices = [terms[name] for name in (*RATES, "handling")]
    for period in range(problem.first_period):
        if not period or any((price[..., period] != price[..., period - 1]).any() for price in prices):
            costs = tally(at_prices_of(problem, terms, period), idle_decisions(problem)).costs
        for part, paid in spent.items():
            paid[period] = costs[Cost(part)][period]
    return replace(past, spent=spent)


def _silences(actuals: Actuals, last: LastPlan, planned: Floats, first: int) -> Iterator[str]:
    new = set(range(last.past_periods, first))
    if silent := sorted(new - actuals.periods):
        yield (
            f"Actuals says nothing of {words.periods(silent)}, nor does any receipt, so the last plan is "
            "taken as carried out."
        )
    for period in sorted(actuals.complete_periods & new):
        rows = np.argwhere(planned[:, :, period]).tolist()
        if missing := sum((route, item, period) not in actuals.dispatched for route, item in rows):
            yield (
                f"Period {period + 1}: Actuals has no row for {words.count(missing, 'planned shipment')}, "
                "now taken as not sent. If the rest went as planned, add a row with nothing but that Period."
            )


def _held_up(problem: Problem, held_up: Floats) -> Iterator[str]:
    places = [
        f"{words.number(held_up[route, item, period])} {problem.items[item].name} from "
        f"{problem.route_name(route)} in period {period + 1}"
        for route, item, period in np.argwhere(held_up).tolist()
    ]
    if places:
        yield (
            f"Goods that were not at the store are taken as not sent on: {words.listed(places, 5)}. "
            "If other loads went short instead, or these did go, type what left on Actuals."
        )


def _added_trips(problem: Problem, last: LastPlan, actuals: Actuals, trips: Floats) -> Iterator[str]:
    planned = last.ordered.trips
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
            "and the store as empty. If it was not sent, record that in Actuals. If more was there, type a "
            "count for the period before, or add what came to Stock, with its period under Arrives."
        )
