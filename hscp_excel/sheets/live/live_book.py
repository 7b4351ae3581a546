"""The workbook that is open in Excel, as a job sees it."""

import contextlib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from hscp_excel.errors import InputError, NoPlanError, refusal
from hscp_excel.folders import documents_folder
from hscp_excel.problem.cells import Cells, Grid
from hscp_excel.sheets import styles
from hscp_excel.sheets.layout import Sheet, Tone
from hscp_excel.sheets.live.reading import is_shown, read_head, read_sheets
from hscp_excel.sheets.live.writing import as_text, decorate, write_values
from hscp_excel.sheets.ownership import MARK, find_ours, mark_row, named_apart, stale_title
from hscp_excel.sheets.placement import place
from hscp_excel.sheets.placement.placed import PlacedSheet
from hscp_excel.sheets.results import PLAN_SHEETS, failure_sheet

_ABOUT_A_PLAN = ("Changes", "Reconciliation", "Explain", "Stress")
_STALE = styles.toned(styles.TITLE, Tone.BAD)


class LiveBook:
    """Only sheets that carry our mark are ever written to. Nothing is saved: that is the user's choice."""

    def __init__(self, book: Any) -> None:
        self._book = book
        self.refused_formatting: list[str] = []

    @property
    def name(self) -> str:
        return self._book.name

    @property
    def path(self) -> Path:
        """In Documents, if the book is unsaved or on a SharePoint with no copy on this computer."""
        with contextlib.suppress(Exception):
            path = Path(self._book.fullname)
            if path.is_absolute():
                return path
        return documents_folder() / self.name

    def cells(self) -> Cells:
        app = self._book.app
        if app.calculation != "automatic":
            app.calculate()
        return read_sheets(list(self._book.sheets))

    def publish(self, sheets: Sequence[Sheet], label: str) -> None:
        heads = self._heads()
        placed = [place(sheet) for sheet in named_apart(sheets, heads, self._every_name_but(heads))]
        self._refuse_if_protected(placed, heads)
        is_plan = any(sheet.name in PLAN_SHEETS for sheet in sheets)
        with self._excel_held_still():
            if is_plan:
                # First, so that a plan half written, or an answer about the last one, cannot pass as current.
                self._mark_stale(heads, (*PLAN_SHEETS, *_ABOUT_A_PLAN))
            targets = [self._sheet_for(sheet, heads) for sheet in placed]
            for target, sheet in reversed(list(zip(targets, placed, strict=True))):  # Summary last
                write_values(target, sheet)
                refused = decorate(target, sheet)
                self.refused_formatting += [name for name in refused if name not in self.refused_formatting]
                if sheet.hidden:
                    target.visible = False
            if shown := [target for target, sheet in zip(targets, placed, strict=True) if not sheet.hidden]:
                shown[0].activate()

    def show_failure(self, error: InputError | NoPlanError, plan_is_stale: bool) -> None:
        if plan_is_stale:
            self.mark_plan_stale()
        with contextlib.suppress(InputError):  # protected: the caller still shows the first error
            self.publish([failure_sheet(error)], "problems")

    def mark_plan_stale(self) -> None:
        with self._excel_held_still():
            self._mark_stale(self._heads(), PLAN_SHEETS)

    def _heads(self) -> list[Grid]:
        return [read_head(sheet) for sheet in self._book.sheets]

    def _every_name_but(self, heads: Cells) -> set[str]:
        """Chart sheets, which xlwings does not list."""
        return {sheet.Name for sheet in self._book.api.Sheets} - {head.name for head in heads}

    def _refuse_if_protected(self, placed: Sequence[PlacedSheet], heads: Cells) -> None:
        if self._book.api.ProtectStructure:
            what = "The workbook is protected, so the results cannot be added."
            raise refusal(what, "Choose Review, Protect Workbook to turn that off, and try again.")
        existing = {head.name for head in heads}
        for sheet in placed:
            if sheet.name in existing and self._book.sheets[sheet.name].api.ProtectContents:
                what = f'The sheet "{sheet.name}" is protected, so the results cannot be written.'
                raise refusal(what, "Choose Review, Unprotect Sheet, and try again.")

    def _sheet_for(self, placed: PlacedSheet, heads: Cells) -> Any:
        sheets = self._book.sheets
        if any(head.name == placed.name for head in heads):
            sheet = sheets[placed.name]
            sheet.visible = True
            return sheet
        last_shown = next(sheet for sheet in reversed(list(sheets)) if is_shown(sheet))
        sheet = sheets.add(placed.name, after=last_shown)
        sheet.range("A2").value = MARK  # ours from the start, even if the run goes no further
        return sheet

    def _mark_stale(self, heads: Cells, names: Sequence[str]) -> None:
        for head in filter(None, (find_ours(heads, name) for name in names)):
            sheet = self._book.sheets[head.name]
            row = mark_row(head)
            if row and not sheet.api.ProtectContents:
                title = sheet.range(f"A{row}")
                title.value = as_text(stale_title(str(title.value or head.name)))
                title.color, title.font.color = _STALE.fill, _STALE.colour

    @contextlib.contextmanager
    def _excel_held_still(self) -> Iterator[None]:
        """Each setting is put back even if another cannot be, which xlwings' `properties` does not do."""
        app = self._book.app
        held = {"screen_updating": False, "enable_events": False, "calculation": "manual"}
        with contextlib.ExitStack() as restore:
            for name, value in held.items():
                restore.callback(setattr, app, name, getattr(app, name))
                setattr(app, name, value)
            yield
