"""The sheets that show a plan."""

from collections.abc import Sequence
from dataclasses import replace

from hscp_excel.operation.log_storage import RECORD_SHEET
from hscp_excel.operation.operation_log import Log
from hscp_excel.operation.snapshots import snapshot_of
from hscp_excel.plan.identity import stamp
from hscp_excel.plan.plan import Plan
from hscp_excel.plan.rations import rations_of
from hscp_excel.plan.timetable import has_timetable
from hscp_excel.plan.waybill_numbers import register_with_lots
from hscp_excel.sheets.layout import Sheet, Table
from hscp_excel.sheets.results.analysis import ANALYSIS_SHEET, analysis_sheet
from hscp_excel.sheets.results.costs import costs_sheet
from hscp_excel.sheets.results.coverage import coverage_sheet, shortfalls_sheet
from hscp_excel.sheets.results.dispatch import DISPATCH_SHEET, dispatch_sheet
from hscp_excel.sheets.results.dispatch_charts import CHARTS_SHEET, charts_sheet
from hscp_excel.sheets.results.fleet_hours import FLEET_SHEET, fleet_sheet
from hscp_excel.sheets.results.grant_spending import GRANTS_SHEET, grants_sheet
from hscp_excel.sheets.results.hand_outs import HAND_OUTS_SHEET, HandOuts
from hscp_excel.sheets.results.lot_sheets import EXPIRY_SHEET, LOTS_SHEET, expiry_sheet, lots_sheet
from hscp_excel.sheets.results.movements import (
    ROUNDS_SHEET,
    inventory_sheet,
    rounds_sheet,
    shipments_sheet,
    trips_sheet,
)
from hscp_excel.sheets.results.orders_sheet import ORDERS_SHEET, orders_sheet
from hscp_excel.sheets.results.pipeline_sheet import PIPELINE_SHEET, pipeline_sheet, pipelines_by_urgency
from hscp_excel.sheets.results.plan_record import record_sheet
from hscp_excel.sheets.results.problems import failure_sheet, problems_sheet
from hscp_excel.sheets.results.queries import QUERIES_SHEET, queries_on, queries_sheet
from hscp_excel.sheets.results.stock_cover import COVER_SHEET, cover_sheet
from hscp_excel.sheets.results.summary import OVERVIEW_SHEET, overview_sheet, summary_sheet
from hscp_excel.sheets.styles import PALETTE

__all__ = ["PLAN_SHEETS", "failure_sheet", "holds_plan", "plan_sheets", "problems_sheet"]

_, _ORANGE, _GREEN, _PINK, _BLUE, _, _GREY, _ = PALETTE
# Tabs are ordered and coloured by who reads them: the signer, the buyer, the dispatcher, stores and analysts.
_BY_READER = {
    _GREEN: ("Summary", QUERIES_SHEET, OVERVIEW_SHEET, "Coverage", "Shortfalls"),
    # Supply drawn is what earlier releases had for Orders.
    _ORANGE: (ORDERS_SHEET, "Supply drawn", PIPELINE_SHEET, GRANTS_SHEET, "Costs"),
    _BLUE: ("Shipments", LOTS_SHEET, "Trips", ROUNDS_SHEET, DISPATCH_SHEET, CHARTS_SHEET, FLEET_SHEET),
    _PINK: (HAND_OUTS_SHEET, "Inventory", COVER_SHEET, EXPIRY_SHEET),
    _GREY: (ANALYSIS_SHEET, "Problems", RECORD_SHEET),
}
_TAB_COLOURS = {name: colour for colour, names in _BY_READER.items() for name in names}
# Those that go out of date together. Problems is not one: every run writes it afresh.
PLAN_SHEETS = tuple(name for name in _TAB_COLOURS if name != "Problems")
_ONLY_WITH_ROWS = {QUERIES_SHEET, "Shortfalls", ORDERS_SHEET, "Trips", FLEET_SHEET, "Inventory", "Problems"}


def holds_plan(sheets: Sequence[Sheet]) -> bool:
    return any(sheet.name == PLAN_SHEETS[0] for sheet in sheets)


def plan_sheets(plan: Plan, log: Log | None = None) -> list[Sheet]:
    """`log` ends with this plan. By default it has nothing else."""
    queries, rations, pipelines = queries_on(plan), rations_of(plan.ledger), pipelines_by_urgency(plan)
    sheets = [
        summary_sheet(plan, queries, rations, pipelines),
        queries_sheet(queries),
        overview_sheet(plan, rations),
        orders_sheet(plan),
        *([pipeline_sheet(plan, pipelines)] if plan.problem.follows_format_3 else []),
        *([grants_sheet(plan)] if plan.problem.grants else []),
        shipments_sheet(plan),
        *([lots_sheet(plan)] if plan.problem.lots else []),
        trips_sheet(plan),
        *([rounds_sheet(plan)] if plan.decisions.rounds else []),
        *([dispatch_sheet(plan)] if has_timetable(plan.problem) else []),
        *([charts_sheet(plan)] if plan.dispatch.duties else []),
        fleet_sheet(plan),
        HandOuts(plan).sheet(),
        coverage_sheet(plan),
        *([cover_sheet(plan)] if plan.problem.buffer.any() else []),
        *([expiry_sheet(plan)] if plan.ledger.expired.any() else []),
        shortfalls_sheet(plan),
        inventory_sheet(plan),
        costs_sheet(plan),
        analysis_sheet(plan),
        problems_sheet(plan.problem.warnings),
        record_sheet(log or Log().with_plan(register_with_lots(plan), snapshot_of(plan))),
    ]
    return [
        replace(sheet, stamp=stamp(plan), tab_colour=_TAB_COLOURS[sheet.name], is_empty=_is_empty(sheet))
        for sheet in sorted(sheets, key=lambda sheet: list(_TAB_COLOURS).index(sheet.name))
    ]


def _is_empty(sheet: Sheet) -> bool:
    has_rows = any(isinstance(block, Table) and len(block.rows) for block in sheet.blocks)
    return sheet.name in _ONLY_WITH_ROWS and not has_rows
