"""Charts money and equity against deprivation."""

from hscp_excel.features.tradeoff.curves import trade_off
from hscp_excel.features.tradeoff.tradeoff_sheet import tradeoff_answer
from hscp_excel.outcome import Outcome
from hscp_excel.questions.question import open_question, publish_answer
from hscp_excel.sheets.book import Book
from hscp_excel.watch import Watch


def run(book: Book, watch: Watch, time_limit: float | None = None) -> Outcome:
    question = open_question(book, watch, time_limit)
    found = trade_off(question.problem, question.solves)
    notes = question.notes_with(found.base.plan, *found.unfinished)
    return publish_answer(book, question, tradeoff_answer(found, notes), "tradeoff", notes)
