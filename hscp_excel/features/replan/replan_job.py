"""Plans the remaining periods from what really happened."""

import time
from dataclasses import replace

from hscp_excel.features.replan.changes import departures
from hscp_excel.features.replan.changes_sheet import changes_answer, same_start
from hscp_excel.features.replan.reconciliation_sheet import reconciliation_sheet
from hscp_excel.features.replan.steadiness_notes import chosen_plan, steadier_plan
from hscp_excel.features.replan.steady import steadied
from hscp_excel.features.replan.what_it_buys import reasons_for
from hscp_excel.features.solve.planner import make_plan
from hscp_excel.features.solve.solve_job import publish_plan
from hscp_excel.model.deadline import Deadline
from hscp_excel.operation.kept_waybills import with_days_and_lots_revised, with_kept_waybills
from hscp_excel.operation.situation import situation
from hscp_excel.outcome import Outcome
from hscp_excel.plan.round_names import with_named_rounds
from hscp_excel.plan.timetable import timetable_effort, with_timetable
from hscp_excel.questions.starts import best_start
from hscp_excel.reading.reader import build_problem, read_tables
from hscp_excel.sheets.book import Book
from hscp_excel.sheets.saved_plan.earlier_plans import earlier_plans
from hscp_excel.watch import Watch

# Shares of the time limit by which each step ends, where there is a plan to keep to.
_SEARCH_ENDS, _STEADYING_ENDS, _REASONS_END = 0.5, 0.9, 0.94


def run(book: Book, watch: Watch, time_limit: float | None = None, from_period: int | None = None) -> Outcome:
    started = time.monotonic()
    watch.say("Reading the workbook")
    cells = book.cells()
    tables = read_tables(cells)
    now = situation(tables, build_problem(tables), from_period)
    problem, last = now.problem, now.last
    limit = problem.settings.time_limit if time_limit is None else time_limit
    steadiness = tables.setting("Steadiness") if last.periods > problem.first_period else 0.0

    def by(share: float) -> Deadline:
        return Deadline(started + share * limit, (watch.stop,))

    earlier = (plan.decisions for plan in earlier_plans(cells, book.path, problem))
    start = best_start(problem, [last.decisions, *earlier])
    assert start, "the last plan is always a candidate"
    for_search = _SEARCH_ENDS * limit if steadiness else limit
    best = make_plan(problem, watch, time_limit=for_search, start=start.decisions, started=started)
    if steadiness:
        watch.say("Keeping to the last plan where that costs little")
    choice = steadied(best, last, steadiness, by(_STEADYING_ENDS))
    plan = chosen_plan(choice, watch)
    used = (waybill.round for waybill in last.register.waybills)
    plan = replace(plan, decisions=with_named_rounds(problem, plan.decisions, last.decisions.rounds, used))
    steadier = steadier_plan(plan, choice) if steadiness else ""
    plan = with_kept_waybills(replace(plan, warnings=(*now.notes, *plan.warnings)), last, now.actuals)
    plan = with_days_and_lots_revised(with_timetable(plan, timetable_effort(limit)), last.register)
    watch.say("Writing the plan")
    reasons = reasons_for(plan, last, by(_REASONS_END))
    upsets = departures(plan, last, now.actuals)
    answer = changes_answer(plan, now, reasons, steadier, upsets)
    accounts = reconciliation_sheet(plan, now, upsets)
    outcome = publish_plan(book, plan, now.log_with(plan), "replan", extra=[answer.sheet, accounts])
    message = "\n".join([*answer.lines, outcome.message])
    warnings = (*same_start(plan, now), *outcome.warnings)
    return replace(outcome, message=message, warnings=warnings, data={**outcome.data, **answer.data})
