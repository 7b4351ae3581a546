"""What can be wrong with Grants."""

from collections.abc import Iterator

import numpy as np

from hscp_excel import words
from hscp_excel.errors import Finding
from hscp_excel.problem.grants import MOST_SETS, OTHER, TRANSPORT, kind_names, may_pay, sharing_sets
from hscp_excel.problem.problem import Flags, Problem
from hscp_excel.reading.assembly.grant_rows import kinds_of_cost
from hscp_excel.reading.parsing.text import quoted
from hscp_excel.reading.records.tables import Tables


def grant_errors(tables: Tables) -> Iterator[Finding]:
    grants = tables["Grants"]
    kinds = kinds_of_cost(tables) if grants.rows and not tables["Items"].errors else None
    for row in grants:
        for name, fix in kinds.unknown_in(row["Pays for"]) if kinds and row["Pays for"] else ():
            what = f'{quoted(name)} is not an item, a Ration or a Kit on Items, nor "transport" or "other".'
            yield grants.error(row, "Pays for", what, fix)
        if row["From"] and row["Until"] and row["From"] > row["Until"]:
            yield grants.error(row, "Until", "Until is before From.", "Swap or correct the two.")


def too_many_grants(tables: Tables, problem: Problem) -> Iterator[Finding]:
    if problem.grants and len(sharing_sets(may_pay(problem))) > MOST_SETS:
        what = "The grants overlap in too many different ways for HSCP to plan with."
        fix = "Put grants with the same terms on one row, or give them the same dates."
        yield tables["Grants"].error(tables["Grants"].rows[-1], "Grant", what, fix)


def grant_doubts(tables: Tables, problem: Problem) -> Iterator[Finding]:
    if not problem.grants:
        return
    grants, allowed = tables["Grants"], may_pay(problem)
    rows = {row["Grant"]: row for row in grants}
    for grant, pays in zip(problem.grants, allowed, strict=True):
        if not pays.any():
            what = f"{quoted(grant.name)} is not open for the whole of any period, so the plan cannot use it."
            yield grants.warning(rows[grant.name], "From", what, "Check From and Until.")
    unpaid: dict[str, list[str]] = {}
    for kind, lacks in zip(kind_names(problem), _has_cost(problem) & ~allowed.any(axis=0), strict=True):
        if lacks.any():
            unpaid.setdefault(words.periods(np.flatnonzero(lacks).tolist()), []).append(quoted(kind))
    for when, kinds in unpaid.items():
        what = (
            f"No grant pays for {words.listed(kinds, 8)} in {when}, so the plan spends nothing on that then."
        )
        fix = "If you have other money for it, give that a row too."
        yield grants.warning(grants.rows[0], "Pays for", what, fix)


def _has_cost(problem: Problem) -> Flags:
    """[kind, period]"""
    offers = problem.on_offer
    has_cost = np.zeros((len(problem.items) + 2, problem.periods), dtype=bool)
    has_cost[:TRANSPORT] = offers.at_sites(offers.most * offers.price[:, None]).any(axis=0)
    has_cost[TRANSPORT] = (
        problem.unit_transport_cost.any()
        or any(route.cost_per_trip for route in problem.routes)
        or any(vehicle.fixed_cost for vehicle in problem.vehicles)
    )
    has_cost[OTHER] = (
        problem.holding_cost.any()
        or problem.handling.any()
        or any(site.delivery_cost for site in problem.sites)
    )
    return has_cost
