"""The optional sheets that do not shape a plan: those of Compare and Re-plan, and the meanings of headers."""

from hscp_excel.problem.schema.columns import CellKind, ColumnSpec, SheetSpec
from hscp_excel.problem.schema.maximums import FAR_PERIOD
from hscp_excel.problem.schema.quantities import PERIOD_WORDS
from hscp_excel.problem.schema.sites_and_items import ITEM_WORDS, VEHICLE_WORDS

SCENARIOS = SheetSpec(
    "Scenarios",
    "What-ifs for Compare. Each row changes one column; rows with the same name make one scenario.",
    (
        ColumnSpec(
            "Scenario",
            CellKind.NAME,
            "A name of your choice, such as Bridge down.",
            required=True,
            synonyms=("Name",),
        ),
        ColumnSpec(
            "Sheet", CellKind.TEXT, "The sheet to change, such as Demand, Routes or Settings.", required=True
        ),
        ColumnSpec(
            "Which rows",
            CellKind.TEXT,
            "A name, such as Water, or conditions, such as: Item = Water; Period = 3 to 5. "
            "For Settings, the name of the setting.",
            blank="every row",
            synonyms=("Rows", "Where", "Filter"),
        ),
        ColumnSpec(
            "Column",
            CellKind.TEXT,
            "The column to change, such as Quantity or Closed from.",
            blank="Quantity, or a setting's Value",
        ),
        ColumnSpec(
            "Set to",
            CellKind.ANY,
            "The new value. Type the word blank to empty the cells. Fill in this or Multiply by.",
            blank="not set",
            synonyms=("Set", "New value"),
        ),
        ColumnSpec(
            "Multiply by",
            CellKind.NUMBER,
            "1.5 for half as much again, 0.5 for half. Fill in this or Set to.",
            blank="not multiplied",
            synonyms=("Multiply", "Factor", "Multiplier"),
        ),
    ),
    synonyms=("What if",),
    shapes_plan=False,
)

ACTUALS = SheetSpec(
    "Actuals",
    "What really moved, and stock counts, for Re-plan. Where a period lists quantities Dispatched, only "
    "those left, unless you add a row with nothing but the Period. All else went as planned.",
    (
        ColumnSpec(
            "Period",
            CellKind.PERIOD,
            "The period in which the goods left. Alone on a row, it says that the rest went as planned.",
            required=True,
            synonyms=(*PERIOD_WORDS, "Dispatch period"),
        ),
        ColumnSpec(
            "From",
            CellKind.NAME,
            "The site that dispatched, or whose stock was counted.",
            refers_to="Sites",
            synonyms=("Origin",),
        ),
        ColumnSpec(
            "To", CellKind.NAME, "The site they were sent to.", refers_to="Sites", synonyms=("Destination",)
        ),
        ColumnSpec(
            "Vehicle",
            CellKind.NAME,
            "The vehicle type used.",
            blank="the one that the plan used",
            refers_to="Vehicles",
            synonyms=VEHICLE_WORDS,
        ),
        ColumnSpec(
            "Item",
            CellKind.NAME,
            "The item sent or counted. Leave it blank if a whole load did not go, was late or was lost.",
            blank="the whole load",
            refers_to="Items",
            synonyms=ITEM_WORDS,
        ),
        ColumnSpec(
            "Dispatched",
            CellKind.NUMBER,
            "Units that really left. Type 0 for a shipment that did not go.",
            unit="units",
            blank="as planned",
            synonyms=("Quantity", "Qty", "Sent", "Quantity dispatched"),
        ),
        ColumnSpec(
            "Received",
            CellKind.NUMBER,
            "Units that arrived, or will. The rest is lost. If part comes later, give that part its own row.",
            unit="units",
            blank="all that left",
            synonyms=("Quantity received",),
        ),
        ColumnSpec(
            "Arrival period",
            CellKind.PERIOD,
            "When the goods arrived, or are now expected if they are still on the road.",
            blank="after the route's Transit periods",
            high=FAR_PERIOD,
            synonyms=("Received in", "Arrival", "Arrival date"),
        ),
        ColumnSpec(
            "Trips made",
            CellKind.WHOLE,
            "Trips on this route in this period, for all items together. Type it on one of their rows.",
            unit="trips",
            blank="the fewest that hold the load",
        ),
        ColumnSpec(
            "Counted",
            CellKind.NUMBER,
            "Units in stock at the site under From, at the end of the Period. Give it a row of its own, "
            "with no To. It replaces the figure that was worked out.",
            unit="units",
            blank="not counted",
            synonyms=("Stock count",),
        ),
        ColumnSpec(
            "Transport cost",
            CellKind.MONEY,
            "What this whole load really cost to move, if not the price on Routes. "
            "It needs only Period, From and To.",
            blank="the price on Routes at the time",
        ),
        ColumnSpec(
            "Waybill",
            CellKind.TEXT,
            "The waybill that this row is about. The row then stands over any receipt for it.",
            blank="the whole shipment",
            synonyms=("Waybill number",),
        ),
        ColumnSpec(
            "Lot",
            CellKind.TEXT,
            "The lot that was counted. The item's other lots stay as they were worked out.",
            blank="all of the item",
            is_rare=True,
            since=3,
        ),
        ColumnSpec(
            "Order",
            CellKind.TEXT,
            "For a supplier's order that is late or short: its number on Orders. "
            "Then fill in only Period, and Received or Arrival period.",
            blank="not about an order",
            synonyms=("Order number", "Purchase order"),
            since=3,
        ),
    ),
    key=("Period", "From", "To", "Vehicle", "Item", "Arrival period", "Waybill", "Lot", "Order"),
    synonyms=("Actual",),
    shapes_plan=False,
    notes=("Notes",),  # Receipts once wrote them
)

MY_OWN = "my own"
MEANINGS = SheetSpec(
    "Meanings",
    "What your own headers, rows and sheets mean. Not read, in the HSCP window, fills this in for you.",
    (
        ColumnSpec("Sheet", CellKind.TEXT, "The name of the sheet, as it is on its tab.", required=True),
        ColumnSpec(
            "Text",
            CellKind.TEXT,
            "A column's header, or a row's words with commas between.",
            blank="the whole sheet",
        ),
        ColumnSpec(
            "Means",
            CellKind.TEXT,
            f"The header or sheet of ours that it stands for. Or {MY_OWN}, to have it passed over.",
            required=True,
        ),
    ),
    key=("Sheet", "Text"),
    is_rare=True,
    yields_name=True,
    shapes_plan=False,
)
