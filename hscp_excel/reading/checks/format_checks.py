"""Sheets, columns and settings of a later format, in a workbook whose Format or Rules has no use for them."""

from collections.abc import Iterator

from hscp_excel.errors import Finding
from hscp_excel.problem.schema.choices import Rules
from hscp_excel.problem.schema.settings import SETTINGS, TO_UPGRADE
from hscp_excel.problem.schema.sheets import SHEET
from hscp_excel.reading.finding.headers import find_header
from hscp_excel.reading.finding.sheet_finder import find_sheet
from hscp_excel.reading.finding.table_finder import filled_rows
from hscp_excel.reading.parsing.text import is_blank, quoted
from hscp_excel.reading.records.table import InputTable, address
from hscp_excel.reading.records.tables import Tables

# Earlier formats take these as the user's own columns, which tell lots apart and have warnings of their own.
_OWN_BEFORE = "Lot", "Use by", "Donor"


def format_findings(tables: Tables) -> Iterator[Finding]:
    for table in tables.by_name.values():
        yield from _unread_columns(table, tables)
        yield from _unread_sheet(table, tables)
    if tables.setting("Rules") is Rules.PUBLISHED:
        yield from _unpublished(tables)


def _unread_sheet(table: InputTable, tables: Tables) -> Iterator[Finding]:
    grid = find_sheet(tables.source, table.spec)[0] if table.spec.since > tables.format else None
    if grid and len(list(filled_rows(grid))) > 1:
        what = (
            f"The sheet {quoted(grid.name)} is not read, because this workbook is in format {tables.format}."
        )
        yield Finding(grid.name, "", what, TO_UPGRADE, is_warning=True, is_unread=True)


def _unread_columns(table: InputTable, tables: Tables) -> Iterator[Finding]:
    grid = table.grid if table.spec.unread else None
    if not grid or not (header := find_header(grid, SHEET[table.spec.name], tables.context.names)):
        return
    later = (column.name for column in table.spec.unread if column.name not in _OWN_BEFORE)
    for name in (name for name in later if name in header.places):
        place = header.places[name]
        typed = ((row, grid.rows[row.index][place : place + 1]) for row in table if row.index is not None)
        row = next((row for row, cell in typed if not all(map(is_blank, cell))), None)
        if row is None:
            continue
        what, fix = f"{name} is not read, because this workbook is in format {tables.format}.", TO_UPGRADE
        if taken_for := next((ours for ours, at in row.places.items() if at == place), None):
            what = f"{name} is read as {taken_for}, because this workbook is in format {tables.format}."
            fix = f"If that is what you mean, head the column {taken_for}. If not: {TO_UPGRADE}"
        yield Finding(table.name, address(header.row, place), what, fix, is_warning=True)


def _unpublished(tables: Tables) -> Iterator[Finding]:
    """A value that says no more than a blank would is let through."""
    fix = "Clear it, or set Rules to field."
    for setting in SETTINGS:
        if setting.since > 1 and tables.setting(setting.name) != setting.default:
            what = f"The published rules have no {setting.name}."
            yield tables["Settings"].error(tables.setting_row(setting.name), "Value", what, fix)
    for table in tables.by_name.values():
        if table.spec.since > 1 and table.spec.shapes_plan and table.rows:
            yield table.error(
                table.rows[0], table.spec.key[0], f"The published rules have no {table.spec.name}.", fix
            )
        for column in (column for column in table.spec.columns if column.since > 1 and column.shapes_plan):
            for row in (row for row in table if row[column.name] != column.default):
                yield table.error(row, column.name, f"The published rules have no {column.name}.", fix)
