"""Every input sheet, in the order of the template."""

from hscp_excel.problem.schema.columns import CellKind, ColumnSpec, SheetSpec, sheet_in_format
from hscp_excel.problem.schema.funds import GRANTS
from hscp_excel.problem.schema.last_word import OVERRIDES
from hscp_excel.problem.schema.quantities import (
    CAPACITIES,
    CASELOAD,
    DEMAND,
    HANDLING,
    PERIODS,
    STOCK,
    SUPPLY,
)
from hscp_excel.problem.schema.sites_and_items import ITEMS, SITES
from hscp_excel.problem.schema.transport import CLOSURES, HOPS, OFFERED, ROUTES, VEHICLES
from hscp_excel.problem.schema.what_ifs import ACTUALS, MEANINGS, SCENARIOS

SETTINGS_SHEET = SheetSpec(
    "Settings",
    "Choices for the whole plan. Only Periods must be filled in.",
    (
        ColumnSpec(
            "Setting",
            CellKind.NAME,
            "The name of the setting.",
            required=True,
            synonyms=("Parameter", "Name", "Option"),
        ),
        ColumnSpec("Value", CellKind.ANY, "Leave blank for the default.", required=True),
    ),
    key=("Setting",),
    required=True,
    synonyms=("Parameters",),
    notes=("If blank", "What it means"),
)

INPUT_SHEETS: tuple[SheetSpec, ...] = (
    SETTINGS_SHEET,
    SITES,
    ITEMS,
    VEHICLES,
    ROUTES,
    HOPS,
    CLOSURES,
    SUPPLY,
    STOCK,
    DEMAND,
    CASELOAD,
    CAPACITIES,
    PERIODS,
    GRANTS,
    HANDLING,
    OVERRIDES,
    SCENARIOS,
    ACTUALS,
    MEANINGS,
    OFFERED,
)
SHEET = {sheet.name: sheet for sheet in INPUT_SHEETS}


def sheets_in_format(version: int) -> list[SheetSpec]:
    return [sheet_in_format(sheet, version) for sheet in INPUT_SHEETS if sheet.since <= version]
