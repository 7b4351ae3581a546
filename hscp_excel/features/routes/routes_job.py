"""Writes a copy of a workbook with the proposed routes added."""

from pathlib import Path

from hscp_excel.features.new.revised import tables_to_revise, write_revised
from hscp_excel.features.routes.route_estimates import LOADING_HOURS, Assumptions, propose_routes
from hscp_excel.outcome import Outcome
from hscp_excel.problem.schema.transport import ESTIMATE
from hscp_excel.watch import Watch


def run(watch: Watch, book: Path, output: Path, nearest: int, road_factor: float, hours: float) -> Outcome:
    tables = tables_to_revise(book)
    proposal = propose_routes(tables, Assumptions(nearest, road_factor, hours))
    path, not_carried = write_revised(output, tables, proposal.routes)
    lines = [f"Proposed {proposal.added:,} routes, and kept the {len(tables['Routes']):,} already there."]
    if proposal.timed:
        lines.append(f"Filled in Round trip hours on {proposal.timed:,} of those.")
    if proposal.added or proposal.timed:
        lines.append(
            f"They assume roads {road_factor:g} times the straight line, and know nothing of "
            f"rivers, coasts or closures. Correct or delete each row of Routes marked under {ESTIMATE}."
        )
        lines.append("Cost per trip is for one way. If you pay for the return too, double Cost per km.")
        if proposal.has_hours:
            lines.append(f"A round trip is both ways at Speed km/h, plus {LOADING_HOURS} hours of loading.")
    return Outcome("\n".join([*lines, *not_carried]), path, tuple(proposal.warnings))
