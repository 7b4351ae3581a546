"""Adds a needs table's places to Sites, or fills in the details of those that are there."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from hscp_excel.errors import InputError, refusal
from hscp_excel.features.import_areas.choice import Choice, Request, choose
from hscp_excel.features.import_areas.details import fill_details
from hscp_excel.features.import_areas.found_places import Reading, people_in
from hscp_excel.features.import_areas.import_report import ImportReport, every_row
from hscp_excel.features.import_areas.merge import match_places
from hscp_excel.features.import_areas.table_places import read_places
from hscp_excel.features.new.revised import tables_to_revise
from hscp_excel.features.new.revision import Revision
from hscp_excel.outcome import Outcome
from hscp_excel.problem.schema.choices import SiteType
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.parsing.text import listed
from hscp_excel.reading.records.tables import Tables
from hscp_excel.watch import Watch


def run(watch: Watch, table: Path, into: Path, output: Path | None = None, **choices: Any) -> Outcome:
    request, tables = Request(**choices), tables_to_revise(into)
    choice = choose(read_cells(table, lone_csv=True), request)
    return imported(tables, choice, request, table.name).saved_as(output, into, "import")


def imported(tables: Tables, choice: Choice, request: Request, source: str, brief: bool = False) -> Revision:
    """`brief` is for a form, which shows the columns and the rows itself."""
    if tables["Sites"].errors:
        raise InputError(tables["Sites"].errors)
    reading = read_places(choice, request)
    if not reading.places:
        raise refusal("No row of the table gives a place.", "\n".join(every_row(reading)))
    _take_caseload(reading, request)
    matches = match_places(tables["Sites"], reading.places, request, source)
    areas = [row for row in tables["Sites"] if row["Type"] is SiteType.AREA]
    if request.update and areas and not any(map(matches.get, areas)):
        fix = "Choose the column of their names with --name, or of their codes with --p-code."
        raise refusal("No row of the table is an area that is in Sites, so there is nothing to update.", fix)
    matched = {place for places in matches.values() for place in places}
    if unused := {place: place.name for place in reading.places if place not in matched}:
        reading.notes.append(f"Not in Sites, and not added: {listed(dict.fromkeys(unused.values()), 20)}.")
    reading.skip(unused, "not in Sites")
    sites = fill_details(tables["Sites"], matches, choice, request, reading)
    report = ImportReport(tables, choice, request, reading, matches, sites)
    if request.fill and not report.changed:
        fix = "Check the columns for the name and the P-code, and that those cells of Sites are blank."
        raise refusal("The table adds nothing to Sites.", " ".join([*report.warnings(), fix]))
    return Revision(tables, (sites,), tuple(report.lines(brief)), tuple(report.warnings()))


def _take_caseload(reading: Reading, request: Request) -> None:
    if request.share is not None and (everyone := people_in(reading.places)):
        reading.notes.append(f"That is {request.share:g}% of the {everyone:,.0f} people in those rows.")
        for at, place in enumerate(reading.places):
            people = place.population and float(round(place.population * request.share / 100))
            reading.places[at] = replace(place, population=people)
