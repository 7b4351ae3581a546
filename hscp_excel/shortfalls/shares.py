"""How much of each area's shortfall of one item each cause accounts for."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hscp_excel.plan.causes import MINOR, Cause
from hscp_excel.problem.problem import Flags, Floats
from hscp_excel.rules.order_terms import waits_for_an_order
from hscp_excel.rules.usage import Usage
from hscp_excel.shortfalls.steps import StepKind
from hscp_excel.shortfalls.trial import Trial, try_deliveries
from hscp_excel.shortfalls.ways import leading_to

_MINOR_SECOND_LIMIT = 0.5  # it stops nothing yet, so it is named only if it would stop this much
_CRUMBS = 0.5  # of the need that nothing seems to stop
_CRUMB_TRIES = 3


@dataclass(frozen=True)
class Share:
    cause: Cause
    quantity: Floats  # [spot]
    trial: Trial
    is_second_limit: bool = False  # goods are what is lacking, but more of them would run into this

    @property
    def threshold(self) -> float:
        return _MINOR_SECOND_LIMIT if self.is_second_limit else MINOR


def shares_of(usage: Usage, item: int) -> Iterator[Share]:
    """Shares overlap where two limits would each stop the same delivery."""
    need, short = usage.falls_due(item), usage.never_met[:, item]
    least = usage.problem.pack[item] * (1 - 1e-6) or 0.01 * float(np.median(short[short > 0]))
    real = try_deliveries(usage, item, least, imagined=False)
    # A plan in whole packs and trips leaves crumbs everywhere. They are not why it falls short.
    for _ in range(0 if usage.is_proven else _CRUMB_TRIES):
        if not 0 < real.narrows.sum() < _CRUMBS * need[real.extra.unstopped[real.judged_by]].sum():
            break
        least = 1.5 * max(least, float(real.narrows.max()))
        real = try_deliveries(usage, item, least, imagined=False)
    imagined = try_deliveries(usage, item, least, imagined=True)
    has_goods = real.has_way[real.judged_by]
    nobody_has_it = not (imagined.steps.move == StepKind.TAKE).any()
    has_route = imagined.has_way[imagined.judged_by] | has_goods | nobody_has_it
    if not usage.problem.carries_over[item]:
        lapsed = need * ~np.tile(usage.to_come, len(usage.problem.sites))
        yield Share(Cause.SEVERAL, lapsed, real)  # in a re-plan: the past is not judged
        need = need - lapsed
    yield Share(Cause.NO_ROUTE, need * ~has_route, imagined)

    without_goods = need * (has_route & ~has_goods)
    for cause, stopped in real.stopped_by.items():
        held_back = need * stopped[real.judged_by]
        if held_back.any():
            # Lifting this limit could deliver only the goods that lie idle. The rest is down to supply.
            spots = np.isin(np.arange(len(need)), real.judged_by[held_back > 0])
            covered = min(1.0, _idle_goods_for(usage, item, real, spots) / held_back.sum())
            if cause is Cause.MINIMUM_SERVICE and covered > MINOR:
                covered = 1.0  # it only ever binds where there is too little for a full delivery
            without_goods = np.maximum(without_goods, held_back * (1 - covered))
            yield Share(cause, held_back * covered, real)
    is_too_soon = waits_for_an_order(usage)[:, item].ravel()
    yield Share(Cause.SUPPLY, without_goods * ~is_too_soon, real)
    yield Share(Cause.LEAD_TIME, without_goods * is_too_soon, real)
    for cause in (Cause.CAPACITY, Cause.FLEET, Cause.BUDGET, Cause.GRANTS, Cause.NOT_WORTH):
        would_stop = imagined.stopped_by[cause][imagined.judged_by]
        yield Share(cause, without_goods * would_stop, imagined, is_second_limit=True)


def _idle_goods_for(usage: Usage, item: int, real: Trial, spots: Flags) -> float:
    """The most that idle goods could add at these spots, with every other limit ignored."""
    periods = usage.problem.periods
    if usage.problem.carries_over[item]:
        spots = np.logical_or.accumulate(spots.reshape(-1, periods), axis=1).ravel()
    leads = leading_to(real.steps, spots).reshape(-1, periods)
    stock = (usage.idle_stock[:, item] * leads).max(axis=1)
    return float((usage.undrawn[:, item] * leads).sum() + stock.sum())
