"""Reads the last plan from its record, and from its sheets where the record is of an earlier release."""

import contextlib
from dataclasses import replace

import numpy as np

from hscp_excel.errors import InputError
from hscp_excel.problem.cells import Cells
from hscp_excel.problem.problem import Floats, Ints, Problem
from hscp_excel.questions.history.journal import read_journal
from hscp_excel.questions.history.last_plan import Actuals, LastPlan, Lost, usual_arrivals
from hscp_excel.sheets.saved_plan.earlier_plans import where_kept
from hscp_excel.sheets.saved_plan.lenient import place_rows
from hscp_excel.sheets.saved_plan.rows import SHIPMENTS, Listing, find_listed, keyed, positions
from hscp_excel.sheets.saved_plan.unpacking import figures_of, read_record, saved_terms

_INVENTORY = Listing("Inventory", {"site": ("Site",), "item": ("Item",)}, "Opening")


def read_last_plan(cells: Cells, problem: Problem, first: int) -> LastPlan:
    """Raises InputError if one of the `first` periods used a route, site or item that is gone."""
    decisions, unplaced = place_rows(cells, problem)
    if findings := [row.finding for row in unplaced if row.period <= first]:
        raise InputError(findings)
    saved = read_record(cells)
    passed, figures = saved.get("past_periods") or 0, next(figures_of(saved, problem))
    if (handed_out := figures.get("handed_out")) is not None:
        decisions = replace(decisions, handed_out=where_kept(handed_out, figures["kept"]))
    due, receipts = _arrivals(cells, problem)
    lost = tuple(Lost(row.names, row.period, row.amount) for row in unplaced if row.sheet == SHIPMENTS.sheet)
    periods = saved.get("periods", problem.periods)
    last = LastPlan(decisions, decisions, due, periods, passed, lost=lost, handed_out=handed_out)
    terms = saved_terms(saved, problem)
    # A name that was changed on the plan's sheets, as well as in the inputs, is not in the record.
    routes, items = (decisions.shipments.any(axis=axes) for axes in ((1, 2), (0, 2)))
    if not terms or np.isnan([*terms["transit"][routes, 0], *terms["holding_cost"][items, 0]]).any():
        reported = _from_receipts(decisions.shipments[:, :, :passed], due, receipts)
        return replace(last, reported=reported, terms={"opening_stock": _opening_stock(cells, problem)})
    transit = np.where(np.isnan(terms["transit"]), problem.transit[:, None], terms["transit"])
    due[:] = (np.arange(problem.periods) + transit)[:, None]
    last = replace(last, terms=terms, typed_arrivals=np.nan_to_num(terms["arriving"]))
    if not passed:
        return last
    ordered, reported, typed_arrivals = read_journal(saved["journal"], problem, decisions)
    return replace(last, ordered=ordered, reported=reported, typed_arrivals=typed_arrivals)


def _arrivals(cells: Cells, problem: Problem) -> tuple[Ints, Floats]:
    """As Shipments says, whatever Routes says now: when each is due, and what is received in each period."""
    due, here = usual_arrivals(problem), positions(problem)
    receipts = np.zeros(due.shape)
    for _, record in find_listed(cells, SHIPMENTS).records():
        at = [here[axis].get(keyed(record[h] for h in headers)) for axis, headers in SHIPMENTS.axes.items()]
        period, arrival, received = (record.get(name) for name in ("Period", "Arrival period", "Received"))
        route, item = at
        if route is None or item is None or not isinstance(arrival, int | float) or arrival < 1:
            continue
        if isinstance(period, int | float) and period <= min(arrival, problem.periods):
            due[route, item, int(period) - 1] = int(arrival) - 1
        if isinstance(received, int | float) and received > 0 and arrival <= problem.periods:
            receipts[route, item, int(arrival) - 1] += received
    return due, receipts


def _from_receipts(sent: Floats, due: Ints, receipts: Floats) -> Actuals:
    """Each dispatch takes what came when it was due. The rest goes to the earliest that is still short."""
    actuals, left, periods = Actuals(), receipts.copy(), receipts.shape[2]
    for route, item in np.argwhere(sent.any(axis=2)).tolist():
        shipments = [(route, item, period) for period in np.flatnonzero(sent[route, item]).tolist()]
        for at in shipments:
            arrival = int(due[at])
            came = float(min(sent[at], left[route, item, arrival]) if arrival < periods else sent[at])
            left[route, item, arrival : arrival + 1] -= came
            actuals.dispatched[at], actuals.receipts[at] = float(sent[at]), [(arrival, came)]
        for arrival in np.flatnonzero(left[route, item] > 0).tolist():
            rest = float(left[route, item, arrival])
            before = [at for at in shipments if at[2] <= arrival] or shipments
            for at in before:
                short = actuals.dispatched[at] - sum(quantity for _, quantity in actuals.receipts[at])
                if (came := rest if at is before[-1] else min(rest, short)) > 0:
                    actuals.receipts[at].append((arrival, came))
                    rest -= came
    return actuals


def _opening_stock(cells: Cells, problem: Problem) -> Floats:
    """From Inventory, which leaves out areas, and does not tell apart Stock that arrives in period 1."""
    stock, here = np.full_like(problem.supply, np.nan), positions(problem)
    with contextlib.suppress(InputError):
        for _, record in find_listed(cells, _INVENTORY).records():
            site, item = here["site"].get(keyed([record["Site"]])), here["item"].get(keyed([record["Item"]]))
            opening = record["Opening"] if record["Period"] == 1 else None
            if isinstance(opening, int | float) and site is not None and item is not None:
                stock[site, item] = opening
    stock[(np.asarray(problem.dated_stock) > 0) | problem.incoming.any(axis=2)] = np.nan
    return stock
