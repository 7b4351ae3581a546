"""When the last plan's shipments arrive, as its Shipments sheet says, whatever Routes says now."""

from dataclasses import replace

import numpy as np

from hscp_excel.errors import InputError
from hscp_excel.features.replan.last_plan import LastPlan, Lost, usual_arrivals
from hscp_excel.problem.cells import Cells
from hscp_excel.problem.problem import Problem
from hscp_excel.sheets.saved_plan.earlier_plans import where_kept
from hscp_excel.sheets.saved_plan.lenient import place_rows
from hscp_excel.sheets.saved_plan.rows import SHIPMENTS, find_listed, keyed, positions
from hscp_excel.sheets.saved_plan.unpacking import figures_of, read_record


def read_last_plan(cells: Cells, problem: Problem, first: int) -> LastPlan:
    """Raises InputError if one of the `first` periods used a route, site or item that is gone."""
    decisions, unplaced = place_rows(cells, problem)
    if findings := [row.finding for row in unplaced if row.period <= first]:
        raise InputError(findings)
    saved = read_record(cells)
    replanned_after, figures = saved.get("past_periods") or 0, next(figures_of(saved, problem))
    if (handed_out := figures.get("handed_out")) is not None:
        decisions = replace(decisions, handed_out=where_kept(handed_out, figures["kept"]))
    due = usual_arrivals(problem)
    receipts, here = np.zeros_like(decisions.shipments), positions(problem)
    for _, record in find_listed(cells, SHIPMENTS).records():
        at = [here[axis].get(keyed(record[h] for h in headers)) for axis, headers in SHIPMENTS.axes.items()]
        period, arrival, received = (record.get(name) for name in ("Period", "Arrival period", "Received"))
        route, item = at
        if route is None or item is None or not isinstance(arrival, int | float) or arrival < 1:
            continue
        if isinstance(period, int | float) and period <= min(arrival, problem.periods):
            due[route, item, int(period) - 1] = int(arrival) - 1
        if isinstance(received, int | float) and received > 0 and arrival <= problem.periods:
            receipts[route, item, int(arrival) - 1] += received
    lost = tuple(Lost(row.names, row.period, row.amount) for row in unplaced if row.sheet == SHIPMENTS.sheet)
    return LastPlan(decisions, due, replanned_after, receipts, lost, handed_out)
