"""The `published` rules, on top of the shared network."""

from collections import defaultdict

import numpy as np

from hscp_excel.model.deadline import Deadline
from hscp_excel.model.formulation import CostPart, Formulation, LinearTerms, Model, Variable, times
from hscp_excel.model.network import Network, SiteItemPeriod, units
from hscp_excel.model.program import Role
from hscp_excel.plan.baseline import Baseline
from hscp_excel.problem.schema.choices import Clock, SiteType
from hscp_excel.rules.published.bands import Bands, Unmet, add_equity, is_all_or_none, owed
from hscp_excel.rules.published.spells import add_spells
from hscp_excel.rules.rulebook import apply, common_rules

ServedSwitches = dict[SiteItemPeriod, Variable]

_SMALLEST_DELIVERY = 1e-4


def build_published(
    baseline: Baseline, bands: Bands, deadline: Deadline, *, for_bound: bool, as_draft: bool = False
) -> Model:
    """With `for_bound`, the model has redundant rows that tighten its relaxation, and cuts off no plan.

    A draft serves all areas or none whatever the rules allow. It finds schedules, and proves nothing.
    """
    f = Formulation(baseline, deadline)
    add_published(f, bands, for_bound=for_bound, as_draft=as_draft)
    return f.finish()


def add_published(f: Formulation, bands: Bands, *, for_bound: bool, as_draft: bool = False) -> None:
    network = apply(common_rules(), f)
    add_pass_through(f, network)
    unmet = network.unmet
    served, all_served = add_deliveries(f, network, unmet, as_draft)
    add_equity(f, network, unmet, all_served, bands)
    add_delivery_cost(f, network, served)
    resets = f.problem.settings.clock is Clock.SINCE_DELIVERY
    add_spells(f, network, served, for_bound=for_bound)
    if resets and not for_bound:
        for place, switch in served.items():  # nothing at all must not reset the clock
            f.at_least(
                "delivery", [*units(network.arriving.get(place, [])), (switch, -_SMALLEST_DELIVERY)], 0
            )


def add_pass_through(f: Formulation, network: Network) -> None:
    """Eq. 5: through an NGO, in equals out for each item, vehicle and period."""
    problem, balance = f.problem, defaultdict[tuple[SiteItemPeriod, int], LinearTerms](list)
    for shipments, sign in ((network.arriving, 1), (network.leaving, -1)):
        for place, at_place in shipments.items():
            if problem.sites[place[0]].type is SiteType.NGO:
                for shipment in at_place:
                    balance[place, problem.routes[shipment.route].vehicle] += units([shipment], sign)
    for terms in balance.values():
        f.equal("pass_through", terms, 0)


def add_deliveries(
    f: Formulation, network: Network, unmet: Unmet, as_draft: bool
) -> tuple[ServedSwitches, dict[tuple[int, int], Variable]]:
    """Eq. 15 and 16. Where all areas are served or none, one switch stands for all that are surely owed."""
    problem = f.problem
    served: ServedSwitches = {}
    all_served: dict[tuple[int, int], Variable] = {}
    for place in unmet:
        site, item, period = place
        together = as_draft or is_all_or_none(problem, period)
        if together and (item, period) not in all_served:
            all_served[item, period] = f.variable(Role.SERVED, 1, item=item, period=period)
        if together and (as_draft or problem.need[place] > 0):
            switch = all_served[item, period]
        else:
            switch = f.variable(Role.SERVED, 1, site=site, item=item, period=period)
        served[place] = switch
        arriving, most = network.arriving.get(place, []), problem.need_to_date[place]
        f.at_most("delivery", [*units(arriving), (switch, -min(most, sum(s.most for s in arriving)))], 0)
        if share := problem.minimum_service[period]:
            # delivered >= share x (carried over + new need), unless the switch is off
            carried, new_need = owed(problem, unmet, place)
            terms = [*units(arriving), *times(-share, carried), (switch, -share * most)]
            f.at_least("minimum_service", terms, share * (new_need - most))
    return served, all_served


def add_delivery_cost(f: Formulation, network: Network, served: ServedSwitches) -> None:
    """Eq. 17-19 and 21: eta x sigma, and the budgets on it. Areas on one schedule share one count."""
    problem = f.problem
    switches: dict[int, list[Variable]] = defaultdict(list)
    handled: dict[int, LinearTerms] = defaultdict(list)
    most_handled: dict[int, float] = defaultdict(float)
    for place, switch in served.items():
        site, item, _ = place
        switches[site].append(switch)
        most_handled[site] += problem.need[place] * problem.handling[item].max()
        for s in network.arriving.get(place, []):
            handled[site] += times(problem.handling[item, problem.vehicle[s.route]], units([s]))
    groups = defaultdict(list)
    for site, own in switches.items():
        groups[tuple(switch.name for switch in own)].append(site)
    budget = min(f.baseline.budget, problem.periods * problem.period_budget.min())
    total: LinearTerms = []
    for areas in groups.values():
        fixed = sum(problem.sites[site].delivery_cost for site in areas)
        handling = [term for site in areas for term in handled[site]]
        most = sum(most_handled[site] for site in areas)
        total += _count_times_eta(f, switches[areas[0]], fixed, handling, most, budget)
    f.charge(CostPart.LOGISTICS, times(1 / problem.periods, total))
    f.at_most("budget", total, budget)


def _count_times_eta(
    f: Formulation, switches: list[Variable], fixed: float, handling: LinearTerms, most: float, budget: float
) -> LinearTerms:
    """count x (fixed + handling), exactly: all the handling goes to the one value that the count takes."""
    longest = min(len(switches), int(budget / fixed + 1e-9)) if fixed and budget < np.inf else len(switches)
    at_least = [f.variable(Role.CHOICE, 1) for _ in range(longest)]
    f.equal("delivery_count", [*((s, 1.0) for s in switches), *((step, -1.0) for step in at_least)], 0)
    product = times(fixed, [(step, 1) for step in at_least])
    shares: LinearTerms = []
    for count, step in enumerate(at_least, 1):
        is_count = [(step, 1.0), *((following, -1.0) for following in at_least[count : count + 1])]
        f.at_least("delivery_count", is_count, 0)
        if handling:
            share = f.variable(Role.BALANCE)
            f.at_most("delivery_cost", [(share, 1), *times(-min(most, budget / count - fixed), is_count)], 0)
            shares.append((share, -1))
            product.append((share, count))
    f.equal("delivery_cost", handling + shares, 0)
    return product
