"""Tells the user what an import took, what it left, and how to check it."""

from collections.abc import Iterator

from hscp_excel.features.import_areas.choice import Choice, Request
from hscp_excel.features.import_areas.merge import Merged
from hscp_excel.features.import_areas.table_places import Reading
from hscp_excel.reading.tables import Tables
from hscp_excel.reading.text import listed, row_ranges


def what_was_taken(choice: Choice, request: Request, reading: Reading, merged: Merged) -> Iterator[str]:
    people = f" with {_people(reading):,.0f} people" if choice.population else ""
    yield (
        f"Imported {len(reading.places):,} affected areas{people}: "
        f"{merged.added:,} new, {merged.matched:,} already in Sites."
    )
    yield f'Read "{choice.layout.grid.name}" from row {choice.layout.indexes[0] + 1}, with these columns:'
    for label, columns in (
        ("Name", [choice.name]),
        ("P-code", [choice.p_code]),
        ("Latitude", [choice.latitude]),
        ("Longitude", [choice.longitude]),
        ("Population", choice.population),
    ):
        yield f"  {label:<11}{' + '.join(str(column) for column in columns if column) or 'none'}"
    used = [*choice.population, choice.name, choice.p_code, choice.latitude, choice.longitude]
    others = [str(field) for field in choice.layout.fields if field.holds_numbers and field not in used]
    if choice.population and others and not request.population:
        yield f"To count other people, use --population. Other figures: {listed(others, 8)}."
    if merged.renamed:
        yield f"Places that share a name are kept apart as: {listed(merged.renamed, 8)}."
    yield from what_was_skipped(reading)


def what_was_skipped(reading: Reading) -> Iterator[str]:
    count = sum(map(len, reading.skipped.values()))
    yield f"Skipped {count:,} row{'s' * (count > 1)}:" if count else "No row was skipped."
    for reason, rows in reading.skipped.items():
        yield f"  {reason}: {row_ranges(rows)}"


def what_to_check(choice: Choice, reading: Reading, merged: Merged, tables: Tables) -> Iterator[str]:
    for doubt, rows in reading.doubts.items():
        yield f"Table {row_ranges(rows)}: {doubt}."
    if reading.stated_total is not None and abs(reading.stated_total - _people(reading)) >= 0.5:
        yield (
            f"The table's last total row says {reading.stated_total:,.0f}, "
            f"but the rows taken add up to {_people(reading):,.0f}."
        )
    yield from merged.differences
    if not choice.population:
        yield "No population was imported. Fill in Population in Sites, or Demand."
    elif not any(row["Need per person"] for row in tables["Items"]):
        yield "No item has a Need per person yet. Fill it in on Items to turn population into demand."


def _people(reading: Reading) -> float:
    return sum(place.population or 0 for place in reading.places)
