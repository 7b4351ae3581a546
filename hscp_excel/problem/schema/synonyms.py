"""Everyday words that are taken for the choices of a drop-down."""

from enum import StrEnum

from hscp_excel.problem.schema.choices import Access, Clock, Measure, Needed, Objective, Rules, SiteType, Way

ENTRY_POINTS = ("Port", "Airport", "Supplier")  # planned for as Government is: goods start there

CHOICE_SYNONYMS: dict[StrEnum, tuple[str, ...]] = {
    SiteType.GOVERNMENT: (
        "Gov",
        "Govt",
        "Ministry",
        *ENTRY_POINTS,
        "Seaport",
        "Harbour",
        "Harbor",
        "Airfield",
        "Vendor",
        "Aéroport",
        "Fournisseur",
        "Puerto",
        "Aeropuerto",
        "Proveedor",
        "ميناء",
        "مطار",
        "مورد",
    ),
    SiteType.NGO: ("INGO", "Non-governmental organisation", "Non-governmental organization"),
    SiteType.CENTRE: (*("Distribution center", "Centre", "Center", "DC", "Warehouse", "Depot", "Hub"),),
    SiteType.AREA: ("Area", "Affected", "Zone"),
    Way.ROAD: ("land", "truck", "trucks"),
    Way.AIR: ("aircraft", "flight", "flights"),
    Way.WATER: ("river", "sea", "boat", "boats"),
    Rules.PUBLISHED: ("paper",),
    Objective.WEIGHTED: ("weighted sum",),
    Objective.NEEDS_FIRST: ("need first",),
    Clock.WAITING_TIME: ("waiting",),
    Clock.SINCE_DELIVERY: ("since last delivery",),
    Needed.EACH_PERIOD: ("every period", "per period", "a period"),
    Needed.EACH_DAY: ("every day", "per day", "a day", "daily"),
    Needed.ONCE: ("one-off", "one time", "once only"),
    Measure.UNITS: ("unit", "pieces", "pcs"),
    Measure.KG: ("kgs", "kilo", "kilos", "kilogram", "kilograms", "kilogrammes"),
    Measure.M3: ("cbm", "cubic metre", "cubic metres", "cubic meter", "cubic meters"),
}
YES = ("yes", "y", "true", "1", "oui", "vrai", "sí", "verdadero", "sim", "ja", "wahr", "да", "так", "نعم")
NO = ("no", "n", "false", "0", "non", "faux", "falso", "não", "nein", "falsch", "нет", "ні", "لا")

ACCESS_WORDS = {
    Access.ROAD: ("truck", "trucks", "land", "route", "carretera", "بر"),
    Access.OFF_ROAD: ("4wd", "off road", "track", "piste", "pista", "motorbike"),
    Access.BOAT: ("boats", "water", "river", "sea", "canoe", "bateau", "barco", "قارب"),
    Access.AIR: ("helicopter", "aircraft", "plane", "hélicoptère", "aire", "helicóptero", "جو"),
}
