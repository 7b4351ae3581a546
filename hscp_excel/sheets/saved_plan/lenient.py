"""The last plan as its sheets list it, fitted by name to inputs that may have changed since."""

import math
from dataclasses import dataclass

import numpy as np

from hscp_excel.errors import Finding, InputError
from hscp_excel.plan.decisions import Decisions
from hscp_excel.problem.cells import Cells, Value
from hscp_excel.problem.problem import Floats, Problem
from hscp_excel.sheets.saved_plan.rows import (
    SHIPMENTS,
    SUPPLY,
    TRIPS,
    Listed,
    find_listed,
    keyed,
    positions,
)

_INPUT_SHEET = {"route": "Routes", "site": "Sites", "item": "Items"}


@dataclass(frozen=True)
class Unplaced:
    """A row whose route, site, item or period is no longer in the inputs."""

    sheet: str  # Shipments, Trips or Supply drawn
    names: tuple[str, ...]  # as in the sheet's columns, such as From, To, Vehicle, Item
    period: int  # counted from 1
    amount: float
    finding: Finding


def place_rows(cells: Cells, problem: Problem) -> tuple[Decisions, list[Unplaced]]:
    """The rows that have a place, and those that have none. Raises InputError if a row cannot be read."""
    unplaced: list[Unplaced] = []
    unreadable: list[Finding] = []
    shipments, trips, supply = (
        _place(find_listed(cells, listing), problem, unplaced, unreadable)
        for listing in (SHIPMENTS, TRIPS, SUPPLY)
    )
    if unreadable:
        raise InputError(unreadable)
    return Decisions(shipments, trips, supply), unplaced


def _place(listed: Listed, problem: Problem, unplaced: list[Unplaced], unreadable: list[Finding]) -> Floats:
    listing, here = listed.listing, positions(problem)
    values = np.zeros([*(len(here[axis]) for axis in listing.axes), problem.periods])
    seen: dict[tuple[int, ...], int] = {}
    for row, record in listed.records():
        if record["Period"] is None and record[listing.amount] is None:
            continue  # a receipt, in a re-plan
        period, amount = _number(record["Period"]), _number(record[listing.amount])
        if period is None or period < 1 or period % 1:
            unreadable.append(listed.finding(row, "Period", "This is not the number of a period."))
            continue
        if amount is None:
            unreadable.append(listed.finding(row, listing.amount, "This is not a number of zero or more."))
            continue
        at = [here[axis].get(keyed(record[h] for h in headers), -1) for axis, headers in listing.axes.items()]
        if -1 in at or period > problem.periods:
            names = tuple(str(record[name]) for name in listing.names)
            unplaced.append(
                Unplaced(listing.sheet, names, int(period), amount, _lost(listed, row, record, at))
            )
        elif (first := seen.setdefault((*at, int(period)), row)) != row:
            unreadable.append(listed.finding(row, listing.names[0], f"This row repeats row {first + 1}."))
        else:
            values[(*at, int(period) - 1)] = amount
    return values


def _number(value: Value) -> float | None:
    return float(value) if isinstance(value, int | float) and 0 <= value < math.inf else None


def _lost(listed: Listed, row: int, record: dict[str, Value], at: list[int]) -> Finding:
    if -1 not in at:
        return listed.finding(
            row, "Period", "The last plan runs past the last period.", "Raise Periods in Settings."
        )
    axis, headers = list(listed.listing.axes.items())[at.index(-1)]
    name = ", ".join(str(record[header]) for header in headers)
    fix = "Put it back" + (" and close it with Closed from" if axis == "route" else "")
    what = f'The last plan uses "{name}", which is no longer in {_INPUT_SHEET[axis]}.'
    return listed.finding(row, headers[0], what, f"{fix}; or, if it was renamed, rename it here too.")
