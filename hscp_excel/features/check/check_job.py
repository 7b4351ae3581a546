"""Lists every problem in the inputs, plays them back, and says whether the book's plan still fits them."""

from dataclasses import replace

from hscp_excel import words
from hscp_excel.errors import InputError
from hscp_excel.features.check.read_back import read_back_sheet
from hscp_excel.operation.reading_log import has_plan
from hscp_excel.outcome import Outcome
from hscp_excel.plan.identity import plan_id
from hscp_excel.reading.reader import build_problem, read_tables
from hscp_excel.sheets.book import Book
from hscp_excel.sheets.results.problems import problems_sheet, verdict
from hscp_excel.sheets.saved_plan import read_plan
from hscp_excel.watch import Watch


def run(book: Book, watch: Watch) -> Outcome:
    watch.say("Checking the workbook")
    cells = book.cells()
    tables = read_tables(cells)
    problem = build_problem(tables)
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
    sheets = [read_back_sheet(tables, problem), problems_sheet(findings)]
    path = book.publish(sheets[::-1] if findings else sheets, "check")  # the first is the one shown
    return Outcome("\n".join([verdict(findings), *lines]), path, tuple(map(str, findings)))
