"""Solve on a file leaves two: the user's workbook and the plan. The next job needs them as one."""

from dataclasses import dataclass
from pathlib import Path

from hscp_excel.errors import InputError, refusal
from hscp_excel.problem.cells import Cells, Value
from hscp_excel.reading.files import read_cells
from hscp_excel.sheets.file.saved_book import SavedBook
from hscp_excel.sheets.file.seal import is_replaceable
from hscp_excel.sheets.ownership import is_ours


@dataclass(frozen=True)
class LastPlan:
    path: Path
    made_from: Cells

    def has_new_inputs(self) -> bool:
        """The plan's file holds a copy of the inputs, and people will type in it."""
        if is_replaceable(self.path, by_plan=True):
            return False  # exactly as it was written
        try:
            return _inputs(read_cells(self.path)) != _inputs(self.made_from)
        except InputError:
            return False

    def joined_to(self, book: SavedBook) -> SavedBook:
        """The plan, with the inputs from whichever of the two files the user has since changed."""
        if not self.path.exists():
            raise refusal(
                f'The plan "{self.path.name}" has been moved or deleted.', "Choose it, or solve again."
            )
        if not self.has_new_inputs():
            own = [grid for grid in book.cells() if not is_ours(grid)]
            return _JoinedBook(book.path, [*own, *filter(is_ours, read_cells(self.path))])
        if _inputs(book.cells()) == _inputs(self.made_from):
            return SavedBook(self.path)
        raise refusal(
            f'Both "{book.path.name}" and "{self.path.name}" have been changed since the plan was made.',
            f'Make all the changes in "{self.path.name}" and choose it, or solve again.',
        )


class _JoinedBook(SavedBook):
    def __init__(self, path: Path, cells: Cells) -> None:
        super().__init__(path)
        self._cells = cells


def _inputs(cells: Cells) -> dict[tuple[str, int, int], Value]:
    """What was typed, which merely saving a file again does not change."""
    return {
        (grid.name, r, c): value
        for grid in cells
        if not is_ours(grid)
        for r, row in enumerate(grid.rows)
        for c, value in enumerate(row)
        if value not in (None, "")
    }
