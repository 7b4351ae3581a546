"""The hidden sheet that keeps the plan exactly as it was solved.

A spreadsheet keeps 15 digits of a number and lets anyone change it. The record is JSON, compressed and
written as base 64 text, which passes through any spreadsheet unchanged. Its keys are part of format 1.
"""

import base64
import json
import zlib
from dataclasses import asdict
from typing import Any

import numpy as np

from hscp_excel.plan.plan import Plan
from hscp_excel.sheets.layout import Column, Paragraph, Sheet, Table
from hscp_excel.sheets.results.identity import axis_names, plan_figures

RECORD_SHEET = "Plan record"
RECORD_FORMAT = 1
PIECE = "record:"  # so that no piece starts like a formula or a number
_PIECE_LENGTH = 8000  # some ways of filling a range in Excel fail on longer text


def record_sheet(plan: Plan) -> Sheet:
    packed = zlib.compress(json.dumps(_record(plan), separators=(",", ":")).encode(), level=3)
    text = base64.b64encode(packed).decode()
    pieces = [[PIECE + text[start : start + _PIECE_LENGTH]] for start in range(0, len(text), _PIECE_LENGTH)]
    note = "Export, Stress and Re-plan read the plan from this sheet. Do not change or delete it."
    return Sheet(RECORD_SHEET, [Paragraph(note), Table([Column("Record")], pieces)], hidden=True)


def _record(plan: Plan) -> dict[str, Any]:
    problem = plan.problem
    return {
        "format": RECORD_FORMAT,
        "fingerprint": problem.fingerprint,
        "status": str(plan.status),
        "bound": plan.bound,
        "made_at": plan.made_at.isoformat(),
        "stopped_by_user": plan.stopped_by_user,
        "warnings": plan.warnings,
        "causes": [asdict(cause) for cause in plan.causes],
        "past_periods": problem.past.periods if problem.past else None,
        "names": axis_names(problem),
        "figures": {
            name: {
                "axes": axes,
                "at": np.array(np.nonzero(values)).tolist(),
                "values": values[values != 0].tolist(),
            }
            for name, (axes, values) in plan_figures(plan).items()
        },
    }
