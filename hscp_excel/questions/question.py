"""What Explain, Compare, Trade-off and Stress share: the workbook as it stands, and showing an answer."""

import time
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hscp_excel.errors import InputError
from hscp_excel.operation.facts import Counted, Report
from hscp_excel.operation.reading_log import read_log
from hscp_excel.operation.situation import situation
from hscp_excel.outcome import Outcome
from hscp_excel.plan.decisions import idle_decisions
from hscp_excel.plan.plan import Plan
from hscp_excel.problem.problem import Problem
from hscp_excel.questions.answer import Answer
from hscp_excel.questions.solves import Solves, is_better
from hscp_excel.reading.reader import Tables, build_problem, read_tables
from hscp_excel.sheets.book import Book
from hscp_excel.sheets.results.plan_record import answer_record_sheet
from hscp_excel.sheets.saved_plan import read_plan
from hscp_excel.sheets.saved_plan.earlier_plans import earlier_plans
from hscp_excel.watch import Watch

BEHIND_ACTUALS = "This plan does not count all that receipts and Actuals now say. Re-plan first."


@dataclass(frozen=True)
class Question:
    tables: Tables
    problem: Problem  # with the past that Re-plan would take
    saved: Plan | None  # the workbook's plan, if it has a current one
    why_none: InputError | None
    solves: Solves
    notes: list[str]

    def notes_with(self, base: Plan | None, *more: str) -> list[str]:
        """`base` is the workbook as this job has solved it."""
        return [*self.notes, *more, *self.on_a_better_plan(base)]

    def on_a_better_plan(self, base: Plan | None) -> list[str]:
        if not (base and self.saved and self.saved.problem is self.problem and is_better(base, self.saved)):
            return []
        how = "Re-plan with Steadiness at 0%" if self.problem.past else "Solve again"
        found = "Solving again gave a better plan than the workbook's, so figures differ from Summary."
        return [f"{found} {how} to get it."]


def open_question(book: Book, watch: Watch, time_limit: float | None, *, as_saved: bool = False) -> Question:
    """`as_saved` keeps the past of the workbook's plan, even if Actuals has moved on."""
    started = time.monotonic()
    watch.say("Reading the workbook")
    cells = book.cells()
    tables = read_tables(cells)
    problem = build_problem(tables)
    solves = Solves(watch, problem.settings.time_limit if time_limit is None else time_limit, started)
    solves.earlier = [earlier.decisions for earlier in earlier_plans(cells, book.path, problem)]
    plan, why_none, notes = None, None, list[str]()
    try:
        plan = read_plan(cells, problem)
        notes += plan.warnings[:1] * plan.cannot_be_followed
    except InputError as error:
        why_none = error
    asked = plan.problem if plan else problem
    try:
        if _has_a_past(tables):
            now = situation(tables, problem)
            is_behind = not (plan and _same_past(plan.problem, now.problem))
            if is_behind and plan and as_saved:
                notes.append(BEHIND_ACTUALS)
            elif is_behind:
                asked = now.problem
                notes += now.notes
    except InputError as error:
        if tables["Actuals"].rows or asked.past:
            notes.append(
                f"Actuals is not counted here as it now stands. Re-plan would stop at: {error.findings[0]}"
            )
    if first := asked.first_period:
        notes.append(f"What happened before period {first + 1} is kept as it is, as in Re-plan.")
    return Question(tables, asked, plan, why_none, solves, notes)


def is_behind_actuals(tables: Tables, plan: Plan) -> bool:
    try:
        return _has_a_past(tables) and not _same_past(
            plan.problem, situation(tables, build_problem(tables)).problem
        )
    except InputError:
        return True


def _has_a_past(tables: Tables) -> bool:
    log = read_log(tables.source)
    is_replanned = log.plans and log.held.snapshot["past_periods"]
    return bool(tables["Actuals"].rows or is_replanned or log.standing(Report) or log.standing(Counted))


def _same_past(one: Problem, other: Problem) -> bool:
    if not (one.past and other.past):
        return one.past is other.past
    figures = [(p.shipments, p.trips, p.receipts) for p in (one.past, other.past)]
    pairs = [*zip(*figures, strict=True), (one.recounted, other.recounted)]
    pairs.append((idle_decisions(one).supply, idle_decisions(other).supply))
    return one.first_period == other.first_period and all(np.allclose(*pair) for pair in pairs)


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
