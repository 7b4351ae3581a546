"""Columns and settings of format 2, in a workbook whose Format or Rules has no use for them."""

from collections.abc import Iterator

from hscp_excel.errors import Finding
from hscp_excel.problem.schema.choices import Rules
from hscp_excel.problem.schema.settings import SETTINGS, TO_FORMAT_2
from hscp_excel.problem.schema.sheets import SHEET
from hscp_excel.reading.finding.headers import find_header
from hscp_excel.reading.parsing.text import is_blank
from hscp_excel.reading.records.table import Table, address
from hscp_excel.reading.records.tables import Tables


def format_findings(tables: Tables) -> Iterator[Finding]:
    for table in tables.by_name.values():
        yield from _unread_columns(table, tables)
    if tables.setting("Rules") is Rules.PUBLISHED:
        yield from _unpublished(tables)


def _unread_columns(table: Table, tables: Tables) -> Iterator[Finding]:
    grid = table.grid if table.spec.unread else None
    if not grid or not (header := find_header(grid, SHEET[table.spec.name], tables.context.names)):
        return
    for name in (column.name for column in table.spec.unread if column.name in header.places):
        place = header.places[name]
        typed = ((row, grid.rows[row.index][place : place + 1]) for row in table if row.index is not None)
        row = next((row for row, cell in typed if not all(map(is_blank, cell))), None)
        if row is None:
            continue
        what, fix = f"{name} is not read, because this workbook is in format 1.", TO_FORMAT_2
        if taken_for := next((ours for ours, at in row.places.items() if at == place), None):
            what = f"{name} is read as {taken_for}, because this workbook is in format 1."
            fix = f"If that is what you mean, head the column {taken_for}. If not: {TO_FORMAT_2}"
        yield Finding(table.name, address(header.row, place), what, fix, is_warning=True)


def _unpublished(tables: Tables) -> Iterator[Finding]:
    """A value that says no more than a blank would is let through."""
    fix = "Clear it, or set Rules to field."
    for setting in SETTINGS:
        if setting.since > 1 and tables.setting(setting.name) != setting.default:
            what = f"The published rules have no {setting.name}."
            yield tables["Settings"].error(tables.setting_row(setting.name), "Value", what, fix)
    for table in tables.by_name.values():
        for column in (column for column in table.spec.columns if column.since > 1):
            for row in (row for row in table if row[column.name] != column.default):
                yield table.error(row, column.name, f"The published rules have no {column.name}.", fix)
