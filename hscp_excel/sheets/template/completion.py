"""Gives a workbook's cells every sheet, column and setting that its format offers."""

from hscp_excel.problem.catalogue import CATALOGUE, SOURCE
from hscp_excel.problem.cells import Cells, Grid, Value, catalogue_of
from hscp_excel.problem.schema.columns import ColumnSpec, SheetSpec, columns_in_format
from hscp_excel.problem.schema.settings import SETTING_GROUPS, SETTINGS
from hscp_excel.problem.schema.sheets import SETTINGS_SHEET, sheets_in_format
from hscp_excel.reading.records.tables import format_of
from hscp_excel.sheets.template.catalogue_sheets import catalogue_grids
from hscp_excel.sheets.template.recognition import Recognised, input_specs, recognise, setting_named

SETTING_NOTES = SETTINGS_SHEET.notes


def completed(cells: Cells) -> Cells:
    """The input sheets in the template's order, then the catalogue and the user's own. No value is lost."""
    specs, version = input_specs(cells), format_of(cells)
    given = {specs[grid.name]: grid for grid in cells if grid.name in specs}
    others = [grid for grid in cells if grid.name not in specs]
    taken = {grid.name.casefold() for grid in others}
    sheets = [
        _completed(given.get(spec, Grid(spec.name, [], hidden=spec.is_rare)), spec, version)
        for spec in sheets_in_format(version)
        if not (spec.yields_name and spec.name.casefold() in taken)
    ]
    # Its rows use columns that format 1 lacks.
    catalogue = catalogue_grids() if version > 1 and not any(map(catalogue_of, others)) else []
    return [*sheets, *(grid for grid in catalogue if grid.name.casefold() not in taken), *others]


def _completed(grid: Grid, spec: SheetSpec, version: int) -> Grid:
    if all(value is None for row in grid.rows for value in row):
        source = [SOURCE] if spec.name in CATALOGUE and version > 1 else []
        grid = Grid(grid.name, [[*spec.headers, *source]], hidden=grid.hidden)
    found = recognise(grid, spec)
    if found is None or not _is_tidy(grid, found):
        return grid
    width = max(map(len, grid.rows))
    order = [found.position(name) for name in spec.headers]
    order += [at for at in range(width) if at not in order]
    rows = [[row[at] if at is not None and at < len(row) else None for at in order] for row in grid.rows]
    for at, name in enumerate(spec.headers):
        rows[0][at] = rows[0][at] or name
    if spec is SETTINGS_SHEET:  # whose rows are put in order, which would part them from their lines
        return grid if grid.struck else Grid(grid.name, _every_setting(rows, version), hidden=grid.hidden)
    struck = {(row, order.index(column)) for row, column in grid.struck}
    return Grid(grid.name, rows, hidden=grid.hidden, struck=struck)


def _is_tidy(grid: Grid, found: Recognised) -> bool:
    """A sheet laid out the user's own way, such as one column a period, is left as it is."""
    is_whole = all(found.position(c.name) is not None for c in found.spec.columns if c.required)
    return found.header_row == 0 and is_whole and not grid.merged


def _every_setting(rows: list[list[Value]], version: int) -> list[list[Value]]:
    kept = [at for at, header in enumerate(rows[0]) if header not in SETTING_NOTES]
    headers, *typed = ([row[at] for at in kept] for row in rows)
    listed: list[list[Value]] = [[*headers[:2], *SETTING_NOTES, *headers[2:]]]
    settings = columns_in_format(SETTINGS, version)
    typed = [row for row in typed if row[0] not in SETTING_GROUPS or any(v is not None for v in row[1:])]
    for heading, group in SETTING_GROUPS.items():
        listed.append([heading])
        for setting in columns_in_format(group, version):
            own = [row for row in typed if setting_named(row[0]) is setting]
            for row in own or [[setting.name, version if setting.name == "Format" else None]]:
                listed.append([*row[:2], *setting_notes(setting), *row[2:]])
    unknown = (
        row for row in typed if setting_named(row[0]) not in settings and any(v is not None for v in row)
    )
    return listed + [[*row[:2], None, None, *row[2:]] for row in unknown]


def setting_notes(setting: ColumnSpec) -> tuple[str, str]:
    unit = f" {setting.unit}" if setting.unit and setting.unit not in setting.name else ""
    return f"{setting.when_blank}{unit}" or "must be filled in", setting.help
