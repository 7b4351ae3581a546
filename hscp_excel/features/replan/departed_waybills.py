"""What became of the waybills whose time has passed: which never left, and which are still on the road."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from hscp_excel.plan.plan import Plan
from hscp_excel.plan.waybill_register import Change, Register, Waybill, parse_label
from hscp_excel.problem.problem import Floats
from hscp_excel.questions.history.journal import read_journal
from hscp_excel.questions.history.last_plan import LastPlan
from hscp_excel.reading.table import Row
from hscp_excel.reading.tables import read_tables
from hscp_excel.reading.text import name_key
from hscp_excel.sheets.results.waybill_numbers import Issuer

_Arrival = tuple[int, int, float]  # item, period and quantity


class Departures:
    """Rows of Actuals that name a waybill speak for it. The others of a movement share what is left."""

    def __init__(self, plan: Plan, last: LastPlan, issuer: Issuer, before: Register) -> None:
        self.problem, self.sent, self.due = plan.problem, plan.decisions.shipments, last.due
        self.issuer, self.before, self.first = issuer, before, plan.problem.first_period
        past = self.problem.past
        self.receipts = read_journal(past.journal, self.problem, plan.decisions)[1].receipts if past else {}
        self.rows: dict[str, list[Row]] = defaultdict(list)
        for row in read_tables(self.problem.source)["Actuals"] if past else ():
            if row["Waybill"] and row["Item"] and row["Dispatched"] is not None:
                self.rows[parse_label(row["Waybill"])[0]].append(row)

    def settled(self) -> dict[str, Waybill]:
        """By number, each that has left or should have."""
        movements = defaultdict(list)
        for waybill in self.before.waybills:
            periods = [row["Period"] for row in self.rows.get(waybill.number, ()) if row["Dispatched"]]
            left_in = min(periods, default=0 if waybill.number in self.rows else waybill.left_in)
            waybill = replace(waybill, left_in=left_in if left_in <= self.first else 0, on_road=())
            if (period := waybill.left_in or waybill.period) <= self.first:
                movements[self.issuer.route_of(waybill), period - 1].append(waybill)
        return {
            waybill.number: waybill
            for (route, period), held in movements.items()
            for waybill in (held if route is None else self._movement(route, period, held))
        }

    def _movement(self, route: int, period: int, held: Sequence[Waybill]) -> Iterator[Waybill]:
        loads = np.array([self.issuer.quantities(waybill.load) for waybill in held])
        coming: list[list[_Arrival]] = [[] for _ in held]
        has_left = [False] * len(held)
        for item in np.flatnonzero(self.sent[route, :, period]).tolist():
            at, unnamed = (route, item, period), []
            sent, parts = float(self.sent[at]), defaultdict[int, float](float)
            for arrival, quantity in self.receipts.get(at, [(int(self.due[at]), sent)]):
                parts[arrival] += quantity
            for trip, waybill in enumerate(held):
                rows = [
                    r
                    for r in self.rows.get(waybill.number, ())
                    if self.issuer.items[name_key(r["Item"])] == item
                ]
                unnamed += [trip] * (not rows)
                for row in (row for row in rows if row["Period"] == period + 1):
                    arrival = row["Arrival period"] - 1 if row["Arrival period"] else int(self.due[at])
                    quantity = row["Dispatched"] if row["Received"] is None else row["Received"]
                    coming[trip].append((item, arrival, quantity))
                    has_left[trip] |= row["Dispatched"] > 0
                    sent, parts[arrival] = sent - row["Dispatched"], parts[arrival] - quantity
            if sent > 1e-9 and (trips := self._carriers(held, loads[:, item], unnamed, sent)):
                for trip in trips:
                    has_left[trip] = True
                for position, arrival, quantity in _shared(loads[trips, item], list(parts.items())):
                    coming[trips[position]].append((item, arrival, quantity))
        return map(self._waybill, held, has_left, coming)

    @staticmethod
    def _carriers(held: Sequence[Waybill], loads: Floats, unnamed: list[int], sent: float) -> list[int]:
        """A waybill that was withdrawn is taken to have travelled only if the others cannot have."""
        aboard = [trip for trip in unnamed if loads[trip]] or unnamed
        live = [trip for trip in aboard if held[trip].is_live]
        if sent > loads[live].sum() * (1 + 1e-9):
            live = [trip for trip in aboard if held[trip].change is not Change.CANCELLED]
        return live or aboard

    def _waybill(self, waybill: Waybill, has_left: bool, arrivals: list[_Arrival]) -> Waybill:
        if not has_left and waybill.is_live:
            return replace(waybill, change=Change.NOT_SENT, changed_in=len(self.before.plans))
        coming: dict[int, Floats] = defaultdict(lambda: np.zeros(len(self.problem.items)))
        for item, arrival, quantity in arrivals:
            if quantity and self.first <= arrival < self.problem.periods:
                coming[arrival + 1][item] += quantity
        on_road = tuple((arrival, self.issuer.cargo(load)) for arrival, load in sorted(coming.items()))
        change = Change.NONE if has_left and waybill.change is Change.NOT_SENT else waybill.change
        return replace(waybill, change=change, on_road=on_road)


def _shared(loads: Floats, parts: Sequence[tuple[int, float]]) -> list[tuple[int, int, float]]:
    """Trip, arrival and quantity, where Actuals does not name the trips: the last to leave come last."""
    room, shared = loads.copy(), []
    for arrival, quantity in sorted(part for part in parts if part[1] > 1e-9):
        exact = np.flatnonzero(np.isclose(room, quantity)).tolist()[:1]
        trips = exact or np.flatnonzero(room).tolist() or [int(loads.argmax())]
        for trip in trips:
            put = quantity if trip == trips[-1] else min(quantity, float(room[trip]))
            if put > 1e-9:
                shared.append((trip, arrival, put))
            room[trip], quantity = max(0, room[trip] - put), quantity - put
    return shared
