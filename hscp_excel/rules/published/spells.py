"""The spells between one delivery and the next.

A schedule of deliveries is a path of spells through the periods. Following the backlog along each spell
makes the `since delivery` clock linear. Following the centres' stock as well shows the relaxation that a
long wait leaves more owed than can be delivered at Minimum service. That is what closes the gap when the
budget rations deliveries.
"""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from hscp_excel.model.formulation import CostPart, Formulation, LinearTerms, Variable, times
from hscp_excel.model.network import Network, SiteItemPeriod, units
from hscp_excel.model.program import Role
from hscp_excel.problem.reach import SupplyLimits, supply_limits
from hscp_excel.problem.schema.choices import Clock

_BEGINNING = -1  # the start of the first spell


def add_spells(
    f: Formulation, network: Network, served: dict[SiteItemPeriod, Variable], *, for_bound: bool
) -> None:
    problem = f.problem
    resets = problem.settings.clock is Clock.SINCE_DELIVERY
    switches: dict[tuple[int, int], dict[int, Variable]] = defaultdict(dict)
    for (site, item, period), switch in served.items():
        switches[site, item][period] = switch
    # Areas on one schedule are followed as one, as far as the clock charges them alike.
    groups = defaultdict(list)
    for (site, item), schedule in switches.items():
        priority = problem.sites[site].priority if resets else 0
        groups[item, priority, tuple(switch.name for switch in schedule.values())].append(site)
    for (item, priority, _), areas in groups.items():
        # For an area on its own, supply is seldom the limit, and the rows would only slow the search.
        tightens = for_bound and len(areas) > 1 and problem.items[item].carry_over
        if resets or tightens:
            rate = priority * problem.items[item].deprivation_rate
            _Path(f, areas, item, rate, supply_limits(problem, item)).add(network, switches[areas[0], item])


@dataclass
class _Delivery:
    """The spells on either side of one possible delivery."""

    ending: LinearTerms = field(default_factory=list)
    starting: LinearTerms = field(default_factory=list)
    delivered: LinearTerms = field(default_factory=list)
    backlog: LinearTerms = field(default_factory=list)  # what is left, less what the next spells take on
    stock_left: LinearTerms = field(default_factory=list)
    stock_gathered: LinearTerms = field(default_factory=list)
    most_backlog: float = 0.0


class _Path:
    def __init__(
        self, f: Formulation, areas: list[int], item: int, rate: float, supply: SupplyLimits
    ) -> None:
        self.f, self.areas, self.item, self.rate, self.supply = f, areas, item, rate, supply
        self.need, self.carries = f.problem.need[areas, item].sum(axis=0), f.problem.items[item].carry_over
        self.at: dict[int, _Delivery] = defaultdict(_Delivery)

    def add(self, network: Network, schedule: dict[int, Variable]) -> None:
        f = self.f
        for start in [_BEGINNING, *schedule]:
            for stop in [*(period for period in schedule if period > start), f.problem.periods]:
                self._add_spell(start, stop)
        f.equal("spell_path", self.at[_BEGINNING].starting, 1)
        for period, switch in schedule.items():
            at = self.at[period]
            f.equal("spell_path", [*at.ending, (switch, -1)], 0)
            f.equal("spell_path", [*at.starting, (switch, -1)], 0)
            arriving = [s for site in self.areas for s in network.arriving.get((site, self.item, period), [])]
            f.equal("spell_delivery", units(arriving, -1) + at.delivered, 0)
            f.equal("spell_backlog", at.backlog, 0)
            f.at_least("spell_stock", at.stock_left, 0)
            f.at_least("spell_stock", at.stock_gathered, 0)

    def _add_spell(self, start: int, stop: int) -> None:
        f, before, is_last = self.f, self.at[start], stop == self.f.problem.periods
        waited = self.need[start + 1 : stop]
        new_need = float(self.need[start + 1 if self.carries else stop : stop + 1].sum())
        share = 0.0 if is_last else f.problem.minimum_service[stop]
        if not is_last and share * new_need > self.supply.deliverable[stop] * (1 + 1e-9):
            return
        spell = f.variable(Role.BALANCE, 1)
        before.starting.append((spell, 1))
        clock = np.arange(1, len(waited) + 1)
        suffering = clock @ (waited.cumsum() if self.carries else waited)
        f.charge(CostPart.DEPRIVATION, times(self.rate * suffering, [(spell, 1)]))
        due = [(spell, new_need)]
        if before.most_backlog:
            backlog = f.variable(Role.BALANCE)
            f.at_most("spell_backlog", [(backlog, 1), (spell, -before.most_backlog)], 0)
            f.charge(CostPart.DEPRIVATION, times(self.rate * clock.sum(), [(backlog, 1)]))
            before.backlog.append((backlog, -1))
            due.append((backlog, 1))
        if is_last:
            return
        after, delivered, most = self.at[stop], f.variable(Role.BALANCE), self.supply.deliverable[stop]
        after.ending.append((spell, 1))
        after.delivered.append((delivered, 1))
        f.at_most("spell_owed", [(delivered, 1), *times(-1, due)], 0)
        f.at_least("spell_minimum_service", [(delivered, 1), *times(-share, due)], 0)
        if self.carries:
            after.backlog += [*due, (delivered, -1)]
            most_owed = min(new_need + before.most_backlog, most / share if share else np.inf)
            after.most_backlog = max(after.most_backlog, (1 - share) * most_owed)
        if new_need + before.most_backlog > most:
            f.at_most("spell_supply", [(delivered, 1), (spell, -most)], 0)
        if not f.problem.transit.any():
            self._follow_stock(start, stop, spell, delivered)

    def _follow_stock(self, start: int, stop: int, spell: Variable, delivered: Variable) -> None:
        f, supply, before, after = self.f, self.supply, self.at[start], self.at[stop]
        gathered = supply.into_centres[start + 1 : stop].sum() + supply.opening * (start == _BEGINNING)
        stock: LinearTerms = []
        if start != _BEGINNING:
            stock = [(f.variable(Role.BALANCE), 1)]
            f.at_most("spell_stock", [*stock, (spell, -supply.held[start])], 0)
            before.stock_left += times(-1, stock)
            before.stock_gathered += times(-1, stock)
        left = [*stock, (spell, gathered + supply.offered[stop]), (delivered, -1)]
        f.at_least("spell_supply", left, 0)
        after.stock_left += left
        after.stock_gathered += [*stock, (spell, gathered + supply.into_centres[stop])]
