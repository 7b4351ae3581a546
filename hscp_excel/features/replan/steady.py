"""Changing orders that partners already hold has a cost of its own, so a trifling saving is passed over."""

from dataclasses import replace

from hscp_excel.plan.audit import audit
from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.decisions import Decisions
from hscp_excel.plan.notes import notes_on
from hscp_excel.plan.plan import Plan, Status
from hscp_excel.search.tuning import SPENDING_GAP_FACTOR
from hscp_excel.shortfalls import find_shortfalls
from hscp_excel.watch import Watch

_SECONDS_FOR_CAUSES = 3.0


def steadied(plan: Plan, carrying_on: Decisions, watch: Watch) -> Plan:
    """The last plan instead, if it keeps the rules, relieves as much, and costs no more than Gap allows."""
    if plan.decisions is carrying_on:
        return plan
    baseline, gap, is_proven = (
        Baseline(plan.problem),
        plan.problem.settings.gap,
        plan.status is Status.OPTIMAL,
    )
    old, breaches = audit(plan.problem, carrying_on, baseline)
    new = plan.ledger
    if breaches or old.deprivation > new.deprivation * (1 + 1e-9) or old.money > new.money * (1 + gap):
        return plan
    allowance = gap * min(old.objective, SPENDING_GAP_FACTOR * old.weighted_spending)
    if is_proven and old.objective > new.objective and old.objective - plan.bound > allowance:
        return plan
    kept = replace(
        plan,
        decisions=carrying_on,
        ledger=old,
        bound=min(plan.bound, old.objective),
        warnings=notes_on(carrying_on, old, baseline, is_proven=is_proven),
    )
    return replace(kept, causes=find_shortfalls(kept, watch, _SECONDS_FOR_CAUSES))
