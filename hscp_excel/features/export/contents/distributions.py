"""For each area: what it hands out and keeps, for how many people, and when its roads are closed."""

from collections.abc import Sequence

import numpy as np

from hscp_excel.features.export.pack import Distribution, DistributionLine, PackItem
from hscp_excel.plan.plan import Plan
from hscp_excel.plan.rations import AS_GOOD_AS_FULL, is_single_dose
from hscp_excel.plan.terms import people_needing
from hscp_excel.problem.problem import Floats, Problem
from hscp_excel.sheets.map.points import Place

_BULK_KG = 100  # a loose unit this heavy, such as a tonne, is handed out in parts
_PLENTY = 100  # units a period, from which a part of one is of no account


def distributions_of(plan: Plan, places: Sequence[Place]) -> list[Distribution]:
    problem, ledger, first = plan.problem, plan.ledger, plan.problem.first_period
    found, sizes = [], problem.column("Sites", "Household size", blank=0)
    everyone = people_needing(problem)
    for site in np.flatnonzero(problem.is_area).tolist():
        rations = []
        for item, goods in enumerate(problem.items):
            given, kept = ledger.issued[site, item], ledger.closing[site, item]
            if not (ledger.owed[site, item] + given + ledger.lying[site, item])[first:].any():
                continue
            meets = problem.uses.home[site, item]
            need = problem.need[site, meets] / problem.uses.worth[site, item]
            recurs = not problem.carries_over[meets] or bool((need > 0).sum() > max(1, problem.periods / 2))
            people = _people(problem, site, meets, recurs, everyone[site, meets])
            is_short = ledger.delivered[site, meets] < problem.need[site, meets] * AS_GOOD_AS_FULL
            is_bulk = not goods.pack_size and (goods.weight_kg or 0) >= _BULK_KG and need.max() < _PLENTY
            if is_by_patient := recurs and _is_by_patient(problem, meets):
                given, kept, reached = _in_whole_treatments(given, kept, people, ledger.coverage[site, meets])
            else:
                if need.max() >= 1 and not is_bulk:
                    given, kept = _in_whole_units(given, kept)
                share = given.cumsum() / (need.sum() or np.inf)
                reached = np.diff(np.floor(people * share + 1e-6), prepend=0)  # so that it adds up to no more
            rows = is_short, given, kept, people, reached, ledger.expired[site, item].round(3)
            is_shared = recurs and not is_by_patient
            ration = DistributionLine(
                PackItem(goods.name, goods.unit), is_shared, *(row[first:].tolist() for row in rows)
            )
            if meets != item:
                worth = float(problem.uses.worth[site, item])
                ration = ration._replace(replaces=problem.items[meets].name, worth=worth)
            rations.append(ration)
        if rations:
            found.append(
                Distribution(
                    places[site], rations, float(sizes[site]), _closed(problem, site)[first:].tolist()
                )
            )
    return found


def _is_by_patient(problem: Problem, item: int) -> bool:
    parts = [problem.items[part] for kit in problem.uses.kits if item in kit for part in kit]
    parts = parts or [problem.items[item]] * is_single_dose(problem.items[item])
    return bool(parts) and all(part.need_per_person and not part.carry_over for part in parts)


def _in_whole_treatments(
    given: Floats, kept: Floats, people: Floats, share: Floats
) -> tuple[Floats, Floats, Floats]:
    """And the patients treated. A part of a treatment is kept back until it makes a whole one."""
    planned = people * np.nan_to_num(share)
    treated = np.diff(np.floor(planned.cumsum() + 1e-4), prepend=0)
    whole = given * np.divide(treated, planned, out=np.zeros_like(planned), where=planned > 0)
    return whole.round(3), (kept + (given - whole).cumsum()).round(3).clip(min=0), treated


def _in_whole_units(given: Floats, kept: Floats) -> tuple[Floats, Floats]:
    """No one can hand out 0.4 of a tent. The part is kept back until it makes a whole one."""
    so_far = given.cumsum()
    whole = np.floor(so_far + 1e-4)
    return np.diff(whole, prepend=0), (kept + so_far - whole).round(3).clip(min=0)


def _people(problem: Problem, site: int, item: int, recurs: bool, everyone: Floats) -> Floats:
    """[period]: from Need per person where there is one, since typed Demand may be for other numbers."""
    each, demand = problem.items[item].need_per_person, problem.demand[site, item]
    if not each:
        return everyone
    if not recurs:
        return np.full(problem.periods, round(demand.sum() / each))
    by_day = demand / (each * problem.period_days / problem.settings.period_length_days)
    # In calendar months a need is either so much a day or so much a month.
    is_daily = np.allclose(by_day, everyone) or np.allclose(by_day, by_day[0])
    return np.where(demand > 0, (by_day if is_daily else demand / each).round(), everyone)


def _closed(problem: Problem, site: int) -> Floats:
    """[period of arrival]"""
    routes = np.flatnonzero(problem.destination == site)
    closed = np.zeros(problem.periods)
    for route in routes:
        arrivals = closed[problem.transit[route] :]
        arrivals += problem.route_closed[route, : len(arrivals)]
    return closed / max(1, len(routes))
