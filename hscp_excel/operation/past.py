"""What happened: what is reported, and the last plan where nothing is."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from hscp_excel import words
from hscp_excel.operation.last_plan import LastPlan
from hscp_excel.operation.past_lots import count_differences, reported_picks
from hscp_excel.operation.past_rounds import rounds_made
from hscp_excel.operation.replay import Actuals
from hscp_excel.operation.stores import Stores
from hscp_excel.plan.areas import hand_out, without_dust
from hscp_excel.plan.decisions import fewest_trips, idle_decisions, without_rounds
from hscp_excel.plan.goods import goods_of
from hscp_excel.plan.ledger import LOGISTICS, Cost, by_site, tally
from hscp_excel.plan.lot_ledger import LotLedger
from hscp_excel.plan.terms import RATES, Terms, at_prices_of
from hscp_excel.problem.lots import Picks
from hscp_excel.problem.offers import Order
from hscp_excel.problem.problem import Floats, Past, Problem

_HELD_UP = (
    "Goods that were not at the store are taken as not sent on: {}. "
    "If other loads went short instead, or these did go, type what left on Actuals."
)
_ADDED_TRIPS = (
    "To hold the loads in Actuals, more trips are assumed than were planned: {}. "
    "Their cost counts as spent. If fewer were made, fill in Trips made on Actuals."
)
_UNEXPLAINED = (
    "More left than the workbook shows was there: {}. It is taken as sent, and the store as empty. "
    "If it was not sent, record that in Actuals. If more was there, type a count for the period before, "
    "or add what came to Stock, with its period under Arrives."
)


def build_past(
    problem: Problem, terms: Terms, last: LastPlan, actuals: Actuals, orders: tuple[Order, ...], first: int
) -> tuple[Past, list[str]]:
    """With each thing that is assumed or does not add up. `problem` has the needs and offers of `terms`."""
    if not problem.lots and problem.uses.are_plain:
        return _by_item(problem, terms, last, actuals, orders, first, np.zeros_like(problem.supply))
    goods, picks = goods_of(problem, every_lot=True), reported_picks(problem, last, actuals)
    found = expired = np.zeros((len(problem.sites), len(goods.lots), problem.periods))
    # What expires, and what a lot's count finds, depend on what went before. Each pass settles one more
    # period.
    for _ in range(first + 1):
        past, notes = _by_item(problem, terms, last, actuals, orders, first, goods.by_item(found - expired))
        assert past.recounted is not None
        past = replace(
            past, recounted=past.recounted + goods.by_item(found), picks=replace(picks, recounted=found)
        )
        so_far = replace(problem, past=past)
        ledger = LotLedger(so_far, idle_decisions(so_far)).ledger
        more, was, expired = (
            count_differences(problem, actuals, ledger),
            expired,
            ledger.expired * ~so_far.is_to_come,
        )
        if not more.any() and np.allclose(was, expired):
            break
        found = found + more
    return past, notes


def _by_item(
    problem: Problem,
    terms: Terms,
    last: LastPlan,
    actuals: Actuals,
    orders: tuple[Order, ...],
    first: int,
    apart: Floats,
) -> tuple[Past, list[str]]:
    """`apart` is how far single lots change each stock at each period's end, which `recounted` leaves out."""
    stores, confirmed = (
        Stores(problem, last, actuals, orders, first, apart),
        np.zeros_like(last.ordered.shipments),
    )
    as_planned = (stores.shipments == stores.planned).all(axis=1)
    planned_trips = last.ordered.trips * (np.arange(problem.periods) < first)
    rounds = rounds_made(problem, last, actuals, stores.shipments)
    trips = np.where(
        as_planned, planned_trips, fewest_trips(problem, without_rounds(stores.shipments, rounds))
    )
    stops = Counter((route, each.period) for each in rounds for route in each.routes)
    for trip, made in actuals.trips.items():
        trips[trip] = max(0, made - stops[trip])
    doubts = _doubts(stores, last, actuals, trips)
    for each in (each for each in rounds if len(each.routes) == 1):
        trips[each.routes[0], each.period] += 1
    for at, quantity in actuals.confirmed.items():
        confirmed[at] = quantity
    given = _through_areas(problem, last, actuals, stores, first)
    figures = stores.shipments, trips, stores.supply, stores.receipts, given
    past = Past(first, *figures, recounted=stores.recounted, terms=terms, confirmed=confirmed, orders=orders)
    past = replace(past, rounds=tuple(each for each in rounds if len(each.routes) > 1))
    return past, [*_silences(actuals, last, stores.planned, first), *doubts]


def _through_areas(problem: Problem, last: LastPlan, actuals: Actuals, stores: Stores, first: int) -> Floats:
    """Hand-outs as planned, as far as the goods were there. Fills in the areas' part of `recounted`."""
    reaching = problem.comes_regardless + by_site(problem, problem.destination, stores.receipts)
    instead = last.decisions.picks.instead if last.decisions.picks else None
    picks = Picks(instead=None if instead is None else goods_of(problem, every_lot=True).by_item(instead))
    recounted = stores.recounted
    planned = np.full_like(reaching, np.inf)
    if last.decisions.handed_out is not None:
        planned = last.decisions.handed_out * _growth_in_cases(problem, last)
    for period in range(first):
        _, given, closing, *_ = hand_out(problem, reaching, planned, picks, recounted + stores.apart)
        for (site, item, when), counted in actuals.counts.items():
            if when == period and problem.is_area[site]:
                found = counted - closing[site, item, period]
                recounted[site, item, period] = without_dust(found, np.array(counted))
        if last.handed_out is not None:  # need that carries over is made up once the goods come
            behind = (last.handed_out - given)[:, :, : period + 1].sum(axis=2).clip(min=0)
            planned[:, :, period + 1] += behind * problem.carries_over
    return np.where(np.arange(problem.periods) < first, given, np.inf)


def _growth_in_cases(problem: Problem, last: LastPlan) -> Floats:
    """Real cases are people who came, so each is taken to have had what was planned for one."""
    was = last.terms.get("demand_at_level", problem.need)
    is_corrected = (was > 0) & (problem.need > 0) & problem.has_group[:, None]
    return np.divide(problem.need, was, out=np.ones_like(was), where=is_corrected)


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


def _doubts(stores: Stores, last: LastPlan, actuals: Actuals, trips: Floats) -> list[str]:
    """Only the new ones: the last re-plan has told of whatever it recorded."""
    problem, planned = stores.problem, last.ordered.trips
    differs = stores.shipments != last.decisions.shipments
    is_news = (np.arange(problem.periods) >= last.past_periods) | differs.any(axis=(0, 1))

    def goods(amounts: Floats, source: Callable[[int], str]) -> list[str]:
        return [
            f"{words.number(amounts[at, item, period])} {problem.items[item].name} from {source(at)} "
            f"in period {period + 1}"
            for at, item, period in np.argwhere(amounts).tolist()
        ]

    added = [
        f"{problem.route_name(route)} in period {period + 1} "
        f"({words.number(trips[route, period])}, not {words.number(planned[route, period])})"
        for route, period in np.argwhere(trips * is_news > planned).tolist()
        if (route, period) not in actuals.trips
    ]
    places = {
        _HELD_UP: goods(stores.held_up * differs, problem.route_name),
        _ADDED_TRIPS: added,
        _UNEXPLAINED: goods(stores.unexplained * is_news, lambda site: problem.sites[site].name),
    }
    return [message.format(words.listed(listed, 5)) for message, listed in places.items() if listed]
