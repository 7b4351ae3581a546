"""What a user may want to change after an upgrade, and why. Nothing here is changed for them."""

from collections.abc import Iterator

from hscp_excel.problem.schema.choices import Objective, Rules
from hscp_excel.reading.records.tables import Tables


def things_to_consider(tables: Tables) -> Iterator[str]:
    if tables.setting("Rules") is Rules.PUBLISHED:
        return  # they have no use for the new settings
    if not tables.setting("Fairness"):
        yield "Fairness 1 spreads scarce goods evenly. At 0, one area may get all and another nothing."
    if tables.setting("Equity tolerance") < 1:
        yield (
            "Equity tolerance 100%, once Fairness is on. A lower one withholds aid from every area "
            "when one cannot be reached."
        )
    if not tables.setting("Stock ahead days"):
        yield "Stock ahead days 56 lets trucks go full, and lets areas stock up before a road closes."
    if tables.setting("Objective") is Objective.WEIGHTED:
        yield "Objective needs first, with a Budget. Under weighted, need may go unmet to save money."
    if any(row["Need per person"] and row["Carry over"] for row in tables["Items"]):
        yield "On Items, Carry over no for food and water: a missed meal cannot be made up later."
    if all(row["Stops"] == 1 for row in tables["Vehicles"]):
        yield (
            "On Vehicles, Stops above 1 lets one trip serve several areas. Then press Routes to propose Hops."
        )
    if any(row["Trips per period"] is not None and row["Number"] is None for row in tables["Vehicles"]):
        yield "On Vehicles, Number in place of Trips per period, so that a long trip uses more of the fleet."
