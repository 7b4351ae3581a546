"""What a user can ask for. The command line, the workbook's buttons and the window all run these.

Each job is a module here with `run(book, watch, **options) -> Outcome`, where every option has a default.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hscp_excel.errors import InputError, NoPlanError
from hscp_excel.watch import Watch

if TYPE_CHECKING:
    from hscp_excel.sheets.book import Book


@dataclass(frozen=True)
class Job:
    name: str
    label: str
    help: str
    makes_plan: bool = False


JOBS = {
    job.name: job
    for job in (
        Job("check", "Check", "List every problem in the inputs."),
        Job("solve", "Solve", "Make the shipment plan.", makes_plan=True),
        Job("export", "Export", "Make one pack for each partner from the plan."),
        Job("explain", "Explain", "Find the few changes that would help most."),
        Job("compare", "Compare", "Set the scenarios side by side."),
        Job("tradeoff", "Trade-off", "Chart money and equity against deprivation."),
        Job("stress", "Stress", "Test the plan against higher and lower demand."),
        Job("replan", "Re-plan", "Plan the remaining periods from what really happened.", makes_plan=True),
    )
}


@dataclass(frozen=True)
class Outcome:
    message: str  # a few plain lines; the first must stand alone in a status cell
    path: Path | None = None  # the file or folder written, if any
    warnings: tuple[str, ...] = ()
    data: Mapping[str, Any] = field(default_factory=dict)  # what --json prints


def run_job(name: str, book: "Book", watch: Watch, **options: Any) -> Outcome:
    """Runs a job. If it fails, the book is told why before the error goes on to the caller."""
    try:
        return import_module(f"{__name__}.{name}.{name}_job").run(book, watch, **options)
    except (InputError, NoPlanError) as error:
        book.show_failure(error, plan_is_stale=JOBS[name].makes_plan)
        raise
