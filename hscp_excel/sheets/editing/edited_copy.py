"""A saved workbook with edits, read back to be sure that it holds them."""

from collections.abc import Sequence
from pathlib import Path
from xml.parsers.expat import ExpatError
from zipfile import is_zipfile

from hscp_excel.errors import InputError
from hscp_excel.operation.reading_log import record_grid
from hscp_excel.problem.cells import Cells, Grid, filled
from hscp_excel.reading.files import read_workbook_bytes
from hscp_excel.sheets.editing.edited_file import EditedFile, edited_file
from hscp_excel.sheets.editing.edits import CannotEdit, SheetEdits, applied, whole_sheet


def edited_copy(book: Path, cells: Cells, edits: Sequence[SheetEdits], suffix: str) -> EditedFile:
    """`cells` were read from `book`. Raises CannotEdit where it would have to copy values alone."""
    if not book.is_file() or not is_zipfile(book) or suffix not in (".xlsx", ".xlsm"):
        raise CannotEdit("Only .xlsx and .xlsm workbooks can be changed cell by cell.")
    try:
        edited = edited_file(book.read_bytes(), edits, suffix, cells)
        found = read_workbook_bytes(f"copy{suffix}", edited.content)
        changed, wanted = {change.sheet for change in edits}, applied(cells, edits)
        one, other = (filled(grid for grid in grids if grid.name in changed) for grids in (found, wanted))
        differing = (place for place in one.keys() | other.keys() if one.get(place) != other.get(place))
        if all((row, column) in edited.outdated.get(sheet, ()) for sheet, row, column in differing):
            return edited
    except (InputError, UnicodeError, LookupError, ExpatError):
        pass
    raise CannotEdit(f'"{book.name}" is saved in a way that could not be changed cell by cell.')


def putting_in(record: Grid, cells: Cells) -> SheetEdits:
    """The log's sheet, in place of any that the workbook has."""
    old = record_grid(cells)
    cleared = dict.fromkeys(whole_sheet(old).cells) if old else {}
    return SheetEdits(
        old.name if old else record.name, {**cleared, **whole_sheet(record).cells}, is_hidden=True
    )
