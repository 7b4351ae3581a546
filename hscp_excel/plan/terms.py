"""The people, needs, offers and prices in force in each period. Those of the past stay as they were."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from hscp_excel.problem.problem import Floats, Past, Problem

Terms = Mapping[str, Floats]
_PLACE = ("site", "item")
# Fields of the problem's rows, by the axis that they run along.
RATES = {
    "cost_per_unit": "route",
    "cost_per_tonne": "route",
    "cost_per_trip": "route",
    "transit": "route",
    "holding_cost": "item",
    "delivery_cost": "site",
    "own_holding_cost": "site",
    "fixed_cost": "vehicle",
}
# Each also has a last axis, the period. These names are in saved plans.
AXES: dict[str, tuple[str, ...]] = {
    "demand": _PLACE,
    "demand_at_level": _PLACE,
    "supply": _PLACE,
    "supply_cost": _PLACE,
    "opening_stock": _PLACE,  # Stock with no Arrives
    "arriving": _PLACE,  # Stock with one
    "handling": ("item", "vehicle"),
    "population": ("site",),
    "caseload": _PLACE,
    "fleet_hours": ("vehicle",),  # -1 with no Number
    **{name: (axis,) for name, axis in RATES.items()},
}


def terms_of(problem: Problem) -> dict[str, Floats]:
    def always(values: Floats) -> Floats:
        return np.broadcast_to(values[..., None], (*values.shape, problem.periods))

    arriving = problem.incoming.copy()
    arriving[:, :, 0] = problem.dated_stock
    today = {
        "demand": problem.demand,
        "demand_at_level": problem.demand_at_level,
        "supply": problem.supply,
        "supply_cost": problem.supply_cost,
        "opening_stock": always(problem.stock - problem.dated_stock),
        "arriving": arriving,
        "handling": always(problem.handling),
        "population": population(problem),
        "caseload": caseload(problem),
        "fleet_hours": np.nan_to_num(problem.fleet_hours, posinf=-1),
    }
    for name, axis in RATES.items():
        today[name] = always(np.array([getattr(row, name) for row in getattr(problem, f"{axis}s")], float))
    return {name: _with_its_past(problem, name, now) for name, now in today.items()}


def population(problem: Problem) -> Floats:
    """[site, period]: 0 where it is blank."""
    return _with_its_past(problem, "population", problem.population + np.zeros(problem.supply.shape[::2]))


def caseload(problem: Problem) -> Floats:
    """[site, item, period]: 0 for an item with no Group."""
    return _with_its_past(problem, "caseload", problem.caseload + np.zeros(problem.supply.shape))


def people_needing(problem: Problem) -> Floats:
    """[site, item, period]: the People of the item's Group, or else the Population."""
    return np.where(problem.has_group[:, None], caseload(problem), population(problem)[:, None])


def _with_its_past(problem: Problem, name: str, today: Floats) -> Floats:
    return np.where(problem.is_to_come, today, problem.past.terms.get(name, today)) if problem.past else today


def with_past(problem: Problem, past: Past | None) -> Problem:
    """The workbook as typed from now on, and as it was before."""
    if past and past.terms:
        problem = on_past_terms(problem, past.terms, past.periods)
    return replace(problem, past=past)


def on_past_terms(problem: Problem, terms: Terms, first: int) -> Problem:
    has_passed = np.arange(problem.periods) < first
    needed = terms["demand_at_level"] * has_passed
    # People who have come since still need what is given only once. It falls due now.
    is_once = np.array([item.needed_once for item in problem.items])
    newcomers = (problem.demand_at_level[:, :, : max(1, first)].sum(axis=2) - needed.sum(axis=2)) * is_once
    newcomers[newcomers < 1e-9 * needed.sum(axis=2)] = 0
    needed[:, :, first] = newcomers
    arriving = np.where(has_passed, terms["arriving"], problem.incoming)
    return replace(
        problem,
        demand=problem.demand * ~has_passed + needed,
        demand_low=problem.demand_low * ~has_passed + needed,
        demand_high=problem.demand_high * ~has_passed + needed,
        supply=np.where(has_passed, terms["supply"], problem.supply),
        supply_cost=np.where(has_passed, terms["supply_cost"], problem.supply_cost),
        stock=terms["opening_stock"][:, :, 0] + arriving[:, :, 0],
        dated_stock=arriving[:, :, 0],
        incoming=arriving * (np.arange(problem.periods) > 0),
    )


def at_prices_of(problem: Problem, terms: Terms, period: int) -> Problem:
    """With one period's prices in every period."""
    changed: dict[str, Any] = {"handling": terms["handling"][:, :, period].copy()}
    for axis in dict.fromkeys(RATES.values()):
        names = [name for name in RATES if RATES[name] == axis and name != "transit"]
        changed[f"{axis}s"] = tuple(
            replace(row, **{name: float(terms[name][at, period]) for name in names})
            for at, row in enumerate(getattr(problem, f"{axis}s"))
        )
    return replace(problem, **changed)
