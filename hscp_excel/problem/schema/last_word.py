"""The sheet on which the coordinator has the last word."""

from hscp_excel.problem.schema.columns import CellKind, ColumnSpec, SheetSpec
from hscp_excel.problem.schema.quantities import PERIOD_WORDS
from hscp_excel.problem.schema.sites_and_items import item_column, optional, site_column, vehicle_column

OVERRIDES = SheetSpec(
    "Overrides",
    "Your own decisions, which the plan must keep: at least or at most so much to a site in a period.",
    (
        optional(site_column("From", "The site that dispatches.", "Origin"), "any site"),
        site_column("To", "The site that receives.", "Destination", "Area", "Site"),
        optional(vehicle_column("The vehicle type used."), "any type"),
        ColumnSpec(
            "Period",
            CellKind.PERIOD,
            "The period in which the goods leave.",
            blank="each period by itself",
            synonyms=PERIOD_WORDS,
        ),
        optional(item_column("The item whose units are counted."), "the row counts trips"),
        ColumnSpec(
            "At least",
            CellKind.NUMBER,
            "The least to send, in the item's units. With no Item, the fewest trips. "
            "A stop counts as a trip.",
            blank="no least",
            synonyms=("Minimum", "Min"),
        ),
        ColumnSpec(
            "At most",
            CellKind.NUMBER,
            "The most to send, in the item's units. With no Item, the most trips. Type 0 to send nothing.",
            blank="no limit",
            synonyms=("Maximum", "Max"),
        ),
    ),
    key=("From", "To", "Vehicle", "Period", "Item"),
    may_repeat=True,
    yields_name=True,
    since=3,
)
