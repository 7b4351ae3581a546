"""Which sheets, headers and settings the reader will take for which, so that a copy is laid out to match."""

from dataclasses import dataclass

from hscp_excel.problem.cells import Cells, Grid, Value
from hscp_excel.problem.schema.columns import ColumnSpec, SheetSpec
from hscp_excel.problem.schema.settings import SETTINGS
from hscp_excel.problem.schema.sheets import sheets_in_format
from hscp_excel.reading.finding.header_words import match_header
from hscp_excel.reading.finding.headers import find_header
from hscp_excel.reading.finding.sheet_finder import find_sheets
from hscp_excel.reading.records.tables import format_of


@dataclass(frozen=True)
class Recognised:
    spec: SheetSpec
    header_row: int
    columns: dict[int, ColumnSpec]  # by position; the user's note columns are absent

    def position(self, name: str) -> int | None:
        return next((at for at, column in self.columns.items() if column.name == name), None)


def input_specs(cells: Cells) -> dict[str, SheetSpec]:
    """The input sheets as this workbook's format has them, by the names they have in it."""
    specs = sheets_in_format(format_of(cells))
    return {grid.name: spec for spec, grid, _ in find_sheets(cells, specs) if grid}


def recognise(grid: Grid, spec: SheetSpec | None) -> Recognised | None:
    header = spec and find_header(grid, spec)
    if not spec or not header:
        return None
    return Recognised(spec, header.row, {at: spec.column(name) for name, at in header.places.items()})


def setting_named(value: Value) -> ColumnSpec | None:
    match = match_header(value, SETTINGS)
    return match.column if match else None
