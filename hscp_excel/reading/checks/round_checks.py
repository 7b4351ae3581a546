"""What can be wrong with Hops, and with the columns of Vehicles that make rounds."""

from collections import defaultdict
from collections.abc import Iterator

from hscp_excel.errors import Finding
from hscp_excel.problem.problem import Problem
from hscp_excel.problem.schema.choices import Rules, SiteType
from hscp_excel.reading.assembly.hops import hop_rows
from hscp_excel.reading.assembly.vehicle_ways import base_of
from hscp_excel.reading.parsing.text import quoted
from hscp_excel.reading.records.tables import Tables

_LONGEST = "Longest round hours"


def round_errors(tables: Tables) -> Iterator[Finding]:
    hops, types = tables["Hops"], {row["Site"]: row["Type"] for row in tables["Sites"]}
    for row in hops:
        if row["From"] and row["From"] == row["To"]:
            what = f"The hop starts and ends at {quoted(row['To'])}."
            yield hops.error(row, "To", what, "Correct one end, or delete the row.")
        for end in ("From", "To"):
            if types.get(row[end]) not in (None, SiteType.AREA):
                what = f"A hop joins two affected areas, and {quoted(row[end])} is not one."
                yield hops.error(row, end, what, "Type the way from a store on Routes.")
    if tables.setting("Rules") is Rules.FIELD:
        yield from _untimed(tables)
    for row in tables["Vehicles"] if tables.format >= 3 else ():
        if row["Base"] and (names := tables.context.names.get("Sites")) and not base_of(row, tables):
            what = f"{quoted(row['Base'])} is not in Sites."
            yield tables["Vehicles"].error(row, "Base", what, names.advice(row["Base"]))


def _untimed(tables: Tables) -> Iterator[Finding]:
    """Without its hours, a hop would take none of a counted fleet's time, or of a round's."""
    vehicles, stores = {row["Vehicle"]: row for row in tables["Vehicles"]}, defaultdict(set)
    for route in tables["Routes"]:
        stores[route["To"], route["Vehicle"]].add(route["From"])
    for (start, end, name), row in hop_rows(tables).items():
        if not row.is_blank("Hours") or not stores[start, name] & stores[end, name]:
            continue
        if vehicles[name]["Number"] is not None:
            what = f"Hours is blank, and {quoted(name)} has a Number in Vehicles."
            yield tables["Hops"].error(row, "Hours", what, "Type the hours to drive there and unload.")
        elif vehicles[name][_LONGEST] is not None:
            what = f"Hours is blank, so this hop does not count towards the {_LONGEST} of {quoted(name)}."
            yield tables["Hops"].warning(row, "Hours", what, "Type the hours to drive there and unload.")


def no_rounds(tables: Tables, problem: Problem) -> Iterator[Finding]:
    """Rounds need both Stops and Hops, and it is easy to fill in only one."""
    vehicles, hops = tables["Vehicles"], tables["Hops"]
    can_hop = {int(problem.vehicle[route]) for route in problem.next_stops}
    for at, row in enumerate(vehicles):
        if row["Stops"] > 1 and at not in can_hop and at in problem.vehicle:
            what = (
                f"{quoted(row['Vehicle'])} can make no round. No row of Hops joins two areas that have the "
                "same Zone, and have its routes from one store with the same Transit periods."
            )
            fix = "Press Routes to propose hops, or type them on Hops."
            fix += f" It proposes only those that fit within {_LONGEST}." * (row[_LONGEST] is not None)
            yield vehicles.warning(row, "Stops", what, fix)
    if hops.rows and not problem.hops and all(row["Stops"] == 1 for row in vehicles):
        what = "No vehicle type has Stops above 1, so the plan makes no rounds and Hops is not used."
        yield hops.warning(hops.rows[0], "From", what, "On Vehicles, type how many Stops one trip may make.")


def no_days_off(tables: Tables, problem: Problem) -> Iterator[Finding]:
    for row in tables["Vehicles"] if problem.period_days.max() < 7 else ():
        if row["Number"] is not None and (days := row["Days per week"]) < 7:
            what = (
                f"A period is shorter than a week, so {quoted(row['Vehicle'])} gets no days off. It works "
                f"{row['Hours per day'] * days / 7:.1f} hours on every day instead."
            )
            fix = "For real days off, leave this blank and type them on Closures, under Vehicles out."
            yield tables["Vehicles"].warning(row, "Days per week", what, fix)
