"""The rows of Actuals that the user typed or changed, and what they already say of a shipment."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from hscp_excel import words
from hscp_excel.features.receipts.actual_rows import Record, Shipment, our_note, shipment_of
from hscp_excel.plan.waybill_register import Register, Waybill, parse_label
from hscp_excel.problem.problem import Problem
from hscp_excel.questions.history.actuals import read_actuals
from hscp_excel.questions.history.last_plan import LastPlan
from hscp_excel.reading.table import Row, Table
from hscp_excel.reading.text import name_key

_FIGURES = {"Dispatched", "Received", "Arrival period"}


class UsersRows:
    """Rows that were written for another plan's waybills count as the user's. `others` are the rest."""

    def __init__(self, actuals: Table, register: Register, problem: Problem, last: LastPlan) -> None:
        self.rows: list[Row] = []
        self.others: list[Row] = []
        self._by_waybill: dict[str, list[Row]] = defaultdict(list)
        self._by_ends: dict[Shipment, list[Row]] = defaultdict(list)
        for row in (row for row in actuals if row["Counted"] is None):
            number = parse_label(row["Waybill"] or "")[0]
            if our_note(row) and (not number or number in register.by_number):
                self.others.append(row)
                continue
            self.rows.append(row)
            if number in register.by_number:
                self._by_waybill[number].append(row)
            else:
                self._by_ends[shipment_of(row.typed)[:3]].append(row)
        bare = [row for row in self.others if not row["Waybill"]]
        meant = read_actuals(replace(actuals, rows=[*self.rows, *bare]), problem, last, problem.periods)
        self._closed = {row["Period"] for row in self.rows if row.typed.keys() == {"Period"}}
        # In these the user has listed all that moved.
        self.periods_in_full = {period + 1 for period in meant.actuals.complete_periods}

    def about(self, shipment: Shipment) -> list[Row]:
        """A blank Vehicle or Item may mean this one."""
        return [
            row
            for row in self._by_ends.get(shipment[:3], ())
            if (row["Item"] or row.typed.keys() & _FIGURES)
            and all(
                name in ("", ours)
                for name, ours in zip(shipment_of(row.typed)[3:], shipment[3:], strict=True)
            )
        ]

    def naming(self, number: str, item: str) -> list[Row]:
        return [row for row in self._by_waybill.get(number, ()) if row["Item"] in (None, item)]

    def settle(self, waybill: Waybill, item: str) -> bool:
        """Whether they record its arrival, that it did not go, or that its period went as planned."""
        if waybill.arrival in self._closed:
            return True
        rows = self.about((waybill.period, *map(name_key, (*waybill.route, item))))
        rows += self.naming(waybill.number, item)
        return any(row["Received"] is not None or row["Dispatched"] == 0 for row in rows)


def difference(typed: Sequence[Row], reported: Sequence[Record]) -> str:
    """What the receipts say, if the user's rows say otherwise."""
    said, stands = _totals(reported), _totals([row.typed for row in typed])
    left, came, period = said
    pairs = [*zip(said, stands, strict=True), (came, left if stands[1] is None else None)]
    if all(a is None or b is None or math.isclose(a, b) for a, b in pairs):
        return ""
    when = f" by period {period:.0f}" if period else ""
    return f"By the receipts, {words.number(left or 0)} left and {words.number(came or 0)} arrive{when}."


def _totals(rows: Sequence[Mapping[str, Any]]) -> tuple[float | None, float | None, float | None]:
    """Dispatched, received and the last arrival. None where no row says."""
    sent = [row["Dispatched"] for row in rows if row.get("Dispatched") is not None]
    each = (row.get("Dispatched") if row.get("Received") is None else row["Received"] for row in rows)
    came = [quantity for quantity in each if quantity is not None]
    periods = [row["Arrival period"] for row in rows if row.get("Arrival period")]
    return sum(sent) if sent else None, sum(came) if came else None, max(periods, default=None)
