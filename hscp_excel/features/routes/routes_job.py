"""Adds the proposed routes to a workbook."""

from pathlib import Path

from hscp_excel.features.new.revised import tables_to_revise
from hscp_excel.features.new.revision import Revision
from hscp_excel.features.routes import NEIGHBOURS
from hscp_excel.features.routes.distances import read_distances
from hscp_excel.features.routes.journeys import AIR_LOADING_HOURS, LOADING_HOURS, Assumptions, has_round_trips
from hscp_excel.features.routes.route_estimates import Proposal, may_hop, propose_routes
from hscp_excel.outcome import Outcome
from hscp_excel.problem.schema.transport import ACCEPT_ESTIMATES, ESTIMATE
from hscp_excel.reading.records.tables import Tables
from hscp_excel.watch import Watch
from hscp_excel.words import count


def run(
    watch: Watch,
    book: Path,
    nearest: int,
    road_factor: float,
    hours: float,
    accept: bool = False,
    output: Path | None = None,
    neighbours: int = NEIGHBOURS,
    distances: Path | None = None,
    again: bool = False,
) -> Outcome:
    tables = tables_to_revise(book)
    table = read_distances(distances, tables) if distances else {}
    assumptions = Assumptions(nearest, road_factor, hours, neighbours, table)
    proposal = propose_routes(tables, assumptions, again=again)
    return with_routes(tables, proposal, assumptions, accept).saved_as(output, book, "routes")


def with_routes(tables: Tables, proposal: Proposal, assumptions: Assumptions, accept: bool) -> Revision:
    routes, hops = (len(table) - len(tables[table.spec.name]) for table in (proposal.routes, proposal.hops))
    kept, and_hops = len(tables["Routes"]) + len(tables["Hops"]), f" and {count(hops, 'hop')}" * bool(hops)
    lines = [f"Proposed {count(routes, 'route')}{and_hops}, and kept the {kept:,} already there."]
    if proposal.timed:
        lines.append(f"Filled in a blank Round trip hours or Cost per trip on {proposal.timed:,} of those.")
    if proposal.held_back:
        lines.append(
            f"Left out {proposal.held_back:,} that you deleted or unticked before. To see them, use --again."
        )
    if routes or hops or proposal.timed:
        lines.append(
            f"{'Where the table of distances has no figure, they' if assumptions.distances else 'They'} "
            "assume straight flights and roads "
            f"{assumptions.road_factor:g} times the straight line, "
            f"and know nothing of rivers or coasts. They are marked under {ESTIMATE}: correct or delete "
            "those that you know better"
            + ("." if accept else f", then set {ACCEPT_ESTIMATES} to yes in Settings.")
        )
        lines.append(
            "Cost per trip is the km one way times Cost per km, so that rate must pay for the return too."
        )
        if has_round_trips(tables):
            lines.append(
                f"A round trip is both ways at Speed km/h, plus {LOADING_HOURS} hours of loading, "
                f"or {AIR_LOADING_HOURS} for an aircraft."
            )
    if hops:
        lines.append(
            "A hop costs half of Cost per km, as it has no return, and has half those hours for unloading."
        )
    elif may_hop(tables) and all(row["Stops"] == 1 for row in tables["Vehicles"]):
        lines.append("To let one trip serve several areas, type Stops on Vehicles and propose again.")
    grown = [
        table for table in (proposal.hops, proposal.offered) if len(table) > len(tables[table.spec.name])
    ]
    settings = [tables.with_settings({ACCEPT_ESTIMATES: True})["Settings"]] if accept else []
    return Revision(tables, (proposal.routes, *grown, *settings), tuple(lines), tuple(proposal.warnings))
