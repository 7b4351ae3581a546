"""The rows of Actuals that are about a supplier's order."""

import datetime
from collections.abc import Sequence

from hscp_excel.errors import Finding
from hscp_excel.operation.facts import Supplied
from hscp_excel.operation.last_plan import LastPlan
from hscp_excel.problem.offers import Order
from hscp_excel.problem.problem import Problem
from hscp_excel.reading.parsing.text import quoted, word_key
from hscp_excel.reading.records.table import InputTable, Row
from hscp_excel.words import number

_READ = {"Period", "Order", "Received", "Arrival period", "From", "Item"}


def order_facts(table: InputTable, problem: Problem, last: LastPlan) -> tuple[list[Supplied], list[Finding]]:
    """With the rows' mistakes and doubts."""
    known = {word_key(order.number): order for order in last.orders if order.number}
    rows: dict[str, list[Row]] = {}
    findings = []
    for row in (row for row in table if row["Order"] and not row.wrong):
        if mistake := _mistake(table, row, problem, known.get(word_key(row["Order"]))):
            findings.append(mistake)
        else:
            rows.setdefault(word_key(row["Order"]), []).append(row)
    for key, own in rows.items():
        for row in (row for row in own if 0 < (row["Arrival period"] or 0) <= known[key].due):
            what = (
                f"{known[key].number} was ordered for period {known[key].due + 1}. It is taken to come "
                f"early, and is paid for in period {row['Arrival period']}."
            )
            findings.append(table.warning(row, "Arrival period", what, "If it is not early, correct this."))
        if (came := sum(row["Received"] or 0 for row in own)) > known[key].ordered * (1 + 1e-9):
            what = (
                f"{number(came)} were received, but {known[key].number} is for {number(known[key].ordered)}. "
                "All of it is taken as received and paid for."
            )
            findings.append(
                table.warning(own[-1], "Received", what, "Delete any row that a later one replaces.")
            )
    return [_fact(problem, known[key], own) for key, own in rows.items()], findings


def _fact(problem: Problem, order: Order, rows: Sequence[Row]) -> Supplied:
    """Of several rows that give only a new date, the latest stands."""
    rows = sorted(rows, key=lambda row: (row["Period"], row.index or 0), reverse=True)
    parts = tuple((row["Arrival period"], row["Received"], _days_in(problem, row)) for row in rows)
    return Supplied(order.number, parts)


def _days_in(problem: Problem, row: Row) -> int:
    date = row.dates.get("Arrival period")
    start = problem.date_of(row["Arrival period"] - 1) if isinstance(date, datetime.date) else None
    return date.toordinal() - start.toordinal() if start and isinstance(date, datetime.date) else 0


def _mistake(table: InputTable, row: Row, problem: Problem, order: Order | None) -> Finding | None:
    if order is None:
        what = f"The last plan has no order with the number {quoted(row['Order'])}."
        fix = "Copy the number from Orders. Type goods that you ordered apart from the plan on Stock."
        return table.error(row, "Order", what, fix)
    if more := [name for name in row.typed if name not in _READ]:
        fix = "An order has a row of its own, with only Period, Order, and Received or Arrival period."
        return table.error(row, more[0], f"This row has both Order and {more[0]}.", fix)
    for column, name in ("From", problem.sites[order.site].name), ("Item", problem.items[order.item].name):
        if row[column] not in (None, name):
            what = f"{order.number} has {quoted(name)} under {column}, and not {quoted(row[column])}."
            return table.error(row, column, what, "Correct the number, or clear this cell.")
    if (
        row["Arrival period"]
        and problem.days_before[min(row["Arrival period"], problem.periods)] <= order.day
    ):
        what = f"{order.number} cannot come in period {row['Arrival period']}, before the day to order it."
        return table.error(row, "Arrival period", what, "Correct the period, or the order's number.")
    return None
