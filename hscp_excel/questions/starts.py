"""Makes plans for other inputs fit these, and picks the best."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hscp_excel.operation.snapshots import where_kept
from hscp_excel.plan.audit import audit
from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.decisions import Decisions, idle_decisions, orders_of, with_trips
from hscp_excel.plan.ledger import Ledger, tally
from hscp_excel.plan.plan import Plan
from hscp_excel.plan.rounds import fitted
from hscp_excel.problem.axes import Along, changed_arrays
from hscp_excel.problem.problem import Floats, Problem


class Start(NamedTuple):
    decisions: Decisions
    position: int  # among the candidates
    keeps_rules: bool


def best_start(problem: Problem, candidates: Sequence[Decisions]) -> Start | None:
    """The best that can be made to keep the rules; of equals, the first.

    If none can, it is the first, whose trips the search takes as a hint.
    """
    fitting = [
        (rank(ledger), at, d) for at, old in enumerate(candidates) for d, ledger in _fitted(problem, old)
    ]
    baseline = Baseline(problem)
    for _, position, decisions in sorted(fitting, key=lambda entry: entry[:2]):
        if not audit(problem, decisions, baseline)[1]:
            return Start(decisions, position, keeps_rules=True)
    return Start(fitting[0][2], 0, keeps_rules=False) if fitting else None


def rank(ledger: Ledger) -> tuple[float, float]:
    return float(f"{ledger.objective:.9g}"), float(f"{ledger.money:.9g}")


def as_candidate(plan: Plan) -> Decisions:
    figures = {"handed_out": plan.ledger.delivered, "kept": plan.ledger.cover}
    return replace(plan.decisions, handed_out=where_kept(figures))


def carrying_on(problem: Problem, old: Decisions) -> Decisions:
    """The problem's own past, then `old` as far as roads are open, Supply offers and areas have the goods."""
    done, periods = idle_decisions(problem), problem.periods
    to_come = np.arange(periods) >= problem.first_period
    shipments = _over(periods, old.shipments) * problem.route_open[:, None]
    planned = np.inf if old.handed_out is None else _over(periods, old.handed_out, np.inf)
    handed_out = np.where(to_come, planned, np.inf if done.handed_out is None else done.handed_out)

    def over_lots(values: Floats, _: Along) -> Floats:
        """A question that adds or removes a lot leaves the picks with no meaning."""
        return (
            _over(periods, values)
            if values.shape[1] == len(problem.all_lots)
            else np.zeros((len(values), len(problem.all_lots), periods))
        )

    orders = orders_of(problem, replace(old, supply=_over(periods, old.supply)))
    decisions = Decisions(
        done.shipments + shipments,
        done.trips,
        done.supply + problem.on_offer.at_sites(orders),
        np.broadcast_to(handed_out, problem.supply.shape),
        picks=old.picks and replace(old.picks, **changed_arrays(old.picks, over_lots)),
        orders=orders,
    )
    rounds = list(fitted(problem, old.rounds, shipments))
    decisions = with_trips(problem, decisions, rounds, _over(periods, old.trips))
    return replace(decisions, handed_out=tally(problem, decisions).delivered)


def _fitted(problem: Problem, old: Decisions) -> Iterator[tuple[Decisions, Ledger]]:
    """With areas handing out as they did; and, if that now holds goods back, all that they can."""
    decisions = carrying_on(problem, old)
    yield decisions, (ledger := tally(problem, decisions))
    if ((ledger.closing > 0) & (ledger.unmet > 0)).any():
        decisions = carrying_on(problem, replace(old, handed_out=None))
        yield decisions, tally(problem, decisions)


def _over(periods: int, values: Floats, rest: float = 0.0) -> Floats:
    """Cut or filled out to this many periods."""
    result = np.full((*values.shape[:-1], periods), rest)
    result[..., : values.shape[-1]] = values[..., :periods]
    return result
