"""What can be wrong with a row of Overrides."""

import math
from collections.abc import Iterator

from hscp_excel.errors import Finding
from hscp_excel.problem.problem import Problem
from hscp_excel.reading.parsing.text import as_text, quoted
from hscp_excel.reading.records.tables import Tables

_BOUNDS = ("At least", "At most")


def override_errors(tables: Tables) -> Iterator[Finding]:
    table, packs = tables["Overrides"], {row["Item"]: row["Pack size"] for row in tables["Items"]}
    for row in table:
        least, most = (row[name] for name in _BOUNDS)
        if all(map(row.is_blank, _BOUNDS)):
            what = "At least and At most are both blank, so this row decides nothing."
            yield table.warning(row, "At least", what, "Fill in one of the two, or delete the row.")
        elif least is not None and most is not None and least > most:
            what = f"At least ({as_text(least)}) is above At most ({as_text(most)})."
            yield table.error(row, "At least", what, "Swap or correct the two.")
        elif (
            least
            and most
            and (pack := packs.get(row["Item"]))
            and math.ceil(least / pack - 1e-9) * pack > most + 1e-9
        ):
            what = (
                f"{quoted(row['Item'])} goes in whole packs of {as_text(pack)}, and none fit between At "
                "least and At most."
            )
            yield table.error(
                row, "At most", what, f"Raise At most to {as_text(math.ceil(least / pack) * pack)}."
            )
        for name in _BOUNDS if row.is_blank("Item") else ():
            if row[name] and row[name] % 1:
                what = f"With no Item this row counts trips, and {as_text(row[name])} is not a whole number."
                yield table.error(row, name, what, "Fill in Item, or type a whole number of trips.")


def idle_overrides(tables: Tables, problem: Problem) -> Iterator[Finding]:
    for row, override in zip(tables["Overrides"], problem.overrides, strict=True):
        if not len(override.routes_in(problem)):
            what = "No row of Routes fits this override, so nothing can be sent that way."
            what += " Solve will find no plan." * bool(override.least)
            yield tables["Overrides"].warning(row, "To", what, "Check its From, To and Vehicle.")
