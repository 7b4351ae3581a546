"""A first plan with no solver, so that there is a useful one within seconds at any size.

The audit judges the result, and an item that breaks a rule is left out.
"""

from dataclasses import replace

import numpy as np

from hscp_excel.model.deadline import Deadline
from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.decisions import Decisions, fewest_trips
from hscp_excel.plan.ledger import tally
from hscp_excel.problem.problem import Floats
from hscp_excel.rules.rulebook import field_rules
from hscp_excel.search import tuning
from hscp_excel.search.incumbent import Incumbent
from hscp_excel.search.quick.dispatcher import Dispatcher
from hscp_excel.search.quick.rounds import Rounds, by_urgency


def make_quick_plan(incumbent: Incumbent, deadline: Deadline) -> None:
    """The first try goes on past the deadline's time, so that no limit ends with nothing sent."""
    baseline, problem = incumbent.baseline, incumbent.baseline.problem
    money, is_open = baseline.budget - baseline.idle.money, problem.route_open
    is_thrifty, affordable, too_dear, scale = False, 0.0, 1.0, 1.0
    for turn in range(tuning.QUICK_TRIES):
        dispatcher = Dispatcher(baseline, is_open, money, is_thrifty)
        rounds = Rounds(baseline, dispatcher, scale)
        lasted = rounds.run(deadline if turn else replace(deadline, at=np.inf))
        decisions = rounds.decisions()
        _offer(incumbent, trimmed := _trimmed(baseline, decisions))
        if trimmed is not decisions and is_open is problem.route_open:
            for rule in field_rules():
                is_open = is_open & rule.safe_routes(problem)
        elif lasted < 1 and not is_thrifty and dispatcher.has_used_dear_routes:
            is_thrifty = True
        elif lasted < 1:  # smaller rations make the money last
            too_dear, scale = scale, max(affordable, scale * (1 + lasted) / 2)
        elif scale < 1 and dispatcher.spent < tuning.MONEY_WELL_USED * money:
            affordable, scale = scale, (scale + too_dear) / 2
        else:
            return


def _trimmed(baseline: Baseline, decisions: Decisions) -> Decisions:
    problem, shipments = baseline.problem, decisions.shipments
    for rule in field_rules():
        shipments = rule.trimmed(problem, shipments)
    if shipments is decisions.shipments:
        return decisions
    return _with_shipments(baseline, decisions, shipments)


def _with_shipments(baseline: Baseline, decisions: Decisions, shipments: Floats) -> Decisions:
    """With fewer goods sent, and so fewer trips and less handed out."""
    problem = baseline.problem
    trips = np.where(problem.route_open, fewest_trips(problem, shipments), decisions.trips)
    fewer = replace(decisions, shipments=shipments, trips=trips)
    return replace(fewer, handed_out=tally(problem, fewer).delivered)


def _offer(incumbent: Incumbent, decisions: Decisions) -> None:
    if not incumbent.offer(decisions):
        return
    baseline, past = incumbent.baseline, incumbent.baseline.decisions
    kept = np.zeros((len(baseline.problem.items), 1), dtype=bool)
    for item in by_urgency(baseline):
        kept[item] = True
        given = np.where(kept, decisions.handed_out, baseline.idle.delivered)  # type: ignore[arg-type]
        some = replace(decisions, supply=np.where(kept, decisions.supply, past.supply), handed_out=given)
        if incumbent.offer(
            _with_shipments(baseline, some, np.where(kept, decisions.shipments, past.shipments))
        ):
            kept[item] = False
