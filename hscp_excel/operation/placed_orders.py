"""The orders that a re-plan must take as they are, with what has been heard of each."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from hscp_excel.operation.differences import differ
from hscp_excel.operation.facts import Supplied
from hscp_excel.operation.last_plan import LastPlan
from hscp_excel.operation.operation_log import Log
from hscp_excel.problem.offers import Order, as_ordered
from hscp_excel.problem.problem import Problem


def placed_orders(problem: Problem, last: LastPlan, log: Log, first: int) -> tuple[Order, ...]:
    """Those whose day has passed, and any that Actuals names. `problem` has the offers of the past."""
    heard = {fact.order: fact.value for fact in log.standing(Supplied)}
    placed, offered = list[Order](), problem.supply.copy()
    for order in as_ordered(last.orders):
        if order.due < first:
            order = _as_corrected(problem, last, order, float(offered[order.site, order.item, order.due]))
            offered[order.site, order.item, order.due] -= order.quantity
        if order.number in heard:
            placed += _as_heard(order, heard[order.number])
        elif order.day < problem.days_before[first]:
            placed.append(order)
    return tuple(placed)


def _as_corrected(problem: Problem, last: LastPlan, order: Order, offered: float) -> Order:
    """A row of Supply that names a past period says what there really was, and at what price."""
    at, price = (order.site, order.item, order.due), order.price
    if not order.terms:
        price = float(problem.supply_cost[at])
    elif differ(last.terms["supply_cost"][at], problem.supply_cost[at]):
        offer = problem.on_offer.offer_of(order)
        price = price if offer is None else problem.offers[offer].price
    return replace(order, quantity=min(order.quantity, offered), price=price)


def _as_heard(order: Order, parts: Sequence[tuple[int | None, float | None, int]]) -> Iterator[Order]:
    """A part with no quantity is all that the others leave."""
    rest = max(0.0, order.ordered - sum(quantity or 0 for _, quantity, _ in parts))
    nothing, came = replace(order, quantity=0.0, is_reported=True), dict[int, Order]()
    for typed, quantity, days_in in parts:
        if more := rest if quantity is None else quantity:
            so_far = came.get(period := typed - 1 if typed else order.due, nothing)
            days_in = max(days_in, so_far.days_in)
            came[period] = replace(so_far, period=period, quantity=so_far.quantity + more, days_in=days_in)
        rest *= quantity is not None
    yield from [came[period] for period in sorted(came)] or [nothing]
