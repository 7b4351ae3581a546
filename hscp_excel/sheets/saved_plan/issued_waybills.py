"""The waybills of the plan in a workbook, even if the inputs have changed since."""

import re
from collections import defaultdict

from hscp_excel.plan.waybill_register import Register, Waybill
from hscp_excel.problem.cells import Cells, mark_row
from hscp_excel.problem.problem import Problem
from hscp_excel.sheets.ownership import find_ours
from hscp_excel.sheets.results.plan_record import RECORD_SHEET
from hscp_excel.sheets.results.waybill_numbers import Issuer, WaybillNumbers, seed_of
from hscp_excel.sheets.results.waybill_record import from_record
from hscp_excel.sheets.saved_plan.lenient import place_rows
from hscp_excel.sheets.saved_plan.rows import SHIPMENTS
from hscp_excel.sheets.saved_plan.unpacking import damaged, read_record


def issued_waybills(cells: Cells, problem: Problem) -> Register | None:
    """None if there is no plan."""
    if not (grid := find_ours(cells, RECORD_SHEET)):
        return None
    record = read_record(cells)
    try:
        if "waybills" in record:
            return from_record(record["waybills"])
    except (KeyError, TypeError, ValueError):
        raise damaged() from None
    # An earlier release numbered whole movements, from the id that is stamped on the sheet.
    if not (codes := re.findall(r" · Plan (\w{4}-\w{4}) · ", str(grid.rows[mark_row(grid) or 0][0]))):
        return None
    periods, first = record.get("periods", problem.periods), record.get("past_periods") or 0
    numbers = WaybillNumbers(codes[-1], periods, record["names"]["route"], record.get("kept_waybills", ()))
    decisions, unplaced = place_rows(cells, problem)
    waybills = list(Issuer(problem).issue(decisions, numbers, first))
    gone: dict[tuple[tuple[str, ...], int], dict[str, float]] = defaultdict(dict)
    for row in unplaced:
        if row.sheet == SHIPMENTS.sheet and row.period > first:
            gone[row.names[:3], row.period][row.names[3]] = row.amount
    stems = {waybill.number.partition("/")[0] for waybill in waybills}
    for (route, period), load in gone.items():
        if (stem := numbers.stem(route, period)) and stem not in stems:
            waybills.append(Waybill(stem, route, ("", ""), period, period, load))
    return Register((codes[-1],), seed_of(record["figures"]["shipments"]["values"]), tuple(waybills))
