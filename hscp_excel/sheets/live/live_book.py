"""The workbook that is open in Excel, as a job sees it."""

from collections.abc import Callable, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from hscp_excel import words
from hscp_excel.errors import InputError, NoPlanError, refusal
from hscp_excel.folders import documents_folder
from hscp_excel.log import LOGGER, cause_of, log_path
from hscp_excel.problem.cells import Cells
from hscp_excel.sheets.editing.edits import CannotEdit, SheetEdits
from hscp_excel.sheets.file.saved_book import SavedBook
from hscp_excel.sheets.layout import Sheet
from hscp_excel.sheets.live.bindings import load_xlwings
from hscp_excel.sheets.live.borrowing import Borrowed
from hscp_excel.sheets.live.page_setup import set_up_pages, set_up_window
from hscp_excel.sheets.live.patience import ExcelBusy, Patience, Patient
from hscp_excel.sheets.live.proofreading import check_sheet
from hscp_excel.sheets.live.reading import read_sheets
from hscp_excel.sheets.live.synced_folders import local_copy
from hscp_excel.sheets.live.tabs import Tabs
from hscp_excel.sheets.live.typing_in import Typist, check_meaning, check_unchanged
from hscp_excel.sheets.live.writing import add_filter, adopt_charts, copy_over, open_scratch
from hscp_excel.sheets.placement import place
from hscp_excel.sheets.placement.placed import PlacedSheet
from hscp_excel.sheets.results import PLAN_SHEETS, failure_sheet, holds_plan
from hscp_excel.watch import Watch

_OF_A_PLAN = (*PLAN_SHEETS, "Changes", "Reconciliation", "Explain", "Stress")
_AUTOMATIC = -4105
_SHOWN, _HIDDEN = -1, 0


class LiveBook:
    """Results go only to sheets that carry our mark. The workbook is not saved: that is the user's choice.

    `notes` tells the user of anything that Excel would not do.
    """

    def __init__(self, book: Any, watch: Watch | None = None) -> None:
        self._xlwings_book, self._patience = book, Patience(watch)
        self._book = Patient(book.api, self._patience)
        self._last_read: Cells = ()
        self._refused: list[str] = []
        self.notes: list[str] = []

    @cached_property
    def path(self) -> Path:
        """In Documents, if the book is unsaved or on a SharePoint with no copy on this computer."""
        try:
            path = Path(self._patience.call(lambda: self._xlwings_book.fullname))
            if path.is_absolute():
                return path
        except ExcelBusy:
            raise
        except Exception:
            if copy := local_copy(self._book.FullName, load_xlwings().utils.get_url_to_mount()):
                return copy
            LOGGER.warning("The workbook's folder is unknown, so Documents stands for it", exc_info=True)
        return documents_folder() / self._book.Name

    def cells(self) -> Cells:
        LOGGER.debug("Reading %s", self.path)  # which is then known, even if Excel goes away
        app = self._book.Application
        if app.Calculation != _AUTOMATIC:
            app.Calculate()
        self._last_read = read_sheets(list(self._book.Worksheets))
        return self._last_read

    def publish(self, sheets: Sequence[Sheet], label: str) -> Path | None:
        """What the workbook cannot take goes to a file, whose path is returned."""
        is_plan = holds_plan(sheets)
        with self._borrowed() as borrowed:
            try:
                self._take(sheets, is_plan, borrowed)
            except Exception as error:
                LOGGER.warning("Excel did not take the results", exc_info=error)
                path = self._save_instead(sheets, label, error)  # before any more waiting for Excel
                if is_plan:
                    self._patience.insist(
                        lambda: Tabs(self._book).mark_stale(_OF_A_PLAN), "mark the plan as out of date"
                    )
                return path
        return None

    def apply(self, edits: Sequence[SheetEdits], read: Cells) -> None:
        """Makes all the edits, which were worked out from `read`, or none and raises CannotEdit."""
        before = self.cells()
        check_unchanged(read, before, edits)
        typist = Typist(self._book, before)
        with self._borrowed() as borrowed:
            try:
                borrowed.hold_still(self._book)
                typist.type_in(edits)
                check_meaning(self.cells(), edits)
            except BaseException as error:
                LOGGER.warning("Excel did not take the new rows", exc_info=error)
                undone = [self._patience.insist(undo, "take back a change") for undo in reversed(typist.undo)]
                if not all(undone):
                    names = words.listed([change.sheet for change in edits])
                    what = f"Excel failed part of the way through changing {names} ({cause_of(error)})."
                    raise refusal(what, "Look over the rows there before you go on.") from error
                if isinstance(error, CannotEdit) or not isinstance(error, Exception):
                    raise
                raise CannotEdit(f"Excel would not take the change ({cause_of(error)}).") from error

    def show_failure(self, error: InputError | NoPlanError, plan_is_stale: bool) -> None:
        if plan_is_stale:
            self.mark_plan_stale()
        with self._borrowed() as borrowed:
            try:
                self._take([failure_sheet(error)], False, borrowed)
            except Exception:  # the caller still shows the first error
                LOGGER.warning("Excel did not take the Problems sheet", exc_info=True)

    def mark_plan_stale(self) -> None:
        with self._borrowed() as borrowed:
            try:
                borrowed.hold_still(self._book)
                Tabs(self._book).mark_stale(PLAN_SHEETS)
            except Exception:
                LOGGER.warning("Excel would not mark the plan as out of date", exc_info=True)

    def _borrowed(self) -> Borrowed:
        return Borrowed(self._patience, self.notes)

    def _take(self, sheets: Sequence[Sheet], is_plan: bool, borrowed: Borrowed) -> None:
        book, tabs = self._book, Tabs(self._book)
        app, from_1904, sheets = book.Application, bool(book.Date1904), tabs.named_apart(sheets)
        sheets = [sheet for sheet in sheets if not sheet.is_empty or sheet.name in tabs.sheets]
        tabs.refuse_if_protected(sheets)
        borrowed.hold_still(book)
        borrowed.set(app, "CopyObjectsWithCells", True, "the copying of charts with cells")
        if is_plan:
            # First, so that a plan half written, or an answer about the last one, cannot pass as current.
            tabs.mark_stale(_OF_A_PLAN, replaced={sheet.name for sheet in sheets})
        self._refused, last, written = [], tabs.last_shown(), list[tuple[Any, PlacedSheet]]()
        sources = open_scratch(app, sheets, from_1904, borrowed).Worksheets
        functions = app.WorksheetFunction
        for placed in map(place, reversed(sheets)):  # Summary last
            if placed.name in tabs.sheets:
                sheet = tabs.sheets[placed.name]
                copy_over(sources(placed.name), sheet, placed)
                self._try("charts", adopt_charts, sheet, placed)
            else:
                sources(placed.name).Copy(None, last)
                sheet = book.Worksheets(placed.name)
            sheet.Visible = _HIDDEN if placed.hidden else _SHOWN
            check_sheet(sheet, placed, from_1904, functions)
            if not placed.hidden:
                written.insert(0, (sheet, placed))
        self._finish(app, written, [pair for pair in written if pair[1].name in tabs.sheets])

    def _finish(
        self, app: Any, shown: list[tuple[Any, PlacedSheet]], kept: list[tuple[Any, PlacedSheet]]
    ) -> None:
        """A new sheet came whole. One that was kept has only its cells so far."""
        self._try("showing the results", lambda: self._book.Activate())
        for sheet, placed in kept:
            self._try("filters", add_filter, sheet, placed)
            self._try("frozen headings", set_up_window, app, sheet, placed)
        if kept:
            self._try("page set-up", set_up_pages, app, kept, self._borrowed())
        if shown:
            self._try("showing the results", lambda: shown[0][0].Activate())
        if self._refused:
            refused = ", ".join(dict.fromkeys(self._refused))
            self.notes.append(f"The figures are complete, but Excel refused: {refused}. See {log_path()}")

    def _try(self, name: str, step: Callable[..., object], *arguments: Any) -> None:
        """What this Excel will not do is logged and named, and costs no figures."""
        try:
            step(*arguments)
        except Exception:
            LOGGER.warning("Excel refused: %s", name, exc_info=True)
            self._refused.append(name)

    def _save_instead(self, sheets: Sequence[Sheet], label: str, error: Exception) -> Path:
        copy = _AsLastRead(self.path, self._last_read)
        path = copy.publish(sheets, label)
        why = str(error) if isinstance(error, InputError) else f"The cause: {cause_of(error)}."
        self.notes += [
            f'Excel did not take the results, so they were saved as "{path}". Use that file, and not the '
            f"result sheets in this workbook. {why}",
            *copy.notes,
        ]
        return path


class _AsLastRead(SavedBook):
    """The workbook with its unsaved edits, which needs nothing more of Excel."""

    def __init__(self, path: Path, cells: Cells) -> None:
        super().__init__(path)
        self._as_read = cells

    def cells(self) -> Cells:
        return self._as_read
