"""What the answers share."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from hscp_excel import words
from hscp_excel.plan.plan import Plan
from hscp_excel.problem.problem import Problem
from hscp_excel.problem.schema.choices import Objective
from hscp_excel.questions.measures import Measures
from hscp_excel.sheets.layout import Block, Entry, Kind, Marked, Paragraph, Sheet, Tone

COVERAGE_NOTE = "Coverage is the share of need met by the end, averaged so that every item counts the same."
GAP_NOTE = "Gap is the most by which a longer search could improve that plan's score."


@dataclass(frozen=True)
class Answer:
    sheet: Sheet
    lines: list[str]  # the first stands alone
    data: dict[str, Any]


def alerts(notes: Iterable[str]) -> list[Block]:
    return [Paragraph(note, Tone.WARNING) for note in notes]


def small_print(*sentences: str) -> Paragraph:
    return Paragraph(" ".join(filter(None, sentences)), Tone.NOTE)


def score_note(problem: Problem) -> str:
    if problem.settings.objective is Objective.NEEDS_FIRST:
        return "The score is deprivation, which measures unmet need and its wait: less is better."
    return "The score is the weighted total of money and deprivation: less is better."


def gap_entry(plan: Plan) -> Entry:
    """With no bound yet, a gap of 100% would pass for a finding."""
    return "not known" if plan.gap >= 1 else Marked(words.shown_gap(plan.gap), Kind.GAP)


def inputs_stamp(plan: Plan) -> str:
    """For a sheet about plans that are not the workbook's own."""
    problem = plan.problem
    parts = (problem.settings.operation, words.moment(plan.made_at), f"inputs {problem.fingerprint[:12]}")
    return " · ".join(filter(None, parts))


def fine_percent(share: float) -> str:
    """To a tenth of a point, where two coverages are set side by side."""
    return f"{share:.1%}".replace(".0%", "%") if 0.001 <= share <= 0.999 else words.percent(share)


def from_zero(most: float) -> tuple[float, float]:
    """An axis that does not make a small difference look large."""
    if most <= 0:
        return 0, 1
    unit = 10.0 ** math.floor(math.log10(most))
    return 0, unit * next(step for step in (1.2, 1.6, 2, 3, 4, 5, 6, 8, 10) if unit * step >= most)


def plan_data(measures: Measures) -> dict[str, Any]:
    plan = measures.plan
    return {
        "status": str(plan.status),
        "objective": plan.objective,
        "bound": plan.bound,
        "gap": plan.gap,
        "costs": plan.costs,
        "coverage": measures.coverage,
        "worst_area": measures.worst_area,
        "worst_coverage": measures.worst_coverage,
        "gini": measures.gini,
    }
