"""Warnings about what is valid but surely unintended."""

import statistics
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import compress, product

import numpy as np

from hscp_excel.errors import Finding
from hscp_excel.problem.problem import Item, Problem
from hscp_excel.problem.reach import can_reach
from hscp_excel.problem.schema.choices import Objective, SiteType
from hscp_excel.problem.schema.sites_and_items import USUAL_RATE
from hscp_excel.problem.schema.transport import ACCEPT_ESTIMATES, ESTIMATE
from hscp_excel.reading.checks.catalogue_checks import catalogue_doubts, is_as_in_catalogue
from hscp_excel.reading.checks.closure_checks import idle_closures, widened_closures
from hscp_excel.reading.checks.grant_checks import grant_doubts
from hscp_excel.reading.checks.order_checks import order_doubts
from hscp_excel.reading.checks.override_checks import idle_overrides
from hscp_excel.reading.checks.positions import position_doubts
from hscp_excel.reading.checks.round_checks import no_days_off, no_rounds
from hscp_excel.reading.checks.route_doubts import free_routes, no_road_figures, no_way_out
from hscp_excel.reading.parsing.qualifiers import qualifier
from hscp_excel.reading.parsing.text import as_text, is_blank, listed, quoted, word_key
from hscp_excel.reading.parsing.units import PER, is_bulk, physical_unit
from hscp_excel.reading.records.table import InputTable, Row
from hscp_excel.reading.records.tables import Tables

OUTLIER_FACTOR = 1000
_DEAR_PART = 200  # times the price of a kilogram; oil is some ten times salt, and a tonne a thousand
# Sheet, column, and the column whose rows, for one item, are comparable with each other.
_COMPARABLE = (
    ("Demand", "Quantity", "Item"),
    ("Demand", "Quantity", "Area"),
    ("Supply", "Quantity", "Item"),
    ("Supply", "Unit cost", "Item"),
    ("Stock", "Quantity", "Item"),
    ("Routes", "Cost per unit", "Vehicle"),
    ("Routes", "Cost per tonne", "Vehicle"),
    ("Routes", "Cost per trip", "Vehicle"),
    ("Routes", "Round trip hours", "Vehicle"),
    ("Hops", "Cost", "Vehicle"),
    ("Hops", "Hours", "Vehicle"),
    ("Capacities", "Storage", "Measure"),
    ("Capacities", "Throughput", "Measure"),
    ("Sites", "Population", "Type"),
    ("Sites", "Priority", "Type"),
    ("Sites", "Delivery cost", "Type"),
    ("Periods", "Budget", ""),
)


def doubts(tables: Tables, problem: Problem) -> Iterator[Finding]:
    for check in (
        _unsupplied,
        _unreachable,
        idle_closures,
        no_days_off,
        idle_overrides,
        no_rounds,
        widened_closures,
        _large_minimum,
        _small_offers,
        _too_large,
        _long_days,
        _stock_ahead,
        _late_stock,
        _overfull,
        no_way_out,
        free_routes,
        no_road_figures,
        _unconverted,
        _divisible,
        _unrated,
        _not_in_people,
        catalogue_doubts,
        _no_need,
        _unpriced,
        _partial_overrides,
        _outliers,
        _dear_parts,
    ):
        kind = check.__name__ * (check not in (catalogue_doubts, _stock_ahead, idle_closures))  # of several
        yield from (replace(finding, kind=kind) for finding in check(tables, problem))
    yield from position_doubts(tables)
    yield from order_doubts(tables, problem)
    yield from (replace(each, kind=each.what) for each in grant_doubts(tables, problem))
    for table, rows in ((tables["Routes"], "route(s)"), (tables["Hops"], "hop(s)")):
        estimated = [row for row in table if not is_blank(row.notes.get(ESTIMATE))]
        if estimated and not tables.setting(ACCEPT_ESTIMATES):
            what = f"{len(estimated):,} {rows} are still marked as estimates."
            fix = f"Correct those that you know better, then set {ACCEPT_ESTIMATES} to yes in Settings."
            yield table.warning(estimated[0], "From", what, fix)
    if problem.settings.objective is Objective.WEIGHTED and not problem.settings.deprivation_weight:
        what = "Deprivation weight is 0, so unmet need counts for nothing and nothing will be sent."
        yield tables["Settings"].warning(tables.setting_row("Deprivation weight"), "Value", what, "Raise it.")


def _available(problem: Problem) -> np.ndarray:
    """[item]: all supply, and all stock that is there or still to arrive."""
    return problem.stock.sum(axis=0) + (problem.supply + problem.incoming).sum(axis=(0, 2))


def _unsupplied(tables: Tables, problem: Problem) -> Iterator[Finding]:
    items = tables["Items"]
    for item in np.flatnonzero(problem.need.any(axis=(0, 2)) & (_available(problem) == 0)).tolist():
        what = f"{quoted(problem.items[item].name)} is needed, but no one supplies or stocks it."
        yield items.warning(items.rows[item], "Item", what, "Add it to Supply or Stock.")


def _unreachable(tables: Tables, problem: Problem) -> Iterator[Finding]:
    sites = tables["Sites"]
    reached = can_reach(problem).max(axis=2)
    lacking = problem.need.sum(axis=2) > problem.stock + problem.incoming.sum(axis=2)
    cut_off = lacking & ~reached & (_available(problem) > 0)
    for area in np.flatnonzero(cut_off.any(axis=1)).tolist():
        items = listed(quoted(problem.items[item].name) for item in np.flatnonzero(cut_off[area]))
        name = quoted(problem.sites[area].name)
        what = f"{items} cannot reach {name}." if reached[area].any() else f"Nothing can reach {name}."
        fix = "Add a route to it from a site that has the goods, or check closures and Transit periods."
        yield sites.warning(sites.rows[area], "Site", what, fix)


def _large_minimum(tables: Tables, problem: Problem) -> Iterator[Finding]:
    items, available = tables["Items"], _available(problem)
    minimum = np.maximum(problem.need * problem.minimum_service, problem.pack[:, None])
    smallest = np.where(problem.need > 0, minimum, np.inf).min(axis=2)
    too_large = np.isfinite(smallest) & (smallest > available * (1 + 1e-9)) & (available > 0)
    for item in np.flatnonzero(too_large.any(axis=0)).tolist():
        areas = np.flatnonzero(too_large[:, item])
        what = (
            f"The minimum delivery of {quoted(problem.items[item].name)} to "
            f"{listed(quoted(problem.sites[area].name) for area in areas)} is "
            f"{smallest[areas, item].min():,.10g} or more, which is larger than all its supply and stock "
            f"({available[item]:,.10g})."
        )
        fix = "Lower Minimum service or Pack size, or add supply."
        yield items.warning(items.rows[item], "Item", what, fix)


def _small_offers(tables: Tables, problem: Problem) -> Iterator[Finding]:
    pack = {item.name: item.pack_size or 0 for item in problem.items}
    for row in tables["Supply"]:
        if 0 < row["Quantity"] < pack[row["Item"]] * (1 - 1e-7):
            what = (
                f"This is less than one pack of {quoted(row['Item'])}. "
                f"Orders are whole packs of {as_text(pack[row['Item']])}, so none of it is planned."
            )
            fix = "Check its unit, or offer a whole pack in the period in which there is one."
            yield tables["Supply"].warning(row, "Quantity", what, fix)


def _too_large(tables: Tables, problem: Problem) -> Iterator[Finding]:
    """A pack that fits no vehicle at all, or none on some leg of every way to an area that needs it."""
    holds = {"Weight kg": "Payload kg", "Volume m3": "Volume m3"}
    room = {size: problem.column("Vehicles", hold)[problem.vehicle] for size, hold in holds.items()}
    for at, row in enumerate(tables["Items"]):
        pack = {size: problem.pack[at] * (row[size] or 0) for size in holds}
        barred = {size: pack[size] > room[size] * (1 + 1e-9) for size in holds}
        fits = ~(barred["Weight kg"] | barred["Volume m3"])
        if fits.all():
            continue
        where = "any vehicle holds"
        if fits.any():
            usable = replace(problem, routes=tuple(compress(problem.routes, fits)))
            before, after = (can_reach(each)[:, at].any(axis=1) for each in (problem, usable))
            areas = np.flatnonzero(problem.need[:, at].any(axis=1) & before & ~after)
            if not areas.size:
                continue
            names = listed(quoted(problem.sites[area].name) for area in areas)
            where = f"the vehicles hold on every way to {names}"
        size = max(holds, key=lambda size: barred[size].sum())
        measures = "weighs {:,.10g} kg" if size == "Weight kg" else "takes {:,.10g} m3"
        what = f"One pack of {quoted(row['Item'])} {measures.format(pack[size])}, more than {where}."
        fix = f"{size} is for one unit, not one pack. If it is right, add a route with a larger vehicle."
        yield tables["Items"].warning(row, size, what, fix)


def _long_days(tables: Tables, problem: Problem) -> Iterator[Finding]:
    for row in tables["Vehicles"]:
        if row["Hours per day"] > 24:
            what = f"Hours per day is {as_text(row['Hours per day'])}, which is more than a day has."
            yield tables["Vehicles"].warning(row, "Hours per day", what, "Type the hours of one vehicle.")


def _stock_ahead(tables: Tables, problem: Problem) -> Iterator[Finding]:
    column, days = "Stock ahead days", problem.settings.period_length_days
    for table in (tables["Sites"], tables["Items"]):
        for row in (row for row in table if row[column]):
            if table.spec.name == "Sites" and row["Type"] is not SiteType.AREA:
                what = f"{column} has no effect, because {quoted(row['Site'])} is not an affected area."
                yield table.warning(row, column, what, "To limit a store, use Storage on Capacities.")
            elif row[column] < days and not is_as_in_catalogue(row, column):
                what = f"{column} is less than one period of {int(days)} days, so nothing is sent ahead."
                yield table.warning(row, column, what, f"Type {days} or more, or 0 if that is what you mean.")


def _late_stock(tables: Tables, problem: Problem) -> Iterator[Finding]:
    for row in tables["Stock"]:
        if (row["Arrives"] or 1) > problem.periods:
            what = f"This arrives in period {row['Arrives']}, after the plan ends, so it is left out."
            yield tables["Stock"].warning(row, "Arrives", what, "Correct it, or raise Periods in Settings.")


def _overfull(tables: Tables, problem: Problem) -> Iterator[Finding]:
    """Stock comes whatever the plan does, so no plan can turn it away."""
    item_at = {item.name: at for at, item in enumerate(problem.items)}
    for limit in problem.capacities:
        site, sizes = problem.sites[limit.site].name, problem.counted_by(limit)
        coming = sizes @ problem.comes_regardless[limit.site]
        for period in np.flatnonzero(coming > limit.storage * (1 + 1e-9)).tolist():
            rows = [r for r in tables["Stock"] if r["Site"] == site and (r["Arrives"] or 1) == period + 1]
            row = max(rows, key=lambda row: row["Quantity"] * sizes[item_at[row["Item"]]])
            what = (
                f"The Stock that {quoted(site)} gets in period {period + 1} is {coming[period]:,.10g} "
                f"{limit.measure}, more than its {limit.column} of {limit.storage[period]:,.10g}."
            )
            fix = "Check both figures. If they are right, find room for the rest, or have it come later."
            yield tables["Stock"].warning(row, "Quantity", what, fix)


def _unconverted(tables: Tables, problem: Problem) -> Iterator[Finding]:
    """A price or a range beside a Quantity in tonnes is likely to go by tonnes too."""
    for sheet, column in (("Supply", "Unit cost"), ("Demand", "Low"), ("Demand", "High")):
        for row in tables[sheet]:
            unit, factor = row.units.get("Quantity", ("", 1))
            is_said = column in row.units and (column != "Unit cost" or PER.search(row.units[column][0]))
            is_in_goods = column != "Unit cost" or qualifier(unit).counted
            if factor != 1 and row[column] and is_in_goods and not is_said:
                what = f"Quantity is in {quoted(unit)}, but {column} is read by the item's own Unit."
                meant, own = (f"per {unit}", "per unit") if column == "Unit cost" else (unit, "units")
                fix = f'Say which in its header: "{column} ({meant})" or "{column} ({own})".'
                yield tables[sheet].warning(row, column, what, fix)
                break


def _divisible(tables: Tables, problem: Problem) -> Iterator[Finding]:
    for row, item in zip(tables["Items"], problem.items, strict=True):
        if item.unit and not is_bulk(item.unit) and row.is_blank("Pack size"):
            what = f"Pack size is blank, so {quoted(item.name)} may be sent in fractions."
            yield tables["Items"].warning(row, "Pack size", what, "Type 1 to send whole units only.")


def _unrated(tables: Tables, problem: Problem) -> Iterator[Finding]:
    items = tables["Items"]
    kinds: dict[object, Item] = {}  # the first item in each unit, however that is spelt
    for item in problem.items:
        if item.unit:
            measure = physical_unit(item.unit) if is_bulk(item.unit) else None
            kinds.setdefault(measure or word_key(item.unit).removesuffix("s"), item)
    if len(kinds) > 1 and all(row.is_blank("Deprivation rate") for row in items) and not _by_people(tables):
        one, other, *_ = kinds.values()
        what = (
            f"No item has a Deprivation rate, so 1 {one.unit} of {quoted(one.name)} counts the same as "
            f"1 {other.unit} of {quoted(other.name)}."
        )
        fix = "Give each item a rate: the more it hurts to go without one unit, the higher."
        yield items.warning(items.rows[0], "Deprivation rate", what, fix)


def _by_people(tables: Tables) -> list[Row]:
    """The items whose Deprivation rate follows from Need per person."""
    return [row for row in tables["Items"] if row["Deprivation rate"] is None and row["Need per person"]]


def _not_in_people(tables: Tables, problem: Problem) -> Iterator[Finding]:
    """Beside rates that count people, the usual rate for a unit is an accident."""
    items = tables["Items"]
    for row in compress(items, problem.need.sum(axis=(0, 2))) if _by_people(tables) else ():
        if row["Deprivation rate"] is None and not row["Need per person"]:
            what = (
                f"{quoted(row['Item'])} has no Need per person or Deprivation rate, "
                f"so one unit lacking counts like {USUAL_RATE:g} people going without."
            )
            yield items.warning(row, "Need per person", what, "Fill in one of the two.")


def _no_need(tables: Tables, problem: Problem) -> Iterator[Finding]:
    sites, typed = tables["Sites"], {row["Area"] for row in (*tables["Demand"], *tables["Caseload"])}
    for row, has_need in zip(sites, problem.demand.max(axis=(1, 2)), strict=True):
        is_meant = row["Site"] in typed or row["Population"] == 0
        if row["Type"] is SiteType.AREA and not has_need and not is_meant:
            what = f"{quoted(row['Site'])} is an affected area with no need, so it will get nothing."
            fix = "Give it Demand rows, or a Population and items a Need per person."
            yield sites.warning(row, "Site", what, fix)


def _unpriced(tables: Tables, problem: Problem) -> Iterator[Finding]:
    sellers = {row["Site"] for row in tables["Supply"] if row["Unit cost"]}  # any other site is a donor
    for row in tables["Supply"]:
        if row.is_blank("Unit cost") and row["Quantity"] and row["Site"] in sellers:
            what = f"Unit cost is blank, so the plan takes this {quoted(row['Item'])} to be free."
            yield tables["Supply"].warning(row, "Unit cost", what, "Type its price, or 0 if it is a gift.")


def _partial_overrides(tables: Tables, problem: Problem) -> Iterator[Finding]:
    """A row for one period replaces the whole of the row for every period, its blanks included."""
    table = tables["Capacities"]
    key = [name for name in table.spec.key if name != "Period"]
    general = {tuple(row[name] for name in key): row for row in table if row.is_blank("Period")}
    for row, column in product(table, ("Storage", "Throughput")):
        usual = general.get(tuple(row[name] for name in key), row)[column]
        if row.is_blank(column) and usual != row[column]:
            what = f"{column} is blank, which means no limit in period {row['Period']}."
            yield table.warning(row, column, what, f"To keep {as_text(usual)}, type it here too.")


def _outliers(tables: Tables, problem: Problem) -> Iterator[Finding]:
    found: dict[str, Finding] = {}
    # An area's shed is not comparable with a port's warehouse.
    areas = {site.name for site in problem.sites if site.type is SiteType.AREA}
    for sheet, column, kind in _COMPARABLE:
        groups: dict[object, list[Row]] = defaultdict(list)
        for row in tables[sheet]:
            if row.typed.get(column):
                groups[row.typed.get(kind), row.typed.get("Item"), row.typed.get("Site") in areas].append(row)
        for rows in groups.values():
            for finding in _outliers_among(tables[sheet], rows, column):
                found.setdefault(finding.place, finding)
    yield from found.values()


def _outliers_among(table: InputTable, rows: list[Row], column: str) -> Iterator[Finding]:
    """Figures about a thousand times the usual one, and far above the bulk of the others too."""
    if len(rows) < 3:
        return
    figures = sorted(row.typed[column] for row in rows)
    usual = statistics.median_low(figures)
    bulk = figures[min(len(figures) - 2, int(0.9 * len(figures)))]
    # Half the factor, since three zeros too many on a smallish figure fall short of the whole of it.
    threshold = max(usual * OUTLIER_FACTOR / 2, bulk * 30)
    for row in rows if figures[-1] >= threshold else ():
        if (figure := row.typed[column]) >= threshold:
            what = f"{column} is {figure:,.10g}, about {figure / usual:,.0f} times its neighbours."
            fix = f"Most are near {usual:,.10g}. Check its unit and its zeros."
            yield table.warning(row, column, what, fix)


def _dear_parts(tables: Tables, problem: Problem) -> Iterator[Finding]:
    """An item with one offer has no neighbours, but the rest of its ration shows what a kilogram costs."""
    parts = {item.name: item for item in problem.items if item.ration and item.weight_kg}
    rations = defaultdict(list)
    for row in tables["Supply"]:
        if row["Unit cost"] and (item := parts.get(row["Item"])):
            rations[item.ration].append((row["Unit cost"] / item.weight_kg, row))
    for offers in rations.values():
        least, cheapest = min(offers, key=lambda offer: offer[0])
        for price, row in offers:
            if price >= _DEAR_PART * least and row["Item"] != cheapest["Item"]:
                what = (
                    f"By weight, {quoted(row['Item'])} costs {price / least:,.0f} times as much as "
                    f"{quoted(cheapest['Item'])}."
                )
                fix = "If this row is in tonnes or bags, put Quantity and Unit cost in the item's own Unit."
                yield tables["Supply"].warning(row, "Unit cost", what, fix)
