"""What a job needs of a workbook, whether it is a saved file or open in Excel."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Protocol, runtime_checkable

from hscp_excel.errors import InputError, NoPlanError
from hscp_excel.problem.cells import Cells

if TYPE_CHECKING:
    from hscp_excel.sheets.editing.edits import SheetEdits
    from hscp_excel.sheets.layout import Sheet


class Book(Protocol):
    @property
    def path(self) -> Path:
        """Where the workbook is, or failing that a fair place to put files that belong beside it."""

    def cells(self) -> Cells:
        """Every sheet's values. Raises InputError if it is not a workbook we can read."""

    def publish(self, sheets: Sequence["Sheet"], label: str) -> Path | None:
        """Shows result sheets to the user, in place of earlier ones of the same names.

        A saved book's inputs and these sheets go to a new file, by default named after it and `label`, whose
        path is returned. An open one takes them if it can, and returns None.
        """

    def show_failure(self, error: InputError | NoPlanError, plan_is_stale: bool) -> None:
        """Shows a Problems sheet where that is possible, and never loses the last plan."""


@runtime_checkable
class OpenBook(Protocol):
    def apply(self, edits: Sequence["SheetEdits"], read: Cells) -> None:
        """Makes all the edits, which were worked out from `read`, or none and raises CannotEdit."""
