"""The workbook with its past, as Re-plan and the other questions take it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hscp_excel.errors import Finding, InputError, refusal
from hscp_excel.operation.facts import ACTUALS, OfPeriod
from hscp_excel.operation.last_plan import LastPlan, check_nothing_is_gone, last_plan
from hscp_excel.operation.operation_log import Log
from hscp_excel.operation.past import build_past, with_spending
from hscp_excel.operation.placed_orders import placed_orders
from hscp_excel.operation.reading_log import read_log
from hscp_excel.operation.renames import under_todays_names
from hscp_excel.operation.replay import Actuals, actuals_of
from hscp_excel.operation.snapshots import ORDERS, PLACE, calendar_of, slots_of, snapshot_of
from hscp_excel.operation.sources import corrections as correcting
from hscp_excel.operation.sources.actuals_sheet import ActualsSheet
from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.funding import past_payments
from hscp_excel.plan.identity import Figures
from hscp_excel.plan.plan import Plan
from hscp_excel.plan.terms import on_past_terms, terms_of, with_past
from hscp_excel.plan.waybill_numbers import register_with_lots
from hscp_excel.problem.problem import Floats, Problem
from hscp_excel.problem.schema.choices import Rules
from hscp_excel.reading.records.table import Row
from hscp_excel.reading.records.tables import Tables
from hscp_excel.words import count, listed, number

_NO_RECORD = (
    "The last plan has no record of its needs and prices, so past periods are taken to have had those now "
    "in the workbook. If any has changed, put it back and re-plan the last plan, then change it again."
)
_NO_PLAN = (
    "This workbook holds no plan and no record of its past, so only what is on Actuals counts as having "
    "happened. If it had a plan, stop here: go back to the workbook that holds it, or give it with --plan."
)


@dataclass(frozen=True)
class Situation:
    problem: Problem  # with its past
    log: Log  # with what the workbook now says
    last: LastPlan
    actuals: Actuals
    typed_arrivals: Floats  # Stock with Arrives, as the sheet has it
    notes: Sequence[str]
    corrections: Sequence[correcting.Correction] = ()

    @cached_property
    def assumed(self) -> Floats:
        """As shipments: how much counts as having arrived by now, though no one has said so."""
        first, past = self.problem.first_period, self.problem.past
        arrived = (past.shipments if past else 0.0) * (self.last.due < first)
        for at, arrivals in self.actuals.receipts.items():
            came = sum(quantity for period, quantity in arrivals if period < first)
            arrived[at] = came - self.actuals.confirmed.get(at, 0)
        return arrived.round(6).clip(min=0)

    def log_with(self, plan: Plan) -> Log:
        more: Figures = {"typed arrivals": (PLACE, self.typed_arrivals)}
        for name, axes in ORDERS.items():
            new, old = getattr(plan.decisions, name), getattr(self.last.ordered, name)
            more[f"ordered {name}"] = axes, np.where(plan.problem.is_to_come, new, old)
        return self.log.with_plan(register_with_lots(plan), snapshot_of(plan, more))


def periods_on_record(log: Log, problem: Problem, last: LastPlan) -> int:
    """Up to the last in which anything is said to have left or to have been counted."""
    actuals = actuals_of(log, problem, last, problem.periods)
    accounts = [account for each in actuals.accounts.values() for account in each]
    left = {account.period - 1 for account in accounts if not account.is_assumed}
    # A truck that left early says nothing of the period that it was planned for.
    early = {account.waybill.period - 1 for account in accounts if account.period < account.waybill.period}
    return max(last.past_periods, 1 + max({*left, *(actuals.periods - early)}, default=-1))


def periods_reported(tables: Tables, problem: Problem, log: Log) -> int:
    """How many have passed, going by the workbook alone."""
    log = under_todays_names(log, problem)[0]
    latest, on_record = _latest_row(tables), periods_on_record(log, problem, last_plan(log, problem))
    return max(latest["Period"] if latest else 0, on_record, (problem.settings.replan_from or 1) - 1)


def _latest_row(tables: Tables) -> Row | None:
    """News of an order says nothing of how far the operation has got."""
    rows = (row for row in tables["Actuals"] if row["Period"] and not row["Order"])
    return max(rows, key=lambda row: row["Period"], default=None)


def _periods_passed(tables: Tables, problem: Problem, from_period: int | None, on_record: int) -> int:
    """Raises InputError if this workbook cannot be re-planned from that period."""
    actuals = tables["Actuals"]
    if problem.settings.rules is Rules.PUBLISHED:
        what = "The published rules cannot plan from the middle of an operation."
        raise _of_setting(tables, "Rules", what, "Set Rules to field.")
    latest = _latest_row(tables)
    known = max(latest["Period"] if latest else 0, on_record)
    start = from_period or problem.settings.replan_from or (known and known + 1)
    if not start:
        fix = (
            "Bring in the receipts, record what has moved in Actuals, or fill in Re-plan from in Settings "
            "(--from in a command)."
        )
        raise InputError(actuals.errors) if actuals.errors else refusal("How far has the operation got?", fix)
    if start > problem.periods:
        what = f"There is nothing to plan from period {start}: the last period is {problem.periods}."
        fix = "Choose an earlier period, or raise Periods in Settings."
        if from_period:
            raise refusal(what, fix)
        if problem.settings.replan_from:
            raise _of_setting(tables, "Re-plan from", what, fix)
        raise InputError([actuals.error(latest, "Period", what, "Raise Periods in Settings.")])
    return start - 1


def _of_setting(tables: Tables, name: str, what: str, fix: str) -> InputError:
    return InputError([tables["Settings"].error(tables.setting_row(name), "Value", what, fix)])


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


def situation(
    tables: Tables, problem: Problem, from_period: int | None = None, log: Log | None = None
) -> Situation:
    """By default from the workbook's own log. Raises InputError if the past cannot be told."""
    log, notes = under_todays_names(log or read_log(tables.source), problem)
    last, typed_arrivals = last_plan(log, problem), terms_of(problem)["arriving"]
    first = _periods_passed(tables, problem, from_period, periods_on_record(log, problem, last))
    for name, was in log.held.snapshot["calendar"].items() if first and log.plans else ():
        if calendar_of(problem).get(name, was) != was:
            what = f"{name} was {was} in the last plan, so its periods no longer mean the same days."
            raise _of_setting(tables, name, what, "Put it back. To plan further ahead, raise Periods.")
    check_nothing_is_gone(log, problem, first)
    if first < last.past_periods:
        notes.append(
            f"The last plan had {count(last.past_periods, 'period')} behind it. What it recorded from "
            f"Actuals for period {first + 1} on is dropped, as if it had not happened yet."
        )
        dropped = {f.key for f in log.standing(OfPeriod) if f.source == ACTUALS and f.period > first}
        log = replace(log, facts=tuple(fact for fact in log.facts if fact.key not in dropped))
    sheet = ActualsSheet(tables["Actuals"], problem, last, log, first)
    actuals = actuals_of(sheet.log, problem, last, first)
    if not log.plans and len(actuals.complete_periods) < first:
        what = f"This workbook holds no plan, and Actuals does not cover every period before {first + 1}."
        raise refusal(what, 'Put its last plan, often "NAME plan.xlsx", back beside it, or complete Actuals.')
    notes += _left_too_soon(actuals, first)
    problem = replace(problem, issued_slots=slots_of(log.held.snapshot, problem) if log.plans else ())
    problem = replace(
        problem, issued_lots=last.decisions.picks.shipments if last.decisions.picks and problem.lots else None
    )
    problem = replace(problem, issued_orders=last.orders)
    if not first:
        notes += map(str, _news_of_orders_unused(tables))
        return Situation(problem, sheet.log, last, actuals, typed_arrivals, notes)
    terms, corrections = correcting.past_terms(tables, problem, last, actuals, first)
    if last.past_periods:
        known = actuals_of(log.until(log.held), problem, last, last.past_periods)
        corrections += correcting.corrected_reports(problem, last, known, actuals)
    as_it_was = on_past_terms(problem, terms, first)
    past, assumed = build_past(
        as_it_was, terms, last, actuals, placed_orders(as_it_was, last, sheet.log, first), first
    )
    past, repriced = correcting.at_prices_paid(tables["Actuals"], problem, past, sheet.paid)
    past = with_spending(as_it_was, past)
    past, lapsed = correcting.without_those_who_left(tables["Demand"], problem, past)
    corrections += repriced + lapsed
    if problem.grants:
        past = replace(past, payments=past_payments(Baseline(with_past(problem, past)).idle, last.payments))
    notes += [*assumed, *map(str, (*sheet.warnings, *_people_without_need(tables, problem, last, first)))]
    if "demand" not in last.terms:
        notes.append(_NO_RECORD if log.plans else _NO_PLAN)
    if corrections:
        how_many = count(len(corrections), "correction")
        notes.append(f"The past has {how_many}, which Re-plan lists on Reconciliation.")
    return Situation(with_past(problem, past), sheet.log, last, actuals, typed_arrivals, notes, corrections)


def _news_of_orders_unused(tables: Tables) -> Iterator[Finding]:
    for row in tables["Actuals"]:
        if row["Order"]:
            what = (
                f"The news of {row['Order']} is not used, because a plan from period 1 takes no order as "
                "placed. To use it, re-plan from period 2."
            )
            yield tables["Actuals"].warning(row, "Order", what)


def _left_too_soon(actuals: Actuals, first: int) -> Iterator[str]:
    waiting = (a for at, accounts in actuals.accounts.items() for a in accounts if at[2] >= first)
    if numbers := list(dict.fromkeys(a.waybill.number for a in waiting if a.sent or a.received)):
        yield (
            f"The plan starts again from period {first + 1}, so the reports on {listed(numbers)} wait for "
            "the next re-plan. If Changes alters a load that has left, it is too late for that."
        )
