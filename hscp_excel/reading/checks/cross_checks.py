"""The checks that need more than one cell. Each passes over cells that already have a mistake."""

from collections.abc import Iterator

from hscp_excel.errors import Finding
from hscp_excel.problem.schema import maximums
from hscp_excel.problem.schema.choices import Clock, Measure, Rules, SiteType
from hscp_excel.problem.schema.settings import TO_UPGRADE
from hscp_excel.reading.assembly.people import demand_from_population
from hscp_excel.reading.checks.closure_checks import closure_errors
from hscp_excel.reading.checks.override_checks import override_errors
from hscp_excel.reading.checks.round_checks import round_errors
from hscp_excel.reading.parsing.qualifiers import qualifier
from hscp_excel.reading.parsing.text import as_text, quoted
from hscp_excel.reading.records.table import InputTable, Row, address
from hscp_excel.reading.records.tables import Tables

GOVERNMENT, NGO, CENTRE, AREA = SiteType.GOVERNMENT, SiteType.NGO, SiteType.CENTRE, SiteType.AREA
# The types of site that each type may send to.
LEGS: dict[Rules, dict[SiteType, tuple[SiteType, ...]]] = {
    Rules.FIELD: {kind: () if kind is AREA else tuple(SiteType) for kind in SiteType},
    Rules.PUBLISHED: {GOVERNMENT: (NGO, AREA), NGO: (CENTRE,), CENTRE: (AREA,), AREA: ()},
}
_A = {GOVERNMENT: "a government", NGO: "an NGO", CENTRE: "a distribution centre", AREA: "an affected area"}


def size_errors(tables: Tables) -> Iterator[Finding]:
    items, periods = len(tables["Items"]), tables.setting("Periods") or 1
    for sheet, most, fewer in (
        ("Routes", maximums.MAX_ROUTE_ITEM_PERIODS, "keep only the nearest few routes to each area"),
        ("Sites", maximums.MAX_SITE_ITEM_PERIODS, "merge neighbouring areas"),
    ):
        count = len(tables[sheet])
        if count * items * periods > most:
            what = (
                f"The plan is too large: {count:,} {sheet.lower()} x {items:,} items x {periods} periods "
                f"is {count * items * periods:,}, and the limit is {most:,}."
            )
            yield tables[sheet].error(
                None, "", what, f"Use longer periods, group items into kits, or {fewer}."
            )


def cross_errors(tables: Tables) -> Iterator[Finding]:
    types = {row["Site"]: row["Type"] for row in reversed(tables["Sites"].rows) if row["Site"]}
    for sheet in ("Sites", "Items", "Vehicles", "Routes"):
        table = tables[sheet]
        if not table.rows and not table.errors:
            hint = (
                " Or press Routes (`hscp routes`) to propose them from coordinates."
                if sheet == "Routes"
                else ""
            )
            yield table.error(None, "", f"There are no {sheet.lower()}.", f"Add at least one row.{hint}")
    for check in (_routes, _site_roles):
        yield from check(tables, types)
    for whole_check in (
        closure_errors,
        round_errors,
        override_errors,
        _demand_ranges,
        _vehicles,
        _round_trips,
        _sizes,
        _totals,
        _clock,
        _coordinates,
    ):
        yield from whole_check(tables)
    yield from _some_need(tables)


def _routes(tables: Tables, types: dict[str, SiteType | None]) -> Iterator[Finding]:
    routes, rules = tables["Routes"], tables.setting("Rules")
    allowed = LEGS[rules]
    for row in routes:
        origin, destination = types.get(row["From"]), types.get(row["To"])
        if row["From"] and row["From"] == row["To"]:
            what = f"The route starts and ends at {quoted(row['To'])}."
            yield routes.error(row, "To", what, "Correct one end, or delete the row.")
        elif origin and destination and destination not in allowed[origin]:
            what = (
                f"Goods cannot go from {_A[origin]} ({quoted(row['From'])}) "
                f"to {_A[destination]} ({quoted(row['To'])})"
            )
            if origin is not AREA:
                fix = "Set Rules to field, or delete the row."
                yield routes.error(row, "To", f"{what} under the published rules.", fix)
            elif destination is AREA and rules is Rules.FIELD:
                fix = (
                    "For one trip to visit both, move this row to Hops, and give the vehicle "
                    "Stops on Vehicles."
                )
                yield routes.error(
                    row, "From", f"{what}.", fix + f" For that: {TO_UPGRADE}" * (tables.format < 3)
                )
            else:
                fix = (
                    f"For goods to pass through {quoted(row['From'])}, add a store in that town to Sites as "
                    "a Distribution centre. Lead routes to the store, and from it to both places."
                )
                swap = "If goods go the other way, swap From and To. " * (destination is not AREA)
                yield routes.error(row, "From", f"{what}.", swap + fix)


def _site_roles(tables: Tables, types: dict[str, SiteType | None]) -> Iterator[Finding]:
    published = {"Supply": GOVERNMENT, "Stock": CENTRE} if tables.setting("Rules") is Rules.PUBLISHED else {}
    for sheet in ("Supply", "Stock", "Capacities"):
        table, only = tables[sheet], published.get(sheet)
        for row in table:
            kind = types.get(row["Site"])
            if kind is AREA:
                yield from _at_an_area(tables, table, row)
            elif kind and only and kind is not only:
                what = f"{quoted(row['Site'])} is {_A[kind]}; under published, only {_A[only]} has {sheet}."
                yield table.error(row, "Site", what, "Name another site, or set Rules to field.")
    for sheet in ("Demand", "Caseload"):
        for row in tables[sheet]:
            if (kind := types.get(row["Area"])) and kind is not AREA:
                what = f"{quoted(row['Area'])} is {_A[kind]}, and only an affected area has {sheet}."
                yield tables[sheet].error(row, "Area", what, "Name an area, or change its Type in Sites.")


def _at_an_area(tables: Tables, table: InputTable, row: Row) -> Iterator[Finding]:
    """A row of Supply, Stock or Capacities. Under the field rules of format 2, an area can keep goods."""
    sheet, area = table.spec.name, quoted(row["Site"])
    can_keep = sheet != "Supply" and tables.setting("Rules") is Rules.FIELD
    if not can_keep or tables.format == 1:
        fix = "Add a distribution centre there, with a route to the area, and name that."
        fix += " Or set Format to 2 in Settings, where areas can hold stock." * can_keep
        yield table.error(row, "Site", f"{area} is an affected area, which cannot have {sheet}.", fix)
    elif sheet == "Capacities" and row["Throughput"] is not None:
        what = f"{area} is an affected area, which dispatches nothing and so has no Throughput."
        yield table.error(row, "Throughput", what, "Clear it. To limit what arrives, use Max kg on Routes.")


def _demand_ranges(tables: Tables) -> Iterator[Finding]:
    demand = tables["Demand"]
    for row in demand:
        quantity, low, high = map(row.typed.get, ("Quantity", "Low", "High"))
        if quantity is not None and low is not None and low > quantity:
            what = f"Low ({as_text(low)}) is above Quantity ({as_text(quantity)})."
            yield demand.error(row, "Low", what, "Make it Quantity or less.")
        if quantity is not None and high is not None and high < quantity:
            what = f"High ({as_text(high)}) is below Quantity ({as_text(quantity)})."
            yield demand.error(row, "High", what, "Make it Quantity or more.")


def _vehicles(tables: Tables) -> Iterator[Finding]:
    for row in tables["Vehicles"]:
        if row["Minimum load"] and row.is_blank("Payload kg"):
            what = "Minimum load is a share of Payload kg, which is blank."
            yield tables["Vehicles"].error(row, "Minimum load", what, "Fill in Payload kg, or clear this.")


def _round_trips(tables: Tables) -> Iterator[Finding]:
    """Without its hours, a trip would use up none of a counted fleet."""
    routes = tables["Routes"]
    counted = {row["Vehicle"] for row in tables["Vehicles"] if row["Number"] is not None}
    for row in routes if tables.setting("Rules") is Rules.FIELD else ():
        if row["Vehicle"] and row["Vehicle"] in counted and row.is_blank("Round trip hours"):
            what = f"Round trip hours is blank, and {quoted(row['Vehicle'])} has a Number in Vehicles."
            add = "Fill it in" if "Round trip hours" in row.places else "Add that column"
            fix = f"{add}, or let `hscp routes` estimate it from coordinates."
            yield routes.error(row, "Round trip hours", what, fix)


def _sizes(tables: Tables) -> Iterator[Finding]:
    """A blank weight or volume would travel free and take no room."""
    routes, vehicles, capacities = tables["Routes"], tables["Vehicles"], tables["Capacities"]
    in_use = {row["Vehicle"] for row in routes}
    for size, measure, hold in (
        ("Weight kg", Measure.KG, "Payload kg"),
        ("Volume m3", Measure.M3, "Volume m3"),
    ):
        users: list[tuple[str | None, str]] = [
            (None, f"{hold} in {vehicles.name}!{row.cell(hold)}")
            for row in vehicles
            if row[hold] is not None and row["Vehicle"] in in_use
        ]
        for column, unused in (("Cost per tonne", 0), ("Max kg", None)) if measure is Measure.KG else ():
            if row := next((row for row in routes if row[column] != unused), None):
                users.append((None, f"{column} in {routes.name}!{row.cell(column)}"))
        users += [
            (row["Item"], f"the limit in {capacities.name}!{row.cell('Measure')}")
            for row in capacities
            if row["Measure"] is measure
            and not row.wrong
            and (row["Storage"], row["Throughput"]) != (None, None)
        ]
        first_user = dict(reversed(users))
        for row in tables["Items"]:
            user = first_user.get(None) or first_user.get(row["Item"])
            if user and row["Item"] and row.is_blank(size):
                what = f"{quoted(row['Item'])} has no {size}, and {user.rstrip('!')} depends on it."
                yield tables["Items"].error(
                    row, size, what, f"Fill in {size} for one unit; 0 if it is negligible."
                )


def _totals(tables: Tables) -> Iterator[Finding]:
    """`Quantity (total)` over figures that count once for each period, or for each unit."""
    for table in tables.by_name.values():
        is_many = (tables.setting("Periods") or 1) > 1
        for row in (row for row in table if row.units and table.spec.shapes_plan):
            for name, (unit, _) in row.units.items():
                column = table.spec.column(name)
                repeats = "period" in column.per and is_many and "Period" not in row.typed
                each = "unit" if "unit" in column.per else "period" * repeats
                if not each or not qualifier(unit).is_total or not table.header:
                    continue
                what = f"This says {quoted(unit)}, but {name} counts again for each {each}."
                fix = f"Type the figure for one {each}, and take that word out."
                fix += " Or give each row the Period in which all of it falls." * (name == "Quantity")
                is_headed = qualifier(table.header.units.get(row.places[name], "")).is_total
                yield Finding(
                    table.name,
                    address(table.header.row, row.places[name]) if is_headed else row.cell(name),
                    what,
                    fix,
                )


def _clock(tables: Tables) -> Iterator[Finding]:
    if tables.setting("Deprivation clock") is not Clock.SINCE_DELIVERY or tables["Periods"].errors:
        return
    if any(map(tables.setting_is_wrong, ("Rules", "Minimum service"))):
        return
    typed = {
        row["Period"]: row["Minimum service"]
        for row in tables["Periods"]
        if not row.is_blank("Minimum service")
    }
    periods = range(1, (tables.setting("Periods") or 0) + 1)
    default = tables.setting("Minimum service")
    if tables.setting("Rules") is not Rules.PUBLISHED or not all(typed.get(p, default) for p in periods):
        yield tables["Settings"].error(
            tables.setting_row("Deprivation clock"),
            "Value",
            "The clock since delivery needs the published rules, and Minimum service above 0 throughout.",
            "Otherwise one token unit would reset it. Set both, or choose waiting time.",
        )


def _coordinates(tables: Tables) -> Iterator[Finding]:
    for row in tables["Sites"]:
        for given, other in (("Latitude", "Longitude"), ("Longitude", "Latitude")):
            if row[given] is not None and row.is_blank(other):
                what = f"{quoted(row['Site'])} has a {given} but no {other}."
                yield tables["Sites"].warning(row, other, what, "Fill in both to place it on a map.")


def _some_need(tables: Tables) -> Iterator[Finding]:
    demand, sites, items = tables["Demand"], tables["Sites"], tables["Items"]
    if (
        demand.errors
        or sites.errors
        or items.errors
        or tables["Caseload"].errors
        or any(row["Quantity"] or row["High"] for row in demand)
    ):
        return
    if not any(demand_from_population(tables)):
        fix = "Fill in Demand, or give areas a Population and items a Need per person."
        yield Finding(demand.name if demand.grid else "", "", "No area needs anything.", fix)
