"""Solve on a file leaves two: the user's workbook and the plan. People type in either."""

from dataclasses import dataclass
from pathlib import Path

from hscp_excel.errors import InputError, refusal
from hscp_excel.problem.cells import Cells
from hscp_excel.reading.files import read_cells
from hscp_excel.sheets.file.plan_beside import typed_inputs
from hscp_excel.sheets.file.saved_book import SavedBook
from hscp_excel.sheets.file.seal import is_replaceable


@dataclass(frozen=True)
class LastPlan:
    path: Path
    made_from: Cells

    def has_new_inputs(self) -> bool:
        """The plan's file holds a copy of the inputs, and people will type in it."""
        if is_replaceable(self.path, by_plan=True):
            return False  # exactly as it was written
        try:
            return typed_inputs(read_cells(self.path)) != typed_inputs(self.made_from)
        except InputError:
            return False

    def book_to_read(self, book: SavedBook) -> SavedBook:
        """Whichever of the two files the user has since changed."""
        if not self.path.exists():
            raise refusal(
                f'The plan "{self.path.name}" has been moved or deleted.', "Put it back, or choose it."
            )
        if not self.has_new_inputs():
            return book
        if typed_inputs(book.cells()) == typed_inputs(self.made_from):
            return SavedBook(self.path)
        raise refusal(
            f'Both "{book.path.name}" and "{self.path.name}" have been changed since the plan was made.',
            f'Make all the changes in "{self.path.name}" or all in the workbook, and choose that file.',
        )
