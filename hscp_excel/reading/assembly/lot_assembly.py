"""The lots that rows of Stock and Supply describe."""

import datetime
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from hscp_excel.problem.lots import NEVER, Lot
from hscp_excel.problem.schema.choices import SiteType
from hscp_excel.problem.timeline import Timeline
from hscp_excel.reading.parsing.text import name_key
from hscp_excel.reading.records.table import Row
from hscp_excel.reading.records.tables import Tables


def partner_of(site: Row) -> str:
    return site["Partner"] or (site["Site"] if site["Type"] is SiteType.NGO else "")


class Earmarks:
    """What the names under Only for stand for."""

    def __init__(self, tables: Tables) -> None:
        self.spelling: dict[str, str] = {}
        self._areas: dict[str, set[str]] = {}
        for site in (site for site in tables["Sites"] if site["Type"] is SiteType.AREA):
            for name in filter(None, (site["Site"], site["Zone"], partner_of(site))):
                self.spelling.setdefault(name_key(name), name)
                self._areas.setdefault(name_key(name), set()).add(site["Site"])

    def names_in(self, text: str) -> list[str]:
        """A name may itself hold a comma, so the longest run of parts that is a name is taken for one."""
        parts, names = re.split(r"([,;،])", text), []
        while parts:
            ends = range(len(parts), 0, -2)
            end = next((end for end in ends if name_key("".join(parts[:end]).strip()) in self._areas), 1)
            names.append("".join(parts[:end]).strip())
            parts = parts[end + 1 :]
        return [name for name in names if name]

    def areas(self, text: str) -> frozenset[str]:
        return frozenset(area for name in self.names_in(text) for area in self._areas.get(name_key(name), ()))


def last_period(use_by: datetime.date | int | None, timeline: Timeline) -> int:
    """The last that ends on or before that day, counted from 0. A date means nothing with no Start date."""
    if isinstance(use_by, int):
        return use_by - 1
    if use_by is None or timeline.start is None or use_by == datetime.date.max:
        return NEVER
    return timeline.period_of(use_by + datetime.timedelta(days=1)) - 1


def lots_of(tables: Tables, offers: Iterable[tuple[Row, int]], site_at: Mapping[str, int]) -> dict[str, Any]:
    """The fields of Problem. `offers` has each row of Supply with each period in which it counts."""
    periods, timeline = tables.setting("Periods"), tables.context.timeline
    areas = cache(Earmarks(tables).areas)

    def lot_on(row: Row) -> Lot:
        only_for = row["Only for"] or ""
        return Lot(row["Item"], donor=row["Donor"] or "", only_for=only_for, areas=areas(only_for) or None)

    def amounts() -> Iterator[tuple[int, Row, Lot, int]]:
        for row in (row for row in tables["Stock"] if (row["Arrives"] or 1) <= periods):
            day = row["Use by"] if isinstance(row["Use by"], datetime.date) else None
            last = last_period(row["Use by"], timeline)
            yield (
                0,
                row,
                replace(lot_on(row), name=row["Lot"] or "", use_by=day, last_period=last),
                (row["Arrives"] or 1) - 1,
            )
        for row, period in offers:
            yield (
                1,
                row,
                _with_shelf_life(lot_on(row), row["Shelf life days"], period, timeline, periods),
                period,
            )

    found = [each for each in amounts() if each[1]["Quantity"] and each[2] != Lot(each[2].item)]
    if not (lots := sorted({lot for _, _, lot, _ in found}, key=lambda lot: lot.names)):
        return {}
    at = {lot: n for n, lot in enumerate(lots, len(tables["Items"]))}
    stock, supply = arrays = np.zeros((2, len(site_at), len(tables["Items"]) + len(lots), periods))
    for sheet, row, lot, period in found:
        arrays[sheet, site_at[row["Site"]], at[lot], period] += row["Quantity"]
    return {"lots": tuple(lots), "lot_stock": stock, "lot_supply": supply}


def _with_shelf_life(lot: Lot, days: int | None, period: int, timeline: Timeline, periods: int) -> Lot:
    """Goods that outlast the plan are one lot, whenever they are drawn."""
    if days is None:
        return lot
    start = timeline.first_day(period)
    use_by = start and start + datetime.timedelta(days=days)
    last = last_period(use_by, timeline) if use_by else period + (days + 1) // timeline.length - 1
    return replace(lot, use_by=use_by, last_period=last) if last < periods else lot
