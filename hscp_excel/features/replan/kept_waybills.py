"""A movement that has not changed keeps the waybill that partners already hold."""

import re
from dataclasses import replace

import numpy as np

from hscp_excel.features.replan.changes import changed_movements
from hscp_excel.plan.plan import Plan
from hscp_excel.problem.cells import Cells, mark_row
from hscp_excel.questions.history.last_plan import LastPlan
from hscp_excel.sheets.ownership import find_ours
from hscp_excel.sheets.results.identity import axis_names
from hscp_excel.sheets.results.plan_record import RECORD_SHEET
from hscp_excel.sheets.results.waybill_numbers import WaybillNumbers
from hscp_excel.sheets.saved_plan.unpacking import read_record


def with_kept_waybills(plan: Plan, last: LastPlan, cells: Cells) -> Plan:
    grid = find_ours(cells, RECORD_SHEET)
    stamp = str(grid.rows[mark_row(grid) or 0][0]) if grid else ""
    if not (codes := re.findall(r" · Plan (\w{4}-\w{4}) · ", stamp)):
        return plan
    record, problem, names = read_record(cells), plan.problem, axis_names(plan.problem)["route"]
    numbers = WaybillNumbers(
        codes[-1], last.periods, record["names"]["route"], record.get("kept_waybills", ())
    )
    is_kept = (plan.decisions.trips > 0) & ~changed_movements(problem, last, plan.decisions)
    kept = tuple(
        (names[route][0], names[route][1], names[route][2], period + 1, number)
        for route, period in np.argwhere(is_kept).tolist()
        if period >= problem.first_period and (number := numbers.of(names[route], period + 1))
    )
    return replace(plan, kept_waybills=kept)
