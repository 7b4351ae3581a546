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
from hscp_excel.search.quick.dispatcher import DUST, Dispatcher
from hscp_excel.search.quick.eking_out import eked_out
from hscp_excel.search.quick.rounds import Rounds, by_urgency


class _Thrift:
    """How the next try saves money: first by doing without dear routes, then by smaller rations."""

    def __init__(self, money: float) -> None:
        self.money, self.for_dear_routes = money, 0.0 if money < np.inf else np.inf
        self.ration, self._affordable, self._too_dear = 1.0, 0.0, 1.0

    def learn(self, lasted: float, dispatcher: Dispatcher) -> bool:
        """Returns whether another try might be better."""
        has_money_left = dispatcher.spent < tuning.MONEY_WELL_USED * self.money
        if lasted < 1 and dispatcher.spent_on_dear_routes > DUST:
            self.for_dear_routes = dispatcher.spent_on_dear_routes / 2
        elif lasted < 1:
            self._too_dear, self.ration = self.ration, max(self._affordable, self.ration * (1 + lasted) / 2)
        elif has_money_left and self.ration < 1:
            self._affordable, self.ration = self.ration, (self.ration + self._too_dear) / 2
        elif has_money_left and dispatcher.lacked_money_for_dear_routes:
            self.for_dear_routes += tuning.LEFT_FOR_DEAR_ROUTES * (self.money - dispatcher.spent)
        else:
            return False
        return True


def make_quick_plan(incumbent: Incumbent, deadline: Deadline) -> None:
    """The first try goes on past the deadline's time, so that no limit ends with nothing sent."""
    baseline, problem = incumbent.baseline, incumbent.baseline.problem
    thrift, is_open = _Thrift(baseline.budget - baseline.idle.money), problem.route_open
    for turn in range(tuning.QUICK_TRIES):
        dispatcher = Dispatcher(baseline, is_open, thrift.money, thrift.for_dear_routes)
        rounds = Rounds(baseline, dispatcher, thrift.ration)
        lasted = rounds.run(deadline if turn else replace(deadline, at=np.inf))
        decisions = rounds.decisions()
        _offer(incumbent, trimmed := _trimmed(baseline, decisions))
        if problem.settings.fairness > 0 and problem.periods_ahead.any():
            incumbent.offer(eked_out(baseline, trimmed))
        if trimmed is not decisions and is_open is problem.route_open:
            for rule in field_rules():
                is_open = is_open & rule.safe_routes(problem)
        elif not thrift.learn(lasted, dispatcher):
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
