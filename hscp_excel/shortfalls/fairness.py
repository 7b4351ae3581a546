"""How much more the equity rule lets each area have, and which area holds it back."""

import numpy as np

from hscp_excel.problem.problem import Floats, Ints
from hscp_excel.shortfalls.slack import Slack


def equity_headroom(slack: Slack, item: int) -> tuple[Floats, Ints]:
    """Over places: the units allowed, and the place of the worst-served other area that sets the limit."""
    problem, ledger = slack.problem, slack.plan.ledger
    tolerance, periods = problem.settings.equity_tolerance, problem.periods
    if slack.is_published:
        base = ledger.owed[:, item]
        share = np.divide(ledger.delivered[:, item], base, out=np.full_like(base, np.inf), where=base > 0)
    else:
        base = problem.need_to_date[:, item]
        share = np.where(slack.baseline.compared[:, item], ledger.coverage[:, item], np.inf)
    worst, next_worst = np.argsort(share, axis=0, kind="stable")[:2]
    other = np.where(np.arange(len(share))[:, None] == worst, next_worst, worst)
    top = np.take_along_axis(share, other, axis=0) + tolerance
    if not slack.is_published:
        top += slack.baseline.head_start[:, item]
    limited = np.isfinite(share) & (top < 1)
    top, share = np.where(limited, top, 1), np.where(limited, share, 0)
    room = np.where(limited, (top - share) * base, np.inf).clip(min=0)
    anchor = other * periods + np.arange(periods)
    if problem.carries_over[item]:
        # An earlier delivery raises every later share too: under the published rules, by leaving less owed.
        limit = np.where(share > 0, room / top.clip(min=1e-12), np.inf) if slack.is_published else room.copy()
        later, later_anchor = np.full(len(room), np.inf), anchor[:, -1]
        for t in reversed(range(periods)):
            own_anchor = anchor[:, t].copy()
            anchor[:, t] = np.where(later < room[:, t], later_anchor, own_anchor)
            room[:, t] = np.minimum(room[:, t], later)
            later_anchor = np.where(later < limit[:, t], later_anchor, own_anchor)
            later = np.minimum(later, limit[:, t])
    return room.ravel(), anchor.ravel()
