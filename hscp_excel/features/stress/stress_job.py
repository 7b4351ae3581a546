"""Tests the workbook's plan against higher and lower demand."""

from hscp_excel.features.stress.draws import Chance, levels_above, stress
from hscp_excel.features.stress.stress_sheet import stress_answer
from hscp_excel.outcome import Outcome
from hscp_excel.questions.question import open_question, publish_answer
from hscp_excel.sheets.book import Book
from hscp_excel.sheets.saved_plan import NoSavedPlan
from hscp_excel.watch import Watch


def run(
    book: Book,
    watch: Watch,
    time_limit: float | None = None,
    spread: float | None = None,
    draws: int = 1000,
    seed: int = 1,
    together: bool = False,
) -> Outcome:
    """`spread` is a share either side of Quantity."""
    question = open_question(book, watch, time_limit, as_saved=True)
    solves, notes = question.solves, list(question.notes)
    if question.why_none and not isinstance(question.why_none, NoSavedPlan):
        raise question.why_none
    if question.saved:
        plan = question.saved
    else:
        solves.to_come = 1 + len(levels_above(question.problem))
        plan = solves.solve(question.problem, "Making a plan to test", parts=2)
        notes.append("The workbook holds no plan, so one was made for this test. Solve to get its shipments.")
    found = stress(plan, solves, draws, Chance(seed, together), spread)
    notes += [*found.unfinished, *question.on_a_better_plan(found.own_level.plan)]
    return publish_answer(book, question, stress_answer(found, notes), "stress", notes)
