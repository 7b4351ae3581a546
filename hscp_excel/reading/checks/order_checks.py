"""What can be wrong with Lead time days, Minimum order and Contract total."""

from collections.abc import Iterator

from hscp_excel.errors import Finding
from hscp_excel.problem.problem import Problem
from hscp_excel.problem.schema.quantities import ORDER_TERMS
from hscp_excel.reading.assembly.offer_rows import terms_of
from hscp_excel.reading.parsing.text import quoted
from hscp_excel.reading.records.table import Row
from hscp_excel.reading.records.tables import Tables
from hscp_excel.words import number


def order_doubts(tables: Tables, problem: Problem) -> Iterator[Finding]:
    supply, first = tables["Supply"], dict[tuple[str, str], list[Row]]()
    packs = {item.name: item.pack_size for item in problem.items}
    for row in (row for row in supply if row["Quantity"]):
        first.setdefault((row["Site"], row["Item"]), []).append(row)
        most = min(
            row["Quantity"], row["Quantity"] if row.is_blank("Contract total") else row["Contract total"]
        )
        most = (most / pack + 1e-7) // 1 * pack if (pack := packs[row["Item"]]) else most
        if row["Minimum order"] > most * (1 + 1e-9):
            what = (
                f"Minimum order is {number(row['Minimum order'])}, but at most {number(most)} can be ordered "
                "at a time, so the plan orders none."
            )
            fix = "Check Quantity, Contract total and the item's Pack size."
            yield supply.warning(row, "Minimum order", what, fix)
        if row["Lead time days"] > (days := problem.days_before[(row["Period"] or problem.periods) - 1]):
            what = (
                f"These goods take {number(row['Lead time days'])} days, but their last period begins "
                f"{number(days)} days after the plan starts, so the plan orders none."
            )
            fix = "If they are ordered already, type them on Stock, with their date under Arrives."
            # Only the first periods of a row that lists every period are out of reach, and that is expected.
            if not any(_is_later(other, row, problem) for other in supply):
                yield supply.warning(row, "Lead time days", what, fix)
    for rows in first.values():
        yield from _terms_that_differ(tables, rows)


def _is_later(other: Row, row: Row, problem: Problem) -> bool:
    return (
        other.index == row.index
        and other["Item"] == row["Item"]
        and other["Lead time days"] <= problem.days_before[(other["Period"] or problem.periods) - 1]
    )


def _terms_that_differ(tables: Tables, rows: list[Row]) -> Iterator[Finding]:
    """Among the rows of one site and item."""
    supply, general = tables["Supply"], [row for row in rows if row["Period"] is None]
    totals: dict[float, Row] = {}
    for row in rows:
        for name in ORDER_TERMS if row["Period"] and len(general) == 1 else ():
            if general[0][name] and row.is_blank(name):
                what = (
                    f"In period {row['Period']}, this row replaces the one for every period, "
                    f"but it has no {name}."
                )
                yield supply.warning(
                    row, name, what, f"If it still holds, copy it from {general[0].cell(name)}."
                )
        other = totals.setdefault(row["Contract total"], row) if row["Contract total"] else row
        if terms_of(other) != terms_of(row):
            what = (
                f"This offer of {quoted(row['Item'])} differs in price or terms from the one in "
                f"{other.cell('Item')}, so each has a Contract total of its own."
            )
            yield supply.warning(
                row, "Contract total", what, "If they are one contract, divide it between them."
            )
