"""Need counted in people: the demand, Carry over and Deprivation rate that follow from Need per person."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate, pairwise
from typing import Any

from hscp_excel.problem.schema.choices import Needed
from hscp_excel.problem.schema.quantities import DEMAND
from hscp_excel.problem.schema.sites_and_items import USUAL_RATE
from hscp_excel.reading.assembly.caseload import group_in_need, people_by_group
from hscp_excel.reading.parsing.text import name_key
from hscp_excel.reading.records.table import Row
from hscp_excel.reading.records.tables import Tables


def need_per_person(item: Row, tables: Tables) -> float | None:
    """One person's need in a period of the usual length, or once. None where it is blank or 0."""
    days = tables.setting("Period length days") if item["Needed"] is Needed.EACH_DAY else 1
    return (item["Need per person"] or 0) * days or None


def demand_from_population(tables: Tables) -> Iterator[Row]:
    """The Demand rows that Population and Caseload stand for, for each area and item that has none typed."""
    typed, items = {(row["Area"], row["Item"]) for row in tables["Demand"]}, defaultdict(list)
    for item in (item for item in tables["Items"] if item["Need per person"]):
        items[group_in_need(item, tables)].append(item)
    for (area, group), people in people_by_group(tables).items():
        for item in (item for item in items[group] if (area, item["Item"]) not in typed):
            about = {"Area": area, "Item": item["Item"]}
            yield from (Row(DEMAND, about | need) for need in _needs(item, people.tolist(), tables))


def _needs(item: Row, people: list[float], tables: Tables) -> list[dict[str, Any]]:
    """Each Quantity, with its Period where periods differ."""
    each, timeline = need_per_person(item, tables) or 0, tables.context.timeline
    if item["Needed"] is Needed.ONCE:  # by those beyond the most that there have been
        needs = [each * (now - before) for before, now in pairwise([0, *accumulate(people, max)])]
    elif item["Needed"] is Needed.EACH_DAY and timeline.is_monthly:
        needs = [many * (item["Need per person"] * timeline.days_in(n)) for n, many in enumerate(people)]
    elif len(set(people)) == 1:
        return [{"Quantity": people[0] * each}] if people[0] else []
    else:
        needs = [many * each for many in people]
    return [{"Quantity": need, "Period": period} for period, need in enumerate(needs, 1) if need]


def rations(tables: Tables) -> list[list[Row]]:
    """The parts of each ration. An item with no Need per person is no part of one."""
    parts = defaultdict(list)
    for item in tables["Items"]:
        if item["Ration"] and item["Need per person"]:
            parts[name_key(item["Ration"])].append(item)
    return list(parts.values())


def kits(tables: Tables) -> list[list[Row]]:
    parts = defaultdict(list)
    for item in (item for item in tables["Items"] if item["Kit"]):
        parts[name_key(item["Kit"])].append(item)
    return list(parts.values())


def filled_items(tables: Tables) -> list[Row]:
    """The rows of Items, with each blank Carry over and Deprivation rate filled in."""
    if tables.format == 1:  # where their blanks are plain defaults
        return list(tables["Items"])
    shares: dict[Row, float] = {}
    names: dict[Row, str] = {}  # one spelling for each ration
    kit_names: dict[Row, str] = {}
    for parts in kits(tables):  # one need, as a ration is
        shares |= dict.fromkeys(parts, 1 / len(parts))
        kit_names |= dict.fromkeys(parts, parts[0]["Kit"])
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
        rows.append(item.changed({**filled, "Ration": names.get(item), "Kit": kit_names.get(item)}))
    return rows
