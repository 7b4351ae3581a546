"""The sheets that say who and what, Sites and Items, and the columns that refer to a name."""

from dataclasses import replace

from hscp_excel.problem.schema.choices import Access, Needed, SiteType
from hscp_excel.problem.schema.columns import CellKind, ColumnSpec, SheetSpec
from hscp_excel.problem.schema.synonyms import ENTRY_POINTS
from hscp_excel.problem.schema.translations import LANGUAGES

SITE_WORDS = ("Site name", "Location", "Place", "Facility")
ITEM_WORDS = ("Item name", "Commodity", "Product")
VEHICLE_WORDS = ("Vehicle type", "Vehicle name", "Mode", "Transport mode")
_NEED_WORDS = ("Need per capita", "Need per person per period")

EVERYONE = "Population"  # the Group where none is typed
USUAL_RATE = 3.0  # the Deprivation rate where nothing says otherwise
PACK_LANGUAGES = ("English", *LANGUAGES)  # an office can add its own


def _stock_ahead_column(help: str, blank: str) -> ColumnSpec:
    words = ("Stock ahead",)
    return ColumnSpec(
        "Stock ahead days", CellKind.NUMBER, help, unit="days", blank=blank, synonyms=words, since=2
    )


def buffer_column(help: str, blank: str) -> ColumnSpec:
    words = ("Buffer stock days", "Safety stock days")
    return ColumnSpec(
        "Buffer days",
        CellKind.NUMBER,
        help,
        unit="days",
        blank=blank,
        high=1000,
        synonyms=words,
        is_rare=True,
        since=3,
    )


def cold_space_column(help: str, blank: str, *per: str) -> ColumnSpec:
    words = ("Cold volume", "Cold capacity")
    return ColumnSpec(
        "Cold m3",
        CellKind.NUMBER,
        help,
        unit="m3",
        per=per,
        blank=blank,
        synonyms=words,
        is_rare=True,
        since=3,
    )


def _nutrient_column(name: str, help: str, most: float) -> ColumnSpec:
    blank = "as for a usual food of this name"
    return ColumnSpec(
        name, CellKind.NUMBER, help, blank=blank, high=most, is_rare=True, shapes_plan=False, since=3
    )


SITES = SheetSpec(
    "Sites",
    "Every place that sends, stores or needs goods.",
    (
        ColumnSpec(
            "Site",
            CellKind.NAME,
            "A name of your choice. The other sheets refer to it.",
            required=True,
            synonyms=(*SITE_WORDS, "Name", "Nom", "Nombre", "الاسم"),
        ),
        ColumnSpec(
            "Type",
            CellKind.CHOICE,
            "Goods flow from a government, port, airport or supplier, through NGOs and centres, to areas.",
            required=True,
            choices=SiteType,
            suggestions=ENTRY_POINTS,
            synonyms=("Site type", "Kind", "Role"),
        ),
        ColumnSpec(
            "Partner",
            CellKind.TEXT,
            "The organisation that runs or serves this site. Export makes one pack for each partner.",
            blank="none; an NGO is its own",
            synonyms=("Organisation", "Organization", "Agency", "Implementing partner"),
        ),
        ColumnSpec("P-code", CellKind.TEXT, "The official place code. Leading zeros are kept.", blank="none"),
        ColumnSpec(
            "Latitude",
            CellKind.NUMBER,
            "South is negative. Used for maps and to propose routes.",
            unit="degrees",
            blank="unknown",
            low=-90,
            high=90,
            synonyms=("Lat",),
        ),
        ColumnSpec(
            "Longitude",
            CellKind.NUMBER,
            "West is negative. Used for maps and to propose routes.",
            unit="degrees",
            blank="unknown",
            low=-180,
            high=180,
            synonyms=("Lon", "Long", "Lng"),
        ),
        ColumnSpec(
            "Population",
            CellKind.NUMBER,
            "People to be served in an affected area. Times Need per person, it gives the need for "
            "any item that has no Demand row.",
            unit="people",
            blank="unknown",
            synonyms=("Pop", "People", "People in need", "Affected population", "Beneficiaries"),
        ),
        ColumnSpec(
            "Priority",
            CellKind.NUMBER,
            "Unmet need in an area of priority 2 counts twice as much as in one of priority 1.",
            default=1.0,
        ),
        ColumnSpec(
            "Delivery cost",
            CellKind.MONEY,
            "Paid once for each period in which this area receives anything.",
            per=("period", "delivery"),
            default=0.0,
            is_rare=True,
        ),
        _stock_ahead_column(
            "How many days of future need this area may be sent early. Type 0 where nothing can be kept.",
            "as in Settings",
        ),
        buffer_column(
            "The days of future need that this area should have in stock at the end of each period.",
            "as in Settings",
        ),
        cold_space_column(
            "The room that this site has for cold items, such as 0.1 for a fridge of 100 litres.",
            "keeps nothing cold",
        ),
        ColumnSpec(
            "Zone",
            CellKind.TEXT,
            "A round stops only at areas with the same Zone, such as one district or one side of a river.",
            blank="none",
            is_rare=True,
            since=3,
        ),
        ColumnSpec(
            "Access",
            CellKind.TEXT,
            "How this site can be reached: road, 4x4, boat or air. Type several with commas between. "
            "Used only to propose routes.",
            blank="road",
            suggestions=tuple(Access),
            synonyms=("Accessible by", "Reached by"),
            shapes_plan=False,
            since=3,
        ),
        ColumnSpec(
            "Holding cost",
            CellKind.MONEY,
            "The cost of keeping one unit of any item here for one period. It replaces the cost on Items.",
            per=("unit", "period"),
            blank="as on Items, at a distribution centre",
            synonyms=("Storage cost",),
            is_rare=True,
            since=3,
        ),
        ColumnSpec(
            "Household size",
            CellKind.NUMBER,
            "People in a household here. The packs then also give each household's ration.",
            unit="people",
            blank="not given",
            low=1,
            high=30,
            is_rare=True,
            shapes_plan=False,
        ),
        ColumnSpec(
            "Language",
            CellKind.TEXT,
            "The language of the pack for this site's partner. Pick one, or type one that your office added.",
            blank="as in Settings",
            suggestions=PACK_LANGUAGES,
            synonyms=("Pack language",),
            shapes_plan=False,
        ),
    ),
    key=("Site",),
    notes=("Imported from",),
    required=True,
    synonyms=("Locations", "Places"),
)

ITEMS = SheetSpec(
    "Items",
    "The goods to be moved.",
    (
        ColumnSpec(
            "Item",
            CellKind.NAME,
            "A name of your choice. The other sheets refer to it.",
            required=True,
            synonyms=(*ITEM_WORDS, "Name", "Nom", "Nombre", "الاسم"),
        ),
        ColumnSpec(
            "Unit",
            CellKind.TEXT,
            "What every quantity of this item counts, such as kit or litre.",
            blank="none",
            synonyms=("Unit of measure", "UoM"),
        ),
        ColumnSpec(
            "Weight kg",
            CellKind.NUMBER,
            "The weight of one unit. Needed for payloads, costs per tonne and limits in kg.",
            per=("unit",),
            unit="kg",
            blank="unknown",
            synonyms=("Weight", "Unit weight", "kg"),
        ),
        ColumnSpec(
            "Volume m3",
            CellKind.NUMBER,
            "The volume of one unit. Needed for vehicles and stores limited by volume.",
            per=("unit",),
            unit="m3",
            blank="unknown",
            synonyms=("Volume", "Unit volume", "m3", "CBM"),
        ),
        ColumnSpec(
            "Pack size",
            CellKind.NUMBER,
            "Units in a pack that is never opened on the way. Type 1 for things that cannot be divided.",
            per=("pack",),
            unit="units",
            blank="divisible",
            above_low=True,
            synonyms=("Pack", "Units per pack", "Carton size"),
        ),
        ColumnSpec(
            "Holding cost",
            CellKind.MONEY,
            "The cost of keeping one unit for one period at a distribution centre.",
            per=("unit", "period"),
            default=0.0,
            synonyms=("Storage cost",),
            is_rare=True,
        ),
        ColumnSpec(
            "Deprivation rate",
            CellKind.NUMBER,
            "How much it hurts to go without one unit for one period. Give vital items a higher rate.",
            per=("unit", "period"),
            blank=f"from Importance if there is a Need per person, otherwise {USUAL_RATE:g}",
            before_format={2: {"default": USUAL_RATE, "blank": "", "is_rare": False}},
            is_rare=True,
        ),
        ColumnSpec(
            "Shortfall cost",
            CellKind.NUMBER,
            "A further penalty for each unit still unmet when the plan ends.",
            per=("unit",),
            default=0.0,
            synonyms=("Shortage cost",),
            is_rare=True,
        ),
        ColumnSpec(
            "Carry over",
            CellKind.YES_NO,
            "yes if unmet need is still owed next period, as with tents. no if it lapses, as with meals.",
            blank="no if there is a Need per person for each day or period, otherwise yes",
            synonyms=("Carries over", "Backlog"),
            before_format={2: {"default": True, "blank": "", "is_rare": False}},
            is_rare=True,
        ),
        ColumnSpec(
            "Need per person",
            CellKind.NUMBER,
            "Units that one person needs, as often as Needed says. "
            "It gives the need of areas with a Population and no Demand row.",
            per=("person", "period"),
            unit="units",
            blank="none",
            synonyms=_NEED_WORDS,
            before_format={
                2: {
                    "help": "Units that one person needs in each period. "
                    "Used for areas with a Population and no Demand row.",
                    "synonyms": (*_NEED_WORDS, "Ration"),
                }
            },
        ),
        ColumnSpec(
            "Needed",
            CellKind.CHOICE,
            "How often a person needs that much: each day, as with food, or once, as with a blanket.",
            default=Needed.EACH_PERIOD,
            choices=Needed,
            synonyms=("How often",),
            since=2,
        ),
        ColumnSpec(
            "Ration",
            CellKind.TEXT,
            "Give the same name, such as Food basket, to items that make up one ration. "
            "They then count as one need, shared by weight.",
            blank="none",
            synonyms=("Ration name",),
            since=2,
        ),
        ColumnSpec(
            "Importance",
            CellKind.NUMBER,
            "How much it counts when one person goes without this item, or its whole ration, for one period. "
            "Used where Deprivation rate is blank.",
            default=1.0,
            since=2,
        ),
        _stock_ahead_column(
            "For goods that spoil: the most days of future need that any area may be sent early.",
            "no limit of its own",
        ),
        buffer_column(
            "The days of future need for this item that every area should have in stock.", "as for the area"
        ),
        ColumnSpec(
            "Group",
            CellKind.TEXT,
            "Who needs this item, such as Cholera cases. Caseload says how many they are.",
            blank=EVERYONE,
            is_rare=True,
            shapes_plan=False,  # the need that follows from it does
            since=3,
        ),
        ColumnSpec(
            "Cold",
            CellKind.YES_NO,
            "yes if it must travel and be kept cold, as a vaccine must. "
            "Vehicles and Sites then need Cold m3.",
            default=False,
            is_rare=True,
            since=3,
        ),
        ColumnSpec(
            "Kit",
            CellKind.TEXT,
            "Give the same name to items that are of use only together, such as the parts of one treatment.",
            blank="none",
            synonyms=("Kit name",),
            is_rare=True,
            since=3,
        ),
        ColumnSpec(
            "Replaces",
            CellKind.NAME,
            "Another item whose need this one can meet.",
            blank="none",
            picks_from="Items",
            synonyms=("Substitute for",),
            is_rare=True,
            since=3,
        ),
        ColumnSpec(
            "Replaces units",
            CellKind.NUMBER,
            "How many units of that other item one unit of this one stands for.",
            default=1.0,
            above_low=True,
            is_rare=True,
            since=3,
        ),
        _nutrient_column(
            "Energy kcal",
            "For food: the energy in 100 g. The plan then says what a person gets in a day.",
            902,
        ),
        _nutrient_column("Protein g", "For food: the protein in 100 g.", 100),
        _nutrient_column("Fat g", "For food: the fat in 100 g.", 100),
    ),
    key=("Item",),
    required=True,
    synonyms=("Commodities", "Products"),
)


def site_column(name: str, help: str, *synonyms: str) -> ColumnSpec:
    return ColumnSpec(name, CellKind.NAME, help, required=True, refers_to="Sites", synonyms=synonyms)


def item_column(help: str) -> ColumnSpec:
    return ColumnSpec("Item", CellKind.NAME, help, required=True, refers_to="Items", synonyms=ITEM_WORDS)


def vehicle_column(help: str) -> ColumnSpec:
    return ColumnSpec(
        "Vehicle", CellKind.NAME, help, required=True, refers_to="Vehicles", synonyms=VEHICLE_WORDS
    )


def optional(column: ColumnSpec, blank: str) -> ColumnSpec:
    return replace(column, required=False, blank=blank)
