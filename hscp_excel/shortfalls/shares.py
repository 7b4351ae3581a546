"""How much of each area's shortfall of one item each cause accounts for."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hscp_excel.problem.problem import Flags, Floats
from hscp_excel.shortfalls.causes import MINOR, Cause
from hscp_excel.shortfalls.slack import Slack
from hscp_excel.shortfalls.steps import Move
from hscp_excel.shortfalls.trial import Trial, newly_lasting, try_deliveries
from hscp_excel.shortfalls.ways import leading_to

_BEHIND = 0.5  # a limit that would only bind once another is lifted is named if it would stop this share


@dataclass(frozen=True)
class Share:
    """`quantity` is over places (see `steps`). `is_behind`: more goods would meet it, in this plan."""

    cause: Cause
    quantity: Floats
    trial: Trial
    is_behind: bool = False

    @property
    def threshold(self) -> float:
        return _BEHIND if self.is_behind else MINOR


def shares_of(slack: Slack, item: int) -> Iterator[Share]:
    """Shares overlap where two limits would each stop the same delivery."""
    need = newly_lasting(slack, item)
    short = slack.lasting[:, item]
    lot = slack.problem.pack[item] * (1 - 1e-6) or 0.01 * float(np.median(short[short > 0]))
    real = try_deliveries(slack, item, lot, imagined=False)
    wished = try_deliveries(slack, item, lot, imagined=True)
    has_goods = real.found[real.chosen]
    nobody_has_it = not (wished.steps.move == Move.TAKE).any()
    has_route = wished.found[wished.chosen] | has_goods | nobody_has_it
    if not slack.problem.carries_over[item]:
        lapsed = need * ~np.tile(slack.to_come, len(slack.problem.sites))
        yield Share(Cause.SEVERAL, lapsed, real)  # in a re-plan: the past is not judged
        need = need - lapsed
    yield Share(Cause.NO_ROUTE, need * ~has_route, wished)

    lacking = need * (has_route & ~has_goods)
    for cause, stopped in real.stopped_by.items():
        held = need * stopped[real.chosen]
        if held.any():
            # With this limit lifted, the areas that it holds back would have only the idle goods to share.
            goal = np.isin(np.arange(len(need)), real.chosen[held > 0])
            covered = min(1.0, _idle_for(slack, item, real, _now_or_later(slack, item, goal)) / held.sum())
            if cause is Cause.MINIMUM_SERVICE and covered > MINOR:
                covered = 1.0  # it only ever binds where there is too little for a full delivery
            lacking = np.maximum(lacking, held * (1 - covered))
            yield Share(cause, held * covered, real)
    yield Share(Cause.SUPPLY, lacking, real)
    for cause in (Cause.CAPACITY, Cause.FLEET, Cause.BUDGET, Cause.NOT_WORTH):
        yield Share(cause, lacking * wished.stopped_by[cause][wished.chosen], wished, is_behind=True)


def _now_or_later(slack: Slack, item: int, goal: Flags) -> Flags:
    if not slack.problem.carries_over[item]:
        return goal
    return np.logical_or.accumulate(goal.reshape(-1, slack.problem.periods), axis=1).ravel()


def _idle_for(slack: Slack, item: int, real: Trial, goal: Flags) -> float:
    """The most that idle goods could add at these places, with every other limit ignored."""
    leads = leading_to(real.steps, goal).reshape(-1, slack.problem.periods)
    stock = (slack.idle_stock[:, item] * leads).max(axis=1)
    return float((slack.undrawn[:, item] * leads).sum() + stock.sum())
