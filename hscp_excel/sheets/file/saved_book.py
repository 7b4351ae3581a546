"""A workbook on disk. Its inputs and the results go to a new file. With `in_place` it takes the log."""

import contextlib
import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from hscp_excel.errors import InputError, NoPlanError, refusal
from hscp_excel.folders import documents_folder, home_folder, temporary_folder
from hscp_excel.operation.log_storage import RECORD_SHEET
from hscp_excel.operation.reading_log import has_plan, read_log
from hscp_excel.problem.cells import Cells
from hscp_excel.reading.files import read_cells
from hscp_excel.reading.parsing.text import listed
from hscp_excel.reading.reader import read_problem
from hscp_excel.sheets.editing.edited_copy import edited_copy, putting_in
from hscp_excel.sheets.editing.edits import CannotEdit, SheetEdits
from hscp_excel.sheets.file.atomic import (
    NotInPlace,
    check_writable,
    is_open_elsewhere,
    same_file,
    write_atomically,
)
from hscp_excel.sheets.file.chart_sheets import sheets_of_pictures
from hscp_excel.sheets.file.files_beside import files_beside, last_copy_with_receipts, name_of, reports_of
from hscp_excel.sheets.file.history import keep_last_replan, put_away, replace_workbook
from hscp_excel.sheets.file.packing import packed
from hscp_excel.sheets.file.plan_beside import as_grid, with_latest_plan
from hscp_excel.sheets.file.seal import is_replaceable, sealed
from hscp_excel.sheets.file.sheet_writer import write_sheets
from hscp_excel.sheets.layout import Sheet
from hscp_excel.sheets.ownership import is_ours, named_apart, stale_titles
from hscp_excel.sheets.results import failure_sheet, holds_plan, plan_sheets
from hscp_excel.sheets.saved_plan import read_plan
from hscp_excel.sheets.template.input_sheets import write_input_sheets


class SavedBook:
    """`notes` tells the user of any file that did not go where they would expect."""

    def __init__(self, path: Path, output: Path | None = None, in_place: bool = False) -> None:
        self.path, self.output, self.in_place = Path(path), output, in_place
        self.notes: list[str] = []
        self.problems_path: Path | None = None  # set by a failed run, if it could be written
        self._cells: Cells | None = None
        if output:
            check_output(output, self.path)  # now, and not after a long solve

    def cells(self) -> Cells:
        if self._cells is None:
            self._cells = read_cells(self.path)
        return self._cells

    def follow_plan(self, chosen: Path | None = None) -> str:
        """From now on its cells hold this plan, or else its latest. Returns a sentence on which that is."""
        self._cells, used, warnings = with_latest_plan(self.path, self.cells(), chosen)
        if chosen and self.output:
            check_output(self.output, chosen)
        self.notes += warnings
        if copy := last_copy_with_receipts(self.path):
            self.notes.append(
                f'Receipts has made a later copy of this workbook, "{copy.name}". Its receipts and its plans '
                "were not used. Unless you mean to start again from here, go on with that copy."
            )
        return used

    def publish(self, sheets: Sequence[Sheet], label: str) -> Path:
        self._clear_problems()
        if pictures := sheets_of_pictures(self.path, self.cells()):
            names = listed(pictures)
            self.notes.append(f'Sheets of charts or pictures stay in "{self.path.name}" alone: {names}.')
        record = next((sheet for sheet in sheets if sheet.name == RECORD_SHEET), None)
        if record and self.in_place and self._take_log(record, label, holds_plan(sheets)):
            if holds_plan(sheets):
                return self._save(self.output or self._beside_book("plan"), sheets)
            if len(sheets) == 1:
                return self.path
            return self._save(self._for_report(label), [sheet for sheet in sheets if sheet is not record])
        if label == "replan" and not self.output:
            self.notes += keep_last_replan(self._beside_book(label))
        name = label if holds_plan(sheets) else "plan"
        wanted = self._beside_book(name) if record else self._for_report(label)
        path = self._save(self.output or wanted, self._with_current_plan(sheets, record))
        if record and not self.output and path.parent != wanted.parent:
            self.notes.append(
                f'It will not be found there. Put it beside "{self.path.name}", or give it with --plan, or '
                "with Choose a plan in the window."
            )
        return path

    def _clear_problems(self) -> None:
        """A job has worked, so a list of what stopped an earlier one would mislead. An edited list stays."""
        listing = self._beside_book("problems")
        for file in (listing, reports_of(self.path) / listing.name):
            with contextlib.suppress(OSError):
                if is_replaceable(file, by_plan=False) and not is_open_elsewhere(file):
                    file.unlink()

    def _take_log(self, record: Sheet, label: str, is_plan: bool) -> bool:
        """A plan that the workbook cannot take is not lost: its file holds the log, and is followed."""
        try:
            cells = read_cells(self.path)  # it may have been saved again during a long search
            edits = [putting_in(as_grid(record, cells), cells)]
            edits += [SheetEdits(name, {at: title}) for name, at, title in stale_titles(cells) if is_plan]
            try:
                edited = edited_copy(self.path, cells, edits, self.path.suffix.lower())
            except CannotEdit as why:
                raise NotInPlace(str(why), "Save it as an .xlsx file, and go on with that.") from None
            kept = replace_workbook(self.path, edited.content, label)
            self.notes += edited.notes
        except NotInPlace as error:
            if not is_plan:
                raise
            self.notes.append(f"{error.findings[0].what} Keep the plan's file beside it: it has the record.")
            return False
        put_away(files_beside(self.path, plans_only=True) * is_plan, kept)
        return True

    def _for_report(self, label: str) -> Path:
        wanted = self._beside_book(label)
        if self.in_place:
            with contextlib.suppress(OSError):
                reports_of(self.path).mkdir(parents=True, exist_ok=True)
                return reports_of(self.path) / wanted.name
        return wanted

    def show_failure(self, error: InputError | NoPlanError, plan_is_stale: bool) -> None:
        for warning in self.notes:
            error.add_note(warning)
        if self._cells is None:
            return
        ours = {grid.name for grid in self._cells if is_ours(grid)}
        if isinstance(error, InputError) and all(f.sheet in ("", *ours) for f in error.findings):
            return  # there is no input cell to lead to
        wanted = self.output or self._for_report("problems")
        if self.output and plan_is_stale:  # nothing but a plan goes where a plan is expected
            wanted = wanted.with_name(f"{wanted.stem} problems.xlsx")
        note = f'The links lead to a copy of the inputs. Change the same cells in "{self.path.name}" itself.'
        with contextlib.suppress(InputError):  # the findings still reach the user
            self.problems_path = self._save(wanted, [failure_sheet(error, note)])
            error.add_note(f"Listed, with links to the cells, in: {self.problems_path}")

    def _beside_book(self, label: str) -> Path:
        book = Path(os.path.abspath(self.path)) if self.path.name in ("", "..") else self.path  # noqa: PTH100
        return book.with_name(f"{name_of(book)} {label}.xlsx")

    def _with_current_plan(self, sheets: Sequence[Sheet], record: Sheet | None) -> Sequence[Sheet]:
        names, cells = {sheet.name for sheet in sheets}, self.cells()
        if holds_plan(sheets) or not has_plan(cells) or self.in_place:
            return sheets
        if record:
            cells = [as_grid(record, cells), *cells]
            sheets, names = [sheet for sheet in sheets if sheet is not record], names - {RECORD_SHEET}
        try:
            plan, log = read_plan(cells, read_problem(cells)), read_log(cells)
        except InputError:
            self.notes.append(f'The plan of "{self.path.name}" is out of date or edited, and was not copied.')
            return sheets
        return [*sheets, *(sheet for sheet in plan_sheets(plan, log) if sheet.name not in names)]

    def _save(self, wanted: Path, sheets: Sequence[Sheet]) -> Path:
        trouble = ""
        for folder in _folders(wanted.parent):
            # Workbooks of one name, from different folders, may all end in Documents.
            origin = "" if folder == wanted.parent else os.path.realpath(self.path)
            try:
                check_writable(folder)
                path = _write(folder / wanted.name, self.cells(), sheets, self.path, origin)
            except OSError as error:
                trouble = trouble or f'"{wanted}" could not be written ({error.strerror or error})'
                continue
            if path != wanted:
                why = trouble or f'"{wanted.name}" is open, or holds work that would be lost'
                self.notes.append(f'{why}, so this was saved as "{path}".')
            return path
        raise refusal(f"{trouble}.", "Free some space, or choose another folder with -o.")


def write_results(path: Path, source_cells: Cells, sheets: Sequence[Sheet], source_path: Path | None) -> Path:
    """Writes results and a copy of the inputs. Returns `path`, or the next free name if it must be kept."""
    check_output(path, source_path)
    return _write(path, source_cells, sheets, source_path)


def check_output(path: Path, source_path: Path | None) -> None:
    if source_path and same_file(path, source_path):
        raise refusal(f'"{path}" is the workbook being read, which is never changed.', "Choose another name.")
    if path.suffix.casefold() != ".xlsx" or os.path.isdir(path):  # noqa: PTH112
        raise refusal(f'Results cannot be saved as "{path}".', "Give the name of a file that ends in .xlsx.")
    try:
        check_writable(path.parent)
    except OSError as error:
        what = f'Nothing can be saved in "{path.parent}" ({error.strerror or error}).'
        raise refusal(what, "Choose a folder that exists and that you may write to.") from None


def _folders(first: Path) -> Iterator[Path]:
    """A plan must not be lost to a read-only share or a full stick."""
    yield first
    yield from (documents_folder(), home_folder(), temporary_folder())


def _write(
    path: Path, cells: Cells, sheets: Sequence[Sheet], source_path: Path | None, origin: str = ""
) -> Path:
    has_log = any(sheet.name == RECORD_SHEET for sheet in sheets)

    def fill(workbook: Any) -> None:
        write_sheets(workbook, named_apart([sheet for sheet in sheets if not sheet.is_empty], cells))
        write_input_sheets(workbook, cells)

    def may_replace(other: Path) -> bool:
        is_source = source_path and same_file(other, source_path)
        return not is_source and is_replaceable(other, has_log, origin)

    content = sealed(packed(fill, cells), has_log, origin)
    return write_atomically(path, lambda scratch: scratch.write_bytes(content), may_replace)
