"""Of plans that score and cost the same, prefers the more even, and then goods that wait at the hub."""

from dataclasses import replace

import numpy as np

from hscp_excel.model.deadline import Deadline
from hscp_excel.model.formulation import Model, Part
from hscp_excel.model.program import Program, Role, merged
from hscp_excel.problem.problem import Floats
from hscp_excel.search import tuning
from hscp_excel.search.highs import BRIEF, Highs
from hscp_excel.search.incumbent import Candidate, Incumbent


def evened(candidate: Candidate, incumbent: Incumbent, deadline: Deadline) -> Candidate:
    """A small model may change its shipments. In a large one, areas only spread out what they get."""
    model, x = candidate.model, candidate.x
    if model is None or x is None:
        return candidate
    problem, labels = model.problem, model.labels
    holds_stock = (labels.role == Role.STOCK) & problem.is_area[labels.site]
    is_small, suffering = model.program.size <= tuning.SMALL_FOR_TIES, model.cost[Part.DEPRIVATION]
    if is_small:
        is_tiny = model.program.whole.sum() <= tuning.TINY_FOR_TIES
        free = ~model.program.whole | (is_tiny & (~labels.is_switch | holds_stock.any()))
    else:
        has_choice = (
            candidate.ledger.unmet.any(axis=2) & candidate.ledger.closing.any(axis=2) & ~problem.carries_over
        )
        is_own = holds_stock | np.isin(labels.role, (Role.UNMET, Role.SLACK))
        free = is_own & has_choice[labels.site, labels.item]
    if not (free & ((labels.role == Role.UNMET) | holds_stock) & (x > 0)).any():
        return candidate

    program = replace(model.program, cost=_preferences(model, holds_stock), offset=0.0)
    if is_small:
        for cost in (suffering, model.cost[Part.LOGISTICS] + model.cost[Part.FLEET]):
            scale = cost.max(initial=0) or 1.0
            program = program.with_ceiling(cost / scale, float(cost @ x) / scale)
    else:  # a row over all areas would keep HiGHS from solving them one by one
        program = replace(
            program, cost=program.cost + 100 * suffering / suffering[suffering > 0].min(initial=np.inf)
        )
    part, columns = _in_finer_steps(program.part(free, x), model, x[free])
    values = (
        Highs(part, deadline, **BRIEF, mip_max_nodes=tuning.STEP_NODES, mip_feasibility_tolerance=1e-8)
        .solve()
        .x
    )
    if values is None or part.value(values) >= _value_of(part, columns, x[free]) - 1e-7:
        return candidate
    even = incumbent.audited(
        model, merged(x, free, np.bincount(columns, values).astype(float)), is_draft=True
    )
    return even if even and incumbent.is_as_good(even, candidate) else candidate


def _weights(model: Model) -> Floats:
    """[site, item]: what one of a variable counts, as under Fairness. The least is 1, for HiGHS's sake."""
    problem = model.problem
    rates = (
        np.outer(problem.column("Sites", "Priority"), [item.deprivation_rate for item in problem.items])
        * model.lot
    )
    return (rates / rates[rates > 0].min(initial=np.inf)).clip(1, 1e6)


def _preferences(model: Model, holds_stock: np.ndarray) -> Floats:
    """Goods kept in an area; and with no Fairness, the lean to sending sooner."""
    problem, labels = model.problem, model.labels
    weight = _weights(model)[labels.site, labels.item]
    earliness = (
        (labels.role == Role.UNMET) * (problem.periods - 1 - labels.period) * (not problem.settings.fairness)
    )
    return weight * (tuning.KEPT_IN_AREA * holds_stock + 2 * earliness)


def _in_finer_steps(part: Program, model: Model, x: Floats) -> tuple[Program, np.ndarray]:
    """Unmet need in steps that cost more the deeper they lie; and the variable that each is part of."""
    problem, labels = model.problem, part.labels
    unmet = np.flatnonzero(labels.role == Role.UNMET)
    place = labels.site[unmet], labels.item[unmet], labels.period[unmet]
    need = problem.need_to_date[place] / model.lot[place[1]]
    # The tenths of one need follow each other, from the shallowest.
    order = np.lexsort((unmet, *place))
    upper, starts = (
        part.upper[unmet][order],
        np.diff(np.ravel_multi_index(place, problem.need.shape)[order], prepend=-1) != 0,
    )
    below, before = np.empty(len(unmet)), upper.cumsum() - upper
    below[order] = before - np.maximum.accumulate(before * starts)
    total = np.zeros(problem.need.shape)
    np.add.at(total, place, x[unmet])
    is_near = np.abs(below + part.upper[unmet] / 2 - total[place]) <= 0.51 * part.upper[unmet]
    steps = np.where(
        is_near,
        np.clip(tuning.EVEN_COLUMNS // max(1, is_near.sum()), 4, 10 if problem.settings.fairness else 100),
        1,
    )
    of = np.arange(len(unmet)).repeat(steps - 1)
    step = np.arange(len(of)) - ((steps - 1).cumsum() - (steps - 1))[of] + 1
    width, upper = part.upper[unmet] / steps, part.upper.copy()
    upper[unmet] = width
    finer = replace(part, upper=upper).split(unmet[of], width[of])
    weight = _weights(model)[place[:2]]
    finer.cost[unmet] += weight * (below + width / 2) / need
    finer.cost[part.size :] += weight[of] * (below[of] + (step + 0.5) * width[of]) / need[of]
    return finer, np.append(np.arange(part.size), unmet[of])


def _value_of(finer: Program, columns: np.ndarray, x: Floats) -> float:
    """With each variable's steps filled from the first."""
    order = np.argsort(columns, kind="stable")
    upper = np.nan_to_num(finer.upper[order], posinf=0)
    before = upper.cumsum() - upper
    before -= np.maximum.accumulate(before * (np.diff(columns[order], prepend=-1) != 0))
    filled = np.empty(finer.size)
    filled[order] = (x[columns[order]] - before).clip(0, finer.upper[order])
    return finer.value(filled)
