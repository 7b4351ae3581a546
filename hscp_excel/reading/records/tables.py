"""A whole workbook's input sheets as typed records."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from hscp_excel.errors import Finding
from hscp_excel.problem.cells import Cells, Grid, Value
from hscp_excel.problem.schema.columns import NUMERIC, CellKind, SheetSpec
from hscp_excel.problem.schema.sheets import INPUT_SHEETS, SETTINGS_SHEET, sheets_in_format
from hscp_excel.problem.schema.what_ifs import MEANINGS
from hscp_excel.reading.finding.headers import find_header
from hscp_excel.reading.finding.meanings import with_meanings
from hscp_excel.reading.finding.sheet_finder import LISTS, Found, find_sheet, find_sheets
from hscp_excel.reading.formats.text_grid import encoding_warnings
from hscp_excel.reading.parsing.context import Context, Names
from hscp_excel.reading.parsing.item_units import ItemUnits
from hscp_excel.reading.parsing.numbers import decimal_mark
from hscp_excel.reading.records import settings_reader
from hscp_excel.reading.records.header_measures import with_header_measures
from hscp_excel.reading.records.route_rows import as_meant, reopened
from hscp_excel.reading.records.table import InputTable, Row
from hscp_excel.reading.records.table_checks import checked
from hscp_excel.reading.records.table_reader import parse_table


@dataclass(frozen=True)
class Tables:
    """`tables["Demand"]` is that sheet's Table, with its rows and its own findings; empty if it is absent."""

    by_name: Mapping[str, InputTable]
    context: Context = field(repr=False)
    source: Cells = field(repr=False)

    def __getitem__(self, sheet: str) -> InputTable:
        return self.by_name[sheet]

    @property
    def format(self) -> int:
        return self.context.format

    def setting(self, name: str) -> Any:
        """Its typed value, or its default where it is blank or wrong."""
        return settings_reader.setting_value(self["Settings"], name)

    def setting_row(self, name: str) -> Row | None:
        return settings_reader.setting_row(self["Settings"], name)

    def setting_is_wrong(self, name: str) -> bool:
        return settings_reader.setting_is_wrong(self["Settings"], name)

    def with_rows(self, sheet: str, rows: Iterable[Row]) -> "Tables":
        """A copy in which this sheet has these rows. They are checked as typed ones are."""
        tables = {**self.by_name, sheet: replace(self[sheet], rows=list(rows))}
        context = replace(self.context, names=dict(self.context.names))
        for name in tables if sheet in ("Settings", *LISTS) else [sheet]:
            tables[name] = _check_and_share(tables[name], context)
        return replace(self, by_name=tables, context=context)

    def with_settings(self, values: Mapping[str, Any]) -> "Tables":
        """A copy with these typed values for settings. None is the default."""
        rows = list(self["Settings"])
        for name, value in values.items():
            if row := self.setting_row(name):
                rows[rows.index(row)] = row.changed({"Value": value})
            else:
                rows.append(Row(SETTINGS_SHEET, {"Setting": name}).changed({"Value": value}))
        return self.with_rows("Settings", rows)

    def other_sheets(self) -> list[Grid]:
        """The sheets that are not inputs: results and the user's own."""
        inputs = {id(table.grid) for table in self.by_name.values()}
        return [grid for grid in self.source if id(grid) not in inputs]

    def to_cells(self) -> Cells:
        """The input sheets as a tidy user would have typed them, with the user's own columns."""
        return [table.to_grid() for table in self.by_name.values() if table.grid or table.rows]


def read_tables(cells: Cells) -> Tables:
    """Mistakes are kept in each table's `findings`. Only a workbook of a newer Format raises InputError."""
    said = _parse(MEANINGS, *find_sheet(cells, MEANINGS), Context())
    cells = with_meanings(
        cells, ((row["Sheet"] or "", row["Text"] or "", row["Means"] or "") for row in said)
    )
    version = format_of(cells)
    found = find_sheets(cells, sheets_in_format(version))
    tables, context = _read(found, version)
    if context.months_shown_by:
        tables, context = _read(found, version, context.months_shown_by)
    return Tables(tables, context, cells)


def _read(
    found: list[Found], version: int, months_shown_by: str = ""
) -> tuple[dict[str, InputTable], Context]:
    context = Context(
        format=version, period_days=None, decimal_mark=cache(lambda: _exported_decimal_mark(found))
    )
    tables = {spec.name: InputTable(spec) for spec in INPUT_SHEETS}  # a later format's sheets stay empty
    for spec, grid, findings in found:
        table = _parse(spec, grid, findings, context if spec.shapes_plan else replace(context))
        if spec is SETTINGS_SHEET:
            table = settings_reader.typed_settings(table, context, months_shown_by)
        elif spec.name == "Routes":
            table = as_meant(table, tables)
        elif spec.name == "Closures":
            table = replace(table, rows=list(map(reopened, table)))
        elif spec.name == "Capacities":
            table = with_header_measures(table)
        tables[spec.name] = _check_and_share(table, context)
    return tables, context


def format_of(cells: Cells) -> int:
    """It decides which columns the other sheets have, so it is read before anything else."""
    settings = _parse(SETTINGS_SHEET, *find_sheet(cells, SETTINGS_SHEET), Context(period_days=None))
    return settings_reader.typed_format(settings)


def read_table(cells: Cells, spec: SheetSpec, tables: Tables | None = None) -> InputTable:
    """Any declared sheet, such as a result. With `tables`, its names and periods are checked against them."""
    context = replace(tables.context) if tables else Context()
    return checked(_parse(spec, *find_sheet(cells, spec), context), context)


def _parse(spec: SheetSpec, grid: Grid | None, findings: list[Finding], context: Context) -> InputTable:
    if grid is None:
        return InputTable(spec, findings=tuple(findings), is_readable=not spec.required)
    table = parse_table(grid, spec, context)
    return replace(table, findings=(*findings, *encoding_warnings(grid), *table.findings))


def _check_and_share(table: InputTable, context: Context) -> InputTable:
    """Checks a table, and tells the context what the sheets after it need of it."""
    if table.spec is SETTINGS_SHEET:
        table = settings_reader.checked_settings(table, context)
        settings_reader.apply_settings(table, context)
        return table
    table = checked(table, context)
    if table.spec.name in LISTS:
        key = table.spec.key[0]
        names = [row[key] for row in table if row[key]]
        if names and not any(row.wrong.get(key) for row in table):
            context.names[table.spec.name] = Names(table.spec.name, names)
    if table.spec.name == "Items":
        context.items = {row["Item"]: ItemUnits(row.typed, bool(row.wrong)) for row in reversed(table.rows)}
    return table


def _exported_decimal_mark(found: list[Found]) -> str | None:
    """Where every cell is text, as in CSV files, one program wrote the figures, with one decimal mark.

    Coordinates and the user's own columns prove nothing: they are pasted in as they come.
    """
    figures: set[Value] = set()
    for spec, grid, _ in found:
        if grid and spec.shapes_plan and (header := find_header(grid, spec)):
            if any(isinstance(cell, int | float) for row in grid.rows for cell in row):
                return None
            columns = [c for c in spec.columns if c.kind in (*NUMERIC, CellKind.ANY) and c.unit != "degrees"]
            places = {*(header.places.get(column.name) for column in columns), *header.spread_places}
            figures |= {
                cell for row in grid.rows[header.row + 1 :] for at, cell in enumerate(row) if at in places
            }
    return decimal_mark(figures)
