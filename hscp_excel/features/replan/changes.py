"""How a re-plan differs from the last plan, in the past and from now on."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from hscp_excel.operation.differences import differ
from hscp_excel.operation.last_plan import LastPlan
from hscp_excel.operation.replay import Actuals
from hscp_excel.plan.decisions import Decisions
from hscp_excel.plan.name_lookup import axis_names
from hscp_excel.plan.plan import Plan
from hscp_excel.plan.waybill_register import is_typed_whole
from hscp_excel.problem.problem import Flags, Floats, Problem
from hscp_excel.problem.schema.choices import Measure

NAMES = ("From", "To", "Vehicle", "Item")


@dataclass(frozen=True)
class Changed:
    what: str
    period: int  # of dispatch, counted from 1
    names: tuple[str, ...]  # as in NAMES
    before: float
    after: float

    @property
    def amount(self) -> float:
        """The difference; or for goods that are only late, all of them."""
        return abs(self.after - self.before) or self.after

    @property
    def is_rounding(self) -> bool:
        return is_typed_whole(self.after, self.before)

    def as_json(self) -> dict[str, object]:
        names = dict(zip(map(str.lower, NAMES), self.names, strict=True))
        return {**names, "period": self.period, "before": self.before, "after": self.after}


@dataclass(frozen=True)
class Tally:
    """Movements still to come. The first three are the last plan's."""

    kept: int
    altered: int
    cancelled: int
    added: int
    later: int  # in periods that the last plan did not reach, and so no change

    @property
    def planned(self) -> int:
        return self.kept + self.altered + self.cancelled

    @property
    def changes(self) -> int:
        return self.altered + self.cancelled + self.added


def unit_sizes(problem: Problem) -> Floats:
    """[item]: kg, or failing that something else in which all loads can be added up."""
    measures = Measure.KG, Measure.M3, Measure.UNITS
    sizes = next(size for measure in measures if (size := problem.size_in(measure)).any())
    return sizes.clip(min=1e-6 * sizes.max())


def changed_movements(problem: Problem, last: LastPlan, new: Decisions) -> Flags:
    """[route, period]: still to come, and with another load or other trips than the last plan's."""
    differs = differ(last.decisions.shipments, new.shipments).any(axis=1)
    return (differs | (last.decisions.visits != new.visits)) & problem.is_to_come


def rerouted_stops(problem: Problem, last: LastPlan, new: Decisions) -> Flags:
    """[route, period]: still visited, but followed by another stop than in the last plan."""
    legs = [
        {(each.period, *leg) for each in plan.rounds for leg in pairwise(each.routes)}
        for plan in (last.decisions, new)
    ]
    differs = np.zeros_like(new.trips, dtype=bool)
    for period, route, _ in legs[0] ^ legs[1]:
        differs[route, period] = True
    return differs & (last.decisions.visits > 0) & (new.visits > 0) & problem.is_to_come


def tally_of(problem: Problem, last: LastPlan, new: Decisions) -> Tally:
    changed, is_later = changed_movements(problem, last, new), np.arange(problem.periods) >= last.periods
    was, now = ((decisions.visits > 0) & problem.is_to_come for decisions in (last.decisions, new))
    routes = {name: route for route, name in enumerate(axis_names(problem)["route"])}
    gone = 0
    for names, period in {(row.names[:3], row.period - 1) for row in last.lost}:
        if names in routes and period < problem.periods:  # only an item is gone
            was[routes[names], period] = changed[routes[names], period] = True
        else:
            gone += 1
    kinds = was & ~changed, was & now & changed, was & ~now, ~was & now & ~is_later, ~was & now & is_later
    kept, altered, cancelled, added, later = (int(kind.sum()) for kind in kinds)
    return Tally(kept, altered, cancelled + gone, added, later)


def changed_shipments(plan: Plan, last: LastPlan) -> list[Changed]:
    """From now on."""
    changes = [Changed("Cancelled", row.period, row.names, row.quantity, 0.0) for row in last.lost]
    listed = _differences(plan, last.decisions.shipments, ("New", "Cancelled", "More", "Less"))
    changes += [change for change in listed if change.period > plan.problem.first_period]
    return sorted(changes, key=lambda change: (change.period, change.names))


def _differences(plan: Plan, old: Floats, kinds: tuple[str, str, str, str]) -> Iterator[Changed]:
    names, new = axis_names(plan.problem), plan.decisions.shipments
    for route, item, period in np.argwhere(old != new).tolist():
        before, after = float(old[route, item, period]), float(new[route, item, period])
        if differ(before, after):
            what = kinds[0 if not before else 1 if not after else 2 if after > before else 3]
            yield Changed(what, period + 1, (*names["route"][route], *names["item"][item]), before, after)


def departures(plan: Plan, last: LastPlan, actuals: Actuals) -> list[Changed]:
    """All that has not gone as it was ordered, the latest first."""
    names = axis_names(plan.problem)
    listed = _differences(plan, last.ordered.shipments, ("Unplanned", "Not sent", "Sent more", "Sent less"))
    changes = [change for change in listed if change.period <= plan.problem.first_period]
    for (route, item, period), receipts in actuals.receipts.items():
        sent, due = actuals.dispatched[route, item, period], int(last.due[route, item, period])
        named = (*names["route"][route], *names["item"][item])
        if differ(sent, received := sum(quantity for _, quantity in receipts)):
            what = "Lost on the way" if received < sent else "Received more"
            changes.append(Changed(what, period + 1, named, sent, received))
        for arrival, quantity in receipts:
            if arrival != due and quantity:
                what = f"{'Late' if arrival > due else 'Early'}: arrival in period {arrival + 1}"
                changes.append(Changed(what, period + 1, named, quantity, quantity))
    return sorted(changes, key=lambda change: (-change.period, change.names))
