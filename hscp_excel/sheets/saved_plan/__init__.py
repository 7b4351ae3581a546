"""Reads a plan back from result sheets, with no solve."""

import datetime
from dataclasses import replace
from typing import Any

import numpy as np

from hscp_excel import words
from hscp_excel.errors import Finding, InputError
from hscp_excel.plan.audit import audit
from hscp_excel.plan.decisions import Decisions
from hscp_excel.plan.plan import Plan, Shortfall, Status
from hscp_excel.plan.terms import with_past
from hscp_excel.problem.cells import Cells
from hscp_excel.problem.problem import Floats, Past, Problem
from hscp_excel.reading.tables import read_tables
from hscp_excel.sheets.ownership import find_ours
from hscp_excel.sheets.results.plan_record import RECORD_SHEET
from hscp_excel.sheets.results.waybill_numbers import first_register
from hscp_excel.sheets.results.waybill_record import from_record
from hscp_excel.sheets.saved_plan.lenient import Unplaced, place_rows
from hscp_excel.sheets.saved_plan.overtyping import find_edits
from hscp_excel.sheets.saved_plan.unpacking import damaged, figures_of, read_record, saved_terms

__all__ = ["NoSavedPlan", "StalePlan", "Unplaced", "has_plan", "place_rows", "read_decisions", "read_plan"]

# Release 0.1.0 cut large packs between trips, and let goods beyond an area's need vanish in a re-plan.
_SINCE_CORRECTED = ("whole packs on a trip", "backlog", "equity")
CANNOT_BE_FOLLOWED = (
    "This plan was made by an earlier HSCP, and part of it cannot be carried out as it stands."
)


class NoSavedPlan(InputError):
    """The workbook has not been solved."""


class StalePlan(InputError):
    """The inputs have changed since the workbook was solved."""


def has_plan(cells: Cells) -> bool:
    return any(find_ours(cells, name) for name in (RECORD_SHEET, "Shipments"))


def read_plan(cells: Cells, problem: Problem) -> Plan:
    """The very plan that the result sheets show. Raises InputError if it is absent, stale or edited."""
    _require_plan(cells)
    record = read_record(cells)
    try:
        made_at = datetime.datetime.fromisoformat(record["made_at"])
        if record["fingerprint"] != problem.fingerprint:
            what = f"The plan is out of date: the inputs have changed since {words.moment(made_at)}."
            raise StalePlan([Finding("", "", what, _how_to_renew(cells, record))])
        (figures,) = figures_of(record, problem)
        decisions = Decisions(
            figures["shipments"], figures["trips"], figures["supply"], figures.get("handed_out")
        )
        problem = with_past(problem, _past(record, figures, problem))
        ledger, breaches = audit(problem, decisions)
        warnings = tuple(record["warnings"])
        is_warned = any(warning.startswith(CANNOT_BE_FOLLOWED) for warning in warnings)  # and saved again
        if is_warned or "handed_out" not in figures:
            excused = [breach for breach in breaches if breach.rule in _SINCE_CORRECTED]
            breaches = [breach for breach in breaches if breach not in excused]
            if excused and not is_warned:
                fix = "Re-plan" if problem.past else "Solve"
                warnings = (f"{CANNOT_BE_FOLLOWED} {excused[0].message}. {fix} again.", *warnings)
        plan = Plan(
            problem,
            decisions,
            ledger,
            Status(record["status"]),
            float(record["bound"]),
            made_at,
            record["stopped_by_user"],
            warnings,
            tuple(Shortfall(**{**c, "obstacles": tuple(c.get("obstacles", ()))}) for c in record["causes"]),
            record.get("has_stopped_gaining", False),
            record.get("given_up", ""),
            from_record(record["waybills"]) if "waybills" in record else None,
        )
        if kept := record.get("kept_waybills"):  # by an earlier release
            plan = replace(plan, waybills=first_register(plan, kept))
    except (KeyError, IndexError, TypeError, ValueError):
        raise damaged() from None
    broken = [
        Finding("", "", f"The saved plan breaks a rule. {b.message}.", _how_to_renew(cells, record))
        for b in breaches
    ]
    if findings := broken or find_edits(cells, plan):
        raise InputError(findings)
    return plan


def read_decisions(cells: Cells, problem: Problem) -> Decisions:
    """What the sheets list, even if the inputs have changed. Raises InputError if a row has no place."""
    _require_plan(cells)
    decisions, unplaced = place_rows(cells, problem)
    if unplaced:
        raise InputError(row.finding for row in unplaced)
    return decisions


def _require_plan(cells: Cells) -> None:
    if not has_plan(cells):
        fix = 'Solve it first. If you have, put "NAME plan.xlsx" back beside it, or open that file.'
        raise NoSavedPlan([Finding("", "", "This workbook holds no plan.", fix)])


def _how_to_renew(cells: Cells, record: dict[str, Any]) -> str:
    has_begun = record["past_periods"] or read_tables(cells)["Actuals"].rows
    return "Re-plan, which keeps what has happened." if has_begun else "Solve again."


def _past(record: dict[str, Any], figures: dict[str, Floats], problem: Problem) -> Past | None:
    if (periods := record["past_periods"]) is None:
        return None
    done = [figures[name].copy() for name in ("shipments", "trips", "supply")]
    for values in done:
        values[..., periods:] = 0
    handed_out = figures.get("handed_out")
    if handed_out is not None:
        handed_out = np.where(np.arange(handed_out.shape[2]) < periods, handed_out, np.inf)
    return Past(
        periods,
        done[0],
        done[1],
        done[2],
        figures["receipts"],
        handed_out,
        recounted=figures.get("recounted"),
        spent={part: np.array(paid, dtype=float) for part, paid in record.get("spent", {}).items()},
        terms=saved_terms(record, problem),
        journal=record.get("journal", {}),
    )
