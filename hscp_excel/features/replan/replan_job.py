"""Plans the remaining periods from what really happened."""

import time
from dataclasses import replace

from hscp_excel.features.replan.changes import changed_hand_outs, changed_shipments, departures
from hscp_excel.features.replan.changes_sheet import changes_answer
from hscp_excel.features.replan.kept_waybills import with_kept_waybills
from hscp_excel.features.replan.reconciliation_sheet import reconciliation_sheet
from hscp_excel.features.replan.steady import steadied
from hscp_excel.features.replan.what_it_buys import reasons_for
from hscp_excel.features.solve.planner import make_plan
from hscp_excel.features.solve.solve_job import publish_plan
from hscp_excel.model.deadline import Deadline
from hscp_excel.outcome import Outcome
from hscp_excel.questions.history.situation import situation
from hscp_excel.questions.starts import best_start
from hscp_excel.reading.reader import build_problem, read_tables
from hscp_excel.sheets.book import Book
from hscp_excel.sheets.saved_plan.earlier_plans import earlier_plans
from hscp_excel.watch import Watch

# Shares of the time limit by which each step ends, where there is a plan to keep to.
_SEARCH_ENDS, _REPAIR_ENDS, _REASONS_END = 0.6, 0.92, 0.95


def run(book: Book, watch: Watch, time_limit: float | None = None, from_period: int | None = None) -> Outcome:
    started = time.monotonic()
    watch.say("Reading the workbook")
    cells = book.cells()
    tables = read_tables(cells)
    now = situation(tables, build_problem(tables), from_period)
    problem, last = now.problem, now.last
    limit = problem.settings.time_limit if time_limit is None else time_limit
    steadiness = tables.setting("Steadiness") if last.periods > problem.first_period else 0.0
    earlier = (plan.decisions for plan in earlier_plans(cells, book.path, problem))
    start = best_start(problem, [last.decisions, *earlier])
    assert start, "the last plan is always a candidate"
    for_search = limit * (_SEARCH_ENDS if steadiness else 1)
    plan = make_plan(problem, watch, time_limit=for_search, start=start.decisions, started=started)
    plan = steadied(plan, last, steadiness, watch, Deadline(started + _REPAIR_ENDS * limit, (watch.stop,)))
    plan = with_kept_waybills(replace(plan, warnings=(*now.notes, *plan.warnings)), last, cells)
    watch.say("Writing the plan")
    reasons = reasons_for(plan, last, Deadline(started + _REASONS_END * limit, (watch.stop,)))
    shipments, hand_outs = changed_shipments(plan, last), changed_hand_outs(plan, last)
    answer = changes_answer(plan, last, shipments, hand_outs, reasons, now.notes)
    accounts = reconciliation_sheet(plan, now, departures(plan, last, now.actuals))
    outcome = publish_plan(book, plan, "replan", extra=[answer.sheet, accounts])
    message = "\n".join([*answer.lines, outcome.message])
    return replace(outcome, message=message, data={**outcome.data, **answer.data})
