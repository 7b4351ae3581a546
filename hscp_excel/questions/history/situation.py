"""The workbook with its past, as Re-plan and the other questions take it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from hscp_excel.errors import Finding, InputError, refusal
from hscp_excel.plan.terms import on_past_terms, terms_of, with_past
from hscp_excel.problem.problem import Problem
from hscp_excel.problem.schema.choices import Rules
from hscp_excel.questions.history.actuals import read_actuals
from hscp_excel.questions.history.corrections import Correction, at_prices_paid, corrected_reports, past_terms
from hscp_excel.questions.history.journal import write_journal
from hscp_excel.questions.history.last_plan import Actuals, LastPlan, no_last_plan
from hscp_excel.questions.history.past import build_past, with_spending
from hscp_excel.questions.history.plan_followed import read_last_plan
from hscp_excel.reading.tables import Tables
from hscp_excel.sheets.results.plan_record import calendar_of
from hscp_excel.sheets.saved_plan import has_plan
from hscp_excel.sheets.saved_plan.unpacking import read_record
from hscp_excel.words import count, listed, number

_NO_RECORD = (
    "The last plan has no record of its needs and prices, so past periods are taken to have had those now "
    "in the workbook. If any has changed, put it back and re-plan the last plan, then change it again."
)


@dataclass(frozen=True)
class Situation:
    problem: Problem  # with its past
    last: LastPlan
    actuals: Actuals
    corrections: tuple[Correction, ...] = ()
    notes: tuple[str, ...] = ()


def periods_on_record(tables: Tables) -> int:
    return (read_record(tables.source).get("past_periods") or 0) if has_plan(tables.source) else 0


def _periods_passed(tables: Tables, problem: Problem, from_period: int | None) -> int:
    """Raises InputError if this workbook cannot be re-planned from that period."""
    settings, actuals = tables["Settings"], tables["Actuals"]
    if problem.settings.rules is Rules.PUBLISHED:
        what = "The published rules cannot plan from the middle of an operation."
        raise InputError([settings.error(tables.setting_row("Rules"), "Value", what, "Set Rules to field.")])
    latest = max((row for row in actuals if row["Period"]), key=lambda row: row["Period"], default=None)
    known = max(latest["Period"] if latest else 0, periods_on_record(tables))
    start = from_period or problem.settings.replan_from or (known and known + 1)
    if not start:
        fix = "Record what has moved in Actuals, or fill in Re-plan from in Settings (--from in a command)."
        raise InputError(actuals.errors) if actuals.errors else refusal("How far has the operation got?", fix)
    if start > problem.periods:
        what = f"There is nothing to plan from period {start}: the last period is {problem.periods}."
        fix = "Choose an earlier period, or raise Periods in Settings."
        if from_period:
            raise refusal(what, fix)
        if problem.settings.replan_from:
            raise InputError([settings.error(tables.setting_row("Re-plan from"), "Value", what, fix)])
        raise InputError([actuals.error(latest, "Period", what, "Raise Periods in Settings.")])
    return start - 1


def _check_calendar(tables: Tables, problem: Problem) -> None:
    then, now = read_record(tables.source).get("calendar", {}), calendar_of(problem)
    for name in (name for name in then if now.get(name, then[name]) != then[name]):
        what = f"{name} was {then[name]} in the last plan, so its periods no longer mean the same days."
        fix = "Put it back. To plan further ahead, raise Periods."
        raise InputError([tables["Settings"].error(tables.setting_row(name), "Value", what, fix)])


def _people_without_need(tables: Tables, problem: Problem, last: LastPlan, first: int) -> Iterator[Finding]:
    """Summary and the packs count Population, but the goods follow Demand wherever that is typed."""
    if "population" not in last.terms or first >= last.periods:
        return
    sites, ahead = tables["Sites"], slice(first, last.periods)
    typed = {(row["Area"], row["Item"]) for row in tables["Demand"]}
    for at, site in enumerate(problem.sites):
        was, need = last.terms["population"][at, first], problem.demand_at_level[at, :, ahead]
        if not (was > 0 and site.population and site.population != was):
            continue
        is_same = np.isclose(need, last.terms["demand_at_level"][at, :, ahead]).all(axis=1) & need.any(axis=1)
        unchanged = (problem.items[item].name for item in np.flatnonzero(is_same))
        if items := [name for name in unchanged if (site.name, name) in typed]:
            what = (
                f"{site.name} now has {number(site.population)} people, not {number(was)}, but its need for "
                f"{listed(items, 3)} is typed on Demand and has not changed. Change it there too, or the "
                "count of people with a full ration will be wrong."
            )
            yield sites.warning(next(row for row in sites if row["Site"] == site.name), "Population", what)


def situation(tables: Tables, problem: Problem, from_period: int | None = None) -> Situation:
    """Raises InputError if the past cannot be told."""
    cells, first = tables.source, _periods_passed(tables, problem, from_period)
    if first and has_plan(cells):
        _check_calendar(tables, problem)
    last = read_last_plan(cells, problem, first) if has_plan(cells) else no_last_plan(problem)
    reading = read_actuals(tables["Actuals"], problem, last, first)
    actuals = reading.actuals
    if not has_plan(cells) and len(actuals.complete_periods) < first:
        raise refusal(
            f"This workbook holds no plan, and Actuals does not cover every period before {first + 1}.",
            'Put its last plan, often "NAME plan.xlsx", back beside it, or complete Actuals.',
        )
    notes = []
    if first < last.past_periods:
        notes.append(
            f"The last plan had {count(last.past_periods, 'period')} behind it. What it recorded from period "
            f"{first + 1} on is dropped, as if it had not happened yet."
        )
    if not first:
        return Situation(problem, last, actuals, notes=tuple(notes))
    terms, corrections = past_terms(tables, problem, last, actuals, first)
    corrections += corrected_reports(problem, last, actuals)
    as_it_was = on_past_terms(problem, terms, first)
    past, assumed = build_past(as_it_was, terms, last, reading, first)
    past, repriced = at_prices_paid(tables["Actuals"], problem, past, reading.paid)
    past, corrections = with_spending(as_it_was, past), corrections + repriced
    journal = write_journal(problem, past, last.ordered, actuals, terms_of(problem)["arriving"])
    notes += [
        *assumed,
        *map(str, reading.warnings),
        *map(str, _people_without_need(tables, problem, last, first)),
    ]
    if has_plan(cells) and "demand" not in last.terms:
        notes.append(_NO_RECORD)
    if corrections:
        notes.append(
            f"The past has {count(len(corrections), 'correction')}, which Re-plan lists on Reconciliation."
        )
    problem = with_past(problem, replace(past, journal=journal))
    return Situation(problem, last, actuals, tuple(corrections), tuple(notes))
