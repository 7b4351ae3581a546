"""The Actuals sheet, as the shipments that it records."""

from dataclasses import dataclass, field

from hscp_excel.errors import Finding, InputError
from hscp_excel.features.replan.last_plan import LastPlan
from hscp_excel.problem.problem import Problem
from hscp_excel.reading.table import Row, Table
from hscp_excel.reading.text import listed
from hscp_excel.words import number

Shipment = tuple[int, int, int]  # route, item, dispatch period


@dataclass
class Actuals:
    """Periods count from 0."""

    dispatched: dict[Shipment, float] = field(default_factory=dict)
    receipts: dict[Shipment, list[tuple[int, float]]] = field(default_factory=dict)  # period, quantity
    trips: dict[tuple[int, int], int] = field(default_factory=dict)  # by route and period
    rest_as_planned: set[int] = field(default_factory=set)
    warnings: list[Finding] = field(default_factory=list)

    @property
    def complete_periods(self) -> set[int]:
        """Those in which nothing moved but what is recorded."""
        return {period for _, _, period in self.dispatched} - self.rest_as_planned


def read_actuals(table: Table, problem: Problem, last: LastPlan, first: int) -> Actuals:
    """`first` periods have passed. Raises InputError with every mistake."""
    reader = _Reader(table, problem, last, first)
    shipments: dict[Shipment, list[Row]] = {}
    for row in table:
        if not row.wrong and (shipment := reader.place(row)):
            shipments.setdefault(shipment, []).append(row)
    for shipment, rows in shipments.items():
        reader.record(shipment, rows)
    if reader.errors:
        raise InputError(reader.errors)
    return reader.actuals


class _Reader:
    def __init__(self, table: Table, problem: Problem, last: LastPlan, first: int) -> None:
        self.table, self.problem, self.last, self.first = table, problem, last, first
        self.actuals, self.errors = Actuals(), list(table.errors)
        self.items = {item.name: index for index, item in enumerate(problem.items)}
        self.routes: dict[tuple[str, str], dict[str, int]] = {}
        for index, route in enumerate(problem.routes):
            ends = problem.sites[route.origin].name, problem.sites[route.destination].name
            self.routes.setdefault(ends, {})[problem.vehicles[route.vehicle].name] = index

    def refuse(self, row: Row, column: str, what: str, fix: str) -> None:
        self.errors.append(self.table.error(row, column, what, fix))

    def place(self, row: Row) -> Shipment | None:
        period, vehicles = row["Period"] - 1, self.routes.get((row["From"], row["To"]), {})
        if period >= self.first:
            what = f"These goods left in period {period + 1}, but the re-plan starts in {self.first + 1}."
            self.refuse(row, "Period", what, f"Re-plan from period {period + 2} or later, or remove the row.")
        elif row.typed.keys() == {"Period"}:
            self.actuals.rest_as_planned.add(period)
        elif blank := [name for name in ("From", "To", "Item") if row[name] is None]:
            self.refuse(row, blank[0], f"{blank[0]} is blank.", "Fill in From, To and Item.")
        elif row["Vehicle"] is None and len(vehicles) > 1:
            what = f"{row['From']} to {row['To']} is served by {listed(vehicles)}."
            self.refuse(row, "Vehicle", what, "Say which was used.")
        elif (route := vehicles.get(row["Vehicle"] or next(iter(vehicles), ""))) is None:
            by = f" by {row['Vehicle']}" if row["Vehicle"] else ""
            fix = f"Add it there. To keep it out of the new plan, set its Closed from to {self.first + 1}."
            self.refuse(row, "To", f"Routes has no row from {row['From']} to {row['To']}{by}.", fix)
        else:
            return route, self.items[row["Item"]], period
        return None

    def record(self, shipment: Shipment, rows: list[Row]) -> None:
        typed = [row["Dispatched"] for row in rows if row["Dispatched"] is not None]
        sent = sum(typed) if typed else float(self.last.decisions.shipments[shipment])
        if not typed and not sent:
            what = "The last plan has no such shipment, so what left is not known."
            return self.refuse(rows[0], "Dispatched", what, "Fill in Dispatched, or check the Period.")
        left = sent - sum(row["Received"] or 0 for row in rows)
        if left < -1e-9 * sent:
            what = (
                f"{number(sent - left)} were received, but only {number(sent)} left. Both are taken as typed."
            )
            self.actuals.warnings.append(self.table.warning(rows[-1], "Received", what))
        receipts = []
        for row in sorted(rows, key=lambda row: row["Dispatched"] is None):
            received = row["Received"]
            if received is None:
                received = max(0.0, left if row["Dispatched"] is None else min(left, row["Dispatched"]))
                left -= received
            receipts.append((self._arrival(shipment, row, is_short=left > 1e-9 * sent), received))
            self._trips(shipment, row)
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

    def _trips(self, shipment: Shipment, row: Row) -> None:
        route, _, period = shipment
        made = row["Trips made"]
        if made is not None and self.actuals.trips.setdefault((route, period), made) != made:
            what = f"Another row gives {self.actuals.trips[route, period]} trips for this route and period."
            self.refuse(row, "Trips made", what, "Type the trips for all items together, on one row.")
