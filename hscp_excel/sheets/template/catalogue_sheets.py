"""The catalogue as two sheets to copy rows from. Their columns are those of Items and Vehicles."""

from itertools import groupby

from hscp_excel.problem.catalogue import CATALOGUE, SOURCE, SOURCES
from hscp_excel.problem.cells import CATALOGUE_TITLES, Grid, Value
from hscp_excel.problem.schema.sheets import SHEET

NAMES = {"Items": "Item catalogue", "Vehicles": "Vehicle catalogue"}
_HOW = (
    "To pick: click the row numbers, copy, and paste into column A of a free row on {}. Then edit it there."
)
_CAUTION = {
    "Items": "These are planning figures, and a blank is not confirmed. Importance is our own judgement: "
    "water and food first.",
    "Vehicles": "Only payloads are confirmed. Add your own Number, Volume m3, Speed km/h and Cost per km.",
}


def catalogue_grids() -> list[Grid]:
    return [Grid(NAMES[sheet], _rows(sheet)) for sheet in CATALOGUE]


def _rows(sheet: str) -> list[list[Value]]:
    headers = [*SHEET[sheet].headers, SOURCE]
    rows: list[list[Value]] = [[CATALOGUE_TITLES[sheet]], [_HOW.format(sheet)], [_CAUTION[sheet]], [*headers]]
    for group, entries in groupby(CATALOGUE[sheet], key=lambda entry: entry.group):
        rows += [[group], *([entry.row.get(header) for header in headers] for entry in entries)]
    cited = " ".join(str(entry.row[SOURCE]) for entry in CATALOGUE[sheet])
    rows.append([])
    rows += [[f"{tag}: {source}"] for tag, source in SOURCES.items() if tag in cited]
    return rows
