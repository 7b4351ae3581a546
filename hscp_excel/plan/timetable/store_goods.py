"""The goods that a store has without waiting for any trip."""

from hscp_excel.plan.ledger import Ledger, by_site
from hscp_excel.problem.problem import Floats


def coming_regardless(ledger: Ledger) -> Floats:
    """[site, item, period]: there at the period's start, whatever trips are made from now on."""
    problem = ledger.problem
    coming = ledger.drawn + problem.incoming
    if problem.past:
        coming += by_site(problem, problem.destination, problem.past.receipts)
    coming[:, :, problem.first_period] += ledger.opening[:, :, problem.first_period]
    return coming * problem.is_to_come
