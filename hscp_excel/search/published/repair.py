"""From a relaxed solution to a true plan: hold its schedule, and close in on the floors."""

from dataclasses import replace

import numpy as np

from hscp_excel.model.deadline import Deadline
from hscp_excel.model.formulation import Model
from hscp_excel.model.program import Role
from hscp_excel.plan.ledger import tally
from hscp_excel.problem.problem import Floats
from hscp_excel.rules.published.bands import bands_around
from hscp_excel.rules.published.equations import build_published
from hscp_excel.search.highs import BRIEF, Highs
from hscp_excel.search.incumbent import Incumbent


def repair(
    model: Model, x: Floats, incumbent: Incumbent, deadline: Deadline, widths: tuple[float, ...]
) -> None:
    if candidate := incumbent.audited(model, x, is_draft=True):
        incumbent.consider(candidate)
        if incumbent.is_good_enough(candidate, incumbent.goal.exact(model).value(x)):
            return
    problem = model.problem
    ledger = tally(problem, model.decisions(x))
    served = ledger.arrivals > 1e-6 * model.scale[:, None]
    any_served = served[problem.is_area].sum(axis=0) > 0
    if not ((model.labels.role == Role.SERVED) & (model.labels.site >= 0)).any():
        served = any_served & (ledger.owed > 1e-6)  # all or none: the relaxation may have skipped an area
    for width in widths:
        narrow = build_published(incumbent.baseline, bands_around(ledger, width), deadline, for_bound=False)
        program, labels = incumbent.goal.guide(narrow), narrow.labels
        is_on = np.where(
            labels.site < 0,
            any_served[labels.item, labels.period],
            served[labels.site, labels.item, labels.period],
        )
        held = labels.role == Role.SERVED
        program = replace(
            program, lower=np.where(held, is_on, program.lower), upper=np.where(held, is_on, program.upper)
        )
        values = (
            Highs(
                program, deadline, **BRIEF, mip_max_nodes=50, mip_abs_gap=incumbent.tolerance(ledger, narrow)
            )
            .solve()
            .x
        )
        if values is None:
            return
        incumbent.consider(incumbent.audited(narrow, values, is_draft=width > 0))
        ledger = tally(problem, narrow.decisions(values))
