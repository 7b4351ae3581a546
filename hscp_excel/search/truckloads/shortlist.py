"""The market's schedules as a choice for `fitting`: what each costs, and what it takes of each limit."""

import numpy as np

from hscp_excel.model.program import Role
from hscp_excel.problem.problem import Floats, Ints
from hscp_excel.search import tuning
from hscp_excel.search.truckloads.fitting import Choices
from hscp_excel.search.truckloads.market import Market


def promising(market: Market, chosen: Ints) -> Ints:
    """The schedules that lose least at the market's prices, with the newest and those `chosen`."""
    loss = (
        market.cost
        - market.use @ market.prices[: market.height]
        - market.prices[market.height + market.owner]
    )
    loss[chosen] = loss[-market.count :] = -np.inf
    return np.sort(np.argsort(loss, kind="stable")[: tuning.SCHEDULES_A_CUSTOMER * market.count])


def choices_among(market: Market, some: Ints, overdraw: float) -> Choices:
    """Trips must fit. Goods are priced, and taking more than a store has costs `overdraw` of their worth."""
    prices = market.prices[: market.height]
    cost = market.cost[some] - market.use[some] @ (prices * ~market.is_on_trips_alone)
    least = tuning.LEAST_PENALTY * market.value / market.count / market.trips_use.max(axis=0).clip(min=1e-9)
    taken, there, worth = _goods(market)
    return Choices(
        market.owner[some],
        cost,
        np.hstack([market.trips_use[some], taken[some]]),
        np.append(market.room_for_trips, there),
        np.append(least - prices[market.is_limit], overdraw * worth),
        np.arange(len(least) + len(there)) < len(least),
    )


def _goods(market: Market) -> tuple[Floats, Floats, Floats]:
    """By store, bundle and period: what each schedule has taken by then, what there is, and its worth."""
    rest, labels, every = market.rest, market.rest.labels, market.program.labels
    is_unmet = every.role == Role.UNMET
    in_store = (labels.role == Role.STOCK) & ~np.isin(labels.site, every.site[is_unmet])
    closes = (
        in_store[rest.entry_column] & (rest.entry_value > 0) & np.isfinite(rest.row_lower)[rest.entry_row]
    )
    rows, stock = rest.entry_row[closes], rest.entry_column[closes]
    site, item, period = (label[stock] for label in (labels.site, labels.item, labels.period))
    taken = market.use[:, rows] @ (
        (site[:, None] == site) & (item[:, None] == item) & (period[:, None] <= period)
    )
    used, left = market.shares @ taken, market.x[stock]
    bundles = every.item.max() + 1
    worth = np.bincount(every.item[is_unmet], market.program.cost[is_unmet], bundles)
    worth = worth / np.bincount(every.item[is_unmet], minlength=bundles).clip(min=1)
    matters = taken.any(axis=0)
    return taken[:, matters], (used + left)[matters], worth[item][matters]
