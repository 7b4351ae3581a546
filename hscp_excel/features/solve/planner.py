"""One solve as a user asks for it: the plan, and why each shortfall remains, within one time limit."""

import time
from dataclasses import replace

from hscp_excel.errors import refusal
from hscp_excel.features.solve.overrides_cost import overrides_cost
from hscp_excel.plan.decisions import Decisions
from hscp_excel.plan.plan import Plan
from hscp_excel.plan.timetable import timetable_effort, with_timetable
from hscp_excel.problem.problem import Problem
from hscp_excel.search.find_plan import find_plan
from hscp_excel.search.tuning import SHARE_WITHOUT_OVERRIDES
from hscp_excel.shortfalls import find_shortfalls
from hscp_excel.watch import Watch

# Writing the results takes about as long as this many readings of the inputs, on any machine.
_WRITING_PER_READING = 3.0
_LEAST_SHARE_FOR_SEARCH = 0.4  # of the limit, however slow the reading was


def make_plan(
    problem: Problem,
    watch: Watch,
    *,
    time_limit: float | None = None,
    gap: float | None = None,
    start: Decisions | None = None,
    started: float | None = None,
) -> Plan:
    """`started` is time.monotonic() before the workbook was read, so that reading and writing count too."""
    if time_limit is not None and not 0 <= time_limit < float("inf"):
        raise refusal(f"The time limit is {time_limit}.", "Give a number of seconds, 0 or more.")
    if gap is not None and not 0 <= gap <= 1:
        raise refusal(f"The gap is {gap}.", "Give a share from 0 to 1, such as 0.005.")
    limit = problem.settings.time_limit if time_limit is None else time_limit
    reading = 0.0 if started is None else time.monotonic() - started
    for_causes = max(0.3, 0.05 * limit)
    for_search = 0.95 * limit - reading - min(_WRITING_PER_READING * reading, limit / 2)
    seconds = max(for_search, _LEAST_SHARE_FOR_SEARCH * limit)
    without = SHARE_WITHOUT_OVERRIDES * seconds * bool(problem.overrides)
    plan = find_plan(problem, watch, time_limit=seconds - without, gap=gap, start=start)
    if problem.overrides and not plan.stopped_by_user:
        plan = replace(plan, overrides_cost=overrides_cost(plan, watch, without))
    plan = with_timetable(plan, timetable_effort(limit))
    return replace(plan, causes=find_shortfalls(plan, watch, for_causes))
