"""What Explain, Compare, Trade-off and Stress share: the workbook as it stands, and showing an answer."""

import time
from collections.abc import Sequence
from dataclasses import dataclass

from hscp_excel.errors import InputError
from hscp_excel.outcome import Outcome
from hscp_excel.plan.plan import Plan
from hscp_excel.problem.problem import Problem
from hscp_excel.questions.answer import Answer
from hscp_excel.questions.measures import Measures
from hscp_excel.questions.solves import Solves
from hscp_excel.reading.reader import Tables, build_problem, read_tables
from hscp_excel.sheets.book import Book
from hscp_excel.sheets.results.plan_record import answer_record_sheet
from hscp_excel.sheets.saved_plan import CANNOT_BE_FOLLOWED, read_plan
from hscp_excel.sheets.saved_plan.earlier_plans import earlier_plans
from hscp_excel.watch import Watch


@dataclass(frozen=True)
class Question:
    tables: Tables
    problem: Problem  # with the past of the workbook's plan, if that is a re-plan
    saved: Plan | None  # the workbook's plan, if it has a current one
    why_none: InputError | None
    solves: Solves
    notes: list[str]

    def notes_with(self, base: Measures | None, *more: str) -> list[str]:
        """`base` is the workbook as this job has solved it."""
        notes = [*self.notes, *more]
        if base and self.saved and base.plan.objective < self.saved.objective * (1 - 1e-6):
            notes.append(
                "Solving again gave a better plan than the workbook's, so figures differ from Summary. "
                f"{'Re-plan' if self.problem.past else 'Solve'} again to get it."
            )
        return notes


def open_question(book: Book, watch: Watch, time_limit: float | None) -> Question:
    started = time.monotonic()
    watch.say("Reading the workbook")
    cells = book.cells()
    tables = read_tables(cells)
    problem = build_problem(tables)
    solves = Solves(watch, problem.settings.time_limit if time_limit is None else time_limit, started)
    solves.earlier = [earlier.decisions for earlier in earlier_plans(cells, book.path, problem)]
    try:
        plan = read_plan(cells, problem)
    except InputError as error:
        ignored = "Actuals is not counted here: every period is planned afresh. Re-plan first to count it."
        return Question(tables, problem, None, error, solves, [ignored] * bool(tables["Actuals"].rows))
    notes = [warning for warning in plan.warnings if warning.startswith(CANNOT_BE_FOLLOWED)]
    if first := plan.problem.first_period:
        notes.append(f"What happened before period {first + 1} is kept as it is, as in the last Re-plan.")
    elif tables["Actuals"].rows:
        notes.append("Actuals is not counted here: the plan was made by Solve. Re-plan first to count it.")
    return Question(tables, plan.problem, plan, None, solves, notes)


def publish_answer(
    book: Book, question: Question, answer: Answer, label: str, notes: Sequence[str]
) -> Outcome:
    question.solves.watch.say(f"Writing {answer.sheet.name}")
    found = question.solves.found
    record = [answer_record_sheet(answer.sheet.name, found)] if found else []
    path = book.publish([answer.sheet, *record], label)
    warnings = (*notes, *map(str, question.problem.warnings))
    data = {**answer.data, "warnings": list(warnings), "saved": path and str(path)}
    return Outcome("\n".join(answer.lines), path, warnings, data)
