"""A workbook as plain grids of values, whether it came from a file or from Excel itself."""

import datetime
import re
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field

MARK = "Made by HSCP"
START_TITLE = "HSCP relief supply planner"
CATALOGUE_TITLES = {"Items": "HSCP catalogue of items", "Vehicles": "HSCP catalogue of vehicles"}  # in A1


@dataclass(frozen=True)
class Unreadable:
    """A cell that holds no usable value: an Excel error such as #N/A, or a formula never calculated."""

    shown: str
    is_unsaved_formula: bool = False


class Formatted(float):
    """A number whose format shows something beside it, as `0 "t"` does. `code` is Excel's for that format."""

    __slots__ = ("code",)
    code: str

    def __new__(cls, number: float, code: str = "") -> "Formatted":
        formatted = super().__new__(cls, number)
        formatted.code = code
        return formatted


Value = str | float | int | bool | datetime.date | datetime.time | datetime.timedelta | Unreadable | None
Record = Mapping[str, Value]


@dataclass(frozen=True)
class Grid:
    """One sheet. rows[0][0] is A1, and rows may differ in length.

    `merged` holds (first row, first column, last row, last column), counted from 0.
    `struck` holds (row, column) of each filled cell that is struck through, wholly or in part.
    `formulas` holds those of the formulas, where the file is an .xlsx or .xlsm.
    """

    name: str
    rows: Sequence[Sequence[Value]]
    merged: Sequence[tuple[int, int, int, int]] = ()
    hidden: bool = False
    struck: Set[tuple[int, int]] = frozenset()
    formulas: Set[tuple[int, int]] = frozenset()
    meanings: Mapping[str, str] = field(default_factory=dict, compare=False)  # from the Meanings sheet


Cells = Sequence[Grid]


def mark_row(grid: Grid) -> int | None:
    """Of a result sheet, or a copy of one. The mark is in A2, or a little lower if rows were inserted."""
    firsts = (row[0] if row else None for row in grid.rows[:6])
    return next((at for at, text in enumerate(firsts) if str(text).partition(" · ")[0] == MARK), None)


def usual_name(name: str) -> str:
    """Of a result sheet that was named apart from one of the user's own."""
    return re.sub(r" \(HSCP( \d+)?\)$", "", name)


def is_start_sheet(grid: Grid) -> bool:
    return bool(grid.rows) and START_TITLE in grid.rows[0]


def catalogue_of(grid: Grid) -> str | None:
    """The input sheet that this one offers rows for, if it is a catalogue."""
    title = grid.rows[0][0] if grid.rows and grid.rows[0] else None
    return next((sheet for sheet, ours in CATALOGUE_TITLES.items() if ours == title), None)


def cells_from_records(sheets: Mapping[str, Sequence[Record]]) -> Cells:
    """Cells as a tidy user would type them: a header row, then a row for each record."""
    grids = []
    for name, records in sheets.items():
        headers = list(dict.fromkeys(header for record in records for header in record))
        grids.append(Grid(name, [headers, *([record.get(h) for h in headers] for record in records)]))
    return grids


def filled(grids: Iterable[Grid]) -> dict[tuple[str, int, int], object]:
    """What was typed, by sheet, row and column. Merely saving a file again does not change it."""
    return {
        (grid.name, row, column): value.toordinal() if isinstance(value, datetime.date) else value
        for grid in grids
        for row, values in enumerate(grid.rows)
        for column, value in enumerate(values)
        if value not in (None, "")
    }
