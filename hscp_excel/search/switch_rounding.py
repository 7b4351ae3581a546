"""From a relaxed solution to whole trips and other switches."""

import numpy as np

from hscp_excel.model.deadline import Deadline
from hscp_excel.model.program import Program, Role, merged
from hscp_excel.problem.problem import Floats, Ints
from hscp_excel.search import tuning
from hscp_excel.search.highs import DUST, Highs


def with_needed_switches(program: Program, x: Floats) -> Floats:
    """x with each switch at the least whole number that allows its shipments, and the excess that follows."""
    x = np.where(program.labels.role == Role.CHOICE, 0, x)
    for role in (Role.TRIPS, Role.SERVED, Role.VISIT, Role.FLEET, Role.CHOICE, Role.EXCESS):
        of_role = program.labels.role == role
        x[of_role] = 0
        # The rows that a switch opens are those of the form: flow - ceiling x switch <= 0.
        opens = of_role[program.entry_column] & (program.entry_value < 0)
        rows = program.entry_row[opens]
        needed = (program.activity(x)[rows] - program.row_upper[rows] - DUST) / -program.entry_value[opens]
        np.maximum.at(
            x, program.entry_column[opens], needed if role is Role.EXCESS else np.ceil(needed * (1 - 1e-9))
        )
        x[of_role] = x[of_role].clip(
            program.lower[of_role], None if role is Role.EXCESS else program.upper[of_role]
        )
    return x


def whole_choices(relaxation: Highs, x: Floats) -> Floats:
    """Tries each choice that holds for a whole period both ways, and keeps the better."""
    for column in np.flatnonzero(relaxation.program.labels.role == Role.CHOICE)[:, None]:
        answers = []
        for value in (1.0, 0.0) if DUST < x[column[0]] < 1 - DUST else ():
            relaxation.set_bounds(np.array([value]), np.array([value]), column)
            if (answer := relaxation.solve()).x is not None:
                answers.append((answer.bound, answer.x))
                if answer.bound <= relaxation.program.value(x) * (1 + tuning.CHEAP_CHOICE):
                    break
        x = min(answers, key=lambda answer: answer[0])[1] if answers else x
        relaxation.set_bounds(x[column].round(), x[column].round(), column)
    return x


def within_fleet(relaxation: Highs, x: Floats) -> Floats:
    """Where rounding up would take more trips than a fleet has, gives up the least used and solves again."""
    program, upper = relaxation.program, relaxation.program.upper.copy()
    role = program.labels.role
    on_trips = program.rows_with(role == Role.EXCESS) & ~program.rows_with(
        ~np.isin(role, (Role.TRIPS, Role.EXCESS))
    )
    for _ in range(tuning.FLEET_ROUNDS):
        over, before = (
            program.excess(np.where(role == Role.TRIPS, np.ceil(x - DUST), 0)) * on_trips,
            upper.copy(),
        )
        for row in np.flatnonzero(over > DUST):
            entries = np.flatnonzero((program.entry_row == row) & (program.entry_value > 0))
            part = (x[program.entry_column[entries]] - DUST) % 1
            entries = entries[np.argsort(part, kind="stable")][: np.count_nonzero(part < 1 - 2 * DUST)]
            saved = program.entry_value[entries]
            given_up = program.entry_column[entries[saved.cumsum() - saved < over[row] / 2]]
            upper[given_up] = np.floor(x[given_up])
        if not len(changed := np.flatnonzero(upper < before)):
            break
        relaxation.set_bounds(program.lower[changed], upper[changed], changed)
        if (solved := relaxation.solve().x) is None:
            relaxation.set_bounds(program.lower[changed], before[changed], changed)
            break
        x = solved
    return x


def whole_switches(relaxation: Highs, x: Floats) -> Floats | None:
    """Rounds switches up. Where that leaves a delivery or a load too small, settles it and solves again.

    Budgets and limits on trips may still be exceeded, by what the EXCESS variables say.
    """
    program = relaxation.program
    lower, upper = program.lower.copy(), program.upper.copy()
    while True:
        rounded = with_needed_switches(program, x)
        batch, short_by = _too_small(program, rounded, lower)
        if not len(batch):
            return rounded
        kept, is_up = lower.copy(), short_by <= 0.5
        lower[batch[is_up]] = rounded[batch[is_up]]
        upper[batch[~is_up]] = rounded[batch[~is_up]] - 1
        relaxation.set_bounds(lower, upper)
        if (solved := relaxation.solve().x) is None:
            # Sending less keeps the rules, once nothing is forced to be sent.
            upper[batch] = rounded[batch] - 1
            relaxation.set_bounds(lower := kept, upper)
            if (solved := relaxation.solve().x) is None:
                relaxation.set_bounds(lower := program.lower.copy(), upper)
                if (solved := relaxation.solve().x) is None:
                    return None
        x = solved


def _too_small(program: Program, rounded: Floats, lower: Floats) -> tuple[Ints, Floats]:
    """Switches whose row of the form `least x switch - flow <= 0` is broken, and by what share of `least`."""
    excess = program.excess(rounded)
    undecided = program.labels.is_switch & (rounded > lower)
    entries = (
        (excess[program.entry_row] > 10 * DUST) & undecided[program.entry_column] & (program.entry_value > 0)
    )
    switches, first = np.unique(program.entry_column[entries], return_index=True)
    return switches, (excess[program.entry_row[entries]] / program.entry_value[entries])[first]


def best_flows(program: Program, x: Floats, deadline: Deadline) -> Floats | None:
    """The best divisible shipments under x's switches, which drops any switch that is then not needed."""
    free = ~program.labels.is_switch
    x = np.where(free, x, x.round())
    values = Highs(program.part(free, x).relaxed(), deadline).solve().x
    return None if values is None else with_needed_switches(program, merged(x, free, values))
