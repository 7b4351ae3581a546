"""Lists every problem in the inputs, and says whether the book's plan still fits them."""

from dataclasses import replace

from hscp_excel import words
from hscp_excel.errors import InputError
from hscp_excel.outcome import Outcome
from hscp_excel.reading.reader import read_problem
from hscp_excel.sheets.book import Book
from hscp_excel.sheets.file.saved_book import SavedBook
from hscp_excel.sheets.results.identity import plan_id
from hscp_excel.sheets.results.problems import problems_sheet, verdict
from hscp_excel.sheets.saved_plan import has_plan, read_plan
from hscp_excel.watch import Watch


def run(book: Book, watch: Watch) -> Outcome:
    watch.say("Checking the workbook")
    cells = book.cells()
    problem = read_problem(cells)
    findings = list(problem.warnings)
    sizes = [
        words.count(problem.is_area.sum(), "area"),
        words.count((~problem.is_area).sum(), "other site"),
        words.count(len(problem.items), "item"),
        words.count(len(problem.routes), "route"),
        words.horizon(problem),
    ]
    lines = [f"Read {words.listed(sizes, len(sizes))}."]
    if has_plan(cells):
        try:
            lines.append(f"Plan {plan_id(read_plan(cells, problem))} in this workbook is up to date.")
        except InputError as error:
            findings += [replace(finding, is_warning=True) for finding in error.findings]
    # A saved book that passes needs no second file beside it, unless one was asked for.
    is_quiet = isinstance(book, SavedBook) and book.output is None
    path = None if is_quiet else book.publish([problems_sheet(findings)], "problems")
    return Outcome("\n".join([verdict(findings), *lines]), path, tuple(map(str, findings)))
