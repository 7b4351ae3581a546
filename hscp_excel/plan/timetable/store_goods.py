"""The goods that a store has without waiting for any trip."""

import numpy as np

from hscp_excel.plan.ledger import Ledger, by_site
from hscp_excel.problem.problem import Floats


def coming_regardless(ledger: Ledger) -> Floats:
    """[site, item, period]: there in that period, whatever trips are made from now on."""
    problem = ledger.problem
    coming = ledger.drawn + problem.incoming
    if problem.past:
        coming += by_site(problem, problem.destination, problem.past.receipts)
    coming[:, :, problem.first_period] += ledger.opening[:, :, problem.first_period]
    return coming * problem.is_to_come


def coming_later(ledger: Ledger) -> tuple[Floats, Floats]:
    """The part of that which is not there at the period's start, and how many days later it comes."""
    problem = ledger.problem
    later = np.minimum(problem.late_stock, problem.comes_regardless) * problem.is_to_come
    days = problem.late_stock_day * np.ones_like(later)
    for order in problem.placed:
        if order.days_in and problem.first_period <= order.period < problem.periods:
            at = order.site, order.item, order.period
            later[at], days[at] = later[at] + order.quantity, max(days[at], order.days_in)
    return later, days
