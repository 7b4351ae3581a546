"""How many people of each group an area has, from Caseload and from Population on Sites."""

from collections import defaultdict

import numpy as np

from hscp_excel.problem.problem import Floats
from hscp_excel.problem.schema.choices import SiteType
from hscp_excel.problem.schema.sites_and_items import EVERYONE
from hscp_excel.reading.parsing.text import name_key
from hscp_excel.reading.records.table import Row
from hscp_excel.reading.records.tables import Tables


def group_of(row: Row) -> str:
    """Of a row of Items or Caseload, as a key. It is empty for the whole Population."""
    key = name_key(row["Group"] or "")
    return "" if key == name_key(EVERYONE) else key


def group_in_need(item: Row, tables: Tables) -> str:
    """With no Caseload, a column headed Group may be the user's own, for kinds of goods."""
    return group_of(item) if tables["Caseload"].rows else ""


def people_by_group(tables: Tables) -> dict[tuple[str, str], Floats]:
    """[period], by area and group. A row that names a period replaces the one for every period."""
    people = defaultdict[tuple[str, str], Floats](lambda: np.zeros(tables.setting("Periods") or 0))
    for site in tables["Sites"]:
        if site["Population"] and site["Type"] is SiteType.AREA:
            people[site["Site"], ""][:] = site["Population"]
    for row in sorted(tables["Caseload"], key=lambda row: row["Period"] is not None):
        if not row.wrong:
            when = slice(row["Period"] - 1, row["Period"]) if row["Period"] else slice(None)
            people[row["Area"], group_of(row)][when] = row["People"]
    return dict(people)
