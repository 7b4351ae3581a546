"""Writes the PuLP model to a file, so that another solver can check it."""

import math
import tempfile
from pathlib import Path

from hscp_excel.errors import refusal
from hscp_excel.model.deadline import Deadline
from hscp_excel.model.formulation import Formulation
from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.goods import goods_of
from hscp_excel.problem.problem import Problem
from hscp_excel.problem.schema.choices import Objective, Rules
from hscp_excel.rules.published.bands import widest_bands
from hscp_excel.rules.published.equations import add_published
from hscp_excel.rules.rounds.listing import all_rounds
from hscp_excel.rules.rulebook import apply, field_rules

_MOST_LOADS = 100_000  # on rounds: another solver may manage more than the search gives to HiGHS


def write_model(problem: Problem, path: Path) -> tuple[str, ...]:
    """Returns what a reader of the file must know of it."""
    kind = path.suffix.lower()
    if kind not in (".lp", ".mps"):
        raise refusal(f'"{path.name}" is not a name for a model.', "End it in .lp or .mps.")
    f, notes = Formulation(Baseline(goods_of(problem).problem), Deadline(math.inf), readable=True), []
    if problem.settings.rules is Rules.FIELD:
        apply(field_rules(all_rounds(f.baseline, _MOST_LOADS)), f)
        if f.is_relaxed:
            notes.append(
                f'Rounds are too many to list, so "{path.name}" relaxes them: its optimum is a lower bound.'
            )
    else:
        add_published(f, bands := widest_bands(f.problem), for_bound=True)
        if any(low < high for intervals in bands.values() for low, high in intervals):
            notes.append(f'Eq. 22 is not linear, so "{path.name}" relaxes it: its optimum is a lower bound.')
    if problem.settings.objective is Objective.NEEDS_FIRST:
        notes.append(f'"{path.name}" minimises deprivation, which is the first step of needs first.')
    lp = f.with_objective()
    try:
        # Written apart and then moved, so that a failure leaves no half of a model.
        with tempfile.TemporaryDirectory(dir=path.parent) as folder:
            draft = Path(folder, f"model{kind}")
            (lp.writeLP if kind == ".lp" else lp.writeMPS)(str(draft))
            draft.replace(path)
    except OSError as error:
        raise refusal(f'"{path}" could not be written: {error.strerror}.', "Choose another place.") from None
    return tuple(notes)
