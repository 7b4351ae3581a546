"""The solve strategy for the `field` rules.

1. A quick plan with no solver.
2. A good first plan: from the rounded relaxation, and from `choosing_trips` where whole trips matter.
3. The `race`: one core improves that plan piece by piece while the other proves a bound on the whole model.
"""

import math
import time

import numpy as np

from hscp_excel.model.deadline import Deadline
from hscp_excel.model.formulation import Model, without_collection
from hscp_excel.model.program import Role
from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.decisions import Decisions
from hscp_excel.problem.problem import Floats
from hscp_excel.rules.rulebook import build_field
from hscp_excel.search import tuning
from hscp_excel.search.by_item import ItemPrices, plans_by_item, plans_sharing_limits
from hscp_excel.search.choosing_trips import by_diving, by_truckloads
from hscp_excel.search.goals import LeastDeprivation, is_all_spent
from hscp_excel.search.highs import Highs
from hscp_excel.search.incumbent import Incumbent
from hscp_excel.search.loading_trips import completed, load_and_offer
from hscp_excel.search.local_search import LocalSearch
from hscp_excel.search.quick.quick_plan import make_quick_plan
from hscp_excel.search.race import Race
from hscp_excel.search.switch_rounding import whole_choices, within_fleet
from hscp_excel.search.threads import in_background
from hscp_excel.search.top_up import top_up_sparingly
from hscp_excel.search.truckloads.trip_planner import are_most_loads_for_large_areas, suits_truckloads


class FieldSearch:
    def __init__(self, baseline: Baseline, hint: Decisions | None, patience: float) -> None:
        """`hint` need not keep the rules: its trips are tried. `patience` is as in `Race`."""
        self.baseline, self.hint, self.patience = baseline, hint, patience
        self.model: Model | None = None
        # The proof ignores money, yet may win by a few packs. So the next goal tries this core's trips.
        self.own: Incumbent | None = None

    def start(self, incumbent: Incumbent, deadline: Deadline) -> None:
        with incumbent.step("Quick plan"):
            make_quick_plan(incumbent, deadline)

    def improve(self, incumbent: Incumbent, deadline: Deadline, share: float) -> None:
        """Works until the incumbent is settled or, after a first plan, `share` of the time left is used."""
        is_first_goal = self.model is None
        if self.model is None:
            if deadline.seconds_left < _seconds_to_build(self.baseline):
                return  # gigabytes would go on a model that there is no time to solve
            with incumbent.step("Build"):
                self.model = build_field(self.baseline, deadline)
        with Race(self.model, incumbent, deadline, self.patience) as race:
            if self.own and self.own.best and self.own.best.ledger.money < race.own.value:
                self.hint = self.own.best.decisions
            self.own = race.own
            has_small_areas = suits_truckloads(self.model, self.baseline)
            is_mostly_large = are_most_loads_for_large_areas(self.baseline)
            local_search = _from_relaxation(race) if is_mostly_large or not has_small_areas else None
            if has_small_areas and not race.own.is_settled:
                race.start_proof(listens=False)
            self._try_hint(race)
            if is_first_goal and not race.own.is_settled:
                rounded = local_search.plan_value if local_search else math.inf
                if has_small_areas:
                    by_truckloads(race, rounded)
                elif is_mostly_large and _is_far_off(race):
                    race.start_proof()
                    by_diving(race, rounded)
                _top_up_with_money_left(race)
            # The quick plan, or one to start from, may be better still.
            if (
                not race.own.is_settled
                and (best := completed(race.model, race.guide, race.own, deadline)) is not None
            ):
                local_search = local_search or LocalSearch(race.model, race.own, best, race.publish)
                local_search.adopt(best)
            race.run(local_search, share)

    def _try_hint(self, race: Race) -> None:
        if self.hint and not race.own.is_settled:
            with race.own.step("The start's trips"):
                load_and_offer(race.model, race.guide, self.hint.trips, race.own, race.deadline)
            race.publish()
        self.hint = None


def _seconds_to_build(baseline: Baseline) -> float:
    """Goes by how long this machine takes over a little of the same kind of work."""
    problem = baseline.problem
    shipments = int((baseline.reach[problem.origin] & problem.route_open[:, None]).sum())
    if shipments < tuning.SPEED_SAMPLE:
        return 0.0
    started = time.perf_counter()
    with without_collection():
        sample = [{(n, n): float(n)} for n in range(tuning.SPEED_SAMPLE)]
    return (time.perf_counter() - started) / len(sample) * tuning.SAMPLES_A_SHIPMENT * shipments


def _is_far_off(race: Race) -> bool:
    """Rounding has lost much, in a model with a fleet or a budget that it can overrun."""
    own, role = race.own, race.guide.labels.role
    has_many_trips = (role == Role.TRIPS).sum() > tuning.FEW_SWITCHES
    return bool(has_many_trips and Role.EXCESS in role and own.value > tuning.FAR_OFF * own.bound)


def _top_up_with_money_left(race: Race) -> None:
    """Trips chosen for divisible goods leave no room for rounding to packs, nor for minor items."""
    own, best = race.own, race.own.best
    if best is None or own.is_settled or len(race.guide.row_lower) > tuning.MOST_ROWS_AT_ONCE:
        return
    if not isinstance(own.goal, LeastDeprivation) or is_all_spent(best.ledger):
        return
    hardship = best.ledger.deprivation_at[:, :, race.model.problem.first_period :].sum(axis=(0, 2))
    hardship *= best.ledger.never_met.any(axis=0)
    for item in np.argsort(-hardship, kind="stable")[: np.count_nonzero(hardship)].tolist():
        with own.step("Top-up"):
            top_up_sparingly(race.model, item, own, race.deadline)
        race.publish()


def _from_relaxation(race: Race) -> LocalSearch | None:
    own, guide, deadline = race.own, race.guide, race.deadline
    if len(guide.row_lower) > tuning.MOST_ROWS_AT_ONCE and len(race.model.problem.items) > 1:
        with own.step("Item by item"):
            _by_item(race)
        return None
    exact = own.goal.exact(race.model)
    bound = in_background(
        lambda: 0.0 if exact is guide else race.proven(Highs(exact.relaxed(), deadline).solve().bound)
    )
    with own.step("Rounded relaxation"):
        method = "ipm" if len(guide.row_lower) > tuning.MOST_ROWS_FOR_SIMPLEX else "simplex"
        relaxation = Highs(guide.relaxed(), deadline, solver=method)
        answer, local_search = relaxation.solve(), None
        if exact is guide:
            own.prove(race.proven(answer.bound))
        if answer.x is not None:
            x = within_fleet(relaxation, whole_choices(relaxation, answer.x))
            local_search = LocalSearch(race.model, own, x, race.publish)
            local_search = local_search if local_search.round_switches(relaxation, deadline) else None
        own.prove(bound.result())
    return local_search


def _by_item(race: Race) -> None:
    model, guide, own, deadline = race.model, race.guide, race.own, race.deadline
    prices = ItemPrices(own.goal.exact(model), deadline)
    bound = in_background(lambda: max(race.proven(bound) for bound in prices.bounds()))

    def offer(x: Floats) -> None:
        own.consider(own.audited(model, x, is_draft=not guide.allows(x)))
        race.publish()

    def shares() -> Floats | None:
        bound.result()
        return prices.shares

    if own.best and own.best.x is not None:
        plans = plans_by_item(guide, own.best.x, deadline)
    elif own.best and not (guide.labels.role == Role.EXCESS).any():
        plans = plans_by_item(guide, model.values(own.best.decisions, own.best.ledger), deadline)
    else:
        idle = model.values(own.baseline.decisions, own.baseline.idle)
        plans = plans_sharing_limits(guide, idle, deadline, shares)
    for x in plans:
        offer(x)
    own.prove(bound.result())
