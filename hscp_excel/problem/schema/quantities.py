"""The sheets that say how much and when."""

from dataclasses import replace

from hscp_excel.problem.schema.choices import Measure
from hscp_excel.problem.schema.columns import CellKind, ColumnSpec, SheetSpec
from hscp_excel.problem.schema.maximums import FAR_PERIOD
from hscp_excel.problem.schema.sites_and_items import (
    EVERYONE,
    ITEM_WORDS,
    SITE_WORDS,
    item_column,
    site_column,
    vehicle_column,
)

PERIOD_WORDS = (
    "Week",
    "Day",
    "Month",
    "Date",
    "Semaine",
    "Mois",
    "Semana",
    "Mes",
    "Fecha",
    "الأسبوع",
    "الشهر",
    "التاريخ",
)
STORE_WORDS = (*SITE_WORDS, "Warehouse", "Depot", "Centre", "Center")

PERIOD = ColumnSpec(
    "Period",
    CellKind.PERIOD,
    "Leave blank for every period. A row that names a period replaces the blank row in that period.",
    blank="every period",
    synonyms=PERIOD_WORDS,
)


def quantity_column(help: str, *synonyms: str, per: tuple[str, ...] = ("period",)) -> ColumnSpec:
    words = ("Qty", "Amount", *synonyms)
    return ColumnSpec("Quantity", CellKind.NUMBER, help, unit="units", per=per, required=True, synonyms=words)


DONOR = ColumnSpec(
    "Donor",
    CellKind.TEXT,
    "Who gave or paid for these goods. It is printed on the waybills.",
    blank="none",
    synonyms=("Supplier/Donor", "Donor name", "Funder"),
    is_rare=True,
    since=3,
)

ONLY_FOR = ColumnSpec(
    "Only for",
    CellKind.TEXT,
    "The only areas, Zones or Partners that may get these goods, with commas between them.",
    blank="any area",
    synonyms=("Earmarked for", "Earmark", "Restricted to"),
    is_rare=True,
    since=3,
)
LOT_COLUMNS = "Lot", "Use by", "Shelf life days", "Donor", "Only for"
ORDER_TERMS = "Lead time days", "Minimum order", "Contract total"

SUPPLY = SheetSpec(
    "Supply",
    "Goods on offer, period by period. An offer that is not taken in its period lapses.",
    (
        site_column("Site", "Where the goods become available.", *STORE_WORDS, "Supplier"),
        item_column("The item on offer."),
        PERIOD,
        quantity_column("The most that can be drawn in the period.", "Supply", "Available"),
        ColumnSpec(
            "Unit cost",
            CellKind.MONEY,
            "The price of each unit drawn.",
            per=("unit",),
            default=0.0,
            synonyms=("Cost per unit", "Price", "Unit price"),
        ),
        ColumnSpec(
            "Shelf life days",
            CellKind.WHOLE,
            "For goods that spoil: "
            "how many days they keep, from the start of the period in which they are drawn.",
            unit="days",
            blank="they keep",
            high=36_500,
            synonyms=("Shelf life",),
            is_rare=True,
            since=3,
        ),
        DONOR,
        ONLY_FOR,
        ColumnSpec(
            "Lead time days",
            CellKind.WHOLE,
            "How many days before the start of a period the goods for that period must be ordered.",
            unit="days",
            default=0,
            high=36_500,
            synonyms=("Lead time", "Delivery time"),
            is_rare=True,
            since=3,
        ),
        ColumnSpec(
            "Minimum order",
            CellKind.NUMBER,
            "The smallest order that the supplier takes. The plan orders nothing, or at least this much.",
            unit="units",
            default=0.0,
            synonyms=("Minimum order quantity", "MOQ", "Min order"),
            is_rare=True,
            since=3,
        ),
        ColumnSpec(
            "Contract total",
            CellKind.NUMBER,
            "The most that can be ordered on this offer in all periods together.",
            unit="units",
            blank="no limit",
            synonyms=("Contract quantity",),
            is_rare=True,
            since=3,
        ),
    ),
    key=("Site", "Item", "Period"),
    synonyms=("Supplies",),
    wide="Quantity",
    across=("Period", "Item", "Site"),
    has_lots=True,
)

ARRIVES = ColumnSpec(
    "Arrives",
    CellKind.PERIOD,
    "For goods that are coming whatever the plan does, such as a ship: when they join this site's stock.",
    blank="there from the start",
    high=FAR_PERIOD,
    synonyms=("Arrival", "Arrival date", "Arrival period", "ETA", "Period"),
    since=2,
)

STOCK = SheetSpec(
    "Stock",
    "Goods that you already have. Unlike Supply, they stay until they are used. "
    "To type less, leave Item and Quantity blank and head a new column with each item.",
    (
        site_column("Site", "Where the goods are.", *STORE_WORDS),
        replace(item_column("The item in store."), synonyms=(*ITEM_WORDS, "Product name", "Name")),
        quantity_column(
            "How many units there are.",
            *("Stock", "Opening stock", "On hand", "Stock on hand", "Closing stock", "Balance", "Available"),
            *(
                "Number of",
                "QOH",
                "Physical QOH",
                "Physical stock",
                "Stock physique",
            ),  # as stock systems have it
            per=(),
        ),
        ARRIVES,
        ColumnSpec(
            "Lot",
            CellKind.TEXT,
            "The lot or batch number. It is printed on the waybills.",
            blank="none",
            synonyms=("Batch", "Lot number", "Lot no", "Batch number", "Batch no"),
            is_rare=True,
            since=3,
        ),
        ColumnSpec(
            "Use by",
            CellKind.EXPIRY,
            "The last day on which these goods may be handed out. "
            "A month alone means that they are lost when it begins.",
            blank="they keep",
            synonyms=(
                "Expiry",
                "Expiry date",
                "Expiration",
                "Expiration date",
                "Expires",
                "Exp date",
                "Best before",
                "Best before date",
                "BBD",
                "BUB",
                "Use by date",
            ),
            is_rare=True,
            since=3,
        ),
        DONOR,
        ONLY_FOR,
    ),
    key=("Site", "Item", "Arrives"),
    synonyms=("Opening stock", "Initial stock"),
    wide="Quantity",
    across=("Item", "Site"),
    has_lots=True,
)

DEMAND = SheetSpec(
    "Demand",
    "What each affected area needs. An area and item with no row here needs Population x Need per person.",
    (
        site_column("Area", "The affected area in need.", "Affected area", "Site", *SITE_WORDS),
        item_column("The item needed."),
        PERIOD,
        quantity_column("New need in the period, without what is owed from earlier ones.", "Demand", "Need"),
        ColumnSpec(
            "Low",
            CellKind.NUMBER,
            "The least that the need could turn out to be.",
            per=("period",),
            unit="units",
            blank="Quantity less Demand uncertainty",
            synonyms=("Minimum", "Low estimate"),
            is_rare=True,
        ),
        ColumnSpec(
            "High",
            CellKind.NUMBER,
            "The most that the need could turn out to be.",
            per=("period",),
            unit="units",
            blank="Quantity plus Demand uncertainty",
            synonyms=("Maximum", "High estimate"),
            is_rare=True,
        ),
    ),
    key=("Area", "Item", "Period"),
    synonyms=("Needs",),
    wide="Quantity",
    across=("Period", "Item", "Area"),
)

CASELOAD = SheetSpec(
    "Caseload",
    "How many people of each group an area has in each period, such as the cases that you expect. "
    "Times Need per person, it gives the need for each item of that Group.",
    (
        site_column("Area", "The affected area.", "Affected area", "Site", *SITE_WORDS),
        ColumnSpec("Group", CellKind.TEXT, "A name that you also type under Group on Items.", blank=EVERYONE),
        PERIOD,
        ColumnSpec(
            "People",
            CellKind.NUMBER,
            "How many of them need aid in the period.",
            required=True,
            synonyms=("Cases", "Patients", "Caseload", "Beneficiaries"),
        ),
    ),
    key=("Area", "Group", "Period"),
    synonyms=("Caseloads",),
    wide="People",
    across=("Period", "Area"),
    yields_name=True,
    since=3,
)

CAPACITIES = SheetSpec(
    "Capacities",
    "Limits on what a site can store and dispatch.",
    (
        site_column("Site", "The site that is limited.", *STORE_WORDS),
        ColumnSpec(
            "Item",
            CellKind.NAME,
            "Leave blank to limit all items together.",
            blank="all items together",
            refers_to="Items",
            synonyms=ITEM_WORDS,
        ),
        PERIOD,
        ColumnSpec(
            "Measure",
            CellKind.CHOICE,
            "What Storage and Throughput are counted in.",
            default=Measure.UNITS,
            choices=Measure,
            synonyms=("Unit", "Unit of measure", "UoM"),
        ),
        ColumnSpec(
            "Storage",
            CellKind.NUMBER,
            "The most that can be in stock at the end of a period.",
            blank="no limit",
            synonyms=("Storage capacity", "Maximum stock"),
        ),
        ColumnSpec(
            "Throughput",
            CellKind.NUMBER,
            "The most that can be dispatched in a period.",
            per=("period",),
            blank="no limit",
            synonyms=("Throughput capacity", "Dispatch capacity"),
        ),
    ),
    key=("Site", "Item", "Period", "Measure"),
    synonyms=("Capacity",),
)

PERIODS = SheetSpec(
    "Periods",
    "Budgets and minimum service for single periods.",
    (
        ColumnSpec(
            "Period", CellKind.PERIOD, "The period this row is for.", required=True, synonyms=PERIOD_WORDS
        ),
        ColumnSpec(
            "Budget",
            CellKind.MONEY,
            "The most that may be spent in this period.",
            per=("period",),
            blank="no limit",
        ),
        ColumnSpec(
            "Minimum service",
            CellKind.SHARE,
            "Replaces the Minimum service setting in this period.",
            blank="as in Settings",
        ),
    ),
    key=("Period",),
    is_rare=True,
)

HANDLING = SheetSpec(
    "Handling",
    "The cost of unloading and handing out goods in an affected area.",
    (
        item_column("The item delivered."),
        vehicle_column("The vehicle type that brings it."),
        ColumnSpec(
            "Cost per unit",
            CellKind.MONEY,
            "Paid for each unit delivered.",
            per=("unit",),
            required=True,
            synonyms=("Unit cost", "Handling cost", "Cost"),
        ),
    ),
    key=("Item", "Vehicle"),
    wide="Cost per unit",
    across=("Vehicle", "Item"),
    synonyms=("Handling costs",),
    is_rare=True,
)
