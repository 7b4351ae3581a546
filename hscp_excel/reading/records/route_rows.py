"""Routes as they are meant: distances priced, closures that are over lifted, ways back set aside."""

from collections.abc import Mapping
from dataclasses import replace

from hscp_excel.problem.schema.choices import SiteType
from hscp_excel.reading.parsing.period_reader import BEFORE_THE_PLAN
from hscp_excel.reading.parsing.text import as_text, quoted
from hscp_excel.reading.records.table import InputTable, Row


def as_meant(routes: InputTable, earlier: Mapping[str, InputTable]) -> InputTable:
    routes = replace(routes, rows=list(map(reopened, routes)))
    spread = routes.header and routes.header.spread
    if spread and spread.km:
        routes = _priced(routes, earlier["Vehicles"], spread.km)
    if spread and (free := [row for row in routes if row.typed.get(spread.figure) == 0]):
        what, fix = (
            "A 0 in the matrix is read as a route that is there.",
            "Where there is none, leave it blank.",
        )
        routes = replace(
            routes, findings=(*routes.findings, routes.warning(free[0], spread.figure, what, fix))
        )
    return _without_ways_back(routes, earlier["Sites"], is_matrix=bool(spread))


def reopened(row: Row) -> Row:
    """A closure that was over before the plan is lifted. The dates stay with the row, for a copy of it."""
    if row.typed.get("Closed until") != BEFORE_THE_PLAN or "Closed until" not in row.dates:
        return row
    first, last = (as_text(row.dates.get(name)) for name in ("Closed from", "Closed until"))
    if (row["Closed from"] or 1) > 1 or (first[:1].isdigit() and last[:1].isdigit() and first > last):
        return row  # it ends before it begins
    return replace(row.changed({"Closed from": None, "Closed until": None}), dates=row.dates)


def _priced(routes: InputTable, vehicles: InputTable, km: float) -> InputTable:
    used = {row["Vehicle"] for row in routes}
    rates = {row["Vehicle"]: row["Cost per km"] for row in vehicles}
    rows = []
    for row in routes:
        if "Cost per trip" in row.typed:
            rate = rates.get(row["Vehicle"], 1) * km
            row = row.changed({"Cost per trip": row["Cost per trip"] * rate})
            row.units = {"Cost per trip": ("km", rate or 1)}
        rows.append(row)
    what = "Cost per km is blank, so each km in the matrix of Routes costs 1."
    blank = (row for row in vehicles if row["Vehicle"] in used and row.is_blank("Cost per km"))
    doubts = (vehicles.warning(row, "Cost per km", what, "Fill it in.") for row in blank)
    return replace(routes, rows=rows, findings=(*routes.findings, *doubts))


def _without_ways_back(routes: InputTable, sites: InputTable, is_matrix: bool) -> InputTable:
    """Goods never leave an area. Where the way there is listed too, the way back is no mistake."""
    areas = {row["Site"] for row in sites if row["Type"] is SiteType.AREA}
    pairs = {(row["From"], row["To"]) for row in routes if row["From"] not in areas}
    back = [
        row for row in routes if row["From"] in areas and (is_matrix or (row["To"], row["From"]) in pairs)
    ]
    if not back:
        return routes
    more = f" So are {len(back) - 1:,} more." * (len(back) > 1)
    what = f"Goods do not leave an area, so this route from {quoted(back[0]['From'])} is left out.{more}"
    fix = (
        "For one trip to visit several areas, use Hops. For goods to be unloaded and sent on, "
        "add a store there as a Distribution centre, with its routes."
    )
    aside = set(back)
    return replace(
        routes,
        rows=[row for row in routes if row not in aside],
        set_aside=(*routes.set_aside, *back),
        findings=(*routes.findings, routes.warning(back[0], "From", what, fix)),
    )
