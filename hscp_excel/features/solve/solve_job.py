"""Makes the plan and shows it."""

import time
from collections.abc import Sequence
from dataclasses import replace

from hscp_excel.features.solve.planner import make_plan
from hscp_excel.outcome import Outcome
from hscp_excel.plan.plan import Plan
from hscp_excel.reading.reader import build_problem, read_tables
from hscp_excel.sheets.book import Book
from hscp_excel.sheets.layout import Sheet
from hscp_excel.sheets.results import plan_sheets, story
from hscp_excel.sheets.results.identity import plan_id
from hscp_excel.watch import Watch

_ACTUALS_IGNORED = "Solve ignores Actuals and plans every period afresh. Use Re-plan to keep what happened."


def run(book: Book, watch: Watch, time_limit: float | None = None, gap: float | None = None) -> Outcome:
    started = time.monotonic()
    watch.say("Reading the workbook")
    tables = read_tables(book.cells())
    plan = make_plan(build_problem(tables), watch, time_limit=time_limit, gap=gap, started=started)
    if tables["Actuals"].rows:
        plan = replace(plan, warnings=(*plan.warnings, _ACTUALS_IGNORED))
    watch.say("Writing the plan")
    return publish_plan(book, plan)


def publish_plan(book: Book, plan: Plan, label: str = "plan", extra: Sequence[Sheet] = ()) -> Outcome:
    """`extra` sheets go straight after Summary."""
    summary, *rest = plan_sheets(plan)
    path = book.publish([summary, *extra, *rest], label)
    data = {**plan.to_dict(), "plan": plan_id(plan), "saved": path and str(path)}
    lines = [story.headline(plan), f"Cost: {story.cost(plan)}", story.certainty(plan)]
    return Outcome("\n".join(lines), path, tuple(data["warnings"]), data)
