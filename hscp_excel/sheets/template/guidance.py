"""Help on the headers, drop-downs, and warnings about a mistyped value."""

from typing import Any

from xlsxwriter.utility import xl_col_to_name

from hscp_excel.problem.schema.columns import NUMERIC, CellKind, ColumnSpec

LAST_ROW = 1_048_575


def help_on(column: ColumnSpec) -> dict[str, Any]:
    """An XlsxWriter validation that allows anything, and shows the column's help when it is selected."""
    unit = "money" if column.kind is CellKind.MONEY else column.unit
    lines = [
        column.help,
        f"Type {column.allowed}{f' ({unit})' if unit else ''}." if column.kind is not CellKind.ANY else "",
        "Required." if column.required and column.kind is not CellKind.ANY else "",
        f"Blank: {column.when_blank}." if column.when_blank else "",
    ]
    message = "\n".join(filter(None, lines))
    return {"validate": "any", "input_title": column.name[:32], "input_message": message[:255]}


def rule_for(column: ColumnSpec, lists: set[str]) -> dict[str, Any] | None:
    """An XlsxWriter validation. It only warns: the reader has the last word, and accepts more spellings."""
    rule: dict[str, Any]
    if column.picks_from in lists:
        return {"validate": "list", "source": f"={_list_name(column.picks_from)}", "show_error": False}
    if column.suggestions and not column.options:
        return {"validate": "list", "source": list(column.suggestions), "show_error": False}
    if column.options:
        rule = {"validate": "list", "source": [*column.options, *column.suggestions]}
    elif column.refers_to in lists:
        rule = {"validate": "list", "source": f"={_list_name(column.refers_to)}"}
    elif column.kind in NUMERIC:
        kind = "integer" if column.kind is CellKind.WHOLE else "decimal"
        rule = {"validate": kind, "criteria": "between", "minimum": column.low, "maximum": column.highest}
    else:
        return None
    message = f"Type {column.allowed}."
    return {**rule, "error_type": "warning", "error_title": column.name[:32], "error_message": message}


def define_list(workbook: Any, kind: str, sheet: str, header_row: int, column: int, rows: int) -> None:
    """Names the cells from under a header down to the last filled one, as the list grows or shrinks.

    A table reference would be shorter, but LibreOffice does not extend a table as one types.
    """
    quoted, letter = "'{}'".format(sheet.replace("'", "''")), xl_col_to_name(column)
    header = f"{quoted}!${letter}${header_row + 1}"
    span = f"{header}:${letter}${min(rows + 5000, LAST_ROW)}"
    count = f'SUMPRODUCT(MAX(({span}<>"")*ROW({span})))-ROW({header})'
    workbook.define_name(_list_name(kind), f"=OFFSET({header},1,0,MAX(1,{count}),1)")


def _list_name(kind: str) -> str:
    return f"HSCP_{kind}"
