"""What can be wrong with a row of Closures."""

import datetime
from collections.abc import Iterator

from hscp_excel.errors import Finding
from hscp_excel.problem.problem import Problem
from hscp_excel.reading.assembly.closures import ENDS, covered_routes, has_spell
from hscp_excel.reading.assembly.hops import hop_rows
from hscp_excel.reading.assembly.vehicle_ways import way_of
from hscp_excel.reading.parsing.text import quoted, word_key
from hscp_excel.reading.records.table import Row
from hscp_excel.reading.records.tables import Tables
from hscp_excel.words import day


def closure_errors(tables: Tables) -> Iterator[Finding]:
    for table in (tables["Routes"], tables["Closures"]):
        for row in table:
            first, last = (row[end] for end in ENDS)
            if first and last and first > last:
                what = f"The closure ends in period {last}, before it begins in period {first}."
                yield table.error(row, "Closed until", what, "Swap or correct the two.")
    closures, ways = tables["Closures"], {row["Vehicle"]: way_of(row) for row in tables["Vehicles"]}
    for row in closures:
        yield from _breakdown_errors(tables, row) if tables.format >= 3 else ()
        if row["Site"] and row["Site"] == row["Other end"]:
            what = f"Both ends are {quoted(row['Site'])}."
            yield closures.error(row, "Other end", what, "Clear this to close all its routes, or correct it.")
        if (way := ways.get(row["Vehicle"])) and row["Travels by"] not in (None, way):
            what = f"{quoted(row['Vehicle'])} travels by {way}, not by {row['Travels by']}."
            fix = "Clear one of the two, or correct Travels by on Vehicles."
            yield closures.error(row, "Travels by", what, fix)


def _breakdown_errors(tables: Tables, row: Row) -> Iterator[Finding]:
    closures, out = tables["Closures"], row["Vehicles out"]
    numbers = {vehicle["Vehicle"]: vehicle["Number"] for vehicle in tables["Vehicles"]}
    if row.is_blank("Vehicles out"):
        if row.is_blank("Site"):
            yield closures.error(
                row, "Site", "Site is blank.", "Name a site. For a breakdown, fill in Vehicles out."
            )
    elif not (row.is_blank("Site") and row.is_blank("Other end")):
        what = "This row has both a site and Vehicles out. One row cannot be a closure and a breakdown."
        yield closures.error(row, "Site", what, "For a breakdown, leave Site and Other end blank.")
    elif row.is_blank("Vehicle"):
        yield closures.error(row, "Vehicle", "Vehicle is blank.", "Name the type whose vehicles are out.")
    elif (number := numbers.get(row["Vehicle"], out)) is None and out is not None:
        what = f"{quoted(row['Vehicle'])} has no Number on Vehicles, so none can be taken off it."
        yield closures.error(row, "Vehicles out", what, "Fill in its Number.")
    elif out and out > number:
        what = f"{out} vehicles are out, but the Number of {quoted(row['Vehicle'])} is only {number}."
        yield closures.warning(
            row, "Vehicles out", what, "Check both figures. None of them works in this spell."
        )


def idle_closures(tables: Tables, problem: Problem) -> Iterator[Finding]:
    closures, names = tables["Closures"], ("Closure", "Closures", *tables["Closures"].spec.other_names)
    in_scenarios = {word_key(row["Sheet"] or "") for row in tables["Scenarios"]} & set(map(word_key, names))
    hopped = {name[:2] for name in hop_rows(tables)}
    for row, covered in covered_routes(tables, tables["Routes"].rows):
        if not has_spell(row):
            if not row.dates and not in_scenarios:  # with dates, it was over before the plan began
                what = "Closed from and Closed until are both blank, so this row closes nothing."
                yield closures.warning(row, "Closed from", what, "To close it throughout, type 1 here.")
        elif row["Site"] and not covered and (row["Site"], row["Other end"]) not in hopped:
            what = "No row of Routes fits this closure, so it has no effect."
            yield closures.warning(row, "Site", what, "Check its sites, Travels by and Vehicle.")
        elif (row["Closed from"] or 1) > problem.periods and "Closed from" not in row.dates:
            what = f"This begins in period {row['Closed from']}, after the plan ends."
            yield closures.warning(row, "Closed from", what, "Periods count from 1 at the Start date.")


def widened_closures(tables: Tables, problem: Problem) -> Iterator[Finding]:
    """Once for each date, since one season is typed on many rows."""
    closures, timeline, said = tables["Closures"], problem.timeline, set()
    for row in closures:
        for end, edge_of in zip(ENDS, (timeline.first_day, timeline.last_day), strict=True):
            typed = _date(row, end)
            if not typed or not 0 <= timeline.period_of(typed) < problem.periods or (end, typed) in said:
                continue
            if (edge := edge_of(row[end] - 1)) and edge != typed:
                said.add((end, typed))
                what = (
                    f"Only whole periods close, so wherever {end} is {day(typed)} it is taken as {day(edge)}."
                )
                fix = f"If that is right, type {edge}. If not, move the date out of period {row[end]}."
                yield closures.warning(row, end, what, fix)


def _date(row: Row, end: str) -> datetime.date | None:
    typed = row.dates.get(end) if row[end] else None
    if isinstance(typed, datetime.datetime):
        return typed.date()
    return typed if isinstance(typed, datetime.date) else None
