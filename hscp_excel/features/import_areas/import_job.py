"""Adds a needs table's places to Sites, or fills in the details of those that are there."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from hscp_excel.errors import InputError, refusal
from hscp_excel.features.import_areas.choice import Choice, Request, choose
from hscp_excel.features.import_areas.details import fill_details
from hscp_excel.features.import_areas.found_places import Reading
from hscp_excel.features.import_areas.import_report import (
    what_to_check,
    what_was_filled,
    what_was_skipped,
    what_was_taken,
)
from hscp_excel.features.import_areas.merge import merge_places
from hscp_excel.features.import_areas.table_places import read_places, read_rows
from hscp_excel.features.new.revised import tables_to_revise
from hscp_excel.features.new.revision import Revision
from hscp_excel.outcome import Outcome
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.formats.text_grid import encoding_warnings
from hscp_excel.reading.records.tables import Tables
from hscp_excel.watch import Watch


def run(watch: Watch, table: Path, into: Path, output: Path | None = None, **choices: Any) -> Outcome:
    request, tables = Request(**choices), tables_to_revise(into)
    choice = choose(read_cells(table, lone_csv=True), request)
    return imported(tables, choice, request, table.name).saved_as(output, into, "import")


def imported(tables: Tables, choice: Choice, request: Request, source: str) -> Revision:
    if tables["Sites"].errors:
        raise InputError(tables["Sites"].errors)
    reading = read_rows(choice, request) if request.fill else read_places(choice, request)
    if not reading.places:
        raise refusal("No row of the table gives a place.", "\n".join(what_was_skipped(reading)))
    _take_caseload(reading, request)
    warnings = list(map(str, encoding_warnings(choice.layout.grid)))
    if request.fill:
        filled = fill_details(tables["Sites"], choice, reading.places, every_column=True)
        if not filled.changed:
            fix = "Check the columns for the name and the P-code, and that those cells of Sites are blank."
            raise refusal("The table adds nothing to Sites.", " ".join([*filled.warnings[:3], fix]))
        lines = what_was_filled(choice, reading, filled)
        warnings += [*map(str, reading.warnings), *filled.warnings]
        return Revision(tables, (filled.sites,), tuple(lines), tuple(warnings))
    merged = merge_places(tables["Sites"], reading.places, source)
    warnings += what_to_check(choice, reading, merged, tables)
    sites = merged.sites
    if choice.partner or choice.priority:
        filled = fill_details(sites, choice, read_rows(choice, request).places, every_column=False)
        sites, warnings = filled.sites, warnings + filled.warnings
    return Revision(
        tables, (sites,), tuple(what_was_taken(choice, request, reading, merged)), tuple(warnings)
    )


def _take_caseload(reading: Reading, request: Request) -> None:
    if request.share is not None and (everyone := sum(place.population or 0 for place in reading.places)):
        reading.notes.append(f"That is {request.share:g}% of the {everyone:,.0f} people in those rows.")
        reading.places = [
            replace(
                place, population=place.population and float(round(place.population * request.share / 100))
            )
            for place in reading.places
        ]
