"""A plan's orders, each with a number that it keeps through re-plans."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

import numpy as np

from hscp_excel.plan.ledger import Ledger
from hscp_excel.problem.offers import Order

_PREFIX = "ORD-"


def order_book(ledger: Ledger) -> list[Order]:
    """Those that are placed, and then those still to place, the soonest first."""
    problem, orders = ledger.problem, ledger.orders
    offers, placed = problem.on_offer, {order.number for order in problem.placed}
    known = {
        (offers.offer_of(order), order.due): order.number
        for order in problem.issued_orders
        if order.number not in placed
    }
    used = (order.number.removeprefix(_PREFIX) for order in (*problem.issued_orders, *problem.placed))
    numbers = (f"{_PREFIX}{n:02}" for n in count(1 + max(map(int, filter(None, used)), default=0)))
    book = [replace(order, number=order.number or next(numbers)) for order in problem.placed]
    for offer, period in sorted(np.argwhere(orders).tolist(), key=lambda at: offers.order_day[*at]):
        own, quantity = problem.offers[offer], float(orders[offer, period])
        item, day = int(offers.item[offer, period]), int(offers.order_day[offer, period])
        number = known.get((offer, period)) or next(numbers)
        book.append(
            Order(own.site, item, period, quantity, own.price, day, period, quantity, own.terms, number)
        )
    return book


def drawn_without_order(ledger: Ledger) -> Iterator[Order]:
    """In the past, where more left a site than was ordered for it."""
    problem = ledger.problem
    more = (ledger.drawn - problem.on_offer.placed) * ~problem.is_to_come
    for site, item, period in np.argwhere(more > 1e-9 * ledger.drawn).tolist():
        quantity, price = float(more[site, item, period]), float(problem.supply_cost[site, item, period])
        yield Order(site, item, period, quantity, price, int(problem.days_before[period]), period, quantity)
