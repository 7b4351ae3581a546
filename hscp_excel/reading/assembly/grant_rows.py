"""The rows of Grants."""

import datetime

from hscp_excel.problem.grants import WORDS, Grant
from hscp_excel.problem.lots import NEVER
from hscp_excel.reading.assembly.lot_assembly import last_period
from hscp_excel.reading.parsing.name_lists import NameList
from hscp_excel.reading.parsing.text import name_key
from hscp_excel.reading.records.table import Row
from hscp_excel.reading.records.tables import Tables

_IN_OTHER_LANGUAGES = ("transporte", "النقل", "نقل"), ("autre", "autres", "otro", "otros", "أخرى")


def kinds_of_cost(tables: Tables) -> NameList:
    """What each name under Pays for stands for."""
    items = [(row[name], row["Item"]) for row in tables["Items"] for name in ("Item", "Ration", "Kit")]
    others = zip(WORDS, _IN_OTHER_LANGUAGES, strict=True)
    return NameList([*items, *((name, word) for word, names in others for name in (word, *names))])


def grants_of(tables: Tables) -> tuple[Grant, ...]:
    kinds = kinds_of_cost(tables)
    grants = [_grant(row, tables, kinds) for row in tables["Grants"]]
    return tuple(sorted(grants, key=lambda g: (g.last, g.until or datetime.date.max, name_key(g.name))))


def _grant(row: Row, tables: Tables, kinds: NameList) -> Grant:
    """A cost can fall on any day of its period, so a period that the grant only partly covers is left out."""
    timeline, first = tables.context.timeline, (row["From"] or 1) - 1
    opens, until = _day(row, "From"), _day(row, "Until")
    if opens and (start := timeline.first_day(first)) and opens > start:
        first += 1
    last = last_period(until or row["Until"], timeline)
    pays_for = kinds.meant_by(row["Pays for"]) if row["Pays for"] else None
    until = until or (timeline.last_day(last) if last < NEVER else None)
    return Grant(row["Grant"], row["Amount"], first, last, until, pays_for)


def _day(row: Row, column: str) -> datetime.date | None:
    day = row.dates.get(column)
    return datetime.date(day.year, day.month, day.day) if isinstance(day, datetime.date) else None
