"""What a user can ask for. The command line, the window and the Start sheet are all made from FEATURES.

A feature is one folder. Its `__init__` holds its FEATURE and its options, and imports nothing slow, because
`hscp --help` loads them all. Its `*_job` module does the work.
"""

from typing import TYPE_CHECKING, Any

from hscp_excel.errors import InputError, NoPlanError
from hscp_excel.features import (
    approve,
    check,
    compare,
    explain,
    export,
    import_areas,
    new,
    receipts,
    replan,
    report,
    routes,
    solve,
    stress,
    study,
    tradeoff,
    upgrade,
)
from hscp_excel.features.feature import ButtonFeature, Feature
from hscp_excel.outcome import Outcome
from hscp_excel.watch import Watch

if TYPE_CHECKING:
    from hscp_excel.sheets.book import Book

# In the order that users see them.
FEATURES: tuple[Feature, ...] = (
    new.FEATURE,
    check.FEATURE,
    solve.FEATURE,
    approve.FEATURE,
    export.FEATURE,
    import_areas.FEATURE,
    routes.FEATURE,
    explain.FEATURE,
    compare.FEATURE,
    tradeoff.FEATURE,
    stress.FEATURE,
    receipts.FEATURE,
    replan.FEATURE,
    report.FEATURE,
    upgrade.FEATURE,
    study.FEATURE,
)
BUTTONS = {feature.name: feature for feature in FEATURES if isinstance(feature, ButtonFeature)}


def run_job(name: str, book: "Book", watch: Watch, **options: Any) -> Outcome:
    """Runs a feature on a workbook. If it fails, the book is told why before the error goes on."""
    try:
        return BUTTONS[name].run(book, watch, **options)
    except (InputError, NoPlanError) as error:
        book.show_failure(error, plan_is_stale=BUTTONS[name].makes_plan)
        raise
