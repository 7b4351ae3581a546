"""The Settings sheet, where each row has a type of its own."""

from dataclasses import replace
from typing import Any

from hscp_excel.errors import Finding, InputError
from hscp_excel.problem.cells import Value
from hscp_excel.problem.schema.choices import PeriodLength
from hscp_excel.problem.schema.columns import CellKind, columns_in_format
from hscp_excel.problem.schema.maximums import FORMAT
from hscp_excel.problem.schema.settings import SETTING, SETTING_GROUPS, SETTINGS, TO_UPGRADE
from hscp_excel.reading.finding.header_words import Match, match_header, misspelt
from hscp_excel.reading.finding.own_words import is_marked_own
from hscp_excel.reading.parsing.context import Context
from hscp_excel.reading.parsing.currencies import named_currency
from hscp_excel.reading.parsing.text import CellError, is_blank, quoted, split_brackets
from hscp_excel.reading.parsing.values import ColumnReader
from hscp_excel.reading.records.table import InputTable, Row
from hscp_excel.reading.records.table_checks import check_value, checked, marked_wrong


def setting_row(table: InputTable, name: str) -> Row | None:
    return next((row for row in table if row["Setting"] == name), None)


def setting_value(table: InputTable, name: str) -> Any:
    row = setting_row(table, name)
    return SETTING[name].default if row is None or row["Value"] is None else row["Value"]


def setting_is_wrong(table: InputTable, name: str) -> bool:
    row = setting_row(table, name)
    return not table.is_readable or bool(row and row.wrong)


def typed_format(table: InputTable) -> int:
    """From Settings as parsed. A Format that cannot be used counts as the newest until it is refused."""
    setting = SETTING["Format"]
    for row in table:
        if match_header(row["Setting"], (setting,)):
            try:
                version = ColumnReader(setting, [], Context()).read(row["Value"])
            except CellError:
                return FORMAT
            if version is not None:
                return version if version in range(1, FORMAT) else FORMAT
    return 1


def typed_settings(table: InputTable, context: Context, months_shown_by: str = "") -> InputTable:
    """Gives each row its setting's own name and a typed value."""
    rows = [row for row in table if row["Setting"] not in SETTING_GROUPS or row["Value"] is not None]
    findings = list(table.findings)
    cells = [row["Value"] for row in rows]
    matches = {at: match for at, row in enumerate(rows) if (match := match_header(row["Setting"], SETTINGS))}
    for at in [at for at, match in matches.items() if match.column.since > context.format]:
        name = matches.pop(at).column.name
        if not is_blank(rows[at]["Value"]):
            what = f"{name} is not read, because this workbook is in format {context.format}."
            findings.append(table.warning(rows[at], "Value", what, TO_UPGRADE))
        rows[at] = marked_wrong(rows[at], "Setting")
    periods = [
        at
        for at, match in matches.items()
        if match.column.kind is CellKind.PERIOD
        or (match.column.name == "Periods" and (match.unit or rows[at].units))
    ]
    others = [at for at in matches if at not in periods]
    for at in sorted(others, key=lambda at: matches[at].column.name != "Currency"):
        rows[at] = row = _typed(table, rows[at], matches[at], cells, context, findings)
        if row["Setting"] == "Currency":
            context.currency = named_currency(row["Value"] or "")
        elif row["Setting"] == "Period length days" and months_shown_by:
            what = f"Because of {months_shown_by}, periods are read as calendar months, not as fixed days."
            fix = "If that is right, type month here. If not, type period numbers in place of such dates."
            findings.append(table.warning(row, "Value", what, fix))
            rows[at] = row.changed({"Value": PeriodLength.MONTH})
    # A period may be typed as a date, and Periods in weeks, which needs the other settings first.
    apply_settings(checked_settings(replace(table, rows=[rows[at] for at in others]), context), context)
    for at in periods:
        rows[at] = _typed(table, rows[at], matches[at], [rows[at]["Value"]], context, findings)
    return replace(table, rows=rows, findings=tuple(findings))


def _typed(
    table: InputTable, row: Row, match: Match, cells: list[Value], context: Context, findings: list[Finding]
) -> Row:
    row = row.changed({"Setting": match.column.name})
    if row.wrong:
        return row
    try:
        reader = ColumnReader(match.column, [row["Value"]] if match.unit else cells, context, match.unit)
        row = row.changed({"Value": reader.read(row["Value"], row_unit=row.units.get("Value", ("", 1))[0])})
        row.units = {"Value": reader.converted} if reader.converted else {}
    except CellError as error:
        findings += [table.error(row, "Value", error.what, error.fix)] if error.what else []
        return marked_wrong(row, "Value")
    findings += [table.warning(row, "Value", what, fix) for what, (_, fix) in reader.doubts.items()]
    return row


def checked_settings(table: InputTable, context: Context) -> InputTable:
    _refuse_newer_format(table)
    rows, findings = list(table.rows), list(table.findings)
    settings = columns_in_format(SETTINGS, context.format)
    absent = [setting for setting in settings if setting_row(table, setting.name) is None]
    for position, row in enumerate(rows):
        name = row["Setting"]
        if name in SETTING and not row.wrong:
            try:
                check_value(SETTING[name], row["Value"], replace(context, periods=None))
            except CellError as error:
                findings.append(table.error(row, "Value", error.what, error.fix))
                rows[position] = marked_wrong(row, "Value")
        elif name and name not in SETTING:
            if row["Value"] is not None and not is_marked_own(name) and (near := misspelt(name, absent)):
                unit = split_brackets(name)[1]
                fix = f'Did you mean "{near} ({unit})"?' if unit else f'Did you mean "{near}"?'
                findings.append(table.error(row, "Setting", f"{quoted(name)} is not a setting.", fix))
                absent.remove(SETTING[near])
            elif row["Value"] is not None and not is_marked_own(name):
                what = f"{quoted(name)} is not a setting, so it has no effect."
                findings.append(table.warning(row, "Setting", what, "Check its name, or delete the row."))
            rows[position] = marked_wrong(row, "Setting")
    findings += _month_errors(replace(table, rows=rows))
    unnamed = any("Setting" in row.wrong for row in table)
    if SETTING["Periods"] in absent and table.is_readable and not (unnamed and table.errors):
        fix = "Add a row with Periods and the number of periods to plan."
        findings.append(table.error(None, "", "The setting Periods is missing.", fix))
    return checked(replace(table, rows=rows, findings=tuple(findings)), context)


def _month_errors(table: InputTable) -> list[Finding]:
    start, row = setting_value(table, "Start date"), setting_row(table, "Period length days")
    if not row or row["Value"] is not PeriodLength.MONTH or setting_is_wrong(table, "Start date"):
        return []
    what = "Calendar months need a Start date that is the first of a month."
    fix = "Fill that in. Or type 30 here, for periods of 30 days from any date."
    return [] if start and start.day == 1 else [table.error(row, "Value", what, fix)]


def apply_settings(table: InputTable, context: Context) -> None:
    """Tells the context what the other sheets need."""
    length = setting_row(table, "Period length days")
    is_unknown = setting_is_wrong(table, "Start date") or setting_is_wrong(table, "Period length days")
    context.periods = setting_value(table, "Periods")
    context.start_date = setting_value(table, "Start date")
    context.period_days = None if is_unknown else setting_value(table, "Period length days")
    context.period_days_typed = not is_unknown and bool(length and length["Value"])
    context.currency = named_currency(setting_value(table, "Currency") or "") or context.currency


def _refuse_newer_format(table: InputTable) -> None:
    """At once and alone: nothing else in such a workbook can be trusted to mean what it does here."""
    version = setting_value(table, "Format")
    if isinstance(version, int | float) and version > FORMAT:
        what = (
            f"This workbook is in format {version:g}, and this version of HSCP reads up to format {FORMAT}."
        )
        fix = "Install a newer HSCP. Changing the number could give a wrong plan."
        raise InputError([table.error(setting_row(table, "Format"), "Value", what, fix)])
