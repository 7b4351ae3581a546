"""The lots that rows of Stock and Supply describe, and the offers that give them."""

import datetime
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from hscp_excel.problem.lots import NEVER, Lot
from hscp_excel.problem.offers import Offer
from hscp_excel.problem.problem import Floats
from hscp_excel.problem.schema.choices import SiteType
from hscp_excel.problem.timeline import Timeline
from hscp_excel.reading.assembly.offer_rows import terms_of
from hscp_excel.reading.parsing.name_lists import NameList
from hscp_excel.reading.records.table import Row
from hscp_excel.reading.records.tables import Tables


def partner_of(site: Row) -> str:
    return site["Partner"] or (site["Site"] if site["Type"] is SiteType.NGO else "")


def earmarks(tables: Tables) -> NameList:
    """The areas that each name under Only for stands for."""
    areas = (site for site in tables["Sites"] if site["Type"] is SiteType.AREA)
    return NameList((name, s["Site"]) for s in areas for name in (s["Site"], s["Zone"], partner_of(s)))


def last_period(use_by: datetime.date | int | None, timeline: Timeline) -> int:
    """The last that ends on or before that day, counted from 0. A date means nothing with no Start date."""
    if isinstance(use_by, int):
        return use_by - 1
    if use_by is None or timeline.start is None or use_by == datetime.date.max:
        return NEVER
    return timeline.period_of(use_by + datetime.timedelta(days=1)) - 1


def lots_and_offers(
    tables: Tables, offered: Sequence[tuple[Row, Floats]], site_at: Mapping[str, int]
) -> dict[str, Any]:
    """The fields of Problem. `offered` is as from `offer_rows`."""
    periods, timeline = tables.setting("Periods"), tables.context.timeline
    areas = cache(earmarks(tables).meant_by)

    def lot_on(row: Row) -> Lot:
        only_for = row["Only for"] or ""
        return Lot(row["Item"], donor=row["Donor"] or "", only_for=only_for, areas=areas(only_for) or None)

    def in_each_period(row: Row) -> list[Lot]:
        lot = lot_on(row)
        return [_with_shelf_life(lot, row["Shelf life days"], t, timeline, periods) for t in range(periods)]

    drawn = [in_each_period(row) for row, _ in offered]

    def amounts() -> Iterator[tuple[int, Row, Lot, int, float]]:
        for row in (row for row in tables["Stock"] if (row["Arrives"] or 1) <= periods):
            day = row["Use by"] if isinstance(row["Use by"], datetime.date) else None
            last = last_period(row["Use by"], timeline)
            lot = replace(lot_on(row), name=row["Lot"] or "", use_by=day, last_period=last)
            yield 0, row, lot, (row["Arrives"] or 1) - 1, row["Quantity"]
        for (row, quantities), lots in zip(offered, drawn, strict=True):
            yield from ((1, row, lots[t], t, quantity) for t, quantity in enumerate(quantities.tolist()))

    found = [each for each in amounts() if each[4] and each[2] != Lot(each[2].item)]
    lots = sorted({each[2] for each in found}, key=lambda lot: lot.names)
    at = {lot: n for n, lot in enumerate([*(Lot(item["Item"]) for item in tables["Items"]), *lots])}
    offers = tuple(
        Offer(
            site_at[row["Site"]],
            tuple(at.get(lot, at[Lot(lot.item)]) for lot in own),
            tuple(quantities.tolist()),
            row["Unit cost"],
            int(row["Lead time days"]),
            row["Minimum order"],
            np.inf if row["Contract total"] is None else row["Contract total"],
            terms_of(row),
        )
        for (row, quantities), own in zip(offered, drawn, strict=True)
    )
    if not lots:
        return {"offers": offers}
    stock, supply = arrays = np.zeros((2, len(site_at), len(at), periods))
    for sheet, row, lot, period, quantity in found:
        arrays[sheet, site_at[row["Site"]], at[lot], period] += quantity
    return {"offers": offers, "lots": tuple(lots), "lot_stock": stock, "lot_supply": supply}


def _with_shelf_life(lot: Lot, days: int | None, period: int, timeline: Timeline, periods: int) -> Lot:
    """Goods that outlast the plan are one lot, whenever they are drawn."""
    if days is None:
        return lot
    start = timeline.first_day(period)
    use_by = start and start + datetime.timedelta(days=days)
    last = last_period(use_by, timeline) if use_by else period + (days + 1) // timeline.length - 1
    return replace(lot, use_by=use_by, last_period=last) if last < periods else lot
