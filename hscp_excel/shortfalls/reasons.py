"""The sentence for a cause: from the rule that is in the way, or else about the search or the past."""

from hscp_excel.plan.causes import Cause
from hscp_excel.rules.backlog import blame_stock_ahead
from hscp_excel.rules.limits import all_limits
from hscp_excel.rules.minimum_load import blame_minimum_load
from hscp_excel.rules.quota import whole_trips
from hscp_excel.rules.rulebook import field_rules
from hscp_excel.rules.transit import closed_road
from hscp_excel.rules.trips import blame_hold
from hscp_excel.rules.usage import Usage
from hscp_excel.shortfalls.shares import Share
from hscp_excel.shortfalls.steps import Steps

# The trial leaves the other shipments in place, so it cannot show that a new plan would meet the same limit.
_SECOND_LIMIT = "More supply may help, but unless other shipments change it would meet a second limit. "
_PAST = (
    "This need was missed in periods that have passed. Its Carry over is no, so it cannot be made up later."
)
_ON_THE_WAY = (Cause.CAPACITY, Cause.FLEET, Cause.BUDGET, Cause.GRANTS, Cause.NOT_WORTH)


def reason_for(share: Share, spot: int) -> str:
    cause, trial, usage = share.cause, share.trial, share.trial.extra.usage
    if cause is Cause.SEVERAL:
        return _PAST
    closed = ""
    if cause not in (Cause.NO_ROUTE, Cause.SUPPLY, Cause.LEAD_TIME):
        spot = int(trial.judged_by[spot])
        closed = closed_road(usage, *trial.extra.where(spot)) * (cause in _ON_THE_WAY)
    if cause is Cause.CAPACITY:
        step = trial.full_step[spot]
        sentence = _blame_quota(usage, trial.steps, step, trial.steps.room_quota[step])
    elif cause is Cause.FLEET:
        sentence = _no_vehicle(usage, trial.steps, trial.fleet_step[spot], trial.extra.item)
    elif cause is Cause.TIME_LIMIT:
        sentence = _nothing_in_the_way(usage)
    else:
        sentence = next(rule for rule in field_rules() if rule.cause is cause).blame(trial.extra, spot)
    return _SECOND_LIMIT * share.is_second_limit + closed + sentence


def _blame_quota(usage: Usage, steps: Steps, step: int, position: int) -> str:
    if position < 0:
        return blame_stock_ahead(usage.problem, *divmod(int(steps.start[step]), usage.problem.periods))
    quota = usage.quotas[position]
    return all_limits()[quota.limit].blame_quota(
        usage, quota, int(steps.route[step]), int(steps.period[step])
    )


def _no_vehicle(usage: Usage, steps: Steps, step: int, item: int) -> str:
    if steps.trip_holds[step] <= 0:
        return blame_hold(usage.problem, int(steps.route[step]), item)
    if steps.under_load[step] and whole_trips(steps.trips_left[step]) > 0:
        return blame_minimum_load(usage.problem, int(steps.route[step]))
    return _blame_quota(usage, steps, step, steps.trips_quota[step])


def _nothing_in_the_way(usage: Usage) -> str:
    plan = usage.plan
    if usage.is_proven:
        return "No one limit was found to stop this." + " A lower Gap may deliver some." * (plan.gap > 1e-9)
    if plan.has_stopped_gaining:
        return "Goods are left and a way is open, but the search found no better plan that sends them."
    ended = "was stopped" if plan.stopped_by_user else "reached its Time limit"
    return f"Goods are left and a way is open, but the search {ended}. A longer one may deliver this."
