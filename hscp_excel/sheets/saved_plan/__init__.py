"""Reads the latest plan back from the log, with no solve."""

import datetime
from dataclasses import replace

import numpy as np

from hscp_excel import words
from hscp_excel.errors import Finding, InputError
from hscp_excel.operation import snapshots
from hscp_excel.operation.reading_log import read_log
from hscp_excel.operation.snapshots import Snapshot, decisions_in, figures_of, saved_terms
from hscp_excel.plan.audit import audit
from hscp_excel.plan.plan import Plan, Status
from hscp_excel.plan.terms import with_past
from hscp_excel.problem.cells import Cells
from hscp_excel.problem.problem import Floats, Past, Problem
from hscp_excel.reading.records.tables import read_tables
from hscp_excel.sheets.saved_plan.overtyping import find_edits

_CANNOT_BE_FOLLOWED = "This plan was made by an earlier HSCP, and part of it cannot be carried out."


class NoSavedPlan(InputError):
    """The workbook has not been solved."""

    def __init__(self) -> None:
        fix = 'Solve it first. If you have, put "NAME plan.xlsx" back beside it, or open that file.'
        super().__init__([Finding("", "", "This workbook holds no plan.", fix)])


class StalePlan(InputError):
    """The inputs have changed since the workbook was solved."""


def read_plan(cells: Cells, problem: Problem) -> Plan:
    """Raises InputError if it is absent or stale, or if the sheets that show it have been edited."""
    if not (log := read_log(cells)).plans:
        raise NoSavedPlan
    saved = log.latest.snapshot
    made_at = datetime.datetime.fromisoformat(saved["made_at"])

    def how_to_renew() -> str:
        has_begun = saved["past_periods"] or log.has_begun or read_tables(cells)["Actuals"].rows
        return "Re-plan, which keeps what has happened." if has_begun else "Solve again."

    if saved["fingerprint"] != problem.fingerprint:
        what = f"The plan is out of date: the inputs have changed since {words.moment(made_at)}."
        raise StalePlan([Finding("", "", what, how_to_renew())])
    figures = figures_of(saved, problem)
    decisions = decisions_in(figures, figures.get("handed_out"), snapshots.rounds_of(saved, problem))
    decisions = snapshots.with_its_orders(decisions, saved, problem)
    problem = replace(problem, issued_orders=snapshots.orders_in(saved, problem))
    problem = with_past(problem, _past(saved, figures, problem))
    if saved.get("timetable") and not saved.get("waits_for_dated_stock"):
        problem = replace(problem, late_stock=0.0)  # so that an earlier release's times stay as issued
    ledger, breaches = audit(problem, decisions)
    breaches = [breach for breach in breaches if breach.rule not in saved.get("unchecked", ())]
    if broken := [breach for breach in breaches if breach.rule not in saved.get("excused", ())]:
        messages = (f"The saved plan breaks a rule. {breach.message}." for breach in broken)
        raise InputError(Finding("", "", message, how_to_renew()) for message in messages)
    excuses = [f"{_CANNOT_BE_FOLLOWED} {breach.message}. {how_to_renew()}" for breach in breaches[:1]]
    plan = Plan(
        problem,
        decisions,
        ledger,
        Status(saved["status"]),
        made_at=made_at,
        warnings=(*excuses, *saved["warnings"]),
        causes=snapshots.causes_in(saved),
        slots=snapshots.slots_of(saved, problem),
        waybills=log.register(log.latest),
        is_approved=log.approved == log.latest,
        cannot_be_followed=bool(breaches),
        **{name: saved[name] for name in snapshots.AS_THEY_ARE if name in saved},
    )
    if findings := find_edits(cells, plan):
        raise InputError(findings)
    return plan


def _past(saved: Snapshot, figures: dict[str, Floats], problem: Problem) -> Past | None:
    if (periods := saved["past_periods"]) is None:
        return None
    has_passed, given = np.arange(problem.periods) < periods, figures.get("handed_out")
    shipments, trips, supply = (figures[name] * has_passed for name in snapshots.ORDERS)
    given = None if given is None else np.where(has_passed, given, np.inf)
    spent = {part: np.array(paid, dtype=float) for part, paid in saved["spent"].items()}
    past = Past(periods, shipments, trips, supply, figures["receipts"], given, spent=spent)
    past = replace(past, recounted=figures.get("recounted"), confirmed=figures.get("confirmed"))
    past = replace(
        past,
        orders=snapshots.orders_in(saved, problem, slice(saved.get("orders_placed"))),
        payments=tuple(each for each in snapshots.payments_in(saved) if each.period < periods),
    )
    rounds = tuple(each for each in snapshots.rounds_of(saved, problem) if each.period < periods)
    return replace(past, terms=saved_terms(saved, problem), rounds=rounds, picks=snapshots.picks_in(figures))
