"""Need counted in people: the demand, Carry over and Deprivation rate that follow from Need per person."""

from collections import defaultdict
from collections.abc import Iterator

from hscp_excel.problem.schema.choices import Needed, SiteType
from hscp_excel.problem.schema.quantities import DEMAND
from hscp_excel.problem.schema.sites_and_items import USUAL_RATE
from hscp_excel.reading.parsing.text import name_key
from hscp_excel.reading.records.table import Row
from hscp_excel.reading.records.tables import Tables


def need_per_person(item: Row, tables: Tables) -> float | None:
    """One person's need in a period of the usual length, or once. None where it is blank or 0."""
    days = tables.setting("Period length days") if item["Needed"] is Needed.EACH_DAY else 1
    return (item["Need per person"] or 0) * days or None


def demand_from_population(tables: Tables) -> Iterator[Row]:
    """The Demand rows that Population stands for, for each area and item that has none typed."""
    typed = {(row["Area"], row["Item"]) for row in tables["Demand"]}
    needs = [(item["Item"], *need) for item in tables["Items"] for need in _needs(item, tables)]
    for site in tables["Sites"]:
        area, people = site["Site"], site["Population"]
        for item, each, when in needs if people and site["Type"] is SiteType.AREA else ():
            if (area, item) not in typed:
                yield Row(DEMAND, {"Area": area, "Item": item, "Quantity": people * each, **when})


def _needs(item: Row, tables: Tables) -> list[tuple[float, dict[str, int]]]:
    """One person's need, and the Period of it where periods differ."""
    each, timeline = need_per_person(item, tables), tables.context.timeline
    if each and item["Needed"] is Needed.EACH_DAY and timeline.is_monthly:
        periods = range(tables.setting("Periods") or 0)
        return [(item["Need per person"] * timeline.days_in(n), {"Period": n + 1}) for n in periods]
    return [(each, {"Period": 1} if item["Needed"] is Needed.ONCE else {})] if each else []


def rations(tables: Tables) -> list[list[Row]]:
    """The parts of each ration. An item with no Need per person is no part of one."""
    parts = defaultdict(list)
    for item in tables["Items"]:
        if item["Ration"] and item["Need per person"]:
            parts[name_key(item["Ration"])].append(item)
    return list(parts.values())


def filled_items(tables: Tables) -> list[Row]:
    """The rows of Items, with each blank Carry over and Deprivation rate filled in."""
    if tables.format == 1:  # where their blanks are plain defaults
        return list(tables["Items"])
    shares: dict[Row, float] = {}
    names: dict[Row, str] = {}  # one spelling for each ration
    for parts in rations(tables):
        kg = {part: (need_per_person(part, tables) or 0) * (part["Weight kg"] or 0) for part in parts}
        shares |= {part: kg[part] / (sum(kg.values()) or 1) for part in parts}
        names |= dict.fromkeys(parts, parts[0]["Ration"])
    rows = []
    for item in tables["Items"]:
        each = need_per_person(item, tables)
        blanks = {
            "Carry over": not each or item["Needed"] is Needed.ONCE,
            "Deprivation rate": item["Importance"] * shares.get(item, 1) / each if each else USUAL_RATE,
        }
        filled = {column: value for column, value in blanks.items() if item[column] is None}
        rows.append(item.changed({**filled, "Ration": names.get(item)}))
    return rows
