"""Plans the remaining periods from what really happened."""

import time
from dataclasses import replace

from hscp_excel.errors import refusal
from hscp_excel.features.replan.changes import changed_hand_outs, changed_shipments
from hscp_excel.features.replan.changes_sheet import changes_answer
from hscp_excel.features.replan.last_plan import no_last_plan
from hscp_excel.features.replan.saved_arrivals import read_last_plan
from hscp_excel.features.replan.situation import periods_passed, situation
from hscp_excel.features.replan.steady import steadied
from hscp_excel.features.solve.planner import make_plan
from hscp_excel.features.solve.solve_job import publish_plan
from hscp_excel.outcome import Outcome
from hscp_excel.questions.starts import best_start
from hscp_excel.reading.reader import build_problem, read_tables
from hscp_excel.sheets.book import Book
from hscp_excel.sheets.saved_plan import has_plan
from hscp_excel.sheets.saved_plan.earlier_plans import earlier_plans
from hscp_excel.watch import Watch


def run(book: Book, watch: Watch, time_limit: float | None = None, from_period: int | None = None) -> Outcome:
    started = time.monotonic()
    watch.say("Reading the workbook")
    cells = book.cells()
    tables = read_tables(cells)
    problem = build_problem(tables)
    first = periods_passed(tables, problem, from_period)
    last = read_last_plan(cells, problem, first) if has_plan(cells) else no_last_plan(problem)
    now = situation(tables, problem, last, first)
    if not has_plan(cells) and len(now.actuals.complete_periods) < first:
        raise refusal(
            f"This workbook holds no plan, and Actuals does not cover every period before {first + 1}.",
            'Re-plan the workbook that holds the last plan, often "NAME plan.xlsx", or complete Actuals.',
        )
    earlier = (plan.decisions for plan in earlier_plans(cells, book.path, problem))
    start = best_start(now.problem, [last.decisions, *earlier])
    assert start, "the last plan is always a candidate"
    plan = make_plan(now.problem, watch, time_limit=time_limit, start=start.decisions, started=started)
    plan = steadied(plan, now.start, watch)
    plan = replace(plan, warnings=(*now.notes, *plan.warnings))
    watch.say("Writing the plan")
    shipments = changed_shipments(plan, last, now.actuals)
    answer = changes_answer(plan, shipments, changed_hand_outs(plan, last), now.notes)
    outcome = publish_plan(book, plan, "replan", extra=[answer.sheet])
    message = "\n".join([*answer.lines, outcome.message])
    return replace(outcome, message=message, data={**outcome.data, **answer.data})
