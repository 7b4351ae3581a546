"""What can be wrong with Cold and Cold m3."""

from collections.abc import Iterator

from hscp_excel.errors import Finding
from hscp_excel.reading.parsing.text import quoted
from hscp_excel.reading.records.tables import Tables


def cold_findings(tables: Tables) -> Iterator[Finding]:
    items, vehicles = tables["Items"], tables["Vehicles"]
    cold, in_use = [row for row in items if row["Cold"]], {row["Vehicle"] for row in tables["Routes"]}
    has_vehicle = any(row["Cold m3"] and row["Vehicle"] in in_use for row in vehicles)
    for row in cold:
        if not row["Volume m3"] and not row.wrong:
            what = f"{quoted(row['Item'])} is cold, so it needs a Volume m3 above 0."
            yield items.error(row, "Volume m3", what, "Fill in the volume of one unit, as it is packed.")
        if not (has_vehicle or vehicles.errors):
            what = f"{quoted(row['Item'])} is cold, but no vehicle on Routes has any Cold m3."
            yield items.error(row, "Cold", what, "Type Cold m3 on Vehicles, such as 0.02 for one cold box.")
    for row in (row for row in vehicles if row["Cold m3"] and row["Volume m3"] is not None):
        if row["Cold m3"] > row["Volume m3"]:
            what = f"The Cold m3 of {quoted(row['Vehicle'])} is more than its whole Volume m3."
            yield vehicles.warning(row, "Cold m3", what, "Check both figures. 1 m3 is 1,000 litres.")
    for table in () if cold or items.errors else (tables["Sites"], vehicles):
        if first := next((row for row in table if row["Cold m3"]), None):
            what = "Cold m3 has no effect, because no item is cold."
            yield table.warning(first, "Cold m3", what, "Type yes under Cold on Items, or clear this.")
