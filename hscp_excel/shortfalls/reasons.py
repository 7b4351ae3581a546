"""The sentence for each cause, naming the site, route or setting."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hscp_excel.plan.plan import Status
from hscp_excel.problem.problem import Floats
from hscp_excel.problem.schema.choices import Measure, Objective
from hscp_excel.shortfalls.causes import Cause
from hscp_excel.shortfalls.cut_off import CutOff
from hscp_excel.shortfalls.shares import Share
from hscp_excel.shortfalls.slack import Slack
from hscp_excel.shortfalls.steps import Move
from hscp_excel.shortfalls.trial import Trial
from hscp_excel.words import at_most, listed, money, number, percent

# The trial leaves the other shipments in place, so it cannot show that a new plan would meet the same limit.
_SECOND_LIMIT = "More supply may help, but unless other shipments change it would meet a second limit. "


@dataclass(frozen=True)
class Reasons:
    slack: Slack
    cut_off: CutOff
    item: int

    def sentence(self, share: Share, place: int) -> str:
        area, period = divmod(place, self.slack.problem.periods)
        if share.cause is Cause.SEVERAL:
            return (
                "This need was missed in periods that have passed. Its Carry over is no, so it cannot be "
                "made up later."
            )
        if share.cause is Cause.NO_ROUTE:
            return self.cut_off.sentence(area, self.item, period)
        if share.cause is Cause.SUPPLY:
            return self._supply(area, period)
        describe = {
            Cause.CAPACITY: self._capacity,
            Cause.FLEET: self._fleet,
            Cause.BUDGET: self._budget,
            Cause.NOT_WORTH: self._not_worth,
            Cause.MINIMUM_SERVICE: self._minimum_service,
            Cause.EQUITY: self._equity,
            Cause.TIME_LIMIT: self._nothing_in_the_way,
        }[share.cause]
        lead = _SECOND_LIMIT if share.is_behind else ""
        return lead + describe(share.trial, int(share.trial.chosen[place]))

    @cached_property
    def _sources(self) -> str:
        problem = self.slack.problem
        amounts = problem.supply[:, self.item].sum(axis=1) + problem.stock[:, self.item]
        names = [problem.sites[site].name for site in np.argsort(-amounts, kind="stable") if amounts[site]]
        return listed(names, most=3)

    @cached_property
    def _to_date(self) -> tuple[Floats, Floats]:
        """[period]: all that there has been, and all that has been needed."""
        problem = self.slack.problem
        there = problem.supply[:, self.item].sum(axis=0).cumsum() + problem.stock[:, self.item].sum()
        return there, problem.need[:, self.item].sum(axis=0).cumsum()

    def _lost_by(self, period: int) -> float:
        """What has certainly left by then and never arrives."""
        past = self.slack.problem.past
        if past is None:
            return 0.0
        sent = past.shipments[:, self.item, : period + 1].sum(axis=1)
        lost = sent - past.receipts[:, self.item].sum(axis=1)
        return float(lost[lost > 1e-6 * sent].sum())

    def _money(self, amount: float) -> str:
        return money(amount, self.slack.problem.settings.currency)

    def _supply(self, area: int, period: int) -> str:
        problem, (there, needed) = self.slack.problem, self._to_date
        item, last = problem.items[self.item], problem.periods - 1
        if not there[last]:
            return f"No site has any {item.name} in Supply or Stock."
        by = last if item.carry_over or there[last] - self._lost_by(last) < needed[last] else period
        lost = self._lost_by(by)
        loss = f" Of what was sent, {number(lost)} went missing or will not arrive in time." * (lost > 0)
        if there[by] - lost < needed[by]:
            return (
                f"Supply and Stock of {item.name} at {self._sources} come to {number(there[by])}"
                f"{f' by period {by + 1}' * (by < last)}, and all areas together need "
                f"{number(needed[by])}.{loss}"
            )
        return (
            f"The amount of {item.name} left{' in whole packs' * bool(item.pack_size)} that could reach "
            f"{problem.sites[area].name} by period {by + 1} is too small. The rest, from "
            f"{self._sources}, is used, comes too late or is out of reach.{loss}"
        )

    def _capacity(self, trial: Trial, place: int) -> str:
        slack, steps, step = self.slack, trial.steps, trial.full_step[place]
        site, period = divmod(int(steps.tail[step]), slack.problem.periods)
        name, when = slack.problem.sites[site].name, f"in period {period + 1}, and no other way has room"
        if steps.move[step] == Move.WAIT:
            return f"{name} has no Storage left {when}."
        if slack.throughput[site, self.item, period] <= steps.room[step]:
            return f"{name} has no Throughput left {when}."
        route = int(steps.route[step])
        limit = number(slack.problem.routes[route].max_kg or 0)
        return f"{slack.problem.route_name(route)} is at its Max kg of {limit} {when}."

    def _fleet(self, trial: Trial, place: int) -> str:
        problem, steps, step = self.slack.problem, trial.steps, trial.fleet_step[place]
        route, when = int(steps.route[step]), f"in period {steps.period[step] + 1}"
        vehicle, name = problem.vehicles[problem.vehicle[route]], problem.route_name(route)
        if steps.trip_holds[step] <= 0:
            limit = "Payload kg" if self.slack.hold[Measure.KG][route] <= 0 else "Volume m3"
            return f"{vehicle.name} has a {limit} of 0, so {name} carries nothing."
        if steps.under_load[step] and steps.trips_left[step] > 0:
            least = percent(vehicle.minimum_load)
            return f"There is too little to send on {name} for its Minimum load of {least}."
        own = self.slack.plan.decisions.trips[route, steps.period[step]]
        if others := self.slack.trips_made[problem.vehicle[route], steps.period[step]] - own:
            used = number(others) if steps.trips_left[step] else "the rest"
            return (
                f"{name} needs more trips {when}. It has {number(own)} of the {vehicle.trips_per_period} "
                f"Trips per period, and other routes use {used}."
            )
        return f"{name} needs more trips {when} than the {vehicle.trips_per_period} Trips per period allow."

    def _budget(self, trial: Trial, place: int) -> str:
        slack, period = self.slack, int(trial.period_over[place])
        if period >= 0 and slack.period_money[period] < slack.money:
            which = (
                f"The Budget of {self._money(slack.problem.period_budget[period])} for period {period + 1}"
            )
            return f"{which} has {self._money(slack.period_money[period])} left, too little for this."
        budget = slack.problem.settings.budget
        if budget is None or slack.money < budget - slack.plan.ledger.budget_used - 1e-6 * budget > 0:
            return "The lowest Budget on the Periods sheet has too little left for this."
        return (
            f"The Budget of {self._money(budget)} has {self._money(slack.money)} left, too little for this."
        )

    def _not_worth(self, trial: Trial, place: int) -> str:
        problem = self.slack.problem
        area, goods = problem.sites[place // problem.periods].name, problem.items[self.item].name
        if trial.relief[place] <= 0 or problem.settings.objective is Objective.NEEDS_FIRST:
            return f"It counts for nothing: the Priority of {area} or the Deprivation rate of {goods} is 0."
        cost = trial.price.logistics[place] + trial.price.fleet[place]
        return (
            f"Bringing {number(trial.quantity[place])} more to {area} by the cheapest way with room would "
            f"cost about {self._money(cost)}, which outweighs the deprivation it would end under Objective "
            "weighted."
        )

    def _minimum_service(self, trial: Trial, place: int) -> str:
        problem = self.slack.problem
        area, period = divmod(place, problem.periods)
        return (
            f"Minimum service of {percent(problem.minimum_service[period])} allows no delivery under "
            f"{number(trial.smallest[place])} to {problem.sites[area].name} in period {period + 1}, and only "
            f"{number(trial.quantity[place])} can be brought."
        )

    def _equity(self, trial: Trial, place: int) -> str:
        problem = self.slack.problem
        other, period = divmod(int(trial.anchor[place]), problem.periods)
        return (
            f"More would put {problem.sites[place // problem.periods].name} further ahead of "
            f"{problem.sites[other].name} in period {period + 1} than the Equity tolerance of "
            f"{percent(problem.settings.equity_tolerance)} allows."
        )

    def _nothing_in_the_way(self, trial: Trial, place: int) -> str:
        plan = self.slack.plan
        if plan.status is Status.OPTIMAL:
            within = f" The plan is within {at_most(plan.gap)} of the best; a lower Gap may deliver some."
            return "No one limit was found to stop this." + within * (plan.gap > 1e-9)
        ended = "was stopped" if plan.stopped_by_user else "reached its Time limit"
        return f"Goods are left and a way is open, but the search {ended}. A longer one may deliver this."
