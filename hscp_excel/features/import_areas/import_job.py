"""Writes a copy of a workbook with a needs table's places added to Sites."""

from pathlib import Path
from typing import Any

from hscp_excel.errors import InputError, refusal
from hscp_excel.features.import_areas.choice import Request, choose
from hscp_excel.features.import_areas.import_report import what_to_check, what_was_skipped, what_was_taken
from hscp_excel.features.import_areas.merge import merge_places
from hscp_excel.features.import_areas.table_places import read_places
from hscp_excel.features.new.revised import tables_to_revise, write_revised
from hscp_excel.outcome import Outcome
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.text_grid import encoding_warnings
from hscp_excel.watch import Watch


def run(watch: Watch, table: Path, into: Path, output: Path, **choices: Any) -> Outcome:
    request = Request(**choices)
    tables = tables_to_revise(into)
    if tables["Sites"].errors:
        raise InputError(tables["Sites"].errors)
    choice = choose(read_cells(table, lone_csv=True), request)
    reading = read_places(choice, request)
    if not reading.places:
        raise refusal("No row of the table gives a place.", "\n".join(what_was_skipped(reading)))
    merged = merge_places(tables["Sites"], reading.places, table.name)
    path, not_carried = write_revised(output, tables, merged.sites)
    message = "\n".join([*what_was_taken(choice, request, reading, merged), *not_carried])
    warnings = (
        *map(str, encoding_warnings(choice.layout.grid)),
        *what_to_check(choice, reading, merged, tables),
    )
    return Outcome(message, path, warnings)
