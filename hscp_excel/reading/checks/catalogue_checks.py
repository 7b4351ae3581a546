"""Slips that are easily made with rows from the catalogue."""

from collections.abc import Iterator

from hscp_excel.errors import Finding
from hscp_excel.problem.catalogue import CEREALS, ITEMS, SOURCE
from hscp_excel.problem.problem import Problem
from hscp_excel.problem.schema.choices import Needed
from hscp_excel.reading.parsing.text import listed, quoted
from hscp_excel.reading.records.table import Row
from hscp_excel.reading.records.tables import Tables

_ROWS = {entry.name: entry.row for entry in ITEMS}


def is_as_in_catalogue(item: Row, column: str) -> bool:
    return column in (row := _ROWS.get(item.typed.get("Item", ""), {})) and item[column] == row[column]


def catalogue_doubts(tables: Tables, problem: Problem) -> Iterator[Finding]:
    items = tables["Items"]
    picked = [row for row in items if row.notes.get(SOURCE)]
    cereals = [row for row in picked if row["Item"] in CEREALS and is_as_in_catalogue(row, "Need per person")]
    if len(cereals) > 1:
        what = f"{listed(quoted(row['Item']) for row in cereals)} each have the whole day's cereal."
        yield items.warning(cereals[1], "Need per person", what, "Keep one, or share that need among them.")
    for row in picked:
        if row["Ration"] and row.is_blank("Pack size"):
            what = f"{quoted(row['Item'])} has no Pack size, so waybills will show it loose, in any amount."
            fix = f"Type the {row['Unit'] or 'units'} in one of your bags."
            yield items.warning(row, "Pack size", what, fix)
    food = next((row for row in picked if row["Ration"] and is_as_in_catalogue(row, "Importance")), None)
    for row in (row for row in items if row["Need per person"]):
        if food and row.is_blank("Importance") and row.is_blank("Deprivation rate"):
            what = (
                f"Importance is blank, so {quoted(row['Item'])} counts 1, "
                f"where {quoted(food['Item'])} counts {food['Importance']:g}."
            )
            what += " A long wait for it can outweigh food." * (row["Needed"] is Needed.ONCE)
            yield items.warning(row, "Importance", what, "Type that of a like item in the Item catalogue.")
