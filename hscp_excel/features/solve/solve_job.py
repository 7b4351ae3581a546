"""Makes the plan and shows it."""

import contextlib
import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from hscp_excel.errors import InputError
from hscp_excel.features.solve.planner import make_plan
from hscp_excel.operation.operation_log import Log
from hscp_excel.operation.reading_log import read_log
from hscp_excel.operation.snapshots import snapshot_of
from hscp_excel.outcome import Outcome
from hscp_excel.plan.identity import plan_id
from hscp_excel.plan.plan import Plan
from hscp_excel.plan.rations import rations_of
from hscp_excel.plan.waybill_numbers import register_with_lots
from hscp_excel.questions.starts import best_start
from hscp_excel.reading.reader import build_problem, read_tables
from hscp_excel.rules.model_file import write_model
from hscp_excel.sheets.book import Book
from hscp_excel.sheets.file.plan_beside import as_the_latest
from hscp_excel.sheets.layout import Sheet
from hscp_excel.sheets.results import plan_sheets, story
from hscp_excel.sheets.results.people_served import full_rations
from hscp_excel.sheets.results.queries import queries_on
from hscp_excel.sheets.saved_plan.earlier_plans import earlier_plans
from hscp_excel.watch import Watch

_ACTUALS_IGNORED = "Solve ignores Actuals and plans every period afresh. Use Re-plan to keep what happened."
_PAST_KEPT = (
    "This operation has begun, but Solve plans every period afresh. The record of the past is kept, and "
    "Re-plan goes on from the plan that partners hold. To start a new operation instead, approve this plan."
)


def run(
    book: Book,
    watch: Watch,
    time_limit: float | None = None,
    gap: float | None = None,
    model_file: Path | None = None,
) -> Outcome:
    started = time.monotonic()
    watch.say("Reading the workbook")
    cells = book.cells()
    tables = read_tables(cells)
    problem = build_problem(tables)
    notes: tuple[str, ...] = ()
    if model_file:
        watch.say("Writing the model")
        paused = time.monotonic()
        notes = write_model(problem, model_file)
        started += time.monotonic() - paused  # asking for the model must not shorten the search
    earlier = earlier_plans(cells, book.path, problem)
    start = best_start(problem, [plan.decisions for plan in earlier])
    plan = make_plan(
        problem,
        watch,
        time_limit=time_limit,
        gap=gap,
        start=start.decisions if start else None,
        started=started,
    )
    log = Log()
    with contextlib.suppress(InputError):  # Solve is the way out of a damaged log
        log = kept if (kept := read_log(cells)).has_begun else log
    if log.plans or tables["Actuals"].rows:
        plan = replace(plan, warnings=(*plan.warnings, _PAST_KEPT if log.plans else _ACTUALS_IGNORED))
    watch.say("Writing the plan")
    outcome = publish_plan(book, plan, log.with_plan(register_with_lots(plan), snapshot_of(plan)))
    if start:
        origin = f"The search started from {earlier[start.position].source}."
        outcome = replace(outcome, message=f"{outcome.message}\n{origin}")
    warnings = (*outcome.warnings, *notes)  # notes on the model's file stay off the plan's sheets
    return replace(outcome, warnings=warnings, data={**outcome.data, "warnings": list(warnings)})


def publish_plan(
    book: Book, plan: Plan, log: Log, label: str = "plan", extra: Sequence[Sheet] = ()
) -> Outcome:
    """`extra` sheets go straight after Summary."""
    summary, *rest = plan_sheets(plan, as_the_latest(log, book.path))
    path = book.publish([summary, *extra, *rest], label)
    data = {**plan.to_dict(), "plan": plan_id(plan), "saved": path and str(path)}
    return Outcome("\n".join(filter(None, _lines(plan))), path, tuple(data["warnings"]), data)


def _lines(plan: Plan) -> list[str]:
    return [
        "DRAFT: " * plan.is_draft + story.headline(plan),
        full_rations(rations_of(plan.ledger)),
        f"Cost: {story.cost(plan)}",
        story.certainty(plan),
        *(f"Before you sign: {query.text}" for query in queries_on(plan) if query.is_grave),
    ]
