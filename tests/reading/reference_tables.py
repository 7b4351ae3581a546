"""The tables of docs/workbook.md, from the schema. Run this module to rewrite them."""

from pathlib import Path

from hscp_excel.problem.schema import maximums
from hscp_excel.problem.schema.settings import SETTINGS
from hscp_excel.problem.schema.sheets import INPUT_SHEETS, SETTINGS_SHEET
from hscp_excel.problem.schema.translations import LANGUAGES, TRANSLATIONS

PAGE = Path(__file__).resolve().parents[2] / "docs" / "workbook.md"
MARK = "<!-- Below, made from hscp_excel/problem/schema/ by `python -m tests.reading.reference_tables`. -->\n"


def table(first, columns):
    yield f"| {first} | Type | If blank | Meaning | Also read from |"
    yield "|---|---|---|---|---|"
    for column in columns:
        name = f"**{column.name}**" if column.required else column.name
        name += f" ({column.since})" * (column.since > 1)
        allowed = column.allowed + (f" ({column.unit})" if column.unit else "")
        yield f"| {name} | {allowed} | {column.when_blank} | {column.help} | {', '.join(column.synonyms)} |"


def lines():
    for sheet in INPUT_SHEETS:
        yield from ("", f"## {sheet.name}", "", sheet.help)
        if sheet is SETTINGS_SHEET:
            yield from ("Its columns are **Setting** and **Value**.", "", *table("Setting", SETTINGS))
            continue
        yield "Required." if sheet.required else "Optional."
        if sheet.key:
            yield f"Key: {', '.join(sheet.key)}."
        yield from ("", *table("Column", sheet.columns))
    yield from ("", "## Names in French, Spanish and Arabic", "")
    yield "These are model-made, and no speaker has reviewed them. Messages and results are in English."
    yield from ("", f"| Sheet, column, setting or choice | {' | '.join(LANGUAGES)} |", "|---|---|---|---|")
    yield from (f"| {name} | {' | '.join(names)} |" for name, names in TRANSLATIONS.items())
    yield from ("", "## Limits", "", "Input past any of these is refused, with exit code 2.", "")
    yield from ("| What | At most |", "|---|---|")
    for what, most in (
        ("Periods", maximums.MAX_PERIODS),
        ("Routes x items x periods", maximums.MAX_ROUTE_ITEM_PERIODS),
        ("Sites x items x periods", maximums.MAX_SITE_ITEM_PERIODS),
        ("Any figure, and an item's total need", maximums.LARGEST_NUMBER),
        ("Cost of moving or lacking one unit, after priority and weight", maximums.LARGEST_UNIT_COST),
        ("Filled rows on one sheet", maximums.MAX_ROWS),
        ("Cells in a workbook, each row counted up to its last filled one", maximums.MAX_CELLS),
        ("Unpacked size, in MB", maximums.MAX_UNPACKED_BYTES / 1e6),
        ("Format", maximums.FORMAT),
    ):
        yield f"| {what} | {most:,.0f} |"


def current_page():
    return PAGE.read_text(encoding="utf-8").partition(MARK)[0] + MARK + "\n".join(lines()) + "\n"


if __name__ == "__main__":
    PAGE.write_text(current_page(), encoding="utf-8")
