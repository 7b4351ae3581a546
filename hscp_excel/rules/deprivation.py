"""Eq. 4: what unmet need costs, and so whether a delivery is worth its money."""

import numpy as np

from hscp_excel.model.formulation import CostPart, Formulation, Variable, times
from hscp_excel.model.network import Network, SiteItemPeriod
from hscp_excel.model.program import Role
from hscp_excel.plan.causes import Cause
from hscp_excel.problem.problem import Flags, Floats
from hscp_excel.problem.schema.choices import Clock, Objective
from hscp_excel.rules.extra_delivery import ExtraDelivery, Hurdle, Price
from hscp_excel.rules.rule import Rule
from hscp_excel.rules.usage import Usage

_MOST_AGE_STEPS = 2_000_000


class Deprivation(Rule):
    cause = Cause.NOT_WORTH

    def constrain(self, f: Formulation, network: Network) -> None:
        """The published rules charge the `since delivery` clock themselves."""
        problem, clock = f.problem, f.problem.settings.clock
        is_long = len(network.unmet) * problem.periods / 2 > _MOST_AGE_STEPS
        for (site, item, period), variable in network.unmet.items():
            priority, goods = problem.sites[site].priority, problem.items[item]
            rate = priority * goods.deprivation_rate
            if period == problem.periods - 1:
                f.charge(CostPart.DEPRIVATION, times(priority * goods.shortfall_cost, [(variable, 1)]))
            if clock is Clock.CALENDAR:
                f.charge(CostPart.DEPRIVATION, times(rate * (period + 1), [(variable, 1)]))
            elif clock is Clock.WAITING_TIME and rate:
                newest_first = problem.need[site, item, period::-1][: None if goods.carry_over else 1]
                _add_waiting_time(f, (site, item, period), variable, rate, _age_steps(newest_first, is_long))

    def stops(self, extra: ExtraDelivery, hurdle: Hurdle) -> Flags | bool:
        usage = extra.usage
        if hurdle is Hurdle.ALONE:
            # Other deliveries might share a fixed cost. Only a proven plan shows that they would not.
            pays_all = usage.is_proven and not extra.is_imagined
            return is_too_dear(usage, extra.price, extra.most_relief, with_fixed_costs=pays_all)
        return hurdle is Hurdle.IN_FULL and is_too_dear(usage, extra.price, extra.least_relief)

    def blame(self, extra: ExtraDelivery, spot: int) -> str:
        problem = extra.usage.problem
        area, goods = problem.sites[extra.where(spot)[0]].name, problem.items[extra.item].name
        if extra.least_relief[spot] <= 0 or problem.settings.objective is Objective.NEEDS_FIRST:
            return f"It counts for nothing: the Priority of {area} or the Deprivation rate of {goods} is 0."
        return f"{extra.priced(spot)}, which outweighs the deprivation it would end under Objective weighted."


def is_too_dear(usage: Usage, price: Price, relief: Floats, with_fixed_costs: bool = True) -> Flags:
    settings = usage.problem.settings
    if settings.objective is Objective.NEEDS_FIRST:
        return relief <= 0
    cost = settings.logistics_weight * (price.logistics if with_fixed_costs else price.unshared)
    cost = cost + settings.fleet_weight * price.fleet * with_fixed_costs
    return cost >= settings.deprivation_weight * relief * (1 - 1e-9)


def token_does_not_pay(extra: ExtraDelivery) -> Flags:
    relief = extra.most_relief * extra.token / extra.quantity.clip(min=1e-12)
    return is_too_dear(extra.usage, extra.token_price, relief)


def _add_waiting_time(
    f: Formulation, place: SiteItemPeriod, unmet: Variable, rate: float, steps: list[tuple[int, float]]
) -> None:
    """Unmet need fills the steps from the newest on, since older ones cost more: no binaries."""
    (youngest, newest_need), *older = steps
    f.charge(CostPart.DEPRIVATION, [(unmet, rate * youngest)])
    terms, about = [(unmet, 1.0)], dict(zip(("site", "item", "period"), place, strict=True))
    for age, need in older:
        waiting = f.variable(Role.BALANCE, need, "waiting", **about)
        f.charge(CostPart.DEPRIVATION, [(waiting, rate * (age - youngest))])
        terms.append((waiting, -1))
    if older:
        f.at_most("waiting_time", terms, newest_need, **about)


def _age_steps(newest_first: Floats, thin_out: bool) -> list[tuple[int, float]]:
    """(age, need of that age).

    Steps grow with the square of the horizon. On a very long one, only ages about 6% apart are kept and the
    need between two is shared out, which can only lower the cost: the bound stays valid, within 0.1%.
    """
    if not thin_out:
        return [(age, need) for age, need in enumerate(newest_first.tolist(), 1) if need > 0]
    steps = [[1, float(newest_first[0])]]
    while (age := int(steps[-1][0])) < len(newest_first):
        older = min(len(newest_first), age + 1 + age // 16)
        need, lean = newest_first[age:older], np.arange(1, older - age + 1) / (older - age)
        steps[-1][1] += float(need @ (1 - lean))
        steps.append([older, float(need @ lean)])
    return [(int(age), need) for age, need in steps if need > 0]


def relief_of(usage: Usage, item: int, quantity: Floats) -> tuple[Floats, Floats]:
    """[spot]: the least and the most deprivation that `quantity` more would end."""
    problem, ledger = usage.problem, usage.ledger
    unmet, suffered = ledger.unmet[:, item], ledger.deprivation_at[:, item]
    average = oldest = np.divide(suffered, unmet, out=np.zeros_like(unmet), where=unmet > 0)
    carries_over, clock = problem.carries_over[item], problem.settings.clock
    if carries_over and clock is Clock.WAITING_TIME:
        to_date, age = problem.need_to_date[:, item], np.zeros_like(unmet)
        met = (to_date - unmet) * (1 + 1e-9)
        for period in range(problem.periods):
            age[:, period:] += to_date[:, period, None] > met[:, period:]
        oldest = age * problem.items[item].deprivation_rate
        oldest[:, -1] += problem.items[item].shortfall_cost
        oldest *= np.array([site.priority for site in problem.sites])[:, None]
    if carries_over:
        average, oldest = _from_now_on(average), _from_now_on(oldest)
    if clock is Clock.SINCE_DELIVERY:  # a delivery also resets the clock on all that stays unmet
        return average.ravel() * quantity, _from_now_on(suffered).ravel() + oldest.ravel() * quantity
    return average.ravel() * quantity, oldest.ravel() * quantity


def _from_now_on(values: Floats) -> Floats:
    return values[:, ::-1].cumsum(axis=1)[:, ::-1]
