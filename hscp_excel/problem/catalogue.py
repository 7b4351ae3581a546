"""Standard relief items and vehicles, as rows of Items and Vehicles. docs/catalogue.md says how to use them.

A figure that no source confirms is left blank. Needs are daily or once, to suit any length of period.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from hscp_excel.errors import refusal
from hscp_excel.problem.cells import Record, Value
from hscp_excel.problem.schema.choices import Needed, Way

SOURCE = "Source (note)"  # the column that says where each figure of a row is from
SOURCES = {
    "IFRC": "Red Cross item list of about 2015, as kept in the Sahana Eden project. Units are inferred.",
    "LOG": "Logistics Operational Guide, Logistics Cluster: its warehouse and transport tables.",
    "ESUPS": "Emergency Supply Pre-positioning Strategy, Madagascar case study: persons per item.",
    "WFP": "World Food Programme: its example ration of 2,100 kcal, and its reports of air operations.",
    "Sphere": "Sphere Handbook, 2018, as quoted by a third party. The handbook itself was not seen.",
}
FOOD_RATION = "Food ration"
# Lapsed need counts once, but a wait for a blanket counts again and more in every period. Hence the gulf
# between food and household items: tests/problem/test_catalogue.py holds it.
_FOOD = 100
_DAYS_A_MONTH = 30


@dataclass(frozen=True)
class CatalogueEntry:
    name: str
    group: str
    row: Record  # under our own headers, and SOURCE


def _item(
    group: str,
    name: str,
    unit: str,
    size: tuple[float, float, str],
    pack: tuple[float, str] | None = None,
    need: tuple[float, str] | None = None,
    importance: float | None = None,
    needed: Needed = Needed.ONCE,
    ration: str | None = None,
    days_ahead: float | None = None,
    is_cold: bool = False,
) -> CatalogueEntry:
    """Each figure comes with its source."""
    sources = [
        f"Weight, volume: {size[2]}.",
        f"Pack: {pack[1] if pack else 'not confirmed'}.",
        f"Need: {need[1] if need else 'not confirmed'}.",
        f"Importance{' and Stock ahead' * bool(days_ahead)}: our own judgement." * bool(importance),
    ]
    row: dict[str, Value] = {
        "Item": name,
        "Unit": unit,
        "Weight kg": size[0],
        "Volume m3": size[1],
        "Pack size": pack and pack[0],
        "Need per person": need and float(f"{need[0]:.4g}"),
        "Needed": need and needed.value,
        "Ration": ration,
        "Importance": importance,
        "Stock ahead days": days_ahead,
        "Cold": "yes" if is_cold else None,
        SOURCE: " ".join(sources).strip(),
    }
    return CatalogueEntry(name, group, {column: value for column, value in row.items() if value is not None})


def _food(
    group: str, name: str, size: tuple[float, float, str], grams: float, pack: tuple[float, str] | None = None
) -> CatalogueEntry:
    unit = "litre" if size[0] < 1 else "kg"
    need = grams / 1000 / min(size[0], 1), f"WFP, {grams:g} g a day"
    return _item(group, name, unit, size, pack, need, _FOOD, Needed.EACH_DAY, FOOD_RATION)


def _vehicle(
    group: str, name: str, payload: float | None, source: str, way: Way = Way.ROAD
) -> CatalogueEntry:
    row: dict[str, Value] = {"Vehicle": name, "Payload kg": payload, "Travels by": way.value}
    row[SOURCE] = f"Payload: {source}. Volume, speed and cost: not confirmed."
    return CatalogueEntry(name, group, {column: value for column, value in row.items() if value is not None})


_BASKET = "A full food ration: take all six"
_CEREAL = "Other cereals: take one in place of Maize meal. Rice has less protein and fat"
_NUTRITION = "Nutrition: type the need on Demand"
_MEDICINES = "Medicines and tests: take the need from your own treatment guideline"
_CHLORINE = "Water treatment: the need depends on the litres that you treat"
_WASH, _SHELTER, _HEALTH = "Water and hygiene", "Shelter and household", "Health: one kit lasts three months"
_TRUCKS, _OTHERS, _AIRCRAFT = "Trucks", "Where trucks cannot go", "Aircraft"
_OUR_OWN = "our own round figure, not confirmed, so check it against yours"
_SACK, _SINGLY = (50, "LOG"), (1, "counted singly, carton not confirmed")
_ONE_A_FAMILY, _TWO_A_FAMILY = (0.2, "ESUPS"), (0.4, "ESUPS")
_DAILY = Needed.EACH_DAY

# fmt: off
ITEMS = (
    _food(_BASKET, "Maize meal", (1, 0.0021, "IFRC FCERMAIZWMEA"), 400),
    _food(_BASKET, "Beans", (1, 0.0011, "IFRC FPULBEANBR01"), 60),
    _food(_BASKET, "Vegetable oil", (0.9, 0.00135, "IFRC FOILSUNFRE01"), 25, (1, "LOG")),
    _food(_BASKET, "Corn-soya blend", (1.02, 0.0019, "IFRC FNUTCSBX6722"), 50, (25, "IFRC")),
    _food(_BASKET, "Sugar", (1, 0.00122, "IFRC FBAFSUGAWH04"), 15),
    _food(_BASKET, "Iodised salt", (1, 0.00125, "IFRC FBAFSALTIODE"), 5),
    _food(_CEREAL, "Sorghum", (1, 0.0015, "IFRC FCERSORGGR01"), 400, _SACK),
    _food(_CEREAL, "Rice", (1, 0.00125, "IFRC FCERRICELGGR"), 400, _SACK),
    _food(_CEREAL, "Wheat flour", (1, 0.002, "IFRC FCERWHEAFL01"), 400),
    _item(_SHELTER, "Tarpaulin", "piece", (4.2, 0.0112, "IFRC HSHETARPW406, 4 x 6 m"), (5, "LOG"),
          _TWO_A_FAMILY, 0.05),
    _item(_SHELTER, "Blanket", "piece", (1.75, 0.01125, "IFRC HSHEBLANWMT1"), (20, "LOG"),
          (1.67, "ESUPS"), 0.05),
    _item(_SHELTER, "Kitchen set", "set", (5, 0.0243, "IFRC KRELCOOSETA"), _SINGLY, _ONE_A_FAMILY, 0.03),
    _item(_SHELTER, "Sleeping mat", "piece", (0.86, 0.003, "IFRC HSHEMATTPLA1"), (25, "LOG"),
          (1, "ESUPS"), 0.02),
    _item(_SHELTER, "Mosquito net", "piece", (0.444, 0.0017, "IFRC HSHEMNETRL"), (50, "LOG"),
          _TWO_A_FAMILY, 0.02),
    _item(_SHELTER, "Family tent", "piece", (55, 0.28175, "IFRC HSHETENTF16C, 16 m2"), (1, "IFRC"),
          _ONE_A_FAMILY, 0.1),
    _item(_SHELTER, "Shelter tool kit", "kit", (11, 0.036, "IFRC KRELSHEK01"), _SINGLY, _ONE_A_FAMILY, 0.02),
    _item(_SHELTER, "Lamp", "piece", (0.2, 0.00038, "ESUPS"), _SINGLY, _ONE_A_FAMILY, 0.005),
    _item(_WASH, "Water", "litre", (1, 0.001, "those of water, with no container"), None,
          (15, "Sphere pp. 106-107; 7.5 briefly in acute drought"), 500, _DAILY, days_ahead=2),
    _item(_WASH, "Jerrycan", "piece", (0.317, 0.0036, "IFRC HCONJCANPF20, foldable, 20 L"), _SINGLY,
          _TWO_A_FAMILY, 0.02),
    _item(_WASH, "Bucket", "piece", (1.25, 0.0062, "IFRC HCONBUCKP14L, 14 L"), (50, "LOG"),
          _TWO_A_FAMILY, 0.01),
    _item(_WASH, "Body soap", "bar", (0.102, 0.000092, "IFRC HHYGSOAP100G"), _SINGLY,
          (2.5 / _DAYS_A_MONTH, "Sphere p. 100, 250 g a month"), 1, _DAILY),
    _item(_WASH, "Laundry soap", "bar", (0.204, 0.000184, "IFRC HHYGSOAP200G"), (50, "LOG"),
          (1 / _DAYS_A_MONTH, "Sphere p. 100, 200 g a month"), 0.5, _DAILY),
    _item(_WASH, "Hygiene parcel", "parcel", (8.1, 0.026, "IFRC KRELHYPA05P"), _SINGLY,
          (0.2 / _DAYS_A_MONTH, "IFRC, one a month for 5 people"), 2, _DAILY),
    _item(_HEALTH, "Basic health kit", "kit", (38.5, 0.18, "IFRC KMEDKIAE01B, an old edition of the IEHK"),
          (1, "IFRC"), (0.001, "IFRC, one for 1,000 people"), 5),
    _item(_HEALTH, "Complete health kit", "kit", (1133, 5.2, "IFRC KMEDKIAE01, an old edition of the IEHK"),
          (1, "IFRC"), (0.0001, "IFRC, one for 10,000 people"), 5),
    _item(_NUTRITION, "Therapeutic food", "sachet", (0.1, 0.000153, "IFRC FNUTPLMP5002, RUTF"), (150, "LOG")),
    _item(_NUTRITION, "BP5 biscuits", "pack", (0.567, 0.000708, "IFRC FNUTBISCBP05"), _SINGLY),
    _item(_MEDICINES, "Rehydration salts", "sachet", (0.025, 0.00005, "IFRC DORAORSA2S, LOG"), (1000, "LOG")),
    # The list's own litre weighs less than a litre of water.
    _item(_MEDICINES, "Ringer lactate 1 L", "bag", (1.144, 0.002112, "twice IFRC DINFRINL05"), _SINGLY),
    _item(_MEDICINES, "Zinc 20 mg", "tablet", (0.0009, 2.853e-6, "IFRC DORAYINC20T"), _SINGLY),
    _item(_MEDICINES, "Doxycycline 100 mg", "tablet", (0.0004, 7.04e-7, "IFRC DORADOXY1T"), _SINGLY),
    _item(_MEDICINES, "Amoxicillin 250 mg", "tablet", (0.0005, 1.212e-6, "IFRC DORAAMOX2T"), _SINGLY),
    _item(_MEDICINES, "Paracetamol 500 mg", "tablet", (0.0007, 1.296e-6, "IFRC DORAPARA5T"), _SINGLY),
    _item(_MEDICINES, "Artemether-lumefantrine, 24 tablets", "blister",
          (0.0206, 0.000104, "IFRC DORAARTL21TA"), _SINGLY),
    _item(_MEDICINES, "Malaria rapid test", "test", (0.01452, 0.0000919, "IFRC DDGTMALRP25, a kit of 25"),
          (25, "IFRC")),
    _item(_MEDICINES, "Meningitis vaccine, 1-dose vial", "dose",
          (0.03, 0.0001856, "IFRC DVASVMENW1V"), _SINGLY, is_cold=True),
    _item(_CHLORINE, "Chlorine for 20 L", "tablet", (0.0006, 3.36e-6, "IFRC WASDCHLA0100T"), _SINGLY),
    _item(_CHLORINE, "Chlorine for 1,000 L", "tablet", (0.02, 0.00004, "IFRC WASDCHLA5000T"), _SINGLY),
)
# fmt: on
VEHICLES = (
    _vehicle(_TRUCKS, "1 t pickup", 1000, "LOG, 2 axles, 3.5 t gross"),
    _vehicle(_TRUCKS, "3.5 t truck", 3500, "LOG, 2 axles, 7.5 t gross"),
    _vehicle(_TRUCKS, "12 t truck", 12_000, "LOG, 2 axles, 18.8 t gross"),
    _vehicle(_TRUCKS, "18 t truck", 18_000, "LOG, rigid, 3 axles"),
    _vehicle(_TRUCKS, "24 t truck and trailer", 24_000, "LOG, 4 or 5 axles"),
    _vehicle(_OTHERS, "Motorbike", 60, _OUR_OWN),
    _vehicle(_OTHERS, "Boat", 1000, _OUR_OWN, Way.WATER),
    _vehicle(_AIRCRAFT, "Mi-8 helicopter", 2000, "WFP, the low end of 2 to 4 t, by distance", Way.AIR),
    _vehicle(_AIRCRAFT, "Il-76 airdrop", 36_000, "WFP, Southern Sudan, 2009", Way.AIR),
)
CATALOGUE = {"Items": ITEMS, "Vehicles": VEHICLES}
CEREALS = {entry.name: entry for entry in ITEMS if entry.group == _CEREAL or entry.name == "Maize meal"}


def catalogue_rows(sheet: str, names: Iterable[str]) -> list[Record]:
    """The rows to add to Items or Vehicles for these entries, by header. A blank has no key."""
    rows = {entry.name.casefold(): entry.row for entry in CATALOGUE[sheet]}
    chosen = list(dict.fromkeys(name.casefold() for name in names))
    if unknown := [name for name in chosen if name not in rows]:
        offered = ", ".join(entry.name for entry in CATALOGUE[sheet])
        raise refusal(f'"{unknown[0]}" is not in the catalogue.', f"Choose from: {offered}.")
    return [dict(rows[name]) for name in chosen]
