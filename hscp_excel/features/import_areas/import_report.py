"""Tells the user what an import took, what it left, and how to check it."""

from collections.abc import Iterator

from hscp_excel.features.import_areas.choice import Choice, Request
from hscp_excel.features.import_areas.details import Filled
from hscp_excel.features.import_areas.found_places import Reading, people_in
from hscp_excel.features.import_areas.merge import Merged
from hscp_excel.features.import_areas.vocabulary import Role
from hscp_excel.reading.parsing.text import listed, row_ranges
from hscp_excel.reading.records.tables import Tables

MOST_LISTED = 20


def what_was_taken(choice: Choice, request: Request, reading: Reading, merged: Merged) -> Iterator[str]:
    people = f" with {people_in(reading.places):,.0f} people" if choice.population else ""
    yield (
        f"Imported {len(reading.places):,} affected areas{people}: "
        f"{merged.added:,} new, {merged.matched:,} already in Sites."
    )
    yield from _columns_read(choice)
    yield from reading.notes
    if sheets := [f'"{other.grid.name}"' for other in choice.other_sheets]:
        yield f"To read another sheet, use --sheet. Others that name places: {listed(sheets, 8)}."
    used = [choice.phase, *choice.population, choice.name, choice.p_code, choice.latitude, choice.longitude]
    others = [str(field) for field in choice.layout.fields if field.holds_numbers and field not in used]
    if choice.population and others and not request.population:
        yield f"To count other people, use --population. Other figures: {listed(others, 8)}."
    if merged.renamed:
        yield f"Places that share a name are kept apart as: {listed(merged.renamed, 8)}."
    yield from what_was_skipped(reading)


def what_was_filled(choice: Choice, reading: Reading, filled: Filled) -> Iterator[str]:
    yield f"Filled in blank cells for {filled.changed:,} of the {len(filled.sites):,} sites."
    yield from _columns_read(choice)
    yield from reading.notes
    if filled.unused:
        yield f"Not in Sites, and not added: {listed(filled.unused, 8)}."
    yield from (f"Table {row_ranges(rows)}: {doubt}." for doubt, rows in reading.doubts.items())


def _columns_read(choice: Choice) -> Iterator[str]:
    yield f'Read "{choice.layout.grid.name}" from row {choice.layout.indexes[0] + 1}, with these columns:'
    for label, columns in (
        ("Name", [choice.name]),
        ("P-code", [choice.p_code]),
        ("Latitude", [choice.latitude]),
        ("Longitude", [choice.longitude]),
        ("Population", choice.population),
    ):
        yield f"  {label:<11}{' + '.join(str(column) for column in columns if column) or 'none'}"
    for label, column in (
        ("Partner", choice.partner),
        ("Language", choice.language),
        ("Priority", choice.priority),
    ):
        yield from [f"  {label:<11}{column}"] * bool(column)


def what_was_skipped(reading: Reading) -> Iterator[str]:
    count = sum(map(len, reading.skipped.values()))
    yield f"Skipped {count:,} row{'s' * (count > 1)}:" if count else "No row was skipped."
    for reason, rows in reading.skipped.items():
        yield f"  {reason}: {row_ranges(rows)}"


def what_to_check(choice: Choice, reading: Reading, merged: Merged, tables: Tables) -> Iterator[str]:
    findings = [*reading.questions, *choice.layout.other_tables, *reading.warnings]
    yield from map(str, findings[:MOST_LISTED])
    if len(findings) > MOST_LISTED:
        yield f"{len(findings) - MOST_LISTED:,} more such warnings are not listed."
    for other in choice.other_sheets:
        if other.having(Role.PEOPLE):
            yield f'The sheet "{other.grid.name}" counts people too, and is not read. For it, use --sheet.'
    name_on = {place.row: place.name for place in reading.places}
    for doubt, rows in reading.doubts.items():
        names = [name_on[row] for row in rows if row in name_on]
        yield f"Table {row_ranges(rows)}: {doubt}." + f" That is {listed(names, 5)}." * bool(names)
    yield from merged.differences
    if not choice.population:
        yield "No population was imported. Fill in Population in Sites, or Demand."
    elif tables["Items"].rows and not any(row["Need per person"] for row in tables["Items"]):
        yield "No item has a Need per person yet. Fill it in on Items to turn population into demand."
