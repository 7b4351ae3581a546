"""The part of a plan's money that arises at one partner's sites."""

import numpy as np

from hscp_excel.plan.ledger import Cost, delivery_cost
from hscp_excel.plan.plan import Plan
from hscp_excel.problem.problem import Flags, Floats


def costs_at(plan: Plan, own: Flags) -> dict[Cost, Floats]:
    """[period]. Transport falls to the sender. Vehicles' fixed costs are shared by all, so are no one's."""
    problem, decisions, ledger = plan.problem, plan.decisions, plan.ledger
    leaving, arriving = own[problem.origin], own[problem.destination]
    per_trip = np.array([route.cost_per_trip for route in problem.routes], dtype=float)
    rounds = [each for each in decisions.rounds if leaving[each.routes[0]]]
    return {
        Cost.TRANSPORT: np.einsum(
            "rit,ri->t", decisions.shipments[leaving], problem.unit_transport_cost[leaving]
        )
        + per_trip[leaving] @ decisions.trips[leaving]
        + np.bincount([each.period for each in rounds], [each.cost for each in rounds], problem.periods),
        Cost.SUPPLY: ledger.bought[own].sum(axis=(0, 1)),
        Cost.HOLDING: np.einsum("sit,si->t", ledger.closing[own], problem.holding_cost[own]),
        Cost.DELIVERY: delivery_cost(
            problem, ledger.receipts * arriving[:, None, None], ledger.arrivals * own[:, None, None]
        ),
    }
