"""Eq. 17 and 18: money stays within Budget, and within each period's own."""

from collections.abc import Iterator

import numpy as np

from hscp_excel.model.formulation import CostPart, Formulation
from hscp_excel.model.network import Network
from hscp_excel.plan.causes import MINOR, Cause
from hscp_excel.plan.ledger import Cost
from hscp_excel.problem.problem import Flags, Floats
from hscp_excel.reading.records.tables import Tables
from hscp_excel.rules.deprivation import token_does_not_pay
from hscp_excel.rules.extra_delivery import ExtraDelivery, Hurdle
from hscp_excel.rules.ideas import Idea, periods_of, pressure, raise_limit
from hscp_excel.rules.rule import Rule
from hscp_excel.rules.usage import Usage, once_for_each_plan
from hscp_excel.words import money


class Budget(Rule):
    cause = Cause.BUDGET

    def constrain(self, f: Formulation, network: Network) -> None:
        """Also records what a re-plan cannot change: the costs of the past and of goods on the road."""
        problem, idle, first = f.problem, f.baseline.idle, f.problem.first_period
        committed, every = f.baseline.committed.sum(axis=0), np.ones(idle.spending.shape, dtype=bool)
        f.fixed_cost[CostPart.FLEET] = idle.fleet
        f.fixed_cost[CostPart.LOGISTICS] = committed.sum() - idle.fleet
        f.fixed_cost[CostPart.DEPRIVATION] = idle.costs[Cost.DEPRIVATION][:first].sum()
        if problem.settings.budget is not None:
            f.within_limit("budget", f.money_in(every), f.baseline.budget - committed.sum())
        for period, left in enumerate(f.baseline.period_budget - committed):
            if period >= first and left < np.inf:
                spent = f.money_in(every & (np.arange(problem.periods) == period))
                f.within_limit("period_budget", spent, left, period=period)

    def stops(self, extra: ExtraDelivery, hurdle: Hurdle) -> Flags | bool:
        left = money_left(extra.usage)
        if hurdle is Hurdle.TOGETHER:
            return MINOR * cost_of_all(extra) > left
        price = extra.token_price if hurdle is Hurdle.ALONE else extra.price
        too_dear = (price.charged > left + 1e-9) | (price.period_over >= 0)
        return too_dear if hurdle is Hurdle.ALONE else too_dear & token_does_not_pay(extra)

    def blame(self, extra: ExtraDelivery, spot: int) -> str:
        usage, problem = extra.usage, extra.usage.problem
        period = int(extra.token_price.period_over[spot])
        period = period if period >= 0 else int(extra.price.period_over[spot])
        budget, left, which = problem.settings.budget, money_left(usage), ""
        if period >= 0 and period_money_left(usage)[period] < left:
            budget, left = problem.period_budget[period], period_money_left(usage)[period]
            which = f" for period {period + 1}"
        elif budget is None or left < budget - usage.ledger.budget_used - 1e-6 * budget > 0:
            return "The lowest Budget on the Periods sheet has too little left for this."
        whole, rest = (money(amount, problem.settings.currency) for amount in (budget, left))
        if period < 0 and extra.price.charged[spot] <= left:
            goods = problem.items[extra.item].name
            return f"The Budget of {whole} has {rest} left, too little for all the areas that lack {goods}."
        return f"The Budget of {whole}{which} has {rest} left, too little for this. {extra.priced(spot)}."

    def loosen(self, usage: Usage, tables: Tables) -> Iterator[Idea]:
        ledger = usage.ledger
        is_cause = any(Cause.BUDGET in shortfall.obstacles for shortfall in usage.plan.causes)
        if (row := tables.setting_row("Budget")) and row["Value"] is not None:
            promise = pressure(np.array([ledger.budget_used]), row["Value"]) + is_cause
            yield from raise_limit(Cause.BUDGET, "Budget", row, "Value", 10 * promise)
        for row in tables["Periods"]:
            if row["Budget"] is not None and (periods := periods_of(row, tables, usage.problem)):
                promise = pressure(ledger.money_by_period[periods], row["Budget"]) + 0.1 * is_cause
                yield from raise_limit(
                    Cause.BUDGET, f"Budget of period {row['Period']}", row, "Budget", promise
                )


@once_for_each_plan
def money_left(usage: Usage) -> float:
    """Of Budget, in the terms that the rule set counts it in."""
    left = usage.baseline.budget - usage.ledger.budget_used
    if usage.is_published:
        lowest = usage.problem.period_budget.min() - usage.ledger.costs[Cost.DELIVERY].sum()
        left = min(left, lowest * usage.problem.periods)
    return max(0.0, float(left))


@once_for_each_plan
def period_money_left(usage: Usage) -> Floats:
    """[period]"""
    if usage.is_published:
        return np.full(usage.problem.periods, np.inf)
    return (usage.baseline.period_budget - usage.ledger.money_by_period).clip(min=0)


def cost_of_all(extra: ExtraDelivery) -> float:
    """What it would take to make every delivery that nothing has stopped, as far as the idle goods go."""
    spots, problem = extra.unstopped, extra.usage.problem
    due = extra.usage.falls_due(extra.item)
    if problem.carries_over[extra.item]:  # it waits for the first period in which nothing stops it
        is_open = spots.reshape(-1, problem.periods)
        served = np.maximum.accumulate(extra.usage.never_met[:, extra.item] * is_open, axis=1)
        due = np.diff(served, axis=1, prepend=0).ravel()
    need = due[spots]
    if not need.any():
        return 0.0
    cost = float(need @ (extra.price.charged[spots] / extra.quantity[spots]))
    brought = min(need.sum(), extra.usage.idle_total[extra.item])
    return max(cost * brought / need.sum(), least_to_buy(extra.usage, extra.item, brought))


def least_to_buy(usage: Usage, item: int, quantity: float) -> float:
    """Each delivery is priced as if it had the same few free goods. Together they must buy the rest."""
    prices, offered = usage.problem.supply_cost[:, item].ravel(), usage.undrawn[:, item].ravel()
    order, in_stock = np.argsort(prices), usage.idle_total[item] - offered.sum()
    if usage.is_published or in_stock > MINOR * quantity:
        return 0.0
    bought = np.minimum(offered[order].cumsum(), quantity - in_stock)
    return float(np.diff(bought, prepend=0) @ prices[order])
