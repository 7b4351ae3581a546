"""Backlog and deprivation: what each area is owed, and what leaving it unmet costs."""

import numpy as np

from hscp_excel.model.formulation import Formulation, Part, Variable, times
from hscp_excel.model.network import Network, Place, units
from hscp_excel.model.program import Role
from hscp_excel.problem.problem import Floats
from hscp_excel.problem.schema.choices import Clock

Unmet = dict[Place, Variable]

_MOST_AGE_STEPS = 2_000_000


def add_backlog(f: Formulation, network: Network) -> Unmet:
    """Eq. 20: unmet = owed - delivered, and never below 0."""
    problem, first = f.problem, f.problem.first_period
    # Goods already on the road in a re-plan meet part of the need, whatever is decided now.
    most = f.baseline.idle.unmet
    unmet: Unmet = {}
    for site, item, period in np.argwhere(problem.need_to_date > 0).tolist():
        if period < first:
            continue
        place, before = (site, item, period), (site, item, period - 1)
        unmet[place] = f.variable(Role.UNMET, most[place], site=site, item=item, period=period)
        terms, new_need = [(unmet[place], 1.0), *units(network.arriving.get(place, []))], most[place]
        if problem.items[item].carry_over and before in unmet:
            terms.append((unmet[before], -1))
            new_need -= most[before]
        f.equal("backlog", terms, new_need)
    return unmet


def add_deprivation(f: Formulation, unmet: Unmet) -> None:
    """Eq. 4, and the Shortfall cost. The published rules charge the `since delivery` clock themselves."""
    problem, clock = f.problem, f.problem.settings.clock
    is_long = len(unmet) * problem.periods / 2 > _MOST_AGE_STEPS
    for (site, item, period), variable in unmet.items():
        priority, goods = problem.sites[site].priority, problem.items[item]
        rate = priority * goods.deprivation_rate
        if period == problem.periods - 1:
            f.charge(Part.DEPRIVATION, times(priority * goods.shortfall_cost, [(variable, 1)]))
        if clock is Clock.CALENDAR:
            f.charge(Part.DEPRIVATION, times(rate * (period + 1), [(variable, 1)]))
        elif clock is Clock.WAITING_TIME and rate:
            newest_first = problem.need[site, item, period::-1][: None if goods.carry_over else 1]
            _add_waiting_time(f, (site, item, period), variable, rate, _age_steps(newest_first, is_long))


def _add_waiting_time(
    f: Formulation, place: Place, unmet: Variable, rate: float, steps: list[tuple[int, float]]
) -> None:
    """Unmet need fills the steps from the newest on, since older ones cost more: no binaries."""
    (youngest, newest_need), *older = steps
    f.charge(Part.DEPRIVATION, [(unmet, rate * youngest)])
    terms = [(unmet, 1.0)]
    for age, need in older:
        waiting = f.variable(Role.BALANCE, need, site=place[0], item=place[1], period=place[2])
        f.charge(Part.DEPRIVATION, [(waiting, rate * (age - youngest))])
        terms.append((waiting, -1))
    if older:
        f.at_most("waiting_time", terms, newest_need)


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
