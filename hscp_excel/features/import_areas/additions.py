"""`hscp import` and `hscp routes`: each writes a copy of a workbook with rows added to one sheet."""

from pathlib import Path

from hscp_excel.errors import InputError, refusal
from hscp_excel.features import Outcome
from hscp_excel.features.import_areas.choice import Request, choose
from hscp_excel.features.import_areas.import_report import what_to_check, what_was_skipped, what_was_taken
from hscp_excel.features.import_areas.merge import merge_places
from hscp_excel.features.import_areas.table_places import read_places
from hscp_excel.features.routes.route_estimates import LOADING_HOURS, Assumptions, propose_routes
from hscp_excel.problem.schema.transport import ESTIMATE
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.reader import Tables, read_tables, refuse_other_workbooks
from hscp_excel.reading.text_grid import encoding_warnings
from hscp_excel.sheets.revised import write_revised


def import_areas(table: Path, book: Path, output: Path, request: Request) -> Outcome:
    tables = _tables_of(book)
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


def add_routes(book: Path, output: Path, assumptions: Assumptions) -> Outcome:
    tables = _tables_of(book)
    proposal = propose_routes(tables, assumptions)
    path, not_carried = write_revised(output, tables, proposal.routes)
    lines = [f"Proposed {proposal.added:,} routes, and kept the {len(tables['Routes']):,} already there."]
    if proposal.timed:
        lines.append(f"Filled in Round trip hours on {proposal.timed:,} of those.")
    if proposal.added or proposal.timed:
        lines.append(
            f"They assume roads {assumptions.road_factor:g} times the straight line, and know nothing of "
            f"rivers, coasts or closures. Correct or delete each row of Routes marked under {ESTIMATE}."
        )
        if proposal.has_hours:
            lines.append(f"A round trip is both ways at Speed km/h, plus {LOADING_HOURS} hours of loading.")
    return Outcome("\n".join([*lines, *not_carried]), path, tuple(proposal.warnings))


def _tables_of(book: Path) -> Tables:
    tables = read_tables(read_cells(book))
    refuse_other_workbooks(tables)
    return tables
