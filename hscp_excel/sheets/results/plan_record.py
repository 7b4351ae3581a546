"""The hidden sheets: the operation's log, and the plans behind an answer."""

from collections.abc import Sequence
from typing import Any

from hscp_excel.operation.log_storage import RECORD_SHEET, RECORD_SUFFIX, as_record, pieces_of
from hscp_excel.operation.operation_log import Log
from hscp_excel.operation.snapshots import figures_record, rounds_record
from hscp_excel.plan.name_lookup import axis_names
from hscp_excel.plan.plan import Plan
from hscp_excel.sheets.layout import Column, Paragraph, Sheet, Table


def record_sheet(log: Log) -> Sheet:
    note = "This sheet holds the plan and all that has happened so far. Do not change or delete it."
    return _packed(RECORD_SHEET, note, as_record(log))


def answer_record_sheet(answer: str, plans: Sequence[Plan]) -> Sheet:
    """The plans behind the sheet named `answer`. They all have the same sites, items and routes."""
    record: dict[str, Any] = {
        "names": axis_names(plans[0].problem),
        "plans": [figures_record(plan) for plan in plans],
    }
    record["rounds"] = [rounds_record(plan) for plan in plans]
    note = f"Solve and Re-plan may start from these plans, which are behind the figures on {answer}."
    return _packed(f"{answer}{RECORD_SUFFIX}", note, record)


def _packed(name: str, note: str, record: dict[str, Any]) -> Sheet:
    pieces = [[piece] for piece in pieces_of(record)]
    return Sheet(name, [Paragraph(note), Table([Column("Record")], pieces)], hidden=True)
