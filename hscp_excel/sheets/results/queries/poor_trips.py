"""Trips that cost much or carry little."""

import numpy as np

from hscp_excel import words
from hscp_excel.plan.haulage import NEARLY_EMPTY, Haulage
from hscp_excel.problem.problem import Flags, Floats, Ints, Problem
from hscp_excel.problem.schema.choices import Measure
from hscp_excel.sheets.layout import Link
from hscp_excel.sheets.results.long_tables import link_to_record, ratio
from hscp_excel.sheets.results.queries.query import MOST_CASES, Query

_DEAR, _ABSURD = 5, 50  # times what a tonne costs in the rest of the plan
_JUST_OVER = 0.05  # of a trip
_NOTICEABLE = 0.01  # of the transport cost


def poor_trips(problem: Problem, haulage: Haulage) -> list[Query]:
    to_come = haulage.period >= problem.first_period
    kg, cost = haulage.load[Measure.KG], haulage.cost
    # A tonne's whole journey is set against one leg, so that a short shuttle is not taken for the norm.
    reaching = np.where(problem.is_area[problem.destination[haulage.route]], np.nan_to_num(kg), 0)
    weighed = np.where(kg > 0, cost, 0)
    usual = ratio(weighed.sum() - weighed, reaching.sum() - reaching)
    times = ratio(ratio(cost, kg), usual.round(12))
    dear, empty = to_come & (times >= _DEAR), to_come & (haulage.fullness < NEARLY_EMPTY - 1e-9)
    dear &= cost[dear].sum() >= _NOTICEABLE * cost.sum()
    queries = []
    if dear.any():
        is_absurd = cost[dear & (times >= _ABSURD)].sum() >= _NOTICEABLE * cost.sum()
        queries.append(_dearest(problem, haulage, dear, 1000 * usual, is_absurd))
    if (empty & ~dear).any():
        queries.append(_nearly_empty(problem, haulage, empty))
    on_last = haulage.fullness * haulage.trips - (haulage.trips - 1)
    is_paid = problem.column("Routes", "Cost per trip", blank=0)[haulage.route] > 0
    if (over := to_come & is_paid & (haulage.trips > 1) & (on_last > 0) & (on_last < _JUST_OVER)).any():
        queries.append(_just_over(problem, haulage, np.flatnonzero(over), on_last))
    return queries


def _dearest(problem: Problem, haulage: Haulage, dear: Flags, usual: np.ndarray, is_grave: bool) -> Query:
    currency, kg, rows = problem.settings.currency, haulage.load[Measure.KG], np.flatnonzero(dear)
    rows = rows[np.argsort(-haulage.cost[rows] / kg[rows], kind="stable")]
    cases = [
        _case(
            problem,
            haulage,
            row,
            f", or {words.money(round(1000 * haulage.cost[row] / kg[row]), currency)} a tonne",
        )
        for row in rows[:MOST_CASES]
    ]
    elsewhere = words.money(float(f"{usual[rows[0]]:.3g}"), currency)
    text = f"{cases[0][1]} The rest of the plan pays about {elsewhere} a tonne."
    if len(rows) > 1:
        text += (
            f" In all, {words.count(haulage.trips[rows].sum(), 'such trip')} carry "
            f"{words.weight(kg[rows].sum())} for {words.money(haulage.cost[rows].sum(), currency)}."
        )
    advice = "If these loads are not worth it, give the vehicle a Minimum load, or lower the Budget."
    return Query("Dearest tonnes", text, advice, cases, len(rows) - len(cases), is_grave)


def _nearly_empty(problem: Problem, haulage: Haulage, empty: Flags) -> Query:
    rows = np.flatnonzero(empty)
    rows = rows[np.argsort(haulage.fullness[rows], kind="stable")]
    cases = [
        _case(problem, haulage, row, f", {words.percent(haulage.fullness[row])} full")
        for row in rows[:MOST_CASES]
    ]
    trips, cost = haulage.trips[rows].sum(), haulage.cost[rows].sum()
    all_trips = haulage.trips[haulage.period >= problem.first_period].sum()
    text = f"{trips:,.0f} of {words.count(all_trips, 'trip')} {'leaves' if trips == 1 else 'leave'}"
    text += " under a quarter full"
    text += f", at a cost of {words.money(cost, problem.settings.currency)}." if cost else "."
    advice = "Trucks that leave together count by their average load. " * bool((haulage.trips > 1).any())
    advice += "Use a smaller vehicle, or give this one a Minimum load."
    advice += " More Stock ahead days let loads be combined." * (problem.settings.format > 1)
    return Query("Near-empty trips", text, advice, cases, len(rows) - len(cases))


def _just_over(problem: Problem, haulage: Haulage, rows: Ints, on_last: Floats) -> Query:
    cases = []
    for row in rows[np.argsort(on_last[rows], kind="stable")][:MOST_CASES]:
        kg = haulage.load[Measure.KG][row] * on_last[row] / (haulage.fullness[row] * haulage.trips[row])
        rest = words.weight(kg) if kg > 0 else f"{words.percent(on_last[row])} of a load"
        remark = f". Without {rest} of it, one of its {haulage.trips[row]:,.0f} trips would not be needed"
        cases.append(_case(problem, haulage, row, remark))
    advice = "If that can wait, leave it behind, and record on Actuals what left."
    return Query("A trip for very little", cases[0][1], advice, cases, len(rows) - len(cases))


def _case(problem: Problem, haulage: Haulage, row: int, remark: str) -> tuple[Link, str]:
    kg, cost = haulage.load[Measure.KG][row], haulage.cost[row]
    made = haulage.rounds[row]
    name = f"Round {made.name}" if made else problem.route_name(haulage.route[row])
    text = f"{name} in period {haulage.period[row] + 1} carries "
    text += words.weight(kg) if kg > 0 else "a load"
    text += f" for {words.money(cost, problem.settings.currency)}" if cost else ""
    return link_to_record("Trips", row), f"{text}{remark}."
