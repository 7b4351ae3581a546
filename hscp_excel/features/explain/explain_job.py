"""Finds the few changes that would help most."""

from hscp_excel.features.explain.explain_sheet import explain_answer
from hscp_excel.features.explain.explanation import explain
from hscp_excel.outcome import Outcome
from hscp_excel.questions.question import open_question, publish_answer
from hscp_excel.sheets.book import Book
from hscp_excel.watch import Watch


def run(book: Book, watch: Watch, time_limit: float | None = None) -> Outcome:
    question = open_question(book, watch, time_limit)
    found = explain(question.problem, question.tables, question.solves)
    notes = question.notes_with(found.base.plan, *found.unfinished)
    return publish_answer(book, question, explain_answer(found, notes), "explain", notes)
