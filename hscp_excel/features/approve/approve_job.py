"""Records the approval in the log. The plan itself does not change."""

from hscp_excel.operation.facts import Approved
from hscp_excel.operation.reading_log import read_log
from hscp_excel.outcome import Outcome
from hscp_excel.questions.question import BEHIND_ACTUALS, is_behind_actuals
from hscp_excel.reading.reader import build_problem, read_tables
from hscp_excel.sheets.book import Book
from hscp_excel.sheets.file.plan_beside import as_the_latest
from hscp_excel.sheets.results.plan_record import record_sheet
from hscp_excel.sheets.saved_plan import read_plan
from hscp_excel.watch import Watch

_NEW_OPERATION = (
    "Solve made this plan afresh, so it begins a new operation. Nothing that happened before it counts."
)


def run(book: Book, watch: Watch) -> Outcome:
    watch.say("Reading the plan")
    tables = read_tables(book.cells())
    plan, log = read_plan(tables.source, build_problem(tables)), read_log(tables.source)
    name, is_new = log.latest.plan_id, log.line_of(log.latest)[0] != log.line_of(log.held)[0]
    warnings = [_NEW_OPERATION] if is_new else [BEHIND_ACTUALS] * is_behind_actuals(tables, plan)
    if plan.is_draft:
        warnings.append(f"It was a draft, but its packs will not say so. {plan.possible_gain.sentence()}")
    approved = as_the_latest(log.adding([Approved(log.latest.number)]), book.path)
    path = book.publish([record_sheet(approved)], "approve")
    lines = (
        f"Plan {name} is approved.",
        "Press Export, and send the packs. Later changes are set against this plan.",
    )
    data = {"plan": name, "warnings": warnings, "saved": path and str(path)}
    return Outcome("\n".join(lines), path, tuple(warnings), data)
