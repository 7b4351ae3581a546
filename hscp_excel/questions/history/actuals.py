"""The Actuals sheet, as the shipments and counts that it records."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from hscp_excel.errors import Finding, InputError
from hscp_excel.problem.problem import Problem
from hscp_excel.questions.history.last_plan import Actuals, LastPlan, Shipment
from hscp_excel.reading.table import Row, Table
from hscp_excel.reading.text import listed
from hscp_excel.words import number

PAID = "Transport cost"
_A_FEW = 0.25  # of a period's shipments: rows for fewer, with a mishap among them, are no full list
_NAMING = {"Period", "From", "To", "Vehicle", "Waybill"}


class Reading(NamedTuple):
    actuals: Actuals  # with what earlier re-plans recorded
    spoken_of: set[int]  # the periods that have rows
    warnings: list[Finding]
    paid: dict[tuple[int, int], Row]  # by route and period: the rows with a Transport cost


def read_actuals(table: Table, problem: Problem, last: LastPlan, first: int) -> Reading:
    """`first` periods have passed. Raises InputError with every mistake."""
    reader, waiting = _Reader(table, problem, last, first), _under_way(table, last, first)
    for row in table:
        if not row.wrong and row not in waiting:
            reader.place(row)
    if numbers := dict.fromkeys(row["Waybill"] for row in waiting if row["Waybill"]):
        what = (
            f"Period {first + 1} is planned again, so its rows for {listed(list(numbers))} wait for the next "
            "re-plan. If Changes alters a load that has left, it is too late for that."
        )
        reader.warnings.append(table.warning(waiting[0], "Period", what))
    for shipment, rows in (reader.whole_loads | reader.shipments).items():
        reader.record(shipment, rows)
    if reader.errors:
        raise InputError(dict.fromkeys(reader.errors))  # a whole load has the same mistake for each item
    # A row about a period that is already on record corrects its own shipment, and no other.
    periods = {at[2] for at in reader.shipments if at[2] >= last.past_periods} - reader.rest_as_planned
    listing = {period for period in sorted(periods) if reader.is_listed_in_full(period)}
    actuals = reader.actuals
    actuals.complete_periods = (actuals.complete_periods | listing) - reader.rest_as_planned
    for route, _, period in reader.whole_loads | reader.shipments:
        if reader.has_changed(route, period):
            actuals.trips.pop((route, period), None)
    actuals.trips |= reader.trips
    return Reading(actuals, {row["Period"] - 1 for row in table}, reader.warnings, reader.paid)


def has_barely_begun(rows: Iterable[Mapping[str, Any]], last: LastPlan, period: int) -> bool:
    """Whether these rows of Actuals, all of that period, tell of only its first few shipments."""
    told = {tuple(map(row.get, ("From", "To", "Vehicle", "Item"))) for row in rows if row.get("Waybill")}
    return len(told) < _A_FEW * int(np.count_nonzero(last.ordered.shipments[:, :, period : period + 1]))


def _under_way(table: Table, last: LastPlan, first: int) -> list[Row]:
    """The first trucks of a week may be reported before the rest of it is planned again."""
    rows = [row for row in table if not row.wrong and row["Period"] == first + 1]
    named = [row for row in rows if row.typed.keys() != {"Period"}]
    are_waybills = bool(named) and all(row["Waybill"] for row in named)
    return rows if are_waybills and has_barely_begun((row.typed for row in rows), last, first) else []


class _Reader:
    def __init__(self, table: Table, problem: Problem, last: LastPlan, first: int) -> None:
        self.table, self.problem, self.last, self.first = table, problem, last, first
        self.errors, before = list(table.errors), last.reported
        self.actuals = Actuals(
            {at: sent for at, sent in before.dispatched.items() if at[-1] < first},
            {at: came for at, came in before.receipts.items() if at[-1] < first},
            {at: made for at, made in before.trips.items() if at[-1] < first},
            {at: found for at, found in before.counts.items() if at[-1] < first},
            {period for period in before.complete_periods if period < first},
        )
        self.warnings: list[Finding] = []
        self.shipments: dict[Shipment, list[Row]] = {}
        self.whole_loads: dict[Shipment, list[Row]] = {}
        self.trips: dict[tuple[int, int], int] = {}
        self.paid: dict[tuple[int, int], Row] = {}
        self.rest_as_planned: set[int] = set()
        self.sites = {site.name: index for index, site in enumerate(problem.sites)}
        self.items = {item.name: index for index, item in enumerate(problem.items)}
        self.routes: dict[tuple[str, str], dict[str, int]] = {}
        for index, route in enumerate(problem.routes):
            ends = problem.sites[route.origin].name, problem.sites[route.destination].name
            self.routes.setdefault(ends, {})[problem.vehicles[route.vehicle].name] = index

    def refuse(self, row: Row, column: str, what: str, fix: str) -> None:
        self.errors.append(self.table.error(row, column, what, fix))

    def has_changed(self, route: int, period: int) -> bool:
        """Whether the load is no longer the one for which trips are on record."""
        before = self.last.decisions.shipments[route, :, period].tolist()
        return any(
            self.actuals.dispatched.get((route, item, period), was) != was for item, was in enumerate(before)
        )

    def is_listed_in_full(self, period: int) -> bool:
        """Whether the period's rows are a list of all that left, and not just news of mishaps."""
        listed = [
            at
            for at, rows in self.shipments.items()
            if at[2] == period and (any(row["Dispatched"] for row in rows) or self._is_as_planned(at))
        ]
        planned = np.count_nonzero(self.last.ordered.shipments[:, :, period])
        if len(listed) >= _A_FEW * planned or all(map(self._is_as_planned, listed)):
            return bool(listed)
        what = (
            f"Period {period + 1} has rows for only {len(listed):,} of its {planned:,} planned shipments, so "
            "the rest are taken as sent. For a load that did not leave, type 0 under Dispatched."
        )
        self.warnings.append(self.table.warning(self.shipments[listed[0]][0], "Dispatched", what))
        return False

    def _is_as_planned(self, shipment: Shipment) -> bool:
        return self.actuals.receipts[shipment] == [(int(self.last.due[shipment]), self._sent(shipment))]

    def place(self, row: Row) -> None:
        period = row["Period"] - 1
        if period >= self.first:
            what = f"These goods left in period {period + 1}, but the re-plan starts in {self.first + 1}."
            fix = f"Re-plan from period {period + 2} or later, or remove the row."
            if row["Counted"] is not None:
                what = f"This count is for the end of period {period + 1}, which has not come yet."
                fix = f"A count at the start of a period belongs to the one before. {fix}"
            self.refuse(row, "Period", what, fix)
        elif row.typed.keys() == {"Period"}:
            self.rest_as_planned.add(period)
        elif row["Counted"] is not None:
            self._count(row, period)
        elif (route := self._route(row, period)) is not None:
            self._trips(route, period, row)
            if PAID in row.typed:
                self._paid(route, period, row)
                if row.typed.keys() <= {*_NAMING, PAID}:
                    return
            if row["Item"] is None:
                self._whole_load(row, route, period)
            else:
                self.shipments.setdefault((route, self.items[row["Item"]], period), []).append(row)

    def _count(self, row: Row, period: int) -> None:
        fix = "A count has a row of its own, with only Period, From, Item and Counted."
        if blank := [name for name in ("From", "Item") if row[name] is None]:
            self.refuse(row, blank[0], f"{blank[0]} is blank.", fix)
        elif more := [name for name in row.typed if name not in ("Period", "From", "Item", "Counted")]:
            self.refuse(row, more[0], f"This row has both Counted and {more[0]}.", fix)
        else:
            self.actuals.counts[self.sites[row["From"]], self.items[row["Item"]], period] = row["Counted"]

    def _route(self, row: Row, period: int) -> int | None:
        vehicles = self.routes.get((row["From"], row["To"]), {})
        items = range(len(self.items)) if row["Item"] is None else [self.items[row["Item"]]]
        if row["Vehicle"] is None:
            for wanted in (items, range(len(self.items))):
                used = {v: r for v, r in vehicles.items() if any(self._sent((r, i, period)) for i in wanted)}
                if used:
                    vehicles = used
                    break
        if blank := [name for name in ("From", "To") if row[name] is None]:
            self.refuse(row, blank[0], f"{blank[0]} is blank.", "Fill in From and To.")
        elif row["Vehicle"] is None and len(vehicles) > 1:
            what = f"{row['From']} to {row['To']} is served by {listed(vehicles)}."
            self.refuse(row, "Vehicle", what, "Say which was used.")
        elif (route := vehicles.get(row["Vehicle"] or next(iter(vehicles), ""))) is None:
            by = f" by {row['Vehicle']}" if row["Vehicle"] else ""
            fix = f"Add it there. To keep it out of the new plan, set its Closed from to {self.first + 1}."
            self.refuse(row, "To", f"Routes has no row from {row['From']} to {row['To']}{by}.", fix)
        else:
            return route
        return None

    def _sent(self, shipment: Shipment) -> float:
        """What a blank Dispatched means."""
        return self.last.reported.dispatched.get(shipment) or float(self.last.ordered.shipments[shipment])

    def _whole_load(self, row: Row, route: int, period: int) -> None:
        load = {item: sent for item in range(len(self.items)) if (sent := self._sent((route, item, period)))}
        if row["Dispatched"] or row["Received"] or row.typed.keys() <= _NAMING:
            fix = (
                "Name the item. For a whole load, type 0 under Dispatched or Received, or an Arrival period."
            )
            self.refuse(row, "Item", "Item is blank.", fix)
        elif not load:
            what = f"The last plan sends nothing from {row['From']} to {row['To']} in period {period + 1}."
            self.refuse(row, "Period", what, "Check the Period, or name the Item and fill in Dispatched.")
        elif any((route, item, period) in self.whole_loads for item in load):
            self.refuse(row, "Item", "Another row is about this whole load.", "Give each item its own rows.")
        made, planned = row["Trips made"], self.last.ordered.trips[route, period]
        for item in load:
            part = row
            if row["Dispatched"] is None and made is not None and made < planned:
                share = float(self.last.ordered.shipments[route, item, period] * made / planned)
                pack = self.problem.pack[item]
                part = row.changed(
                    {"Dispatched": float(np.floor(share / pack + 1e-9) * pack) if pack else share}
                )
            self.whole_loads[route, item, period] = [part]

    def record(self, shipment: Shipment, rows: list[Row]) -> None:
        typed = [row["Dispatched"] for row in rows if row["Dispatched"] is not None]
        sent = sum(typed) if typed else self._sent(shipment)
        if not typed and not sent:
            what = "The last plan has no such shipment, so what left is not known."
            return self.refuse(rows[0], "Dispatched", what, "Fill in Dispatched, or check the Period.")
        left = sent - sum(row["Received"] or 0 for row in rows)
        if left < -1e-9 * sent:
            what = (
                f"{number(sent - left)} were received, but only {number(sent)} left. Both are taken as typed."
            )
            self.warnings.append(self.table.warning(rows[-1], "Received", what))
        receipts, is_by_trip = [], len(typed) == len(rows)
        for row in sorted(rows, key=lambda row: row["Dispatched"] is None):
            received = row["Received"]
            if is_by_trip:  # each row stands alone
                received = row["Dispatched"] if received is None else received
                left = row["Dispatched"] - received
            elif received is None:
                received = max(0.0, left if row["Dispatched"] is None else min(left, row["Dispatched"]))
                left -= received
            receipts.append((self._arrival(shipment, row, is_short=left > 1e-9 * sent), received))
        self.actuals.dispatched[shipment], self.actuals.receipts[shipment] = sent, receipts
        return None

    def _arrival(self, shipment: Shipment, row: Row, is_short: bool) -> int:
        if row["Arrival period"] is not None:
            if row["Arrival period"] < row["Period"]:
                what = f"The goods arrive in period {row['Arrival period']}, before they leave."
                self.refuse(row, "Arrival period", what, "Correct one of the two periods.")
            return int(row["Arrival period"]) - 1
        due = int(self.last.due[shipment])
        if due >= self.first and is_short and row["Received"] is not None:
            fix = "If they are on the road, leave Received blank. If lost, fill in Arrival period."
            self.refuse(row, "Received", f"These goods are not due until period {due + 1}.", fix)
        return due

    def _paid(self, route: int, period: int, row: Row) -> None:
        if (other := self.paid.setdefault((route, period), row)[PAID]) != row[PAID]:
            what = f"Another row gives {number(other)} for this route and period."
            self.refuse(row, PAID, what, "Type the cost of all its trips together, on one row.")

    def _trips(self, route: int, period: int, row: Row) -> None:
        made = row["Trips made"]
        if made is not None and self.trips.setdefault((route, period), made) != made:
            what = f"Another row gives {self.trips[route, period]} trips for this route and period."
            self.refuse(row, "Trips made", what, "Type the trips for all items together, on one row.")
