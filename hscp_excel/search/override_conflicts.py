"""Which rows of Overrides cannot be kept."""

import contextlib
from collections.abc import Sequence
from dataclasses import replace

from hscp_excel import words
from hscp_excel.model.deadline import Deadline, OutOfTime
from hscp_excel.plan.baseline import Baseline
from hscp_excel.problem.problem import Override, Problem
from hscp_excel.rules.rounds.listing import all_rounds
from hscp_excel.rules.rulebook import build_field
from hscp_excel.search.highs import Highs


def conflicting(problem: Problem, deadline: Deadline) -> list[Override]:
    """Of a problem that has no plan: each set of rows that leaves none, with no row to spare.

    If time runs out, those not yet cleared are all named. None is named if no override is to blame.
    """
    named: list[Override] = []
    suspects = rest = list(problem.overrides)
    with contextlib.suppress(OutOfTime):
        if _is_impossible(problem, (), deadline):
            return []
        while suspects:
            for row in list(suspects):
                if _is_impossible(
                    problem, others := [other for other in suspects if other is not row], deadline
                ):
                    suspects = others
            named, rest, suspects = named + suspects, [row for row in rest if row not in suspects], []
            suspects = rest if _is_impossible(problem, rest, deadline) else []
    return sorted(named + suspects, key=lambda row: row.row)


def _is_impossible(problem: Problem, rows: Sequence[Override], deadline: Deadline) -> bool:
    baseline = Baseline(replace(problem, overrides=tuple(rows)))
    program = build_field(baseline, deadline, all_rounds(baseline)).program
    return Highs(replace(program, cost=0 * program.cost), deadline).solve().infeasible


def cannot_be_kept(problem: Problem, rows: Sequence[Override], is_proven: bool) -> str:
    def bounds(row: Override) -> str:
        what = "trips" if row.item is None else problem.items[row.item].name
        limits = [f"at least {words.number(row.least)}"] * bool(row.least)
        limits += [f"at most {words.number(row.most)}"] * (row.most < float("inf"))
        when = "each period" if row.period is None else f"period {row.period + 1}"
        return (
            f"row {row.row} ({' and '.join(limits)} {what} to "
            f"{problem.sites[row.destination].name} in {when})"
        )

    verdict = "No plan can keep" if is_proven else "No plan was found, in the time allowed, that keeps"
    return (
        f"{verdict} these rows of Overrides: {words.listed([bounds(row) for row in rows], 20)}. "
        + "".join(
            f"Row {row.row} has no open route with a vehicle to use it. "
            for row in rows
            if _has_no_way(problem, row)
        )
        + "Check that they agree, that Closures leaves a route and a vehicle, that there are goods "
        "and money for them, and that the area may hold so much (Stock ahead days). "
        "Then change or delete a row."
    )


def _has_no_way(problem: Problem, row: Override) -> bool:
    routes = row.routes_in(problem)
    can_go = (problem.route_open[routes] & (problem.fleet_size[problem.vehicle[routes]] > 0)).sum(axis=0)
    return bool(row.least) and not (
        can_go[problem.is_to_come].all() if row.period is None else can_go[row.period]
    )
