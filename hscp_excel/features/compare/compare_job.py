"""Sets the base and each scenario side by side."""

from hscp_excel.features.compare.compare_sheet import compare_answer
from hscp_excel.features.compare.comparison import compare
from hscp_excel.features.compare.scenarios import read_scenarios
from hscp_excel.outcome import Outcome
from hscp_excel.questions.question import open_question, publish_answer
from hscp_excel.questions.solves import drafts
from hscp_excel.sheets.book import Book
from hscp_excel.watch import Watch


def run(book: Book, watch: Watch, time_limit: float | None = None) -> Outcome:
    question = open_question(book, watch, time_limit)
    watch.say("Reading the scenarios")
    scenarios = read_scenarios(question.tables, question.problem)
    results = compare(question.problem, scenarios, question.solves)
    failures = (f"{result.scenario.name}: {result.why}" for result in results if result.why)
    rough = drafts(result.measures.plan for result in results if result.measures)
    notes = question.notes_with(results[0].measures.plan if results[0].measures else None, *failures, *rough)
    return publish_answer(book, question, compare_answer(results, notes), "compare", notes)
