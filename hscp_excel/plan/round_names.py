"""Names for rounds. Through a re-plan, a round keeps its name while it keeps most of its stops."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count

from hscp_excel.plan.decisions import Decisions
from hscp_excel.plan.name_lookup import axis_names
from hscp_excel.problem.problem import Problem, Round


def with_named_rounds(
    problem: Problem, plan: Decisions, earlier: Sequence[Round] = (), used: Iterable[str] = ()
) -> Decisions:
    """Such as R3-41: its period, and its first route.

    A running number would tell how much the others move.
    """
    if not plan.rounds:
        return plan
    routes, first = axis_names(problem)["route"], problem.first_period
    rank = {name: at for at, name in enumerate(sorted(routes), 1)}
    rounds = sorted(plan.rounds, key=lambda each: (each.period, [routes[route] for route in each.routes]))
    names = {at: each.name for at, each in enumerate(rounds) if each.period < first}
    pairs = [
        (-len({*new.routes} & {*old.routes}) / len({*new.routes, *old.routes}), at, old.name)
        for old in earlier
        for at, new in enumerate(rounds)
        if new.period == old.period >= first and 2 * len({*new.routes} & {*old.routes}) >= len(old.routes)
    ]
    for _, at, name in sorted(pairs):
        if at not in names and name not in names.values():
            names[at] = name
    taken = {*used, *names.values()}
    for at, each in enumerate(rounds):
        if at not in names:
            stem = f"R{each.period + 1}-{rank[routes[each.routes[0]]]:02}"
            names[at] = next(
                name for n in count(1) if (name := stem if n == 1 else f"{stem}/{n}") not in taken
            )
            taken.add(names[at])
    return replace(plan, rounds=tuple(replace(each, name=names[at]) for at, each in enumerate(rounds)))
