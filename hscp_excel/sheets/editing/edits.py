"""Changes to a sheet as plain data, which a saved file and a workbook open in Excel can both take."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from hscp_excel.problem.cells import Cells, Grid, Value

CellPosition = tuple[int, int]  # row and column, counted from 0


class CannotEdit(Exception):
    """The change cannot be made in place. The message says why, in a sentence for the user."""


@dataclass(frozen=True)
class SheetEdits:
    """None clears a cell. A sheet that the workbook lacks is added at its end."""

    sheet: str
    cells: Mapping[CellPosition, Value]
    header_row: int | None = None  # of the table that grows, if one does
    model_row: int | None = None  # a record whose look new cells may take
    is_hidden: bool = False  # otherwise the sheet is shown


def whole_sheet(grid: Grid, header_row: int | None = None) -> SheetEdits:
    cells = {(r, c): v for r, row in enumerate(grid.rows) for c, v in enumerate(row) if v is not None}
    return SheetEdits(grid.name, cells, header_row, is_hidden=grid.hidden)


def applied(cells: Cells, edits: Sequence[SheetEdits]) -> Cells:
    """The values that the workbook will hold."""
    grids = {grid.name: grid for grid in cells}
    for change in edits:
        grid = grids.get(change.sheet, Grid(change.sheet, []))
        rows = [list(row) for row in grid.rows]
        for (row, column), value in change.cells.items():
            rows += [[] for _ in range(row + 1 - len(rows))]
            rows[row] += [None] * (column + 1 - len(rows[row]))
            rows[row][column] = value
        grids[grid.name] = replace(grid, rows=rows, hidden=change.is_hidden)
    return list(grids.values())
