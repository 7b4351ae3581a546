"""Adds the proposed routes to a workbook."""

from pathlib import Path

from hscp_excel.features.new.revised import tables_to_revise
from hscp_excel.features.new.revision import Revision
from hscp_excel.features.routes.journeys import AIR_LOADING_HOURS
from hscp_excel.features.routes.route_estimates import LOADING_HOURS, Assumptions, propose_routes
from hscp_excel.outcome import Outcome
from hscp_excel.problem.schema.transport import ACCEPT_ESTIMATES, ESTIMATE
from hscp_excel.reading.records.tables import Tables
from hscp_excel.watch import Watch


def run(
    watch: Watch,
    book: Path,
    nearest: int,
    road_factor: float,
    hours: float,
    accept: bool = False,
    output: Path | None = None,
) -> Outcome:
    assumptions = Assumptions(nearest, road_factor, hours)
    return with_routes(tables_to_revise(book), assumptions, accept).saved_as(output, book, "routes")


def with_routes(tables: Tables, assumptions: Assumptions, accept: bool) -> Revision:
    proposal = propose_routes(tables, assumptions)
    lines = [f"Proposed {proposal.added:,} routes, and kept the {len(tables['Routes']):,} already there."]
    if proposal.timed:
        lines.append(f"Filled in a blank Round trip hours or Cost per trip on {proposal.timed:,} of those.")
    if proposal.added or proposal.timed:
        lines.append(
            f"They assume straight flights and roads {assumptions.road_factor:g} times the straight line, "
            f"and know nothing of rivers or coasts. They are marked under {ESTIMATE}: correct or delete "
            "those that you know better"
            + ("." if accept else f", then set {ACCEPT_ESTIMATES} to yes in Settings.")
        )
        lines.append(
            "Cost per trip is the km one way times Cost per km, so that rate must pay for the return too."
        )
        if proposal.has_hours:
            lines.append(
                f"A round trip is both ways at Speed km/h, plus {LOADING_HOURS} hours of loading, "
                f"or {AIR_LOADING_HOURS} for an aircraft."
            )
    settings = [tables.with_settings({ACCEPT_ESTIMATES: True})["Settings"]] if accept else []
    return Revision(tables, (proposal.routes, *settings), tuple(lines), tuple(proposal.warnings))
