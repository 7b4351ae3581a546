"""Period by period, the worst-served areas ask for a fair ration.

An area that may hold stock also fills up the truck that comes, and stocks up before its road closes.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, reduce

import numpy as np

from hscp_excel.model.deadline import Deadline
from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.decisions import Decisions
from hscp_excel.problem.problem import Flags, Floats, Ints
from hscp_excel.rules.ceilings import area_stock_ceilings
from hscp_excel.rules.rulebook import field_rules
from hscp_excel.search import tuning
from hscp_excel.search.quick.dispatcher import DUST, Dispatcher
from hscp_excel.search.quick.fair_shares import fair_shares, rations
from hscp_excel.search.truckloads.bundles import unit_sizes


def by_urgency(baseline: Baseline) -> list[int]:
    rates = np.array([item.deprivation_rate for item in baseline.problem.items])
    return np.argsort(-rates / unit_sizes(baseline.problem), kind="stable").tolist()


class Rounds:
    """Arrays are [site, item, period] or [site, item]."""

    def __init__(self, baseline: Baseline, dispatcher: Dispatcher, scale: float) -> None:
        self.baseline, self.dispatcher, self.rules = baseline, dispatcher, field_rules()
        self.problem = problem = baseline.problem
        self.items, self.size = by_urgency(baseline), unit_sizes(problem)
        self.priority = problem.column("Sites", "Priority")
        self.unmet, self.given = baseline.idle.unmet.copy(), baseline.idle.delivered.copy()
        self.held = np.zeros_like(problem.stock)  # sent ahead, beyond what the baseline leaves there
        self.most_held = area_stock_ceilings(baseline) - baseline.idle.closing
        self.smallest = np.zeros_like(self.unmet)
        for rule in self.rules:
            for item in self.items:
                least = rule.smallest_delivery(baseline.idle, item)
                self.smallest[:, item] = np.maximum(self.smallest[:, item], least)
        shares, self.plenty_until = fair_shares(baseline)
        self.forgone = (1 - rations(baseline, scale)[:, None] * shares) * problem.need_to_date
        self.forgone *= problem.settings.fairness > 0 or scale < 1
        self.last_served = np.full(len(problem.sites), -1)

    def run(self, deadline: Deadline) -> float:
        """Returns the share of the periods for which the money lasted."""
        periods, lasted = range(self.problem.first_period, self.problem.periods), 0
        for period in periods:
            deadline.check()
            self.dispatcher.begin(period)
            self._serve(period)
            self._stock_before_closures(period)
            lasted += self.dispatcher.spent < tuning.MONEY_GONE * self.dispatcher.money
        return max(lasted, 0.5) / len(periods)

    def decisions(self) -> Decisions:
        return replace(self.dispatcher.decisions(), handed_out=self.given)

    def _wanted(self, period: int) -> Floats:
        wanted = (self.unmet[:, :, period] - self.forgone[:, :, period]).clip(min=0)
        for item in self.items:
            wanted[:, item] = np.minimum(
                wanted[:, item], self._most_allowed(item, period, self.unmet[:, item])
            )
        return wanted * (self.priority > 0)[:, None]

    def _most_allowed(self, item: int, period: int, unmet: Floats) -> Floats:
        limits = (rule.largest_delivery(self.baseline, item, period, unmet) for rule in self.rules)
        return reduce(np.minimum, limits, unmet[:, period])

    def _serve(self, period: int) -> None:
        """Where a rule holds the better served back, it takes several rounds to lift all."""
        problem, least = self.problem, self.smallest[:, :, period].tolist()
        need = problem.need_to_date[:, :, period] @ self.size
        may_wait = (
            self.most_held[:, :, period].max(axis=1) * (problem.settings.equity_tolerance >= 1)
        ).tolist()
        trifle = (tuning.TRIFLE * problem.need.mean(axis=2) @ self.size).tolist()
        for _ in range(tuning.MOST_ROUNDS):
            wanted = self._wanted(period)
            if problem.settings.equity_tolerance < 1:
                for item in self.items:
                    self._lift_the_smallest(item, period, wanted[:, item])
            given = np.minimum(wanted, self.held)
            lacking = wanted - given
            kg = lacking @ self.size
            short = (self.unmet[:, :, period] - given) @ self.size / need.clip(min=1e-9)
            areas = np.flatnonzero(kg > DUST)
            urgency = (self.priority * short * self._fullness(period, lacking))[areas].round(1)
            for area in areas[np.lexsort((-kg[areas], self.last_served[areas], -urgency))].tolist():
                if may_wait[area] and kg[area] < trifle[area]:
                    continue
                for item, amount in zip(self.items, lacking[area, self.items].tolist(), strict=True):
                    if amount > DUST and (
                        brought := self._fetch(area, item, period, amount, least[area][item])
                    ):
                        given[area, item] += min(brought, amount)
                        self.held[area, item] += brought
                        least[area][item], self.last_served[area] = 0.0, period
                if may_wait[area]:
                    self._fill_the_truck(area, period, given[area])
            too_much = self.held - self.most_held[:, :, period]
            given = np.maximum(given, np.minimum(too_much, self.unmet[:, :, period]))
            self.held -= given
            self.given[:, :, period] += given
            self.unmet[:, :, period] -= given
            self.unmet[:, problem.carries_over, period + 1 :] -= given[:, problem.carries_over, None]
            if not (given > DUST).any() or problem.settings.equity_tolerance >= 1:
                return

    def _fullness(self, period: int, lacking: Floats) -> Floats | float:
        """[site]: of a truck sent now. Where trucks run out, those that would go nearly empty are dropped."""
        if self.problem.settings.equity_tolerance < 1:
            return 1.0  # leaving an area out would hold all the others back
        later = (self.unmet[:, :, period + 1 :] * ~self.problem.carries_over[:, None]).sum(axis=2)
        return ((lacking + later) * self.dispatcher.usual_share).sum(axis=1).clip(max=1)

    def _lift_the_smallest(self, item: int, period: int, wanted: Floats) -> None:
        """Where one pack is more than the band, the worst-served can rise only together, and hold all back.

        If they all get a pack, it is added to `held` and to `wanted`.
        """
        problem, dispatcher, pack = self.problem, self.dispatcher, self.dispatcher.pack[item]
        unmet, need = self.unmet[:, item], problem.need_to_date[:, item, period]
        short = self.baseline.compared[:, item, period] * unmet[:, period] / need.clip(min=1e-9)
        worst = np.flatnonzero(short >= max(short.max(), DUST) - 1e-9)
        if not len(worst) or (wanted[worst] >= pack).any() or (unmet[worst, period] < pack).any():
            return
        after = unmet.copy()
        after[worst, period : None if problem.carries_over[item] else period + 1] -= pack
        if self._most_allowed(item, period, after)[worst].min() < -DUST:
            return
        for count, area in enumerate(worst.tolist()):
            if not dispatcher.bring(area, item, period, pack, new_trips=False):
                for served in worst[:count].tolist():
                    dispatcher.take_back(served, item, period, pack)
                return
        self.held[worst, item] += pack
        wanted[worst] = pack

    def _fetch(self, area: int, item: int, period: int, amount: float, least: float) -> float:
        dispatcher = self.dispatcher
        whole, pack = dispatcher.whole(item, amount), dispatcher.pack[item]
        # The rest of an opened pack can be kept for later.
        if (
            whole < amount - DUST
            and min(self.most_held[area, item, period:]) >= pack
            and not dispatcher.by_stock.get(area)
        ):
            whole += pack
        return dispatcher.bring(area, item, period, whole) if whole >= max(least, DUST) else 0.0

    def _still_to_send(self, area: int, period: int, until: int | Ints, given: Floats | float) -> Floats:
        """[item, later period]: for the rations from the next period to `until`, within what may be held."""
        later = np.arange(period + 1, self.problem.periods)
        rations = (self.unmet[area, :, period + 1 :] - self.forgone[area, :, period + 1 :]).clip(min=0)
        carries = self.problem.carries_over[:, None]
        to_date = np.where(
            carries,
            np.minimum.accumulate(rations[:, ::-1], axis=1)[:, ::-1] - np.reshape(given, (-1, 1)),
            rations.cumsum(axis=1),
        )
        to_date = np.maximum.accumulate(to_date * (later <= np.reshape(until, (-1, 1))), axis=1)
        return (
            np.minimum(to_date, self.most_held[area, :, period, None]) - (self.held[area] - given)[:, None]
        ).clip(min=0)

    def _send_ahead(
        self, area: int, period: int, amounts: Floats, send: Callable[[int, int, int, float], float]
    ) -> None:
        dispatcher, onwards = self.dispatcher, range(period, self.problem.periods)
        for item in self.items:
            amount = dispatcher.whole(
                item,
                min(
                    float(amounts[item]),
                    dispatcher.room_to_keep(area, item, onwards[:1])
                    - self.held[area] @ self.size / self.size[item],
                ),
            )
            if amount >= max(self.smallest[area, item, period], DUST):
                self.held[area, item] += send(area, item, period, amount)

    def _fill_the_truck(self, area: int, period: int, given: Floats) -> None:
        free, shares = self.dispatcher.room_aboard(area, period)
        to_send = self._still_to_send(area, period, self.plenty_until[:, period], given)
        if free > 0 and to_send.any():
            room_taken = np.append(0, np.array(shares) @ to_send)
            amounts = np.array([np.interp(free, room_taken, np.append(0, row)) for row in to_send])
            self._send_ahead(area, period, amounts, self.dispatcher.top_up)

    def _stock_before_closures(self, period: int) -> None:
        problem = self.problem
        # Under the band, an area might be barred from handing out what it had been sent.
        if period + 1 == problem.periods or not self.most_held.any() or problem.settings.equity_tolerance < 1:
            return
        open_later = (
            self.baseline.reach[:, :, period + 1 :].any(axis=1) & self._has_usual_route[:, period + 1 :]
        )
        soon = ~open_later[:, : tuning.CLOSURE_NOTICE].all(axis=1) & self._has_usual_route[:, period]
        for area in np.flatnonzero(soon & problem.is_area).tolist():
            closes = int(open_later[area].argmin())
            reopens = closes + int(np.append(open_later[area, closes:], True).argmax())
            amounts = self._still_to_send(area, period, period + reopens, 0.0)[:, -1]
            self._send_ahead(area, period, amounts / (closes + 1), self.dispatcher.bring)
            self._fill_the_truck(area, period, np.zeros(len(self.items)))

    @cached_property
    def _has_usual_route(self) -> Flags:
        """[site, period]: goods can arrive by the route that the dispatcher likes best."""
        problem, usual = self.problem, np.zeros(self.unmet.shape[::2], dtype=bool)
        for site, ((route, _, transit), *_) in ((s, r) for s, r in self.dispatcher.routes_into.items() if r):
            usual[site, transit:] = problem.route_open[route, : max(0, problem.periods - transit)]
        return usual
