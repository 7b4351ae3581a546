"""The sheets that say who and what, Sites and Items, and the columns that refer to a name."""

from hscp_excel.problem.schema.choices import SiteType
from hscp_excel.problem.schema.columns import Column, Kind, SheetSpec

SITE_WORDS = ("Site name", "Location", "Place", "Facility", "Lieu", "Sitio")
ITEM_WORDS = ("Item name", "Commodity", "Product", "Article", "Produit", "Artículo")
VEHICLE_WORDS = ("Vehicle type", "Vehicle name", "Mode", "Transport mode", "Véhicule", "Vehículo")

SITES = SheetSpec(
    "Sites",
    "Every place that sends, stores or needs goods.",
    (
        Column(
            "Site",
            Kind.NAME,
            "A name of your choice. The other sheets refer to it.",
            required=True,
            synonyms=(*SITE_WORDS, "Name", "Nom"),
        ),
        Column(
            "Type",
            Kind.CHOICE,
            "Goods flow from governments through NGOs and distribution centres to affected areas. "
            "They may skip a step.",
            required=True,
            choices=SiteType,
            synonyms=("Site type", "Kind", "Role", "Tipo"),
        ),
        Column(
            "Partner",
            Kind.TEXT,
            "The organisation that runs or serves this site. Export makes one pack for each partner.",
            blank="none; an NGO is its own",
            synonyms=("Organisation", "Organization", "Agency", "Implementing partner", "Partenaire"),
        ),
        Column("P-code", Kind.TEXT, "The official place code. Leading zeros are kept.", blank="none"),
        Column(
            "Latitude",
            Kind.NUMBER,
            "South is negative. Used for maps and to propose routes.",
            unit="degrees",
            blank="unknown",
            low=-90,
            high=90,
            synonyms=("Lat", "Latitud"),
        ),
        Column(
            "Longitude",
            Kind.NUMBER,
            "West is negative. Used for maps and to propose routes.",
            unit="degrees",
            blank="unknown",
            low=-180,
            high=180,
            synonyms=("Lon", "Long", "Lng", "Longitud"),
        ),
        Column(
            "Population",
            Kind.NUMBER,
            "People to be served in an affected area. Times Need per person, it gives the need for "
            "any item that has no Demand row.",
            unit="people",
            blank="unknown",
            synonyms=("Pop", "People", "People in need", "Affected population", "Beneficiaries", "Población"),
        ),
        Column(
            "Priority",
            Kind.NUMBER,
            "Unmet need in an area of priority 2 counts twice as much as in one of priority 1.",
            default=1.0,
            synonyms=("Priorité", "Prioridad"),
        ),
        Column(
            "Delivery cost",
            Kind.MONEY,
            "Paid once for each period in which this area receives anything.",
            default=0.0,
        ),
    ),
    key=("Site",),
    required=True,
    synonyms=("Locations", "Places", "Lieux", "Sitios"),
)

ITEMS = SheetSpec(
    "Items",
    "The goods to be moved.",
    (
        Column(
            "Item",
            Kind.NAME,
            "A name of your choice. The other sheets refer to it.",
            required=True,
            synonyms=(*ITEM_WORDS, "Name", "Nom"),
        ),
        Column(
            "Unit",
            Kind.TEXT,
            "What every quantity of this item counts, such as kit or litre.",
            blank="none",
            synonyms=("Unit of measure", "UoM", "Unité", "Unidad"),
        ),
        Column(
            "Weight kg",
            Kind.NUMBER,
            "The weight of one unit. Needed for payloads, costs per tonne and limits in kg.",
            unit="kg",
            blank="unknown",
            synonyms=("Weight", "Unit weight", "kg", "Poids", "Peso"),
        ),
        Column(
            "Volume m3",
            Kind.NUMBER,
            "The volume of one unit. Needed for vehicles and stores limited by volume.",
            unit="m3",
            blank="unknown",
            synonyms=("Volume", "Unit volume", "m3", "CBM", "Volumen"),
        ),
        Column(
            "Pack size",
            Kind.NUMBER,
            "Units in a pack that is never opened on the way. Type 1 for things that cannot be divided.",
            unit="units",
            blank="divisible",
            above_low=True,
            synonyms=("Pack", "Units per pack", "Carton size"),
        ),
        Column(
            "Holding cost",
            Kind.MONEY,
            "The cost of keeping one unit for one period at a distribution centre.",
            default=0.0,
            synonyms=("Storage cost",),
        ),
        Column(
            "Deprivation rate",
            Kind.NUMBER,
            "How much it hurts to go without one unit for one period. Give vital items a higher rate.",
            default=3.0,
        ),
        Column(
            "Shortfall cost",
            Kind.NUMBER,
            "A further penalty for each unit still unmet when the plan ends.",
            default=0.0,
            synonyms=("Shortage cost",),
        ),
        Column(
            "Carry over",
            Kind.YES_NO,
            "yes if unmet need is still owed next period, as with tents. no if it lapses, as with meals.",
            default=True,
            synonyms=("Carries over", "Backlog"),
        ),
        Column(
            "Need per person",
            Kind.NUMBER,
            "Units that one person needs in each period. Used for areas with a Population and no Demand row.",
            unit="units",
            blank="none",
            synonyms=("Need per capita", "Need per person per period", "Ration"),
        ),
    ),
    key=("Item",),
    required=True,
    synonyms=("Commodities", "Products", "Articles", "Artículos"),
)


def site_column(name: str, help: str, *synonyms: str) -> Column:
    return Column(name, Kind.NAME, help, required=True, refers_to="Sites", synonyms=synonyms)


def item_column(help: str) -> Column:
    return Column("Item", Kind.NAME, help, required=True, refers_to="Items", synonyms=ITEM_WORDS)


def vehicle_column(help: str) -> Column:
    return Column("Vehicle", Kind.NAME, help, required=True, refers_to="Vehicles", synonyms=VEHICLE_WORDS)
