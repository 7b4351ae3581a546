"""Which rows of Supply make one offer."""

from collections.abc import Iterable, Sequence

import numpy as np

from hscp_excel.problem.problem import Floats
from hscp_excel.problem.schema.choices import Rules
from hscp_excel.problem.schema.quantities import ORDER_TERMS
from hscp_excel.reading.parsing.text import as_text, name_key
from hscp_excel.reading.records.table import Row
from hscp_excel.reading.records.tables import Tables

TERMS = "Unit cost", *ORDER_TERMS, "Shelf life days", "Donor", "Only for"


def terms_of(row: Row) -> tuple[str, ...]:
    return tuple(as_text(row[name]) for name in TERMS)


def average_cost(rows: Sequence[Row]) -> float:
    if len(rows) == 1 or not (total := sum(row["Quantity"] for row in rows)):
        return rows[0]["Unit cost"]
    return sum(row["Quantity"] * row["Unit cost"] for row in rows) / total


def offer_rows(tables: Tables, in_force: Iterable[tuple[int, Sequence[Row]]]) -> list[tuple[Row, Floats]]:
    """For each offer, a row with its terms and its quantity in each period.

    `in_force` has the rows of one site and item that count in a period. Before format 3 they are one offer.
    """
    are_apart = tables.format >= 3 and tables.setting("Rules") is Rules.FIELD
    found: dict[tuple[str, ...], tuple[Row, Floats]] = {}
    for period, rows in in_force:
        for row in (row for row in rows if row["Quantity"]):
            if len(rows) > 1 and not are_apart:
                row = row.changed({"Unit cost": average_cost(rows)})
            key = name_key(row["Site"]), name_key(row["Item"]), repr(row["Unit cost"]), *terms_of(row)
            found.setdefault(key, (row, np.zeros(tables.setting("Periods"))))[1][period] += row["Quantity"]
    return [found[key] for key in sorted(found)]
