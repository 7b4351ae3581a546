"""Writes a workbook's cells back out, with its input sheets as the template's formatted tables.

Every value keeps its sheet and its address, so that a message about a cell holds in the copy too.
"""

import datetime
import itertools
import math
import re
from collections.abc import Sequence
from typing import Any

from hscp_excel.problem.catalogue import SOURCE
from hscp_excel.problem.cells import Cells, Formatted, Grid, Unreadable, Value, catalogue_of, is_start_sheet
from hscp_excel.problem.schema.columns import NUMERIC, CellKind, ColumnSpec
from hscp_excel.problem.schema.settings import SETTING_GROUPS
from hscp_excel.problem.schema.sheets import INPUT_SHEETS, SETTINGS_SHEET, SHEET
from hscp_excel.sheets.file.long_copy import LongCopy, is_long
from hscp_excel.sheets.ownership import is_ours
from hscp_excel.sheets.styles import BODY, GREY, NAVY, text_height
from hscp_excel.sheets.template.cell_formats import PALE, Formats
from hscp_excel.sheets.template.guidance import LAST_ROW, define_list, help_on, rule_for
from hscp_excel.sheets.template.recognition import (
    Recognised,
    input_specs,
    recognise,
    setting_named,
)

_LISTED = {column.refers_to for spec in INPUT_SHEETS for column in spec.columns} - {""}
_ERRORS = ("#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!")
_LONGEST_NAME = 31
_WIDEST = 70
_SOURCE_WIDTH = 100
_HEADING = {"bold": True, "font_color": NAVY}
_FOLDED = {"level": 1, "hidden": True}
_SETTING_NAME_WIDTH = 28
_SETTING_WIDTHS = (26, 24, 76)  # the value, "If blank" and "What it means"


def write_input_sheets(workbook: Any, cells: Cells) -> None:
    """Adds every sheet but Start and our own results. The user's own sheets are copied as values."""
    formats = Formats(workbook)
    lists: set[str] = set()
    tables: dict[str, tuple[Any, Grid, Recognised]] = {}
    specs = input_specs(cells)
    for grid in cells:
        if is_start_sheet(grid) or is_ours(grid):
            continue
        found = recognise(grid, specs.get(grid.name))
        name = free_name(grid.name, [s.name for s in workbook.worksheets()])
        sheet = workbook.add_worksheet(name, LongCopy if not found and is_long(grid) else None)
        if grid.hidden and sheet.index:
            sheet.hide()
        if offered := not found and recognise(grid, SHEET.get(catalogue_of(grid) or "")):
            _write_catalogue(sheet, grid, offered, formats)
            continue
        if not found:
            _fit_columns(sheet, grid.rows, {}, formats)
            _write_values(sheet, grid, formats)
            continue
        tables[found.spec.name] = (sheet, grid, found)
        name_column = found.position(found.spec.columns[0].name)
        if found.spec.name in _LISTED and name_column is not None:
            define_list(workbook, found.spec.name, sheet.name, found.header_row, name_column, len(grid.rows))
            lists.add(found.spec.name)
    for sheet, grid, found in tables.values():
        _write_table(sheet, grid, found, formats, lists)


def free_name(wanted: str, taken: Sequence[str]) -> str:
    """A name that Excel allows. A CSV file's or an .ods sheet's may be too long, or hold a bracket."""
    name = re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", wanted)[:_LONGEST_NAME].strip("'") or "Sheet"
    numbered = (f"{name[: _LONGEST_NAME - 6]} ({number})" for number in itertools.count(2))
    used = {other.casefold() for other in taken}
    return next(free for free in itertools.chain([name], numbered) if free.casefold() not in used)


def _write_table(sheet: Any, grid: Grid, found: Recognised, formats: Formats, lists: set[str]) -> None:
    top, headers = found.header_row, grid.rows[found.header_row]
    _fit_columns(sheet, grid.rows[top:], found.columns, formats)
    _add_excel_table(sheet, grid, found, formats)
    _write_values(sheet, grid, formats)
    for at, header in enumerate(headers):
        column = found.columns.get(at)
        if header is not None:
            _copy(sheet, grid, top, at, formats, **_header_look(header, column))
        if column:
            sheet.data_validation(top, at, top, at, help_on(column))
        if column and (rule := rule_for(column, lists)):
            sheet.data_validation(top + 1, at, LAST_ROW, at, rule)
    if found.spec is SETTINGS_SHEET:
        _format_settings(sheet, grid, found, formats)
    sheet.set_row(top, 18 if found.spec is SETTINGS_SHEET else 33)  # filter buttons get a line of their own
    sheet.freeze_panes(top + 1, 1 if 0 in found.columns else 0)
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    sheet.set_tab_color(NAVY if found.spec.required else PALE)
    _set_page(sheet, top)


def _write_catalogue(sheet: Any, grid: Grid, found: Recognised, formats: Formats) -> None:
    """A pasted row brings its formats and its drop-downs, so they are those of the sheet that it is for."""
    top = found.header_row
    entries = [at for at, row in enumerate(grid.rows) if at > top and any(row[1:])]
    _fit_columns(sheet, [grid.rows[at] for at in (top, *entries)], found.columns, formats)
    _write_values(sheet, grid, formats)
    for at, header in enumerate(grid.rows[top]):
        _copy(sheet, grid, top, at, formats, **_header_look(header, column := found.columns.get(at)))
        if column and (rule := rule_for(column, {"Sites"})):
            sheet.data_validation(top + 1, at, len(grid.rows), at, rule)
    for row in (row for row, values in enumerate(grid.rows) if any(values) and row not in (top, *entries)):
        look = _HEADING if not row or row + 1 in entries else {"font_color": GREY}
        _copy(sheet, grid, row, 0, formats, **look)
    sheet.freeze_panes(top + 1, 0)
    sheet.set_tab_color(GREY)
    _set_page(sheet, top)


def _set_page(sheet: Any, top: int) -> None:
    sheet.set_landscape()
    sheet.set_paper(9)
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(top)
    sheet.set_header("&L&A")


def _add_excel_table(sheet: Any, grid: Grid, found: Recognised, formats: Formats) -> None:
    """Not where a table would change a value: it allows no merged cells, and only distinct text headers."""
    left, headers = min(found.columns), grid.rows[found.header_row]
    names = list(itertools.takewhile(_is_plain_text, headers[left:]))
    right = left + len(names) - 1
    is_distinct = len({str(name).casefold() for name in names}) == len(names)
    if grid.merged or not is_distinct or any(header is not None for header in headers[right + 1 :]):
        return
    columns = [
        {"header": name, "format": _column_format(found.columns.get(at), formats)}
        for at, name in enumerate(names, left)
    ]
    options = {
        "name": found.spec.name.replace(" ", "") + "Table",
        "columns": columns,
        "style": "Table Style Light 16",
        "autofilter": found.spec is not SETTINGS_SHEET,
    }
    sheet.add_table(found.header_row, left, max(len(grid.rows) - 1, found.header_row + 1), right, options)


def _is_plain_text(value: Value) -> bool:
    return isinstance(value, str) and 0 < len(value) < 256 and value.isprintable()


def _column_format(column: ColumnSpec | None, formats: Formats) -> Any:
    if column is None:
        return None
    return formats.get(num_format=column.number_format, **_side(column))


def _side(column: ColumnSpec | None) -> dict[str, Any]:
    """A header stands over its values: figures to the right, and words to the left."""
    is_figure = column is not None and column.kind in {*NUMERIC, CellKind.PERIOD}
    return {"align": "right"} if is_figure else {"align": "left", "indent": 1}


def _unit_shown(column: ColumnSpec | None) -> str:
    """What follows the header on screen. The cell itself holds only the column's name."""
    is_said = column is None or column.unit.casefold() in column.name.casefold()
    return "" if column is None or is_said else f" ({column.unit})"


def _header_look(header: Value, column: ColumnSpec | None) -> dict[str, Any]:
    look: dict[str, Any] = {
        "bold": True,
        "valign": "top",
        "font_color": NAVY,
        "bg_color": PALE,
        **_side(column),
    }
    if column and column.required:
        look |= {"font_color": "white", "bg_color": NAVY}
    if column and header == column.name and (unit := _unit_shown(column)):
        look["num_format"] = f'@"{unit}"'
    return look


def _fit_columns(
    sheet: Any, rows: Sequence[Sequence[Value]], columns: dict[int, ColumnSpec], formats: Formats
) -> None:
    rare = (at for at, column in columns.items() if column.is_rare)
    folded = {at for at in rare if all(at >= len(row) or row[at] is None for row in rows[1:])}
    for at, values in enumerate(itertools.zip_longest(*rows[:200])):
        column = columns.get(at)
        longest = max((len(value) + 3 for value in values if isinstance(value, str)), default=0)
        least = max(column.width - 2, len(column.name + _unit_shown(column)) + 2) if column else 12
        look = _column_format(column, formats)
        if values[0] == SOURCE:
            least, look = _SOURCE_WIDTH, formats.get(font_color=GREY, **_side(None))
        options = _FOLDED if at in folded else {"collapsed": at - 1 in folded}
        sheet.set_column(at, at, max(least, min(longest, _WIDEST)), look, options)


def _format_settings(sheet: Any, grid: Grid, found: Recognised, formats: Formats) -> None:
    """Here it is the row that says what a cell holds."""
    name_at, value_at = found.position("Setting"), found.position("Value")
    if name_at is None or value_at is None:
        return
    widths = dict(enumerate(_SETTING_WIDTHS, value_at))
    for at, width in {name_at: _SETTING_NAME_WIDTH, **widths}.items():
        sheet.set_column(at, at, width)
    for row, values in enumerate(grid.rows[found.header_row + 1 :], found.header_row + 1):
        setting = setting_named(values[name_at]) if name_at < len(values) else None
        if name_at < len(values) and values[name_at] in SETTING_GROUPS:
            for at in range(name_at, max(widths) + 1):
                _copy(sheet, grid, row, at, formats, **_HEADING, bg_color=PALE, valign="vcenter")
            sheet.set_row(row, 22)
        if setting is None:
            continue
        for at in range(max(len(values), value_at + 1)):
            _copy(sheet, grid, row, at, formats, **_setting_look(setting, at == name_at, at == value_at))
        rule = {**help_on(setting), **(rule_for(setting, set()) or {})}
        sheet.data_validation(row, value_at, row, value_at, rule)
        texts = ((str(value or ""), widths.get(at, _WIDEST)) for at, value in enumerate(values))
        sheet.set_row(row, max(text_height(text, width, BODY) for text, width in texts))


def _setting_look(setting: ColumnSpec, is_name: bool, is_value: bool) -> dict[str, Any]:
    look: dict[str, Any] = {"valign": "vcenter", "text_wrap": True, **_side(None)}
    if is_value:
        box = {"border": 1, "border_color": "#A9B7CC", "bg_color": "#FFFBE6"}
        return {**look, **box, "num_format": setting.number_format}
    return {**look, "bold": setting.required} if is_name else {**look, "font_color": GREY}


def _write_values(sheet: Any, grid: Grid, formats: Formats) -> None:
    for box in grid.merged:
        if box[:2] != box[2:]:
            sheet.merge_range(*box, None, formats.get(valign="top"))
    if isinstance(sheet, LongCopy):
        sheet.copy_later(grid, lambda row, column: _copy(sheet, grid, row, column, formats))
        return
    for row, values in enumerate(grid.rows):
        for column, value in enumerate(values):
            if value is not None:
                _copy(sheet, grid, row, column, formats)


def _copy(sheet: Any, grid: Grid, row: int, column: int, formats: Formats, **look: Any) -> None:
    """With the formatting that is part of a cell's meaning."""
    value = grid.rows[row][column] if column < len(grid.rows[row]) else None
    if isinstance(value, Formatted):
        look["num_format"] = value.code
    if (row, column) in grid.struck:
        look["font_strikeout"] = True
    _write(sheet, row, column, value, formats, **look)


def _write(sheet: Any, row: int, column: int, value: Value, formats: Formats, **look: Any) -> None:
    """Never XlsxWriter's `write`, which would take some text for a formula or a link."""
    if isinstance(value, datetime.date) and value.year < 1900:
        value = value.isoformat()
    if isinstance(value, float) and not math.isfinite(value):
        value = Unreadable("#NUM!")
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        sheet.write_datetime(row, column, value, formats.get(**{**look, "num_format": _time_format(value)}))
        return
    if isinstance(value, int | float) and look.get("num_format") == "yyyy-mm-dd":
        del look["num_format"]  # or the number would be read back as a date
    style = formats.get(**look) if look else None
    if value is None or value == "":
        sheet.write_blank(row, column, None, style)
    elif isinstance(value, str):
        sheet.write_string(row, column, value, style)
    elif isinstance(value, bool):
        sheet.write_boolean(row, column, value, style)
    elif isinstance(value, Unreadable):
        error = value.shown if value.shown in _ERRORS else "#N/A"
        sheet.write_formula(row, column, f"={error}", style, error)
    else:
        sheet.write_number(row, column, value, style)


def _time_format(value: datetime.date | datetime.time | datetime.timedelta) -> str:
    if isinstance(value, datetime.datetime) and value.time() != datetime.time():
        return "yyyy-mm-dd hh:mm"
    if isinstance(value, datetime.date):
        return "yyyy-mm-dd"
    return "hh:mm:ss" if isinstance(value, datetime.time) else "[h]:mm:ss"
