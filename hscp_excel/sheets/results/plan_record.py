"""The hidden sheets that keep plans exactly as they were solved.

A spreadsheet keeps 15 digits of a number and lets anyone change it. A record is JSON, compressed and
written as base 64 text, which passes through any spreadsheet unchanged. Keys are only ever added to it.
"""

import base64
import json
import zlib
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from hscp_excel.plan.areas import without_dust
from hscp_excel.plan.plan import Plan
from hscp_excel.plan.terms import terms_of
from hscp_excel.problem.problem import Floats, Problem
from hscp_excel.sheets.layout import Column, Paragraph, Sheet, Table
from hscp_excel.sheets.results.identity import axis_names, handed_out, plan_figures
from hscp_excel.sheets.results.waybill_numbers import register_of
from hscp_excel.sheets.results.waybill_record import as_record

RECORD_SUFFIX = " record"
RECORD_SHEET = f"Plan{RECORD_SUFFIX}"
RECORD_FORMAT = 1
PIECE = "record:"  # so that no piece starts like a formula or a number
_PIECE_LENGTH = 8000  # some ways of filling a range in Excel fail on longer text


def record_sheet(plan: Plan) -> Sheet:
    problem = plan.problem
    record = {
        "fingerprint": problem.fingerprint,
        "status": str(plan.status),
        "bound": plan.bound,
        "made_at": plan.made_at.isoformat(),
        "stopped_by_user": plan.stopped_by_user,
        "has_stopped_gaining": plan.has_stopped_gaining,
        "warnings": plan.warnings,
        "causes": [asdict(cause) for cause in plan.causes],
        "past_periods": problem.past.periods if problem.past else None,
        "names": axis_names(problem),
        "figures": _figures(plan),
        "calendar": calendar_of(problem),
        "given_up": plan.given_up,
        "periods": problem.periods,
        "waybills": as_record(register_of(plan)),
    }
    past = problem.past
    if not past or past.terms:  # a re-plan of an earlier release, saved again, has none to give
        record["terms"] = {name: _steps(values) for name, values in terms_of(problem).items()}
    if past:
        record |= {
            "spent": {part: paid.tolist() for part, paid in past.spent.items()},
            "journal": past.journal,
        }
    note = "Export, Stress and Re-plan read the plan from this sheet. Do not change or delete it."
    return _packed(RECORD_SHEET, note, record)


def calendar_of(problem: Problem) -> dict[str, str]:
    """The settings that say which days a period's number stands for. Empty with no Start date."""
    start, days = problem.settings.start_date, problem.settings.period_length_days
    length = "month" if problem.timeline.is_monthly else str(days)
    return {"Start date": start.isoformat(), "Period length days": length} if start else {}


def answer_record_sheet(answer: str, plans: Sequence[Plan]) -> Sheet:
    """The plans behind the sheet named `answer`. They all have the same sites, items and routes."""
    record = {"names": axis_names(plans[0].problem), "plans": [_figures(plan) for plan in plans]}
    note = f"Solve and Re-plan may start from these plans, which are behind the figures on {answer}."
    return _packed(f"{answer}{RECORD_SUFFIX}", note, record)


def _packed(name: str, note: str, record: dict[str, Any]) -> Sheet:
    plain = json.dumps({"format": RECORD_FORMAT, **record}, separators=(",", ":"))
    text = base64.b64encode(zlib.compress(plain.encode(), level=3)).decode()
    pieces = [[PIECE + text[start : start + _PIECE_LENGTH]] for start in range(0, len(text), _PIECE_LENGTH)]
    return Sheet(name, [Paragraph(note), Table([Column("Record")], pieces)], hidden=True)


def _steps(values: Floats) -> dict[str, Any]:
    """Only where a figure differs from the period before."""
    changes = np.diff(values, axis=-1, prepend=0) != 0
    return {"at": np.array(np.nonzero(changes)).tolist(), "values": values[changes].tolist()}


def _figures(plan: Plan) -> dict[str, Any]:
    kept = without_dust(plan.ledger.closing - plan.problem.recounted, np.abs(plan.problem.recounted))
    figures = {
        **plan_figures(plan),
        "handed_out": (("site", "item"), handed_out(plan)),
        "kept": (("site", "item"), kept * plan.problem.is_area[:, None, None]),
    }
    return {
        name: {
            "axes": axes,
            "at": np.array(np.nonzero(values)).tolist(),
            "values": values[values != 0].tolist(),
        }
        for name, (axes, values) in figures.items()
    }
